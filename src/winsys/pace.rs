//! The timing of a window's frames: telling an animation from a program that draws now and then, and swap intervals.
//!
//! An animation cannot afford to wait for the server in each frame. An occasional frame can, and other programs then
//! find it on the screen as soon as it is swapped.

use std::time::{Duration, Instant};

use once_cell::sync::Lazy;
use smallvec::SmallVec;

const LONGEST_FRAME: Duration = Duration::from_millis(200);
const FRAMES_OF_AN_ANIMATION: u32 = 3;
/// A frame with more sizes of viewport than this is taken to know of no new window size.
const MOST_VIEWPORTS: usize = 16;

type Sizes = SmallVec<[[usize; 2]; 2]>;

/// Mesa's setting, with which benchmarks turn off the interval that a program asks for.
pub static IGNORES_SWAP_INTERVAL: Lazy<bool> =
    Lazy::new(|| std::env::var_os("vblank_mode").is_some_and(|mode| mode == "0"));

#[derive(Default)]
pub struct Pace {
    /// When the last paced swap was due to return.
    last_turn: Option<Instant>,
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

    /// When a swap may return, if frames are to be `spacing` apart. Counting from the last turn keeps the rate exact
    /// however late a sleep ends. A frame that is late does not wait, and later ones do not make up for it.
    pub fn next_turn(&mut self, spacing: Duration, now: Instant) -> Instant {
        *self.last_turn.insert(self.last_turn.map_or(now, |last| now.max(last + spacing)))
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
    fn turns_keep_their_spacing_and_never_catch_up() {
        let mut pace = Pace::default();
        let start = Instant::now();
        let at = |milliseconds| start + Duration::from_millis(milliseconds);
        let turns = [0, 3, 12, 55, 56].map(|now| pace.next_turn(Duration::from_millis(10), at(now)));
        assert_eq!(turns, [0, 10, 20, 55, 65].map(at));
    }

    #[test]
    fn only_a_viewport_that_an_animation_repeats_is_routine() {
        let mut pace = Pace::default();
        let now = Instant::now();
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
