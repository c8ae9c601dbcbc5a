//! The per-fragment operations, the write masks and clearing (2.1 §4.1, §4.2).

use patina_render::{
    Blend, BlendEquation, BlendFactor, BlendFunction, Clear, Color, Compare, OutputState, SampleCounter,
};

use super::{Choice, State, numbered};
use crate::gl::clamp_unit;
use crate::gl::prelude::*;

#[derive(Clone)]
pub struct ColorGroup {
    pub alpha_test: bool,
    pub alpha_function: Choice<Compare>,
    pub alpha_reference: f32,
    pub blend: bool,
    /// Source and destination for colour, then for alpha.
    pub blend_factors: [Choice<BlendFactor>; 4],
    /// For colour and for alpha.
    pub blend_equations: [Choice<BlendEquation>; 2],
    pub blend_color: Color,
    pub dither: bool,
    pub index_logic_op: bool,
    pub color_logic_op: bool,
    pub logic_op: GLenum,
    pub mask: [bool; 4],
    pub index_mask: u32,
    pub clear: Color,
    pub clear_index: f32,
}

impl Default for ColorGroup {
    fn default() -> ColorGroup {
        let one = Choice { name: GL_ONE, value: BlendFactor::One };
        let zero = Choice { name: GL_ZERO, value: BlendFactor::Zero };
        ColorGroup {
            alpha_test: false,
            alpha_function: ALWAYS,
            alpha_reference: 0.0,
            blend: false,
            blend_factors: [one, zero, one, zero],
            blend_equations: [Choice { name: GL_FUNC_ADD, value: BlendEquation::Add }; 2],
            blend_color: [0.0; 4],
            dither: true,
            index_logic_op: false,
            color_logic_op: false,
            logic_op: GL_COPY,
            mask: [true; 4],
            index_mask: !0,
            clear: [0.0; 4],
            clear_index: 0.0,
        }
    }
}

#[derive(Clone)]
pub struct DepthGroup {
    pub test: bool,
    pub function: Choice<Compare>,
    pub mask: bool,
    pub clear: f32,
}

impl Default for DepthGroup {
    fn default() -> DepthGroup {
        DepthGroup { test: false, function: Choice { name: GL_LESS, value: Compare::Less }, mask: true, clear: 1.0 }
    }
}

#[derive(Clone)]
pub struct MultisampleGroup {
    pub enabled: bool,
    pub alpha_to_coverage: bool,
    pub alpha_to_one: bool,
    pub coverage_enabled: bool,
    /// The value, and whether to invert the mask.
    pub coverage: (f32, bool),
}

impl Default for MultisampleGroup {
    fn default() -> MultisampleGroup {
        MultisampleGroup {
            enabled: true,
            alpha_to_coverage: false,
            alpha_to_one: false,
            coverage_enabled: false,
            coverage: (1.0, false),
        }
    }
}

pub(super) const ALWAYS: Choice<Compare> = Choice { name: GL_ALWAYS, value: Compare::Always };

pub fn comparison(name: GLenum) -> GlResult<Choice<Compare>> {
    use Compare::*;
    let index = numbered(name, GL_NEVER, 8).ok_or_else(|| invalid_enum!("{} is not a comparison", Enum(name)))?;
    Ok(Choice { name, value: [Never, Less, Equal, LessOrEqual, Greater, NotEqual, GreaterOrEqual, Always][index] })
}

impl State {
    pub fn output_state(&self, color_index: bool, counter: Option<SampleCounter>) -> OutputState {
        let (color, multisample) = (&self.color, &self.multisample);
        let function = |half: usize| BlendFunction {
            equation: color.blend_equations[half].value,
            source: color.blend_factors[2 * half].value,
            destination: color.blend_factors[2 * half + 1].value,
        };
        let has_logic_op = if color_index { color.index_logic_op } else { color.color_logic_op };
        OutputState {
            alpha_to_coverage: multisample.alpha_to_coverage && !color_index,
            alpha_to_one: multisample.alpha_to_one,
            sample_coverage: multisample.coverage_enabled.then_some(multisample.coverage),
            alpha_test: (color.alpha_test && !color_index)
                .then_some((color.alpha_function.value, color.alpha_reference)),
            stencil: self.stencil.active(),
            depth_test: self.depth.test.then_some(self.depth.function.value),
            depth_write: self.depth.mask,
            counter,
            blend: (color.blend && !color_index).then(|| Blend {
                color: function(0),
                alpha: function(1),
                constant: color.blend_color,
            }),
            logic_op: has_logic_op.then_some((color.logic_op - GL_CLEAR) as u8),
            color_mask: color.mask,
            index_mask: color.index_mask as u8,
        }
    }
}

impl Context {
    pub fn alpha_func(&mut self, function: GLenum, reference: f32) -> GlResult {
        self.dirty.assign(&mut self.state.color.alpha_function, comparison(function)?, Dirty::OUTPUT)?;
        self.dirty.assign(&mut self.state.color.alpha_reference, clamp_unit(reference), Dirty::OUTPUT)
    }

    pub fn depth_func(&mut self, function: GLenum) -> GlResult {
        self.dirty.assign(&mut self.state.depth.function, comparison(function)?, Dirty::OUTPUT)
    }

    pub fn sample_coverage(&mut self, value: f32, invert: bool) -> GlResult {
        self.dirty.assign(&mut self.state.multisample.coverage, (clamp_unit(value), invert), Dirty::OUTPUT)
    }

    fn blend_factor(&self, name: GLenum, is_source: bool) -> GlResult<Choice<BlendFactor>> {
        let squares = self.has(V1_4 | NV_BLEND_SQUARE);
        let constants = self.has(V1_4 | ARB_IMAGING | EXT_BLEND_COLOR);
        let value = match name {
            GL_ZERO => BlendFactor::Zero,
            GL_ONE => BlendFactor::One,
            GL_SRC_COLOR if squares || !is_source => BlendFactor::SourceColor,
            GL_ONE_MINUS_SRC_COLOR if squares || !is_source => BlendFactor::OneMinusSourceColor,
            GL_DST_COLOR if squares || is_source => BlendFactor::DestinationColor,
            GL_ONE_MINUS_DST_COLOR if squares || is_source => BlendFactor::OneMinusDestinationColor,
            GL_SRC_ALPHA => BlendFactor::SourceAlpha,
            GL_ONE_MINUS_SRC_ALPHA => BlendFactor::OneMinusSourceAlpha,
            GL_DST_ALPHA => BlendFactor::DestinationAlpha,
            GL_ONE_MINUS_DST_ALPHA => BlendFactor::OneMinusDestinationAlpha,
            GL_CONSTANT_COLOR if constants => BlendFactor::ConstantColor,
            GL_ONE_MINUS_CONSTANT_COLOR if constants => BlendFactor::OneMinusConstantColor,
            GL_CONSTANT_ALPHA if constants => BlendFactor::ConstantAlpha,
            GL_ONE_MINUS_CONSTANT_ALPHA if constants => BlendFactor::OneMinusConstantAlpha,
            GL_SRC_ALPHA_SATURATE if is_source => BlendFactor::SourceAlphaSaturate,
            _ => {
                let side = if is_source { "source" } else { "destination" };
                return Err(invalid_enum!("{} is not a {side} factor", Enum(name)));
            }
        };
        Ok(Choice { name, value })
    }

    pub fn blend_func(&mut self, source: GLenum, destination: GLenum) -> GlResult {
        self.blend_func_separate(source, destination, source, destination)
    }

    pub fn blend_func_separate(
        &mut self,
        source: GLenum,
        destination: GLenum,
        source_alpha: GLenum,
        destination_alpha: GLenum,
    ) -> GlResult {
        let factors = [
            self.blend_factor(source, true)?,
            self.blend_factor(destination, false)?,
            self.blend_factor(source_alpha, true)?,
            self.blend_factor(destination_alpha, false)?,
        ];
        self.dirty.assign(&mut self.state.color.blend_factors, factors, Dirty::OUTPUT)
    }

    pub fn blend_equation(&mut self, equation: GLenum) -> GlResult {
        self.blend_equation_separate(equation, equation)
    }

    pub fn blend_equation_separate(&mut self, color: GLenum, alpha: GLenum) -> GlResult {
        let equation = |name| {
            let value = match name {
                GL_FUNC_ADD => BlendEquation::Add,
                GL_FUNC_SUBTRACT => BlendEquation::Subtract,
                GL_FUNC_REVERSE_SUBTRACT => BlendEquation::ReverseSubtract,
                GL_MIN => BlendEquation::Min,
                GL_MAX => BlendEquation::Max,
                _ => return Err(invalid_enum!("{} is not a blend equation", Enum(name))),
            };
            Ok(Choice { name, value })
        };
        self.dirty.assign(&mut self.state.color.blend_equations, [equation(color)?, equation(alpha)?], Dirty::OUTPUT)
    }

    pub fn blend_color(&mut self, red: f32, green: f32, blue: f32, alpha: f32) -> GlResult {
        self.dirty.assign(&mut self.state.color.blend_color, [red, green, blue, alpha], Dirty::OUTPUT)
    }

    pub fn logic_op(&mut self, operation: GLenum) -> GlResult {
        require!((GL_CLEAR..=GL_SET).contains(&operation), invalid_enum, "{} is not a logic op", Enum(operation));
        self.dirty.assign(&mut self.state.color.logic_op, operation, Dirty::OUTPUT)
    }

    pub fn color_mask(&mut self, red: bool, green: bool, blue: bool, alpha: bool) -> GlResult {
        self.dirty.assign(&mut self.state.color.mask, [red, green, blue, alpha], Dirty::OUTPUT)
    }

    pub fn index_mask(&mut self, mask: u32) -> GlResult {
        self.dirty.assign(&mut self.state.color.index_mask, mask, Dirty::OUTPUT)
    }

    pub fn depth_mask(&mut self, mask: bool) -> GlResult {
        self.dirty.assign(&mut self.state.depth.mask, mask, Dirty::OUTPUT)
    }

    pub fn clear_color(&mut self, red: f32, green: f32, blue: f32, alpha: f32) -> GlResult {
        self.state.color.clear = [red, green, blue, alpha];
        Ok(())
    }

    pub fn clear_index(&mut self, index: f32) -> GlResult {
        self.state.color.clear_index = index;
        Ok(())
    }

    pub fn clear_depth(&mut self, depth: f64) -> GlResult {
        self.state.depth.clear = clamp_unit(depth as f32);
        Ok(())
    }

    /// The scissor box and the write masks, with nothing to clear yet.
    pub fn clear_settings(&self) -> Clear {
        Clear {
            scissor: self.state.scissor.active(),
            color_mask: self.state.color.mask,
            index_mask: self.state.color.index_mask as u8,
            stencil_mask: self.state.stencil.faces[0].write_mask as u8,
            ..Clear::default()
        }
    }

    pub fn clear(&mut self, buffers: GLbitfield) -> GlResult {
        let all = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT | GL_ACCUM_BUFFER_BIT;
        require!(buffers & !all == 0, invalid_value, "the mask {buffers:#x} has bits that name no buffer");
        self.prepare_target()?;
        if self.is_capturing() {
            return Ok(());
        }
        let (State { color, depth, stencil, .. }, wants) = (&self.state, |bit| buffers & bit != 0);
        let index = f32::from(color.clear_index as i64 as u8);
        let value = if self.is_color_index() { [index, 0.0, 0.0, 1.0] } else { color.clear };
        self.renderer.clear(&Clear {
            color: wants(GL_COLOR_BUFFER_BIT).then_some(value),
            depth: (wants(GL_DEPTH_BUFFER_BIT) && depth.mask).then_some(depth.clear),
            stencil: wants(GL_STENCIL_BUFFER_BIT).then_some(stencil.clear as u8),
            ..self.clear_settings()
        });
        if wants(GL_ACCUM_BUFFER_BIT) { self.clear_accumulation_buffer() } else { Ok(()) }
    }
}
