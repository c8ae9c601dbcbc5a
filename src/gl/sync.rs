//! Sync objects (3.3 §5.2).
//!
//! A fence is a mark in its context's queued drawing. Making one submits that drawing, so a thread that waits for a
//! fence never depends on the thread that made it, and GL_SYNC_FLUSH_COMMANDS_BIT has nothing to add.

use std::time::Duration;

use patina_render::Mark;

use super::Label;
use super::prelude::*;
use super::state::parameters;

/// A `GLsync` as a number.
type Handle = usize;

pub struct Fence {
    mark: Mark,
    pub(super) label: Label,
}

impl Context {
    pub fn create_fence(&mut self, condition: GLenum, flags: GLbitfield) -> GlResult<Handle> {
        require!(condition == GL_SYNC_GPU_COMMANDS_COMPLETE, invalid_enum, "{} is not a condition", Enum(condition));
        require!(flags == 0, invalid_value, "the flags {flags:#x} are not zero");
        let mark = self.renderer.fence();
        let names = self.shared.syncs.lock().create(1, |_| Fence { mark: mark.clone(), label: Label::default() })?;
        Ok(names[0] as Handle)
    }

    /// The name of an existing fence.
    pub fn fence_name(&self, handle: Handle) -> GlResult<GLuint> {
        self.fence_mark(handle).and(Ok(handle as GLuint))
    }

    /// A copy, so that another thread may delete the fence during a wait.
    fn fence_mark(&self, handle: Handle) -> GlResult<Mark> {
        let mark =
            GLuint::try_from(handle).ok().and_then(|name| Some(self.shared.syncs.lock().get(name)?.mark.clone()));
        mark.ok_or_else(|| invalid_value!("{handle:#x} is not a sync object"))
    }

    pub fn delete_fence(&mut self, handle: Handle) -> GlResult {
        if handle != 0 {
            let name = self.fence_name(handle)?;
            self.shared.syncs.lock().remove(name);
        }
        Ok(())
    }

    pub fn wait_in_client(&mut self, handle: Handle, flags: GLbitfield, nanoseconds: u64) -> GlResult<GLenum> {
        require!(flags & !GL_SYNC_FLUSH_COMMANDS_BIT == 0, invalid_value, "the flags {flags:#x} have unknown bits");
        let mark = self.fence_mark(handle)?;
        if mark.is_reached() {
            return Ok(GL_ALREADY_SIGNALED);
        }
        Ok(match self.renderer.wait_for(&mark, Some(Duration::from_nanos(nanoseconds))) {
            true if nanoseconds == 0 => GL_ALREADY_SIGNALED,
            true => GL_CONDITION_SATISFIED,
            false => GL_TIMEOUT_EXPIRED,
        })
    }

    /// Only checks. The renderer makes any use of an image or buffer follow other contexts' submitted drawing anyway.
    pub fn wait_in_server(&mut self, handle: Handle, flags: GLbitfield, timeout: u64) -> GlResult {
        require!(flags == 0, invalid_value, "the flags {flags:#x} are not zero");
        require!(timeout == GL_TIMEOUT_IGNORED, invalid_value, "the timeout is not GL_TIMEOUT_IGNORED");
        self.fence_mark(handle).map(drop)
    }

    pub fn fence_value(&mut self, handle: Handle, name: GLenum) -> GlResult<GLenum> {
        let mark = self.fence_mark(handle)?;
        match name {
            GL_OBJECT_TYPE => Ok(GL_SYNC_FENCE),
            GL_SYNC_STATUS => Ok(if self.renderer.poll(&mark) { GL_SIGNALED } else { GL_UNSIGNALED }),
            GL_SYNC_CONDITION => Ok(GL_SYNC_GPU_COMMANDS_COMPLETE),
            GL_SYNC_FLAGS => Ok(0),
            _ => Err(parameters::unknown(name)),
        }
    }
}
