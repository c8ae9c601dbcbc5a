//! The tables behind GetProcAddress, sorted by name.

use std::collections::BTreeSet;

use super::registry::{self, Registry};

pub fn gl(registry: &Registry) -> String {
    table(&registry.commands.keys().collect::<Vec<_>>())
}

/// Also exports a function that returns zero for each GLX command that is not among those `defined`.
pub fn window_systems(defined: &BTreeSet<String>) -> String {
    let mut names: BTreeSet<_> = registry::glx_commands().into_iter().collect();
    let mut text = String::new();
    for name in names.difference(defined) {
        text += &format!("#[unsafe(no_mangle)] extern \"C\" fn {name}() -> u64 {{ 0 }}\n");
    }
    for name in defined {
        text += &format!("unsafe extern \"C\" {{ fn {name}(); }}\n");
    }
    names.extend(defined.iter().cloned());
    text + &table(&names.iter().collect::<Vec<_>>())
}

/// Names as one string, which saves the loader a relocation for each; and where each starts, and the last one ends.
pub fn joined<'a>(names: impl Iterator<Item = &'a str>) -> (String, Vec<usize>) {
    let mut joined = String::new();
    let mut starts = vec![0];
    for name in names {
        joined += name;
        starts.push(joined.len());
    }
    (joined, starts)
}

fn table(names: &[&String]) -> String {
    let (joined, starts) = joined(names.iter().map(|name| name.as_str()));
    let addresses: String = names.iter().map(|name| format!("{name} as *const c_void,\n")).collect();
    format!(
        "pub static TABLE: ProcTable = ProcTable {{ names: {joined:?}, starts: &{starts:?}, addresses: &[{addresses}] }};\n"
    )
}
