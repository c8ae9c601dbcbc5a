//! Colours, tests and writes fragments (2.1 §3.8 to §4.1).
//!
//! Blocks wait in a `queue`, where the early tests drop those that are hidden. The rest make up each `batch`, and every
//! stage is one loop over that. Blocks of one batch may overlap, so whatever reads and writes the target goes in order.
//! No value depends on which blocks share a batch.

mod batch;
mod blend;
mod centroid;
mod coverage;
mod depth_stencil;
mod drawing;
mod face;
mod fixed;
mod fog;
mod interpolate;
mod modulate;
mod narrow_output;
mod pixels;
mod program;
mod queue;
mod rectangle;
mod wide_output;

use std::sync::atomic::Ordering;

use batch::Batch;
use bytemuck::Zeroable;
pub use depth_stencil::encode as encode_depth;
pub use drawing::Drawing;
pub use face::{Face, LineDetail, SAMPLE_OFFSETS, sample_position};
use patina_image::Group;
use patina_shader::Machine;
use patina_simd::outline;
use patina_simd::{BLOCKS, Isa, Lanes};
pub use pixels::Pixels;
pub use queue::Queue;
pub use wide_output::encode_color;

use super::color::{ColorRegister, Narrow, Shade, Wide};
use super::plan::{EarlyTest, REGISTERS, SECOND_SOURCE, Style};
use super::sparse_box::SparseBox;
use super::{Fallible, SAMPLES, sample};
use crate::primitive::Class;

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
    sampler: sample::SamplerWorkspace,
}

pub struct FragmentWorkspace {
    registers: SparseBox<Registers>,
    machine: Machine,
}

impl FragmentWorkspace {
    pub fn new() -> Fallible<FragmentWorkspace> {
        Ok(FragmentWorkspace { registers: SparseBox::zeroed()?, machine: Machine::default() })
    }
}

/// Shades the queued blocks: all of them, or as many as make full batches.
#[inline(always)]
pub fn drain<S: Isa>(drawing: &Drawing, queue: &mut Queue, workspace: &mut FragmentWorkspace, all: bool) {
    if drawing.tests.early != EarlyTest::None {
        outline!(S, test_early::<S>(drawing, queue, &mut workspace.registers));
    }
    if !drawing.needs_batches {
        return queue.remove(queue.length, false);
    }
    let batches = if all { queue.length.div_ceil(BLOCKS) } else { queue.length / BLOCKS };
    for index in 0..batches {
        shade::<S>(drawing, &mut Batch::new::<S>(queue, index * BLOCKS, drawing), workspace);
    }
    queue.remove(batches * BLOCKS, drawing.style != Style::Aliased || drawing.states.target.multisampled);
}

/// Tests the blocks that are new in the queue, and closes the gaps that the hidden ones leave.
#[inline(always)]
fn test_early<S: Isa>(drawing: &Drawing, queue: &mut Queue, registers: &mut Registers) {
    let mut first = queue.tested;
    while first < queue.length {
        let mut batch = Batch::new::<S>(queue, first, drawing);
        match drawing.tests.early {
            EarlyTest::DepthOnly => depth_stencil::drop_hidden::<S>(drawing, &mut batch),
            _ => depth_stencil::test::<S>(drawing, &mut batch, None, &mut registers.tested_depth),
        }
        let Batch { coverage, samples, .. } = batch;
        if drawing.needs_batches {
            queue.keep(first, coverage, drawing.states.target.multisampled.then_some(samples));
        }
        first += BLOCKS;
    }
    queue.length = queue.tested;
}

#[inline(always)]
fn shade<S: Isa>(
    drawing: &Drawing,
    batch: &mut Batch,
    FragmentWorkspace { registers, machine }: &mut FragmentWorkspace,
) {
    let plan = drawing.plan;
    if drawing.refines_coverage {
        outline!(S, coverage::refine::<S>(drawing, batch, registers));
        if batch.is_empty() {
            return;
        }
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
        finish::<S, Narrow<S>>(drawing, batch, registers, has_depths);
    } else {
        outline!(S, finish::<S, Wide<S>>(drawing, batch, registers, has_depths));
    }
}

/// The colour register that holds one output.
#[inline(always)]
fn register_of(drawing: &Drawing, output: u8) -> usize {
    usize::from(if drawing.plan.has_several_outputs { output } else { drawing.plan.result }) % REGISTERS
}

/// The per-fragment operations.
#[inline(always)]
fn finish<S: Isa, C: Shade<S>>(drawing: &Drawing, batch: &mut Batch, registers: &mut Registers, has_depths: bool) {
    let target = drawing.states.target;
    let first = register_of(drawing, 0);
    if drawing.fades && drawing.plan.needs_shading {
        coverage::apply_fade::<S, C>(drawing, batch, &registers.fade, &mut registers.colors[first]);
    }
    if target.multisampled && drawing.states.raster.multisample && drawing.plan.has_alpha_fraction {
        outline!(S, use_alpha_for_samples::<S, C>(drawing, batch, registers));
    }
    coverage::test_alpha::<S, C>(drawing, batch, &registers.colors[first]);
    if drawing.tests.is_late {
        depth_stencil::test::<S>(drawing, batch, has_depths.then_some(&registers.depth), &mut registers.tested_depth);
    }
    if let Some(counter) = &drawing.states.output.counter {
        counter.0.fetch_add(count_samples(batch, target.multisampled).into(), Ordering::Relaxed);
    }
    if !drawing.plan.writes_color || batch.is_empty() {
        return;
    }
    for (index, &(output, ref attachment)) in target.colors.iter().enumerate() {
        let colors = &registers.colors[register_of(drawing, output)];
        let pixels = if index == 0 { drawing.color } else { Pixels::of(attachment, drawing.layer, 0) };
        let format = attachment.format;
        match (C::IS_NARROW, target.multisampled) {
            (true, false) => outline!(S, narrow_output::write::<S, 1>(drawing, batch, colors, output, format, pixels)),
            (true, true) => {
                outline!(S, narrow_output::write::<S, SAMPLES>(drawing, batch, colors, output, format, pixels))
            }
            (false, _) => {
                let sources = [colors, &registers.colors[SECOND_SOURCE]];
                wide_output::write::<S>(drawing, batch, sources, &drawing.wide_outputs[index], format, pixels)
            }
        }
    }
}

#[inline(always)]
fn use_alpha_for_samples<S: Isa, C: Shade<S>>(drawing: &Drawing, batch: &mut Batch, registers: &mut Registers) {
    let states = drawing.states;
    if states.output.alpha_to_coverage {
        coverage::cover_by_alpha::<S, C>(batch, &registers.colors[register_of(drawing, 0)]);
    }
    if states.output.alpha_to_one {
        let fractions = states.target.colors.iter().filter(|(_, color)| color.format.group() == Group::Color);
        let outputs = fractions.map(|&(output, _)| output).chain([0]);
        let second = states.shading.shader.is_some().then_some(SECOND_SOURCE);
        for register in outputs.map(|output| register_of(drawing, output)).chain(second) {
            coverage::make_opaque::<S, C>(batch, &mut registers.colors[register]);
        }
    }
}

#[inline(always)]
fn count_samples(batch: &Batch, is_multisampled: bool) -> u32 {
    let count = |coverage: [u8; BLOCKS]| -> u32 {
        bytemuck::cast::<_, [u64; BLOCKS / 8]>(coverage).iter().map(|word| word.count_ones()).sum()
    };
    if is_multisampled {
        (0..SAMPLES).map(|sample| count(batch.coverage_of(sample))).sum()
    } else {
        count(batch.coverage)
    }
}
