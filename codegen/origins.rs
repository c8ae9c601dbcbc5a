//! Where the commands and enumerants that Patina lacks come from, for the debug log.

use std::collections::{BTreeMap, BTreeSet};

use super::registry::{self, Registry};

/// Smaller values are those of OpenGL 1.1, or bits and numbers that mean many things.
const FIRST_EXTENSION_VALUE: u16 = 0x8000;

/// Rows of a command's index or an enumerant's value, and the index of the first version or extension that has it.
pub fn generate(registry: &Registry) -> String {
    let document = registry::parse(khronos_api::GL_XML);
    let features = document.descendants().filter(|node| node.has_tag_name("feature") || node.has_tag_name("extension"));
    let absent = features.filter(|node| registry.features.iter().all(|ours| Some(ours.name) != node.attribute("name")));
    let indices: BTreeMap<_, _> = registry.commands.keys().map(String::as_str).zip(0u16..).collect();
    let offered = registry.enumerants.values().filter(|each| !each.sources.is_empty());
    let offered_values: BTreeSet<_> = offered.map(|each| each.value).collect();
    let mut names = Vec::new();
    let mut commands = BTreeMap::new();
    let mut enumerants = BTreeMap::new();
    for (origin, feature) in absent.enumerate() {
        names.push(feature.attribute("name").expect("a feature has a name"));
        let required = feature.children().filter(|part| part.has_tag_name("require")).flat_map(|part| part.children());
        for name in required.filter_map(|item| item.attribute("name")) {
            if registry.commands.get(name).is_some_and(|command| command.sources.is_empty()) {
                commands.entry(indices[name]).or_insert(origin);
            }
            let value =
                registry.enumerants.get(name).map(|each| each.value).filter(|value| !offered_values.contains(value));
            if let Some(Ok(value @ FIRST_EXTENSION_VALUE..)) = value.map(u16::try_from) {
                enumerants.entry(value).or_insert(origin);
            }
        }
    }
    format!(
        "static NAMES: &str = {:?};\nstatic COMMANDS: &[(u16, u16)] = &{:?};\nstatic ENUMERANTS: &[(u16, u16)] = &{:?};\n",
        names.join(" "),
        Vec::from_iter(commands),
        Vec::from_iter(enumerants)
    )
}
