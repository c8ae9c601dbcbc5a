//! One renderer's unfinished work, and the order in which to do it.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use super::work::{Pass, Work};

/// What a renderer can learn of its backlog without the pool's lock.
#[derive(Default)]
pub struct Progress {
    /// The items submitted and not yet finished.
    pub pending: AtomicUsize,
    pub out_of_memory: AtomicBool,
}

pub enum Item {
    Recorded(Box<Work>),
    Binning,
    Binned(Box<Work>),
    Call(Box<dyn FnOnce() + Send>),
}

pub enum Job {
    /// With the item's number.
    Bin(Box<Work>, usize),
    Draw(Arc<Pass>),
    Call(Box<dyn FnOnce() + Send>),
}

pub struct Backlog {
    pub progress: Arc<Progress>,
    items: VecDeque<Item>,
    /// The number of the front item.
    front: usize,
    pass: Option<Arc<Pass>>,
    /// Whether a pass or a call has left the front and is not yet finished.
    is_blocked: bool,
}

impl Backlog {
    pub fn new(progress: Arc<Progress>) -> Backlog {
        Backlog { progress, items: VecDeque::new(), front: 0, pass: None, is_blocked: false }
    }

    pub fn push(&mut self, item: Item) {
        self.items.push_back(item);
    }

    /// Binning goes before a new pass, because one pass over many scenes keeps each tile in the cache for longer.
    pub fn take_job(&mut self) -> Option<Job> {
        if let Some(pass) = self.pass.as_ref().filter(|pass| pass.has_free_tiles()) {
            return Some(Job::Draw(pass.clone()));
        }
        let leading = self.items.iter().take_while(|item| !matches!(item, Item::Call(_))).count();
        self.take_binning(leading).or_else(|| self.take_front()).or_else(|| self.take_binning(self.items.len()))
    }

    fn take_binning(&mut self, among: usize) -> Option<Job> {
        let index = self.items.iter().take(among).position(|item| matches!(item, Item::Recorded(_)))?;
        match std::mem::replace(&mut self.items[index], Item::Binning) {
            Item::Recorded(work) => Some(Job::Bin(work, self.front.wrapping_add(index))),
            _ => None,
        }
    }

    fn take_front(&mut self) -> Option<Job> {
        if self.is_blocked {
            return None;
        }
        let job = match self.pop_if(|item| matches!(item, Item::Binned(_) | Item::Call(_)))? {
            Item::Call(call) => Job::Call(call),
            Item::Binned(first) => {
                let mut works = vec![first];
                while let Some(Item::Binned(work)) =
                    self.pop_if(|item| matches!(item, Item::Binned(work) if work.has_target_of(&works[0])))
                {
                    works.push(work);
                }
                Job::Draw(self.pass.insert(Arc::new(Pass::new(works))).clone())
            }
            Item::Recorded(_) | Item::Binning => return None,
        };
        self.is_blocked = true;
        Some(job)
    }

    fn pop_if(&mut self, wanted: impl FnOnce(&Item) -> bool) -> Option<Item> {
        let item = self.items.pop_front_if(|item| wanted(item))?;
        self.front = self.front.wrapping_add(1);
        Some(item)
    }

    pub fn return_binned(&mut self, work: Box<Work>, number: usize) {
        self.items[number.wrapping_sub(self.front)] = Item::Binned(work);
    }

    /// Gives the pass to the last thread that leaves it.
    pub fn leave_pass(&mut self, pass: Arc<Pass>) -> Option<Pass> {
        self.pass = None;
        Arc::into_inner(pass)
    }

    pub fn unblock(&mut self) {
        self.is_blocked = false;
    }
}
