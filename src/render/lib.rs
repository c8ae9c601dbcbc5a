//! The renderer: record, bin, then shade by tile.
//!
//! The calling thread only notes what a draw needs (`record`). Any thread turns a recording into a scene: it shades
//! the vertices (`vertex`), clips and bins the primitives (`setup`), and works out what each state needs (`plan`).
//! Threads then take tiles, find the covered blocks of 4×2 pixels (`raster`) and colour them in batches (`fragment`,
//! `sample`). `schedule` hands out that work.

#![expect(clippy::needless_range_loop, reason = "index loops over small arrays of vectors are sure to be inlined")]

mod blocks;
mod bounds;
mod color;
mod data_store;
mod element_format;
mod fragment;
mod indices;
mod input;
mod plan;
mod primitive;
mod range_test;
mod raster;
mod record;
mod renderer;
mod sample;
mod scene;
mod schedule;
mod setup;
mod sparse_box;
mod state;
mod vertex;

pub use data_store::{DataStore, StoreRange};
pub use element_format::{Conversion, ElementFormat, Scalar};
pub use fragment::sample_position;
pub use indices::{IndexList, IndexType, Indices};
pub use input::*;
use patina_image::OutOfMemory;
pub use plan::COMMON_BLENDS;
pub use record::Mesh;
pub use renderer::Renderer;
pub use sample::sample_alone;
pub use schedule::{Failure, HoldsUpWork, Mark, panics_in_queued_work, set_thread_limit, thread_count};
pub use state::*;

type Fallible<T = ()> = Result<T, OutOfMemory>;

/// Growth that reports a lack of memory instead of aborting.
trait Grow<T> {
    fn make_room(&mut self, more: usize) -> Fallible;
    /// Gives the index of the new item.
    fn try_push(&mut self, item: T) -> Fallible<u32>;
}

impl<T> Grow<T> for Vec<T> {
    #[inline(always)]
    fn make_room(&mut self, more: usize) -> Fallible {
        if self.capacity() - self.len() >= more { Ok(()) } else { self.try_reserve(more).map_err(|_| OutOfMemory) }
    }

    #[inline(always)]
    fn try_push(&mut self, item: T) -> Fallible<u32> {
        self.make_room(1)?;
        self.push(item);
        Ok(self.len() as u32 - 1)
    }
}

/// The memory that a vector keeps.
fn capacity_bytes<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}

/// Part of a vector, by index.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The items added to `items` since it had the length `start`.
    fn since<T>(start: usize, items: &[T]) -> Span {
        Span { start: start as u32, end: items.len() as u32 }
    }

    #[inline(always)]
    fn of<T>(self, items: &[T]) -> &[T] {
        &items[self.start as usize..self.end as usize]
    }
}

/// The positions of the set bits, lowest first.
#[derive(Clone, Copy)]
struct Bits(u64);

impl Iterator for Bits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let lowest = self.0.trailing_zeros() as usize;
        self.0 &= self.0 - 1;
        Some(lowest)
    }
}
