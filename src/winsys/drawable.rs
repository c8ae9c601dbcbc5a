//! Windows, pixmaps and pbuffers, for GLX and EGL alike.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Instant;

use parking_lot::Mutex;
use patina_image::{Image, OutOfMemory};
use patina_render::Renderer;

use super::buffers::{Buffers, MAX_SIZE};
use super::context::{self, with_gl};
use super::monitor;
use super::pace::Pace;
use super::x11::Presenter;
use crate::gl::{self, Config, Surface, SurfaceBuffer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Window,
    Pixmap,
    Pbuffer,
}

pub struct Drawable {
    pub kind: Kind,
    config: Config,
    generation: AtomicU32,
    /// How many `Bound` there are.
    bindings: AtomicU32,
    state: Mutex<State>,
}

struct State {
    buffers: Buffers,
    /// None for a pbuffer.
    presenter: Option<Presenter>,
    pace: Pace,
    /// Whether OpenGL has drawn to or read the front buffer since the last swap.
    front_is_used: bool,
}

impl State {
    fn buffer(&mut self, which: SurfaceBuffer) -> Result<Option<Arc<Image>>, OutOfMemory> {
        self.buffers.get(which, |size| self.presenter.as_mut()?.shared_image(size))
    }
}

impl Drawable {
    fn new(kind: Kind, config: Config, size: [usize; 2], presenter: Option<Presenter>) -> Drawable {
        let buffers = Buffers::new(config, size);
        let state = Mutex::new(State { buffers, presenter, pace: Pace::default(), front_is_used: false });
        Drawable { kind, config, generation: 0.into(), bindings: 0.into(), state }
    }

    pub fn on_server(kind: Kind, config: Config, presenter: Presenter) -> Arc<Drawable> {
        Arc::new(Drawable::new(kind, config, presenter.size().unwrap_or_default(), Some(presenter)))
    }

    /// With `largest`, settles for a smaller one rather than fail.
    pub fn pbuffer(config: Config, size: [usize; 2], largest: bool) -> Result<Arc<Drawable>, OutOfMemory> {
        let mut size = if largest { size.map(|length| length.min(MAX_SIZE)) } else { size };
        while size.iter().all(|&length| length <= MAX_SIZE) {
            let pbuffer = Drawable::new(Kind::Pbuffer, config, size, None);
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

    /// Asks the X server for the size of a window. Returns false if the window is no more.
    pub fn refresh(&self) -> bool {
        let exists = self.kind != Kind::Window || self.exists();
        self.follow_size(&mut self.state.lock());
        exists
    }

    /// Whether the X window is still there. Unlike `refresh`, this leaves the buffers alone.
    pub fn exists(&self) -> bool {
        self.state.lock().presenter.as_mut().is_none_or(|presenter| {
            presenter.measure();
            presenter.size().is_some()
        })
    }

    pub fn is_known_gone(&self) -> bool {
        self.state.lock().presenter.as_ref().is_some_and(|presenter| presenter.size().is_none())
    }

    /// An animation hears of a new size with each swap.
    pub fn refresh_unless_animating(&self) {
        let is_animating = self.state.lock().pace.is_animating(Instant::now());
        if !is_animating {
            self.refresh();
        }
    }

    /// Orders the current context's later drawing after X's, as glXWaitX does.
    pub fn catch_up_with_server(&self) {
        if self.shares_front() {
            context::finish();
        }
        self.refresh();
        self.import_front();
    }

    fn shares_front(&self) -> bool {
        self.kind == Kind::Pixmap || !self.config.double_buffered || self.state.lock().front_is_used
    }

    fn follow_size(&self, state: &mut State) {
        if let Some(presenter) = &mut state.presenter
            && let Some(size) = presenter.size().filter(|&size| size != state.buffers.size())
        {
            presenter.release_images();
            state.buffers = Buffers::new(self.config, size);
            self.generation.fetch_add(1, Ordering::Release);
        }
    }

    /// Takes in what X has drawn, if OpenGL uses the front buffer too. OpenGL's own drawing must have been shown.
    fn import_front(&self) {
        let shares_front = self.shares_front();
        let state = &mut *self.state.lock();
        if shares_front
            && let Ok(Some(front)) = state.buffer(SurfaceBuffer::Front)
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
        if self.config.double_buffered { SurfaceBuffer::Back } else { SurfaceBuffer::Front }
    }

    fn is_drawn_by(&self, gl: &gl::Context) -> bool {
        gl.draw_surface.as_ref().is_some_and(|surface| std::ptr::addr_eq(Arc::as_ptr(surface), self))
    }

    /// Shows the back buffer. Like the other software renderers, and as many programs assume, this keeps its contents.
    pub fn swap(&self) -> Result<(), OutOfMemory> {
        let swaps = self.config.double_buffered && self.kind != Kind::Pixmap;
        let in_context = with_gl(|gl| {
            self.is_drawn_by(gl).then(|| {
                gl.submit();
                gl.front_changed &= !swaps;
                gl.flush().ok();
                // Another thread's drawing would not be ordered after work that is left queued here.
                let own = 1 + u32::from(
                    gl.read_surface.as_ref().is_some_and(|read| std::ptr::addr_eq(Arc::as_ptr(read), self)),
                );
                if swaps { self.exchange(&mut gl.renderer, self.bindings() <= own) } else { Ok(()) }
            })
        });
        match in_context.flatten() {
            Some(result) => result,
            None if swaps => self.exchange(&mut Renderer::default(), false),
            None => Ok(()),
        }
    }

    fn exchange(&self, renderer: &mut Renderer, may_leave_work: bool) -> Result<(), OutOfMemory> {
        let state = &mut *self.state.lock();
        let (Some(frame), Some(next)) = (state.buffer(SurfaceBuffer::Back)?, state.buffer(SurfaceBuffer::Front)?)
        else {
            return Ok(());
        };
        if let Some(presenter) = &mut state.presenter {
            let now = Instant::now();
            state.pace.note_swap(now);
            let is_animating = state.pace.is_animating(now);
            monitor::frame(&frame, self.config, renderer);
            // The last frame must be drawn and shown before its image is used again.
            renderer.before_read(&next);
            presenter.settle();
            if !(is_animating && may_leave_work && presenter.show_when_drawn(&frame, renderer)) {
                renderer.before_read(&frame);
                presenter.show(&frame)?;
                if !is_animating {
                    presenter.settle();
                }
            }
        }
        state.buffers.exchange_front_and_back();
        state.front_is_used = false;
        renderer.copy(&frame, &next);
        if !may_leave_work {
            renderer.finish();
        }
        self.generation.fetch_add(1, Ordering::Release);
        self.follow_size(state);
        Ok(())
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
        let state = &mut *self.state.lock();
        if which == SurfaceBuffer::Front
            && !std::mem::replace(&mut state.front_is_used, true)
            && let Some(presenter) = &mut state.presenter
        {
            presenter.settle();
        }
        state.buffer(which)
    }

    fn check_size(&self, viewport: [usize; 2]) {
        let mut state = self.state.lock();
        let is_news = self.kind == Kind::Window
            && viewport != state.buffers.size()
            && !state.pace.is_routine_viewport(viewport, Instant::now());
        drop(state);
        if is_news {
            self.refresh();
        }
    }

    fn show_front(&self, gl: &mut gl::Context) {
        let state = &mut *self.state.lock();
        if let (Some(front), Some(presenter)) = (state.buffers.existing(SurfaceBuffer::Front), &mut state.presenter) {
            gl.renderer.before_read(front);
            monitor::frame(front, self.config, &mut gl.renderer);
            presenter.show(front).ok();
            // Drawing goes on in the same image, so the server must have read it.
            presenter.settle();
            self.follow_size(state);
        }
    }

    fn wait_until_shown(&self) {
        if let Some(presenter) = &mut self.state.lock().presenter {
            presenter.settle();
        }
    }
}

/// A drawable while a current context draws to it, or reads it.
pub struct Bound(Arc<Drawable>);

impl Bound {
    pub fn new(drawable: &Arc<Drawable>) -> Bound {
        if drawable.bindings.fetch_add(1, Ordering::AcqRel) == 0 && drawable.kind == Kind::Pixmap {
            drawable.import_front();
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
