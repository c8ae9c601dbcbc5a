//! The typed, immutable description of how to draw. Each `Default` is OpenGL's initial state.

mod fragment;
mod raster;
mod target;
mod texture;
mod vertex;

pub use fragment::*;
pub use patina_image::SAMPLES;
pub use patina_shader::limits::{
    MAX_CLIP_PLANES, MAX_DRAW_BUFFERS, MAX_LIGHTS, MAX_TEXTURE_COORDS as MAX_TEXTURE_UNITS,
};
pub use raster::*;
pub use target::*;
pub use texture::*;
pub use vertex::*;

pub const CUBE_FACES: usize = 6;
/// The largest width or height of a target, texture or viewport.
pub const MAX_SIZE: usize = 16384;
/// The largest point size and line width, aliased or smooth. The smallest is 1 aliased, and `MIN_SMOOTH_SIZE` smooth.
pub const MAX_POINT_SIZE: f32 = 255.0;
pub const MIN_SMOOTH_SIZE: f32 = 0.125;
pub const MAX_ANISOTROPY: f32 = 16.0;
pub const MAX_LOD_BIAS: f32 = 16.0;
pub const SUBPIXEL_BITS: u32 = 8;

pub type Color = [f32; 4];

/// A comparison of an incoming value with a stored or reference one, in the order of the GL enumerants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compare {
    Never,
    Less,
    Equal,
    LessOrEqual,
    Greater,
    NotEqual,
    GreaterOrEqual,
    Always,
}

/// Pixels, counted from the lower left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Rect {
    /// The pixels in both. Any values are safe; a negative size is empty.
    pub fn intersect(self, other: Rect) -> Rect {
        let overlap = |a: i32, a_size: i32, b: i32, b_size: i32| {
            let start = a.max(b);
            let end = (i64::from(a) + i64::from(a_size)).min(i64::from(b) + i64::from(b_size));
            (start, (end - i64::from(start)).max(0) as i32)
        };
        let (x, width) = overlap(self.x, self.width, other.x, other.width);
        let (y, height) = overlap(self.y, self.height, other.y, other.height);
        Rect { x, y, width, height }
    }

    pub fn is_empty(self) -> bool {
        self.width <= 0 || self.height <= 0
    }
}
