//! The front buffer, which OpenGL and X both draw in.
//!
//! Each has a copy. OpenGL's goes to the server at a flush, and the server's comes back at glXWaitX.

use super::{Drawable, Kind};
use crate::gl::{self, SurfaceBuffer::Front};
use crate::winsys::entry::after_frame;
use crate::winsys::presenter::Frame;
use crate::winsys::{context, monitor};

impl Drawable {
    /// Orders the current context's later drawing after X's, as glXWaitX does.
    pub fn catch_up_with_server(&self) {
        if self.shares_front() {
            context::finish();
        }
        self.refresh_if_it_exists();
        self.import_front();
    }

    /// Toolkits call glXWaitX in every frame, and a window that is only swapped must not be read back for that.
    fn shares_front(&self) -> bool {
        self.kind == Kind::Pixmap || !self.config.double_buffered || self.state.lock().front_is_used
    }

    /// Takes in what X has drawn, if OpenGL uses the front buffer too. OpenGL's own drawing must have been shown.
    pub(super) fn import_front(&self) {
        let shares_front = self.shares_front();
        let state = &mut *self.lock();
        if shares_front
            && let Ok(Some(front)) = state.buffer(Front)
            && let Some(presenter) = &mut state.presenter
        {
            presenter.fetch(&front);
        }
    }

    pub(super) fn export_front(&self, gl: &mut gl::Context) {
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
}
