//! Finds the hand-written functions behind the entry points.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

use syn::{FnArg, ImplItem, Item, ReturnType, Signature, Type, Visibility};

#[derive(Debug)]
pub struct Handler {
    pub path: String,
    /// A method of `Context` in `gl`, which can take no pointers.
    pub is_method: bool,
    /// It only turns its arguments into a vertex attribute.
    pub is_attribute: bool,
}

/// By `key`.
pub type Handlers = BTreeMap<String, Handler>;

/// Makes `TexImage2D` and `tex_image_2d` the same.
pub fn key(name: &str) -> String {
    name.replace('_', "").to_lowercase()
}

/// Starts the line of a function that makes an attribute.
const ATTRIBUTE_MARK: char = '@';

/// `remembered` is a folder for what each source file was last found to hold, since parsing them all takes a second.
pub fn find(remembered: &Path) -> Handlers {
    fs::create_dir_all(remembered).expect("OUT_DIR is writable");
    let mut handlers = Handlers::new();
    // Functions of `api` come last, and replace methods of the same name.
    for (file, text) in sources("src/gl").into_iter().chain(sources("src/api")) {
        let memory = remembered.join(file.to_string_lossy().replace('/', "-"));
        let digest = format!("{:x}\n", BuildHasherDefault::<DefaultHasher>::new().hash_one(&text));
        let found = fs::read_to_string(&memory).ok().filter(|found| found.starts_with(&digest)).unwrap_or_else(|| {
            let found = digest + &parse(&file, &text).join("\n");
            fs::write(&memory, &found).expect("OUT_DIR is writable");
            found
        });
        for line in found.lines().skip(1) {
            let path = line.trim_start_matches(ATTRIBUTE_MARK).to_string();
            let name = key(path.rsplit(':').next().expect("a path has a last part"));
            let is_method = path.starts_with("Context::");
            let handler = Handler { path, is_method, is_attribute: line.starts_with(ATTRIBUTE_MARK) };
            if let Some(earlier) = handlers.insert(name, handler).filter(|earlier| !earlier.is_method) {
                println!("cargo::error={line} and {} have the same name, underscores apart", earlier.path);
            }
        }
    }
    handlers
}

/// The paths of a file's possible handlers. A file that does not parse has none, and rustc will say why.
fn parse(file: &Path, text: &str) -> Vec<String> {
    let items = syn::parse_file(text).map_or(Vec::new(), |file| file.items);
    if file.starts_with("src/gl") {
        return items.iter().flat_map(context_methods).collect();
    }
    let module = file.with_extension("").to_string_lossy().replacen("src", "crate", 1).replace('/', "::");
    let module = module.trim_end_matches("::mod");
    let function = |item: &Item| {
        let Item::Fn(function) = item else { return None };
        let path = format!("{module}::{}", function.sig.ident);
        let is_attribute = matches!(&function.sig.output, ReturnType::Type(_, kind) if is_named(kind, "Attribute"));
        match function.vis {
            Visibility::Public(_) if is_attribute => Some(format!("{ATTRIBUTE_MARK}{path}")),
            Visibility::Public(_) if takes_context(&function.sig) => Some(path),
            _ => None,
        }
    };
    items.iter().filter_map(function).collect()
}

fn context_methods(item: &Item) -> Vec<String> {
    let Item::Impl(block) = item else { return Vec::new() };
    let method = |item: &ImplItem| {
        let ImplItem::Fn(method) = item else { return None };
        let is_handler = matches!(method.vis, Visibility::Public(_)) && takes_context(&method.sig);
        is_handler.then(|| format!("Context::{}", method.sig.ident))
    };
    block.items.iter().filter(|_| is_named(&block.self_ty, "Context")).filter_map(method).collect()
}

/// Whether the first parameter is `&mut self` or a `&mut Context`.
fn takes_context(signature: &Signature) -> bool {
    let kind = match signature.inputs.first() {
        Some(FnArg::Receiver(receiver)) => &*receiver.ty,
        Some(FnArg::Typed(parameter)) => &*parameter.ty,
        None => return false,
    };
    matches!(kind, Type::Reference(reference)
        if reference.mutability.is_some() && ["Self", "Context"].iter().any(|name| is_named(&reference.elem, name)))
}

fn is_named(kind: &Type, name: &str) -> bool {
    matches!(kind, Type::Path(path) if path.path.is_ident(name))
}

/// The functions defined as `extern "C-unwind" fn NAME`, or by a macro from a line that starts with `NAME =>`.
pub fn window_system_exports() -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for (_, text) in sources("src/winsys") {
        let from_macros = text.lines().filter_map(|line| Some(line.split_once(" =>")?.0.trim()));
        let defined = text.split("extern \"C-unwind\" fn ").skip(1).filter_map(|rest| Some(rest.split_once('(')?.0));
        let is_export = |name: &&str| {
            name.chars().all(|letter| letter.is_ascii_alphanumeric())
                && ["glX", "egl", "OSMesa"].iter().any(|prefix| name.starts_with(prefix))
        };
        names.extend(defined.chain(from_macros).filter(is_export).map(String::from));
    }
    names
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
