//! Giving a window's buffers its size.
//!
//! They take it at the first drawing of each frame. On X they also do so in mid-frame, whenever the program shows that
//! it may know of a new size. The contents are copied then, so the calling context's drawing is finished first.

use std::sync::atomic::Ordering;
use std::time::Instant;

use patina_render::Renderer;

use super::{Drawable, Kind, State};
use crate::gl::SurfaceBuffer::{Back, Front};
use crate::gl::{self, Surface, SurfaceBuffer};
use crate::winsys::buffers::{Buffers, carry_over};
use crate::winsys::context::with_gl;

impl State {
    /// The window's size as last heard, if the buffers have another.
    fn new_size(&self) -> Option<[usize; 2]> {
        self.presenter.as_ref()?.size().filter(|&size| size != self.buffers.size())
    }

    fn resize(&mut self, size: [usize; 2]) {
        if let Some(presenter) = &mut self.presenter {
            presenter.release_images();
        }
        let resized = Buffers::new(self.buffers.config(), size);
        let old = std::mem::replace(&mut self.buffers, resized);
        for which in SurfaceBuffer::ALL {
            let source = if which == Back && self.is_just_swapped { Front } else { which };
            // If memory runs out, the next use of the buffer reports that.
            if let Some(from) = old.existing(source)
                && let Ok(Some(to)) = self.buffer(which)
            {
                // The last frame may still be queued, and so may what other contexts have flushed.
                Renderer::default().before_read(from);
                carry_over(from, &to);
            }
        }
        self.is_just_swapped = false;
        self.has_last_frame = false;
    }
}

impl Drawable {
    /// The size that the window has now. If the calling thread draws to it, the buffers take that size at once.
    pub fn refresh(&self) -> [usize; 2] {
        if self.kind != Kind::Window {
            return self.size();
        }
        let Some(size) = self.look_for_new_size() else { return self.size() };
        with_gl(|gl| self.is_drawn_by(gl).then(|| self.follow_window(gl)));
        size
    }

    /// As `refresh`, and returns whether the window still exists.
    pub fn refresh_if_it_exists(&self) -> bool {
        let exists = self.exists();
        if self.state.lock().new_size().is_some() {
            self.refresh();
        }
        exists
    }

    pub(super) fn start_frame(&self) {
        // Most calls are in mid-frame, and the load spares them the exchange.
        if !self.is_in_mid_frame() && self.is_between_frames.swap(false, Ordering::Relaxed) {
            let state = &mut *self.lock();
            if let Some(presenter) = &mut state.presenter {
                presenter.update_size();
            }
            self.resize_if_needed(state);
            state.is_just_swapped = false;
        }
    }

    /// A window that no context has drawn to for a while is about to be bound. The context's first viewport comes from
    /// its size.
    pub(super) fn resume(&self) {
        let state = &mut *self.lock();
        let Some(presenter) = &mut state.presenter else { return };
        if presenter.resizes_in_mid_frame() {
            // Making it current has just measured it.
            self.end_frame();
        } else if !self.is_in_mid_frame() {
            presenter.update_size();
        }
        self.resize_if_needed(state);
    }

    pub(super) fn follow_window_at_viewport(&self, viewport: [usize; 2], gl: &mut gl::Context) {
        if self.kind != Kind::Window {
            return;
        }
        let mut state = self.state.lock();
        let is_news = viewport != state.buffers.size() && !state.pace.is_routine_viewport(viewport, Instant::now());
        let is_outdated = state.new_size().is_some();
        drop(state);
        if (is_news || is_outdated) && self.is_in_mid_frame() && self.look_for_new_size().is_some() {
            self.follow_window(gl);
        }
    }

    /// A program that draws now and then may have drawn something without a swap, as in setting itself up. Its next
    /// clear is then the real start of the frame. An animation cannot afford to ask, and soon has another frame.
    pub(super) fn follow_window_at_clear(&self, gl: &mut gl::Context) {
        if self.kind != Kind::Window || !self.is_in_mid_frame() {
            return;
        }
        let is_animating = self.state.lock().pace.is_animating(Instant::now());
        if !is_animating && self.look_for_new_size().is_some() {
            self.follow_window(gl);
        }
    }

    fn is_in_mid_frame(&self) -> bool {
        !self.is_between_frames.load(Ordering::Relaxed)
    }

    fn look_for_new_size(&self) -> Option<[usize; 2]> {
        let mut state = self.lock();
        let presenter = state.presenter.as_mut()?;
        if presenter.resizes_in_mid_frame() || !self.is_in_mid_frame() {
            presenter.update_size();
        }
        state.new_size()
    }

    /// Gives the buffers the size that was last heard of, perhaps in mid-frame.
    fn follow_window(&self, gl: &mut gl::Context) {
        gl.draw_waiting();
        gl.renderer.finish();
        self.resize_if_needed(&mut self.lock());
    }

    fn resize_if_needed(&self, state: &mut State) {
        if let Some(size) = state.new_size() {
            state.resize(size);
            self.generation.fetch_add(1, Ordering::Release);
        }
    }
}
