//! What a scene keeps of each primitive and of its vertices, and the fixed-point formats of those.

use crate::SUBPIXEL_BITS;

/// The steps in a pixel, to which window positions snap.
pub const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;

/// The unit of depth in records and faces, whatever the buffer.
pub const MAX_DEPTH: i32 = patina_image::MAX_DEPTH24 as i32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Counter-clockwise, with the provoking vertex first.
    Triangle,
    /// The second vertex provokes. The third word is the stipple counter at the start, as a float.
    Line,
    /// The second word is the size, and the third a factor for alpha, both as floats.
    Point,
    /// The vertex is the raster position, and the second word indexes the recording's rectangles.
    Pixels,
    /// The first word indexes the recording's fills. There is no plan.
    Fill,
}

#[derive(Clone, Copy, Debug)]
pub struct Primitive {
    /// Where its vertices start in the scene's records, unless the class says otherwise.
    pub words: [u32; 3],
    pub plan: u16,
    /// What a geometry shader gave gl_Layer, or zero. The target may have fewer layers.
    pub layer: u16,
    pub class: Class,
    pub is_back_facing: bool,
}

/// The start of every vertex record.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Position {
    /// In subpixels from the centre of pixel (0, 0).
    pub xy: [i32; 2],
    /// In units of the depth buffer.
    pub z: f32,
    pub inverse_w: f32,
}

impl Position {
    pub const WORDS: usize = 4;

    #[inline(always)]
    pub fn at(records: &[u32], vertex: u32) -> &Position {
        bytemuck::from_bytes(bytemuck::cast_slice(&records[vertex as usize..vertex as usize + Self::WORDS]))
    }
}
