//! Connects the stages. Only the components that the fragment stage needs are passed, packed without gaps.

use rustc_hash::FxHashMap;

use super::Unit;
use super::module::{Module, merge};
use crate::glsl::diagnostic::{Result, require};
use crate::glsl::syntax::{Storage, Variable};
use crate::ir::{Program, Value};
use crate::limits::MAX_VARYING_FLOATS;
use crate::{Port, Signal, StageKind};

/// A built-in fragment input may be invariant only if the vertex output behind it is (GLSL 1.20 §4.6.1).
const BUILT_IN_PAIRS: [(&str, &str); 2] = [("gl_FragCoord", "gl_Position"), ("gl_PointCoord", "gl_PointSize")];

/// Each holds a vector, or a column of a matrix.
const LOCATIONS: usize = MAX_VARYING_FLOATS / 4;

/// A lowered stage whose varyings lead nowhere yet.
#[derive(Clone, Debug)]
pub struct OpenStage {
    pub kind: StageKind,
    pub program: Program,
    varyings: Vec<Varying>,
}

#[derive(Clone, Debug)]
struct Varying {
    variable: Variable,
    /// In a fragment stage, the number of its first component.
    address: usize,
    /// In a vertex stage, its final values.
    values: Vec<Value>,
}

impl OpenStage {
    pub fn new(Unit { module, lowered }: Unit) -> OpenStage {
        let mut values = lowered.varyings.into_iter();
        let globals = module.globals.into_iter().map(|global| Varying {
            variable: global.variable,
            address: global.address,
            values: values.next().unwrap_or_default(),
        });
        let varyings = globals.filter(|each| each.variable.storage == Storage::Varying && each.variable.used).collect();
        OpenStage { kind: module.stage, program: lowered.program, varyings }
    }

    /// For a stage whose partner is not known yet.
    pub fn check_input_count(&self) -> Result<()> {
        let fits = self.program.unplaced_inputs().len() <= MAX_VARYING_FLOATS;
        require!(fits, None, "the varyings have more than {MAX_VARYING_FLOATS} components");
        Ok(())
    }
}

/// What an output and an input must share to be connected.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Location(usize),
    Name(String),
}

fn key(variable: &Variable) -> Key {
    variable.location.map_or_else(|| Key::Name(variable.name.clone()), Key::Location)
}

pub fn check_locations(module: &Module) -> Result<()> {
    let mut taken = [false; LOCATIONS];
    for Variable { name, ty, location, position, .. } in module.globals.iter().map(|global| &global.variable) {
        let (Some(first), Some(shape)) = (*location, ty.element().shape()) else { continue };
        let end = first + ty.components() / usize::from(shape.rows);
        require!(end <= LOCATIONS, *position, "`{name}` does not fit in the {LOCATIONS} locations");
        require!(!taken[first..end].contains(&true), *position, "`{name}` shares a location with another varying");
        taken[first..end].fill(true);
    }
    Ok(())
}

/// Checks that the stages agree, and gives an array the same size in both.
pub fn match_declarations(modules: &mut [Module]) -> Result<()> {
    let [vertex, fragment] = modules else { return Ok(()) };
    let all_invariant = vertex.shaders.iter().any(|shader| shader.all_invariant);
    for (input, output) in BUILT_IN_PAIRS {
        let is_invariant = |module: &Module, name| module.find(name).is_some_and(|variable| variable.invariant);
        let agrees = !is_invariant(fragment, input) || all_invariant || is_invariant(vertex, output);
        require!(agrees, None, "{input} is invariant but {output} is not");
    }
    let outputs = vertex.globals.iter_mut().map(|global| &mut global.variable);
    let mut outputs: FxHashMap<_, _> = outputs.filter(|v| v.storage == Storage::Varying).map(|v| (key(v), v)).collect();
    for input in
        fragment.globals.iter_mut().map(|global| &mut global.variable).filter(|v| v.storage == Storage::Varying)
    {
        let output = outputs.get_mut(&key(input));
        let is_written = output.as_ref().is_some_and(|output| output.written);
        require!(is_written || !input.used, input.position, "no vertex shader writes the varying `{}`", input.name);
        if let Some(output) = output {
            if all_invariant {
                output.invariant = input.invariant;
            }
            merge(output, input)?;
            (input.ty, input.extent) = (output.ty.clone(), output.extent);
        }
    }
    Ok(())
}

/// An input that nothing writes reads as zero.
pub fn connect(stages: &mut [OpenStage]) -> Result<()> {
    let [vertex, fragment] = stages else {
        stages.iter_mut().for_each(|alone| alone.program.place_inputs(|_| None));
        return Ok(());
    };
    let written: FxHashMap<Key, _> = vertex.varyings.iter().map(|each| (key(&each.variable), &each.values)).collect();
    let needed = fragment.program.unplaced_inputs();
    let mut signals = FxHashMap::default();
    for Varying { variable, address, .. } in &fragment.varyings {
        // Separately linked stages may disagree about the type.
        let values = written.get(&key(variable)).into_iter().copied().flatten().take(variable.ty.components());
        for (number, &value) in (*address as u32..).zip(values).filter(|(number, _)| needed.contains(number)) {
            let (count, limit) = (signals.len(), MAX_VARYING_FLOATS);
            require!(count < limit, variable.position, "the varyings have more than {limit} components");
            let signal = Signal { port: Port::Generic((count / 4) as u8), component: (count % 4) as u8 };
            signals.insert(number, signal);
            fragment.program.centroids.extend(variable.centroid.then_some(signal));
            vertex.program.outputs.push((signal, value));
        }
    }
    fragment.program.place_inputs(|number| signals.get(&number).map(|&signal| (signal, 0)));
    Ok(())
}
