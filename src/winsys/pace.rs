//! Telling a running animation from a program that draws now and then.
//!
//! An animation cannot afford to wait for the X server in each frame, and is none the worse for one frame at an old
//! size. An occasional frame stays on the screen, so it must be right, and a round trip costs it nothing.

use std::time::{Duration, Instant};

use smallvec::SmallVec;

const LONGEST_FRAME: Duration = Duration::from_millis(200);
const FRAMES_OF_AN_ANIMATION: u32 = 3;
const MOST_VIEWPORTS: usize = 16;

type Sizes = SmallVec<[[usize; 2]; 2]>;

#[derive(Default)]
pub struct Pace {
    last_swap: Option<Instant>,
    close_swaps: u32,
    viewports: Sizes,
    last_frames_viewports: Sizes,
}

impl Pace {
    pub fn note_swap(&mut self, now: Instant) {
        self.close_swaps = if self.is_recent(now) { self.close_swaps.saturating_add(1) } else { 1 };
        self.last_swap = Some(now);
        self.last_frames_viewports = std::mem::take(&mut self.viewports);
    }

    fn is_recent(&self, now: Instant) -> bool {
        self.last_swap.is_some_and(|last| now - last < LONGEST_FRAME)
    }

    pub fn is_animating(&self, now: Instant) -> bool {
        self.close_swaps >= FRAMES_OF_AN_ANIMATION && self.is_recent(now)
    }

    /// Notes a viewport's size, and returns whether it is one that an animation sets in every frame.
    pub fn is_routine_viewport(&mut self, size: [usize; 2], now: Instant) -> bool {
        let is_noted = self.viewports.contains(&size) || self.viewports.len() == MOST_VIEWPORTS;
        if !is_noted {
            self.viewports.push(size);
        }
        self.is_animating(now) && (is_noted || self.last_frames_viewports.contains(&size))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_viewport_that_an_animation_repeats_is_routine() {
        let (mut pace, now) = (Pace::default(), Instant::now());
        for _ in 0..FRAMES_OF_AN_ANIMATION {
            assert!(!pace.is_routine_viewport([64, 64], now));
            pace.note_swap(now);
        }
        assert!(pace.is_routine_viewport([64, 64], now));
        assert!(!pace.is_routine_viewport([300, 200], now));
        pace.note_swap(now);
        pace.note_swap(now);
        assert!(!pace.is_routine_viewport([300, 200], now), "it was not set in the last frame");
        assert!(!pace.is_routine_viewport([300, 200], now + LONGEST_FRAME), "the animation has stopped");
    }
}
