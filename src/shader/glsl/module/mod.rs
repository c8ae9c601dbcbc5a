//! The shaders of one stage, with their globals and functions matched by name.
//!
//! `Module::new` checks all that concerns one stage alone. The linker then fills in sizes and addresses, and `lower`
//! reads the result.

mod blocks;
mod layouts;

pub use blocks::{check_members, merge_bindings};
use rustc_hash::FxHashMap;

use crate::conventions::CoordinateConventions;
use crate::glsl::diagnostic::{Result, error, require};
use crate::glsl::syntax::{Definition, Effect, Function, FunctionId, Shader};
use crate::glsl::types::Type;
use crate::glsl::variable::{Interface, InterfaceBlock, Storage, Variable, VariableId};
use crate::{GeometryLayout, StageKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionRef {
    pub shader: usize,
    pub function: FunctionId,
}

pub struct Global {
    /// All its declarations in one. After `size_arrays`, its type has all sizes, that of an array of blocks too.
    pub variable: Variable,
    pub is_initialized_by_code: bool,
    /// For a uniform, its first word. In a uniform block, the block's number, or that of the first in an array. For an
    /// input that the linker places, the number of its first component.
    pub address: usize,
    /// An index into the module's blocks.
    pub block: Option<usize>,
    /// In a uniform block, the word of the buffer that holds each component of one instance.
    pub words: Vec<u32>,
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
    pub blocks: Vec<InterfaceBlock>,
    pub geometry: Option<GeometryLayout>,
    pub conventions: CoordinateConventions,
}

impl<'a> Module<'a> {
    pub fn new(stage: StageKind, shaders: Vec<&'a Shader>) -> Result<Module<'a>> {
        let bodies = find_bodies(&shaders)?;
        let main = *bodies.get(&("main", &[][..])).ok_or_else(|| error!(None, "the {stage} stage has no `main`"))?;
        let body_of =
            |function: &Function| bodies.get(&(function.name.as_str(), &function.parameter_types[..])).copied();
        let callees = shaders.iter().map(|shader| shader.functions.iter().map(body_of).collect()).collect();
        let mut module = Module {
            stage,
            shaders,
            globals: Vec::new(),
            global_of: Vec::new(),
            callees,
            main,
            blocks: Vec::new(),
            geometry: None,
            conventions: CoordinateConventions::default(),
        };
        module.merge_globals()?;
        module.merge_blocks()?;
        module.merge_conventions()?;
        if stage == StageKind::Geometry {
            module.merge_primitives()?;
        }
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

    /// Whether any of its shaders has at least this version of GLSL, or of GLSL ES.
    pub fn since(&self, desktop: u32, es: u32) -> bool {
        self.shaders.iter().any(|shader| shader.dialect.since(desktop, es))
    }

    /// The length of the array of blocks that a global is in.
    pub fn instances(&self, global: usize) -> Option<usize> {
        self.blocks[self.globals[global].block?].instances
    }

    pub fn size_arrays(&mut self) -> Result<()> {
        for index in 0..self.globals.len() {
            let instances = self.instances(index);
            let variable = &mut self.globals[index].variable;
            let ty = instances.into_iter().fold(variable.sized_type(), Type::array);
            variable.ty = ty.within_size_limit(variable.position)?;
        }
        Ok(())
    }

    /// Numbers the components of attributes and varying inputs.
    pub fn number_inputs(&mut self) {
        let mut next = 0;
        for global in
            self.globals.iter_mut().filter(|each| each.variable.storage == Storage::Input && each.variable.used)
        {
            global.address = next;
            next += global.variable.ty.components();
        }
    }

    fn merge_globals(&mut self) -> Result<()> {
        let mut by_name: FxHashMap<(&str, Option<Interface>), usize> = FxHashMap::default();
        for shader in &self.shaders {
            let mut global_of = vec![None; shader.variables.len()];
            let shared =
                |(_, variable): &(usize, &Variable)| !matches!(variable.storage, Storage::Local | Storage::Const);
            for (id, variable) in shader.variables.iter().enumerate().filter(shared) {
                // An input, an output and a uniform block may share a name.
                let interface = variable.storage.interface().filter(|_| variable.name.contains('.'));
                let index = *by_name.entry((&variable.name, interface)).or_insert(self.globals.len());
                match self.globals.get_mut(index) {
                    Some(global) => merge(&mut global.variable, variable)?,
                    None => self.globals.push(Global {
                        variable: variable.clone(),
                        is_initialized_by_code: false,
                        address: 0,
                        block: None,
                        words: Vec::new(),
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
        // A search in depth, with a stack of its own. A function that is met but not finished is on the path.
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
    let name = &other.name;
    let at = other.position;
    require!(known.storage == other.storage, at, "`{name}` is declared elsewhere with another qualifier");
    let is_housed_alike = known.block.is_some() == other.block.is_some() || name.starts_with("gl_");
    require!(is_housed_alike, at, "`{name}` is in a block in one shader and not in another");
    let ours = &known.ty;
    let theirs = &other.ty;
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
    if known.storage == Storage::BlockUniform {
        let has_order = known.ty.element().shape().is_none_or(|shape| shape.is_matrix());
        require!(known.is_row_major == other.is_row_major || !has_order, at, "`{name}` has another layout elsewhere");
    }
    if matches!(known.storage, Storage::Input | Storage::Output) {
        let is_alike = known.interpolation.unwrap_or_default() == other.interpolation.unwrap_or_default();
        require!(is_alike, at, "`{name}` has another interpolation qualifier elsewhere");
        require!(known.centroid == other.centroid, at, "`{name}` is centroid in one shader and not in another");
        require!(known.invariant == other.invariant, at, "`{name}` is invariant in one shader and not in another");
    }
    let layouts = [
        ("location", &mut known.location, other.location),
        ("index", &mut known.index, other.index),
        ("binding", &mut known.binding, other.binding),
    ];
    for (what, ours, theirs) in layouts {
        require!(ours.is_none() || theirs.is_none() || *ours == theirs, at, "`{name}` has another {what} elsewhere");
        *ours = ours.or(theirs);
    }
    known.interpolation = known.interpolation.or(other.interpolation);
    known.constant = known.constant.take().or_else(|| other.constant.clone());
    known.invariant |= other.invariant;
    known.used |= other.used;
    known.written |= other.written;
    Ok(())
}
