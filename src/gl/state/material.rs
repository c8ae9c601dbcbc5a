//! Materials, and their tracking of the current colour (2.1 §2.14.2, §2.14.3).
//!
//! The renderer does the tracking, so the stored materials catch up with the colour only when someone looks.

use patina_shader::attribute::{COLOR, MATERIAL};

use super::lighting::{LightingGroup, MAX_EXPONENT, Properties};
use super::parameters::{self, Parameters, within};
use super::{Choice, faces};
use crate::gl::prelude::*;
use crate::gl::vertex::{Attribute, bits, identical};

const PER_FACE: usize = 6;

fn properties(face: GLenum, name: GLenum) -> GlResult<Properties> {
    let of_one_face = match name {
        GL_AMBIENT => 1,
        GL_DIFFUSE => 2,
        GL_AMBIENT_AND_DIFFUSE => 3,
        GL_SPECULAR => 4,
        GL_EMISSION => 8,
        GL_SHININESS => 16,
        GL_COLOR_INDEXES => 32,
        _ => return Err(parameters::unknown(name)),
    };
    Ok(faces(face)?.map(|side| of_one_face << (side * PER_FACE)).sum())
}

impl LightingGroup {
    /// The properties that follow the current colour.
    pub fn tracked_properties(&self) -> Properties {
        if self.color_material { self.color_material_mode.value } else { 0 }
    }

    pub(in crate::gl) fn property_mut(&mut self, property: usize) -> &mut [f32] {
        let material = &mut self.materials[property / PER_FACE];
        match property % PER_FACE {
            0 => &mut material.ambient,
            1 => &mut material.diffuse,
            2 => &mut material.specular,
            3 => &mut material.emission,
            4 => std::slice::from_mut(&mut material.shininess),
            _ => &mut material.indexes,
        }
    }
}

impl Context {
    pub fn material<T: Number>(&mut self, face: GLenum, name: GLenum, value: T) -> GlResult {
        if self.forgives_one_value(name, parameters::count(name)) {
            return Ok(());
        }
        match parameters::from_scalar(name, value) {
            Ok(values) => self.set_material(face, name, values),
            Err(error) => self.listable_error(error),
        }
    }

    pub fn set_material(&mut self, face: GLenum, name: GLenum, values: Parameters) -> GlResult {
        let suits_es = face == GL_FRONT_AND_BACK && name != GL_COLOR_INDEXES;
        require!(suits_es || !self.has(ES), invalid_enum, "OpenGL ES has one material for both faces, and no indices");
        let in_range = if name == GL_SHININESS { within(name, values[0], 0.0, MAX_EXPONENT) } else { Ok(0.0) };
        match properties(face, name).and_then(|properties| in_range.and(Ok(properties))) {
            Ok(properties) => bits(properties.into()).try_for_each(|property| {
                self.set_attribute(Attribute::from_slice(MATERIAL + property as u8, &values[..parameters::count(name)]))
            }),
            Err(error) => self.listable_error(error),
        }
    }

    pub fn material_value(&mut self, face: GLenum, name: GLenum) -> GlResult<Value> {
        self.require_known(name)?;
        let properties = properties(face, name)?;
        require!(properties.is_power_of_two(), invalid_enum, "only one property of one face can be queried");
        self.track_color();
        let value = &*self.state.lighting.property_mut(properties.trailing_zeros() as usize);
        Ok(if value.len() == 4 { Value::normalized(value) } else { value.into() })
    }

    pub fn color_material(&mut self, face: GLenum, mode: GLenum) -> GlResult {
        let properties = properties(face, mode)?;
        require!(parameters::count(mode) == 4, invalid_enum, "{} is not a colour", Enum(mode));
        self.track_color();
        let lighting = &mut self.state.lighting;
        lighting.color_material_face = face;
        self.dirty.assign(&mut lighting.color_material_mode, Choice { name: mode, value: properties }, Dirty::LIGHTING)
    }

    /// Brings the stored materials up to date with the current colour.
    pub(in crate::gl) fn track_color(&mut self) {
        let color = self.immediate.current()[COLOR as usize];
        for property in bits(self.state.lighting.tracked_properties().into()) {
            let stored = self.state.lighting.property_mut(property);
            if !identical(Attribute::from_slice(COLOR, stored).value, color) {
                stored.copy_from_slice(&color);
                self.dirty |= Dirty::LIGHTING;
            }
        }
    }
}
