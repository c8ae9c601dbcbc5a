//! Pairs each command with its handler and writes the exported function.

use std::collections::{BTreeSet, HashSet};

use super::direct::{DirectCommands, Selection};
use super::handlers::{Handler, Handlers, key};
use super::registry::{Command, Parameter, Registry};
use super::rules::{self, Rule, Rules};
use super::variant::Variant;

#[derive(Default)]
pub struct Entries<'a> {
    pub implemented: String,
    pub absent: String,
    pub handled: BTreeSet<&'a String>,
    /// The commands of offered features that have no handler, one a line.
    pub unimplemented: String,
}

/// The functions are `C-unwind`, so that an exception from the debug callback reaches the caller.
pub fn generate<'a>(registry: &'a Registry, handlers: &Handlers) -> Entries<'a> {
    let mut entries = Entries::default();
    let mut used = HashSet::new();
    let rules = Rules::load();
    let direct_commands = DirectCommands::load();
    let command_keys = registry.commands.keys().map(|name| key(&name[2..])).collect();
    for (index, (name, command)) in registry.commands.iter().enumerate() {
        if !command.sources.is_empty() {
            let direct = direct_commands.get(name);
            let plain_name = direct.as_ref().map_or(name, |(plain_name, _)| plain_name);
            let (plain_name, plain) = registry.commands.get_key_value(plain_name).expect("a command of the registry");
            let names = known_names(registry, plain_name, plain);
            let rule = names.iter().find_map(|name| rules.get(name));
            let rule = rule.unwrap_or_else(|| panic!("{name} has no role in codegen/roles.txt"));
            if let Some(call) = resolve(handlers, &command_keys, &names, plain) {
                used.insert(&call.handler.path);
                entries.handled.insert(name);
                let selected = direct.map(|(_, selection)| Selected { selection, plain });
                entries.implemented += &export(name, index, command, rule, &call, selected);
                continue;
            }
            entries.unimplemented += &format!("{name}\n");
        }
        // In the C calling convention the caller removes the arguments, so they need no declaring.
        let result = if command.result.as_deref() == Some("GLfloat") { " as f32" } else { "" };
        let kind = if result.is_empty() { "u64" } else { "f32" };
        entries.absent += &format!(
            "#[unsafe(no_mangle)] pub extern \"C-unwind\" fn {name}() -> {kind} {{ absent({index}){result} }}\n"
        );
    }
    for handler in handlers.values().filter(|handler| !handler.is_method && !used.contains(&handler.path)) {
        println!("cargo::warning={} is public but handles no command", handler.path);
    }
    entries
}

/// How a command's arguments reach its handler.
enum Shape {
    AsDeclared,
    /// A pointer to one value is read.
    Scalar,
    /// The last arguments are gathered into an array of this length.
    Gathered(usize),
    /// The last pointer is to arrays of this type.
    Arrays(String),
    /// The last argument is, or points to, a word that packs this many components.
    Packed(u32),
}

struct Call<'a> {
    /// The name that matched, without `gl`: the command's own or its alias's.
    name: &'a str,
    handler: &'a Handler,
    shape: Shape,
}

/// How a command of direct state access leads to the plain one.
#[derive(Clone, Copy)]
struct Selected<'a> {
    selection: Selection,
    plain: &'a Command,
}

impl Selected<'_> {
    /// Statements that give the plain command's arguments the names that its own function would have for them.
    fn renaming(self, command: &Command) -> String {
        let target = self.selection.target.map(|name| (format!("crate::gl::consts::{name}"), "GLenum"));
        let passed = command.parameters.iter().enumerate().skip(self.selection.first_passed);
        let values = target.into_iter().chain(passed.map(|(index, given)| (format!("a{index}"), given.kind.as_str())));
        let mut names = String::new();
        let mut list = String::new();
        for (index, ((value, kind), wanted)) in values.zip(&self.plain.parameters).enumerate() {
            names += &format!("a{index}, ");
            // An offset into a buffer becomes a pointer here.
            list += &if kind == wanted.kind { format!("{value}, ") } else { format!("{value} as {}, ", wanted.kind) };
        }
        if names.is_empty() { names } else { format!("let ({names}) = ({list}); ") }
    }
}

/// The command's own name, then those of the commands that it stands for, all without `gl`.
fn known_names<'a>(registry: &Registry, name: &'a str, command: &'a Command) -> Vec<&'a str> {
    // The registry omits the alias where an EXT, OES or SGI command differs slightly from its successor.
    let successor = ["EXT", "OES", "SGI"].iter().find_map(|vendor| name.strip_suffix(vendor)).filter(|core| {
        registry.commands.get(*core).is_some_and(|core| core.parameters.len() == command.parameters.len())
    });
    [Some(name), command.alias.as_deref(), successor].into_iter().flatten().map(|name| &name[2..]).collect()
}

fn resolve<'a>(
    handlers: &'a Handlers,
    command_keys: &HashSet<String>,
    names: &[&'a str],
    command: &Command,
) -> Option<Call<'a>> {
    names.iter().find_map(|&name| {
        candidates(name, command).into_iter().find_map(|(candidate, shape)| {
            // A handler that has the very name of another command is that command's: glEnablei is not `enable`'s.
            let is_taken = candidate != name && command_keys.contains(&key(&candidate));
            let handler = handlers.get(&key(&candidate)).filter(|_| !is_taken)?;
            (!handler.is_method || takes_only_values(command)).then_some(Call { name, handler, shape })
        })
    })
}

/// The names that a command's handler may have, the most specific first.
fn candidates(name: &str, command: &Command) -> Vec<(String, Shape)> {
    // Without its underscore, glGetTransformFeedbacki_v would have the name of glGetTransformFeedbackiv.
    let mut names = Vec::from_iter(name.strip_suffix("i_v").map(|base| (format!("{base}Indexed"), Shape::AsDeclared)));
    names.push((name.to_string(), Shape::AsDeclared));
    let Some(Variant { base, size, is_vector, vendor }) = Variant::of(name) else { return names };
    let v = if is_vector { "v" } else { "" };
    let fixed_length = command.parameters.last().and_then(|last| last.fixed_length);
    names.push((format!("{base}{size}{v}{vendor}"), Shape::AsDeclared));
    if size.is_empty() {
        names.extend((fixed_length == Some(1)).then(|| (format!("{base}{vendor}"), Shape::Scalar)));
        return names;
    }
    let dimensions: Vec<_> = size.chars().filter_map(|letter| letter.to_digit(10)).collect();
    let first = dimensions[0];
    let last = dimensions[dimensions.len() - 1];
    if let Some(attribute) = base.strip_suffix('P') {
        names.push((format!("{attribute}Packed"), Shape::Packed(first)));
        return names;
    }
    let base = if size.ends_with('N') { format!("{base}Normalized") } else { base.to_string() };
    names.push(match (is_vector, fixed_length) {
        (false, _) => (format!("{base}n{vendor}"), Shape::Gathered(first as usize)),
        (true, Some(_)) => (format!("{base}n{vendor}"), Shape::AsDeclared),
        _ if base.ends_with("Matrix") => {
            (format!("{base}nv{vendor}"), Shape::Arrays(format!("[[T; {last}]; {first}]")))
        }
        _ => (format!("{base}nv{vendor}"), Shape::Arrays(format!("[T; {first}]"))),
    });
    names
}

fn takes_only_values(command: &Command) -> bool {
    let is_address = |kind: &str| kind.starts_with('*') || kind == "GLsync" || kind.contains("PROC");
    command.parameters.iter().all(|parameter| parameter.fixed_length.is_some() || !is_address(&parameter.kind))
}

fn arguments(parameters: &[Parameter], shape: &Shape) -> String {
    let argument = |(index, parameter): (usize, &Parameter)| match (parameter.kind.as_str(), shape) {
        ("GLboolean", _) => format!("a{index} != 0"),
        (_, Shape::Scalar | Shape::Packed(_)) if parameter.fixed_length.is_some() => format!("a{index}[0]"),
        (kind, Shape::Arrays(array)) if kind.starts_with('*') => {
            format!("a{index}.cast::<{}>()", array.replace('T', kind.trim_start_matches("*const ")))
        }
        (kind, _) if kind.starts_with("*mut *const") => format!("a{index}.cast_const()"),
        _ => format!("a{index}"),
    };
    let mut list: Vec<_> = parameters.iter().enumerate().map(argument).collect();
    if let Shape::Gathered(length) = *shape {
        let gathered = list.split_off(list.len() - length);
        list.push(format!("[{}]", gathered.join(", ")));
    }
    list.join(", ")
}

fn export(name: &str, index: usize, command: &Command, rule: Rule, call: &Call, selected: Option<Selected>) -> String {
    let parameters = &command.parameters;
    let mut declarations = String::new();
    let mut reads = String::new();
    for (index, parameter) in parameters.iter().enumerate() {
        declarations += &format!("a{index}: {}, ", parameter.kind);
        if let Some(length) = parameter.fixed_length {
            reads += &format!(
                "let Some(a{index}) = read_array::<_, {length}>(a{index}) else {{ return null_argument(&C) }}; "
            );
        }
    }
    let plain = selected.map_or(command, |selected| selected.plain);
    let arguments = arguments(&plain.parameters, &call.shape);
    let path = match call.shape {
        Shape::Packed(components) => format!("{}::<{components}>", call.handler.path),
        _ => call.handler.path.clone(),
    };
    let guard = if rule.does_no_arithmetic { "integer_command" } else { "command" };
    let mut work = format!("{path}(gl, {arguments})");
    if takes_only_values(plain) && rule.is_listed {
        work = format!("gl.listable(move |gl| {work})");
    }
    if let Some(selected) = selected {
        reads += &format!("let selector = {}; ", selected.selection.selector(parameters.len()));
        reads += &selected.renaming(command);
        let method = if rule.is_listed { "listable_under" } else { "under" };
        work = format!("gl.{method}(selector, |gl| {work})");
    }
    let body = if call.handler.is_attribute {
        // Floats are copied, doubles are narrowed as integers and bytes are looked up, so no floating-point instruction runs.
        let is_exact =
            |kind: &str| ["GLfloat", "GLdouble", "GLubyte", "GLboolean"].iter().any(|exact| kind.ends_with(exact));
        let exact = parameters.last().is_some_and(|last| is_exact(&last.kind));
        format!("attribute(&C, {exact}, move || {path}({arguments}))")
    } else if command.result.is_some() {
        let failure = rules::failure_value(call.name);
        format!("query(&C, |gl| {work}).map_or({failure}, Into::into)")
    } else if matches!(name, "glBegin" | "glEnd") {
        let shortcut = format!("|immediate| immediate.try_{}({arguments})", call.name.to_lowercase());
        format!("if !shortcut({shortcut}) {{ command(&C, &mut |gl| {work}) }}")
    } else {
        format!("{guard}(&C, &mut |gl| {work})")
    };
    let result = command.result.as_ref().map_or(String::new(), |kind| format!("-> {kind} "));
    let role = rule.role;
    format!(
        "#[unsafe(no_mangle)] pub unsafe extern \"C-unwind\" fn {name}({declarations}) {result}{{\n    \
         static C: Command = Command {{ name: {name:?}, index: {index}, role: Role::{role} }};\n    \
         realign_stack(); unsafe {{ {reads}{body} }}\n}}\n"
    )
}
