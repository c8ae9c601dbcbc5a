//! Rectangles of pixels, in numbers wide enough that no arguments of a command overflow them.

use std::ops::Range;

/// A rectangle of pixels. It may lie anywhere that 32-bit arguments can put it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub x: i64,
    pub y: i64,
    pub width: usize,
    pub height: usize,
}

impl Area {
    pub fn sized([width, height]: [usize; 2]) -> Area {
        Area { x: 0, y: 0, width, height }
    }

    pub fn size(self) -> [usize; 2] {
        [self.width, self.height]
    }

    pub fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    pub fn moved(self, x: i64, y: i64) -> Area {
        Area { x: self.x + x, y: self.y + y, ..self }
    }

    pub fn columns(self) -> Range<i64> {
        self.x..self.x + self.width as i64
    }

    pub fn rows(self) -> Range<i64> {
        self.y..self.y + self.height as i64
    }

    pub fn intersect(self, other: Area) -> Area {
        let overlap = |a: Range<i64>, b: Range<i64>| {
            let start = a.start.max(b.start);
            (start, (a.end.min(b.end) - start).max(0) as usize)
        };
        let (x, width) = overlap(self.columns(), other.columns());
        let (y, height) = overlap(self.rows(), other.rows());
        Area { x, y, width, height }
    }
}
