//! Finds the outputs that transform feedback is to record (OpenGL 3.3 §2.11.6).

use std::ops::Range;

use super::{LinkOptions, split_subscript};
use crate::glsl::diagnostic::{Result, error, require};
use crate::glsl::module::Module;
use crate::glsl::types::Type;
use crate::glsl::variable::Interface;
use crate::limits::MAX_CAPTURED_COMPONENTS;

#[derive(Debug)]
pub struct Captured {
    /// As the program gave it.
    pub name: String,
    pub ty: Type,
    /// An index into its module's globals, and the components of that.
    pub(super) global: usize,
    pub(super) components: Range<usize>,
}

/// `module` is the last stage that has vertices. What it captures counts as used.
pub fn resolve(module: Option<&mut Module>, options: &LinkOptions) -> Result<Vec<Captured>> {
    let mut all: Vec<Captured> = Vec::new();
    let Some(module) = module else {
        require!(options.captured.is_empty(), None, "transform feedback needs a vertex or geometry shader");
        return Ok(all);
    };
    for name in &options.captured {
        let found = (0..module.globals.len()).find_map(|global| find_in(module, global, name));
        let found =
            found.ok_or_else(|| error!(None, "`{name}` is not an output that transform feedback can capture"))?;
        let overlaps = |other: &Captured| {
            let ours = &found.components;
            let theirs = &other.components;
            other.global == found.global && ours.start < theirs.end && theirs.start < ours.end
        };
        require!(!all.iter().any(overlaps), None, "`{name}` is captured twice");
        let before: usize = all.iter().filter(|_| !options.captures_separately).map(|each| each.components.len()).sum();
        let limit = MAX_CAPTURED_COMPONENTS;
        require!(before + found.components.len() <= limit, None, "a buffer would capture more than {limit} components");
        module.globals[found.global].variable.used = true;
        all.push(found);
    }
    Ok(all)
}

/// The name may lead into an array of blocks or a struct, and may end with a subscript.
fn find_in(module: &Module, global: usize, name: &str) -> Option<Captured> {
    let variable = &module.globals[global].variable;
    let first_word = |name: &'_ str| name.split(['.', '[']).next().map(str::to_owned);
    if variable.storage.interface() != Some(Interface::Output) || first_word(name) != first_word(&variable.name) {
        return None;
    }
    let leaves = match module.instances(global) {
        None => variable.ty.leaves(&variable.name),
        Some(instances) => {
            let instance_name = |instance| variable.name.replacen('.', &format!("[{instance}]."), 1);
            (0..instances).flat_map(|instance| variable.ty.element().leaves(&instance_name(instance))).collect()
        }
    };
    let mut start = 0;
    for (leaf, ty) in leaves {
        let part = match split_subscript(name) {
            _ if leaf == name => Some((ty, 0)),
            Some((array, element)) if array == leaf && element < ty.array_length()? => Some((ty.element(), element)),
            _ => None,
        };
        if let Some((ty, element)) = part {
            let start = start + element * ty.components();
            return Some(Captured {
                name: name.into(),
                ty: ty.clone(),
                global,
                components: start..start + ty.components(),
            });
        }
        start += ty.components();
    }
    None
}
