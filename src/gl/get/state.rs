//! The queries of plain state (2.1 tables 6.5 to 6.33).

use patina_image::clamp_unit;
use patina_render::{Rect, WindowVertex};
use patina_shader::attribute::*;

use crate::gl::prelude::*;
use crate::gl::state::matrix::transposed;
use crate::gl::state::stencil::Face;
use crate::gl::vertex::INDEX;

const TRANSPOSES: Features = V1_3.or(ARB_TRANSPOSE_MATRIX);
const POINT_PARAMETERS: Features = V1_4.or(ARB_POINT_PARAMETERS).or(EXT_POINT_PARAMETERS);
const SEPARATE_STENCIL: Features = V2_0.or(ATI_SEPARATE_STENCIL);

fn current(gl: &Context, slot: u8) -> [f32; 4] {
    gl.immediate.current()[slot as usize]
}

fn raster(gl: &Context) -> &WindowVertex {
    &gl.state.raster_position.vertex
}

fn corner_and_size(Rect { x, y, width, height }: Rect) -> [i32; 4] {
    [x, y, width, height]
}

fn front(gl: &Context) -> &Face {
    gl.state.stencil.queried_face()
}

fn back(gl: &Context) -> &Face {
    &gl.state.stencil.faces[1]
}

state_table! {
    pub(super) fn query(gl) {
        GL_CURRENT_COLOR => Value::normalized(current(gl, COLOR)),
        GL_CURRENT_SECONDARY_COLOR if V1_4 | EXT_SECONDARY_COLOR => Value::normalized(current(gl, SECONDARY_COLOR)),
        GL_CURRENT_INDEX => current(gl, INDEX)[0],
        GL_CURRENT_TEXTURE_COORDS => current(gl, TEX_COORD + gl.coordinate_unit().ok()? as u8),
        GL_CURRENT_NORMAL => Value::normalized(&current(gl, NORMAL)[..3]),
        GL_CURRENT_FOG_COORD if V1_4 | EXT_FOG_COORD => current(gl, FOG)[0],
        GL_EDGE_FLAG => current(gl, EDGE_FLAG)[0] != 0.0,

        GL_CURRENT_RASTER_POSITION => raster(gl).position,
        GL_CURRENT_RASTER_DISTANCE => raster(gl).fog,
        GL_CURRENT_RASTER_COLOR => Value::normalized(if gl.is_color_index() { [1.0; 4] } else { raster(gl).color }),
        GL_CURRENT_RASTER_SECONDARY_COLOR if V1_4 => Value::normalized(raster(gl).secondary_color),
        GL_CURRENT_RASTER_INDEX => if gl.is_color_index() { raster(gl).color[0] } else { 1.0 },
        GL_CURRENT_RASTER_TEXTURE_COORDS => raster(gl).tex_coords[gl.coordinate_unit().ok()?],
        GL_CURRENT_RASTER_POSITION_VALID => gl.state.raster_position.valid,

        GL_CLIENT_ACTIVE_TEXTURE if V1_3 | ARB_MULTITEXTURE => GL_TEXTURE0 + u32::from(gl.arrays.unit),
        GL_VERTEX_ARRAY_BINDING if ARB_VERTEX_ARRAY_OBJECT => gl.arrays.bound_name,
        GL_ARRAY_ELEMENT_LOCK_FIRST_EXT if EXT_COMPILED_VERTEX_ARRAY => gl.arrays.locked[0],
        GL_ARRAY_ELEMENT_LOCK_COUNT_EXT if EXT_COMPILED_VERTEX_ARRAY => gl.arrays.locked[1],

        GL_MATRIX_MODE => gl.state.transform.matrix_mode,
        GL_MODELVIEW_MATRIX => gl.state.matrices.model_view.top,
        GL_PROJECTION_MATRIX => gl.state.matrices.projection.top,
        GL_TEXTURE_MATRIX => gl.state.matrices.texture[gl.coordinate_unit().ok()?].top,
        GL_COLOR_MATRIX if SGI_COLOR_MATRIX => gl.state.matrices.color.top,
        GL_TRANSPOSE_MODELVIEW_MATRIX if TRANSPOSES => transposed(gl.state.matrices.model_view.top),
        GL_TRANSPOSE_PROJECTION_MATRIX if TRANSPOSES => transposed(gl.state.matrices.projection.top),
        GL_TRANSPOSE_TEXTURE_MATRIX if TRANSPOSES =>
            transposed(gl.state.matrices.texture[gl.coordinate_unit().ok()?].top),
        GL_TRANSPOSE_COLOR_MATRIX if TRANSPOSES => transposed(gl.state.matrices.color.top),
        GL_MODELVIEW_STACK_DEPTH => gl.state.matrices.model_view.depth(),
        GL_PROJECTION_STACK_DEPTH => gl.state.matrices.projection.depth(),
        GL_TEXTURE_STACK_DEPTH => gl.state.matrices.texture[gl.coordinate_unit().ok()?].depth(),
        GL_COLOR_MATRIX_STACK_DEPTH if SGI_COLOR_MATRIX => gl.state.matrices.color.depth(),
        GL_VIEWPORT => corner_and_size(gl.state.viewport.area),
        GL_DEPTH_RANGE => Value::normalized(gl.state.viewport.depth_range),

        GL_FOG_COLOR => gl.queried_color(gl.state.fog.color),
        GL_FOG_INDEX => gl.state.fog.index,
        GL_FOG_DENSITY => gl.state.fog.density,
        GL_FOG_START => gl.state.fog.start,
        GL_FOG_END => gl.state.fog.end,
        GL_FOG_MODE => gl.state.fog.mode,
        GL_FOG_DISTANCE_MODE_NV if NV_FOG_DISTANCE => gl.state.fog.distance_mode,
        GL_FOG_COORD_SRC if V1_4 | EXT_FOG_COORD => gl.state.fog.source,

        GL_SHADE_MODEL => gl.state.lighting.shade_model,
        GL_PROVOKING_VERTEX if ARB_PROVOKING_VERTEX => gl.state.lighting.provoking_vertex,
        GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION if ARB_PROVOKING_VERTEX => Some(false).filter(|_| !gl.is_core())?,
        GL_CLIP_ORIGIN if ARB_CLIP_CONTROL => gl.state.transform.clip_origin,
        GL_CLIP_DEPTH_MODE if ARB_CLIP_CONTROL => gl.state.transform.clip_depth_mode,
        GL_COLOR_MATERIAL_PARAMETER => gl.state.lighting.color_material_mode.name,
        GL_COLOR_MATERIAL_FACE => gl.state.lighting.color_material_face,
        GL_LIGHT_MODEL_AMBIENT => Value::normalized(gl.state.lighting.ambient),
        GL_LIGHT_MODEL_LOCAL_VIEWER => gl.state.lighting.local_viewer,
        GL_LIGHT_MODEL_TWO_SIDE => gl.state.lighting.two_sided,
        GL_LIGHT_MODEL_COLOR_CONTROL if V1_2 | EXT_SEPARATE_SPECULAR_COLOR => gl.state.lighting.color_control,

        GL_POINT_SIZE => gl.state.point.size,
        GL_POINT_SIZE_MIN if POINT_PARAMETERS => gl.state.point.min_size,
        GL_POINT_SIZE_MAX if POINT_PARAMETERS => gl.state.point.max_size,
        GL_POINT_FADE_THRESHOLD_SIZE if POINT_PARAMETERS => gl.state.point.fade_threshold,
        GL_POINT_DISTANCE_ATTENUATION if POINT_PARAMETERS => gl.state.point.attenuation,
        GL_POINT_SPRITE_COORD_ORIGIN if V2_0 =>
            if gl.state.point.origin_lower_left { GL_LOWER_LEFT } else { GL_UPPER_LEFT },
        GL_LINE_WIDTH => gl.state.line.width,
        GL_LINE_STIPPLE_PATTERN => gl.state.line.stipple.pattern,
        GL_LINE_STIPPLE_REPEAT => gl.state.line.stipple.factor,
        GL_CULL_FACE_MODE => gl.state.polygon.cull_face,
        GL_FRONT_FACE => gl.state.polygon.front_face,
        GL_POLYGON_MODE => gl.state.polygon.mode.map(|mode| GL_POINT + mode as GLenum),
        GL_POLYGON_OFFSET_FACTOR => gl.state.polygon.offset[0],
        GL_POLYGON_OFFSET_UNITS => gl.state.polygon.offset[1],
        GL_POLYGON_OFFSET_BIAS_EXT if EXT_POLYGON_OFFSET => gl.state.polygon.offset_bias,

        GL_SAMPLE_COVERAGE_VALUE if V1_3 | ARB_MULTISAMPLE => gl.state.multisample.coverage.0,
        GL_SAMPLE_COVERAGE_INVERT if V1_3 | ARB_MULTISAMPLE => gl.state.multisample.coverage.1,
        GL_SCISSOR_BOX => corner_and_size(gl.state.scissor.area),
        GL_ALPHA_TEST_FUNC => gl.state.color.alpha_function.name,
        GL_ALPHA_TEST_REF => {
            let reference = gl.state.color.alpha_reference;
            Value::normalized(if gl.clamps_queries() { clamp_unit(reference) } else { reference })
        },
        GL_DEPTH_FUNC => gl.state.depth.function.name,
        GL_DEPTH_BOUNDS_EXT if EXT_DEPTH_BOUNDS_TEST => Value::normalized(gl.state.depth.bounds),
        GL_LOGIC_OP_MODE => gl.state.color.logic_op,

        GL_STENCIL_FUNC => front(gl).function.name,
        GL_STENCIL_VALUE_MASK => front(gl).value_mask,
        GL_STENCIL_REF => front(gl).reference,
        GL_STENCIL_FAIL => front(gl).operations[0].name,
        GL_STENCIL_PASS_DEPTH_FAIL => front(gl).operations[1].name,
        GL_STENCIL_PASS_DEPTH_PASS => front(gl).operations[2].name,
        GL_STENCIL_WRITEMASK => front(gl).write_mask,
        GL_STENCIL_BACK_FUNC if SEPARATE_STENCIL => back(gl).function.name,
        GL_STENCIL_BACK_VALUE_MASK if V2_0 => back(gl).value_mask,
        GL_STENCIL_BACK_REF if V2_0 => back(gl).reference,
        GL_STENCIL_BACK_FAIL if SEPARATE_STENCIL => back(gl).operations[0].name,
        GL_STENCIL_BACK_PASS_DEPTH_FAIL if SEPARATE_STENCIL => back(gl).operations[1].name,
        GL_STENCIL_BACK_PASS_DEPTH_PASS if SEPARATE_STENCIL => back(gl).operations[2].name,
        GL_STENCIL_BACK_WRITEMASK if V2_0 => back(gl).write_mask,
        GL_ACTIVE_STENCIL_FACE_EXT if EXT_STENCIL_TWO_SIDE => gl.state.stencil.active_face,

        GL_INDEX_WRITEMASK => gl.state.color.index_mask,
        GL_COLOR_WRITEMASK => gl.state.color.masks[0],
        GL_DEPTH_WRITEMASK => gl.state.depth.mask,
        GL_COLOR_CLEAR_VALUE => gl.queried_color(gl.state.color.clear),
        GL_INDEX_CLEAR_VALUE => gl.state.color.clear_index,
        GL_DEPTH_CLEAR_VALUE => Value::normalized(gl.state.depth.clear),
        GL_STENCIL_CLEAR_VALUE => gl.state.stencil.clear,

        GL_MAP1_GRID_DOMAIN => gl.state.grid.curve.ends,
        GL_MAP2_GRID_DOMAIN => gl.state.grid.surface.map(|axis| axis.ends).as_flattened(),
        GL_MAP1_GRID_SEGMENTS => gl.state.grid.curve.segments,
        GL_MAP2_GRID_SEGMENTS => gl.state.grid.surface.map(|axis| axis.segments),

        GL_LIST_BASE => gl.state.list_base,
        GL_LIST_INDEX => gl.lists.open_list().0,
        GL_LIST_MODE => gl.lists.open_list().1,
        GL_ATTRIB_STACK_DEPTH => gl.stacks.server.len(),
        GL_CLIENT_ATTRIB_STACK_DEPTH => gl.stacks.client.len(),
    }
}

indexed_table! {
    pub(super) fn indexed_query(gl, index) {
        GL_COLOR_WRITEMASK if EXT_DRAW_BUFFERS2 => [patina_render::MAX_DRAW_BUFFERS] gl.state.color.masks[index],
        GL_SAMPLE_MASK_VALUE if ARB_TEXTURE_MULTISAMPLE => [1] gl.state.multisample.mask,
    }
}

/// The queries about whichever stack the matrix mode names.
pub(super) fn current_matrix(gl: &mut Context, name: GLenum) -> Option<Value> {
    let (stack, _) = gl.has(ASSEMBLY_PROGRAMS).then(|| gl.current_stack().ok())??;
    match name {
        GL_CURRENT_MATRIX_ARB => Some(stack.top.into()),
        GL_TRANSPOSE_CURRENT_MATRIX_ARB => Some(transposed(stack.top).into()),
        GL_CURRENT_MATRIX_STACK_DEPTH_ARB => Some(stack.depth().into()),
        _ => None,
    }
}
