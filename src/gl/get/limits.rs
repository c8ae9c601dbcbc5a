//! The implementation's limits (2.1 tables 6.34 to 6.36). Those of textures, pixels, framebuffers and programs are in
//! their own tables.

use patina_render::{MAX_CLIP_PLANES, MAX_LIGHTS, MAX_POINT_SIZE, MAX_SIZE, MIN_SMOOTH_SIZE, SUBPIXEL_BITS};
use patina_shader::limits::MAX_PROGRAM_MATRICES;

use crate::gl::list::MAX_LIST_NESTING;
use crate::gl::prelude::*;
use crate::gl::program::MAX_VERTEX_ATTRIBS;
use crate::gl::state::lighting::MAX_EXPONENT;
use crate::gl::state::matrix::MAX_MATRIX_STACK_DEPTH;
use crate::gl::state::stack::MAX_ATTRIB_STACK_DEPTH;
use crate::gl::vertex::evaluator::MAX_EVAL_ORDER;

/// Only advice: no draw is slower for being larger.
const RECOMMENDED_ELEMENTS: i32 = 1 << 20;

state_table! {
    pub(super) fn query(gl) {
        GL_MAX_LIGHTS => MAX_LIGHTS,
        GL_MAX_SHININESS_NV | GL_MAX_SPOT_EXPONENT_NV if NV_LIGHT_MAX_EXPONENT => MAX_EXPONENT,
        GL_MAX_CLIP_PLANES => MAX_CLIP_PLANES,
        GL_MAX_MODELVIEW_STACK_DEPTH | GL_MAX_PROJECTION_STACK_DEPTH | GL_MAX_TEXTURE_STACK_DEPTH =>
            MAX_MATRIX_STACK_DEPTH,
        GL_MAX_COLOR_MATRIX_STACK_DEPTH if SGI_COLOR_MATRIX => MAX_MATRIX_STACK_DEPTH,
        GL_MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB if ASSEMBLY_PROGRAMS => MAX_MATRIX_STACK_DEPTH,
        GL_MAX_PROGRAM_MATRICES_ARB if ASSEMBLY_PROGRAMS => MAX_PROGRAM_MATRICES,
        GL_MAX_ATTRIB_STACK_DEPTH | GL_MAX_CLIENT_ATTRIB_STACK_DEPTH => MAX_ATTRIB_STACK_DEPTH,
        GL_MAX_LIST_NESTING => MAX_LIST_NESTING,
        GL_MAX_EVAL_ORDER => MAX_EVAL_ORDER,
        GL_MAX_VIEWPORT_DIMS => [MAX_SIZE; 2],
        GL_MAX_VERTEX_ATTRIBS if GENERIC_ATTRIBUTES => MAX_VERTEX_ATTRIBS,
        GL_MAX_ELEMENTS_VERTICES | GL_MAX_ELEMENTS_INDICES if V1_2 | EXT_DRAW_RANGE_ELEMENTS => RECOMMENDED_ELEMENTS,
        // The server waits as long as it takes. This is the most that a double holds exactly.
        GL_MAX_SERVER_WAIT_TIMEOUT if ARB_SYNC => 1u64 << 53,
        GL_SUBPIXEL_BITS => SUBPIXEL_BITS,
        GL_POINT_SIZE_RANGE | GL_LINE_WIDTH_RANGE => [MIN_SMOOTH_SIZE, MAX_POINT_SIZE],
        GL_POINT_SIZE_GRANULARITY | GL_LINE_WIDTH_GRANULARITY => MIN_SMOOTH_SIZE,
        GL_ALIASED_POINT_SIZE_RANGE | GL_ALIASED_LINE_WIDTH_RANGE if V1_2 => [1.0, MAX_POINT_SIZE],
    }
}
