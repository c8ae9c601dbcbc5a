//! Windows, pixmaps and pbuffers, for GLX and EGL alike.
//!
//! A window's buffers take its size at the first drawing of each frame, and whenever the program shows that it may know
//! of a new one. They keep their contents then, so no drawing may be queued for them.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::time::Instant;

use parking_lot::{Mutex, MutexGuard};
use patina_image::{Area, Image, OutOfMemory};
use patina_render::Renderer;

use super::buffers::{Buffers, MAX_SIZE, carry_over};
use super::context::{self, with_gl};
use super::host::{Busy, after_frame};
use super::monitor;
use super::pace::{IGNORES_SWAP_INTERVAL, Pace};
use super::presenter::{Frame, Presenter};
use super::x11::{self, Connection};
use crate::gl::SurfaceBuffer::{Accumulation, Back, DepthStencil, Front};
use crate::gl::{self, Config, Surface, SurfaceBuffer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Window,
    Pixmap,
    Pbuffer,
}

pub struct Drawable {
    pub kind: Kind,
    pub swap_interval: AtomicU32,
    config: Config,
    generation: AtomicU32,
    /// How many `Bound` there are.
    bindings: AtomicU32,
    /// Whether this is a window whose next drawing starts a frame.
    is_between_frames: AtomicBool,
    /// If the drawable is on an X server.
    connection: Option<Arc<Connection>>,
    /// Take it with `lock` to use the presenter.
    state: Mutex<State>,
}

struct State {
    buffers: Buffers,
    /// None for a pbuffer.
    presenter: Option<Box<dyn Presenter>>,
    pace: Pace,
    /// Whether OpenGL has drawn to or read the front buffer since the last swap.
    front_is_used: bool,
    /// Whether the front buffer holds the whole picture, and the back one has yet to get it.
    is_just_swapped: bool,
    /// Whether a frame of this size has been swapped.
    has_last_frame: bool,
}

impl State {
    fn buffer(&mut self, which: SurfaceBuffer) -> Result<Option<Arc<Image>>, OutOfMemory> {
        self.buffers.get(which, |size| self.presenter.as_mut()?.shared_image(size))
    }

    /// The window's size as last heard, if the buffers have another.
    fn new_size(&self) -> Option<[usize; 2]> {
        self.presenter.as_ref()?.size().filter(|&size| size != self.buffers.size())
    }

    fn resize(&mut self, size: [usize; 2]) {
        // This also waits until the last frame has been drawn.
        self.presenter.iter_mut().for_each(|presenter| presenter.release_images());
        let resized = Buffers::new(self.buffers.config(), size);
        let old = std::mem::replace(&mut self.buffers, resized);
        for which in [Front, Back, DepthStencil, Accumulation] {
            let source = if which == Back && self.is_just_swapped { Front } else { which };
            // If memory runs out, the next use of the buffer reports that.
            if let Some(from) = old.existing(source)
                && let Ok(Some(to)) = self.buffer(which)
            {
                carry_over(from, &to);
            }
        }
        self.is_just_swapped = false;
        self.has_last_frame = false;
    }
}

/// The state, with leave to talk to the server. The fields are dropped in this order.
struct Locked<'a> {
    state: MutexGuard<'a, State>,
    _display: Option<x11::Lock>,
    _busy: Busy,
}

impl Deref for Locked<'_> {
    type Target = State;

    fn deref(&self) -> &State {
        &self.state
    }
}

impl DerefMut for Locked<'_> {
    fn deref_mut(&mut self) -> &mut State {
        &mut self.state
    }
}

impl Drawable {
    fn new(
        kind: Kind,
        config: Config,
        size: [usize; 2],
        presenter: Option<Box<dyn Presenter>>,
        connection: Option<Arc<Connection>>,
    ) -> Drawable {
        let state = Mutex::new(State {
            buffers: Buffers::new(config, size),
            presenter,
            pace: Pace::default(),
            front_is_used: false,
            is_just_swapped: false,
            has_last_frame: false,
        });
        Drawable {
            kind,
            swap_interval: 0.into(),
            config,
            generation: 0.into(),
            bindings: 0.into(),
            is_between_frames: (kind == Kind::Window).into(),
            connection,
            state,
        }
    }

    /// `connection` is the presenter's, if that is one for X.
    pub fn on_server(
        kind: Kind,
        config: Config,
        presenter: impl Presenter + 'static,
        connection: Option<&Arc<Connection>>,
    ) -> Arc<Drawable> {
        let size = presenter.size().unwrap_or_default();
        Arc::new(Drawable::new(kind, config, size, Some(Box::new(presenter)), connection.cloned()))
    }

    /// With `largest`, settles for a smaller one rather than fail.
    pub fn pbuffer(config: Config, size: [usize; 2], largest: bool) -> Result<Arc<Drawable>, OutOfMemory> {
        let mut size = if largest { size.map(|length| length.min(MAX_SIZE)) } else { size };
        while size.iter().all(|&length| length <= MAX_SIZE) {
            let pbuffer = Drawable::new(Kind::Pbuffer, config, size, None, None);
            if pbuffer.buffer(pbuffer.color_buffer()).and_then(|_| pbuffer.buffer(SurfaceBuffer::DepthStencil)).is_ok()
            {
                return Ok(Arc::new(pbuffer));
            }
            if !largest || size[0].max(size[1]) <= 1 {
                break;
            }
            size = size.map(|length| length.div_ceil(2));
        }
        Err(OutOfMemory)
    }

    /// How many times a current context draws to or reads this drawable, in all threads.
    pub fn bindings(&self) -> u32 {
        self.bindings.load(Ordering::Acquire)
    }

    fn lock(&self) -> Locked<'_> {
        let busy = Busy::begin();
        let display = self.connection.as_ref().map(|connection| connection.lock());
        Locked { state: self.state.lock(), _display: display, _busy: busy }
    }

    /// Asks the server whether the window is still there.
    pub fn exists(&self) -> bool {
        if self.kind == Kind::Window {
            self.lock().presenter.iter_mut().for_each(|presenter| presenter.measure());
        }
        !self.is_known_gone()
    }

    pub fn is_known_gone(&self) -> bool {
        self.state.lock().presenter.as_ref().is_some_and(|presenter| presenter.size().is_none())
    }

    /// The size that the window has now. If the calling thread draws to it, the buffers take that size at once.
    pub fn refresh(&self) -> [usize; 2] {
        if self.kind != Kind::Window {
            return self.size();
        }
        let Some(size) = self.look_for_new_size() else { return self.size() };
        with_gl(|gl| self.is_drawn_by(gl).then(|| self.follow_window(gl)));
        size
    }

    fn look_for_new_size(&self) -> Option<[usize; 2]> {
        let mut state = self.lock();
        let presenter = state.presenter.as_mut()?;
        if presenter.resizes_in_mid_frame() || self.is_between_frames.load(Ordering::Relaxed) {
            presenter.update_size();
        }
        state.new_size()
    }

    /// As `refresh`, and returns whether the window still exists.
    pub fn refresh_if_it_exists(&self) -> bool {
        let exists = self.exists();
        if self.state.lock().new_size().is_some() {
            self.refresh();
        }
        exists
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

    /// A window that no context has drawn to for a while is about to be bound.
    fn resume(&self) {
        let state = &mut *self.lock();
        self.resize_if_needed(state);
        if state.presenter.as_ref().is_some_and(|presenter| presenter.resizes_in_mid_frame()) {
            self.end_frame();
        }
    }

    /// Has the next drawing look at the window's size.
    fn end_frame(&self) {
        self.is_between_frames.store(self.kind == Kind::Window, Ordering::Relaxed);
        self.generation.fetch_add(1, Ordering::Release);
    }

    /// How many frames old the back buffer's contents are, or 0 if it has none. The answer holds for the whole frame.
    pub fn buffer_age(&self) -> u32 {
        self.before_drawing();
        self.state.lock().has_last_frame.into()
    }

    /// Orders the current context's later drawing after X's, as glXWaitX does.
    pub fn catch_up_with_server(&self) {
        if self.shares_front() {
            context::finish();
        }
        self.refresh_if_it_exists();
        self.import_front();
    }

    fn shares_front(&self) -> bool {
        self.kind == Kind::Pixmap || !self.config.double_buffered || self.state.lock().front_is_used
    }

    /// Takes in what X has drawn, if OpenGL uses the front buffer too. OpenGL's own drawing must have been shown.
    fn import_front(&self) {
        let shares_front = self.shares_front();
        let state = &mut *self.lock();
        if shares_front
            && let Ok(Some(front)) = state.buffer(Front)
            && let Some(presenter) = &mut state.presenter
        {
            presenter.fetch(&front);
        }
    }

    /// The image that holds the picture so far, with the current context's drawing done.
    pub fn picture(&self) -> Result<Arc<Image>, OutOfMemory> {
        context::finish();
        self.buffer(self.color_buffer())?.ok_or(OutOfMemory)
    }

    fn color_buffer(&self) -> SurfaceBuffer {
        if self.config.double_buffered { Back } else { Front }
    }

    fn is(&self, surface: &Option<Arc<dyn Surface>>) -> bool {
        surface.as_ref().is_some_and(|surface| std::ptr::addr_eq(Arc::as_ptr(surface), self))
    }

    fn is_drawn_by(&self, gl: &gl::Context) -> bool {
        self.is(&gl.draw_surface)
    }

    /// Shows the back buffer, or those parts of it that `damage` lists. Like the other software renderers, and as many
    /// programs assume, this keeps its contents.
    pub fn swap(&self, damage: &[Area]) -> Result<(), OutOfMemory> {
        let swaps = self.config.double_buffered;
        let in_context = with_gl(|gl| {
            self.is_drawn_by(gl).then(|| {
                gl.submit();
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
        turn.inspect(|turn| std::thread::sleep(turn.saturating_duration_since(Instant::now())));
        Ok(())
    }

    /// Returns the time until which the swap interval has the caller sleep.
    fn exchange(
        &self,
        renderer: &mut Renderer,
        damage: &[Area],
        may_leave_work: bool,
    ) -> Result<Option<Instant>, OutOfMemory> {
        // The last frame must be drawn before its image is used again. Other threads may use the display meanwhile.
        let last_frame = self.state.lock().buffers.existing(Front).cloned();
        last_frame.inspect(|image| renderer.before_read(image));
        let state = &mut *self.lock();
        let Some((image, mut next)) = state.buffer(Back)?.zip(state.buffer(Front)?) else { return Ok(None) };
        let is_paced = self.kind == Kind::Window && !*IGNORES_SWAP_INTERVAL;
        let swap_interval = if is_paced { self.swap_interval.load(Ordering::Relaxed) } else { 0 };
        let mut turn = None;
        if let Some(presenter) = &mut state.presenter {
            let frame = Frame { image: &image, damage: if state.has_last_frame { damage } else { &[] }, swap_interval };
            let now = Instant::now();
            state.pace.note_swap(now);
            let is_animating = self.kind == Kind::Window && state.pace.is_animating(now);
            monitor::frame(&image, self.config, renderer);
            presenter.settle();
            if swap_interval > 0
                && let Some(period) = presenter.refresh_period()
            {
                turn = Some(state.pace.next_turn(period * swap_interval, now));
            }
            // A caller that is about to sleep had better help to draw.
            let has_time = turn.is_some_and(|turn| turn > now);
            if !(is_animating && may_leave_work && !has_time && presenter.show_when_drawn(&frame, renderer)) {
                renderer.finish();
                presenter.show(&frame)?;
                if !is_animating {
                    presenter.settle();
                }
            }
            next = presenter.next_image(&image, next)?;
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
}

impl Surface for Drawable {
    fn config(&self) -> Config {
        self.config
    }

    fn size(&self) -> [usize; 2] {
        self.state.lock().buffers.size()
    }

    fn generation(&self) -> u32 {
        self.generation.load(Ordering::Acquire)
    }

    fn buffer(&self, which: SurfaceBuffer) -> Result<Option<Arc<Image>>, OutOfMemory> {
        let state = self.state.lock();
        let is_first_use_of_front = which == Front && !state.front_is_used;
        if let Some(image) = state.buffers.existing(which).filter(|_| !is_first_use_of_front) {
            return Ok(Some(image.clone()));
        }
        if !state.buffers.has(which) {
            return Ok(None);
        }
        drop(state);
        let state = &mut *self.lock();
        if is_first_use_of_front {
            state.front_is_used = true;
            state.presenter.iter_mut().for_each(|presenter| presenter.settle());
        }
        state.buffer(which)
    }

    fn before_drawing(&self) {
        if self.is_between_frames.load(Ordering::Relaxed) && self.is_between_frames.swap(false, Ordering::Relaxed) {
            let state = &mut *self.lock();
            state.presenter.iter_mut().for_each(|presenter| presenter.update_size());
            self.resize_if_needed(state);
            state.is_just_swapped = false;
        }
    }

    fn check_size(&self, viewport: [usize; 2], gl: &mut gl::Context) {
        if self.kind != Kind::Window {
            return;
        }
        let mut state = self.state.lock();
        let is_news = viewport != state.buffers.size() && !state.pace.is_routine_viewport(viewport, Instant::now());
        let is_outdated = state.new_size().is_some();
        drop(state);
        let is_in_mid_frame = !self.is_between_frames.load(Ordering::Relaxed);
        if (is_news || is_outdated) && is_in_mid_frame && self.look_for_new_size().is_some() {
            self.follow_window(gl);
        }
    }

    fn show_front(&self, gl: &mut gl::Context) {
        if self.kind == Kind::Pbuffer {
            return;
        }
        gl.renderer.finish();
        let state = &mut *self.lock();
        if let Some((front, presenter)) = state.buffers.existing(Front).zip(state.presenter.as_mut()) {
            monitor::frame(front, self.config, &mut gl.renderer);
            presenter.show(&Frame::whole(front)).ok();
            // Drawing goes on in the same image, so the server must have read it.
            presenter.settle();
            self.end_frame();
            gl.after_command = Some(after_frame);
        }
    }

    fn finish_drawing(&self, renderer: &mut Renderer) {
        for which in [Front, Back, DepthStencil] {
            let image = self.state.lock().buffers.existing(which).cloned();
            image.inspect(|image| renderer.before_write(image));
        }
    }

    fn wait_until_shown(&self) {
        if self.kind != Kind::Pbuffer {
            self.lock().presenter.iter_mut().for_each(|presenter| presenter.settle());
        }
    }
}

/// A drawable while a current context draws to it, or reads it.
pub struct Bound(Arc<Drawable>);

impl Bound {
    pub fn new(drawable: &Arc<Drawable>) -> Bound {
        if drawable.bindings.fetch_add(1, Ordering::AcqRel) == 0 {
            match drawable.kind {
                Kind::Pixmap => drawable.import_front(),
                Kind::Window => drawable.resume(),
                Kind::Pbuffer => {}
            }
        }
        Bound(drawable.clone())
    }

    pub fn surface(&self) -> Arc<dyn Surface> {
        self.0.clone()
    }
}

impl Deref for Bound {
    type Target = Arc<Drawable>;

    fn deref(&self) -> &Arc<Drawable> {
        &self.0
    }
}

impl Drop for Bound {
    fn drop(&mut self) {
        self.0.bindings.fetch_sub(1, Ordering::AcqRel);
    }
}
