//! Boxes of pixels or tiles.

use crate::{Rect, RenderTarget};

/// From `low` up to but not including `high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub low: [i32; 2],
    pub high: [i32; 2],
}

impl Default for Bounds {
    fn default() -> Bounds {
        Bounds::EMPTY
    }
}

impl Bounds {
    /// Leaves any box unchanged in a union.
    pub const EMPTY: Bounds = Bounds { low: [i32::MAX; 2], high: [i32::MIN; 2] };

    /// The target's pixels that lie in all of `limits`.
    pub fn within(target: &RenderTarget, limits: impl IntoIterator<Item = Rect>) -> Bounds {
        let whole = Rect { x: 0, y: 0, width: target.width as i32, height: target.height as i32 };
        let rect = limits.into_iter().fold(whole, Rect::intersect);
        Bounds { low: [rect.x, rect.y], high: [rect.x + rect.width, rect.y + rect.height] }
    }

    #[inline(always)]
    pub fn intersect(self, other: Bounds) -> Bounds {
        Bounds {
            low: [self.low[0].max(other.low[0]), self.low[1].max(other.low[1])],
            high: [self.high[0].min(other.high[0]), self.high[1].min(other.high[1])],
        }
    }

    #[inline(always)]
    pub fn union(self, other: Bounds) -> Bounds {
        Bounds {
            low: [self.low[0].min(other.low[0]), self.low[1].min(other.low[1])],
            high: [self.high[0].max(other.high[0]), self.high[1].max(other.high[1])],
        }
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        (self.low[0] >= self.high[0]) | (self.low[1] >= self.high[1])
    }

    #[inline(always)]
    pub fn contains(self, [x, y]: [i32; 2]) -> bool {
        (self.low[0]..self.high[0]).contains(&x) && (self.low[1]..self.high[1]).contains(&y)
    }

    #[inline(always)]
    pub fn size(self, axis: usize) -> i32 {
        self.high[axis] - self.low[axis]
    }

    #[inline(always)]
    pub fn area(self) -> usize {
        if self.is_empty() { 0 } else { self.size(0) as usize * self.size(1) as usize }
    }

    /// Counts along the rows.
    #[inline(always)]
    pub fn nth(self, index: usize) -> [i32; 2] {
        [self.low[0] + index as i32 % self.size(0), self.low[1] + index as i32 / self.size(0)]
    }

    #[inline(always)]
    pub fn index_of(self, [x, y]: [i32; 2]) -> usize {
        ((y - self.low[1]) * self.size(0) + x - self.low[0]) as usize
    }
}
