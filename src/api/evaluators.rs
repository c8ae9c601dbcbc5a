//! The commands of evaluators that take pointers.

use super::memory::{read_array, write_value, write_value_within};
use crate::gl::prelude::*;
use crate::gl::vertex::evaluator::{MapAxis, read_map};

unsafe fn define_map<T: Number>(gl: &mut Context, target: GLenum, axes: &[MapAxis], points: *const T) -> GlResult {
    let map = read_map(target, axes, &|index| {
        let pointer = if points.is_null() { points } else { points.wrapping_add(index) };
        // SAFETY: the handlers' contract.
        let [value] = unsafe { read_array(pointer) }.ok_or_else(|| invalid_value!("the control points are null"))?;
        Ok(value.to_f32())
    });
    gl.listable(move |gl| map.clone().and_then(|(target, patch)| gl.set_map(target, patch)))
}

fn axis<T: Number>(start: T, end: T, stride: GLint, order: GLint) -> MapAxis {
    MapAxis { ends: [start.to_f32(), end.to_f32()], stride, order }
}

pub unsafe fn map_1<T: Number>(
    gl: &mut Context,
    target: GLenum,
    u1: T,
    u2: T,
    stride: GLint,
    order: GLint,
    points: *const T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { define_map(gl, target, &[axis(u1, u2, stride, order)], points) }
}

pub unsafe fn map_2<T: Number>(
    gl: &mut Context,
    target: GLenum,
    u1: T,
    u2: T,
    u_stride: GLint,
    u_order: GLint,
    v1: T,
    v2: T,
    v_stride: GLint,
    v_order: GLint,
    points: *const T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { define_map(gl, target, &[axis(u1, u2, u_stride, u_order), axis(v1, v2, v_stride, v_order)], points) }
}

pub unsafe fn get_map_v<T: Number>(gl: &mut Context, target: GLenum, name: GLenum, values: *mut T) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.map_value(target, name)) }
}

pub unsafe fn getn_map_v_arb<T: Number>(
    gl: &mut Context,
    target: GLenum,
    name: GLenum,
    capacity: GLsizei,
    values: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value_within(values, capacity, gl.map_value(target, name)?) }
}
