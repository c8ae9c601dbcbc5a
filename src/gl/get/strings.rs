//! glGetString.

use std::ffi::{CStr, CString};

use once_cell::sync::Lazy;

use crate::gl::prelude::*;
use crate::gl::{RENDERER, VENDOR, settings};

/// Old games search the version string for numbers, so it has only the one.
static STRINGS: Lazy<[(GLenum, Features, CString); 5]> = Lazy::new(|| {
    let extensions: String = settings().extensions().flat_map(|name| [name, " "]).collect();
    let strings = [
        (GL_VENDOR, V1_0, VENDOR.into()),
        (GL_RENDERER, V1_0, RENDERER.into()),
        (GL_VERSION, V1_0, format!("{} {VENDOR}", settings().version)),
        (GL_EXTENSIONS, V1_0, extensions),
        (GL_SHADING_LANGUAGE_VERSION, V2_0 | ARB_SHADING_LANGUAGE_100, language_version().into()),
    ];
    strings.map(|(name, features, text)| (name, features, CString::new(text).unwrap_or_default()))
});

fn language_version() -> &'static str {
    if settings().features & V2_1 != 0 { "1.20" } else { "1.10" }
}

impl Context {
    pub fn string(&self, name: GLenum) -> GlResult<&CStr> {
        if name == GL_PROGRAM_ERROR_STRING_ARB && self.has(ASSEMBLY_PROGRAMS) {
            return Ok(&self.programs.error_string);
        }
        let row = STRINGS.iter().find(|&&(known, features, _)| known == name && self.has(features));
        Ok(&row.ok_or_else(|| invalid_enum!("{} is not a string", Enum(name)))?.2)
    }
}
