//! One renderer's unfinished work, and the order in which to do it. All of it is used under the pool's lock.
//!
//! Items are numbered in the order of submission. One leaves the front of `items` when its pass or call starts, and
//! `front` then says so until it is finished. Nothing else starts meanwhile but binning.

use std::collections::VecDeque;
use std::sync::Arc;

use super::claims::Claims;
use super::progress::{Mark, Progress};
use super::work::{TileBox, Work, Workspace};

/// Drawing this many plain pixels takes about as long as waking a thread.
pub const PIXELS_PER_THREAD: usize = 32 << 10;

pub enum Item {
    Recorded(Box<Work>),
    /// Keeps the place of a recording that a thread has taken.
    Binning,
    Binned(Box<Work>),
    Call(Box<dyn FnOnce() + Send>),
}

pub enum Job {
    /// With the item's number.
    Bin(Box<Work>, u64),
    Draw(Arc<Pass>),
    Call(Box<dyn FnOnce() + Send>),
}

/// Scenes with one target, drawn tile by tile by any number of threads.
pub struct Pass {
    #[expect(clippy::vec_box, reason = "the boxes move between queues")]
    pub works: Vec<Box<Work>>,
    tiles: TileBox,
    claims: Claims,
    /// How many threads it is worth.
    seats: usize,
}

impl Pass {
    /// Draws a tile that nobody else gets. False if all are claimed.
    pub fn draw_a_tile(&self, workspace: &mut Workspace) -> bool {
        let Some(index) = self.claims.take(workspace.thread) else { return false };
        for work in &self.works {
            work.draw_tile(self.tiles.nth(index), workspace);
        }
        true
    }

    /// Leaves the unclaimed tiles undrawn.
    pub fn abandon(&self) {
        while self.claims.take(0).is_some() {}
    }
}

/// What has left the front of the items and is not yet finished.
enum Front {
    Nothing,
    /// With the number of threads that are in it.
    Pass(Arc<Pass>, usize),
    /// A call is running, or the last thread of a pass is releasing its recordings.
    Ending,
}

pub struct Backlog {
    pub progress: Arc<Progress>,
    items: VecDeque<Item>,
    /// The number of the first of `items`.
    first_number: u64,
    front: Front,
    /// How many of `items` are `Recorded`.
    unbinned: usize,
    /// The work that has been submitted, roughly and in pixels. While it is little, it is left for the renderer's own
    /// thread, which will probably ask for the picture sooner than a worker could wake.
    load: usize,
}

impl Backlog {
    /// For a renderer whose earlier items are all finished.
    pub fn new(progress: Arc<Progress>) -> Backlog {
        let first_number = progress.finished();
        Backlog { progress, items: VecDeque::new(), first_number, front: Front::Nothing, unbinned: 0, load: 0 }
    }

    pub fn push(&mut self, item: Item) {
        let load = match &item {
            Item::Recorded(work) => work.likely_cost(),
            _ => usize::MAX,
        };
        self.load = self.load.saturating_add(load);
        self.unbinned += usize::from(matches!(item, Item::Recorded(_)));
        self.items.push_back(item);
    }

    /// Lets the workers do all of it, however little it is.
    pub fn open_to_workers(&mut self) {
        self.load = usize::MAX;
    }

    /// The place after its last item.
    pub fn end(&self) -> Mark {
        Mark { progress: self.progress.clone(), count: self.first_number + self.items.len() as u64 }
    }

    /// How many more workers it could keep busy now.
    pub fn jobs_for_workers(&self) -> usize {
        let can_start =
            matches!(self.front, Front::Nothing) && matches!(self.items.front(), Some(Item::Binned(_) | Item::Call(_)));
        let others = if self.load > 2 * PIXELS_PER_THREAD { self.unbinned + usize::from(can_start) } else { 0 };
        self.free_seats() + others
    }

    fn free_seats(&self) -> usize {
        match &self.front {
            Front::Pass(pass, drawers) if pass.claims.has_free() => pass.seats.saturating_sub(*drawers),
            _ => 0,
        }
    }

    /// Binning goes before a new pass, because one pass over many scenes keeps each tile in the cache for longer.
    /// `threads` is the number that might draw.
    pub fn take_job(&mut self, threads: usize) -> Option<Job> {
        if let Front::Pass(pass, drawers) = &mut self.front
            && pass.claims.has_free()
        {
            *drawers += 1;
            return Some(Job::Draw(pass.clone()));
        }
        let leading = self.items.iter().take_while(|item| !matches!(item, Item::Call(_))).count();
        self.take_binning(leading).or_else(|| self.take_front(threads)).or_else(|| self.take_binning(self.items.len()))
    }

    fn take_binning(&mut self, among: usize) -> Option<Job> {
        let index = self.items.iter().take(among).position(|item| matches!(item, Item::Recorded(_)))?;
        self.unbinned -= 1;
        match std::mem::replace(&mut self.items[index], Item::Binning) {
            Item::Recorded(work) => Some(Job::Bin(work, self.first_number + index as u64)),
            _ => None,
        }
    }

    fn take_front(&mut self, threads: usize) -> Option<Job> {
        if !matches!(self.front, Front::Nothing) {
            return None;
        }
        match self.pop_if(|item| matches!(item, Item::Binned(_) | Item::Call(_)))? {
            Item::Call(call) => {
                self.front = Front::Ending;
                Some(Job::Call(call))
            }
            Item::Binned(first) => {
                let pass = Arc::new(self.start_pass(first, threads));
                self.front = Front::Pass(pass.clone(), 1);
                Some(Job::Draw(pass))
            }
            Item::Recorded(_) | Item::Binning => None,
        }
    }

    fn start_pass(&mut self, first: Box<Work>, threads: usize) -> Pass {
        let mut works = vec![first];
        while let Some(Item::Binned(work)) =
            self.pop_if(|item| matches!(item, Item::Binned(work) if work.has_target_of(&works[0])))
        {
            works.push(work);
        }
        let tiles = works.iter().fold(TileBox::EMPTY, |all, work| all.union(work.tiles()));
        let cost = works.iter().fold(0usize, |all, work| all.saturating_add(work.cost()));
        let seats = cost.div_ceil(PIXELS_PER_THREAD).min(tiles.area()).max(1);
        Pass { works, tiles, claims: Claims::new(tiles.area(), threads), seats }
    }

    fn pop_if(&mut self, wanted: impl FnOnce(&Item) -> bool) -> Option<Item> {
        let item = self.items.pop_front_if(|item| wanted(item))?;
        self.first_number += 1;
        Some(item)
    }

    pub fn return_binned(&mut self, work: Box<Work>, number: u64) {
        self.items[(number - self.first_number) as usize] = Item::Binned(work);
    }

    /// Gives the pass to the last thread that leaves it, once all its tiles are drawn.
    pub fn leave_pass(&mut self, pass: Arc<Pass>) -> Option<Pass> {
        let Front::Pass(_, drawers) = &mut self.front else { return None };
        *drawers -= 1;
        if *drawers > 0 || pass.claims.has_free() {
            return None;
        }
        self.front = Front::Ending;
        Arc::into_inner(pass)
    }

    /// Ends the pass or call, which had so many items. Tells whether the backlog is now empty.
    pub fn finish_front(&mut self, items: usize) -> bool {
        self.front = Front::Nothing;
        self.progress.finish(items);
        self.items.is_empty()
    }
}
