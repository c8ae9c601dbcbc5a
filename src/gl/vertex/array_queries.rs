//! The queries of vertex array state (3.3 tables 6.6 to 6.9, §6.1.11).

use patina_render::Conversion;
use patina_shader::attribute::*;

use super::arrays::{Arrays, VertexArray, generic_array_slot};
use super::bindings::{MAX_RELATIVE_OFFSET, MAX_STRIDE};
use super::{Attribute, INDEX};
use crate::gl::buffer::Buffer;
use crate::gl::prelude::*;
use crate::gl::program::MAX_VERTEX_ATTRIBS;
use crate::gl::state::parameters;

/// One of the arrays that have names of their own.
struct Conventional {
    slot: u8,
    features: Features,
    /// The queries for its enable, size, type, stride, pointer, buffer and GL_EXT_vertex_array count; zero if it lacks one.
    names: [GLenum; 7],
}

/// The core profile knows GL_VERTEX_ARRAY too, as a kind of object that can have a label.
const OLD_ARRAYS: Features = COMPATIBILITY.or(ES1_1);

#[rustfmt::skip]
const CONVENTIONAL: [Conventional; 9] = [
    Conventional { slot: POSITION, features: OLD_ARRAYS, names: [
        GL_VERTEX_ARRAY, GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE, GL_VERTEX_ARRAY_STRIDE,
        GL_VERTEX_ARRAY_POINTER, GL_VERTEX_ARRAY_BUFFER_BINDING, GL_VERTEX_ARRAY_COUNT_EXT] },
    Conventional { slot: TEX_COORD, features: OLD_ARRAYS, names: [
        GL_TEXTURE_COORD_ARRAY, GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE, GL_TEXTURE_COORD_ARRAY_STRIDE,
        GL_TEXTURE_COORD_ARRAY_POINTER, GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING, GL_TEXTURE_COORD_ARRAY_COUNT_EXT] },
    Conventional { slot: COLOR, features: OLD_ARRAYS, names: [
        GL_COLOR_ARRAY, GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE, GL_COLOR_ARRAY_STRIDE,
        GL_COLOR_ARRAY_POINTER, GL_COLOR_ARRAY_BUFFER_BINDING, GL_COLOR_ARRAY_COUNT_EXT] },
    Conventional { slot: NORMAL, features: OLD_ARRAYS, names: [
        GL_NORMAL_ARRAY, 0, GL_NORMAL_ARRAY_TYPE, GL_NORMAL_ARRAY_STRIDE,
        GL_NORMAL_ARRAY_POINTER, GL_NORMAL_ARRAY_BUFFER_BINDING, GL_NORMAL_ARRAY_COUNT_EXT] },
    Conventional { slot: INDEX, features: OLD_ARRAYS, names: [
        GL_INDEX_ARRAY, 0, GL_INDEX_ARRAY_TYPE, GL_INDEX_ARRAY_STRIDE,
        GL_INDEX_ARRAY_POINTER, GL_INDEX_ARRAY_BUFFER_BINDING, GL_INDEX_ARRAY_COUNT_EXT] },
    Conventional { slot: EDGE_FLAG, features: OLD_ARRAYS, names: [
        GL_EDGE_FLAG_ARRAY, 0, 0, GL_EDGE_FLAG_ARRAY_STRIDE,
        GL_EDGE_FLAG_ARRAY_POINTER, GL_EDGE_FLAG_ARRAY_BUFFER_BINDING, GL_EDGE_FLAG_ARRAY_COUNT_EXT] },
    Conventional { slot: POINT_SIZE, features: OES_POINT_SIZE_ARRAY, names: [
        GL_POINT_SIZE_ARRAY_OES, 0, GL_POINT_SIZE_ARRAY_TYPE_OES, GL_POINT_SIZE_ARRAY_STRIDE_OES,
        GL_POINT_SIZE_ARRAY_POINTER_OES, GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES, 0] },
    Conventional { slot: FOG, features: V1_4.or(EXT_FOG_COORD), names: [
        GL_FOG_COORD_ARRAY, 0, GL_FOG_COORD_ARRAY_TYPE, GL_FOG_COORD_ARRAY_STRIDE,
        GL_FOG_COORD_ARRAY_POINTER, GL_FOG_COORD_ARRAY_BUFFER_BINDING, 0] },
    Conventional { slot: SECONDARY_COLOR, features: V1_4.or(EXT_SECONDARY_COLOR), names: [
        GL_SECONDARY_COLOR_ARRAY, GL_SECONDARY_COLOR_ARRAY_SIZE, GL_SECONDARY_COLOR_ARRAY_TYPE,
        GL_SECONDARY_COLOR_ARRAY_STRIDE, GL_SECONDARY_COLOR_ARRAY_POINTER, GL_SECONDARY_COLOR_ARRAY_BUFFER_BINDING, 0] },
];

/// The queries of a generic array, in the order of `Conventional::names`.
const GENERIC_NAMES: [GLenum; 6] = [
    GL_VERTEX_ATTRIB_ARRAY_ENABLED,
    GL_VERTEX_ATTRIB_ARRAY_SIZE,
    GL_VERTEX_ATTRIB_ARRAY_TYPE,
    GL_VERTEX_ATTRIB_ARRAY_STRIDE,
    GL_VERTEX_ATTRIB_ARRAY_POINTER,
    GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING,
];

/// The conventional array that a query is about, and the generic name of the same query. Counts have none.
fn conventional_query(gl: &Context, name: GLenum) -> Option<(usize, Option<GLenum>)> {
    CONVENTIONAL.iter().filter(|named| name != 0 && gl.has(named.features)).find_map(|named| {
        let position = named.names.iter().position(|&query| query == name)?;
        Some((gl.arrays.slot_of(named) as usize, GENERIC_NAMES.get(position).copied()))
    })
}

impl Arrays {
    /// The slot that a capability of glEnableClientState names.
    pub(in crate::gl) fn slot(&self, capability: GLenum, features: Features) -> Option<u8> {
        let named = CONVENTIONAL.iter().find(|array| array.names[0] == capability && features.has(array.features))?;
        Some(self.slot_of(named))
    }

    fn slot_of(&self, named: &Conventional) -> u8 {
        if named.slot == TEX_COORD { TEX_COORD + self.unit } else { named.slot }
    }
}

state_table! {
    fn plain_query(gl) {
        GL_PRIMITIVE_RESTART_INDEX if V3_1 => gl.arrays.restart.index,
        GL_PRIMITIVE_RESTART_INDEX_NV if NV_PRIMITIVE_RESTART => gl.arrays.restart.index,
        GL_MAX_ELEMENT_INDEX if ARB_ES3_COMPATIBILITY | ES3_0 => u64::from(u32::MAX),
        GL_MAX_VERTEX_ATTRIB_BINDINGS if ARB_VERTEX_ATTRIB_BINDING => MAX_VERTEX_ATTRIBS,
        GL_MAX_VERTEX_ATTRIB_RELATIVE_OFFSET if ARB_VERTEX_ATTRIB_BINDING => MAX_RELATIVE_OFFSET,
        GL_MAX_VERTEX_ATTRIB_STRIDE if ARB_VERTEX_ATTRIB_BINDING => MAX_STRIDE,
    }
}

pub(in crate::gl) fn query(gl: &Context, name: GLenum) -> Option<Value> {
    match conventional_query(gl, name) {
        Some((slot, Some(name))) => array_value(&gl.arrays.bound, slot, name, gl.features()),
        Some((slot, None)) => gl.has(EXT_VERTEX_ARRAY).then(|| gl.arrays.bound.arrays[slot].count.into()),
        None => plain_query(gl, name),
    }
}

pub(in crate::gl) fn indexed_query(gl: &Context, name: GLenum, index: usize) -> Option<Option<Value>> {
    let slot = GENERIC as usize + index % MAX_VERTEX_ATTRIBS;
    let value = binding_value(&gl.arrays.bound, slot, name).filter(|_| gl.has(ARB_VERTEX_ATTRIB_BINDING))?;
    Some((index < MAX_VERTEX_ATTRIBS).then_some(value))
}

fn binding_value(object: &VertexArray, slot: usize, name: GLenum) -> Option<Value> {
    let binding = &object.bindings[slot];
    Some(match name {
        GL_VERTEX_BINDING_BUFFER => Buffer::name_of(&binding.buffer).into(),
        GL_VERTEX_BINDING_OFFSET => binding.offset.into(),
        GL_VERTEX_BINDING_STRIDE => binding.stride.into(),
        GL_VERTEX_BINDING_DIVISOR => binding.divisor.into(),
        _ => return None,
    })
}

fn array_value(object: &VertexArray, slot: usize, name: GLenum, features: Features) -> Option<Value> {
    let array = &object.arrays[slot];
    let binding = object.binding_of(slot);
    Some(match name {
        GL_VERTEX_ATTRIB_ARRAY_ENABLED => object.is_enabled(slot).into(),
        GL_VERTEX_ATTRIB_ARRAY_SIZE if array.format.is_bgra => GL_BGRA.into(),
        GL_VERTEX_ATTRIB_ARRAY_SIZE => array.format.components.into(),
        GL_VERTEX_ATTRIB_ARRAY_TYPE => array.kind.into(),
        GL_VERTEX_ATTRIB_ARRAY_STRIDE => array.stride.into(),
        GL_VERTEX_ATTRIB_ARRAY_NORMALIZED => array.format.is_normalized().into(),
        GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING if features.has(BUFFER_OBJECTS) => {
            Buffer::name_of(&binding.buffer).into()
        }
        GL_VERTEX_ATTRIB_ARRAY_INTEGER if features.has(EXT_GPU_SHADER4 | V3_0 | ES3_0) => {
            (array.format.conversion == Conversion::Integer).into()
        }
        GL_VERTEX_ATTRIB_ARRAY_DIVISOR if features.has(ARB_INSTANCED_ARRAYS) => binding.divisor.into(),
        GL_VERTEX_ATTRIB_BINDING if features.has(ARB_VERTEX_ATTRIB_BINDING) => {
            array.binding.wrapping_sub(GENERIC).into()
        }
        GL_VERTEX_ATTRIB_RELATIVE_OFFSET if features.has(ARB_VERTEX_ATTRIB_BINDING) => array.relative_offset.into(),
        _ => return None,
    })
}

impl Context {
    pub fn array_pointer(&self, name: GLenum) -> Option<usize> {
        let (slot, generic_name) = conventional_query(self, name)?;
        (generic_name? == GL_VERTEX_ATTRIB_ARRAY_POINTER).then(|| self.arrays.bound.arrays[slot].pointer)
    }

    pub fn generic_array_pointer(&self, index: GLuint, name: GLenum) -> GlResult<usize> {
        let array = &self.arrays.bound.arrays[generic_array_slot(index)?];
        (name == GL_VERTEX_ATTRIB_ARRAY_POINTER).then_some(array.pointer).ok_or_else(|| parameters::unknown(name))
    }

    /// glGetVertexAttrib. `current_value` reads a current value's words as the command's type.
    pub fn generic_attribute_value(
        &mut self,
        index: GLuint,
        name: GLenum,
        current_value: fn([f32; 4]) -> Value,
    ) -> GlResult<Value> {
        let slot = generic_array_slot(index)?;
        if name != GL_CURRENT_VERTEX_ATTRIB {
            return array_value(&self.arrays.bound, slot, name, self.features())
                .ok_or_else(|| parameters::unknown(name));
        }
        require!(index != 0 || !self.has(COMPATIBILITY), invalid_operation, "attribute 0 has no current value");
        Ok(current_value(self.immediate.current()[Attribute::generic_slot(index) as usize]))
    }

    /// glGetVertexArrayIndexediv, which takes the queries of an array and those of a binding.
    pub fn indexed_array_value(&mut self, object: GLuint, index: GLuint, name: GLenum) -> GlResult<Value> {
        let features = self.features();
        let object = self.array_object(Some(object))?;
        let slot = generic_array_slot(index)?;
        let of_binding = || binding_value(object, slot, name).filter(|_| features.has(ARB_VERTEX_ATTRIB_BINDING));
        array_value(object, slot, name, features).or_else(of_binding).ok_or_else(|| parameters::unknown(name))
    }

    pub fn vertex_array_value(&mut self, object: GLuint, name: GLenum) -> GlResult<Value> {
        let buffer = Buffer::name_of(&self.array_object(Some(object))?.elements);
        (name == GL_ELEMENT_ARRAY_BUFFER_BINDING).then(|| buffer.into()).ok_or_else(|| parameters::unknown(name))
    }
}
