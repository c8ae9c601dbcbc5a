//! The C header. cbindgen translates the declarations of the commands on offer.

use std::path::Path;

use cbindgen::{Builder, Config, Language};

use super::registry::Registry;

/// What `<GL/gl.h>` declares everywhere. Programs define variables with the names of later commands.
const ALWAYS_DECLARED: [&str; 6] =
    ["GL_VERSION_1_0", "GL_VERSION_1_1", "GL_VERSION_1_2", "GL_VERSION_1_3", "GL_ARB_imaging", "GL_ARB_multitexture"];

/// The Rust declarations of the commands that are always declared, and of the later ones.
pub fn declarations(registry: &Registry) -> [String; 2] {
    let early = registry.bits_of(&ALWAYS_DECLARED);
    let mut parts = [String::new(), String::new()];
    for (name, command) in registry.commands.iter().filter(|(_, command)| command.features != 0) {
        let part = &mut parts[usize::from(command.features & early == 0)];
        *part += &format!("#[unsafe(no_mangle)] pub extern \"C\" {} {{}}\n", command.signature(name));
    }
    parts
}

pub fn prototypes(declarations: &Path) -> String {
    let mut config = Config { language: Language::C, no_includes: true, line_length: 200, ..Config::default() };
    config.function.prefix = Some("GLAPI".into());
    config.function.args = cbindgen::Layout::Horizontal;
    let bindings = Builder::new().with_config(config).with_src(declarations).generate();
    let mut text = Vec::new();
    bindings.expect("the declarations are valid").write(&mut text);
    String::from_utf8_lossy(&text).trim().replace("\n\n", "\n")
}

/// The values keep the registry's spelling, since `<GL/glext.h>` defines many of them again.
pub fn assemble(registry: &Registry, [early, later]: [String; 2]) -> String {
    let mut enumerants: Vec<_> = registry.enumerants.iter().filter(|(_, each)| each.features != 0).collect();
    enumerants.sort_by_key(|(_, each)| each.value);
    let defines: Vec<_> = enumerants.iter().map(|(name, each)| format!("#define {name} {}", each.spelling)).collect();
    include_str!("header.h.in")
        .replace("@ENUMERANTS@", &defines.join("\n"))
        .replace("@EARLY_COMMANDS@", &early)
        .replace("@LATER_COMMANDS@", &later)
}
