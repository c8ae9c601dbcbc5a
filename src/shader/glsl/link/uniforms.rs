//! The uniforms, which both stages share.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Unit;
use super::module::{Global, Module, merge};
use crate::glsl::diagnostic::{Result, require};
use crate::glsl::syntax::{Storage, Variable};
use crate::glsl::types::Type;
use crate::limits::{Budget, MAX_OPERATIONS, MAX_UNIFORM_COMPONENTS};

/// A scalar, vector, matrix or sampler, or an array of those. A struct is listed member by member.
#[derive(Debug)]
pub struct Uniform {
    pub name: String,
    pub ty: Type,
    /// Its first word. None for built-in state.
    pub address: Option<usize>,
}

/// Gives an address to each uniform that may be active, and returns their initial values.
pub fn allocate(modules: &mut [Module]) -> Result<Vec<u32>> {
    let mut merged: BTreeMap<String, (Variable, usize)> = BTreeMap::new();
    let globals = modules.iter().flat_map(|module| &module.globals).map(|global| &global.variable);
    for variable in globals.filter(|variable| variable.storage == Storage::Uniform) {
        match merged.get_mut(&variable.name) {
            Some((known, _)) => merge(known, variable)?,
            None => drop(merged.insert(variable.name.clone(), (variable.clone(), 0))),
        }
    }
    let (mut words, mut budget) = (Vec::new(), Budget::new("components of uniforms", MAX_OPERATIONS));
    for (variable, address) in merged.values_mut().filter(|(variable, _)| variable.used || variable.constant.is_some())
    {
        variable.ty = variable.sized_type();
        budget.spend(variable.ty.components())?;
        *address = words.len();
        words.extend(variable.constant.iter().flat_map(|constant| constant.iter()));
        words.resize(*address + variable.ty.components(), 0);
    }
    for global in modules.iter_mut().flat_map(|module| &mut module.globals) {
        if let Some((variable, address)) =
            merged.get(&global.variable.name).filter(|_| global.variable.storage == Storage::Uniform)
        {
            (global.variable.ty, global.address) = (variable.ty.clone(), *address);
        }
    }
    Ok(words)
}

/// Those that either stage reads in code that can run, and those with initializers. A struct of the program's is active
/// as a whole, but built-in state only in the members that are read.
pub fn active(units: &[Unit]) -> Result<Vec<Uniform>> {
    let (mut uniforms, mut listed) = (Vec::new(), FxHashSet::default());
    for Unit { module, lowered } in units {
        let (stage, limit, mut components) = (module.stage, MAX_UNIFORM_COMPONENTS, 0);
        for (Global { variable, address, .. }, read) in module.globals.iter().zip(&lowered.read) {
            let is_declared = variable.storage == Storage::Uniform;
            let is_uniform = is_declared || matches!(variable.storage, Storage::State(_));
            if !is_uniform || (read.is_empty() && variable.constant.is_none()) {
                continue;
            }
            components += if is_declared { read.len() } else { 0 };
            require!(
                components <= limit,
                variable.position,
                "the {stage} stage has more than {limit} uniform components"
            );
            let mut offset = 0;
            for (name, ty) in variable.ty.leaves(&variable.name) {
                let is_active = is_declared || read[offset..][..ty.components()].contains(&true);
                if is_active && listed.insert(name.clone()) {
                    uniforms.push(Uniform { name, ty: ty.clone(), address: is_declared.then_some(address + offset) });
                }
                offset += ty.components();
            }
        }
    }
    Ok(uniforms)
}
