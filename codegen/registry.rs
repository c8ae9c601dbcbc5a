//! What the Khronos registry says about commands and enumerants, and which of them Patina offers.

use std::collections::BTreeMap;

use roxmltree::{Document, Node};

pub const VERSIONS: [&str; 8] = ["1.0", "1.1", "1.2", "1.3", "1.4", "1.5", "2.0", "2.1"];

/// A version or an extension. Its index is its bit in a feature set; the versions come first.
pub struct Feature {
    pub name: String,
    pub year: u16,
    /// An index into `VERSIONS`.
    pub version: usize,
}

pub struct Parameter {
    pub name: String,
    /// As a Rust type.
    pub kind: String,
    /// The number of elements behind a pointer to constant data, where that is fixed.
    pub fixed_length: Option<usize>,
    /// A key of `Registry::groups`.
    pub group: Option<String>,
}

#[derive(Default)]
pub struct Command {
    pub parameters: Vec<Parameter>,
    pub result: Option<String>,
    pub alias: Option<String>,
    /// The features that offer it.
    pub features: u128,
}

impl Command {
    /// In Rust, from `fn` to the result.
    pub fn signature(&self, name: &str) -> String {
        let parameters: Vec<_> = self.parameters.iter().map(|each| format!("r#{}: {}", each.name, each.kind)).collect();
        let result = self.result.as_ref().map_or(String::new(), |kind| format!("-> {kind}"));
        format!("fn {name}({}) {result}", parameters.join(", "))
    }
}

pub struct Enumerant {
    pub value: u64,
    /// The value as a C literal.
    pub spelling: String,
    pub features: u128,
    /// Whether some version of desktop OpenGL has it, however late.
    pub in_core: bool,
}

pub struct Registry {
    pub features: Vec<Feature>,
    pub commands: BTreeMap<String, Command>,
    pub enumerants: BTreeMap<String, Enumerant>,
    /// Enumerants that go together. The registry leaves many out.
    pub groups: BTreeMap<String, Vec<String>>,
}

impl Registry {
    pub fn load() -> Registry {
        let document = parse(khronos_api::GL_XML);
        let root = document.root_element();
        let mut registry = Registry {
            features: offered_features(),
            commands: grandchildren(root, "commands", "command").map(read_command).collect(),
            enumerants: grandchildren(root, "enums", "enum").filter_map(read_enumerant).collect(),
            groups: grandchildren(root, "groups", "group").filter_map(read_group).collect(),
        };
        for name in later_commands().filter(|name| !name.starts_with("glX")) {
            registry.commands.entry(name.into()).or_default();
        }
        let versions = children(root, "feature").filter(|node| node.attribute("api") == Some("gl"));
        for feature in versions.chain(grandchildren(root, "extensions", "extension")) {
            registry.mark_requirements(feature);
        }
        // The extension's text has this command, and its entry in the registry does not.
        let palettes = registry.bits_of(&["GL_EXT_paletted_texture"]);
        registry.commands.entry("glColorSubTableEXT".into()).or_default().features |= palettes;
        registry
    }

    pub fn bits_of(&self, names: &[&str]) -> u128 {
        let named = self.features.iter().enumerate().filter(|(_, feature)| names.contains(&feature.name.as_str()));
        named.map(|(bit, _)| 1 << bit).sum()
    }

    fn mark_requirements(&mut self, feature: Node) {
        let index = self.features.iter().position(|offered| feature.attribute("name") == Some(&offered.name));
        let (bit, is_version) = (index.map_or(0, |index| 1 << index), feature.has_tag_name("feature"));
        if bit == 0 && !is_version {
            return;
        }
        for item in children(feature, "require").filter(is_desktop).flat_map(|require| require.children()) {
            let Some(name) = item.attribute("name") else { continue };
            if let Some(command) = self.commands.get_mut(name) {
                command.features |= if super::rules::lacks_its_feature(&name[2..]) { 0 } else { bit };
            } else if let Some(enumerant) = self.enumerants.get_mut(name) {
                enumerant.features |= bit;
                enumerant.in_core |= is_version;
            }
        }
    }
}

pub fn glx_commands() -> Vec<String> {
    let document = parse(khronos_api::GLX_XML);
    let protos = grandchildren(document.root_element(), "commands", "command").flat_map(|node| children(node, "proto"));
    let later = later_commands().filter(|name| name.starts_with("glX"));
    protos.map(declared_name).chain(later.map(String::from)).collect()
}

fn later_commands() -> impl Iterator<Item = &'static str> {
    data_lines(include_str!("later-commands.txt")).flat_map(str::split_whitespace)
}

fn offered_features() -> Vec<Feature> {
    let version = |(version, number): (usize, &&str)| {
        let name = format!("GL_VERSION_{}", number.replace('.', "_"));
        Feature { name, year: 0, version }
    };
    let extension = |line: &str| {
        let columns: Vec<_> = line.split_whitespace().collect();
        let version = VERSIONS.iter().position(|&number| number == columns[2]).expect("a version");
        Feature { name: columns[0].into(), year: columns[1].parse().expect("a year"), version }
    };
    VERSIONS.iter().enumerate().map(version).chain(data_lines(include_str!("extensions.txt")).map(extension)).collect()
}

fn data_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

pub fn parse(xml: &[u8]) -> Document<'_> {
    Document::parse(str::from_utf8(xml).expect("the registry is UTF-8")).expect("the registry is XML")
}

fn children<'a, 'i>(node: Node<'a, 'i>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn grandchildren<'a, 'i>(
    node: Node<'a, 'i>,
    group: &'static str,
    tag: &'static str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    children(node, group).flat_map(move |child| children(child, tag))
}

fn is_desktop(node: &Node) -> bool {
    matches!(node.attribute("api"), None | Some("gl"))
}

fn read_enumerant(node: Node) -> Option<(String, Enumerant)> {
    let text = node.attribute("value").filter(|_| is_desktop(&node))?;
    let value = text.strip_prefix("0x").map_or_else(|| text.parse(), |hex| u64::from_str_radix(hex, 16)).ok()?;
    let spelling = format!("{text}{}", node.attribute("type").unwrap_or(""));
    Some((node.attribute("name")?.into(), Enumerant { value, spelling, features: 0, in_core: false }))
}

fn read_group(node: Node) -> Option<(String, Vec<String>)> {
    let members = children(node, "enum").filter_map(|member| member.attribute("name")).map(String::from);
    Some((node.attribute("name")?.into(), members.collect()))
}

fn read_command(node: Node) -> (String, Command) {
    let proto = children(node, "proto").next().expect("a command has a prototype");
    let parameter = |node: Node| {
        let kind = rust_type(node);
        let typed_input = kind.starts_with("*const GL");
        let fixed_length = node.attribute("len").filter(|_| typed_input).and_then(|length| length.parse().ok());
        Parameter { name: declared_name(node), kind, fixed_length, group: node.attribute("group").map(String::from) }
    };
    let command = Command {
        parameters: children(node, "param").map(parameter).collect(),
        result: Some(rust_type(proto)).filter(|kind| kind != "c_void"),
        alias: children(node, "alias").find_map(|alias| alias.attribute("name")).map(String::from),
        features: 0,
    };
    (declared_name(proto), command)
}

fn declared_name(node: Node) -> String {
    children(node, "name").find_map(|name| name.text()).expect("a declaration has a name").into()
}

/// Translates the C type of a declaration, such as `const GLchar *const*`.
fn rust_type(node: Node) -> String {
    let before_name = node.children().take_while(|child| !child.has_tag_name("name"));
    let text: String = before_name.filter_map(|child| child.text()).collect();
    let levels: Vec<_> = text.split('*').collect();
    let base = levels[0].split_whitespace().last().unwrap_or("void");
    let base = if base == "void" { "c_void" } else { base };
    levels[..levels.len() - 1].iter().fold(base.into(), |pointee, level| {
        if level.contains("const") { format!("*const {pointee}") } else { format!("*mut {pointee}") }
    })
}
