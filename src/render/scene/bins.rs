//! Which primitives may touch which tile.
//!
//! Primitives are added in the order of drawing, and `seal` ends that. Only then can a tile's be read.

use super::Shape;
use crate::bounds::Bounds;
use crate::{Fallible, Grow, capacity_bytes};

/// A tile's colour and depth fit the first-level cache. Wide tiles suit the prefetcher.
pub const TILE_WIDTH: i32 = 128;
pub const TILE_HEIGHT: i32 = 32;

/// A primitive over more tiles than this is listed once for all, which bounds the memory of a scene.
const MANY_TILES: usize = 32;
/// The cost of setting up a primitive, in pixels.
const PRIMITIVE_COST: usize = 64;

#[derive(Clone, Copy)]
struct Entry {
    tile: [u16; 2],
    primitive: u32,
}

#[derive(Default)]
pub struct Bins {
    entries: Vec<Entry>,
    /// Primitives with the tiles that they span.
    large: Vec<(u32, Bounds)>,
    box_area: usize,
    extent: Bounds,
    /// For each tile of the extent, where its primitives end in `sorted`.
    ends: Vec<u32>,
    sorted: Vec<u32>,
}

impl Bins {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.large.clear();
        self.box_area = 0;
        self.extent = Bounds::EMPTY;
    }

    /// The memory that it keeps after `clear`.
    pub fn bytes(&self) -> usize {
        capacity_bytes(&self.entries)
            + capacity_bytes(&self.large)
            + capacity_bytes(&self.ends)
            + capacity_bytes(&self.sorted)
    }

    /// The tiles that hold `pixels`, which are not empty or negative.
    #[inline(always)]
    pub fn tiles_of(pixels: Bounds) -> Bounds {
        let tile = |pixel: i32, size: i32| (pixel as u32 / size as u32) as i32;
        Bounds {
            low: [tile(pixels.low[0], TILE_WIDTH), tile(pixels.low[1], TILE_HEIGHT)],
            high: [tile(pixels.high[0] - 1, TILE_WIDTH) + 1, tile(pixels.high[1] - 1, TILE_HEIGHT) + 1],
        }
    }

    #[inline(always)]
    pub fn pixels_of([x, y]: [i32; 2]) -> Bounds {
        Bounds { low: [x * TILE_WIDTH, y * TILE_HEIGHT], high: [(x + 1) * TILE_WIDTH, (y + 1) * TILE_HEIGHT] }
    }

    /// Adds a primitive that lies within `pixels`. Its shape is needed only if that box spans several tiles.
    #[inline(always)]
    pub fn add(&mut self, primitive: u32, pixels: Bounds, is_thin: bool, shape: impl FnOnce() -> Shape) -> Fallible {
        let tiles = Self::tiles_of(pixels);
        if tiles.size(0) | tiles.size(1) == 1 {
            self.box_area += pixels.size(0) as usize * pixels.size(1) as usize;
            self.add_to(tiles.low, primitive)
        } else {
            self.add_to_several(primitive, pixels, is_thin, shape)
        }
    }

    #[inline(never)]
    fn add_to_several(
        &mut self,
        primitive: u32,
        pixels: Bounds,
        is_thin: bool,
        shape: impl FnOnce() -> Shape,
    ) -> Fallible {
        let tiles = Self::tiles_of(pixels);
        self.box_area = self.box_area.saturating_add(pixels.area()).min(usize::MAX / 2);
        if tiles.area() > MANY_TILES && !is_thin {
            self.extent = self.extent.union(tiles);
            return self.large.try_push((primitive, tiles)).map(drop);
        }
        let shape = (tiles.size(0).min(tiles.size(1)) > 1).then(shape);
        for y in tiles.low[1]..tiles.high[1] {
            for x in tiles.low[0]..tiles.high[0] {
                if shape.as_ref().is_none_or(|shape| shape.may_touch(Self::pixels_of([x, y]).intersect(pixels))) {
                    self.add_to([x, y], primitive)?;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn add_to(&mut self, [x, y]: [i32; 2], primitive: u32) -> Fallible {
        self.entries.try_push(Entry { tile: [x as u16, y as u16], primitive }).map(drop)
    }

    /// Sorts the entries by tile, keeping their order within each.
    pub fn seal(&mut self) -> Fallible {
        let tile_of = |entry: &Entry| entry.tile.map(i32::from);
        let mut extent = self.extent;
        for [x, y] in self.entries.iter().map(tile_of) {
            extent = extent.union(Bounds { low: [x, y], high: [x + 1, y + 1] });
        }
        self.ends.clear();
        self.ends.make_room(extent.area())?;
        self.ends.resize(extent.area(), 0);
        self.sorted.make_room(self.entries.len().saturating_sub(self.sorted.len()))?;
        self.sorted.resize(self.entries.len(), 0);
        // Neighbours mostly share a tile, so each run of them updates its counter once.
        let runs = || self.entries.chunk_by(|a, b| a.tile == b.tile);
        for run in runs() {
            self.ends[extent.index_of(tile_of(&run[0]))] += run.len() as u32;
        }
        let mut total = 0;
        for end in &mut self.ends {
            total += std::mem::replace(end, total);
        }
        for run in runs() {
            let end = &mut self.ends[extent.index_of(tile_of(&run[0]))];
            for (slot, entry) in self.sorted[*end as usize..].iter_mut().zip(run) {
                *slot = entry.primitive;
            }
            *end += run.len() as u32;
        }
        self.extent = extent;
        Ok(())
    }

    /// A box around the tiles that have anything to do.
    pub fn extent(&self) -> Bounds {
        self.extent
    }

    /// Roughly the work of drawing everything, counted in pixels.
    pub fn cost(&self) -> usize {
        self.box_area + self.entries.len() * PRIMITIVE_COST
    }

    /// A tile's primitives, in the order of drawing.
    #[inline(always)]
    pub fn primitives(&self, tile: [i32; 2]) -> TilePrimitives<'_> {
        if !self.extent.contains(tile) {
            return TilePrimitives { tile, own: &[], large: &[] };
        }
        let index = self.extent.index_of(tile);
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        TilePrimitives { tile, own: &self.sorted[start as usize..self.ends[index] as usize], large: &self.large }
    }
}

pub struct TilePrimitives<'a> {
    tile: [i32; 2],
    own: &'a [u32],
    large: &'a [(u32, Bounds)],
}

impl TilePrimitives<'_> {
    #[inline(always)]
    pub fn is_surely_empty(&self) -> bool {
        self.own.is_empty() && self.large.is_empty()
    }
}

impl Iterator for TilePrimitives<'_> {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        let own = self.own.first().copied();
        while let [(primitive, tiles), rest @ ..] = self.large
            && *primitive < own.unwrap_or(u32::MAX)
        {
            self.large = rest;
            if tiles.contains(self.tile) {
                return Some(*primitive);
            }
        }
        self.own = self.own.get(1..)?;
        own
    }
}
