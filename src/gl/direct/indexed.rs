//! The state of a texture unit, a set of texture coordinates or a program matrix, reached by its index.

use patina_render::MAX_TEXTURE_UNITS;
use patina_shader::limits::{MAX_COMBINED_TEXTURE_IMAGE_UNITS, MAX_PROGRAM_MATRICES};

use super::Selector;
use crate::gl::prelude::*;

fn is_unit_capability(name: GLenum) -> bool {
    let is_target =
        matches!(name, GL_TEXTURE_1D | GL_TEXTURE_2D | GL_TEXTURE_3D | GL_TEXTURE_CUBE_MAP | GL_TEXTURE_RECTANGLE);
    is_target || matches!(name, GL_TEXTURE_GEN_S..=GL_TEXTURE_GEN_Q)
}

/// The enumerant so many after `first`, if the index is below `count`.
fn indexed(first: GLenum, index: GLuint, count: usize) -> GlResult<GLenum> {
    require!((index as usize) < count, invalid_value, "the index {index} is not below {count}");
    Ok(first + index)
}

fn unit(index: GLuint) -> GlResult<Selector> {
    indexed(GL_TEXTURE0, index, MAX_COMBINED_TEXTURE_IMAGE_UNITS).map(Selector::Unit)
}

pub(super) fn client_unit(index: GLuint) -> GlResult<Selector> {
    indexed(GL_TEXTURE0, index, MAX_TEXTURE_UNITS).map(Selector::ClientUnit)
}

/// Whether glGet gives this for the client's active unit.
pub(super) fn is_of_coordinate_array(name: GLenum) -> bool {
    matches!(
        name,
        GL_TEXTURE_COORD_ARRAY | GL_TEXTURE_COORD_ARRAY_SIZE
            ..=GL_TEXTURE_COORD_ARRAY_COUNT_EXT | GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING
    )
}

/// The selector of an indexed query, and the name to ask for under it. The bindings of textures have rows of their own.
fn plain_query(name: GLenum, index: GLuint) -> Option<(GlResult<Selector>, GLenum)> {
    let matrix = || indexed(GL_MATRIX0_ARB, index, MAX_PROGRAM_MATRICES).map(Selector::Matrix);
    Some(match name {
        GL_PROGRAM_MATRIX_EXT => (matrix(), GL_CURRENT_MATRIX_ARB),
        GL_TRANSPOSE_PROGRAM_MATRIX_EXT => (matrix(), GL_TRANSPOSE_CURRENT_MATRIX_ARB),
        GL_PROGRAM_MATRIX_STACK_DEPTH_EXT => (matrix(), GL_CURRENT_MATRIX_STACK_DEPTH_ARB),
        GL_CURRENT_MATRIX_ARB
        | GL_CURRENT_MATRIX_STACK_DEPTH_ARB
        | GL_CURRENT_TEXTURE_COORDS
        | GL_CURRENT_RASTER_TEXTURE_COORDS
        | GL_TEXTURE_BUFFER_DATA_STORE_BINDING
        | GL_TEXTURE_BUFFER_FORMAT_ARB
        | GL_TEXTURE_MATRIX
        | GL_TRANSPOSE_TEXTURE_MATRIX
        | GL_TEXTURE_STACK_DEPTH => (unit(index), name),
        _ if is_unit_capability(name) => (unit(index), name),
        _ if is_of_coordinate_array(name) => (client_unit(index), name),
        _ => return None,
    })
}

impl Context {
    /// The answer to an indexed query, if it is one that the extension adds.
    pub(in crate::gl) fn selected_value(&mut self, name: GLenum, index: GLuint) -> Option<GlResult<Value>> {
        let (selector, name) = plain_query(name, index).filter(|_| self.has(EXT_DIRECT_STATE_ACCESS))?;
        Some(selector.and_then(|selector| self.under(selector, |gl| gl.state_value(name))))
    }

    /// glGetPointeri_vEXT.
    pub fn indexed_pointer(&mut self, name: GLenum, index: GLuint) -> GlResult<usize> {
        require!(name == GL_TEXTURE_COORD_ARRAY_POINTER, invalid_enum, "{} is not an indexed pointer", Enum(name));
        self.under(client_unit(index)?, |gl| gl.pointer_value(name))
    }

    fn has_unit_capability(&self, name: GLenum) -> bool {
        is_unit_capability(name) && self.has(EXT_DIRECT_STATE_ACCESS)
    }

    pub fn enable_i(&mut self, name: GLenum, index: GLuint) -> GlResult {
        if self.has_unit_capability(name) {
            return self.under(unit(index)?, |gl| gl.enable(name));
        }
        self.set_blending_of(name, index, true)
    }

    pub fn disable_i(&mut self, name: GLenum, index: GLuint) -> GlResult {
        if self.has_unit_capability(name) {
            return self.under(unit(index)?, |gl| gl.disable(name));
        }
        self.set_blending_of(name, index, false)
    }

    pub fn is_enabled_i(&mut self, name: GLenum, index: GLuint) -> GlResult<bool> {
        let selector = match name {
            GL_TEXTURE_COORD_ARRAY if self.has(EXT_DIRECT_STATE_ACCESS) => client_unit(index)?,
            _ if self.has_unit_capability(name) => unit(index)?,
            _ => return self.is_blending(name, index),
        };
        self.under(selector, |gl| gl.is_enabled(name))
    }

    pub fn enable_client_state_i_ext(&mut self, array: GLenum, index: GLuint) -> GlResult {
        self.under(indexed_array(array, index)?, |gl| gl.enable_client_state(array))
    }

    pub fn disable_client_state_i_ext(&mut self, array: GLenum, index: GLuint) -> GlResult {
        self.under(indexed_array(array, index)?, |gl| gl.disable_client_state(array))
    }

    pub fn enable_client_state_indexed_ext(&mut self, array: GLenum, index: GLuint) -> GlResult {
        self.enable_client_state_i_ext(array, index)
    }

    pub fn disable_client_state_indexed_ext(&mut self, array: GLenum, index: GLuint) -> GlResult {
        self.disable_client_state_i_ext(array, index)
    }
}

fn indexed_array(array: GLenum, index: GLuint) -> GlResult<Selector> {
    require!(array == GL_TEXTURE_COORD_ARRAY, invalid_enum, "{} is not an indexed array", Enum(array));
    client_unit(index)
}
