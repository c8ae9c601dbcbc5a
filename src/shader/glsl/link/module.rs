//! The shaders of one stage, with their globals and functions matched by name.

use rustc_hash::FxHashMap;

use crate::StageKind;
use crate::glsl::diagnostic::{Result, error, require};
use crate::glsl::syntax::{Definition, Effect, Function, FunctionId, Shader, Storage, Variable, VariableId};
use crate::glsl::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionRef {
    pub shader: usize,
    pub function: FunctionId,
}

pub struct Global {
    /// All its declarations in one. Once the module is made, an array has a size.
    pub variable: Variable,
    pub is_initialized_by_code: bool,
    /// For a uniform, its first word. For an input that the linker places, the number of its first component.
    pub address: usize,
}

pub struct Module<'a> {
    pub stage: StageKind,
    pub shaders: Vec<&'a Shader>,
    pub globals: Vec<Global>,
    /// For each variable of each shader, which global it is.
    pub global_of: Vec<Vec<Option<usize>>>,
    /// For each function of each shader, where its body is.
    pub callees: Vec<Vec<Option<FunctionRef>>>,
    pub main: FunctionRef,
}

impl<'a> Module<'a> {
    pub fn new(stage: StageKind, shaders: Vec<&'a Shader>) -> Result<Module<'a>> {
        let bodies = find_bodies(&shaders)?;
        let main = *bodies.get(&("main", &[][..])).ok_or_else(|| error!(None, "the {stage} stage has no `main`"))?;
        let body_of =
            |function: &Function| bodies.get(&(function.name.as_str(), &function.parameter_types[..])).copied();
        let callees = shaders.iter().map(|shader| shader.functions.iter().map(body_of).collect()).collect();
        let mut module = Module { stage, shaders, globals: Vec::new(), global_of: Vec::new(), callees, main };
        module.merge_globals()?;
        module.check_prototypes()?;
        module.reject_recursion()?;
        Ok(module)
    }

    pub fn function(&self, at: FunctionRef) -> (&'a Function, &'a Definition) {
        let function = &self.shaders[at.shader].functions[at.function];
        (function, function.definition.as_ref().expect("a FunctionRef names a definition"))
    }

    /// For a global, the merger of its declarations.
    pub fn variable(&self, shader: usize, id: VariableId) -> &Variable {
        self.global_of[shader][id].map_or(&self.shaders[shader].variables[id], |global| &self.globals[global].variable)
    }

    pub fn find(&self, name: &str) -> Option<&Variable> {
        self.globals.iter().map(|global| &global.variable).find(|variable| variable.name == name)
    }

    fn merge_globals(&mut self) -> Result<()> {
        let mut by_name: FxHashMap<&str, usize> = FxHashMap::default();
        for shader in &self.shaders {
            let mut global_of = vec![None; shader.variables.len()];
            let shared =
                |(_, variable): &(usize, &Variable)| !matches!(variable.storage, Storage::Local | Storage::Const);
            for (id, variable) in shader.variables.iter().enumerate().filter(shared) {
                let index = *by_name.entry(&variable.name).or_insert(self.globals.len());
                match self.globals.get_mut(index) {
                    Some(global) => merge(&mut global.variable, variable)?,
                    None => self.globals.push(Global {
                        variable: variable.clone(),
                        is_initialized_by_code: false,
                        address: 0,
                    }),
                }
                global_of[id] = Some(index);
            }
            self.global_of.push(global_of);
        }
        for (shader, global_of) in self.shaders.iter().zip(&self.global_of) {
            let by_code = shader.initializers.iter().filter(|&&(id, _)| shader.variables[id].constant.is_none());
            for index in by_code.filter_map(|&(id, _)| global_of[id]) {
                let Global { variable, is_initialized_by_code, .. } = &mut self.globals[index];
                let is_first = !std::mem::replace(is_initialized_by_code, true) && variable.constant.is_none();
                require!(is_first, None, "`{}` has several initializers, and not all are constant", variable.name);
            }
        }
        Ok(())
    }

    fn check_prototypes(&self) -> Result<()> {
        for (shader, callees) in self.shaders.iter().zip(&self.callees) {
            for (declared, defined) in shader.functions.iter().zip(callees) {
                let Some((defined, definition)) = defined.map(|at| self.function(at)) else { continue };
                let agrees = declared.result == defined.result;
                require!(agrees, definition.position, "`{}` is declared elsewhere with another result", defined.name);
            }
        }
        Ok(())
    }

    /// No function may reach itself, even one that is never called.
    fn reject_recursion(&self) -> Result<()> {
        let mut is_finished: FxHashMap<FunctionRef, bool> = FxHashMap::default();
        for root in self.callees.iter().flatten().flatten().copied() {
            if is_finished.contains_key(&root) {
                continue;
            }
            is_finished.insert(root, false);
            let mut path = vec![(root, self.function(root).1.effects.clone())];
            while let Some((caller, effects)) = path.last_mut() {
                let shader = self.shaders[caller.shader];
                let Some(effect) = effects.next() else {
                    is_finished.insert(*caller, true);
                    path.pop();
                    continue;
                };
                let Effect::Call(function, position) = shader.effects[effect] else { continue };
                let name = &shader.functions[function].name;
                let Some(callee) = self.callees[caller.shader][function] else { continue };
                require!(is_finished.get(&callee) != Some(&false), position, "this call of `{name}` is recursive");
                if !*is_finished.entry(callee).or_insert(false) {
                    path.push((callee, self.function(callee).1.effects.clone()));
                }
            }
        }
        Ok(())
    }
}

fn find_bodies<'a>(shaders: &[&'a Shader]) -> Result<FxHashMap<(&'a str, &'a [Type]), FunctionRef>> {
    let mut bodies = FxHashMap::default();
    for (index, shader) in shaders.iter().enumerate() {
        for (id, function) in shader.functions.iter().enumerate() {
            let Some(definition) = &function.definition else { continue };
            let signature = (function.name.as_str(), &function.parameter_types[..]);
            let is_first = bodies.insert(signature, FunctionRef { shader: index, function: id }).is_none();
            require!(is_first, definition.position, "`{}` has a body in two shaders", function.name);
        }
    }
    Ok(bodies)
}

/// Adds another declaration of the same name, which must agree.
pub fn merge(known: &mut Variable, other: &Variable) -> Result<()> {
    let (name, at) = (&other.name, other.position);
    require!(known.storage == other.storage, at, "`{name}` is declared elsewhere with another qualifier");
    let (ours, theirs) = (&known.ty, &other.ty);
    let are_arrays = ours.array_length().is_some() && theirs.array_length().is_some();
    let lacks_size = are_arrays && ours.element() == theirs.element() && (ours.is_unsized() || theirs.is_unsized());
    require!(ours == theirs || lacks_size, at, "`{name}` is {theirs} here and {ours} elsewhere");
    if known.ty.is_unsized() {
        known.ty = other.ty.clone();
    }
    known.extent = known.extent.max(other.extent);
    let fits = known.ty.array_length().is_none_or(|length| length == 0 || known.extent <= length);
    require!(fits, at, "`{name}` is indexed beyond the size that it has in another shader");

    let values_agree = known.constant.as_ref().zip(other.constant.as_ref()).is_none_or(|(ours, theirs)| ours == theirs);
    require!(values_agree, at, "`{name}` has another initializer elsewhere");
    if known.storage == Storage::Varying {
        require!(known.centroid == other.centroid, at, "`{name}` is centroid in one shader and not in another");
        require!(known.invariant == other.invariant, at, "`{name}` is invariant in one shader and not in another");
    }
    let locations_agree = known.location.zip(other.location).is_none_or(|(ours, theirs)| ours == theirs);
    require!(locations_agree, at, "`{name}` has another location elsewhere");
    known.location = known.location.or(other.location);
    known.constant = known.constant.take().or_else(|| other.constant.clone());
    known.invariant |= other.invariant;
    known.used |= other.used;
    known.written |= other.written;
    Ok(())
}
