//! Sync objects (GL_ARB_sync).
//!
//! Making a fence finishes the drawing before it, so every fence is signalled from the start. A thread that waits for
//! one then never depends on the thread that made it.

use super::Label;
use super::prelude::*;
use super::state::parameters;

/// A `GLsync` as a number.
type Handle = usize;

impl Context {
    pub fn create_fence(&mut self, condition: GLenum, flags: GLbitfield) -> GlResult<Handle> {
        require!(condition == GL_SYNC_GPU_COMMANDS_COMPLETE, invalid_enum, "{} is not a condition", Enum(condition));
        require!(flags == 0, invalid_value, "the flags {flags:#x} are not zero");
        self.renderer.finish();
        Ok(self.shared.syncs.lock().create(1, |_| Label::default())?[0] as Handle)
    }

    /// The name of an existing fence.
    pub fn fence_name(&self, handle: Handle) -> GlResult<GLuint> {
        let name = GLuint::try_from(handle).ok().filter(|&name| self.shared.syncs.lock().is_reserved(name));
        name.ok_or_else(|| invalid_value!("{handle:#x} is not a sync object"))
    }

    pub fn delete_fence(&mut self, handle: Handle) -> GlResult {
        if handle != 0 {
            let name = self.fence_name(handle)?;
            self.shared.syncs.lock().remove(name);
        }
        Ok(())
    }

    pub fn wait_in_client(&mut self, handle: Handle, flags: GLbitfield) -> GlResult<GLenum> {
        require!(flags & !GL_SYNC_FLUSH_COMMANDS_BIT == 0, invalid_value, "the flags {flags:#x} have unknown bits");
        self.fence_name(handle).and(Ok(GL_ALREADY_SIGNALED))
    }

    pub fn wait_in_server(&mut self, handle: Handle, flags: GLbitfield, timeout: u64) -> GlResult {
        require!(flags == 0, invalid_value, "the flags {flags:#x} are not zero");
        require!(timeout == GL_TIMEOUT_IGNORED, invalid_value, "the timeout is not GL_TIMEOUT_IGNORED");
        self.fence_name(handle).map(drop)
    }

    pub fn fence_value(&self, handle: Handle, name: GLenum) -> GlResult<GLenum> {
        self.fence_name(handle)?;
        match name {
            GL_OBJECT_TYPE => Ok(GL_SYNC_FENCE),
            GL_SYNC_STATUS => Ok(GL_SIGNALED),
            GL_SYNC_CONDITION => Ok(GL_SYNC_GPU_COMMANDS_COMPLETE),
            GL_SYNC_FLAGS => Ok(0),
            _ => Err(parameters::unknown(name)),
        }
    }
}
