//! Vertex array objects by name, and the client's initial state.

use patina_render::MAX_TEXTURE_UNITS;

use super::indexed::{client_unit, is_of_coordinate_array};
use super::{Selector, Work};
use crate::gl::pixel;
use crate::gl::prelude::*;
use crate::gl::state::parameters;
use crate::gl::vertex::array_queries;

impl Context {
    pub(super) fn with_vertex_array(&mut self, name: GLuint, work: Work) -> GlResult {
        require!(name != 0, invalid_operation, "0 is not from glGenVertexArrays");
        let before = self.arrays.bound_name;
        self.bind_vertex_array(name)?;
        let outcome = work(self);
        outcome.and(self.bind_vertex_array(before))
    }

    pub(super) fn with_array_buffer(&mut self, name: GLuint, offset: isize, work: Work) -> GlResult {
        let buffer = self.binding_for(name, false)?;
        require!(name == 0 || offset >= 0, invalid_value, "the offset {offset} is negative");
        let before = std::mem::replace(&mut self.buffers.array, buffer);
        let outcome = work(self);
        self.buffers.array = before;
        outcome
    }

    pub fn enable_vertex_array_ext(&mut self, object: GLuint, array: GLenum) -> GlResult {
        self.switch_array(object, array, Context::enable_client_state)
    }

    pub fn disable_vertex_array_ext(&mut self, object: GLuint, array: GLenum) -> GlResult {
        self.switch_array(object, array, Context::disable_client_state)
    }

    /// A texture unit stands for its array of coordinates.
    fn switch_array(
        &mut self,
        object: GLuint,
        array: GLenum,
        switch: fn(&mut Context, GLenum) -> GlResult,
    ) -> GlResult {
        self.with_vertex_array(object, &mut |gl| match numbered(array, GL_TEXTURE0, MAX_TEXTURE_UNITS) {
            Some(_) => gl.with_client_unit(array, &mut |gl| switch(gl, GL_TEXTURE_COORD_ARRAY)),
            None => switch(gl, array),
        })
    }

    /// glGetVertexArrayIntegervEXT.
    pub fn named_array_value(&mut self, object: GLuint, name: GLenum) -> GlResult<Value> {
        self.under(Selector::VertexArray(object), |gl| match name {
            GL_CLIENT_ACTIVE_TEXTURE | GL_ARRAY_BUFFER_BINDING | GL_ELEMENT_ARRAY_BUFFER_BINDING => {
                gl.state_value(name)
            }
            _ => {
                let pointer = gl.array_pointer(name).map(low_bits);
                pointer.or_else(|| array_queries::query(gl, name)).ok_or_else(|| parameters::unknown(name))
            }
        })
    }

    /// glGetVertexArrayIntegeri_vEXT.
    pub fn named_array_value_at(&mut self, object: GLuint, index: GLuint, name: GLenum) -> GlResult<Value> {
        self.under(Selector::VertexArray(object), |gl| match name {
            GL_TEXTURE_COORD_ARRAY_POINTER | GL_VERTEX_ATTRIB_ARRAY_POINTER => {
                gl.named_array_pointer_at(object, index, name).map(low_bits)
            }
            _ if is_of_coordinate_array(name) => gl.under(client_unit(index)?, |gl| gl.state_value(name)),
            _ => gl.indexed_array_value(object, index, name),
        })
    }

    /// glGetVertexArrayPointervEXT.
    pub fn named_array_pointer(&mut self, object: GLuint, name: GLenum) -> GlResult<usize> {
        self.under(Selector::VertexArray(object), |gl| gl.array_pointer(name).ok_or_else(|| parameters::unknown(name)))
    }

    /// glGetVertexArrayPointeri_vEXT.
    pub fn named_array_pointer_at(&mut self, object: GLuint, index: GLuint, name: GLenum) -> GlResult<usize> {
        self.under(Selector::VertexArray(object), |gl| match name {
            GL_VERTEX_ATTRIB_ARRAY_POINTER => gl.generic_array_pointer(index, name),
            _ => gl.indexed_pointer(name, index),
        })
    }

    pub fn client_attrib_default_ext(&mut self, mask: GLbitfield) -> GlResult {
        if mask & GL_CLIENT_PIXEL_STORE_BIT != 0 {
            pixel::restore_client(self, Default::default());
            self.buffers.pixel_pack = None;
            self.buffers.pixel_unpack = None;
        }
        if mask & GL_CLIENT_VERTEX_ARRAY_BIT != 0 {
            self.bind_vertex_array(0)?;
            *self.arrays.bound = Default::default();
            self.arrays.unit = 0;
            self.arrays.locked = Default::default();
            self.arrays.restart = Default::default();
            self.buffers.array = None;
        }
        Ok(())
    }

    pub fn push_client_attrib_default_ext(&mut self, mask: GLbitfield) -> GlResult {
        self.push_client_attrib(mask)?;
        self.client_attrib_default_ext(mask)
    }
}

/// A pointer as an integer query gives it.
fn low_bits(address: usize) -> Value {
    (address as i32).into()
}
