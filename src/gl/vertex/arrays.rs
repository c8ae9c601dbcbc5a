//! Vertex array state and vertex array objects (3.3 §2.8, §2.10).
//!
//! As in GL_ARB_vertex_attrib_binding, an array has a format, and names a binding that says where its elements are.
//! Each slot has one of each, and the commands that take a pointer set both.

use std::sync::Arc;

use patina_render::{ElementFormat, IndexType, MAX_TEXTURE_UNITS};
use patina_shader::attribute::*;

use super::INDEX;
use crate::gl::buffer::Binding;
use crate::gl::prelude::*;
use crate::gl::program::MAX_VERTEX_ATTRIBS;
use crate::gl::{Label, NameTable};

/// Every slot before the materials can have an array.
pub const ARRAY_SLOTS: usize = MATERIAL as usize;

/// That of a binding that nothing has set: four floats.
pub(super) const INITIAL_STRIDE: usize = 16;

#[derive(Clone, Copy)]
pub struct Array {
    pub format: ElementFormat,
    /// The slot of its binding.
    pub binding: u8,
    pub relative_offset: u32,
    /// What the program gave. These are kept only for queries.
    pub kind: GLenum,
    pub stride: GLsizei,
    pub pointer: usize,
    /// How many elements GL_EXT_vertex_array was told are static.
    pub count: GLsizei,
}

#[derive(Clone, Default)]
pub struct VertexBinding {
    pub buffer: Binding,
    /// Whether `offset` is an address in the program's memory. If it is not and there is no buffer, as when that was
    /// deleted, arrays with this binding count as disabled.
    pub is_client_memory: bool,
    pub offset: usize,
    /// The bytes from one element to the next.
    pub stride: usize,
    pub divisor: u32,
}

#[derive(Clone)]
pub struct VertexArray {
    pub arrays: [Array; ARRAY_SLOTS],
    pub bindings: [VertexBinding; ARRAY_SLOTS],
    /// A bit for each slot.
    pub enabled: u32,
    pub elements: Binding,
    pub label: Arc<Label>,
}

impl Default for VertexArray {
    fn default() -> VertexArray {
        let array = |slot: usize| {
            let components = match slot as u8 {
                NORMAL | SECONDARY_COLOR => 3,
                FOG | INDEX | EDGE_FLAG | POINT_SIZE => 1,
                _ => 4,
            };
            let format = ElementFormat::floats(components);
            Array { format, binding: slot as u8, relative_offset: 0, kind: GL_FLOAT, stride: 0, pointer: 0, count: 0 }
        };
        VertexArray {
            arrays: std::array::from_fn(array),
            bindings: std::array::from_fn(|_| VertexBinding { stride: INITIAL_STRIDE, ..VertexBinding::default() }),
            enabled: 0,
            elements: None,
            label: Arc::default(),
        }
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

    #[inline]
    pub(super) fn binding_of(&self, slot: usize) -> &VertexBinding {
        &self.bindings[usize::from(self.arrays[slot].binding)]
    }
}

/// Primitive restart. GL_NV_primitive_restart has the same state under other names.
#[derive(Clone, Copy, Default)]
pub struct Restart {
    pub enabled: bool,
    pub index: GLuint,
    /// GL_PRIMITIVE_RESTART_FIXED_INDEX, which overrides the rest.
    pub at_largest: bool,
}

impl Restart {
    #[inline]
    pub(super) fn index_for(self, kind: IndexType) -> Option<u32> {
        if self.at_largest { Some(kind.largest()) } else { self.enabled.then_some(self.index) }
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
    pub restart: Restart,
}

capability_table! {
    pub(in crate::gl) fn capability(gl) {
        GL_PRIMITIVE_RESTART if V3_1 => (gl.arrays.restart.enabled),
        GL_PRIMITIVE_RESTART_NV if NV_PRIMITIVE_RESTART => (gl.arrays.restart.enabled),
        GL_PRIMITIVE_RESTART_FIXED_INDEX if ARB_ES3_COMPATIBILITY | ES3_0 => (gl.arrays.restart.at_largest),
    }
}

impl Arrays {
    pub fn object(&mut self, name: GLuint) -> GlResult<&mut VertexArray> {
        let object = if name == self.bound_name { Some(&mut self.bound) } else { self.objects.get_mut(name) };
        Ok(object.ok_or_else(|| invalid_operation!("{name} is not a vertex array object"))?)
    }

    fn bind(&mut self, name: GLuint) -> GlResult {
        let is_known = name == 0 || self.objects.is_reserved(name);
        require!(is_known, invalid_operation, "{name} is not from glGenVertexArrays");
        self.objects.exchange_bound(&mut self.bound, &mut self.bound_name, name)
    }
}

/// Unlike its current value, the array of generic attribute 0 has a slot of its own. Bindings are numbered alike.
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
    restart: Restart,
}

impl Context {
    /// The core profile has no default object.
    #[inline]
    pub(super) fn require_array_object(&self, name: GLuint) -> GlResult {
        require!(name != 0 || !self.is_core(), invalid_operation, "the core profile needs a vertex array object");
        Ok(())
    }

    /// The object that a command names, or else the bound one.
    pub(super) fn array_object(&mut self, name: Option<GLuint>) -> GlResult<&mut VertexArray> {
        let name = name.unwrap_or(self.arrays.bound_name);
        self.require_array_object(name)?;
        self.arrays.object(name)
    }

    pub fn enable_client_state(&mut self, array: GLenum) -> GlResult {
        self.set_array_enabled(array, true)
    }

    pub fn disable_client_state(&mut self, array: GLenum) -> GlResult {
        self.set_array_enabled(array, false)
    }

    fn set_array_enabled(&mut self, array: GLenum, enabled: bool) -> GlResult {
        if array == GL_PRIMITIVE_RESTART_NV && self.has(NV_PRIMITIVE_RESTART) {
            self.arrays.restart.enabled = enabled;
            return Ok(());
        }
        let slot = self.arrays.slot(array, self.features()).filter(|_| self.knows(array));
        let slot = slot.ok_or_else(|| invalid_enum!("{} is not an array", Enum(array)))?;
        if slot == POINT_SIZE {
            self.dirty |= Dirty::RASTER;
        }
        self.arrays.bound.set_enabled(slot as usize, enabled)
    }

    pub fn enable_vertex_attrib_array(&mut self, index: GLuint) -> GlResult {
        self.arrays.bound.set_enabled(generic_array_slot(index)?, true)
    }

    pub fn disable_vertex_attrib_array(&mut self, index: GLuint) -> GlResult {
        self.arrays.bound.set_enabled(generic_array_slot(index)?, false)
    }

    pub fn enable_vertex_array_attrib(&mut self, object: GLuint, index: GLuint) -> GlResult {
        self.array_object(Some(object))?.set_enabled(generic_array_slot(index)?, true)
    }

    pub fn disable_vertex_array_attrib(&mut self, object: GLuint, index: GLuint) -> GlResult {
        self.array_object(Some(object))?.set_enabled(generic_array_slot(index)?, false)
    }

    pub fn vertex_array_element_buffer(&mut self, object: GLuint, buffer: GLuint) -> GlResult {
        let buffer = self.existing_binding(buffer)?;
        self.array_object(Some(object))?.elements = buffer;
        Ok(())
    }

    pub fn primitive_restart_index(&mut self, index: GLuint) -> GlResult {
        self.arrays.restart.index = index;
        Ok(())
    }

    pub fn primitive_restart_index_nv(&mut self, index: GLuint) -> GlResult {
        self.primitive_restart_index(index)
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

    pub(in crate::gl) fn save_arrays(&self) -> SavedArrays {
        let Arrays { bound, bound_name, unit, locked, restart, .. } = &self.arrays;
        SavedArrays {
            name: *bound_name,
            object: bound.clone(),
            buffer: self.buffers.array.clone(),
            unit: *unit,
            locked: *locked,
            restart: *restart,
        }
    }

    /// Objects deleted meanwhile are not brought back.
    pub(in crate::gl) fn restore_arrays(&mut self, saved: SavedArrays) {
        self.arrays.unit = saved.unit;
        self.arrays.locked = saved.locked;
        self.arrays.restart = saved.restart;
        self.buffers.array = self.unless_deleted(saved.buffer);
        if self.arrays.object(saved.name).is_ok() && self.arrays.bind(saved.name).is_ok() {
            self.arrays.bound = saved.object;
            let elements = self.arrays.bound.elements.take();
            self.arrays.bound.elements = self.unless_deleted(elements);
        }
    }
}
