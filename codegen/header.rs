//! The C header. cbindgen translates the declarations of the commands on offer.

use std::path::Path;

use cbindgen::{Builder, Config, Language};

use super::registry::{Registry, Source};

/// What `<GL/gl.h>` declares everywhere. Programs define variables with the names of later commands.
const ALWAYS_DECLARED: [&str; 6] =
    ["GL_VERSION_1_0", "GL_VERSION_1_1", "GL_VERSION_1_2", "GL_VERSION_1_3", "GL_ARB_imaging", "GL_ARB_multitexture"];

/// Programs for OpenGL ES use Khronos's headers.
fn is_desktop(registry: &Registry, sources: &[Source]) -> bool {
    let is_in_es = |index: usize| ["gles1", "gles2"].iter().any(|api| registry.features[index].is_in_api(api));
    let is_in_gl = |index: usize| registry.features[index].is_in_api("gl");
    sources.iter().any(|&[feature, condition]| is_in_gl(feature) && (is_in_gl(condition) || !is_in_es(condition)))
}

/// The Rust declarations of the commands that are always declared, and of the later ones.
pub fn declarations(registry: &Registry) -> [String; 2] {
    let mut parts = [String::new(), String::new()];
    for (name, command) in registry.commands.iter().filter(|(_, command)| is_desktop(registry, &command.sources)) {
        let is_early = registry.comes_from(&command.sources, |feature| ALWAYS_DECLARED.contains(&feature.name));
        let part = &mut parts[usize::from(!is_early)];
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
    let mut enumerants: Vec<_> =
        registry.enumerants.iter().filter(|(_, each)| is_desktop(registry, &each.sources)).collect();
    enumerants.sort_by_key(|(_, each)| each.value);
    let defines: Vec<_> = enumerants.iter().map(|(name, each)| format!("#define {name} {}", each.spelling)).collect();
    include_str!("header.h.in")
        .replace("@ENUMERANTS@", &defines.join("\n"))
        .replace("@EARLY_COMMANDS@", &early)
        .replace("@LATER_COMMANDS@", &later)
}
