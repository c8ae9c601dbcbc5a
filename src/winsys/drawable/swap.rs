//! Swapping: showing the back buffer, and starting the next frame from its picture.
//!
//! The images change places, and the new back buffer gets a deferred copy of the frame. That keeps its contents, as the
//! other software renderers do and as many programs assume, and costs nothing if the next frame starts with a clear.

use std::sync::atomic::Ordering;
use std::time::Instant;

use patina_image::{Area, OutOfMemory};
use patina_render::Renderer;

use super::{Drawable, Kind, State};
use crate::gl::SurfaceBuffer::{Back, BackRight, Front, FrontRight};
use crate::winsys::context::with_gl;
use crate::winsys::monitor;
use crate::winsys::pace::IGNORES_SWAP_INTERVAL;
use crate::winsys::presenter::Frame;

/// The time until which the swap interval has the caller sleep.
type Turn = Option<Instant>;

impl Drawable {
    /// How many frames old the back buffer's contents are, or 0 if it has none. The answer holds for the whole frame.
    pub fn buffer_age(&self) -> u32 {
        self.start_frame();
        self.state.lock().has_last_frame.into()
    }

    /// Shows the back buffer, or those parts of it that `damage` lists.
    pub fn swap(&self, damage: &[Area]) -> Result<(), OutOfMemory> {
        let swaps = self.config.double_buffered;
        let in_context = with_gl(|gl| {
            self.is_drawn_by(gl).then(|| {
                gl.submit();
                // What was drawn to the front buffer is about to be replaced.
                gl.front_changed &= !swaps;
                gl.flush().ok();
                // Another thread's drawing would not be ordered after work that is left queued here.
                let is_alone = self.bindings() <= 1 + u32::from(self.is(&gl.read_surface));
                if swaps { self.exchange(&mut gl.renderer, damage, is_alone) } else { Ok(None) }
            })
        });
        let turn = match in_context.flatten() {
            Some(result) => result?,
            None if swaps => self.exchange(&mut Renderer::default(), damage, false)?,
            None => None,
        };
        // Nothing is locked any more, so other threads can use the display meanwhile.
        turn.inspect(|turn| std::thread::sleep(turn.saturating_duration_since(Instant::now())));
        Ok(())
    }

    fn exchange(&self, renderer: &mut Renderer, damage: &[Area], may_leave_work: bool) -> Result<Turn, OutOfMemory> {
        // A frame with no drawing has the window's size too.
        self.start_frame();
        // These waits come before the lock, so that other threads may use the display meanwhile.
        let mut await_drawing = |which| {
            let image = self.state.lock().buffers.existing(which).cloned();
            image.inspect(|image| renderer.before_read(image));
        };
        // The last frame must be drawn before its image is used again.
        await_drawing(Front);
        if !may_leave_work {
            // This frame includes what other contexts have flushed.
            await_drawing(Back);
        }

        let state = &mut *self.lock();
        let Some((image, mut next)) = state.buffer(Back)?.zip(state.buffer(Front)?) else { return Ok(None) };
        let is_paced = self.kind == Kind::Window && !*IGNORES_SWAP_INTERVAL;
        let frame = Frame {
            image: &image,
            damage: if state.has_last_frame { damage } else { &[] },
            swap_interval: if is_paced { self.swap_interval.load(Ordering::Relaxed) } else { 0 },
        };
        let turn = self.present(state, &frame, renderer, may_leave_work)?;
        if let Some(presenter) = &mut state.presenter {
            next = presenter.next_image(&image, next)?;
        }
        // The right eye is never shown, so its images need not change places.
        if let Some((back, front)) = state.buffer(BackRight)?.zip(state.buffer(FrontRight)?) {
            renderer.copy(&back, &front);
        }
        renderer.copy(&image, &next);
        if !may_leave_work {
            renderer.finish();
        }
        state.buffers.replace(Front, image);
        state.buffers.replace(Back, next);
        state.front_is_used = false;
        state.is_just_swapped = self.kind == Kind::Window;
        state.has_last_frame = true;
        self.end_frame();
        Ok(turn)
    }

    fn present(
        &self,
        state: &mut State,
        frame: &Frame,
        renderer: &mut Renderer,
        may_leave_work: bool,
    ) -> Result<Turn, OutOfMemory> {
        let Some(presenter) = &mut state.presenter else { return Ok(None) };
        let now = Instant::now();
        state.pace.note_swap(now);
        let is_animating = self.kind == Kind::Window && state.pace.is_animating(now);
        monitor::frame(frame.image, self.config, renderer);
        presenter.settle();
        let period = if frame.swap_interval > 0 { presenter.refresh_period() } else { None };
        let turn = period.map(|period| state.pace.next_turn(period * frame.swap_interval, now));
        // A caller that is about to sleep had better help to draw.
        let has_time = turn.is_some_and(|turn| turn > now);
        let is_left_to_workers =
            is_animating && may_leave_work && !has_time && presenter.show_when_drawn(frame, renderer);
        if !is_left_to_workers {
            renderer.finish();
            presenter.show(frame)?;
            if !is_animating {
                presenter.settle();
            }
        }
        Ok(turn)
    }
}
