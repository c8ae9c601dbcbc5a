//! One value of one vertex attribute. Its slot is numbered as in `shader::attribute`.

use std::borrow::Cow;

use patina_render::{Conversion, CurrentValues, ElementFormat, MAX_TEXTURE_UNITS, Scalar};
use patina_shader::attribute::*;

use crate::gl::prelude::*;
use crate::gl::program::MAX_VERTEX_ATTRIBS;

/// The colour index, in a slot that shaders leave unused. The renderer wants it in `COLOR`, and gets it there in a
/// colour-index context.
pub const INDEX: u8 = 6;
/// The slots of glMultiTexCoord and glVertexAttrib with a bad first argument.
const BAD_UNIT: u8 = 254;
const BAD_INDEX: u8 = 255;
/// That of glVertexP and its kin with a bad type.
const BAD_TYPE: u8 = 253;

/// The defaults of missing components.
pub const ORIGIN: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

#[derive(Clone, Copy)]
pub struct Attribute {
    pub slot: u8,
    /// How many components were given.
    pub size: u8,
    pub value: [f32; 4],
}

impl Attribute {
    #[inline(always)]
    pub fn new<const N: usize>(slot: u8, components: [f32; N]) -> Attribute {
        Attribute { slot, size: N as u8, value: padded(components) }
    }

    /// They are held by their bits. Missing components are not those of floats, so all four count as given.
    #[inline(always)]
    pub fn from_integers<const N: usize>(slot: u8, components: [u32; N]) -> Attribute {
        let mut words = [0, 0, 0, 1];
        words[..N].copy_from_slice(&components);
        Attribute::new(slot, words.map(f32::from_bits))
    }

    /// The first `size` fields of a word (3.3 §2.7).
    pub fn from_packed(slot: u8, size: usize, kind: GLenum, normalized: bool, word: u32) -> Attribute {
        let scalar = match kind {
            GL_INT_2_10_10_10_REV => Scalar::PackedSigned,
            GL_UNSIGNED_INT_2_10_10_10_REV => Scalar::PackedUnsigned,
            _ => return Attribute::new(BAD_TYPE, ORIGIN),
        };
        let conversion = if normalized { Conversion::Normalized } else { Conversion::Plain };
        let value = ElementFormat::new(scalar, size as u8, conversion).decode(&word.to_ne_bytes());
        Attribute { slot, size: size as u8, value }
    }

    pub fn from_slice(slot: u8, components: &[f32]) -> Attribute {
        let value = std::array::from_fn(|index| *components.get(index).unwrap_or(&ORIGIN[index]));
        Attribute { slot, size: components.len() as u8, value }
    }

    #[inline(always)]
    pub fn texture_slot(unit: GLenum) -> u8 {
        let unit = unit.wrapping_sub(GL_TEXTURE0) as usize;
        if unit < MAX_TEXTURE_UNITS { TEX_COORD + unit as u8 } else { BAD_UNIT }
    }

    #[inline(always)]
    pub fn generic_slot(index: GLuint) -> u8 {
        match index as usize {
            0 => POSITION,
            1..MAX_VERTEX_ATTRIBS => GENERIC + index as u8,
            _ => BAD_INDEX,
        }
    }

    pub(super) fn check(&self) -> GlResult {
        require!(self.slot != BAD_TYPE, invalid_enum, "the type is not a packed one");
        require!(self.slot != BAD_UNIT, invalid_enum, "the target is not one of {MAX_TEXTURE_UNITS} texture units");
        require!(self.slot != BAD_INDEX, invalid_value, "the index is not below {MAX_VERTEX_ATTRIBS}");
        Ok(())
    }
}

#[inline(always)]
pub fn padded<const N: usize>(components: [f32; N]) -> [f32; 4] {
    let mut value = ORIGIN;
    value[..N].copy_from_slice(&components);
    value
}

/// Compares bits, which raises no floating-point exception.
#[inline(always)]
pub fn identical(a: [f32; 4], b: [f32; 4]) -> bool {
    bytemuck::cast::<_, u128>(a) == bytemuck::cast::<_, u128>(b)
}

pub fn initial_values() -> CurrentValues {
    let mut values = [ORIGIN; COUNT];
    values[NORMAL as usize] = padded([0.0, 0.0, 1.0]);
    values[COLOR as usize] = [1.0; 4];
    values[INDEX as usize] = padded([1.0]);
    values[EDGE_FLAG as usize] = padded([1.0]);
    values
}

/// The attribute that the renderer knows a slot as, if it has a use for it.
#[inline]
pub fn routed_slot(slot: u8, color_index: bool) -> Option<u8> {
    match slot {
        INDEX => color_index.then_some(COLOR),
        COLOR if color_index => None,
        _ => Some(slot),
    }
}

#[inline]
pub fn routed_values(values: &CurrentValues, color_index: bool) -> Cow<'_, CurrentValues> {
    let mut routed = Cow::Borrowed(values);
    if color_index {
        routed.to_mut()[COLOR as usize] = values[INDEX as usize];
    }
    routed
}

/// The members of a set, in ascending order.
#[inline]
pub fn bits(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then_some(set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}
