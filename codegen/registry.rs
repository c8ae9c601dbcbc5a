//! What the Khronos registry says about commands and enumerants, and which of them Patina offers.

use std::collections::{BTreeMap, BTreeSet};

use roxmltree::{Document, Node};

use super::data_lines;
use super::features::{self, Feature};

/// One way to have a command or an enumerant: a context needs both features, which are often the same one.
pub type Source = [usize; 2];

/// The index of `features::COMPATIBILITY`.
const COMPATIBILITY: usize = 0;

#[derive(Clone)]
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
    /// Empty if it is not on offer.
    pub sources: Vec<Source>,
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
    /// Empty if it is not on offer.
    pub sources: Vec<Source>,
    /// Whether some version has it, however late.
    pub is_in_a_version: bool,
    /// It is a bit of a mask. Its value may also be that of another enumerant, with which it has nothing to do.
    pub is_bit: bool,
    /// The core profile removed it.
    is_removed: bool,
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
            features: features::load(),
            commands: grandchildren(root, "commands", "command").map(read_command).collect(),
            enumerants: grandchildren(root, "enums", "enum").filter_map(read_enumerant).collect(),
            groups: grandchildren(root, "groups", "group").filter_map(read_group).collect(),
        };
        for name in later_commands().filter(|name| !name.starts_with("glX")) {
            registry.commands.entry(name.into()).or_default();
        }
        for feature in children(root, "feature").chain(grandchildren(root, "extensions", "extension")) {
            registry.mark_requirements(feature);
        }
        registry.mark_omitted_commands();
        registry.mark_omitted_enumerants();
        registry.mark_removals(root);
        registry.mark_dependencies();
        registry
    }

    fn index_of(&self, name: &str) -> Option<usize> {
        self.features.iter().position(|feature| feature.name == name)
    }

    /// Whether one of the sources is a feature that passes the test.
    pub fn comes_from(&self, sources: &[Source], test: impl Fn(&Feature) -> bool) -> bool {
        sources.iter().any(|&[feature, _]| test(&self.features[feature]))
    }

    fn mark_requirements(&mut self, feature: Node) {
        let index = feature.attribute("name").and_then(|name| self.index_of(name));
        let is_version = feature.has_tag_name("feature");
        if index.is_none() && !is_version {
            return;
        }
        for require in children(feature, "require") {
            let api = require.attribute("api");
            let offered = index.filter(|&index| api.is_none_or(|api| self.features[index].is_in_api(api)));
            let is_old = require.attribute("profile") == Some("compatibility");
            let condition = match api {
                Some("gles1") => self.index_of("GL_VERSION_ES_CM_1_0"),
                Some("gles2") => self.index_of("GL_ES_VERSION_2_0"),
                _ => is_old.then_some(COMPATIBILITY),
            };
            let source = offered.map(|index| [index, condition.unwrap_or(index)]);
            for name in require.children().filter_map(|item| item.attribute("name")) {
                if let Some(command) = self.commands.get_mut(name) {
                    command.sources.extend(source);
                } else if let Some(enumerant) = self.enumerants.get_mut(name) {
                    enumerant.sources.extend(source);
                    enumerant.is_in_a_version |= is_version;
                }
            }
        }
    }

    /// Makes what the core profile removed depend on `COMPATIBILITY`, wherever desktop OpenGL has it.
    fn mark_removals(&mut self, root: Node) {
        let is_desktop: Vec<_> = self.features.iter().map(|feature| feature.is_in_api("gl")).collect();
        let restrict = |sources: &mut [Source]| {
            sources.iter_mut().filter(|source| is_desktop[source[0]]).for_each(|source| source[1] = COMPATIBILITY);
        };
        let debug = self.index_of("GL_KHR_debug").map(|index| [index; 2]);
        let removed = grandchildren(root, "feature", "remove").flat_map(|remove| remove.children());
        for name in removed.filter_map(|item| item.attribute("name")) {
            if let Some(command) = self.commands.get_mut(name) {
                restrict(&mut command.sources);
                // GL_KHR_debug brings this one back, for its callback.
                command.sources.extend(debug.filter(|_| name == "glGetPointerv"));
            } else if let Some(enumerant) = self.enumerants.get_mut(name) {
                enumerant.is_removed = true;
            }
        }
        // An extension's name for a removed value is gone too, unless the core profile has the value by another name.
        let values = |test: &dyn Fn(&Enumerant) -> bool| -> BTreeSet<_> {
            self.enumerants.values().filter(|each| !each.is_bit && test(each)).map(|each| each.value).collect()
        };
        let removed_values = values(&|each| each.is_removed);
        let is_desktop_version = |from: &Feature| from.name.starts_with("GL_VERSION") && from.is_in_api("gl");
        let kept_values = values(&|each| !each.is_removed && self.comes_from(&each.sources, is_desktop_version));
        for enumerant in self.enumerants.values_mut() {
            if removed_values.contains(&enumerant.value) && !kept_values.contains(&enumerant.value) {
                restrict(&mut enumerant.sources);
            }
        }
    }

    fn mark_omitted_commands(&mut self) {
        for line in data_lines(include_str!("omitted-commands.txt")) {
            let words: Vec<_> = line.split_whitespace().collect();
            let feature = self.index_of(words[0]).expect("a feature on offer");
            let name = format!("gl{}", words[1]);
            if let Some(original) = words.get(2).map(|original| format!("gl{original}")) {
                let parameters = self.commands[&original].parameters.clone();
                self.commands.insert(name.clone(), Command { parameters, alias: Some(original), ..Command::default() });
            }
            self.commands.get_mut(&name).expect("a command").sources.push([feature; 2]);
        }
    }

    fn mark_omitted_enumerants(&mut self) {
        for line in data_lines(include_str!("omitted-enumerants.txt")) {
            let mut words = line.split_whitespace();
            let feature = words.next().and_then(|name| self.index_of(name)).expect("a feature on offer");
            words.for_each(|name| self.enumerants.get_mut(name).expect("an enumerant").sources.push([feature; 2]));
        }
    }

    fn mark_dependencies(&mut self) {
        for line in data_lines(include_str!("dependencies.txt")) {
            let mut words = line.split_whitespace();
            let needed = words.next().and_then(|name| self.index_of(name));
            for name in words {
                let sources = &mut self.commands.get_mut(&format!("gl{name}")).expect("a command").sources;
                match needed {
                    Some(needed) => sources.iter_mut().for_each(|source| source[1] = needed),
                    None => sources.clear(),
                }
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
    let is_bit = node.parent()?.attribute("type") == Some("bitmask");
    Some((
        node.attribute("name")?.into(),
        Enumerant { value, spelling, sources: Vec::new(), is_in_a_version: false, is_bit, is_removed: false },
    ))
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
        sources: Vec::new(),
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
