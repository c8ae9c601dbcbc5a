//! Texture coordinate generation and the texture matrix (2.1 §2.11.4).

use patina_shader::Port;
use patina_simd::{F32x8, Isa};

use super::vector::{self, Vector};
use super::{Batch, Registers};
use crate::{CoordinateSet, TexGen};

#[inline(always)]
pub(super) fn generate_and_transform<S: Isa>(set: &CoordinateSet, batch: Batch, registers: &mut Registers) {
    let reflects = set.generate.iter().any(|mode| matches!(mode, Some(TexGen::SphereMap | TexGen::ReflectionMap)));
    for block in 0..batch.blocks {
        let eye = vector::load::<S, 4>(&registers.eye, block);
        let normal = vector::load::<S, 3>(&registers.normal, block);
        let (reflection, sphere_scale) = if reflects { reflect(eye, normal) } else { (normal, normal[0]) };
        let mut coordinates = vector::load::<S, 4>(registers.output(Port::TexCoord(set.unit)), block);
        for axis in 0..4 {
            coordinates[axis] = match set.generate[axis] {
                None => continue,
                Some(TexGen::ObjectLinear(plane)) => {
                    vector::dot(vector::splat(plane), vector::load(registers.output(Port::Position), block))
                }
                Some(TexGen::EyeLinear(plane)) => vector::dot(vector::splat(plane), eye),
                Some(TexGen::SphereMap) => reflection[axis % 3] * sphere_scale + 0.5,
                Some(TexGen::ReflectionMap) => reflection[axis % 3],
                Some(TexGen::NormalMap) => normal[axis % 3],
            };
        }
        if let Some(matrix) = &set.matrix {
            coordinates = vector::transform(matrix, coordinates);
        }
        vector::store(registers.output(Port::TexCoord(set.unit)), block, coordinates);
    }
}

/// The reflection vector, and the factor that takes it to a sphere map.
#[inline(always)]
fn reflect<S: Isa>(eye: Vector<S, 4>, normal: Vector<S, 3>) -> (Vector<S, 3>, F32x8<S>) {
    let incoming = vector::normalize(vector::point(eye));
    let reflection = vector::subtract(incoming, vector::scale(normal, vector::dot(normal, incoming) * 2.0));
    let halfway = [reflection[0], reflection[1], reflection[2] + 1.0];
    (reflection, vector::inverse_length(vector::dot(halfway, halfway)) * 0.5)
}
