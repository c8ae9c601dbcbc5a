//! glVertexPointer and its like, and glInterleavedArrays (3.3 tables 2.5 and 2.6).

use std::ops::RangeInclusive;

use patina_render::{Conversion, ElementFormat, Scalar};
use patina_shader::attribute::*;

use super::INDEX;
use super::arrays::{Array, generic_array_slot};
use crate::gl::prelude::*;

/// The arguments that describe an array.
#[derive(Clone, Copy)]
pub struct ArrayArguments {
    pub size: GLint,
    pub kind: GLenum,
    pub stride: GLsizei,
    pub count: GLsizei,
    pub pointer: usize,
}

/// What a command asks to be done with integers.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Plain,
    Normalized,
    Integer,
}

impl Reading {
    pub fn of_floats(normalized: bool) -> Reading {
        if normalized { Reading::Normalized } else { Reading::Plain }
    }

    fn of_slot(slot: u8) -> Reading {
        Reading::of_floats(matches!(slot, NORMAL | COLOR | SECONDARY_COLOR))
    }
}

/// Whether a slot's array can have a type. Integer arrays are always generic.
fn takes(slot: u8, reading: Reading, scalar: Scalar) -> bool {
    use Scalar::*;
    match slot {
        _ if reading == Reading::Integer => matches!(scalar, I8 | U8 | I16 | U16 | I32 | U32),
        GENERIC.. => true,
        _ if scalar == Fixed => false,
        POSITION | TEX_COORD.. => !matches!(scalar, I8 | U8 | U16 | U32),
        NORMAL => !matches!(scalar, U8 | U16 | U32),
        FOG => matches!(scalar, F16 | F32 | F64),
        INDEX => matches!(scalar, U8 | I16 | I32 | F32 | F64),
        _ => true,
    }
}

fn sizes(slot: u8, scalar: Scalar) -> RangeInclusive<GLint> {
    match slot {
        POSITION => 2..=4,
        COLOR => 3..=4,
        SECONDARY_COLOR if scalar.is_packed() => 3..=4,
        NORMAL | SECONDARY_COLOR => 3..=3,
        FOG | INDEX => 1..=1,
        _ => 1..=4,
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
    pub fn set_array(&mut self, slot: u8, arguments: ArrayArguments) -> GlResult {
        let slot = if slot == TEX_COORD { slot + self.arrays.unit } else { slot };
        self.store_array(slot, arguments, Reading::of_slot(slot))
    }

    pub fn set_generic_array(&mut self, index: GLuint, arguments: ArrayArguments, reading: Reading) -> GlResult {
        self.store_array(generic_array_slot(index)? as u8, arguments, reading)
    }

    #[inline]
    fn scalar(&self, kind: GLenum) -> Option<Scalar> {
        Some(match kind {
            GL_FLOAT => Scalar::F32,
            GL_BYTE => Scalar::I8,
            GL_UNSIGNED_BYTE => Scalar::U8,
            GL_SHORT => Scalar::I16,
            GL_UNSIGNED_SHORT => Scalar::U16,
            GL_INT => Scalar::I32,
            GL_UNSIGNED_INT => Scalar::U32,
            GL_DOUBLE if !self.has(ES) => Scalar::F64,
            GL_HALF_FLOAT if self.has(ARB_HALF_FLOAT_VERTEX) => Scalar::F16,
            GL_HALF_FLOAT_OES if self.has(OES_VERTEX_HALF_FLOAT) => Scalar::F16,
            GL_FIXED if self.has(ARB_ES2_COMPATIBILITY | ES) => Scalar::Fixed,
            GL_INT_2_10_10_10_REV if self.has(ARB_VERTEX_TYPE_2_10_10_10_REV) => Scalar::PackedSigned,
            GL_UNSIGNED_INT_2_10_10_10_REV if self.has(ARB_VERTEX_TYPE_2_10_10_10_REV) => Scalar::PackedUnsigned,
            _ => return None,
        })
    }

    #[inline]
    pub(super) fn element_format(
        &self,
        slot: u8,
        size: GLint,
        kind: GLenum,
        reading: Reading,
    ) -> GlResult<ElementFormat> {
        if self.has(ES) {
            self.check_es_array(slot, size, kind)?;
        }
        let scalar = self.scalar(kind).filter(|&scalar| takes(slot, reading, scalar) || self.has(ES1_1));
        let scalar = scalar.ok_or_else(|| invalid_enum!("{} is not a type for this array", Enum(kind)))?;
        let may_be_bgra = matches!(slot, COLOR | SECONDARY_COLOR | GENERIC..) && reading != Reading::Integer;
        let is_bgra = size == GL_BGRA as GLint && may_be_bgra && self.has(ARB_VERTEX_ARRAY_BGRA);
        if is_bgra {
            let is_color = (scalar == Scalar::U8 || scalar.is_packed()) && reading == Reading::Normalized;
            require!(is_color, invalid_operation, "GL_BGRA needs normalised unsigned bytes or a packed type");
        } else {
            let sizes = sizes(slot, scalar);
            require!(sizes.contains(&size), invalid_value, "the size {size} is not in {sizes:?}");
            require!(size == 4 || slot == NORMAL || !scalar.is_packed(), invalid_operation, "a packed type has size 4");
        }
        let conversion = match reading {
            Reading::Plain => Conversion::Plain,
            Reading::Integer => Conversion::Integer,
            // Programs that are new enough for these were written on drivers where zero stays zero.
            Reading::Normalized if scalar.is_packed() || !self.has(COMPATIBILITY | ES1_1) => {
                Conversion::NormalizedAboutZero
            }
            Reading::Normalized => Conversion::Normalized,
        };
        Ok(ElementFormat { scalar, components: if is_bgra { 4 } else { size as u8 }, conversion, is_bgra })
    }

    fn store_array(&mut self, slot: u8, arguments: ArrayArguments, reading: Reading) -> GlResult {
        let ArrayArguments { size, kind, stride, count, pointer } = arguments;
        self.require_array_object(self.arrays.bound_name)?;
        require!(stride >= 0 && count >= 0, invalid_value, "the stride or the count is negative");
        let format = self.element_format(slot, size, kind, reading)?;
        let is_client_memory = self.buffers.array.is_none() && pointer != 0;
        let has_storage = !is_client_memory || self.arrays.bound_name == 0;
        require!(has_storage, invalid_operation, "a vertex array object cannot refer to client memory");
        self.arrays.bound.arrays[usize::from(slot)] =
            Array { format, binding: slot, relative_offset: 0, kind, stride, pointer, count };
        let binding = &mut self.arrays.bound.bindings[usize::from(slot)];
        binding.buffer.clone_from(&self.buffers.array);
        binding.is_client_memory = is_client_memory;
        binding.offset = pointer;
        binding.stride = if stride == 0 { format.bytes() } else { stride as usize };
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
                let arguments = ArrayArguments { size, kind, stride, count: 0, pointer };
                self.store_array(slot, arguments, Reading::of_slot(slot))?;
            }
            self.arrays.bound.set_enabled(slot as usize, size != 0)?;
            pointer = pointer.wrapping_add(bytes as usize);
        }
        [EDGE_FLAG, INDEX, SECONDARY_COLOR, FOG]
            .iter()
            .try_for_each(|&slot| self.arrays.bound.set_enabled(slot as usize, false))
    }
}
