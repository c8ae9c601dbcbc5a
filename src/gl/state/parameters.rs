//! The values of glLight, glMaterial, glFog and their like.

use crate::gl::prelude::*;
use crate::gl::settings;

/// Up to four values. Enumerants are small enough to be exact as floats.
pub type Parameters = [f32; 4];

fn is_color(name: GLenum) -> bool {
    let of_materials = matches!(name, GL_AMBIENT | GL_DIFFUSE | GL_SPECULAR | GL_EMISSION | GL_AMBIENT_AND_DIFFUSE);
    of_materials || matches!(name, GL_LIGHT_MODEL_AMBIENT | GL_FOG_COLOR)
}

/// How many values a parameter has.
pub fn count(name: GLenum) -> usize {
    match name {
        GL_POSITION | GL_OBJECT_PLANE | GL_EYE_PLANE => 4,
        GL_SPOT_DIRECTION | GL_COLOR_INDEXES | GL_POINT_DISTANCE_ATTENUATION => 3,
        _ if is_color(name) => 4,
        _ => 1,
    }
}

pub fn from_vector<T: Number>(name: GLenum, values: [T; 4]) -> Parameters {
    match name {
        // In fixed point, an enumerant is not the number that its bits would be.
        GL_FOG_MODE => values.map(|value| value.to_enum() as f32),
        _ if is_color(name) => values.map(T::normalized),
        _ => values.map(T::to_f32),
    }
}

pub fn from_scalar(name: GLenum, value: impl Number) -> GlResult<Parameters> {
    require!(count(name) == 1, invalid_enum, "{} has several values, and needs the vector command", Enum(name));
    Ok([from_vector(name, [value; 4])[0], 0.0, 0.0, 0.0])
}

impl Context {
    /// Whether to skip a command that gives one value for a parameter with several. The specification makes that
    /// GL_INVALID_ENUM. Mesa mostly raises nothing, so a program that stops at any error may need the quirk.
    pub(in crate::gl) fn forgives_one_value(&mut self, name: GLenum, wanted: usize) -> bool {
        let is_forgiven = wanted > 1 && settings().quirks.lenient_parameters;
        if is_forgiven {
            let command = self.command.name;
            self.warn(format_args!(
                "ignoring {command}: {} has {wanted} values, and needs the vector command",
                Enum(name)
            ));
        }
        is_forgiven
    }

    /// Runs the vector form of a command for its scalar one.
    pub(super) fn with_one_value(
        &mut self,
        name: GLenum,
        value: impl Number,
        set: impl FnOnce(&mut Context, Parameters) -> GlResult,
    ) -> GlResult {
        if self.forgives_one_value(name, count(name)) { Ok(()) } else { set(self, from_scalar(name, value)?) }
    }
}

#[cold]
pub fn unknown(name: GLenum) -> GlError {
    invalid_enum!("{} is not a parameter of this command", Enum(name))
}

pub fn within(name: GLenum, value: f32, least: f32, most: f32) -> GlResult<f32> {
    require!((least..=most).contains(&value), invalid_value, "{} is {value}, outside [{least}, {most}]", Enum(name));
    Ok(value)
}
