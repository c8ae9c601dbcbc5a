//! Generating texture coordinates (2.1 §2.11.4).

use crate::gl::prelude::*;

#[derive(Clone, Copy)]
pub struct Generator {
    pub enabled: bool,
    pub mode: GLenum,
    pub object_plane: [f32; 4],
    pub eye_plane: [f32; 4],
}

/// For s, t, r and q.
#[derive(Clone, Copy)]
pub struct TexGenUnit(pub [Generator; 4]);

impl Default for TexGenUnit {
    fn default() -> TexGenUnit {
        let planes = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0; 4], [0.0; 4]];
        TexGenUnit(planes.map(|plane| Generator {
            enabled: false,
            mode: GL_EYE_LINEAR,
            object_plane: plane,
            eye_plane: plane,
        }))
    }
}
