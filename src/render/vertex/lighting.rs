//! Lighting (2.1 §2.14.1 and §2.14.5).

use patina_shader::{Port, attribute};
use patina_simd::{F32x8, Isa};

use super::fetch::fetch;
use super::vector::{self, Vector};
use super::{Batch, Register, Registers, Stage};
use crate::plan::register_of;
use crate::{Light, Lighting};

// The properties of one side, in the order of their attributes.
const AMBIENT: usize = 0;
const DIFFUSE: usize = 1;
const SPECULAR: usize = 2;
const EMISSION: usize = 3;
const SHININESS: usize = 4;
const INDEXES: usize = 5;

pub(super) fn needs_eye(lighting: &Lighting) -> bool {
    lighting.local_viewer || lighting.lights.iter().any(|light| light.position[3] != 0.0)
}

/// One side's material. A property that is the same for all vertices fills only its first block.
struct Side<'a> {
    properties: &'a [Register; 6],
    block_masks: [usize; 6],
    normal_sign: f32,
    has_specular: bool,
}

impl Side<'_> {
    #[inline(always)]
    fn get<S: Isa>(&self, property: usize, channel: usize, block: usize) -> F32x8<S> {
        self.properties[property][channel].get(block & self.block_masks[property])
    }
}

#[inline(always)]
pub(super) fn light<S: Isa>(stage: &Stage, lighting: &Lighting, batch: Batch, registers: &mut Registers) {
    let Registers { outputs, eye, normal, materials, .. } = registers;
    let is_indexed = stage.states.target.color_index;
    let keeps_apart = lighting.separate_specular || is_indexed;
    for side in 0..1 + usize::from(stage.states.vertex.two_sided) {
        let first = register_of([Port::Color, Port::BackColor][side]).unwrap_or_default();
        let [primary, secondary, ..] = &mut outputs[first..] else { return };
        let material = load_side::<S>(stage, lighting, side, batch, materials);
        for block in 0..batch.blocks {
            for channel in 0..3 {
                let ambient = material.get::<S>(AMBIENT, channel, block) * lighting.ambient[channel];
                primary[channel].set(block, material.get(EMISSION, channel, block) + ambient);
            }
            primary[3].set(block, material.get::<S>(DIFFUSE, 3, block));
        }
        if keeps_apart || stage.varyings.has(Port::SecondaryColor) {
            vector::fill::<S>(secondary, batch.blocks, [0.0, 0.0, 0.0, 1.0]);
        }
        for light in &lighting.lights {
            let source = PreparedLight::new(light, lighting.local_viewer);
            let is_shiny = material.has_specular && light.specular[..3] != [0.0; 3];
            for block in 0..batch.blocks {
                let normal = vector::scale(vector::load::<S, 3>(normal, block), F32x8::splat(material.normal_sign));
                let (to_light, strength) = source.towards::<S>(eye, block);
                let facing = vector::dot(normal, to_light).max(F32x8::splat(0.0));
                for channel in 0..3 {
                    let ambient = material.get::<S>(AMBIENT, channel, block) * light.ambient[channel];
                    let diffuse = material.get::<S>(DIFFUSE, channel, block) * light.diffuse[channel] * facing;
                    primary[channel].set(block, primary[channel].get(block) + (ambient + diffuse) * strength);
                }
                let is_lit = F32x8::splat(0.0).less(facing);
                if is_shiny && is_lit.any() {
                    let cosine = vector::dot(normal, source.halfway(to_light, eye, block)).max(F32x8::splat(0.0));
                    let highlight = (cosine.pow(material.get(SHININESS, 0, block)) * strength).masked(is_lit);
                    let sum = if keeps_apart { &mut *secondary } else { &mut *primary };
                    for channel in 0..3 {
                        let specular = material.get::<S>(SPECULAR, channel, block) * light.specular[channel];
                        sum[channel].set(block, sum[channel].get(block) + specular * highlight);
                    }
                }
            }
        }
        if is_indexed {
            choose_indexes::<S>(&material, batch, primary, secondary);
        }
    }
}

#[inline(always)]
fn load_side<'a, S: Isa>(
    stage: &Stage,
    lighting: &Lighting,
    side: usize,
    batch: Batch,
    properties: &'a mut [Register; 6],
) -> Side<'a> {
    let material = &lighting.materials[side];
    let [ambient_index, diffuse_index, specular_index] = material.indexes;
    let indexes = [ambient_index, diffuse_index, specular_index, 0.0];
    let mut values =
        [material.ambient, material.diffuse, material.specular, material.emission, [material.shininess; 4], indexes];
    // A colour index comes from the light that a white surface would reflect.
    let is_indexed = stage.states.target.color_index;
    if is_indexed {
        values[..SHININESS].copy_from_slice(&[[0.0; 4], [1.0; 4], [1.0; 4], [0.0; 4]]);
    }
    let mut block_masks = [0; 6];
    for property in 0..if is_indexed { 6 } else { INDEXES } {
        let number = 6 * side + property;
        let follows_color = lighting.color_material >> number & 1 != 0;
        let attribute = if follows_color { attribute::COLOR } else { attribute::MATERIAL + number as u8 };
        let can_vary = !is_indexed || property >= SHININESS;
        if can_vary && stage.inputs.streamed >> attribute & 1 != 0 {
            fetch::<S>(stage.inputs, attribute, batch, &mut properties[property]);
            block_masks[property] = usize::MAX;
        } else {
            if can_vary && follows_color {
                values[property] = stage.inputs.constants.get(attribute);
            }
            vector::fill::<S>(&mut properties[property], 1, values[property]);
        }
    }
    let has_specular = block_masks[SPECULAR] != 0 || values[SPECULAR][..3] != [0.0; 3];
    Side { properties, block_masks, normal_sign: if side == 0 { 1.0 } else { -1.0 }, has_specular }
}

/// A light with whatever is the same for all vertices worked out.
struct PreparedLight<'a> {
    light: &'a Light,
    is_positional: bool,
    /// The light's position, or the unit vector towards it.
    place: [f32; 3],
    /// If neither the light nor the viewer is near.
    halfway: Option<[f32; 3]>,
    has_local_viewer: bool,
    /// The unit direction and the cosine of the cutoff.
    spot: Option<([f32; 3], f32)>,
}

impl PreparedLight<'_> {
    #[inline(always)]
    fn new(light: &Light, has_local_viewer: bool) -> PreparedLight<'_> {
        let given = glam::Vec3::from_slice(&light.position);
        let w = light.position[3];
        let is_positional = w != 0.0;
        let place = if is_positional { given / w } else { given.normalize_or_zero() };
        let halfway = (!is_positional && !has_local_viewer).then(|| (place + glam::Vec3::Z).normalize_or_zero().into());
        let spot = (light.spot_cutoff != 180.0).then(|| {
            let direction = glam::Vec3::from(light.spot_direction).normalize_or_zero();
            (direction.into(), libm::cosf(light.spot_cutoff.to_radians()))
        });
        PreparedLight { light, is_positional, place: place.into(), halfway, has_local_viewer, spot }
    }

    /// The unit vector to the light, and the product of attenuation and spot.
    #[inline(always)]
    fn towards<S: Isa>(&self, eye: &Register, block: usize) -> (Vector<S, 3>, F32x8<S>) {
        let mut to_light = vector::splat::<S, 3>(self.place);
        let mut strength = F32x8::splat(1.0);
        if self.is_positional {
            let offset = vector::subtract(to_light, vector::point(vector::load(eye, block)));
            let square = vector::dot(offset, offset);
            let inverse_distance = vector::inverse_length(square);
            to_light = vector::scale(offset, inverse_distance);
            if self.light.attenuation != [1.0, 0.0, 0.0] {
                let [constant, linear, quadratic] = self.light.attenuation;
                strength = (square * inverse_distance * linear + square * quadratic + constant).recip();
            }
        }
        if let Some((direction, cutoff)) = self.spot {
            let cosine = -vector::dot(to_light, vector::splat(direction));
            let falloff = cosine.max(F32x8::splat(0.0)).pow(F32x8::splat(self.light.spot_exponent));
            strength = (strength * falloff).masked(F32x8::splat(cutoff).less_or_equal(cosine));
        }
        (to_light, strength)
    }

    #[inline(always)]
    fn halfway<S: Isa>(&self, to_light: Vector<S, 3>, eye: &Register, block: usize) -> Vector<S, 3> {
        if let Some(halfway) = self.halfway {
            return vector::splat(halfway);
        }
        let from_viewer = match self.has_local_viewer {
            true => vector::normalize(vector::point(vector::load(eye, block))),
            false => vector::splat([0.0, 0.0, -1.0]),
        };
        vector::normalize(vector::subtract(to_light, from_viewer))
    }
}

/// Turns the diffuse and specular light into an index in the first component of `diffuse`.
#[inline(always)]
fn choose_indexes<S: Isa>(material: &Side, batch: Batch, diffuse: &mut Register, specular: &Register) {
    let luminance = vector::splat::<S, 3>([0.30, 0.59, 0.11]);
    let one = F32x8::splat(1.0);
    for block in 0..batch.blocks {
        let d = vector::dot(vector::load(diffuse, block), luminance);
        let s = vector::dot(vector::load(specular, block), luminance).min(one);
        let ambient = material.get(INDEXES, 0, block);
        let specular = material.get(INDEXES, 2, block);
        let index = ambient + d * (one - s) * (material.get(INDEXES, 1, block) - ambient) + s * (specular - ambient);
        diffuse[0].set(block, index.min(specular));
    }
}
