//! Work that draws nothing, and checks that it is done in a lawful order.
//!
//! The pool contains panics, so a breach is noted and then reported by `Canvas::check_done`.

use std::sync::{Arc, Mutex};

pub const TILES: usize = 3;

/// Lets the model checker switch threads here.
pub fn preempt() {
    shuttle::thread::sleep(std::time::Duration::ZERO);
}

pub struct Workspace {
    pub thread: usize,
}

/// A number of tiles in a row.
#[derive(Clone, Copy)]
pub struct TileBox(usize);

impl TileBox {
    pub const EMPTY: TileBox = TileBox(0);

    pub fn union(self, other: TileBox) -> TileBox {
        TileBox(self.0.max(other.0))
    }

    pub fn area(self) -> usize {
        self.0
    }

    pub fn nth(self, index: usize) -> usize {
        index
    }
}

/// What has happened to one renderer's items. Its lock is a real one, which the model checker does not see.
#[derive(Default)]
pub struct Canvas(Mutex<History>);

#[derive(Default)]
struct History {
    /// The items that each tile has had.
    drawn: [Vec<u64>; TILES],
    /// The target that each tile is being drawn in.
    drawing: [Option<u8>; TILES],
    concluded: u64,
    /// A bit for each workspace that has been used.
    threads: u64,
    breaches: Vec<&'static str>,
}

impl History {
    fn require(&mut self, rule: bool, breach: &'static str) {
        if !rule {
            self.breaches.push(breach);
        }
    }

    fn conclude(&mut self, number: u64) {
        self.require(self.concluded == number, "an item ended out of order");
        self.require(self.drawing == [None; TILES], "an item ended during a pass");
        self.concluded += 1;
    }
}

impl Canvas {
    fn with<R>(&self, look: impl FnOnce(&mut History) -> R) -> R {
        look(&mut self.0.lock().unwrap())
    }

    pub fn call(&self, number: u64) {
        preempt();
        self.with(|history| history.conclude(number));
    }

    pub fn check_done(&self, items: u64) {
        let (breaches, concluded) = self.with(|history| (history.breaches.clone(), history.concluded));
        assert!(breaches.is_empty(), "{breaches:?}");
        assert!(concluded >= items);
    }

    pub fn check_at_rest(&self) {
        assert_eq!(self.with(|history| history.drawing), [None; TILES]);
    }

    pub fn tiles_drawn(&self) -> usize {
        self.with(|history| history.drawn.iter().map(Vec::len).sum())
    }

    pub fn threads(&self) -> u32 {
        self.with(|history| history.threads.count_ones())
    }
}

#[derive(PartialEq)]
enum Fault {
    None,
    InBinning,
    InTile,
}

pub struct Work {
    canvas: Arc<Canvas>,
    number: u64,
    target: u8,
    cost: usize,
    fault: Fault,
    has_scene: bool,
}

impl Work {
    pub fn new(canvas: Arc<Canvas>, number: u64, target: u8, cost: usize) -> Work {
        Work { canvas, number, target, cost, fault: Fault::None, has_scene: false }
    }

    pub fn failing_to_bin(self) -> Work {
        Work { fault: Fault::InBinning, ..self }
    }

    pub fn panicking_in_a_tile(self) -> Work {
        Work { fault: Fault::InTile, ..self }
    }

    pub fn bin(&mut self, workspace: &mut Workspace) -> Result<(), ()> {
        preempt();
        self.canvas.with(|history| {
            history.require(!self.has_scene, "a recording was binned twice");
            history.threads |= 1 << workspace.thread;
        });
        self.has_scene = true;
        if self.fault == Fault::InBinning { Err(()) } else { Ok(()) }
    }

    pub fn drop_scene(&mut self) {
        self.has_scene = false;
    }

    pub fn draw_tile(&self, tile: usize, workspace: &mut Workspace) {
        if !self.has_scene {
            return;
        }
        if self.fault == Fault::InTile && tile == 1 {
            // This way of panicking prints nothing.
            std::panic::resume_unwind(Box::new(()));
        }
        self.canvas.with(|history| {
            history.require(history.drawing[tile].is_none(), "two threads drew one tile");
            history.require(history.drawing.iter().flatten().all(|&t| t == self.target), "two passes overlapped");
            history.require(history.drawn[tile].last() < Some(&self.number), "a tile was drawn out of order");
            history.drawing[tile] = Some(self.target);
            history.threads |= 1 << workspace.thread;
        });
        preempt();
        self.canvas.with(|history| {
            history.drawing[tile] = None;
            history.drawn[tile].push(self.number);
        });
    }

    pub fn conclude(&mut self) {
        preempt();
        self.canvas.with(|history| {
            let is_whole = history.drawn.iter().all(|items| items.contains(&self.number));
            history.require(is_whole || self.fault != Fault::None, "a tile was left out");
            history.conclude(self.number);
        });
    }

    pub fn has_target_of(&self, other: &Work) -> bool {
        self.target == other.target
    }

    pub fn tiles(&self) -> TileBox {
        TileBox(if self.has_scene { TILES } else { 0 })
    }

    pub fn cost(&self) -> usize {
        self.cost
    }

    pub fn likely_cost(&self) -> usize {
        self.cost
    }

    pub fn bytes(&self) -> usize {
        1 << 20
    }
}
