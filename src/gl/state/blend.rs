//! Blending, for all draw buffers or for one (3.3 §4.1.7, ARB_draw_buffers_blend).

use std::ops::Range;

use patina_render::{Blend, BlendEquation, BlendFactor, BlendFunction, Color, MAX_DRAW_BUFFERS};
use patina_shader::limits::MAX_DUAL_SOURCE_DRAW_BUFFERS;

use super::draw_buffer_index;
use crate::gl::prelude::*;

const SQUARES: Features = V1_4.or(NV_BLEND_SQUARE).or(ES2_0);
const CONSTANTS: Features = V1_4.or(ARB_IMAGING).or(EXT_BLEND_COLOR).or(ES2_0);
const TWO_SOURCES: Features = ARB_BLEND_FUNC_EXTENDED;
const SEPARATE_FACTORS: Features = V1_4.or(EXT_BLEND_FUNC_SEPARATE).or(ES2_0);

/// Each with the features that have it as a source factor, and as a destination factor.
const FACTORS: &[(GLenum, BlendFactor, [Features; 2])] = &[
    (GL_ONE, BlendFactor::One, [ANY_API; 2]),
    (GL_ZERO, BlendFactor::Zero, [ANY_API; 2]),
    (GL_SRC_ALPHA, BlendFactor::SourceAlpha, [ANY_API; 2]),
    (GL_ONE_MINUS_SRC_ALPHA, BlendFactor::OneMinusSourceAlpha, [ANY_API; 2]),
    (GL_SRC_COLOR, BlendFactor::SourceColor, [SQUARES, ANY_API]),
    (GL_ONE_MINUS_SRC_COLOR, BlendFactor::OneMinusSourceColor, [SQUARES, ANY_API]),
    (GL_DST_COLOR, BlendFactor::DestinationColor, [ANY_API, SQUARES]),
    (GL_ONE_MINUS_DST_COLOR, BlendFactor::OneMinusDestinationColor, [ANY_API, SQUARES]),
    (GL_DST_ALPHA, BlendFactor::DestinationAlpha, [ANY_API; 2]),
    (GL_ONE_MINUS_DST_ALPHA, BlendFactor::OneMinusDestinationAlpha, [ANY_API; 2]),
    (GL_CONSTANT_COLOR, BlendFactor::ConstantColor, [CONSTANTS; 2]),
    (GL_ONE_MINUS_CONSTANT_COLOR, BlendFactor::OneMinusConstantColor, [CONSTANTS; 2]),
    (GL_CONSTANT_ALPHA, BlendFactor::ConstantAlpha, [CONSTANTS; 2]),
    (GL_ONE_MINUS_CONSTANT_ALPHA, BlendFactor::OneMinusConstantAlpha, [CONSTANTS; 2]),
    (GL_SRC_ALPHA_SATURATE, BlendFactor::SourceAlphaSaturate, [ANY_API, TWO_SOURCES.or(ES3_0)]),
    (GL_SRC1_COLOR, BlendFactor::SecondColor, [TWO_SOURCES; 2]),
    (GL_ONE_MINUS_SRC1_COLOR, BlendFactor::OneMinusSecondColor, [TWO_SOURCES; 2]),
    (GL_SRC1_ALPHA, BlendFactor::SecondAlpha, [TWO_SOURCES; 2]),
    (GL_ONE_MINUS_SRC1_ALPHA, BlendFactor::OneMinusSecondAlpha, [TWO_SOURCES; 2]),
];

const EQUATIONS: &[Named<BlendEquation>] = &[
    (GL_FUNC_ADD, BlendEquation::Add, ANY_API),
    (GL_FUNC_SUBTRACT, BlendEquation::Subtract, ANY_API),
    (GL_FUNC_REVERSE_SUBTRACT, BlendEquation::ReverseSubtract, ANY_API),
    (GL_MIN, BlendEquation::Min, ANY_API),
    (GL_MAX, BlendEquation::Max, ANY_API),
];

const ALL_BUFFERS: Range<usize> = 0..MAX_DRAW_BUFFERS;

/// The arrays are by draw buffer.
#[derive(Clone)]
pub struct Blending {
    pub enabled: [bool; MAX_DRAW_BUFFERS],
    functions: [Blend; MAX_DRAW_BUFFERS],
    pub color: Color,
    /// EXT_blend_logic_op: the equation of every buffer is GL_LOGIC_OP, until any other is set.
    has_logic_equation: bool,
}

impl Default for Blending {
    fn default() -> Blending {
        let replace =
            BlendFunction { equation: BlendEquation::Add, source: BlendFactor::One, destination: BlendFactor::Zero };
        Blending {
            enabled: [false; _],
            functions: [Blend { color: replace, alpha: replace }; _],
            color: [0.0; 4],
            has_logic_equation: false,
        }
    }
}

impl Blending {
    pub(super) fn active(&self) -> [Option<Blend>; MAX_DRAW_BUFFERS] {
        std::array::from_fn(|buffer| self.enabled[buffer].then_some(self.functions[buffer]))
    }

    pub(super) fn is_logic_op(&self) -> bool {
        self.has_logic_equation && self.enabled[0]
    }

    /// `buffers` counts the draw buffers up to the last that is in use.
    pub(in crate::gl) fn check_sources(&self, buffers: usize) -> GlResult {
        let is_allowed =
            buffers <= MAX_DUAL_SOURCE_DRAW_BUFFERS || !self.active().iter().flatten().any(Blend::reads_second_source);
        require!(is_allowed, invalid_operation, "blending from two sources takes one draw buffer, not {buffers}");
        Ok(())
    }
}

fn factor_name(factor: BlendFactor) -> GLenum {
    FACTORS.iter().find(|row| row.1 == factor).map_or(GL_NONE, |row| row.0)
}

/// The value of a query about one buffer's factors or equations.
fn function_value(gl: &Context, name: GLenum, buffer: usize) -> GLenum {
    let Blend { color, alpha } = gl.state.color.blending.functions[buffer];
    match name {
        GL_BLEND_SRC | GL_BLEND_SRC_RGB => factor_name(color.source),
        GL_BLEND_DST | GL_BLEND_DST_RGB => factor_name(color.destination),
        GL_BLEND_SRC_ALPHA => factor_name(alpha.source),
        GL_BLEND_DST_ALPHA => factor_name(alpha.destination),
        _ if gl.state.color.blending.has_logic_equation => GL_LOGIC_OP,
        GL_BLEND_EQUATION => name_of(EQUATIONS, color.equation),
        _ => name_of(EQUATIONS, alpha.equation),
    }
}

state_table! {
    pub(in crate::gl) fn query(gl, name) {
        GL_BLEND_SRC | GL_BLEND_DST => function_value(gl, name, 0),
        GL_BLEND_DST_RGB..=GL_BLEND_SRC_ALPHA if SEPARATE_FACTORS => function_value(gl, name, 0),
        GL_BLEND_EQUATION if V1_4 | ARB_IMAGING | EXT_BLEND_MINMAX | ES2_0 => function_value(gl, name, 0),
        GL_BLEND_EQUATION_ALPHA if V2_0 | EXT_BLEND_EQUATION_SEPARATE | ES2_0 => function_value(gl, name, 0),
        GL_BLEND_COLOR if CONSTANTS => gl.queried_color(gl.state.color.blending.color),
        GL_MAX_DUAL_SOURCE_DRAW_BUFFERS if TWO_SOURCES => MAX_DUAL_SOURCE_DRAW_BUFFERS,
    }
}

/// An `IndexedTable`.
pub(in crate::gl) fn indexed_query(gl: &Context, name: GLenum, buffer: usize) -> Option<Option<Value>> {
    let exists = buffer < MAX_DRAW_BUFFERS;
    match name {
        GL_BLEND if gl.has(EXT_DRAW_BUFFERS2) => Some(exists.then(|| gl.state.color.blending.enabled[buffer].into())),
        GL_BLEND_SRC
        | GL_BLEND_DST
        | GL_BLEND_DST_RGB..=GL_BLEND_SRC_ALPHA
        | GL_BLEND_EQUATION
        | GL_BLEND_EQUATION_ALPHA
            if gl.has(ARB_DRAW_BUFFERS_BLEND) =>
        {
            Some(exists.then(|| function_value(gl, name, buffer).into()))
        }
        _ => None,
    }
}

fn one_buffer(index: GLuint) -> GlResult<Range<usize>> {
    draw_buffer_index(index).map(|buffer| buffer..buffer + 1)
}

/// Blending is the only capability of a draw buffer.
fn capability_index(name: GLenum, index: GLuint) -> GlResult<usize> {
    require!(name == GL_BLEND, invalid_enum, "{} is not an indexed capability", Enum(name));
    draw_buffer_index(index)
}

impl Context {
    fn blend_factor(&self, name: GLenum, is_source: bool) -> GlResult<BlendFactor> {
        let row = FACTORS.iter().find(|row| row.0 == name && self.has(row.2[usize::from(!is_source)]));
        // ES 1.1 has the function of OpenGL 1.5, but only the factors of 1.3.
        let row = row.filter(|row| !self.has(ES1_1) || row.2[usize::from(!is_source)] == ANY_API);
        let side = if is_source { "source" } else { "destination" };
        row.map(|row| row.1).ok_or_else(|| invalid_enum!("{} is not a {side} factor", Enum(name)))
    }

    fn change_blend(&mut self, buffers: Range<usize>, change: impl Fn(&mut Blend)) -> GlResult {
        let mut functions = self.state.color.blending.functions;
        functions[buffers].iter_mut().for_each(change);
        self.dirty.assign(&mut self.state.color.blending.functions, functions, Dirty::OUTPUT)
    }

    /// `names` has the source and destination factors for colour, and then for alpha.
    fn set_blend_factors(&mut self, buffers: Range<usize>, names: [GLenum; 4]) -> GlResult {
        let color = [self.blend_factor(names[0], true)?, self.blend_factor(names[1], false)?];
        let alpha = [self.blend_factor(names[2], true)?, self.blend_factor(names[3], false)?];
        self.change_blend(buffers, |blend| {
            [blend.color.source, blend.color.destination] = color;
            [blend.alpha.source, blend.alpha.destination] = alpha;
        })
    }

    fn set_blend_equations(&mut self, buffers: Range<usize>, color: GLenum, alpha: GLenum) -> GlResult {
        let equations =
            [self.look_up(EQUATIONS, color, "a blend equation")?, self.look_up(EQUATIONS, alpha, "a blend equation")?];
        self.dirty.assign(&mut self.state.color.blending.has_logic_equation, false, Dirty::OUTPUT)?;
        self.change_blend(buffers, |blend| [blend.color.equation, blend.alpha.equation] = equations)
    }

    pub fn blend_func(&mut self, source: GLenum, destination: GLenum) -> GlResult {
        self.set_blend_factors(ALL_BUFFERS, [source, destination, source, destination])
    }

    pub fn blend_func_i(&mut self, buffer: GLuint, source: GLenum, destination: GLenum) -> GlResult {
        self.set_blend_factors(one_buffer(buffer)?, [source, destination, source, destination])
    }

    pub fn blend_func_separate(
        &mut self,
        source: GLenum,
        destination: GLenum,
        source_alpha: GLenum,
        destination_alpha: GLenum,
    ) -> GlResult {
        self.set_blend_factors(ALL_BUFFERS, [source, destination, source_alpha, destination_alpha])
    }

    pub fn blend_func_separate_i(
        &mut self,
        buffer: GLuint,
        source: GLenum,
        destination: GLenum,
        source_alpha: GLenum,
        destination_alpha: GLenum,
    ) -> GlResult {
        self.set_blend_factors(one_buffer(buffer)?, [source, destination, source_alpha, destination_alpha])
    }

    pub fn blend_equation(&mut self, equation: GLenum) -> GlResult {
        if equation == GL_LOGIC_OP && self.has(EXT_BLEND_LOGIC_OP) {
            return self.dirty.assign(&mut self.state.color.blending.has_logic_equation, true, Dirty::OUTPUT);
        }
        self.set_blend_equations(ALL_BUFFERS, equation, equation)
    }

    pub fn blend_equation_i(&mut self, buffer: GLuint, equation: GLenum) -> GlResult {
        self.set_blend_equations(one_buffer(buffer)?, equation, equation)
    }

    pub fn blend_equation_separate(&mut self, color: GLenum, alpha: GLenum) -> GlResult {
        self.set_blend_equations(ALL_BUFFERS, color, alpha)
    }

    pub fn blend_equation_separate_i(&mut self, buffer: GLuint, color: GLenum, alpha: GLenum) -> GlResult {
        self.set_blend_equations(one_buffer(buffer)?, color, alpha)
    }

    pub fn blend_color(&mut self, red: f32, green: f32, blue: f32, alpha: f32) -> GlResult {
        self.dirty.assign(&mut self.state.color.blending.color, [red, green, blue, alpha], Dirty::OUTPUT)
    }

    /// glEnable and glDisable of GL_BLEND.
    pub(in crate::gl) fn set_blending(&mut self, enabled: bool) -> GlResult {
        self.dirty.assign(&mut self.state.color.blending.enabled, [enabled; _], Dirty::OUTPUT)
    }

    /// glEnablei and glDisablei.
    pub(in crate::gl) fn set_blending_of(&mut self, name: GLenum, index: GLuint, enabled: bool) -> GlResult {
        self.dirty.assign(
            &mut self.state.color.blending.enabled[capability_index(name, index)?],
            enabled,
            Dirty::OUTPUT,
        )
    }

    /// glIsEnabledi.
    pub(in crate::gl) fn is_blending(&self, name: GLenum, index: GLuint) -> GlResult<bool> {
        Ok(self.state.color.blending.enabled[capability_index(name, index)?])
    }
}
