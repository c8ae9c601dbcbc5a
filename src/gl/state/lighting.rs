//! Lights, the light model and materials (2.1 §2.14).

use crate::gl::prelude::*;
use crate::render::{Color, Light, MAX_LIGHTS, Material};

#[derive(Clone)]
pub struct LightingGroup {
    pub enabled: bool,
    pub lights: [Light; MAX_LIGHTS],
    pub light_enabled: [bool; MAX_LIGHTS],
    pub ambient: Color,
    pub local_viewer: bool,
    pub two_sided: bool,
    pub color_control: GLenum,
    /// Front and back.
    pub materials: [Material; 2],
    pub color_material: bool,
    pub color_material_face: GLenum,
    pub color_material_mode: GLenum,
    pub shade_model: GLenum,
}

impl Default for LightingGroup {
    fn default() -> LightingGroup {
        let black = [0.0, 0.0, 0.0, 1.0];
        let light = |index| Light {
            ambient: black,
            diffuse: if index == 0 { [1.0; 4] } else { black },
            specular: if index == 0 { [1.0; 4] } else { black },
            position: [0.0, 0.0, 1.0, 0.0],
            spot_direction: [0.0, 0.0, -1.0],
            spot_exponent: 0.0,
            spot_cutoff: 180.0,
            attenuation: [1.0, 0.0, 0.0],
        };
        LightingGroup {
            enabled: false,
            lights: std::array::from_fn(light),
            light_enabled: [false; MAX_LIGHTS],
            ambient: [0.2, 0.2, 0.2, 1.0],
            local_viewer: false,
            two_sided: false,
            color_control: GL_SINGLE_COLOR,
            materials: Default::default(),
            color_material: false,
            color_material_face: GL_FRONT_AND_BACK,
            color_material_mode: GL_AMBIENT_AND_DIFFUSE,
            shade_model: GL_SMOOTH,
        }
    }
}
