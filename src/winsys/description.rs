//! What `patina --info` prints. The launcher finds it with GetProcAddress, so it is not among the exports.

use std::ffi::{CString, c_char};

use once_cell::sync::Lazy;

use super::host::called_back;
use crate::gl;

pub const NAME: &[u8] = b"patinaDescribe";

pub extern "C" fn describe() -> *const c_char {
    static TEXT: Lazy<CString> = Lazy::new(|| {
        let settings = gl::settings();
        let extensions: Vec<_> = gl::Profile::default().extensions().map(|extension| extension.name).collect();
        let lines = [
            format!("Patina {}", env!("CARGO_PKG_VERSION")),
            format!("OpenGL version:  {}", settings.version),
            "window systems:  GLX 1.4, EGL 1.5, OSMesa".into(),
            format!("instruction set: {}", patina_simd::Level::current().name()),
            format!("threads:         {}", patina_render::thread_count()),
            format!("extensions:      {}\n    {}", extensions.len(), extensions.join("\n    ")),
        ];
        CString::new(lines.join("\n")).unwrap_or_default()
    });
    called_back(c"".as_ptr(), || TEXT.as_ptr())
}
