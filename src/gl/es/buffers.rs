//! The choice of colour buffers in OpenGL ES, where a surface has only GL_BACK (ES 3.0 §4.2.1, §4.3.1).

use crate::gl::prelude::*;

fn check_name(name: GLenum) -> GlResult {
    let is_known = matches!(name, GL_NONE | GL_BACK | GL_COLOR_ATTACHMENT0..=GL_COLOR_ATTACHMENT31);
    require!(is_known, invalid_enum, "{} is not a colour buffer of OpenGL ES", Enum(name));
    Ok(())
}

impl Context {
    /// Each output goes to the attachment of its own number, or nowhere.
    pub(in crate::gl) fn check_es_draw_buffers(&self, is_window: bool, names: &[GLenum]) -> GlResult {
        names.iter().try_for_each(|&name| check_name(name))?;
        require!(!is_window || names.len() == 1, invalid_operation, "a surface has one draw buffer");
        for (output, &name) in (0..).zip(names) {
            let own = if is_window { GL_BACK } else { GL_COLOR_ATTACHMENT0 + output };
            require!(name == own || name == GL_NONE, invalid_operation, "output {output} cannot go to {}", Enum(name));
        }
        Ok(())
    }

    pub(in crate::gl) fn check_es_read_buffer(&self, name: GLenum) -> GlResult {
        check_name(name)
    }
}
