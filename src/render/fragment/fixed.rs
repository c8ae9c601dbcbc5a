//! Runs the steps of the fixed-function fragment stage.

use patina_shader::{Port, SampleRequest};
use patina_simd::outline;
use patina_simd::{Isa, Lanes};

use super::interpolate::Weights;
use super::{Batch, Drawing, Registers, fog, interpolate, rectangle};
use crate::color::{Narrow, Shade, Wide};
use crate::plan::{Operation, REGISTERS, Step};
use crate::primitive::Class;
use crate::sample;

#[inline(always)]
pub(super) fn run<S: Isa, C: Shade<S>>(drawing: &Drawing, batch: &Batch, registers: &mut Registers) {
    for &Step { ref operation, to, from } in drawing.steps {
        let to = usize::from(to) % REGISTERS;
        let from = from.map(|register| usize::from(register) % REGISTERS);
        let colors = &mut registers.colors;
        let weights = &registers.weights;
        macro_rules! each_block {
            (|$($operand:ident),*| $result:expr) => {
                for block in batch.all() {
                    let [$($operand,)* ..] =
                        [C::load(&colors[from[0]], block), C::load(&colors[from[1]], block), C::load(&colors[from[2]], block)];
                    C::store($result, &mut colors[to], block);
                }
            };
        }
        match *operation {
            Operation::Primary => {
                interpolate::color::<S, C>(drawing, batch, weights, Port::Color, &mut colors[to]);
                if drawing.class == Class::Pixels {
                    outline!(S, rectangle::load_colors::<S, C>(drawing, batch, &mut colors[to]));
                }
            }
            Operation::Secondary => {
                interpolate::color::<S, C>(drawing, batch, weights, Port::SecondaryColor, &mut colors[to])
            }
            Operation::Sample(index) => {
                outline!(S, sample_unit::<S, C>(drawing, batch, index.into(), to, None, registers))
            }
            Operation::SampleAndMultiply(index) => {
                outline!(S, sample_unit::<S, C>(drawing, batch, index.into(), from[0], Some([from[1], to]), registers))
            }
            Operation::Constant(ref color) => {
                let color = C::constant(color);
                each_block!(|_unused| color)
            }
            Operation::Copy => each_block!(|a| a),
            Operation::Alpha => each_block!(|a| a.alpha()),
            Operation::OneMinus => each_block!(|a| a.one_minus()),
            Operation::Saturate => each_block!(|a| a.saturate()),
            Operation::Multiply => each_block!(|a, b| a.times(b)),
            Operation::Add => each_block!(|a, b| a.plus(b)),
            Operation::AddSigned => each_block!(|a, b| a.plus_signed(b)),
            Operation::Subtract => each_block!(|a, b| a.minus(b)),
            Operation::Interpolate => each_block!(|a, b, weight| b.lerp(a, weight)),
            Operation::Dot3 => each_block!(|a, b| dot3(a, b)),
            Operation::WithAlpha => each_block!(|a, b| a.with_alpha(b)),
            Operation::Fog(mode, ref color) => outline!(S, {
                let values = &mut registers.coordinates[0];
                let states = drawing.states;
                interpolate::varying::<S>(drawing, batch, weights, (Port::Fog, 0), values);
                fog::clearness::<S, C>(mode, states.vertex.has_absolute_fog(), batch, values);
                fog::apply::<S, C>(C::constant(color), states.target.color_index, batch, values, colors, [from[0], to]);
            }),
        }
    }
}

#[inline(always)]
fn dot3<S: Isa, C: Shade<S>>(a: C, b: C) -> C {
    let a = a.channels();
    let b = b.channels();
    C::gray(((a[0] - 0.5) * (b[0] - 0.5) + (a[1] - 0.5) * (b[1] - 0.5) + (a[2] - 0.5) * (b[2] - 0.5)) * 4.0)
}

/// Samples into the register `texels`. With `product`, that times its first register goes to its second.
#[inline(always)]
fn sample_unit<S: Isa, C: Shade<S>>(
    drawing: &Drawing,
    batch: &Batch,
    index: usize,
    texels: usize,
    product: Option<[usize; 2]>,
    registers: &mut Registers,
) {
    let Registers { colors, weights, coordinates, sampler, .. } = registers;
    let unit = &drawing.states.shading.units[index];
    let texels = texels % REGISTERS;
    let blocks = batch.all();
    load_coordinates::<S>(drawing, batch, weights, Port::TexCoord(unit.unit), coordinates);
    let [s, t, r, _] = &*coordinates;
    let all = patina_simd::first_blocks(batch.count);
    if let Some(bytes) = unit.texture.texture.as_bytes() {
        bytes.sample::<S>(unit.texture.lod_bias, [s, t, r], all, &mut sampler.bytes, &mut colors[texels]);
        if let (true, Some([factor, to])) = (C::IS_NARROW, product) {
            for block in blocks {
                let texel = sample::narrow_texel::<S>(&colors[texels], block);
                texel.times(Narrow::load(&colors[factor % REGISTERS], block)).store(&mut colors[to % REGISTERS], block);
            }
            return;
        } else if C::IS_NARROW {
            for block in blocks {
                sample::narrow_texel::<S>(&colors[texels], block).store(&mut colors[texels], block);
            }
        } else {
            sample::to_wide::<S>(all, &mut colors[texels]);
        }
    } else {
        let request = SampleRequest { reference: Some(r), ..SampleRequest::plain(index, [s, t, r], all) };
        sample::sample_wide::<S>(&unit.texture, &request, sampler, &mut colors[texels]);
        if C::IS_NARROW {
            for block in blocks {
                C::from_channels(Wide::load(&colors[texels], block).0).store(&mut colors[texels], block);
            }
        }
    }
    if let Some([factor, to]) = product {
        for block in batch.all() {
            C::load(&colors[texels], block).times(C::load(&colors[factor], block)).store(&mut colors[to], block);
        }
    }
}

/// Leaves s, t and r divided by q, as far as the texture needs them.
#[inline(always)]
fn load_coordinates<S: Isa>(drawing: &Drawing, batch: &Batch, weights: &Weights, port: Port, to: &mut [Lanes; 4]) {
    let varyings = &drawing.plan.varyings;
    let count = if varyings.word(port, 2).is_some() { 3 } else { 2 };
    let mut done = 0;
    if let (Some(t), Some(pair)) = (varyings.word(port, 1), to.first_chunk_mut())
        && !interpolate::is_replaced(drawing, port)
    {
        interpolate::floats::<S, 2, false>(drawing.records, batch, weights, t as usize - 1, pair);
        done = 2;
    }
    for component in done..count {
        interpolate::varying::<S>(drawing, batch, weights, (port, component as u8), &mut to[component]);
    }
    if varyings.word(port, 3).is_some() {
        interpolate::varying::<S>(drawing, batch, weights, (port, 3), &mut to[3]);
        for block in batch.all() {
            let scale = to[3].get::<S>(block).recip();
            for coordinate in &mut to[..count] {
                coordinate.set(block, coordinate.get(block) * scale);
            }
        }
    }
}
