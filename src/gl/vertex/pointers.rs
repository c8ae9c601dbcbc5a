//! glVertexPointer and its like, and glInterleavedArrays (2.1 tables 2.4 and 2.5).

use std::ops::RangeInclusive;

use patina_render::{ElementFormat, Scalar};
use patina_shader::attribute::*;

use super::INDEX;
use super::arrays::{Array, generic_array_slot};
use crate::gl::prelude::*;
use crate::gl::state::numbered;

/// The arguments that describe an array.
#[derive(Clone, Copy)]
pub struct Layout {
    pub size: GLint,
    pub kind: GLenum,
    pub stride: GLsizei,
    pub count: GLsizei,
    pub pointer: usize,
}

const TYPES: [(GLenum, Scalar); 8] = [
    (GL_FLOAT, Scalar::F32),
    (GL_DOUBLE, Scalar::F64),
    (GL_SHORT, Scalar::I16),
    (GL_INT, Scalar::I32),
    (GL_UNSIGNED_BYTE, Scalar::U8),
    (GL_BYTE, Scalar::I8),
    (GL_UNSIGNED_SHORT, Scalar::U16),
    (GL_UNSIGNED_INT, Scalar::U32),
];

/// The sizes that a slot's array may have, and its types as a bit for each row of `TYPES`.
fn allowed(slot: u8) -> (RangeInclusive<GLint>, u8) {
    match slot {
        POSITION => (2..=4, 0b1111),
        NORMAL => (3..=3, 0b10_1111),
        COLOR => (3..=4, 0xff),
        SECONDARY_COLOR => (3..=3, 0xff),
        FOG => (1..=1, 0b11),
        INDEX => (1..=1, 0b1_1111),
        TEX_COORD..GENERIC => (1..=4, 0b1111),
        _ => (1..=4, 0xff),
    }
}

/// The components of the texture coordinates, colour, normal and position, in the order of the enumerants from GL_V2F.
const INTERLEAVED: [[GLint; 4]; 14] = [
    [0, 0, 0, 2],
    [0, 0, 0, 3],
    [0, 4, 0, 2],
    [0, 4, 0, 3],
    [0, 3, 0, 3],
    [0, 0, 3, 3],
    [0, 4, 3, 3],
    [2, 0, 0, 3],
    [4, 0, 0, 4],
    [2, 4, 0, 3],
    [2, 3, 0, 3],
    [2, 0, 3, 3],
    [2, 4, 3, 3],
    [4, 4, 3, 4],
];

impl Context {
    /// `TEX_COORD` stands for the client's active unit.
    pub fn set_array(&mut self, slot: u8, layout: Layout) -> GlResult {
        let slot = if slot == TEX_COORD { slot + self.arrays.unit } else { slot };
        self.store_array(slot, layout, matches!(slot, NORMAL | COLOR | SECONDARY_COLOR))
    }

    pub fn set_generic_array(&mut self, index: GLuint, layout: Layout, normalized: bool) -> GlResult {
        self.store_array(generic_array_slot(index)? as u8, layout, normalized)
    }

    fn store_array(
        &mut self,
        slot: u8,
        Layout { size, kind, stride, count, pointer }: Layout,
        normalized: bool,
    ) -> GlResult {
        let (sizes, types) = allowed(slot);
        require!(stride >= 0 && count >= 0, invalid_value, "the stride or the count is negative");
        let row = TYPES.iter().position(|&(name, _)| name == kind).filter(|row| types >> row & 1 != 0);
        let row = row.ok_or_else(|| invalid_enum!("{} is not a type for this array", Enum(kind)))?;
        require!(sizes.contains(&size), invalid_value, "the size {size} is not in {sizes:?}");
        let buffer = self.buffers.array.clone();
        let has_storage = buffer.is_some() || pointer == 0 || self.arrays.bound_name == 0;
        require!(has_storage, invalid_operation, "a vertex array object cannot refer to client memory");
        let format = ElementFormat { scalar: TYPES[row].1, components: size as u8, normalized };
        self.arrays.bound.arrays[slot as usize] =
            Array { format, kind, stride: stride as usize, pointer, buffer, is_orphaned: false, count };
        Ok(())
    }

    pub fn set_interleaved_arrays(&mut self, format: GLenum, stride: GLsizei, mut pointer: usize) -> GlResult {
        require!(stride >= 0, invalid_value, "the stride {stride} is negative");
        let row = numbered(format, GL_V2F, INTERLEAVED.len());
        let sizes = INTERLEAVED[row.ok_or_else(|| invalid_enum!("{} is not an interleaved format", Enum(format)))?];
        let has_byte_color = matches!(format, GL_C4UB_V2F | GL_C4UB_V3F | GL_T2F_C4UB_V3F);
        let parts =
            [TEX_COORD + self.arrays.unit, COLOR, NORMAL, POSITION].into_iter().zip(sizes).map(|(slot, size)| {
                if slot == COLOR && has_byte_color {
                    (slot, size, GL_UNSIGNED_BYTE, size)
                } else {
                    (slot, size, GL_FLOAT, 4 * size)
                }
            });
        let stride = if stride == 0 { parts.clone().map(|(.., bytes)| bytes).sum() } else { stride };
        let has_storage = self.buffers.array.is_some() || self.arrays.bound_name == 0;
        require!(has_storage, invalid_operation, "a vertex array object cannot refer to client memory");
        for (slot, size, kind, bytes) in parts {
            if size != 0 {
                let layout = Layout { size, kind, stride, count: 0, pointer };
                self.store_array(slot, layout, matches!(slot, NORMAL | COLOR))?;
            }
            self.arrays.bound.set_enabled(slot as usize, size != 0)?;
            pointer = pointer.wrapping_add(bytes as usize);
        }
        [EDGE_FLAG, INDEX, SECONDARY_COLOR, FOG]
            .iter()
            .try_for_each(|&slot| self.arrays.bound.set_enabled(slot as usize, false))
    }
}
