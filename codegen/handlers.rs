//! Finds the hand-written functions behind the entry points, by reading rustfmt's layout of the sources.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

pub struct Handler {
    pub path: String,
    /// A method of `Context` in `gl`, which can take no pointers.
    pub is_method: bool,
    /// It only turns its arguments into a vertex attribute.
    pub is_attribute: bool,
}

/// By `key`.
pub type Handlers = HashMap<String, Handler>;

/// Makes `TexImage2D` and `tex_image_2d` the same.
pub fn key(name: &str) -> String {
    name.replace('_', "").to_lowercase()
}

pub fn find() -> Handlers {
    let mut handlers = Handlers::new();
    for (_, text) in sources("src/gl") {
        for block in text.split("\nimpl Context {").skip(1) {
            let block = block.split_once("\n}").map_or(block, |(block, _)| block);
            for (name, _) in functions(block, "\n    pub fn ").filter(|(_, rest)| rest.contains("&mut self")) {
                let path = format!("Context::{name}");
                handlers.insert(key(name), Handler { path, is_method: true, is_attribute: false });
            }
        }
    }
    for (file, text) in sources("src/api") {
        let module = file.with_extension("").to_string_lossy().replacen("src", "crate", 1).replace('/', "::");
        for (name, signature) in functions(&text, "\npub fn ").chain(functions(&text, "\npub unsafe fn ")) {
            let is_attribute = signature.ends_with("-> Attribute ");
            if is_attribute || signature.contains("&mut Context") {
                let path = format!("{}::{name}", module.trim_end_matches("::mod"));
                handlers.insert(key(name), Handler { path, is_method: false, is_attribute });
            }
        }
    }
    handlers
}

/// The functions defined as `extern "C" fn NAME`, or by a macro from a line that starts with `NAME =>`.
pub fn window_system_exports() -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for (_, text) in sources("src/winsys") {
        let from_macros = text.lines().filter_map(|line| Some(line.split_once(" =>")?.0.trim()));
        let defined = functions(&text, "extern \"C\" fn ").map(|(name, _)| name);
        let is_export = |name: &&str| {
            name.chars().all(|letter| letter.is_ascii_alphanumeric())
                && ["glX", "egl", "OSMesa"].iter().any(|prefix| name.starts_with(prefix))
        };
        names.extend(defined.chain(from_macros).filter(is_export).map(String::from));
    }
    names
}

/// The name, and the rest of the signature, of each function that follows `opening`.
fn functions<'a>(text: &'a str, opening: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    text.split(opening).skip(1).filter_map(|rest| {
        let signature = rest.split_once('{')?.0;
        Some(signature.split_at(signature.find(['(', '<'])?))
    })
}

fn sources(folder: impl AsRef<Path>) -> Vec<(PathBuf, String)> {
    let entries = fs::read_dir(folder).expect("a source folder");
    let paths: BTreeSet<_> = entries.map(|entry| entry.expect("a folder entry").path()).collect();
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() {
            files.extend(sources(path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).expect("a source file");
            files.push((path, text));
        }
    }
    files
}
