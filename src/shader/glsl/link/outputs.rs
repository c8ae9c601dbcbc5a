//! Which outputs a stage may write, and the locations of the fragment stage's (OpenGL 3.3 §3.9.2).

use super::{LinkOptions, LoweredModule};
use crate::glsl::diagnostic::{Result, error, require};
use crate::glsl::dialect::NEVER;
use crate::glsl::module::Module;
use crate::glsl::variable::{Storage, Variable, rival_colors};
use crate::limits::{MAX_DRAW_BUFFERS, MAX_DUAL_SOURCE_DRAW_BUFFERS, MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS};
use crate::{Port, StageKind};

#[derive(Debug)]
pub struct FragmentOutput {
    pub name: String,
    /// If it is an array.
    pub length: Option<usize>,
    pub location: usize,
    /// 1 for the second source of blending.
    pub index: usize,
}

impl FragmentOutput {
    /// One for each element.
    pub(super) fn ports(&self) -> impl Iterator<Item = Port> {
        let port = |element| {
            if self.index == 0 { Port::FragData((self.location + element) as u8) } else { Port::SecondSource }
        };
        (0..self.length.unwrap_or(1)).map(port)
    }
}

pub fn check_writes(module: &Module) -> Result<()> {
    let writes = |name| module.find(name).is_some_and(|variable| variable.written);
    let needs_position = module.stage == StageKind::Vertex && !module.since(140, 100);
    require!(!needs_position || writes("gl_Position"), None, "the vertex stage does not write gl_Position");
    require!(
        !writes("gl_ClipVertex") || !writes("gl_ClipDistance"),
        None,
        "both gl_ClipVertex and gl_ClipDistance are written"
    );
    let written = module.globals.iter().map(|global| &global.variable).filter(|variable| variable.written);
    match rival_colors(written).filter(|_| module.stage == StageKind::Fragment) {
        Some([first, second]) => Err(error!(None, "both {} and {} are written", first.name, second.name)),
        None => Ok(()),
    }
}

pub fn place(module: &Module, options: &LinkOptions) -> Result<Vec<FragmentOutput>> {
    let asked = |variable: &Variable| {
        let bound = |name: &str| options.output_locations.get(name.as_bytes()).copied();
        let declared = variable.location.map(|location| (location, variable.index.unwrap_or(0)));
        declared.or_else(|| bound(&variable.name)).or_else(|| bound(&format!("{}[0]", variable.name)))
    };
    let variables = module.globals.iter().map(|global| &global.variable);
    let mut variables: Vec<_> = variables.filter(|variable| variable.storage == Storage::Output).collect();
    let lacks_location = variables.len() > 1 && variables.iter().any(|variable| variable.location.is_none());
    require!(!lacks_location || !module.since(NEVER, 300), None, "with several outputs, each needs a location");
    variables.retain(|variable| variable.used || variable.location.is_some());
    // Those that ask for a place go first. The others keep the order of their declarations.
    variables.sort_by_key(|variable| asked(variable).is_none());

    let mut taken = [vec![false; MAX_DRAW_BUFFERS], vec![false; MAX_DUAL_SOURCE_DRAW_BUFFERS]];
    let mut outputs = Vec::new();
    for variable in variables {
        let Variable { name, position, .. } = variable;
        let length = variable.ty.array_length();
        let width = length.unwrap_or(1);
        let first_free = || Some((taken[0].windows(width).position(|run| !run.contains(&true))?, 0));
        let place = asked(variable).or_else(first_free);
        let (location, index) =
            place.ok_or_else(|| error!(*position, "no location is left for the output `{name}`"))?;
        let run = taken[index].get_mut(location..location + width);
        let run = run.ok_or_else(|| error!(*position, "`{name}` does not fit at location {location}"))?;
        require!(!run.contains(&true), *position, "`{name}` shares a location with another output");
        run.fill(true);
        outputs.push(FragmentOutput { name: name.clone(), length, location, index });
    }
    Ok(outputs)
}

pub fn check_output_size(LoweredModule { module, lowered }: &LoweredModule) -> Result<()> {
    let components = lowered.outputs.iter().filter(|output| output.is_assigned).count();
    let total = components * module.geometry.map_or(0, |layout| layout.max_vertices);
    let limit = MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS;
    require!(total <= limit, None, "the geometry stage could emit {total} components, and the limit is {limit}");
    Ok(())
}
