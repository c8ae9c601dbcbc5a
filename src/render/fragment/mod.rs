//! Colours, tests and writes fragments (2.1 §3.8 to §4.1). Each stage is a loop over a batch of blocks.

mod blend;
mod centroid;
mod color;
mod coverage;
mod depth_stencil;
mod drawing;
mod face;
mod fixed;
mod fog;
mod interpolate;
mod modulate;
mod output;
mod pixels;
mod program;
mod queue;
mod rectangle;

use std::sync::atomic::Ordering;

use bytemuck::Zeroable;
pub use color::{ColorRegister, Constant, Narrow, Shade, Wide, narrow_words};
pub use depth_stencil::encode as encode_depth;
pub use drawing::Drawing;
pub use face::{Face, LineDetail, SAMPLE_OFFSETS, lane_x, lane_y, sample_position};
pub use output::{encode_color, open_bits};
use patina_image::Group;
use patina_shader::Machine;
use patina_simd::outline;
use patina_simd::{BLOCKS, Isa, Lanes};
pub use pixels::Pixels;
use queue::Batch;
pub use queue::Queue;

use super::plan::{REGISTERS, TestsAt};
use super::scene::Class;
use super::sparse_box::SparseBox;
use super::{Fallible, MAX_DRAW_BUFFERS, sample};

/// The colour register of a shader's second source. Its other outputs are in the registers of their numbers.
const SECOND_SOURCE: usize = MAX_DRAW_BUFFERS;

#[derive(Zeroable)]
struct Registers {
    colors: [ColorRegister; REGISTERS],
    /// Those of the second and third vertex.
    weights: [Lanes; 2],
    coordinates: [Lanes; 4],
    /// A factor for alpha, from antialiasing or fading.
    fade: Lanes,
    /// Window depths, if they do not come from the face.
    depth: Lanes,
    /// The depths under test, as the depth buffer would hold them.
    tested_depth: Lanes,
    sampler: sample::Scratch,
}

pub struct Workspace {
    registers: SparseBox<Registers>,
    machine: Machine,
}

impl Workspace {
    pub fn new() -> Fallible<Workspace> {
        Ok(Workspace { registers: SparseBox::zeroed()?, machine: Machine::default() })
    }
}

/// Shades the queued blocks: all of them, or as many as make full batches.
#[inline(always)]
pub fn drain<S: Isa>(drawing: &Drawing, queue: &mut Queue, workspace: &mut Workspace, all: bool) {
    let batches = if all { queue.length.div_ceil(BLOCKS) } else { queue.length / BLOCKS };
    let mut passed = 0;
    for index in 0..batches {
        passed += shade::<S>(drawing, &mut queue.batch::<S>(index), workspace);
    }
    queue.remove_batches(batches);
    if let Some(counter) = &drawing.states.output.counter {
        counter.0.fetch_add(passed.into(), Ordering::Relaxed);
    }
}

/// Gives the number of samples that passed the tests.
#[inline(always)]
fn shade<S: Isa>(drawing: &Drawing, batch: &mut Batch, workspace: &mut Workspace) -> u32 {
    let (plan, Workspace { registers, machine }) = (drawing.plan, workspace);
    if drawing.refines_coverage {
        outline!(S, coverage::refine::<S>(drawing, batch, registers));
    }
    if drawing.tests.stage == TestsAt::BeforeShading {
        depth_stencil::test::<S>(drawing, batch, None, &mut registers.tested_depth, 0);
    }
    if batch.is_empty() {
        return 0;
    }
    let mut has_depths = drawing.class == Class::Pixels;
    if plan.needs_shading {
        if plan.needs_weights {
            interpolate::weights::<S>(batch, &mut registers.weights);
        }
        match &drawing.states.shading.shader {
            Some(shader) => has_depths |= outline!(S, program::run::<S>(drawing, shader, batch, machine, registers)),
            None if plan.has_narrow_steps => fixed::run::<S, Narrow<S>>(drawing, batch, registers),
            None => outline!(S, {
                fixed::run::<S, Wide<S>>(drawing, batch, registers);
                let result = &mut registers.colors[usize::from(plan.result) % REGISTERS];
                for block in batch.all().filter(|_| plan.is_narrow) {
                    Narrow::from_channels(Wide::<S>::load(result, block).0).store(result, block);
                }
            }),
        }
    }
    if plan.is_narrow {
        finish::<S, Narrow<S>>(drawing, batch, registers, has_depths)
    } else {
        outline!(S, finish::<S, Wide<S>>(drawing, batch, registers, has_depths))
    }
}

/// The per-fragment operations.
#[inline(always)]
fn finish<S: Isa, C: Shade<S>>(
    drawing: &Drawing,
    batch: &mut Batch,
    registers: &mut Registers,
    has_depths: bool,
) -> u32 {
    let (plan, target) = (drawing.plan, drawing.states.target);
    let given_depths = has_depths.then_some(&registers.depth);
    let result = &mut registers.colors[usize::from(plan.result) % REGISTERS];
    if drawing.fades && plan.needs_shading {
        coverage::apply_fade::<S, C>(drawing, batch, &registers.fade, result);
    }
    if drawing.has_one_buffer {
        coverage::test_alpha::<S, C>(drawing, batch, result);
        if drawing.tests.stage == TestsAt::AfterShading {
            depth_stencil::test::<S>(drawing, batch, given_depths, &mut registers.tested_depth, 0);
        }
        let sources = [&registers.colors[usize::from(plan.result) % REGISTERS], &registers.colors[SECOND_SOURCE]];
        output::write::<S, C>(drawing, batch, sources, &target.colors[0], drawing.color);
        return 0;
    }
    let samples = if target.multisampled {
        outline!(S, coverage::of_samples::<S, C>(drawing, batch, result))
    } else {
        Default::default()
    };
    let register_of = |output: u8| usize::from(if plan.has_several_outputs { output } else { plan.result }) % REGISTERS;
    let is_multisampled = target.multisampled && drawing.states.raster.multisample;
    if is_multisampled && drawing.states.output.alpha_to_one && plan.has_alpha_fraction {
        let fractions = target.colors.iter().filter(|(_, color)| color.format.group() == Group::Color);
        let outputs = fractions.map(|&(output, _)| output).chain([0]);
        let second = drawing.states.shading.shader.is_some().then_some(SECOND_SOURCE);
        for register in outputs.map(register_of).chain(second) {
            outline!(S, coverage::make_opaque::<S, C>(batch, &mut registers.colors[register]));
        }
    }
    coverage::test_alpha::<S, C>(drawing, batch, &registers.colors[register_of(0)]);

    let (fragments, mut passed) = (batch.coverage, 0);
    for sample in 0..target.samples() {
        if target.multisampled {
            batch.coverage = std::array::from_fn(|block| fragments[block] & samples[sample][block]);
        }
        if drawing.tests.stage == TestsAt::AfterShading {
            depth_stencil::test::<S>(drawing, batch, given_depths, &mut registers.tested_depth, sample);
        }
        passed += u128::from_ne_bytes(batch.coverage).count_ones();
        if plan.writes_color {
            for buffer @ (output, attachment) in &target.colors {
                let sources = [&registers.colors[register_of(*output)], &registers.colors[SECOND_SOURCE]];
                output::write::<S, C>(drawing, batch, sources, buffer, Pixels::of(attachment, drawing.layer, sample));
            }
        }
    }
    passed
}
