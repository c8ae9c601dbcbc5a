//! GL_EXT_direct_state_access. Its commands are plain ones that run while a selector or a binding has another value.
//!
//! `codegen/direct-commands.txt` pairs them. A selector is put back whether or not the command fails, and changing it
//! makes nothing dirty: no plain command here draws, so the renderer never sees the passing value.

mod arrays;
mod indexed;

use patina_render::MAX_TEXTURE_UNITS;
use patina_shader::limits::MAX_COMBINED_TEXTURE_IMAGE_UNITS;

use super::prelude::*;

/// A command, ready to run.
pub(super) type Work<'a> = &'a mut dyn FnMut(&mut Context) -> GlResult;

/// What a command names in place of a selector, as the program gave it.
#[derive(Clone, Copy)]
pub enum Selector {
    /// A matrix mode, or a texture unit.
    Matrix(GLenum),
    /// A name and a target.
    Texture(GLuint, GLenum),
    Unit(GLenum),
    ClientUnit(GLenum),
    /// These are only made to exist, as the plain command takes names too.
    Buffers(GLuint, GLuint),
    /// The name and the target of an assembly program.
    Program(GLuint, GLenum),
    Renderbuffer(GLuint),
    Framebuffer(GLuint),
    VertexArray(GLuint),
    /// A vertex array object, the buffer for one of its arrays, and the offset in that.
    ArraySource(GLuint, GLuint, isize),
}

/// Fails as the extension says, rather than as glActiveTexture would, for a unit beyond the first `count`.
fn check_unit(unit: GLenum, count: usize) -> GlResult {
    require!(unit >= GL_TEXTURE0, invalid_enum, "{} is not a texture unit", Enum(unit));
    let index = (unit - GL_TEXTURE0) as usize;
    require!(index < count, invalid_operation, "texture unit {index} is not below {count}");
    Ok(())
}

impl Context {
    /// Runs a plain command under a selector. An object that it names is made first, if there is none.
    pub fn under<R>(
        &mut self,
        selector: Selector,
        mut command: impl FnMut(&mut Context) -> GlResult<R>,
    ) -> GlResult<R> {
        let mut result = None;
        self.select(selector, &mut |gl| command(gl).map(|value| result = Some(value)))?;
        Ok(result.expect("a selector that does not fail runs the command"))
    }

    /// As `under`, for a command that calls `listable`. A display list takes the selector along with it.
    pub fn listable_under(
        &mut self,
        selector: Selector,
        mut command: impl FnMut(&mut Context) -> GlResult,
    ) -> GlResult {
        let is_proxy = |target| self.image_target(target).is_ok_and(|images| images.is_proxy);
        if !self.is_compiling() || matches!(selector, Selector::Texture(_, target) if is_proxy(target)) {
            return self.select(selector, &mut command);
        }
        self.lists.selector = Some(selector);
        let outcome = command(self);
        self.lists.selector = None;
        outcome
    }

    fn select(&mut self, selector: Selector, work: Work) -> GlResult {
        match selector {
            Selector::Matrix(unit) if numbered(unit, GL_TEXTURE0, MAX_COMBINED_TEXTURE_IMAGE_UNITS).is_some() => {
                self.with_unit(unit, &mut |gl| gl.with_matrix_mode(GL_TEXTURE, work))
            }
            Selector::Matrix(mode) => self.with_matrix_mode(mode, work),
            Selector::Texture(name, target) => self.with_texture(name, target, work),
            Selector::Unit(unit) => self.with_unit(unit, work),
            Selector::ClientUnit(unit) => self.with_client_unit(unit, work),
            Selector::Buffers(first, second) => {
                self.binding_for(first, false)?;
                self.binding_for(second, false)?;
                work(self)
            }
            Selector::Program(name, target) => self.with_assembly_program(name, target, work),
            Selector::Renderbuffer(name) => self.with_renderbuffer(name, work),
            Selector::Framebuffer(name) => self.with_framebuffer(name, work),
            Selector::VertexArray(name) => self.with_vertex_array(name, work),
            Selector::ArraySource(name, buffer, offset) => {
                self.with_vertex_array(name, &mut |gl| gl.with_array_buffer(buffer, offset, work))
            }
        }
    }

    fn with_matrix_mode(&mut self, mode: GLenum, work: Work) -> GlResult {
        let before = self.state.transform.matrix_mode;
        self.matrix_mode(mode)?;
        let outcome = work(self);
        self.state.transform.matrix_mode = before;
        outcome
    }

    fn with_unit(&mut self, unit: GLenum, work: Work) -> GlResult {
        check_unit(unit, MAX_COMBINED_TEXTURE_IMAGE_UNITS)?;
        let before = GL_TEXTURE0 + self.textures.active_unit() as GLenum;
        self.active_texture(unit)?;
        let outcome = work(self);
        outcome.and(self.active_texture(before))
    }

    fn with_client_unit(&mut self, unit: GLenum, work: Work) -> GlResult {
        check_unit(unit, MAX_TEXTURE_UNITS)?;
        let before = self.arrays.unit;
        self.client_active_texture(unit)?;
        let outcome = work(self);
        self.arrays.unit = before;
        outcome
    }
}
