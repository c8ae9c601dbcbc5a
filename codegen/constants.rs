//! The enumerants and the feature bits.

use std::collections::BTreeMap;

use super::registry::{Registry, VERSIONS};

pub fn enumerants(registry: &Registry) -> String {
    let mut text = String::new();
    let mut names = BTreeMap::new();
    for (name, enumerant) in &registry.enumerants {
        let (value, offered) = (enumerant.value, enumerant.features != 0);
        if offered || enumerant.in_core {
            let kind = if value > u64::from(u32::MAX) { "u64" } else { "u32" };
            text += &format!("pub const {}: {kind} = {value:#x};\n", name.to_uppercase());
        }
        // Small values and mask bits mean many things, so the debug log gives them as numbers.
        if offered && (0x200..0x10000).contains(&value) && !name.contains("_BIT") {
            let shortest: &mut &str = names.entry(value).or_insert(name);
            if name.len() < shortest.len() {
                *shortest = name;
            }
        }
    }
    let values: Vec<_> = names.keys().collect();
    let words: Vec<_> = names.values().copied().collect();
    text += &format!("pub(super) static NAMED_VALUES: &[u16] = &{values:?};\n");
    text + &format!("pub(super) static NAMES: &str = {:?};\n", words.join(" "))
}

pub fn features(registry: &Registry) -> String {
    let (mut constants, mut versions, mut extensions) = (String::new(), String::new(), String::new());
    for (bit, feature) in registry.features.iter().enumerate() {
        let (name, year, version) = (&feature.name, feature.year, VERSIONS[feature.version].replace('.', ", "));
        let constant = name.replace("GL_VERSION_", "V").trim_start_matches("GL_").to_uppercase();
        constants += &format!("pub const {constant}: Features = 1 << {bit};\n");
        if bit < VERSIONS.len() {
            versions += &format!("(Version({version}), {constant}),\n");
        } else {
            extensions += &format!(
                "Extension {{ name: {name:?}, feature: {constant}, year: {year}, since: Version({version}) }},\n"
            );
        }
    }
    format!(
        "{constants}pub static VERSIONS: &[(Version, Features)] = &[{versions}];\n\
         pub static EXTENSIONS: &[Extension] = &[{extensions}];\n"
    )
}
