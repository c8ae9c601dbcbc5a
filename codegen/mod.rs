//! Writes the generated sources into `OUT_DIR`. `docs/entry-points.md` describes the rules.

mod call_table;
mod constants;
mod entries;
mod handlers;
mod header;
mod registry;
mod rules;
mod tables;
mod window_constants;

use std::path::PathBuf;
use std::{env, fs};

pub fn generate() {
    let registry = registry::Registry::load();
    let entries = entries::generate(&registry, &handlers::find());
    write("constants.rs", &constants::enumerants(&registry));
    write("features.rs", &constants::features(&registry));
    write("entries.rs", &entries.implemented);
    write("absent.rs", &entries.absent);
    write("unimplemented.txt", &entries.unimplemented);
    write_header(&registry);
    write("call_table.rs", &call_table::generate(&registry));
    write("gl_table.rs", &tables::gl(&registry));
    write("glx_constants.rs", &window_constants::enumerants(khronos_api::GLX_XML, "GLX_"));
    write("egl_constants.rs", &window_constants::enumerants(khronos_api::EGL_XML, "EGL_"));
    write("winsys_table.rs", &tables::window_systems(&handlers::window_system_exports()));
}

/// cbindgen is slow, so it runs only when the declarations have changed.
fn write_header(registry: &registry::Registry) {
    let [early, later] = header::declarations(registry);
    let prototypes = [("early", early), ("later", later)].map(|(part, declarations)| {
        let (rust, c) = (format!("{part}_commands.rs"), format!("{part}_commands.h"));
        if write(&rust, &declarations) || !output_path(&c).exists() {
            write(&c, &header::prototypes(&output_path(&rust)));
        }
        fs::read_to_string(output_path(&c)).expect("the prototypes were written")
    });
    write("GL.h", &header::assemble(registry, prototypes));
}

pub fn output_path(name: &str) -> PathBuf {
    PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join(name)
}

/// Returns whether the file changed.
fn write(name: &str, text: &str) -> bool {
    let path = output_path(name);
    let changed = !fs::read_to_string(&path).is_ok_and(|old| old == text);
    if changed {
        fs::write(&path, text).expect("OUT_DIR is writable");
    }
    changed
}
