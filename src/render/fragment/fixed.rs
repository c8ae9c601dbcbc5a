//! Runs the steps of the fixed-function fragment stage.

use std::f32::consts::LOG2_E;

use super::{Batch, ColorRegister, Drawing, Registers, Shade, Wide, interpolate, rectangle};
use crate::outline;
use crate::render::plan::{Operation, REGISTERS, Step};
use crate::render::scene::Class;
use crate::render::{Fog, FogMode, sample};
use crate::shader::{Lod, Port, SampleRequest};
use crate::simd::{F32x8, Isa, Lanes};

#[inline(always)]
pub(super) fn run<S: Isa, C: Shade<S>>(drawing: &Drawing, batch: &Batch, registers: &mut Registers) {
    for &Step { operation, to, from } in drawing.steps {
        let (to, from) = (usize::from(to) % REGISTERS, from.map(|register| usize::from(register) % REGISTERS));
        let (colors, weights) = (&mut registers.colors, &registers.weights);
        macro_rules! each_block {
            (|$($operand:ident),*| $result:expr) => {
                for block in batch.all() {
                    let [$($operand,)* ..] =
                        [C::load(&colors[from[0]], block), C::load(&colors[from[1]], block), C::load(&colors[from[2]], block)];
                    C::store($result, &mut colors[to], block);
                }
            };
        }
        match operation {
            Operation::Primary => {
                interpolate::color::<S, C>(drawing, batch, weights, Port::Color, &mut colors[to]);
                if drawing.class == Class::Pixels {
                    outline!(S, rectangle::load_colors::<S, C>(drawing, batch, &mut colors[to]));
                }
            }
            Operation::Secondary => {
                interpolate::color::<S, C>(drawing, batch, weights, Port::SecondaryColor, &mut colors[to])
            }
            Operation::Sample(index) => outline!(S, sample_unit::<S, C>(drawing, batch, index.into(), to, registers)),
            Operation::Constant(color) => {
                let color = C::splat(color);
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
            Operation::Fog => {
                let Some(fog) = &drawing.states.shading.fog else { continue };
                let distances = std::array::from_mut(&mut registers.coordinates[0]);
                interpolate::varying::<S, 1>(drawing, batch, weights, (Port::Fog, 0), distances);
                apply_fog::<S, C>(drawing, fog, batch, &distances[0], colors, [from[0], to]);
            }
        }
    }
}

#[inline(always)]
fn dot3<S: Isa, C: Shade<S>>(a: C, b: C) -> C {
    let (a, b) = (a.channels(), b.channels());
    C::gray(((a[0] - 0.5) * (b[0] - 0.5) + (a[1] - 0.5) * (b[1] - 0.5) + (a[2] - 0.5) * (b[2] - 0.5)) * 4.0)
}

#[inline(always)]
fn sample_unit<S: Isa, C: Shade<S>>(
    drawing: &Drawing,
    batch: &Batch,
    index: usize,
    to: usize,
    registers: &mut Registers,
) {
    let Registers { colors, weights, coordinates, sampler, .. } = registers;
    let (unit, varyings, to) = (&drawing.states.shading.units[index], &drawing.plan.varyings, &mut colors[to]);
    let port = Port::TexCoord(unit.unit);
    let count = 1 + usize::from(varyings.word(port, 1).is_some()) + usize::from(varyings.word(port, 2).is_some());
    if let (2.., Some(pair)) = (count, coordinates.first_chunk_mut()) {
        interpolate::varying::<S, 2>(drawing, batch, weights, (port, 0), pair);
    }
    let is_projective = varyings.word(port, 3).is_some();
    for (component, is_needed) in [(0, count == 1), (2, count == 3), (3, is_projective)] {
        if is_needed {
            let single = std::array::from_mut(&mut coordinates[component]);
            interpolate::varying::<S, 1>(drawing, batch, weights, (port, component as u8), single);
        }
    }
    if is_projective {
        for block in batch.all() {
            let scale = coordinates[3].get::<S>(block).recip();
            for coordinate in &mut coordinates[..count] {
                coordinate.set(block, coordinate.get(block) * scale);
            }
        }
    }

    let [s, t, r, _] = &*coordinates;
    if let Some(fast) = &drawing.textures[index] {
        fast.sample::<S>(drawing.levels, [s, t], batch.count, sampler, to);
        return if C::IS_NARROW {
            sample::to_narrow::<S>(batch.count, to)
        } else {
            sample::to_wide::<S>(batch.count, to)
        };
    }
    let request = SampleRequest { sampler: index, coordinates: [s, t, r], reference: Some(r), lod: Lod::Implicit };
    sample::general::<S>(&unit.texture, &request, batch.count, to);
    if C::IS_NARROW {
        for block in batch.all() {
            C::from_channels(Wide::load(to, block).0).store(to, block);
        }
    }
}

#[inline(always)]
fn apply_fog<S: Isa, C: Shade<S>>(
    drawing: &Drawing,
    fog: &Fog,
    batch: &Batch,
    distances: &Lanes,
    colors: &mut [ColorRegister; REGISTERS],
    [from, to]: [usize; 2],
) {
    let fog_color = C::splat(fog.color);
    let inverse_range = match fog.mode {
        FogMode::Linear { start, end } if start != end => 1.0 / (end - start),
        _ => 1.0,
    };
    for block in batch.all() {
        let distance = distances.get::<S>(block);
        let clearness = match fog.mode {
            FogMode::Linear { end, .. } => (F32x8::splat(end) - distance) * inverse_range,
            FogMode::Exp { density } => (distance * (-LOG2_E * density)).exp2(),
            FogMode::Exp2 { density } => (distance * distance * (-LOG2_E * density * density)).exp2(),
        };
        let (color, clearness) = (C::load(&colors[from], block), C::gray(clearness).saturate());
        let fogged = match !C::IS_NARROW && drawing.states.target.color_index {
            true => color.plus(fog_color.times(clearness.one_minus())),
            false => fog_color.lerp(color, clearness),
        };
        fogged.with_alpha(color).store(&mut colors[to], block);
    }
}
