//! A call of each command on offer, with arguments that the fuzzer's driver makes up.

use std::collections::BTreeSet;

use super::registry::{Command, Parameter, Registry};

pub fn generate(registry: &Registry, handled: &BTreeSet<&String>) -> String {
    let values = |names: &mut dyn Iterator<Item = &String>| {
        let offered = names.filter_map(|name| registry.enumerants.get(name)).filter(|each| !each.sources.is_empty());
        Vec::from_iter(offered.filter_map(|each| u32::try_from(each.value).ok()).collect::<BTreeSet<_>>())
    };
    let argument = |Parameter { name, kind, fixed_length, group }: &Parameter| {
        let members = group.as_ref().and_then(|group| registry.groups.get(group));
        let members = members.map_or(Vec::new(), |members| values(&mut members.iter()));
        match kind.as_str() {
            "GLenum" => format!("a.enumerant({name:?}, &{members:?})"),
            "GLbitfield" => format!("a.bits(&{members:?})"),
            _ if fixed_length.is_some() => format!("a.array({name:?})"),
            _ => format!("a.make({name:?})"),
        }
    };
    let call = |(name, Command { parameters, .. }): (&String, &Command)| {
        let has_pointers = parameters.iter().any(|each| each.kind.starts_with('*') && each.fixed_length.is_none());
        let arguments = parameters.iter().map(argument).collect::<Vec<_>>().join(", ");
        format!(
            "Call {{ name: {name:?}, has_pointers: {has_pointers}, invoke: |a| unsafe {{ {name}({arguments}); }} }},\n"
        )
    };
    let offered = || registry.commands.iter().filter(|(name, _)| handled.contains(name));
    let declarations: String = offered().map(|(name, command)| format!("pub {};\n", command.signature(name))).collect();
    let calls = offered().map(call).collect::<String>();
    let enumerants = values(&mut registry.enumerants.keys());
    format!(
        "unsafe extern \"C\" {{\n{declarations}}}\n\
         pub static CALLS: &[Call] = &[\n{calls}];\npub static ENUMERANTS: &[u32] = &{enumerants:?};\n"
    )
}
