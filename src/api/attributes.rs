//! glVertex, glColor and the other commands that give one attribute a value (2.1 §2.7).

use patina_shader::attribute::*;

use crate::gl::Number;
use crate::gl::types::*;
use crate::gl::vertex::{Attribute, INDEX};

#[inline(always)]
pub fn vertex_n<T: Number, const N: usize>(position: [T; N]) -> Attribute {
    Attribute::new(POSITION, position.map(T::to_f32))
}

#[inline(always)]
pub fn normal_n<T: Number>(normal: [T; 3]) -> Attribute {
    Attribute::new(NORMAL, normal.map(T::normalized))
}

#[inline(always)]
pub fn color_n<T: Number, const N: usize>(color: [T; N]) -> Attribute {
    Attribute::new(COLOR, color.map(T::normalized))
}

#[inline(always)]
pub fn secondary_color_n<T: Number>(color: [T; 3]) -> Attribute {
    Attribute::new(SECONDARY_COLOR, color.map(T::normalized))
}

#[inline(always)]
pub fn index<T: Number>(index: T) -> Attribute {
    Attribute::new(INDEX, [index.to_f32()])
}

#[inline(always)]
pub fn fog_coord<T: Number>(distance: T) -> Attribute {
    Attribute::new(FOG, [distance.to_f32()])
}

#[inline(always)]
pub fn edge_flag(is_boundary: bool) -> Attribute {
    Attribute::new(EDGE_FLAG, [if is_boundary { 1.0 } else { 0.0 }])
}

#[inline(always)]
pub fn edge_flag_v([is_boundary]: [GLboolean; 1]) -> Attribute {
    edge_flag(is_boundary != 0)
}

#[inline(always)]
pub fn tex_coord_n<T: Number, const N: usize>(coordinates: [T; N]) -> Attribute {
    Attribute::new(TEX_COORD, coordinates.map(T::to_f32))
}

#[inline(always)]
pub fn multi_tex_coord_n<T: Number, const N: usize>(unit: GLenum, coordinates: [T; N]) -> Attribute {
    Attribute::new(Attribute::texture_slot(unit), coordinates.map(T::to_f32))
}

#[inline(always)]
pub fn vertex_attrib_n<T: Number, const N: usize>(index: GLuint, value: [T; N]) -> Attribute {
    Attribute::new(Attribute::generic_slot(index), value.map(T::to_f32))
}

#[inline(always)]
pub fn vertex_attrib_normalized_n<T: Number>(index: GLuint, value: [T; 4]) -> Attribute {
    Attribute::new(Attribute::generic_slot(index), value.map(T::normalized))
}

#[inline(always)]
pub fn vertex_attrib_i_n<T: Into<i64>, const N: usize>(index: GLuint, value: [T; N]) -> Attribute {
    Attribute::from_integers(Attribute::generic_slot(index), value.map(|integer| integer.into() as u32))
}

pub fn vertex_packed<const N: usize>(kind: GLenum, word: u32) -> Attribute {
    Attribute::from_packed(POSITION, N, kind, false, word)
}

pub fn normal_packed<const N: usize>(kind: GLenum, word: u32) -> Attribute {
    Attribute::from_packed(NORMAL, N, kind, true, word)
}

pub fn color_packed<const N: usize>(kind: GLenum, word: u32) -> Attribute {
    Attribute::from_packed(COLOR, N, kind, true, word)
}

pub fn secondary_color_packed<const N: usize>(kind: GLenum, word: u32) -> Attribute {
    Attribute::from_packed(SECONDARY_COLOR, N, kind, true, word)
}

pub fn tex_coord_packed<const N: usize>(kind: GLenum, word: u32) -> Attribute {
    Attribute::from_packed(TEX_COORD, N, kind, false, word)
}

pub fn multi_tex_coord_packed<const N: usize>(unit: GLenum, kind: GLenum, word: u32) -> Attribute {
    Attribute::from_packed(Attribute::texture_slot(unit), N, kind, false, word)
}

pub fn vertex_attrib_packed<const N: usize>(index: GLuint, kind: GLenum, normalized: bool, word: u32) -> Attribute {
    Attribute::from_packed(Attribute::generic_slot(index), N, kind, normalized, word)
}
