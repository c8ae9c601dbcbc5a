//! The queries of what kind of context this is.

use crate::gl::ContextFlags;
use crate::gl::prelude::*;

const FLAG_BITS: [(ContextFlags, GLbitfield); 4] = [
    (ContextFlags::FORWARD_COMPATIBLE, GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT),
    (ContextFlags::DEBUG, GL_CONTEXT_FLAG_DEBUG_BIT),
    (ContextFlags::ROBUST_ACCESS, GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT),
    (ContextFlags::NO_ERROR, GL_CONTEXT_FLAG_NO_ERROR_BIT),
];

fn is(gl: &Context, flag: ContextFlags) -> bool {
    gl.profile.flags.contains(flag)
}

state_table! {
    pub(super) fn query(gl) {
        GL_MAJOR_VERSION if V3_0 | ES3_0 => gl.profile.version.0,
        GL_MINOR_VERSION if V3_0 | ES3_0 => gl.profile.version.1,
        GL_NUM_EXTENSIONS if V3_0 | ES3_0 => gl.profile.extensions().count(),
        GL_CONTEXT_FLAGS if V3_0 | KHR_DEBUG =>
            FLAG_BITS.iter().filter(|&&(flag, _)| is(gl, flag)).map(|(_, bit)| bit).sum::<GLbitfield>(),
        GL_CONTEXT_PROFILE_MASK if V3_2 =>
            if gl.is_core() { GL_CONTEXT_CORE_PROFILE_BIT } else { GL_CONTEXT_COMPATIBILITY_PROFILE_BIT },
        GL_CONTEXT_ROBUST_ACCESS if KHR_ROBUSTNESS => is(gl, ContextFlags::ROBUST_ACCESS),
        GL_RESET_NOTIFICATION_STRATEGY if ARB_ROBUSTNESS =>
            if is(gl, ContextFlags::LOSE_ON_RESET) { GL_LOSE_CONTEXT_ON_RESET } else { GL_NO_RESET_NOTIFICATION },
        GL_CONTEXT_RELEASE_BEHAVIOR if KHR_CONTEXT_FLUSH_CONTROL =>
            if is(gl, ContextFlags::NO_FLUSH_ON_RELEASE) { GL_NONE } else { GL_CONTEXT_RELEASE_BEHAVIOR_FLUSH },
    }
}

impl Context {
    /// There is no device to be reset: an endless shader is cut short instead.
    pub fn get_graphics_reset_status(&mut self) -> GlResult<GLenum> {
        Ok(GL_NO_ERROR)
    }

    pub fn get_graphics_reset_status_arb(&mut self) -> GlResult<GLenum> {
        self.get_graphics_reset_status()
    }
}
