//! A recording made ready for the tiles: shaded vertices, visible primitives, and the primitives of each tile.
//!
//! One thread builds a scene, and any number then read it. It refers to its recording by index, and is emptied with that.

mod bins;
mod captures;
mod shape;

pub use bins::{Bins, TILE_HEIGHT, TILE_WIDTH};
pub use captures::Captures;
pub use shape::{
    LineGeometry, Shape, aliased_width, doubled_area, line_shape, pixels_shape, point_shape, rough_line_bounds,
    triangle_shape,
};

use super::capacity_bytes;
use super::plan::Plans;
use super::primitive::Primitive;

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
