//! The fixed-function vertex stage (2.1 §2.11).

use patina_shader::{Port, attribute};
use patina_simd::outline;
use patina_simd::{F32x8, Isa};

use super::fetch::fetch;
use super::{Batch, Register, Registers, Stage, coordinates, lighting, vector};
use crate::plan::register_of;
use crate::{Bits, FogDistance, NormalScaling};

const FIRST_TEX_COORD: usize = register_of(Port::TexCoord(0)).unwrap();

#[inline(always)]
pub(super) fn run<S: Isa>(
    stage: &Stage,
    batch: Batch,
    registers: &mut Registers,
    [clip, clip_vertex]: [&mut Register; 2],
) {
    let vertex = stage.states.vertex;
    let varyings = stage.varyings;
    let inputs = stage.inputs;
    let object = registers.output(Port::Position);
    fetch::<S>(inputs, attribute::POSITION, batch, object);
    transform::<S>(&stage.matrices.to_clip, batch, object, clip);

    let is_lit = vertex.lighting.is_some() && varyings.has(Port::Color);
    let needs_eye = !vertex.clip_planes.is_empty()
        || (varyings.has(Port::Fog) && vertex.fog_distance != FogDistance::Coordinate)
        || varyings.has(Port::PointSize)
        || vertex.coordinates.iter().any(|set| set.generate != [None; 4])
        || vertex.lighting.as_deref().is_some_and(lighting::needs_eye);
    if needs_eye {
        transform::<S>(stage.matrices.model_view, batch, &registers.outputs[0], &mut registers.eye);
    }
    if is_lit || vertex.generates_from_normal() {
        fetch::<S>(inputs, attribute::NORMAL, batch, &mut registers.normal);
        transform_normals::<S>(stage, batch, &mut registers.normal);
    }
    match &vertex.lighting {
        Some(lighting) if is_lit => outline!(S, lighting::light::<S>(stage, lighting, batch, registers)),
        _ => {
            let primary = attribute::COLOR;
            let secondary = attribute::SECONDARY_COLOR;
            let front = [(Port::Color, primary), (Port::SecondaryColor, secondary)];
            for (port, attribute) in
                front.into_iter().chain([(Port::BackColor, primary), (Port::BackSecondaryColor, secondary)])
            {
                if varyings.has(port) {
                    fetch::<S>(inputs, attribute, batch, registers.output(port));
                }
            }
        }
    }
    for unit in Bits(varyings.registers >> FIRST_TEX_COORD & 0xff) {
        fetch::<S>(inputs, attribute::TEX_COORD + unit as u8, batch, &mut registers.outputs[FIRST_TEX_COORD + unit]);
    }
    for set in &vertex.coordinates {
        if varyings.has(Port::TexCoord(set.unit)) {
            outline!(S, coordinates::generate_and_transform::<S>(set, batch, registers));
        }
    }
    if varyings.has(Port::Fog) {
        fog::<S>(stage, batch, registers);
    }
    if varyings.has(Port::PointSize) {
        attenuate_points::<S>(stage, batch, registers);
    }
    if !vertex.clip_planes.is_empty() {
        vector::copy::<S>(clip_vertex, batch.blocks, &registers.eye);
    }
}

#[inline(always)]
fn transform<S: Isa>(matrix: &[f32; 16], batch: Batch, from: &Register, to: &mut Register) {
    for block in 0..batch.blocks {
        vector::store(to, block, vector::transform::<S>(matrix, vector::load(from, block)));
    }
}

#[inline(always)]
fn transform_normals<S: Isa>(stage: &Stage, batch: Batch, normals: &mut Register) {
    let scaling = stage.states.vertex.normals;
    let rows = stage.matrices.for_normals(scaling);
    for block in 0..batch.blocks {
        let given = vector::load::<S, 3>(normals, block);
        let mut normal = given;
        for axis in 0..3 {
            normal[axis] = vector::dot(vector::splat(rows[axis]), given);
        }
        vector::store(
            normals,
            block,
            if scaling == NormalScaling::Normalize { vector::normalize(normal) } else { normal },
        );
    }
}

#[inline(always)]
fn fog<S: Isa>(stage: &Stage, batch: Batch, registers: &mut Registers) {
    let fog = &mut registers.outputs[register_of(Port::Fog).unwrap_or_default()];
    let kind = stage.states.vertex.fog_distance;
    if kind == FogDistance::Coordinate {
        return fetch::<S>(stage.inputs, attribute::FOG, batch, fog);
    }
    let zero = F32x8::<S>::splat(0.0);
    let one = F32x8::splat(1.0);
    for block in 0..batch.blocks {
        let eye = vector::point(vector::load(&registers.eye, block));
        let distance = match kind {
            FogDistance::Radial => vector::dot(eye, eye).sqrt(),
            FogDistance::AbsoluteVertexZ => eye[2].abs(),
            _ => eye[2],
        };
        vector::store(fog, block, [distance, zero, zero, one]);
    }
}

#[inline(always)]
fn attenuate_points<S: Isa>(stage: &Stage, batch: Batch, registers: &mut Registers) {
    let points = &stage.states.raster.points;
    let [constant, linear, quadratic] = points.attenuation;
    if points.size_from_array {
        fetch::<S>(stage.inputs, attribute::POINT_SIZE, batch, registers.output(Port::PointSize));
    } else {
        registers.output(Port::PointSize)[0].fill::<S>(batch.blocks, points.size);
    }
    for block in 0..batch.blocks {
        // As in Mesa, the distance is taken along the line of sight, so a point keeps its size across the view.
        let distance = vector::point::<S>(vector::load(&registers.eye, block))[2].abs();
        let [given] = vector::load::<S, 1>(registers.output(Port::PointSize), block);
        let size = (distance * linear + distance * distance * quadratic + constant).recip().sqrt() * given;
        registers.output(Port::PointSize)[0].set(block, size);
    }
}
