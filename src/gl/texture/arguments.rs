//! The values that glTexParameter, glSamplerParameter and glTexEnv take.

use patina_render::Color;

use crate::gl::prelude::*;

/// Those of one call, of whichever type they had.
#[derive(Clone, Copy)]
pub struct Arguments {
    pub(super) numbers: [f64; 4],
    pub(super) color: Color,
    /// The colour as an integer texture takes it.
    pub(super) color_bits: [u32; 4],
}

impl Arguments {
    pub fn new<T: Number>(values: [T; 4]) -> Arguments {
        let color = values.map(T::normalized);
        Arguments { numbers: values.map(T::to_f64), color, color_bits: color.map(f32::to_bits) }
    }

    /// For the `I` commands, whose colour is the integers themselves.
    pub fn unconverted<T: Number>(values: [T; 4]) -> Arguments {
        let numbers = values.map(T::to_f64);
        Arguments { numbers, color: numbers.map(|number| number as f32), color_bits: bytemuck::cast(values) }
    }

    /// Fails if the parameter needs the vector command.
    pub(super) fn single<T: Number>(name: GLenum, value: T) -> GlResult<Arguments> {
        require!(value_count(name) == 1, invalid_enum, "{} has several values", Enum(name));
        Ok(Arguments::new([value; 4]))
    }

    pub(super) fn first(&self) -> f64 {
        self.numbers[0]
    }
}

/// The values that the vector form of glTexParameter or glTexEnv reads for a name.
pub fn value_count(name: GLenum) -> usize {
    if matches!(
        name,
        GL_TEXTURE_BORDER_COLOR | GL_TEXTURE_SWIZZLE_RGBA | GL_TEXTURE_ENV_COLOR | GL_TEXTURE_CROP_RECT_OES
    ) {
        4
    } else {
        1
    }
}
