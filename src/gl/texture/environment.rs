//! glTexEnv and glGetTexEnv (2.1 §3.8.13), with the combiners of ATI_texture_env_combine3 and
//! NV_texture_env_combine4.

use patina_render::{
    Color, CombineArgument, CombineFunction, CombineSource, Combiner, MAX_TEXTURE_UNITS, TextureFunction,
};

use super::Arguments;
use crate::gl::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Plain(TextureFunction),
    Combine,
    /// The combiners, with sums of two products in place of sums.
    Combine4,
}

const MODES: &[Named<Mode>] = &[
    (GL_MODULATE, Mode::Plain(TextureFunction::Modulate), V1_0),
    (GL_REPLACE, Mode::Plain(TextureFunction::Replace), V1_0),
    (GL_DECAL, Mode::Plain(TextureFunction::Decal), V1_0),
    (GL_BLEND, Mode::Plain(TextureFunction::Blend), V1_0),
    (GL_ADD, Mode::Plain(TextureFunction::Add), V1_3),
    (GL_COMBINE, Mode::Combine, V1_3),
    (GL_COMBINE4_NV, Mode::Combine4, NV_TEXTURE_ENV_COMBINE4),
];

/// Each with whether the scale applies. The alpha combiner takes only the first `ALPHA_FUNCTIONS`.
const FUNCTIONS: &[Named<(CombineFunction, bool)>] = &[
    (GL_MODULATE, (CombineFunction::Modulate, true), V1_3),
    (GL_REPLACE, (CombineFunction::Replace, true), V1_3),
    (GL_ADD, (CombineFunction::Add, true), V1_3),
    (GL_ADD_SIGNED, (CombineFunction::AddSigned, true), V1_3),
    (GL_INTERPOLATE, (CombineFunction::Interpolate, true), V1_3),
    (GL_SUBTRACT, (CombineFunction::Subtract, true), V1_3),
    (GL_MODULATE_ADD_ATI, (CombineFunction::ModulateAdd, true), ATI_TEXTURE_ENV_COMBINE3),
    (GL_MODULATE_SIGNED_ADD_ATI, (CombineFunction::ModulateAddSigned, true), ATI_TEXTURE_ENV_COMBINE3),
    (GL_MODULATE_SUBTRACT_ATI, (CombineFunction::ModulateSubtract, true), ATI_TEXTURE_ENV_COMBINE3),
    (GL_DOT3_RGB, (CombineFunction::Dot3Rgb, true), V1_3),
    (GL_DOT3_RGBA, (CombineFunction::Dot3Rgba, true), V1_3),
    (GL_DOT3_RGB_EXT, (CombineFunction::Dot3Rgb, false), EXT_TEXTURE_ENV_DOT3),
    (GL_DOT3_RGBA_EXT, (CombineFunction::Dot3Rgba, false), EXT_TEXTURE_ENV_DOT3),
];
const ALPHA_FUNCTIONS: usize = 9;

const SOURCES: &[Named<CombineSource>] = &[
    (GL_TEXTURE, CombineSource::Texture, V1_3),
    (GL_CONSTANT, CombineSource::Constant, V1_3),
    (GL_PRIMARY_COLOR, CombineSource::Primary, V1_3),
    (GL_PREVIOUS, CombineSource::Previous, V1_3),
    (GL_ZERO, CombineSource::Zero, ATI_TEXTURE_ENV_COMBINE3.or(NV_TEXTURE_ENV_COMBINE4)),
    (GL_ONE, CombineSource::One, ATI_TEXTURE_ENV_COMBINE3),
];

/// Whether it takes alpha, and whether it is subtracted from one. The alpha combiner takes only the first two.
const OPERANDS: &[Named<(bool, bool)>] = &[
    (GL_SRC_ALPHA, (true, false), V1_3),
    (GL_ONE_MINUS_SRC_ALPHA, (true, true), V1_3),
    (GL_SRC_COLOR, (false, false), V1_3),
    (GL_ONE_MINUS_SRC_COLOR, (false, true), V1_3),
];

const COLOR: usize = 0;
const ALPHA: usize = 1;

#[derive(Clone, PartialEq)]
pub(super) struct Environment {
    mode: Mode,
    combiners: [Combiner; 2],
    /// Whether each combiner's function heeds its scale.
    scales: [bool; 2],
    pub color: Color,
    pub lod_bias: f32,
}

impl Default for Environment {
    fn default() -> Environment {
        let combiner = |alpha: bool| {
            use CombineSource::*;
            let sources = [Texture, Previous, Constant, Zero];
            let argument =
                |source| CombineArgument { source, alpha: alpha || source == Constant, one_minus: source == Zero };
            Combiner { function: CombineFunction::Modulate, arguments: sources.map(argument), scale_shift: 0 }
        };
        Environment {
            mode: Mode::Plain(TextureFunction::Modulate),
            combiners: [false, true].map(combiner),
            scales: [true; 2],
            color: [0.0; 4],
            lod_bias: 0.0,
        }
    }
}

impl Environment {
    pub fn function(&self) -> TextureFunction {
        let [mut color, alpha] = match self.mode {
            Mode::Plain(function) => return function,
            Mode::Combine => self.combiners,
            Mode::Combine4 => self.combiners.map(with_four_terms),
        };
        if !self.scales[COLOR] {
            color.scale_shift = 0;
        }
        TextureFunction::Combine { color, alpha }
    }
}

/// The extension leaves the other functions undefined. They stay as they are.
fn with_four_terms(combiner: Combiner) -> Combiner {
    let function = match combiner.function {
        CombineFunction::Add => CombineFunction::AddProducts,
        CombineFunction::AddSigned => CombineFunction::AddProductsSigned,
        other => other,
    };
    Combiner { function, ..combiner }
}

/// Indices are the combiner, and then its argument.
enum Setting {
    Mode,
    Color,
    Function(usize),
    Scale(usize),
    Source(usize, usize),
    Operand(usize, usize),
    LodBias,
    ReplaceCoordinates,
}

impl Context {
    fn environment_setting(&self, target: GLenum, name: GLenum) -> GlResult<Setting> {
        let combines = self.has(V1_3);
        // Each run of sources or operands starts at a multiple of eight.
        let argument = name as usize % 8;
        let has_argument = combines && (argument < 3 || self.has(NV_TEXTURE_ENV_COMBINE4));
        Ok(match (target, name) {
            (GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE) => Setting::Mode,
            (GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR) => Setting::Color,
            (GL_TEXTURE_ENV, GL_COMBINE_RGB) if combines => Setting::Function(COLOR),
            (GL_TEXTURE_ENV, GL_COMBINE_ALPHA) if combines => Setting::Function(ALPHA),
            (GL_TEXTURE_ENV, GL_RGB_SCALE) if combines => Setting::Scale(COLOR),
            (GL_TEXTURE_ENV, GL_ALPHA_SCALE) if combines => Setting::Scale(ALPHA),
            (GL_TEXTURE_ENV, GL_SRC0_RGB..=GL_SOURCE3_RGB_NV) if has_argument => Setting::Source(COLOR, argument),
            (GL_TEXTURE_ENV, GL_SRC0_ALPHA..=GL_SOURCE3_ALPHA_NV) if has_argument => Setting::Source(ALPHA, argument),
            (GL_TEXTURE_ENV, GL_OPERAND0_RGB..=GL_OPERAND3_RGB_NV) if has_argument => Setting::Operand(COLOR, argument),
            (GL_TEXTURE_ENV, GL_OPERAND0_ALPHA..=GL_OPERAND3_ALPHA_NV) if has_argument => {
                Setting::Operand(ALPHA, argument)
            }
            (GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS) if self.has(V1_4) => Setting::LodBias,
            (GL_POINT_SPRITE, GL_COORD_REPLACE) if self.has(V2_0 | ARB_POINT_SPRITE) => Setting::ReplaceCoordinates,
            _ => return Err(invalid_enum!("{} has no parameter {}", Enum(target), Enum(name))),
        })
    }

    fn combine_source(&self, name: GLenum) -> GlResult<CombineSource> {
        let unit = name.wrapping_sub(GL_TEXTURE0) as usize;
        if unit < MAX_TEXTURE_UNITS && self.has(V1_4 | NV_TEXTURE_ENV_COMBINE4) {
            return Ok(CombineSource::Unit(unit as u8));
        }
        self.look_up(SOURCES, name, "a combiner source")
    }

    pub fn tex_env<T: Number>(&mut self, target: GLenum, name: GLenum, value: T) -> GlResult {
        self.set_environment(target, name, &Arguments::single(name, value)?)
    }

    pub fn set_environment(&mut self, target: GLenum, name: GLenum, values: &Arguments) -> GlResult {
        let value = values.first();
        let choice = values.first().to_enum();
        let mut new = self.textures.active_mut().environment.clone();
        match self.environment_setting(target, name)? {
            Setting::Mode => new.mode = self.look_up(MODES, choice, "a texture function")?,
            Setting::Color => new.color = values.color,
            Setting::LodBias => new.lod_bias = value as f32,
            Setting::Function(half) => {
                let allowed = if half == ALPHA { &FUNCTIONS[..ALPHA_FUNCTIONS] } else { FUNCTIONS };
                (new.combiners[half].function, new.scales[half]) =
                    self.look_up(allowed, choice, "a combiner function")?;
            }
            Setting::Scale(half) => {
                require!([1.0, 2.0, 4.0].contains(&value), invalid_value, "the scale {value} is not 1, 2 or 4");
                new.combiners[half].scale_shift = (value as u8).ilog2() as u8;
            }
            Setting::Source(half, index) => {
                new.combiners[half].arguments[index].source = self.combine_source(choice)?
            }
            Setting::Operand(half, index) => {
                let argument = &mut new.combiners[half].arguments[index];
                let allowed = if half == ALPHA { &OPERANDS[..2] } else { OPERANDS };
                (argument.alpha, argument.one_minus) = self.look_up(allowed, choice, "an operand of this combiner")?;
            }
            Setting::ReplaceCoordinates => {
                let unit = self.coordinate_unit()?;
                require!(choice <= 1, invalid_value, "{value} is neither GL_TRUE nor GL_FALSE");
                let units = &mut self.state.point.replace_coordinates;
                *units = *units & !(1 << unit) | (choice as u8) << unit;
                return self.changed(Dirty::RASTER);
            }
        }
        self.dirty.assign(&mut self.textures.active_mut().environment, new, Dirty::TEXTURES)
    }

    pub fn environment_value(&self, target: GLenum, name: GLenum) -> GlResult<Value> {
        let Environment { mode, combiners, scales, color, lod_bias } =
            self.textures.units[self.textures.active_unit()].environment;
        Ok(match self.environment_setting(target, name)? {
            Setting::Mode => name_of(MODES, mode).into(),
            Setting::Color => self.queried_color(color),
            Setting::LodBias => lod_bias.into(),
            Setting::Function(half) => name_of(FUNCTIONS, (combiners[half].function, scales[half])).into(),
            Setting::Scale(half) => (1i32 << combiners[half].scale_shift).into(),
            Setting::Source(half, index) => match combiners[half].arguments[index].source {
                CombineSource::Unit(unit) => (GL_TEXTURE0 + GLenum::from(unit)).into(),
                source => name_of(SOURCES, source).into(),
            },
            Setting::Operand(half, index) => {
                let CombineArgument { alpha, one_minus, .. } = combiners[half].arguments[index];
                name_of(OPERANDS, (alpha, one_minus)).into()
            }
            Setting::ReplaceCoordinates => (self.state.point.replace_coordinates >> self.coordinate_unit()? & 1).into(),
        })
    }
}
