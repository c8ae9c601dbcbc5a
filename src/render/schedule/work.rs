//! The two jobs that a recording goes through.

use std::sync::Arc;

use super::claims::Claims;
use super::thread_count;
use crate::record::Recording;
use crate::scene::{Bounds, Scene};
use crate::{Fallible, raster, setup, vertex};

/// One thread's scratch memory.
pub struct Workspace {
    pub vertex: vertex::Workspace,
    tile: raster::Workspace,
    /// Zero for a calling thread, and from one up for the workers.
    thread: usize,
}

impl Workspace {
    pub fn new(thread: usize) -> Fallible<Workspace> {
        Ok(Workspace { vertex: vertex::Workspace::new()?, tile: raster::Workspace::new()?, thread })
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
    claims: Claims,
}

impl Pass {
    pub fn new(works: impl IntoIterator<Item = Box<Work>>) -> Pass {
        let works: Vec<_> = works.into_iter().collect();
        let tiles = works.iter().fold(Bounds::EMPTY, |all, work| all.union(work.scene.bins.extent()));
        Pass { works, tiles, claims: Claims::new(tiles.area(), thread_count()) }
    }

    pub fn has_free_tiles(&self) -> bool {
        self.claims.has_free()
    }

    /// Returns when every tile is claimed.
    pub fn draw(&self, workspace: &mut Workspace) {
        while let Some(index) = self.claims.take(workspace.thread) {
            for work in &self.works {
                work.draw_tile(self.tiles.nth(index), workspace);
            }
        }
    }
}
