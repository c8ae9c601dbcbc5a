//! What the jobs do: all that the scheduler knows of drawing.

use std::sync::Arc;

pub use crate::bounds::Bounds as TileBox;
use crate::record::Recording;
use crate::scene::Scene;
use crate::{Fallible, raster, setup};

/// A pixel with a shader is taken to cost this many plain ones.
const SHADER_COST: usize = 4;
/// Binning a triangle costs about as much as drawing this many plain pixels.
const TRIANGLE_COST: usize = 32;

/// One thread's scratch memory.
pub struct Workspace {
    pub setup: setup::SetupWorkspace,
    tile: raster::RasterWorkspace,
    /// Zero for a calling thread, and from one up for the workers.
    pub thread: usize,
}

impl Workspace {
    pub fn new(thread: usize) -> Fallible<Workspace> {
        Ok(Workspace { setup: setup::SetupWorkspace::new()?, tile: raster::RasterWorkspace::new()?, thread })
    }
}

/// A recording and the scene made of it. Both keep their memory from use to use.
#[derive(Default)]
pub struct Work {
    pub recording: Recording,
    scene: Scene,
}

impl Work {
    /// After a failure, the scene must be dropped.
    pub fn bin(&mut self, workspace: &mut Workspace) -> Fallible {
        setup::build_scene(&self.recording, &mut self.scene, &mut workspace.setup)
    }

    pub fn drop_scene(&mut self) {
        self.scene.clear();
    }

    pub fn draw_tile(&self, tile: [i32; 2], workspace: &mut Workspace) {
        raster::draw_tile(&self.recording, &self.scene, tile, &mut workspace.tile);
    }

    /// Follows the last tile, in the order of recording, and empties the work for another use.
    pub fn conclude(&mut self) {
        self.scene.captures.commit(&self.recording.vertex);
        self.scene.clear();
        self.recording.release();
    }

    /// Targets are compared by identity, so a renderer ends a pass by making an equal one.
    pub fn has_target_of(&self, other: &Work) -> bool {
        matches!((&self.recording.target, &other.recording.target), (Some(a), Some(b)) if Arc::ptr_eq(a, b))
    }

    /// A box around the tiles that the scene has anything for.
    pub fn tiles(&self) -> TileBox {
        self.scene.bins.extent()
    }

    /// Roughly the work of drawing the scene, counted in plain pixels.
    pub fn cost(&self) -> usize {
        self.scene.bins.cost().saturating_mul(self.pixel_cost())
    }

    /// A guess, before binning, at all the work that is to come: the geometry, and one layer over the whole target.
    pub fn likely_cost(&self) -> usize {
        let pixels = self.recording.target.as_ref().map_or(0, |target| target.width * target.height);
        pixels * self.pixel_cost() + self.recording.weight() * TRIANGLE_COST
    }

    fn pixel_cost(&self) -> usize {
        if self.recording.shading.iter().any(|shading| shading.shader.is_some()) { SHADER_COST } else { 1 }
    }

    /// The memory that it keeps.
    pub fn bytes(&self) -> usize {
        size_of::<Work>() + self.recording.bytes() + self.scene.bytes()
    }
}
