//! glGetString and glGetStringi.

use std::collections::BTreeSet;
use std::ffi::{CStr, CString};

use parking_lot::Mutex;

use crate::gl::prelude::*;
use crate::gl::{Api, RENDERER, VENDOR};

/// Programs keep these strings after their context has gone. There are few, since there are few kinds of context.
fn lasting(text: &str) -> &'static CStr {
    static STRINGS: Mutex<BTreeSet<&CStr>> = Mutex::new(BTreeSet::new());
    let text = CString::new(text).unwrap_or_default();
    let mut strings = STRINGS.lock();
    strings.get(&*text).copied().unwrap_or_else(|| {
        let text = &*Box::leak(text.into_boxed_c_str());
        strings.insert(text);
        text
    })
}

impl Context {
    pub fn string(&self, name: GLenum) -> GlResult<&CStr> {
        let text = match name {
            GL_PROGRAM_ERROR_STRING_ARB if self.has(ASSEMBLY_PROGRAMS) => return Ok(&self.programs.error_string),
            GL_VENDOR => VENDOR.into(),
            GL_RENDERER => RENDERER.into(),
            GL_VERSION => self.version_string(),
            GL_EXTENSIONS if !self.is_core() => self.extension_string(),
            GL_SHADING_LANGUAGE_VERSION if self.has(V2_0 | ARB_SHADING_LANGUAGE_100 | ES2_0) => {
                let version = self.language_version();
                let prefix = if self.has(ES) { "OpenGL ES GLSL ES " } else { "" };
                format!("{prefix}{}.{:02}", version / 100, version % 100)
            }
            _ => return Err(invalid_enum!("{} is not a string", Enum(name))),
        };
        Ok(lasting(&text))
    }

    /// glGetStringi.
    pub fn indexed_string(&self, name: GLenum, index: GLuint) -> GlResult<&'static CStr> {
        require!(name == GL_EXTENSIONS, invalid_enum, "{} is not a list of strings", Enum(name));
        let extension = self.profile.extensions().nth(index as usize);
        Ok(lasting(extension.ok_or_else(|| invalid_value!("there is no extension {index}"))?.name))
    }

    /// Old games search this string for numbers, so it has only the one.
    fn version_string(&self) -> String {
        let version = self.profile.version;
        match self.profile.api {
            Api::Es if self.has(ES1_1) => format!("OpenGL ES-CM {version} {VENDOR}"),
            Api::Es => format!("OpenGL ES {version} {VENDOR}"),
            Api::Core if self.has(V3_2) => format!("{version} (Core Profile) {VENDOR}"),
            Api::Compatibility if self.has(V3_2) => format!("{version} (Compatibility Profile) {VENDOR}"),
            _ => format!("{version} {VENDOR}"),
        }
    }

    /// Old games copy this string into 4,096 bytes. A test holds the short form to that.
    fn extension_string(&self) -> String {
        let is_listed = |extension: &&Feature| !(extension.is_only_in_long_list && self.profile.may_be_old_program);
        self.profile.extensions().filter(is_listed).flat_map(|extension| [extension.name, " "]).collect()
    }

    /// The latest `#version` of the context's own language.
    pub fn language_version(&self) -> u16 {
        let versions = [(ES3_0, 300), (ES2_0, 100), (V3_3, 330), (V3_2, 150), (V3_1, 140), (V3_0, 130), (V2_1, 120)];
        versions.into_iter().find(|&(features, _)| self.has(features)).map_or(110, |(_, version)| version)
    }
}
