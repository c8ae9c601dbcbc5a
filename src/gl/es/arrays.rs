//! The vertex arrays of OpenGL ES, and its rules for drawing under transform feedback.

use patina_shader::attribute::*;

use crate::gl::prelude::*;

impl Context {
    /// ES 1.1 table 2.4. Generic arrays take all types that the context knows.
    pub(in crate::gl) fn check_es_array(&self, slot: u8, size: GLint, kind: GLenum) -> GlResult {
        let is_type = match slot {
            GENERIC.. => self.knows(kind),
            _ if matches!(kind, GL_FIXED | GL_FLOAT) => true,
            COLOR => kind == GL_UNSIGNED_BYTE,
            POINT_SIZE => false,
            _ => matches!(kind, GL_BYTE | GL_SHORT),
        };
        require!(is_type, invalid_enum, "{} is not a type for this array", Enum(kind));
        let least = match slot {
            COLOR => 4,
            TEX_COORD..GENERIC => 2,
            _ => 1,
        };
        require!(size >= least, invalid_value, "the size {size} is below {least}");
        Ok(())
    }

    /// A draw is captured only if all of it fits (ES 3.0 §2.15.2). Strips, loops and fans are taken, as from ES 3.2.
    /// Returns the number of vertices that it will capture.
    pub(in crate::gl) fn check_es_capture(&self, mode: GLenum, count: u32, instances: u32) -> GlResult<u64> {
        let Some(captured) = self.transform_feedback.mode() else { return Ok(0) };
        let count = u64::from(count);
        let (kind, vertices) = match mode {
            GL_POINTS => (GL_POINTS, count),
            GL_LINES => (GL_LINES, count / 2 * 2),
            GL_LINE_STRIP => (GL_LINES, 2 * count.saturating_sub(1)),
            GL_LINE_LOOP => (GL_LINES, if count < 2 { 0 } else { 2 * count }),
            GL_TRIANGLES => (GL_TRIANGLES, count / 3 * 3),
            _ => (GL_TRIANGLES, 3 * count.saturating_sub(2)),
        };
        require!(kind == captured, invalid_operation, "transform feedback takes another kind of primitive");
        let total = vertices.saturating_mul(instances.into());
        self.transform_feedback.check_room(total).and(Ok(total))
    }

    pub(in crate::gl) fn check_es_indexed_draw(&self) -> GlResult {
        require!(self.transform_feedback.mode().is_none(), invalid_operation, "transform feedback takes no indices");
        Ok(())
    }
}
