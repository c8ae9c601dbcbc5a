//! Gives the vertex stage's attributes their locations (OpenGL 2.1 §2.15.3).

use rustc_hash::FxHashMap;

use super::Unit;
use crate::glsl::diagnostic::{Result, error, require};
use crate::glsl::syntax::Storage;
use crate::glsl::types::Type;
use crate::limits::MAX_VERTEX_ATTRIBS;
use crate::{Port, Signal, attribute};

/// The locations that the program asked for, by name.
pub type Bindings = FxHashMap<Vec<u8>, usize>;

#[derive(Debug)]
pub struct Attribute {
    pub name: String,
    pub ty: Type,
    /// None for a built-in one.
    pub location: Option<usize>,
}

/// A matrix takes a location for each column.
fn columns(ty: &Type) -> usize {
    ty.shape().map_or(1, |shape| shape.columns.into())
}

/// Returns the active attributes.
pub fn place(Unit { module, lowered }: &mut Unit, bindings: &Bindings) -> Result<Vec<Attribute>> {
    let referenced = module.globals.iter().zip(&lowered.read).filter(|(_, read)| !read.is_empty());
    let is_attribute = |storage: &Storage| matches!(storage, Storage::Attribute | Storage::Input(_));
    let active: Vec<_> =
        referenced.map(|(global, _)| global).filter(|global| is_attribute(&global.variable.storage)).collect();
    let mut locations = vec![None; active.len()];
    let mut taken = [false; MAX_VERTEX_ATTRIBS];
    // Location 0 is another name for gl_Vertex.
    taken[0] = lowered.program.reads(Port::Attribute(attribute::POSITION));

    // Bound ones go first, then the widest, which are the hardest to fit.
    let mut order: Vec<usize> =
        (0..active.len()).filter(|&index| active[index].variable.storage == Storage::Attribute).collect();
    let binding = |index: usize| bindings.get(active[index].variable.name.as_bytes()).copied();
    order.sort_by_key(|&index| (binding(index).is_none(), std::cmp::Reverse(columns(&active[index].variable.ty))));
    let mut signals = FxHashMap::default();
    for index in order {
        let (variable, address) = (&active[index].variable, active[index].address);
        let (name, width) = (&variable.name, columns(&variable.ty));
        let location = binding(index).or_else(|| taken.windows(width).position(|run| !run.contains(&true)));
        let location =
            location.ok_or_else(|| error!(variable.position, "no location is left for the attribute `{name}`"))?;
        require!(location + width <= taken.len(), variable.position, "`{name}` does not fit at location {location}");
        taken[location..location + width].fill(true);
        locations[index] = Some(location);
        let rows = variable.ty.components() / width;
        for offset in 0..variable.ty.components() {
            let port = Port::Attribute(attribute::generic((location + offset / rows) as u8));
            signals.insert((address + offset) as u32, Signal { port, component: (offset % rows) as u8 });
        }
    }
    lowered.program.place_inputs(|number| signals.get(&number).map(|&signal| (signal, 0)));
    let variables = active.into_iter().map(|global| &global.variable);
    Ok(variables
        .zip(locations)
        .map(|(v, location)| Attribute { name: v.name.clone(), ty: v.ty.clone(), location })
        .collect())
}
