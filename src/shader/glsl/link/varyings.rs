//! Checks that the outputs of a stage and the inputs of the next are declared alike (GLSL 3.30 §4.3.4, §4.3.6).

use rustc_hash::FxHashMap;

use crate::StageKind;
use crate::glsl::diagnostic::{Result, require};
use crate::glsl::dialect::NEVER;
use crate::glsl::module::{Module, check_members, merge};
use crate::glsl::variable::{Interface, Storage, Variable};
use crate::limits::MAX_VARYING_FLOATS;

/// A built-in fragment input may be invariant only if the output behind it is (GLSL 1.20 §4.6.1).
const INVARIANT_PAIRS: [(&str, &str); 2] = [("gl_FragCoord", "gl_Position"), ("gl_PointCoord", "gl_PointSize")];

/// Where both are used, these must be interpolated alike (GLSL 1.30 §4.3.7).
const COLOR_PAIRS: [(&str, &str); 4] = [
    ("gl_Color", "gl_FrontColor"),
    ("gl_Color", "gl_BackColor"),
    ("gl_SecondaryColor", "gl_FrontSecondaryColor"),
    ("gl_SecondaryColor", "gl_BackSecondaryColor"),
];

/// Each holds a vector, or a column of a matrix.
const LOCATIONS: usize = MAX_VARYING_FLOATS / 4;

/// What an output and an input must share to be connected.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum VaryingKey {
    Location(usize),
    Name(String),
}

impl Module<'_> {
    pub(super) fn key(&self, global: usize) -> VaryingKey {
        let variable = &self.globals[global].variable;
        match (variable.location, self.globals[global].block) {
            (Some(location), _) => VaryingKey::Location(location),
            (None, Some(block)) => VaryingKey::Name(format!("{}.{}", self.blocks[block].name, variable.member_name())),
            (None, None) => VaryingKey::Name(variable.name.clone()),
        }
    }

    /// The indices of its globals with this storage.
    pub(super) fn stored_as(&self, storage: Storage) -> impl Iterator<Item = usize> {
        (0..self.globals.len()).filter(move |&global| self.globals[global].variable.storage == storage)
    }
}

pub fn check_locations(module: &Module) -> Result<()> {
    let sides = [(Storage::Input, StageKind::Vertex), (Storage::Output, StageKind::Fragment)];
    for (storage, _) in sides.into_iter().filter(|&(_, outer_stage)| module.stage != outer_stage) {
        let has_vertices = storage == Storage::Input && module.stage == StageKind::Geometry;
        let mut taken = [false; LOCATIONS];
        for global in module.stored_as(storage) {
            let variable @ Variable { name, position, .. } = &module.globals[global].variable;
            let Some(first) = variable.location else { continue };
            let ty = variable.sized_type();
            let count = match module.instances(global) {
                Some(_) if has_vertices => ty.varying_locations(),
                None if has_vertices => ty.element().varying_locations(),
                instances => ty.varying_locations() * instances.unwrap_or(1),
            };
            require!(first + count <= LOCATIONS, *position, "`{name}` does not fit in the {LOCATIONS} locations");
            let run = &mut taken[first..first + count];
            require!(!run.contains(&true), *position, "`{name}` shares a location with another varying");
            run.fill(true);
        }
    }
    Ok(())
}

/// Also gives an array the same size in both stages.
pub fn match_declarations(producer: &mut Module, consumer: &mut Module, is_separable: bool) -> Result<()> {
    let all_invariant = producer.shaders.iter().any(|shader| shader.all_invariant);
    match_built_ins(producer, consumer, all_invariant)?;
    match_blocks(producer, consumer)?;
    // GL_ARB_separate_shader_objects asks this at the ends of a program too, but programs rely on drivers not doing so.
    let is_implicit = |module: &Module, interface| {
        module.blocks.iter().any(|block| block.is_implicit && block.interface == interface)
    };
    let lacks_block = is_implicit(producer, Interface::Output) || is_implicit(consumer, Interface::Input);
    require!(!is_separable || !lacks_block, None, "a separable program must redeclare gl_PerVertex");
    let has_vertices = consumer.stage == StageKind::Geometry;
    let ignores_invariance = all_invariant || consumer.since(NEVER, 300);
    let outputs: FxHashMap<VaryingKey, usize> =
        producer.stored_as(Storage::Output).map(|global| (producer.key(global), global)).collect();
    for global in consumer.stored_as(Storage::Input).collect::<Vec<_>>() {
        let Some(&output) = outputs.get(&consumer.key(global)) else { continue };
        if consumer.globals[global].block.is_some() || producer.globals[output].block.is_some() {
            continue;
        }
        let output = &mut producer.globals[output].variable;
        let input = &mut consumer.globals[global].variable;
        let mut seen_from_output = Variable { storage: Storage::Output, used: output.used, ..input.clone() };
        if has_vertices {
            seen_from_output.ty = input.ty.element().clone();
            seen_from_output.extent = 0;
        }
        // At a location, only the members of a struct matter.
        if input.location.is_some()
            && seen_from_output.ty.depth() > 0
            && seen_from_output.ty.leaves("") == output.ty.leaves("")
        {
            seen_from_output.ty = output.ty.clone();
        }
        if ignores_invariance {
            seen_from_output.invariant = output.invariant;
        }
        // Only the fragment stage interpolates.
        if has_vertices && input.interpolation.is_none() {
            seen_from_output.interpolation = output.interpolation;
        }
        if has_vertices || consumer.shaders[0].dialect.since(130, 300) {
            seen_from_output.centroid = output.centroid;
        }
        merge(output, &seen_from_output)?;
        if !has_vertices {
            input.ty = output.ty.clone();
            input.extent = output.extent;
        }
    }
    Ok(())
}

fn match_built_ins(producer: &Module, consumer: &Module, all_invariant: bool) -> Result<()> {
    for (input, output) in INVARIANT_PAIRS {
        let is_invariant = |module: &Module, name| module.find(name).is_some_and(|variable| variable.invariant);
        let agrees = !is_invariant(consumer, input) || all_invariant || is_invariant(producer, output);
        require!(agrees, None, "{input} is invariant but {output} is not");
    }
    for (input, output) in COLOR_PAIRS {
        let pair =
            consumer.find(input).filter(|input| input.used).zip(producer.find(output).filter(|output| output.written));
        let agrees = pair.is_none_or(|(input, output)| input.interpolation == output.interpolation);
        require!(agrees, None, "{input} and {output} have different interpolation qualifiers");
    }
    Ok(())
}

fn match_blocks(producer: &Module, consumer: &Module) -> Result<()> {
    for input in consumer.blocks.iter().filter(|block| block.interface == Interface::Input) {
        let Some(output) = producer.find_block(&input.name, Interface::Output) else { continue };
        let output = &producer.blocks[output];
        check_members((producer, output), (consumer, input))?;
        let instances = input.instances.filter(|_| consumer.stage != StageKind::Geometry);
        require!(
            output.instances == instances,
            input.position,
            "the block `{}` is an array of another size elsewhere",
            input.name
        );
    }
    Ok(())
}
