//! The programmable fragment stage.

use patina_shader::{Machine, Port, Resources, Signal};
use patina_simd::{F32x8, Isa, Lanes, outline};

use super::{Batch, Drawing, Registers, centroid, interpolate, modulate, rectangle};
use crate::Shader;
use crate::blocks::{lane_x, lane_y};
use crate::color::{Narrow, Shade, Wide};
use crate::plan::{REGISTERS, Style, Wire};
use crate::primitive::{Class, MAX_DEPTH};
use crate::sample::ShaderSamplers;

/// Where a pixel rectangle's colours wait to become inputs. No output has this register.
const RECTANGLE_COLORS: usize = REGISTERS - 1;

/// What a colour and an alpha are if the shader does not write them.
static UNWRITTEN: [Lanes; 2] = [Lanes::ZERO, Lanes([1.0; patina_simd::LANES])];

/// Leaves each output in the colour register of its number. Tells whether the shader gave depths too.
#[inline(always)]
pub(super) fn run<S: Isa>(
    drawing: &Drawing,
    shader: &Shader,
    batch: &mut Batch,
    machine: &mut Machine,
    registers: &mut Registers,
) -> bool {
    machine.load(&shader.stage);
    if drawing.class == Class::Pixels {
        outline!(S, load_from_rectangle::<S>(drawing, batch, shader.stage.inputs(), registers, machine.inputs_mut()));
    } else {
        load_inputs::<S>(drawing, batch, registers, machine.inputs_mut());
    }
    if drawing.style == Style::Multisampled && !shader.stage.centroids().is_empty() {
        outline!(S, centroid::reload::<S>(drawing, batch, &shader.stage, &mut registers.weights, machine));
    }
    if let Some(modulation) = shader.stage.modulation().filter(|_| drawing.plan.is_narrow)
        && outline!(S, modulate::run::<S>(shader, &modulation, batch, machine.inputs_mut(), registers))
    {
        return false;
    }
    let mut samplers = ShaderSamplers::<S>::new(shader, &mut registers.sampler);
    let coverage = &mut batch.coverage[..batch.count];
    shader.with_blocks(|blocks| machine.run(coverage, Resources { blocks, ..Resources::new(&mut samplers) }));
    take_outputs::<S>(drawing, batch, machine, registers)
}

#[inline(always)]
fn take_outputs<S: Isa>(drawing: &Drawing, batch: &Batch, machine: &Machine, registers: &mut Registers) -> bool {
    let mut has_depths = false;
    for &wire in drawing.outputs {
        match wire {
            Wire::Depth(output) => {
                has_depths = true;
                let depths = machine.output(output.into());
                let [low, high] = drawing.plan.depth_limits;
                for block in batch.all() {
                    registers.depth.set(block, depths.get::<S>(block).clamp(low, high));
                }
            }
            Wire::Color(register, outputs) => {
                let lanes_of =
                    |channel: usize| outputs[channel].map_or(&UNWRITTEN[channel / 3], |n| machine.output(n.into()));
                let [red, green, blue, alpha] = [lanes_of(0), lanes_of(1), lanes_of(2), lanes_of(3)];
                let register = &mut registers.colors[usize::from(register) % REGISTERS];
                let is_narrow = drawing.plan.is_narrow;
                for block in batch.all() {
                    let color = [red.get::<S>(block), green.get(block), blue.get(block), alpha.get(block)];
                    if is_narrow {
                        Narrow::from_channels(color).store(register, block);
                    } else {
                        Wide(color).store(register, block);
                    }
                }
            }
            Wire::Words { .. } | Wire::Input(..) => {}
        }
    }
    has_depths
}

#[inline(always)]
fn load_inputs<S: Isa>(drawing: &Drawing, batch: &Batch, registers: &Registers, to: &mut [Lanes]) {
    for &wire in drawing.inputs {
        match wire {
            Wire::Words { first_input, count, first_word, is_flat } => {
                let to = &mut to[first_input.into()..][..count.into()];
                if is_flat || drawing.class == Class::Point {
                    interpolate::flat_words::<S>(drawing, batch, first_word.into(), to);
                } else {
                    interpolate::smooth_words::<S>(drawing.records, batch, &registers.weights, first_word.into(), to);
                }
            }
            Wire::Input(index, signal) => {
                load_input::<S>(drawing, batch, signal, registers, &mut to[usize::from(index)])
            }
            Wire::Color(..) | Wire::Depth(_) => {}
        }
    }
}

#[inline(always)]
fn load_from_rectangle<S: Isa>(
    drawing: &Drawing,
    batch: &Batch,
    signals: &[Signal],
    registers: &mut Registers,
    to: &mut [Lanes],
) {
    interpolate::weights::<S>(batch, &mut registers.weights);
    let colors = &mut registers.colors[RECTANGLE_COLORS];
    interpolate::color::<S, Wide<S>>(drawing, batch, &registers.weights, Port::Color, colors);
    rectangle::load_colors::<S, Wide<S>>(drawing, batch, colors);
    for (&signal, to) in signals.iter().zip(to) {
        match (signal.port, usize::from(signal.component % 4)) {
            (Port::Color, channel) => to.copy_from::<S>(batch.count, &registers.colors[RECTANGLE_COLORS][channel]),
            (Port::FragCoord, 2) => to.copy_from::<S>(batch.count, &registers.depth),
            _ => load_input::<S>(drawing, batch, signal, registers, to),
        }
    }
}

#[inline(always)]
fn load_input<S: Isa>(drawing: &Drawing, batch: &Batch, signal: Signal, registers: &Registers, to: &mut Lanes) {
    let Signal { port, component } = signal;
    match port {
        Port::FragCoord => outline!(S, load_frag_coord::<S>(batch, component, to)),
        Port::FrontFacing => {
            for block in batch.all() {
                to.set(block, F32x8::<S>::splat(if batch.face(block).is_back != 0 { 0.0 } else { 1.0 }));
            }
        }
        Port::Fog if drawing.states.vertex.has_absolute_fog() => {
            interpolate::varying::<S>(drawing, batch, &registers.weights, (port, component), to);
            for block in batch.all() {
                to.set(block, to.get::<S>(block).abs());
            }
        }
        _ => interpolate::varying::<S>(drawing, batch, &registers.weights, (port, component), to),
    }
}

#[inline(always)]
fn load_frag_coord<S: Isa>(batch: &Batch, component: u8, to: &mut Lanes) {
    let place = batch.float_place::<S>();
    if component < 2 {
        let centres = if component == 0 { lane_x::<S>() } else { lane_y() }.to_f32() + 0.5;
        for block in batch.all() {
            to.set(block, centres + place[usize::from(component)][block]);
        }
        return;
    }
    for (&face, blocks) in batch.runs() {
        let [left, bottom] = face.lane_offsets::<S>();
        for block in blocks {
            let offsets = [left + place[0][block], bottom + place[1][block]];
            let depth = face.depth.unrounded(offsets) / MAX_DEPTH as f32;
            to.set(block, if component == 2 { depth } else { face.inverse_w_at(offsets) });
        }
    }
}
