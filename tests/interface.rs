//! The library against the registry and its own header.

use std::fs;
use std::path::Path;
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn every_command_of_every_version_and_extension_on_offer_is_implemented() {
    assert_eq!(Vec::from_iter(patina::api::exports::UNIMPLEMENTED.lines()), [""; 0]);
}

#[test]
fn the_header_is_up_to_date() {
    let (path, fresh) = (Path::new(ROOT).join("include/GL.h"), include_str!(concat!(env!("OUT_DIR"), "/GL.h")));
    if std::env::var_os("PATINA_UPDATE_HEADER").is_some() {
        fs::write(&path, fresh).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == fresh, "include/GL.h is stale; its first lines say how to update it");
}

#[test]
fn the_header_compiles_as_c89_and_cpp_beside_the_systems() {
    let others = ["GL/gl.h", "GL/glu.h", "GL/glx.h", "GL/glext.h", "GL/freeglut.h", "GL/osmesa.h"];
    let orders = [vec!["GL.h"], [&["GL.h"], &others[..]].concat(), [&others[..], &["GL.h"]].concat()];
    for (compiler, language) in [("cc", ["-xc", "-std=c89"]), ("c++", ["-xc++", "-std=c++11"])] {
        for (headers, define) in
            orders.iter().flat_map(|order| [(order, "-DNOTHING"), (order, "-DGL_GLEXT_PROTOTYPES")])
        {
            let mut command = Command::new(compiler);
            command.current_dir(ROOT).args(language).args([
                "-pedantic",
                "-Wall",
                "-Wextra",
                "-Werror",
                "-Iinclude",
                define,
            ]);
            command.args(headers.iter().flat_map(|header| ["-include", header])).args(["-fsyntax-only", "/dev/null"]);
            let output = command.output().expect("a compiler");
            assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
        }
    }
}
