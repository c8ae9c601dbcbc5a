//! Writes the generated sources into `OUT_DIR`. `docs/entry-points.md` describes the rules.

mod call_table;
mod constants;
mod direct;
mod entries;
mod features;
mod handlers;
mod header;
mod origins;
mod registry;
mod rules;
mod tables;
mod variant;
mod window_constants;

use std::path::PathBuf;
use std::{env, fs};

pub fn generate() {
    let handlers = handlers::find(&output_path("handlers"));
    let window_system_exports = handlers::window_system_exports();
    // Most edits change no handler's name. The registry and the data files are part of this program.
    let built = env::current_exe().and_then(fs::metadata).and_then(|metadata| metadata.modified());
    let inputs = format!("{built:?}\n{handlers:?}\n{window_system_exports:?}\n");
    if fs::read_to_string(output_path("inputs.txt")).is_ok_and(|last| last == inputs) {
        return;
    }
    let registry = registry::Registry::load();
    let entries = entries::generate(&registry, &handlers);
    write("constants.rs", &constants::enumerants(&registry));
    write("features.rs", &features::generate(&registry.features));
    write("sources.rs", &constants::sources(&registry));
    write("origins.rs", &origins::generate(&registry));
    write("entries.rs", &entries.implemented);
    write("absent.rs", &entries.absent);
    write("unimplemented.txt", &entries.unimplemented);
    write_header(&registry);
    write("call_table.rs", &call_table::generate(&registry, &entries.handled));
    write("gl_table.rs", &tables::gl(&registry));
    write("glx_constants.rs", &window_constants::enumerants(khronos_api::GLX_XML, "GLX_"));
    write("egl_constants.rs", &window_constants::enumerants(khronos_api::EGL_XML, "EGL_"));
    write("winsys_table.rs", &tables::window_systems(&window_system_exports));
    write("inputs.txt", &inputs);
}

/// The lines of a data file that are neither empty nor comments.
fn data_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// cbindgen is slow, so it runs only when the declarations have changed.
fn write_header(registry: &registry::Registry) {
    let [early, later] = header::declarations(registry);
    let prototypes = [("early", early), ("later", later)].map(|(part, declarations)| {
        let rust = format!("{part}_commands.rs");
        let c = format!("{part}_commands.h");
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
