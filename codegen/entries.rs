//! Pairs each command with its handler and writes the exported function.

use std::collections::HashSet;

use super::handlers::{Handler, Handlers, key};
use super::registry::{Command, Parameter, Registry};
use super::rules;

#[derive(Default)]
pub struct Entries {
    pub implemented: String,
    pub absent: String,
    /// The commands of offered features that have no handler, one a line.
    pub unimplemented: String,
}

pub fn generate(registry: &Registry, handlers: &Handlers) -> Entries {
    let mut entries = Entries::default();
    let mut used = HashSet::new();
    for (index, (name, command)) in registry.commands.iter().enumerate() {
        if let Some(call) = (command.features != 0).then(|| resolve(registry, handlers, name, command)).flatten() {
            used.insert(&call.handler.path);
            entries.implemented += &export(name, command, &call);
            continue;
        }
        if command.features != 0 {
            entries.unimplemented += &format!("{name}\n");
        }
        // In the C calling convention the caller removes the arguments, so they need no declaring.
        let result = if command.result.as_deref() == Some("GLfloat") { " as f32" } else { "" };
        let kind = if result.is_empty() { "u64" } else { "f32" };
        entries.absent +=
            &format!("#[unsafe(no_mangle)] pub extern \"C\" fn {name}() -> {kind} {{ absent({index}){result} }}\n");
    }
    for handler in handlers.values().filter(|handler| !handler.is_method && !used.contains(&handler.path)) {
        println!("cargo::warning={} is public but handles no command", handler.path);
    }
    entries
}

/// A command's name taken apart: `Color`, `3`, `ub`, `v`, `EXT`.
struct Variant<'a> {
    base: &'a str,
    size: &'a str,
    is_vector: bool,
    vendor: &'a str,
}

impl Variant<'_> {
    fn of(name: &str) -> Option<Variant<'_>> {
        let (rest, vendor) = name.split_at(name.trim_end_matches(|letter: char| letter.is_ascii_uppercase()).len());
        let (rest, is_vector) = rest.strip_suffix('v').map_or((rest, false), |rest| (rest, true));
        let types = ["ui64", "i64", "ub", "us", "ui", "b", "s", "i", "f", "d"];
        let rest = types.iter().find_map(|suffix| rest.strip_suffix(suffix))?;
        let first_digit = rest.find(|letter: char| letter.is_ascii_digit());
        let (base, size) = rest.split_at(first_digit.unwrap_or(rest.len()));
        Some(Variant { base, size, is_vector, vendor })
    }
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
}

struct Call<'a> {
    /// The name that matched, without `gl`: the command's own or its alias's.
    name: &'a str,
    handler: &'a Handler,
    shape: Shape,
}

fn resolve<'a>(
    registry: &'a Registry,
    handlers: &'a Handlers,
    name: &'a str,
    command: &'a Command,
) -> Option<Call<'a>> {
    // The registry omits the alias where an EXT command differs slightly from its successor.
    let successor = name.strip_suffix("EXT").filter(|core| {
        registry.commands.get(*core).is_some_and(|core| core.parameters.len() == command.parameters.len())
    });
    [Some(name), command.alias.as_deref(), successor].into_iter().flatten().find_map(|name| {
        candidates(&name[2..], command).into_iter().find_map(|(candidate, shape)| {
            let handler = handlers.get(&key(&candidate))?;
            (!handler.is_method || takes_only_values(command)).then_some(Call { name: &name[2..], handler, shape })
        })
    })
}

/// The names that a command's handler may have, the most specific first.
fn candidates(name: &str, command: &Command) -> Vec<(String, Shape)> {
    let mut names = vec![(name.to_string(), Shape::AsDeclared)];
    let Some(Variant { base, size, is_vector, vendor }) = Variant::of(name) else { return names };
    let v = if is_vector { "v" } else { "" };
    let fixed_length = command.parameters.last().and_then(|last| last.fixed_length);
    names.push((format!("{base}{size}{v}{vendor}"), Shape::AsDeclared));
    if size.is_empty() {
        names.extend((fixed_length == Some(1)).then(|| (format!("{base}{vendor}"), Shape::Scalar)));
        return names;
    }
    let dimensions: Vec<_> = size.chars().filter_map(|letter| letter.to_digit(10)).collect();
    let (first, last) = (dimensions[0], dimensions[dimensions.len() - 1]);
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
        (_, Shape::Scalar) if parameter.fixed_length.is_some() => format!("a{index}[0]"),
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

fn export(name: &str, command: &Command, call: &Call) -> String {
    let Command { parameters, features, .. } = command;
    let (mut declarations, mut reads) = (String::new(), String::new());
    for (index, parameter) in parameters.iter().enumerate() {
        declarations += &format!("a{index}: {}, ", parameter.kind);
        if let Some(length) = parameter.fixed_length {
            reads += &format!(
                "let Some(a{index}) = read_array::<_, {length}>(a{index}) else {{ return null_argument(&C) }}; "
            );
        }
    }
    let (path, arguments) = (&call.handler.path, arguments(parameters, &call.shape));
    let guard = if rules::does_no_arithmetic(call.name) { "integer_command" } else { "command" };
    let body = if call.handler.is_attribute {
        // Floats are copied, doubles are narrowed as integers and bytes are looked up, so no floating-point instruction runs.
        let is_exact =
            |kind: &str| ["GLfloat", "GLdouble", "GLubyte", "GLboolean"].iter().any(|exact| kind.ends_with(exact));
        let exact = parameters.last().is_some_and(|last| is_exact(&last.kind));
        format!("attribute(&C, {exact}, move || {path}({arguments}))")
    } else if let Some(result) = &command.result {
        let failure = rules::failure_value(call.name, result);
        format!("query(&C, |gl| {path}(gl, {arguments})).map_or({failure}, Into::into)")
    } else if matches!(name, "glBegin" | "glEnd") {
        let shortcut = format!("|immediate| immediate.try_{}({arguments})", call.name.to_lowercase());
        format!("if !shortcut({shortcut}) {{ command(&C, &mut |gl| {path}(gl, {arguments})) }}")
    } else if takes_only_values(command) && rules::is_recorded(call.name) {
        format!("{guard}(&C, &mut |gl| gl.listable(move |gl| {path}(gl, {arguments})))")
    } else {
        format!("{guard}(&C, &mut |gl| {path}(gl, {arguments}))")
    };
    let result = command.result.as_ref().map_or(String::new(), |kind| format!("-> {kind} "));
    let role = if call.handler.is_attribute { "Geometry" } else { rules::role(call.name) };
    format!(
        "#[unsafe(no_mangle)] pub unsafe extern \"C\" fn {name}({declarations}) {result}{{\n    \
         static C: Command = Command {{ name: {name:?}, features: {features:#x}, role: Role::{role} }};\n    \
         realign_stack(); unsafe {{ {reads}{body} }}\n}}\n"
    )
}
