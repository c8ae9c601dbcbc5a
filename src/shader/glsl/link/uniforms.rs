//! The uniforms outside blocks, which all stages share.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Linked, LoweredModule};
use crate::budget::Budget;
use crate::glsl::diagnostic::{Result, require};
use crate::glsl::dialect::NEVER;
use crate::glsl::module::{Global, Module, merge};
use crate::glsl::types::Type;
use crate::glsl::variable::{Storage, Variable};
use crate::limits::{MAX_OPERATIONS, MAX_UNIFORM_COMPONENTS, MAX_UNIFORM_LOCATIONS};

/// A scalar, vector, matrix or sampler, or an array of those. A struct is listed member by member.
#[derive(Debug)]
pub struct Uniform {
    pub name: String,
    pub ty: Type,
    /// The elements of an array up to the last that a shader can reach, or else 1.
    pub active_length: usize,
    /// Its first word. None for built-in state and in a block, as is the location.
    pub address: Option<usize>,
    /// That of its first element. The others follow.
    pub location: Option<usize>,
    pub member: Option<BlockMember>,
}

/// Where a uniform lies in its block. Offsets and strides are in bytes.
#[derive(Clone, Copy, Debug)]
pub struct BlockMember {
    pub block: usize,
    pub offset: usize,
    pub array_stride: usize,
    pub matrix_stride: usize,
    pub is_row_major: bool,
}

impl Uniform {
    pub(super) fn new(name: String, ty: &Type) -> Uniform {
        let active_length = ty.array_length().unwrap_or(1);
        Uniform { name, ty: ty.clone(), active_length, address: None, location: None, member: None }
    }
}

/// Merges the declarations of all stages, gives an address to each uniform that may be active, and returns their initial
/// values.
pub fn allocate(modules: &mut [Module]) -> Result<Vec<u32>> {
    check_homes(modules)?;
    let mut merged: BTreeMap<String, (Variable, usize)> = BTreeMap::new();
    let has_strict_precision = modules.iter().any(|module| module.since(NEVER, 300));
    let globals = modules.iter().flat_map(|module| &module.globals).map(|global| &global.variable);
    for variable in globals.filter(|variable| variable.storage == Storage::Uniform) {
        let Some((known, _)) = merged.get_mut(&variable.name) else {
            merged.insert(variable.name.clone(), (variable.clone(), 0));
            continue;
        };
        let agrees = known.precision == variable.precision || !(has_strict_precision || (known.used && variable.used));
        require!(agrees, variable.position, "`{}` has another precision elsewhere", variable.name);
        merge(known, variable)?;
    }
    let mut words = Vec::new();
    let mut budget = Budget::new("components of uniforms", MAX_OPERATIONS);
    for (variable, address) in merged.values_mut() {
        variable.ty = variable.sized_type();
        if variable.used || variable.constant.is_some() {
            budget.spend(variable.ty.components())?;
            *address = words.len();
            words.extend(variable.constant.iter().flat_map(|constant| constant.iter()));
            words.extend(variable.binding.iter().flat_map(|&first| (first as u32..).take(variable.ty.components())));
            words.resize(*address + variable.ty.components(), 0);
        }
    }
    for global in modules.iter_mut().flat_map(|module| &mut module.globals) {
        let own = &mut global.variable;
        if let Some((variable, address)) = merged.get(&own.name).filter(|_| own.storage == Storage::Uniform) {
            own.ty = variable.ty.clone();
            own.extent = variable.extent;
            own.location = variable.location;
            global.address = *address;
        }
    }
    Ok(words)
}

/// A name must be in the same block, or in none, in every stage.
fn check_homes(modules: &[Module]) -> Result<()> {
    let mut homes = FxHashMap::default();
    for module in modules {
        for Global { variable, block, .. } in &module.globals {
            if matches!(variable.storage, Storage::Uniform | Storage::BlockUniform) {
                let home = block.map(|block| &module.blocks[block].name);
                let agrees = *homes.entry(&variable.name).or_insert(home) == home;
                require!(agrees, variable.position, "`{}` is in another block elsewhere", variable.name);
            }
        }
    }
    Ok(())
}

/// Those that a stage reads in code that can run, and those with initializers. A struct of the program's is active as a
/// whole, but built-in state only in the members that are read.
pub fn list_active(lowered_modules: &[LoweredModule], linked: &mut Linked) -> Result<()> {
    let mut listed = FxHashSet::default();
    let mut asked: BTreeMap<&str, Range<usize>> = BTreeMap::new();
    for LoweredModule { module, lowered } in lowered_modules {
        let stage = module.stage;
        let limit = MAX_UNIFORM_COMPONENTS;
        let mut components = 0;
        for (Global { variable, address, .. }, read) in module.globals.iter().zip(&lowered.read) {
            let is_declared = variable.storage == Storage::Uniform;
            if let Some(first) = variable.location.filter(|_| is_declared) {
                asked.insert(&variable.name, first..first + variable.ty.uniform_locations());
            }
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
            let is_trimmed = variable.ty.depth() == 0 && variable.constant.is_none() && variable.location.is_none();
            let mut offset = 0;
            let mut location = variable.location;
            for (name, ty) in variable.ty.leaves(&variable.name) {
                let is_active = is_declared || read[offset..][..ty.components()].contains(&true);
                if is_active && listed.insert(name.clone()) {
                    let mut uniform = Uniform {
                        address: is_declared.then_some(address + offset),
                        location,
                        ..Uniform::new(name, ty)
                    };
                    if is_declared && is_trimmed {
                        uniform.active_length = variable.extent.clamp(1, uniform.active_length);
                    }
                    linked.uniforms.push(uniform);
                }
                offset += ty.components();
                location = location.map(|first| first + ty.uniform_locations());
            }
        }
    }
    linked.idle_locations = asked.values().cloned().collect();
    assign_locations(&asked, &mut linked.uniforms)
}

/// Uniforms that have asked for no location take the first that are free.
fn assign_locations(asked: &BTreeMap<&str, Range<usize>>, uniforms: &mut [Uniform]) -> Result<()> {
    let mut taken: Vec<_> = asked.iter().collect();
    taken.sort_by_key(|(_, range)| range.start);
    for &[(first, before), (second, after)] in taken.array_windows() {
        require!(before.end <= after.start, None, "the uniforms `{first}` and `{second}` share a location");
    }
    let mut taken = taken.into_iter().map(|(_, range)| range).peekable();
    let mut next = 0;
    for uniform in uniforms.iter_mut().filter(|uniform| uniform.address.is_some() && uniform.location.is_none()) {
        let count = uniform.active_length;
        while let Some(range) = taken.next_if(|range| range.start < next + count) {
            next = range.end;
        }
        uniform.location = Some(next);
        next += count;
        require!(next <= MAX_UNIFORM_LOCATIONS, None, "the uniforms need more than {MAX_UNIFORM_LOCATIONS} locations");
    }
    Ok(())
}
