//! glEnable, glDisable and glIsEnabled.

use patina_render::{MAX_CLIP_PLANES, MAX_LIGHTS};

use crate::gl::prelude::*;
use crate::gl::{debug, framebuffer, pixel, program, texture, transform_feedback, vertex};

const LAST_LIGHT: GLenum = GL_LIGHT0 + MAX_LIGHTS as GLenum - 1;
const LAST_CLIP_PLANE: GLenum = GL_CLIP_PLANE0 + MAX_CLIP_PLANES as GLenum - 1;
const MULTISAMPLING: Features = V1_3.or(ARB_MULTISAMPLE);

capability_table! {
    /// The capabilities in the groups of `State`, of which there is one each.
    pub(in crate::gl) fn grouped(gl, name) {
        GL_NORMALIZE => (gl.state.transform.normalize, LIGHTING),
        GL_RESCALE_NORMAL if V1_2 | EXT_RESCALE_NORMAL => (gl.state.transform.rescale_normal, LIGHTING),
        GL_DEPTH_CLAMP if ARB_DEPTH_CLAMP => (gl.state.transform.depth_clamp, RASTER),
        GL_RASTER_POSITION_UNCLIPPED_IBM if IBM_RASTERPOS_CLIP => (gl.state.transform.raster_position_unclipped),
        GL_CLIP_PLANE0..=LAST_CLIP_PLANE =>
            (gl.state.transform.clip_enabled[(name - GL_CLIP_PLANE0) as usize], CLIP_PLANES),

        GL_LIGHTING => (gl.state.lighting.enabled, LIGHTING),
        GL_LIGHT0..=LAST_LIGHT => (gl.state.lighting.light_enabled[(name - GL_LIGHT0) as usize], LIGHTING),
        GL_COLOR_MATERIAL => (gl.state.lighting.color_material, LIGHTING),
        GL_FOG => (gl.state.fog.enabled, FOG),
        GL_COLOR_SUM if V1_4 | EXT_SECONDARY_COLOR | ARB_VERTEX_PROGRAM => (gl.state.fog.color_sum, FOG),

        GL_POINT_SMOOTH => (gl.state.point.smooth, RASTER),
        GL_POINT_SPRITE if V2_0 | ARB_POINT_SPRITE => (gl.state.point.sprite, RASTER),
        GL_VERTEX_PROGRAM_POINT_SIZE if GENERIC_ATTRIBUTES => (gl.state.point.size_from_shader, RASTER),
        GL_LINE_SMOOTH => (gl.state.line.smooth, RASTER),
        GL_LINE_STIPPLE => (gl.state.line.stippled, RASTER),
        GL_CULL_FACE => (gl.state.polygon.culling, RASTER),
        GL_POLYGON_SMOOTH => (gl.state.polygon.smooth, RASTER),
        GL_POLYGON_STIPPLE => (gl.state.polygon.stippled, RASTER),
        GL_POLYGON_OFFSET_POINT => (gl.state.polygon.offset_enabled[0], RASTER),
        GL_POLYGON_OFFSET_LINE => (gl.state.polygon.offset_enabled[1], RASTER),
        GL_POLYGON_OFFSET_FILL => (gl.state.polygon.offset_enabled[2], RASTER),
        GL_SCISSOR_TEST => (gl.state.scissor.enabled, RASTER),

        GL_MULTISAMPLE if MULTISAMPLING => (gl.state.multisample.enabled, RASTER),
        GL_SAMPLE_ALPHA_TO_COVERAGE if MULTISAMPLING => (gl.state.multisample.alpha_to_coverage, OUTPUT),
        GL_SAMPLE_ALPHA_TO_ONE if MULTISAMPLING => (gl.state.multisample.alpha_to_one, OUTPUT),
        GL_SAMPLE_COVERAGE if MULTISAMPLING => (gl.state.multisample.coverage_enabled, OUTPUT),
        GL_SAMPLE_MASK if ARB_TEXTURE_MULTISAMPLE => (gl.state.multisample.mask_enabled, OUTPUT),
        GL_ALPHA_TEST => (gl.state.color.alpha_test, OUTPUT),
        GL_STENCIL_TEST => (gl.state.stencil.test, OUTPUT),
        GL_STENCIL_TEST_TWO_SIDE_EXT if EXT_STENCIL_TWO_SIDE => (gl.state.stencil.two_sided, OUTPUT),
        GL_DEPTH_TEST => (gl.state.depth.test, OUTPUT),
        GL_DEPTH_BOUNDS_TEST_EXT if EXT_DEPTH_BOUNDS_TEST => (gl.state.depth.bounds_test, OUTPUT),
        GL_BLEND => (gl.state.color.blending.enabled[0], OUTPUT),
        GL_DITHER => (gl.state.color.dither),
        GL_INDEX_LOGIC_OP => (gl.state.color.index_logic_op, OUTPUT),
        GL_COLOR_LOGIC_OP => (gl.state.color.color_logic_op, OUTPUT),

        GL_MAP1_COLOR_4..=GL_MAP1_VERTEX_4 => (gl.state.grid.enabled[0][(name - GL_MAP1_COLOR_4) as usize]),
        GL_MAP2_COLOR_4..=GL_MAP2_VERTEX_4 => (gl.state.grid.enabled[1][(name - GL_MAP2_COLOR_4) as usize]),
        GL_AUTO_NORMAL => (gl.state.grid.auto_normal),
    }
}

capability_table! {
    fn of_active_unit(gl, name) {
        GL_TEXTURE_GEN_STR_OES if OES_TEXTURE_CUBE_MAP => (gl.state.tex_gen.get_mut(gl.textures.active_unit())?.0[0].enabled),
        GL_TEXTURE_GEN_S..=GL_TEXTURE_GEN_Q => (
            gl.state.tex_gen.get_mut(gl.textures.active_unit())?.0[(name - GL_TEXTURE_GEN_S) as usize].enabled,
            COORDINATES
        ),
    }
}

/// The flag that a capability of any area names, and the state that depends on it.
pub(super) fn any(gl: &mut Context, name: GLenum) -> Option<(&mut bool, Dirty)> {
    let tables = [
        grouped,
        texture::capability,
        of_active_unit,
        program::capability,
        pixel::capability,
        framebuffer::capability,
        debug::capability,
        transform_feedback::capability,
        vertex::arrays::capability,
    ];
    // The names of texture targets remain where enabling them does not.
    let is_target =
        matches!(name, GL_TEXTURE_1D | GL_TEXTURE_2D | GL_TEXTURE_3D | GL_TEXTURE_CUBE_MAP | GL_TEXTURE_RECTANGLE);
    if !gl.knows(name) || (is_target && !gl.has(COMPATIBILITY | ES1_1)) {
        return None;
    }
    tables.iter().find(|table| table(gl, name).is_some())?(gl, name)
}

fn unknown(gl: &Context, name: GLenum) -> GlError {
    match name {
        GL_TEXTURE_GEN_S..=GL_TEXTURE_GEN_Q if gl.has(COMPATIBILITY) => {
            invalid_operation!("the active texture unit has no {}", Enum(name))
        }
        _ => invalid_enum!("{} is not a capability", Enum(name)),
    }
}

impl Context {
    pub fn enable(&mut self, name: GLenum) -> GlResult {
        self.set_capability(name, true)
    }

    pub fn disable(&mut self, name: GLenum) -> GlResult {
        self.set_capability(name, false)
    }

    fn set_capability(&mut self, name: GLenum, enabled: bool) -> GlResult {
        if name == GL_BLEND {
            return self.set_blending(enabled);
        }
        if name == GL_TEXTURE_GEN_STR_OES && self.has(OES_TEXTURE_CUBE_MAP) {
            return self.generate_cube_coordinates(enabled);
        }
        if name == GL_COLOR_MATERIAL && !enabled {
            self.track_color();
        }
        let Some((flag, dependents)) = any(self, name) else {
            // GL_EXT_vertex_array enables its arrays this way.
            let slot = self.arrays.slot(name, self.features()).filter(|_| self.has(EXT_VERTEX_ARRAY));
            let slot = slot.ok_or_else(|| unknown(self, name))?;
            return self.arrays.bound.set_enabled(slot as usize, enabled);
        };
        if std::mem::replace(flag, enabled) != enabled {
            self.dirty |= dependents;
        }
        Ok(())
    }

    pub fn is_enabled(&mut self, name: GLenum) -> GlResult<bool> {
        match self.arrays.slot(name, self.features()).filter(|_| self.knows(name)) {
            Some(slot) => Ok(self.arrays.bound.is_enabled(slot as usize)),
            None => any(self, name).map(|(flag, _)| *flag).ok_or_else(|| unknown(self, name)),
        }
    }
}
