//! The two jobs that a recording goes through.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::render::record::Recording;
use crate::render::scene::{Bounds, Scene};
use crate::render::{Fallible, raster, setup, vertex};

/// One thread's scratch memory.
pub struct Workspace {
    pub vertex: vertex::Workspace,
    tile: raster::Workspace,
}

impl Workspace {
    pub fn new() -> Fallible<Workspace> {
        Ok(Workspace { vertex: vertex::Workspace::new()?, tile: raster::Workspace::new()? })
    }
}

/// A recording and the scene made of it. Both keep their memory from use to use.
#[derive(Default)]
pub struct Work {
    pub recording: Recording,
    pub scene: Scene,
}

impl Work {
    /// On failure the scene is empty.
    pub fn bin(&mut self, workspace: &mut Workspace) -> Fallible {
        setup::build_scene(&self.recording, &mut self.scene, &mut workspace.vertex).inspect_err(|_| self.scene.clear())
    }

    pub fn release(&mut self) {
        self.scene.clear();
        self.recording.release();
    }

    pub fn has_target_of(&self, other: &Work) -> bool {
        matches!((&self.recording.target, &other.recording.target), (Some(a), Some(b)) if Arc::ptr_eq(a, b))
    }

    pub fn draw_tile(&self, tile: [i32; 2], workspace: &mut Workspace) {
        raster::draw_tile(&self.recording, &self.scene, tile, &mut workspace.tile);
    }
}

/// Scenes with one target, drawn tile by tile by any number of threads.
pub struct Pass {
    #[expect(clippy::vec_box, reason = "the boxes move between queues")]
    pub works: Vec<Box<Work>>,
    tiles: Bounds,
    claimed: AtomicUsize,
}

impl Pass {
    pub fn new(first: Box<Work>) -> Pass {
        Pass { tiles: first.scene.bins.extent(), works: vec![first], claimed: AtomicUsize::new(0) }
    }

    pub fn add(&mut self, work: Box<Work>) {
        self.tiles = self.tiles.union(work.scene.bins.extent());
        self.works.push(work);
    }

    pub fn has_free_tiles(&self) -> bool {
        self.claimed.load(Ordering::Relaxed) < self.tiles.area()
    }

    /// Returns when every tile is claimed.
    pub fn draw(&self, workspace: &mut Workspace) {
        loop {
            let index = self.claimed.fetch_add(1, Ordering::Relaxed);
            if index >= self.tiles.area() {
                return;
            }
            for work in &self.works {
                work.draw_tile(self.tiles.nth(index), workspace);
            }
        }
    }
}
