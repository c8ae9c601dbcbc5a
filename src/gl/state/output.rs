//! The per-fragment operations, the write masks and clearing (2.1 §4.1, §4.2).

use patina_image::clamp_unit;
use patina_render::{Clear, Color, Compare, MAX_DRAW_BUFFERS, OutputState};

use super::blend::Blending;
use super::clamping::Clamping;
use super::{Choice, State, draw_buffer_index};
use crate::gl::prelude::*;

#[derive(Clone)]
pub struct ColorGroup {
    pub alpha_test: bool,
    pub alpha_function: Choice<Compare>,
    pub alpha_reference: f32,
    pub blending: Blending,
    pub dither: bool,
    pub index_logic_op: bool,
    pub color_logic_op: bool,
    pub logic_op: GLenum,
    /// By draw buffer.
    pub masks: [[bool; 4]; MAX_DRAW_BUFFERS],
    pub index_mask: u32,
    /// Integers by their bits, after glClearColorIiEXT.
    pub clear: Color,
    pub clear_index: f32,
    pub clamps_fragments: Clamping,
    pub clamps_reads: Clamping,
}

impl Default for ColorGroup {
    fn default() -> ColorGroup {
        ColorGroup {
            alpha_test: false,
            alpha_function: ALWAYS,
            alpha_reference: 0.0,
            blending: Blending::default(),
            dither: true,
            index_logic_op: false,
            color_logic_op: false,
            logic_op: GL_COPY,
            masks: [[true; 4]; _],
            index_mask: !0,
            clear: [0.0; 4],
            clear_index: 0.0,
            clamps_fragments: Clamping::FixedOnly,
            clamps_reads: Clamping::FixedOnly,
        }
    }
}

#[derive(Clone)]
pub struct DepthGroup {
    pub test: bool,
    pub function: Choice<Compare>,
    pub mask: bool,
    pub bounds_test: bool,
    pub bounds: [f32; 2],
    pub clear: f32,
}

impl Default for DepthGroup {
    fn default() -> DepthGroup {
        DepthGroup {
            test: false,
            function: Choice { name: GL_LESS, value: Compare::Less },
            mask: true,
            bounds_test: false,
            bounds: [0.0, 1.0],
            clear: 1.0,
        }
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
    pub mask_enabled: bool,
    pub mask: GLbitfield,
}

impl Default for MultisampleGroup {
    fn default() -> MultisampleGroup {
        MultisampleGroup {
            enabled: true,
            alpha_to_coverage: false,
            alpha_to_one: false,
            coverage_enabled: false,
            coverage: (1.0, false),
            mask_enabled: false,
            mask: !0,
        }
    }
}

pub(super) const ALWAYS: Choice<Compare> = Choice { name: GL_ALWAYS, value: Compare::Always };

pub fn comparison(name: GLenum) -> GlResult<Choice<Compare>> {
    use Compare::*;
    let index = numbered(name, GL_NEVER, 8).ok_or_else(|| invalid_enum!("{} is not a comparison", Enum(name)))?;
    Ok(Choice { name, value: [Never, Less, Equal, LessOrEqual, Greater, NotEqual, GreaterOrEqual, Always][index] })
}

impl Context {
    pub(in crate::gl) fn output_state(&self) -> OutputState {
        let State { color, multisample, stencil, depth, .. } = &self.state;
        let color_index = self.is_color_index();
        let has_logic_op =
            if color_index { color.index_logic_op } else { color.color_logic_op || color.blending.is_logic_op() };
        OutputState {
            clamps_color: self.clamps_fragments(),
            alpha_to_coverage: multisample.alpha_to_coverage && !color_index,
            alpha_to_one: multisample.alpha_to_one,
            sample_coverage: multisample.coverage_enabled.then_some(multisample.coverage),
            sample_mask: if multisample.mask_enabled { multisample.mask as u8 } else { u8::MAX },
            alpha_test: (color.alpha_test && !color_index)
                .then_some((color.alpha_function.value, color.alpha_reference)),
            depth_bounds: depth.bounds_test.then_some(depth.bounds),
            stencil: stencil.active(),
            depth_test: depth.test.then_some(depth.function.value),
            depth_write: depth.mask,
            counter: self.queries.counter(),
            blends: if color_index { [None; _] } else { color.blending.active() },
            blend_color: color.blending.color,
            logic_op: has_logic_op.then_some((color.logic_op - GL_CLEAR) as u8),
            color_masks: color.masks,
            index_mask: color.index_mask as u8,
        }
    }

    pub fn alpha_func(&mut self, function: GLenum, reference: f32) -> GlResult {
        self.dirty.assign(&mut self.state.color.alpha_function, comparison(function)?, Dirty::OUTPUT)?;
        self.dirty.assign(&mut self.state.color.alpha_reference, reference, Dirty::OUTPUT)
    }

    pub fn depth_func(&mut self, function: GLenum) -> GlResult {
        self.dirty.assign(&mut self.state.depth.function, comparison(function)?, Dirty::OUTPUT)
    }

    pub fn depth_bounds_ext(&mut self, least: f64, greatest: f64) -> GlResult {
        require!(least <= greatest, invalid_value, "the least depth {least} is above the greatest, {greatest}");
        let bounds = [least, greatest].map(|depth| clamp_unit(depth as f32));
        self.dirty.assign(&mut self.state.depth.bounds, bounds, Dirty::OUTPUT)
    }

    pub fn sample_coverage(&mut self, value: f32, invert: bool) -> GlResult {
        self.dirty.assign(&mut self.state.multisample.coverage, (clamp_unit(value), invert), Dirty::OUTPUT)
    }

    pub fn sample_mask_i(&mut self, word: GLuint, mask: GLbitfield) -> GlResult {
        require!(word == 0, invalid_value, "the sample mask has no word {word}");
        self.dirty.assign(&mut self.state.multisample.mask, mask, Dirty::OUTPUT)
    }

    pub fn logic_op(&mut self, operation: GLenum) -> GlResult {
        require!((GL_CLEAR..=GL_SET).contains(&operation), invalid_enum, "{} is not a logic op", Enum(operation));
        self.dirty.assign(&mut self.state.color.logic_op, operation, Dirty::OUTPUT)
    }

    pub fn color_mask(&mut self, red: bool, green: bool, blue: bool, alpha: bool) -> GlResult {
        self.dirty.assign(&mut self.state.color.masks, [[red, green, blue, alpha]; _], Dirty::OUTPUT)
    }

    pub fn color_mask_i(&mut self, buffer: GLuint, red: bool, green: bool, blue: bool, alpha: bool) -> GlResult {
        self.dirty.assign(
            &mut self.state.color.masks[draw_buffer_index(buffer)?],
            [red, green, blue, alpha],
            Dirty::OUTPUT,
        )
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

    pub fn clear_color_ii_ext(&mut self, red: GLint, green: GLint, blue: GLint, alpha: GLint) -> GlResult {
        self.state.color.clear = bytemuck::cast([red, green, blue, alpha]);
        Ok(())
    }

    pub fn clear_color_iui_ext(&mut self, red: GLuint, green: GLuint, blue: GLuint, alpha: GLuint) -> GlResult {
        self.state.color.clear = bytemuck::cast([red, green, blue, alpha]);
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

    pub fn clear_depthf(&mut self, depth: f32) -> GlResult {
        self.clear_depth(depth.into())
    }

    /// The scissor box and the write masks, with nothing to clear yet.
    pub fn clear_settings(&self) -> Clear {
        Clear {
            scissor: self.state.scissor.active(),
            color_masks: self.state.color.masks,
            index_mask: self.state.color.index_mask as u8,
            stencil_mask: self.state.stencil.faces[0].write_mask as u8,
            ..Clear::default()
        }
    }

    pub fn clear(&mut self, buffers: GLbitfield) -> GlResult {
        let accumulation = if self.has(COMPATIBILITY) { GL_ACCUM_BUFFER_BIT } else { 0 };
        let all = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT | accumulation;
        require!(buffers & !all == 0, invalid_value, "the mask {buffers:#x} has bits that name no buffer");
        if buffers & GL_COLOR_BUFFER_BIT != 0
            && self.draws_to_window()
            && let Some(surface) = self.draw_surface.clone()
        {
            surface.before_clear(self);
        }
        self.prepare_target()?;
        if self.is_capturing() || self.is_drawing_discarded() {
            return Ok(());
        }
        let State { color, depth, stencil, .. } = &self.state;
        let wants = |bit| buffers & bit != 0;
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
