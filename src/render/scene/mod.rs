//! A recording made ready for the tiles: shaded vertices, visible primitives, and the primitives of each tile.
//!
//! One thread builds a scene, and any number then read it. It refers to its recording by index, and is emptied with that.

mod bins;
mod bounds;
mod captures;
mod shape;

pub use bins::{Bins, TILE_HEIGHT, TILE_WIDTH};
pub use bounds::Bounds;
pub use captures::Captures;
pub use shape::{
    LineGeometry, SUBPIXELS, Shape, aliased_width, doubled_area, line_shape, pixels_shape, point_shape,
    rough_line_bounds, triangle_shape,
};

use super::capacity_bytes;
use super::plan::Plans;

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

#[derive(Default)]
pub struct Scene {
    /// Vertices, each laid out as the `Varyings` of its plan say.
    pub records: Vec<u32>,
    pub primitives: Vec<Primitive>,
    pub plans: Plans,
    pub bins: Bins,
    pub captures: Captures,
}

impl Scene {
    pub fn clear(&mut self) {
        self.records.clear();
        self.primitives.clear();
        self.plans.clear();
        self.bins.clear();
        self.captures.clear();
    }

    /// The memory that it keeps after `clear`, but for the plans' small tables.
    pub fn bytes(&self) -> usize {
        capacity_bytes(&self.records)
            + capacity_bytes(&self.primitives)
            + capacity_bytes(&self.plans.all)
            + self.bins.bytes()
            + self.captures.bytes()
    }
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

/// The unit of depth in records and faces, whatever the buffer.
pub const MAX_DEPTH: i32 = patina_image::MAX_DEPTH24 as i32;
