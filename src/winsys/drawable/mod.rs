//! Windows, pixmaps and pbuffers, for GLX and EGL alike: their images, and the presenter that shows them.
//!
//! A window goes round one cycle. It is *between frames* until the first drawing, which gives the buffers the window's
//! size (`resize`). It is then *in mid-frame* until a swap (`swap`) or a flush of the front buffer (`front`).
//!
//! - Contexts keep the images that they were given, so whatever replaces one moves `generation`.
//! - A thread that holds the state may talk to the server, so it takes the display's lock first. `lock` does both.
//!   A plain `state.lock()` is for a look that makes no request.

mod front;
mod resize;
mod swap;

use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use parking_lot::{Mutex, MutexGuard};
use patina_image::{Image, OutOfMemory};
use patina_render::Renderer;

use super::buffers::{Buffers, MAX_SIZE};
use super::context;
use super::host::Busy;
use super::pace::Pace;
use super::presenter::Presenter;
use super::x11::{self, Connection};
use crate::gl::SurfaceBuffer::{Back, DepthStencil, Front};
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
    state: Mutex<State>,
}

struct State {
    buffers: Buffers,
    /// None for a pbuffer, and after `leave_window`.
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

    fn settle(&mut self) {
        if let Some(presenter) = &mut self.presenter {
            presenter.settle();
        }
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
            if pbuffer.buffer(pbuffer.color_buffer()).and_then(|_| pbuffer.buffer(DepthStencil)).is_ok() {
                return Ok(Arc::new(pbuffer));
            }
            if !largest || size[0].max(size[1]) <= 1 {
                break;
            }
            size = size.map(|length| length.div_ceil(2));
        }
        Err(OutOfMemory)
    }

    /// The program can swap no more, and may now close its connection or give the window another drawable. A context
    /// that is still current goes on drawing in the images.
    pub fn leave_window(&self) {
        if self.kind == Kind::Window && self.config.double_buffered {
            self.lock().presenter = None;
        }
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
        if self.kind == Kind::Window
            && let Some(presenter) = &mut self.lock().presenter
        {
            presenter.measure();
        }
        !self.is_known_gone()
    }

    pub fn is_known_gone(&self) -> bool {
        self.state.lock().presenter.as_ref().is_some_and(|presenter| presenter.size().is_none())
    }

    /// Has the next drawing look at the window's size.
    fn end_frame(&self) {
        self.is_between_frames.store(self.kind == Kind::Window, Ordering::Relaxed);
        self.generation.fetch_add(1, Ordering::Release);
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
        if !self.config.has(which) {
            return Ok(None);
        }
        drop(state);
        let state = &mut *self.lock();
        if is_first_use_of_front {
            // The server may still be reading the last frame from it.
            state.settle();
            state.front_is_used = true;
        }
        state.buffer(which)
    }

    fn before_drawing(&self) {
        self.start_frame();
    }

    fn before_clear(&self, gl: &mut gl::Context) {
        self.follow_window_at_clear(gl);
    }

    fn check_size(&self, viewport: [usize; 2], gl: &mut gl::Context) {
        self.follow_window_at_viewport(viewport, gl);
    }

    fn show_front(&self, gl: &mut gl::Context) {
        self.export_front(gl);
    }

    fn finish_drawing(&self, renderer: &mut Renderer) {
        for which in SurfaceBuffer::ALL {
            let image = self.state.lock().buffers.existing(which).cloned();
            image.inspect(|image| renderer.before_write(image));
        }
    }

    fn wait_until_shown(&self) {
        if self.kind != Kind::Pbuffer {
            self.lock().settle();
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
