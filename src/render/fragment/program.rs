//! The programmable fragment stage.

use patina_shader::{Interpolation, Machine, Port, Resources, Signal};
use patina_simd::{F32x8, Isa, Lanes};

use super::{
    Batch, Drawing, Narrow, Registers, SECOND_SOURCE, Shade, Wide, centroid, interpolate, lane_x, lane_y, modulate,
    rectangle,
};
use crate::plan::{REGISTERS, Style};
use crate::sample::ShaderSamplers;
use crate::scene::{Class, MAX_DEPTH};
use crate::{MAX_DRAW_BUFFERS, Shader};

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
        let colors = &mut registers.colors[REGISTERS - 1];
        interpolate::color::<S, Wide<S>>(drawing, batch, &registers.weights, Port::Color, colors);
        rectangle::load_colors::<S, Wide<S>>(drawing, batch, colors);
    }
    load_inputs::<S>(drawing, batch, shader.stage.inputs(), registers, machine.inputs_mut());
    if drawing.style == Style::Multisampled && !shader.stage.centroids().is_empty() {
        patina_simd::outline!(S, centroid::reload::<S>(drawing, batch, &shader.stage, &mut registers.weights, machine));
    }
    if let Some(modulation) = shader.stage.modulation().filter(|_| drawing.plan.is_narrow)
        && patina_simd::outline!(S, modulate::run::<S>(drawing, &modulation, batch, machine.inputs_mut(), registers))
    {
        return false;
    }
    let mut samplers = ShaderSamplers::<S>::new(shader, drawing.textures, drawing.levels, &mut registers.sampler);
    machine.run(
        &mut batch.coverage[..batch.count],
        Resources { blocks: &shader.blocks(), ..Resources::new(&mut samplers) },
    );

    let [zero, one] = &UNWRITTEN;
    let (mut outputs, mut has_depths) = ([[zero, zero, zero, one]; SECOND_SOURCE + 1], false);
    for (index, signal) in shader.stage.outputs().iter().enumerate() {
        let (lanes, channel) = (machine.output(index), usize::from(signal.component % 4));
        match signal.port {
            Port::FragColor => outputs[0][channel] = lanes,
            Port::FragData(output) => outputs[usize::from(output) % MAX_DRAW_BUFFERS][channel] = lanes,
            Port::SecondSource => outputs[SECOND_SOURCE][channel] = lanes,
            Port::FragDepth if channel == 0 => {
                has_depths = true;
                let [low, high] = drawing.plan.depth_limits;
                for block in batch.all() {
                    registers.depth.set(block, lanes.get::<S>(block).clamp(low, high));
                }
            }
            _ => {}
        }
    }
    let last = drawing.states.target.colors.iter().map(|&(output, _)| usize::from(output)).max();
    let count = if drawing.plan.has_several_outputs { last.unwrap_or(0) + 1 } else { 1 };
    let has_second_source = drawing.states.output.blends.iter().flatten().any(|blend| blend.reads_second_source());
    for index in (0..count).chain(has_second_source.then_some(SECOND_SOURCE)) {
        let [red, green, blue, alpha] = outputs[index];
        let register = &mut registers.colors[index];
        for block in batch.all() {
            let color = Wide::<S>([red.get(block), green.get(block), blue.get(block), alpha.get(block)]);
            if drawing.plan.is_narrow {
                Narrow::from_channels(color.0).store(register, block);
            } else {
                color.store(register, block);
            }
        }
    }
    has_depths
}

#[inline(always)]
fn load_inputs<S: Isa>(drawing: &Drawing, batch: &Batch, signals: &[Signal], registers: &Registers, to: &mut [Lanes]) {
    // Ports sort in the order of the records, so texture coordinates and generic varyings are one stretch of both.
    let varyings = &drawing.plan.varyings;
    let is_all_smooth = varyings.is_all_smooth();
    let is_smooth = |word: u32| varyings.interpolation(word) == Interpolation::Smooth;
    let is_plain = |signal: &Signal| {
        matches!(signal.port, Port::TexCoord(_) | Port::Generic(_))
            && drawing.class != Class::Point
            && (is_all_smooth || varyings.word(signal.port, signal.component).is_some_and(is_smooth))
    };
    let word_of = |index: usize| varyings.word(signals[index].port, signals[index].component);
    let mut index = 0;
    while index < signals.len() {
        let count = signals[index..].iter().take_while(|signal| is_plain(signal)).count();
        if let Some(first) =
            word_of(index).filter(|&first| count > 0 && word_of(index + count - 1) == Some(first + count as u32 - 1))
        {
            interpolate::consecutive::<S>(
                drawing.records,
                batch,
                &registers.weights,
                first as usize,
                &mut to[index..index + count],
            );
            index += count;
        } else {
            load_input::<S>(drawing, batch, signals[index], registers, &mut to[index]);
            index += 1;
        }
    }
}

#[inline(always)]
fn load_input<S: Isa>(
    drawing: &Drawing,
    batch: &Batch,
    Signal { port, component }: Signal,
    registers: &Registers,
    to: &mut Lanes,
) {
    match port {
        Port::FragCoord => {
            for block in batch.all() {
                let (face, corner) = (batch.face(block), batch.corner(block));
                to.set(
                    block,
                    match component {
                        0 => (lane_x::<S>() + corner[0]).to_f32() + 0.5,
                        1 => (lane_y::<S>() + corner[1]).to_f32() + 0.5,
                        2 if drawing.class == Class::Pixels => registers.depth.get(block),
                        2 => face.depth.unrounded(face.offsets(corner)) / MAX_DEPTH as f32,
                        _ => face.inverse_w_at(face.offsets(corner)),
                    },
                );
            }
        }
        Port::FrontFacing => {
            for block in batch.all() {
                to.set(block, F32x8::<S>::splat(if batch.face(block).is_back != 0 { 0.0 } else { 1.0 }));
            }
        }
        Port::Color if drawing.class == Class::Pixels => {
            to.copy_from::<S>(batch.count, &registers.colors[REGISTERS - 1][usize::from(component % 4)]);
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
