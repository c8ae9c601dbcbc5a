//! The enumerants, and the features that bring each enumerant and command.

use std::collections::{BTreeMap, BTreeSet};

use super::registry::{Registry, Source};

pub fn enumerants(registry: &Registry) -> String {
    let mut text = String::new();
    let mut names = BTreeMap::new();
    for (name, enumerant) in &registry.enumerants {
        let value = enumerant.value;
        let offered = !enumerant.sources.is_empty();
        if offered || enumerant.is_in_a_version {
            let kind = if value > u64::from(u32::MAX) { "u64" } else { "u32" };
            text += &format!("pub const {}: {kind} = {value:#x};\n", name.to_uppercase());
        }
        // Small values and mask bits mean many things, so the debug log gives them as numbers.
        if offered && (0x200..0x10000).contains(&value) && !enumerant.is_bit {
            let shortest: &mut &str = names.entry(value).or_insert(name);
            if name.len() < shortest.len() {
                *shortest = name;
            }
        }
    }
    let values: Vec<_> = names.keys().collect();
    let (joined, starts) = super::tables::joined(names.values().copied());
    text += &format!("pub(super) static NAMED_VALUES: &[u16] = &{values:?};\n");
    text + &format!("pub(super) static NAMES: &str = {joined:?};\nstatic NAME_STARTS: &[u32] = &{starts:?};\n")
}

/// Rows of a command's index or an enumerant's value, and the two features that bring it.
pub fn sources(registry: &Registry) -> String {
    fn rows<'a>(items: impl Iterator<Item = (usize, &'a Vec<Source>)>) -> Vec<[usize; 3]> {
        let each = items.flat_map(|(item, sources)| sources.iter().map(move |&[first, second]| [item, first, second]));
        Vec::from_iter(each.collect::<BTreeSet<_>>())
    }
    let commands = rows(registry.commands.values().map(|command| &command.sources).enumerate());
    let short = registry.enumerants.values().filter(|each| !each.is_bit && each.value <= u16::MAX.into());
    let enumerants = rows(short.map(|each| (each.value as usize, &each.sources)));
    format!(
        "pub const COMMAND_COUNT: usize = {};\nstatic COMMAND_SOURCES: &[[u16; 3]] = &{commands:?};\n\
         static ENUMERANT_SOURCES: &[[u16; 3]] = &{enumerants:?};\n",
        registry.commands.len()
    )
}
