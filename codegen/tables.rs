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

/// The names are one string, which saves the loader a relocation for each.
fn table(names: &[&String]) -> String {
    let (mut joined, mut starts, mut addresses) = (String::new(), vec![0], String::new());
    for name in names {
        joined += name;
        starts.push(joined.len());
        addresses += &format!("{name} as *const c_void,\n");
    }
    format!(
        "pub static TABLE: ProcTable = ProcTable {{ names: {joined:?}, starts: &{starts:?}, addresses: &[{addresses}] }};\n"
    )
}
