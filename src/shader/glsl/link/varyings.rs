//! Connects the stages. Only the components that the fragment stage needs are passed, packed without gaps.

use rustc_hash::FxHashMap;

use super::Unit;
use super::module::{Module, merge};
use crate::shader::glsl::diagnostic::{Result, require};
use crate::shader::glsl::syntax::Storage;
use crate::shader::limits::MAX_VARYING_FLOATS;
use crate::shader::{Port, Signal, StageKind};

/// A built-in fragment input may be invariant only if the vertex output behind it is (GLSL 1.20 §4.6.1).
const BUILT_IN_PAIRS: [(&str, &str); 2] = [("gl_FragCoord", "gl_Position"), ("gl_PointCoord", "gl_PointSize")];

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
    let mut outputs: FxHashMap<_, _> =
        outputs.filter(|v| v.storage == Storage::Varying).map(|v| (v.name.clone(), v)).collect();
    for input in
        fragment.globals.iter_mut().map(|global| &mut global.variable).filter(|v| v.storage == Storage::Varying)
    {
        let output = outputs.get_mut(&input.name);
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

pub fn connect(units: &mut [Unit]) -> Result<()> {
    let [vertex, fragment] = units else {
        // Fixed function gives a fragment stage's varyings no values.
        let alone = units.iter_mut().filter(|unit| unit.module.stage == StageKind::Fragment);
        alone.for_each(|unit| unit.lowered.program.place_inputs(|_| None));
        return Ok(());
    };
    let names = vertex.module.globals.iter().map(|global| global.variable.name.as_str());
    let written: FxHashMap<&str, _> = names.zip(&vertex.lowered.varyings).collect();
    let needed = fragment.lowered.program.unplaced_inputs();
    let mut signals = FxHashMap::default();
    for global in fragment
        .module
        .globals
        .iter()
        .filter(|global| global.variable.storage == Storage::Varying && global.variable.used)
    {
        let values = written.get(global.variable.name.as_str()).into_iter().copied().flatten();
        for (number, &value) in (global.address as u32..).zip(values).filter(|(number, _)| needed.contains(number)) {
            let (count, limit) = (signals.len(), MAX_VARYING_FLOATS);
            require!(count < limit, global.variable.position, "the varyings have more than {limit} components");
            let signal = Signal { port: Port::Generic((count / 4) as u8), component: (count % 4) as u8 };
            signals.insert(number, signal);
            fragment.lowered.program.centroids.extend(global.variable.centroid.then_some(signal));
            vertex.lowered.program.outputs.push((signal, value));
        }
    }
    fragment.lowered.program.place_inputs(|number| signals.get(&number).copied());
    Ok(())
}
