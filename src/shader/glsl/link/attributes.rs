//! Gives the vertex stage's attributes their locations (OpenGL 3.3 §2.11.3).

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{LinkOptions, LoweredModule};
use crate::glsl::diagnostic::{Result, error, require};
use crate::glsl::dialect::NEVER;
use crate::glsl::module::Global;
use crate::glsl::types::Type;
use crate::glsl::variable::{Interface, Storage, Variable};
use crate::limits::MAX_VERTEX_ATTRIBS;
use crate::{Port, Signal, attribute};

#[derive(Debug)]
pub struct Attribute {
    pub name: String,
    pub ty: Type,
    /// None for a built-in one.
    pub location: Option<usize>,
}

/// Returns the active attributes.
pub fn place(LoweredModule { module, lowered }: &mut LoweredModule, options: &LinkOptions) -> Result<Vec<Attribute>> {
    let referenced = module.globals.iter().zip(&lowered.read).filter(|(_, read)| !read.is_empty());
    let is_attribute = |global: &&Global| global.variable.storage.interface() == Some(Interface::Input);
    let active: Vec<_> = referenced.map(|(global, _)| global).filter(is_attribute).collect();
    let mut locations = vec![None; active.len()];
    let mut taken = [false; MAX_VERTEX_ATTRIBS];
    // Location 0 is another name for gl_Vertex.
    taken[0] = lowered.program.reads(Port::Attribute(attribute::POSITION));

    // Those that ask for a place go first, then the widest, which are the hardest to fit.
    let asked = |variable: &Variable| {
        variable.location.or_else(|| options.attribute_locations.get(variable.name.as_bytes()).copied())
    };
    // In GLSL ES 3.00 no two may share a location, even if they are not used.
    if module.since(NEVER, 300) {
        let mut claimed = FxHashSet::default();
        let inputs = module.globals.iter().map(|global| &global.variable).filter(|each| each.storage == Storage::Input);
        for variable @ Variable { name, position, ty, .. } in inputs {
            let mut run = asked(variable).into_iter().flat_map(|first| first..first + ty.varying_locations());
            require!(run.all(|at| claimed.insert(at)), *position, "`{name}` shares a location with another attribute");
        }
    }
    let mut order: Vec<usize> =
        (0..active.len()).filter(|&index| active[index].variable.storage == Storage::Input).collect();
    order.sort_by_key(|&index| {
        let variable = &active[index].variable;
        (asked(variable).is_none(), Reverse(variable.ty.varying_locations()))
    });
    let mut signals = FxHashMap::default();
    for index in order {
        let Global { variable, address, .. } = active[index];
        let Variable { name, position, .. } = variable;
        let width = variable.ty.varying_locations();
        let location = asked(variable).or_else(|| taken.windows(width).position(|run| !run.contains(&true)));
        let location = location.ok_or_else(|| error!(*position, "no location is left for the attribute `{name}`"))?;
        let run = taken.get_mut(location..location + width);
        let run = run.ok_or_else(|| error!(*position, "`{name}` does not fit at location {location}"))?;
        run.fill(true);
        locations[index] = Some(location);
        let rows = variable.ty.components() / width;
        for offset in 0..variable.ty.components() {
            let port = Port::Attribute(attribute::generic((location + offset / rows) as u8));
            signals.insert((address + offset) as u32, Signal { port, component: (offset % rows) as u8 });
        }
    }
    lowered.program.place_inputs(|number| signals.get(&number).map(|&signal| (signal, 0)));
    let attribute = |(Global { variable, .. }, location): (&Global, _)| Attribute {
        name: variable.name.clone(),
        ty: variable.ty.clone(),
        location,
    };
    Ok(active.into_iter().zip(locations).map(attribute).collect())
}
