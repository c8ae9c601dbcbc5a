//! Vertex array state and vertex array objects (2.1 §2.8, GL_ARB_vertex_array_object).

use std::sync::Arc;

use patina_render::{ElementFormat, MAX_TEXTURE_UNITS};
use patina_shader::attribute::*;

use super::{Attribute, INDEX};
use crate::gl::buffer::{Binding, Buffer};
use crate::gl::prelude::*;
use crate::gl::program::MAX_VERTEX_ATTRIBS;
use crate::gl::state::{numbered, parameters};
use crate::gl::{Label, NameTable};

/// Every slot before the materials can have an array.
pub const ARRAY_SLOTS: usize = MATERIAL as usize;

#[derive(Clone)]
pub struct Array {
    pub format: ElementFormat,
    /// The type, as the program named it.
    pub kind: GLenum,
    /// Zero for tightly packed elements.
    pub stride: usize,
    /// An address, or an offset into `buffer`.
    pub pointer: usize,
    pub buffer: Binding,
    /// Its buffer was deleted, so `pointer` is an offset into nothing.
    pub is_orphaned: bool,
    /// How many elements GL_EXT_vertex_array was told are static. It is only stored.
    pub count: GLsizei,
}

impl Array {
    pub fn has_storage(&self) -> bool {
        self.buffer.is_some() || (self.pointer != 0 && !self.is_orphaned)
    }

    /// The bytes from one element to the next.
    pub fn step(&self) -> usize {
        if self.stride == 0 { self.format.bytes() } else { self.stride }
    }
}

#[derive(Clone)]
pub struct VertexArray {
    pub arrays: [Array; ARRAY_SLOTS],
    /// A bit for each slot.
    pub enabled: u32,
    pub elements: Binding,
    pub label: Arc<Label>,
}

impl Default for VertexArray {
    fn default() -> VertexArray {
        let array = |slot| {
            let components = match slot as u8 {
                NORMAL | SECONDARY_COLOR => 3,
                FOG | INDEX | EDGE_FLAG => 1,
                _ => 4,
            };
            Array {
                format: ElementFormat::floats(components),
                kind: GL_FLOAT,
                stride: 0,
                pointer: 0,
                buffer: None,
                is_orphaned: false,
                count: 0,
            }
        };
        VertexArray { arrays: std::array::from_fn(array), enabled: 0, elements: None, label: Arc::default() }
    }
}

impl VertexArray {
    pub fn is_enabled(&self, slot: usize) -> bool {
        self.enabled >> slot & 1 != 0
    }

    pub(in crate::gl) fn set_enabled(&mut self, slot: usize, enabled: bool) -> GlResult {
        self.enabled = self.enabled & !(1 << slot) | u32::from(enabled) << slot;
        Ok(())
    }
}

#[derive(Default)]
pub struct Arrays {
    pub bound: Box<VertexArray>,
    pub bound_name: GLuint,
    /// The other objects, the default one among them. The entry of the bound one is a placeholder.
    objects: NameTable<Box<VertexArray>>,
    /// The unit that glClientActiveTexture chose.
    pub unit: u8,
    /// The first element and the count that glLockArraysEXT was given.
    pub locked: [i32; 2],
}

impl Arrays {
    pub fn object(&mut self, name: GLuint) -> GlResult<&mut VertexArray> {
        let object = if name == self.bound_name { Some(&mut self.bound) } else { self.objects.get_mut(name) };
        Ok(object.ok_or_else(|| invalid_operation!("{name} is not a vertex array object"))?)
    }

    /// The slot that a capability of glEnableClientState names.
    pub(in crate::gl) fn slot(&self, capability: GLenum, features: Features) -> Option<u8> {
        let named = CONVENTIONAL.iter().find(|array| array.names[0] == capability && features.has(array.features))?;
        Some(self.slot_of(named))
    }

    fn slot_of(&self, named: &Conventional) -> u8 {
        if named.slot == TEX_COORD { TEX_COORD + self.unit } else { named.slot }
    }

    fn bind(&mut self, name: GLuint) -> GlResult {
        require!(
            name == 0 || self.objects.is_reserved(name),
            invalid_operation,
            "{name} is not from glGenVertexArrays"
        );
        if name != self.bound_name {
            self.objects.get_or_insert_with(name, Box::default)?;
            self.objects.get_or_insert_with(self.bound_name, Box::default)?;
            for exchanged in [self.bound_name, name] {
                std::mem::swap(&mut self.bound, self.objects.get_or_insert_with(exchanged, Box::default)?);
            }
            self.bound_name = name;
        }
        Ok(())
    }
}

/// One of the arrays that have names of their own.
struct Conventional {
    slot: u8,
    features: Features,
    /// The queries for its enable, size, type, stride, pointer, buffer and GL_EXT_vertex_array count; zero if it lacks one.
    names: [GLenum; 7],
}

#[rustfmt::skip]
const CONVENTIONAL: [Conventional; 8] = [
    Conventional { slot: POSITION, features: V1_1, names: [
        GL_VERTEX_ARRAY, GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE, GL_VERTEX_ARRAY_STRIDE,
        GL_VERTEX_ARRAY_POINTER, GL_VERTEX_ARRAY_BUFFER_BINDING, GL_VERTEX_ARRAY_COUNT_EXT] },
    Conventional { slot: TEX_COORD, features: V1_1, names: [
        GL_TEXTURE_COORD_ARRAY, GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE, GL_TEXTURE_COORD_ARRAY_STRIDE,
        GL_TEXTURE_COORD_ARRAY_POINTER, GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING, GL_TEXTURE_COORD_ARRAY_COUNT_EXT] },
    Conventional { slot: COLOR, features: V1_1, names: [
        GL_COLOR_ARRAY, GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE, GL_COLOR_ARRAY_STRIDE,
        GL_COLOR_ARRAY_POINTER, GL_COLOR_ARRAY_BUFFER_BINDING, GL_COLOR_ARRAY_COUNT_EXT] },
    Conventional { slot: NORMAL, features: V1_1, names: [
        GL_NORMAL_ARRAY, 0, GL_NORMAL_ARRAY_TYPE, GL_NORMAL_ARRAY_STRIDE,
        GL_NORMAL_ARRAY_POINTER, GL_NORMAL_ARRAY_BUFFER_BINDING, GL_NORMAL_ARRAY_COUNT_EXT] },
    Conventional { slot: INDEX, features: V1_1, names: [
        GL_INDEX_ARRAY, 0, GL_INDEX_ARRAY_TYPE, GL_INDEX_ARRAY_STRIDE,
        GL_INDEX_ARRAY_POINTER, GL_INDEX_ARRAY_BUFFER_BINDING, GL_INDEX_ARRAY_COUNT_EXT] },
    Conventional { slot: EDGE_FLAG, features: V1_1, names: [
        GL_EDGE_FLAG_ARRAY, 0, 0, GL_EDGE_FLAG_ARRAY_STRIDE,
        GL_EDGE_FLAG_ARRAY_POINTER, GL_EDGE_FLAG_ARRAY_BUFFER_BINDING, GL_EDGE_FLAG_ARRAY_COUNT_EXT] },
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

pub(in crate::gl) fn query(gl: &Context, name: GLenum) -> Option<Value> {
    let (slot, generic_name) = conventional_query(gl, name)?;
    match generic_name {
        Some(name) => array_value(&gl.arrays.bound, slot, name, gl.features()),
        None => gl.has(EXT_VERTEX_ARRAY).then(|| gl.arrays.bound.arrays[slot].count.into()),
    }
}

fn array_value(object: &VertexArray, slot: usize, name: GLenum, features: Features) -> Option<Value> {
    let array = &object.arrays[slot];
    Some(match name {
        GL_VERTEX_ATTRIB_ARRAY_ENABLED => object.is_enabled(slot).into(),
        GL_VERTEX_ATTRIB_ARRAY_SIZE => array.format.components.into(),
        GL_VERTEX_ATTRIB_ARRAY_TYPE => array.kind.into(),
        GL_VERTEX_ATTRIB_ARRAY_STRIDE => array.stride.into(),
        GL_VERTEX_ATTRIB_ARRAY_NORMALIZED => array.format.normalized.into(),
        GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING if features.has(BUFFER_OBJECTS) => Buffer::name_of(&array.buffer).into(),
        _ => return None,
    })
}

/// Unlike its current value, the array of generic attribute 0 has a slot of its own.
pub(super) fn generic_array_slot(index: GLuint) -> GlResult<usize> {
    let is_valid = (index as usize) < MAX_VERTEX_ATTRIBS;
    require!(is_valid, invalid_value, "the index {index} is not below {MAX_VERTEX_ATTRIBS}");
    Ok(GENERIC as usize + index as usize)
}

pub struct SavedArrays {
    name: GLuint,
    object: Box<VertexArray>,
    buffer: Binding,
    unit: u8,
    locked: [i32; 2],
}

impl Context {
    pub fn enable_client_state(&mut self, array: GLenum) -> GlResult {
        self.set_array_enabled(array, true)
    }

    pub fn disable_client_state(&mut self, array: GLenum) -> GlResult {
        self.set_array_enabled(array, false)
    }

    fn set_array_enabled(&mut self, array: GLenum, enabled: bool) -> GlResult {
        let slot =
            self.arrays.slot(array, self.features()).ok_or_else(|| invalid_enum!("{} is not an array", Enum(array)))?;
        self.arrays.bound.set_enabled(slot as usize, enabled)
    }

    pub fn enable_vertex_attrib_array(&mut self, index: GLuint) -> GlResult {
        self.arrays.bound.set_enabled(generic_array_slot(index)?, true)
    }

    pub fn disable_vertex_attrib_array(&mut self, index: GLuint) -> GlResult {
        self.arrays.bound.set_enabled(generic_array_slot(index)?, false)
    }

    pub fn enable_vertex_array_attrib(&mut self, object: GLuint, index: GLuint) -> GlResult {
        self.arrays.object(object)?.set_enabled(generic_array_slot(index)?, true)
    }

    pub fn disable_vertex_array_attrib(&mut self, object: GLuint, index: GLuint) -> GlResult {
        self.arrays.object(object)?.set_enabled(generic_array_slot(index)?, false)
    }

    pub fn vertex_array_element_buffer(&mut self, object: GLuint, buffer: GLuint) -> GlResult {
        let buffer = (buffer != 0).then(|| self.named_buffer(buffer)).transpose()?;
        self.arrays.object(object)?.elements = buffer;
        Ok(())
    }

    pub fn client_active_texture(&mut self, unit: GLenum) -> GlResult {
        let index = numbered(unit, GL_TEXTURE0, MAX_TEXTURE_UNITS);
        self.arrays.unit =
            index.ok_or_else(|| invalid_enum!("{} is not a set of texture coordinates", Enum(unit)))? as u8;
        Ok(())
    }

    /// Only a hint: each draw reads the vertices that it uses.
    pub fn lock_arrays_ext(&mut self, first: GLint, count: GLsizei) -> GlResult {
        require!(first >= 0 && count > 0, invalid_value, "{count} elements from {first} are not a range");
        require!(self.arrays.locked[1] == 0, invalid_operation, "the arrays are locked already");
        self.arrays.locked = [first, count];
        Ok(())
    }

    pub fn unlock_arrays_ext(&mut self) -> GlResult {
        require!(self.arrays.locked[1] != 0, invalid_operation, "the arrays are not locked");
        self.arrays.locked = [0, 0];
        Ok(())
    }

    pub fn generate_vertex_arrays(&mut self, count: GLsizei, create: bool) -> GlResult<Vec<GLuint>> {
        if create { self.arrays.objects.create(count, |_| Box::default()) } else { self.arrays.objects.generate(count) }
    }

    pub fn bind_vertex_array(&mut self, name: GLuint) -> GlResult {
        self.arrays.bind(name)
    }

    pub fn is_vertex_array(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(name != 0 && self.arrays.objects.get(name).is_some())
    }

    pub fn delete_vertex_array(&mut self, name: GLuint) -> GlResult {
        if name == self.arrays.bound_name {
            self.arrays.bind(0)?;
        }
        if name != 0 {
            self.arrays.objects.remove(name);
        }
        Ok(())
    }

    pub fn array_pointer(&self, name: GLenum) -> Option<usize> {
        let (slot, generic_name) = conventional_query(self, name)?;
        (generic_name? == GL_VERTEX_ATTRIB_ARRAY_POINTER).then(|| self.arrays.bound.arrays[slot].pointer)
    }

    pub fn generic_array_pointer(&self, index: GLuint, name: GLenum) -> GlResult<usize> {
        let array = &self.arrays.bound.arrays[generic_array_slot(index)?];
        (name == GL_VERTEX_ATTRIB_ARRAY_POINTER).then_some(array.pointer).ok_or_else(|| parameters::unknown(name))
    }

    pub fn generic_attribute_value(&mut self, index: GLuint, name: GLenum) -> GlResult<Value> {
        if name != GL_CURRENT_VERTEX_ATTRIB {
            return self.generic_array_value(self.arrays.bound_name, index, name);
        }
        generic_array_slot(index)?;
        require!(index != 0, invalid_operation, "attribute 0 has no current value");
        Ok(self.immediate.current()[Attribute::generic_slot(index) as usize].into())
    }

    pub fn generic_array_value(&mut self, object: GLuint, index: GLuint, name: GLenum) -> GlResult<Value> {
        let features = self.features();
        let object = self.arrays.object(object)?;
        array_value(object, generic_array_slot(index)?, name, features).ok_or_else(|| parameters::unknown(name))
    }

    pub fn vertex_array_value(&mut self, object: GLuint, name: GLenum) -> GlResult<Value> {
        let buffer = Buffer::name_of(&self.arrays.object(object)?.elements);
        (name == GL_ELEMENT_ARRAY_BUFFER_BINDING).then(|| buffer.into()).ok_or_else(|| parameters::unknown(name))
    }

    pub(in crate::gl) fn save_arrays(&self) -> SavedArrays {
        let Arrays { bound, bound_name, unit, locked, .. } = &self.arrays;
        SavedArrays {
            name: *bound_name,
            object: bound.clone(),
            buffer: self.buffers.array.clone(),
            unit: *unit,
            locked: *locked,
        }
    }

    /// Objects deleted meanwhile are not brought back.
    pub(in crate::gl) fn restore_arrays(&mut self, saved: SavedArrays) {
        (self.arrays.unit, self.arrays.locked) = (saved.unit, saved.locked);
        self.buffers.array = self.unless_deleted(saved.buffer);
        if self.arrays.object(saved.name).is_ok() && self.arrays.bind(saved.name).is_ok() {
            self.arrays.bound = saved.object;
            let elements = self.arrays.bound.elements.take();
            self.arrays.bound.elements = self.unless_deleted(elements);
        }
    }
}
