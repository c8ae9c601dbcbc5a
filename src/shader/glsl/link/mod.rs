//! Links compiled shaders into a program (GLSL 1.20 §4.3, OpenGL 2.1 §2.15).

mod attributes;
mod module;
mod uniforms;
mod varyings;

use std::sync::Arc;

pub use attributes::{Attribute, Bindings};
pub(super) use module::{FunctionRef, Module};
pub use uniforms::Uniform;
use varyings::OpenStage;

use super::diagnostic::{Result, require};
use super::lower::{Lowered, lower};
use super::syntax::{Shader, Storage};
use crate::limits::{MAX_TEXTURE_IMAGE_UNITS, on_own_stack};
use crate::{Stage, StageKind};

#[derive(Debug, Default)]
pub struct Linked {
    /// By `StageKind`. None leaves that stage to fixed function.
    pub stages: [Option<Arc<Stage>>; 2],
    /// The active ones.
    pub uniforms: Vec<Uniform>,
    pub attributes: Vec<Attribute>,
    /// The values that the uniforms start with, a word for each component.
    pub initial_words: Vec<u32>,
    pub is_separable: bool,
    /// The stage of a separable program that has only one, for `join`.
    open: Option<OpenStage>,
}

/// A stage on its way through the linker.
struct Unit<'a> {
    module: Module<'a>,
    lowered: Lowered,
}

pub fn link(shaders: &[&Shader], bindings: &Bindings, is_separable: bool) -> Result<Linked> {
    on_own_stack(|| {
        let mut modules = Vec::new();
        for stage in StageKind::BOTH {
            let shaders: Vec<&Shader> = shaders.iter().copied().filter(|shader| shader.stage == stage).collect();
            if !shaders.is_empty() {
                modules.push(Module::new(stage, shaders)?);
            }
        }
        modules.iter().try_for_each(check_outputs)?;
        varyings::match_declarations(&mut modules)?;
        let mut linked = Linked { initial_words: uniforms::allocate(&mut modules)?, is_separable, ..Linked::default() };
        modules.iter_mut().for_each(size_and_number);
        modules.iter().try_for_each(varyings::check_locations)?;

        let lower_module = |module| Ok(Unit { lowered: lower(&module)?, module });
        let mut units = modules.into_iter().map(lower_module).collect::<Result<Vec<Unit>>>()?;
        linked.uniforms = uniforms::active(&units)?;
        if let Some(vertex) = units.iter_mut().find(|unit| unit.module.stage == StageKind::Vertex) {
            linked.attributes = attributes::place(vertex, bindings)?;
        }
        let stages: Vec<OpenStage> = units.into_iter().map(OpenStage::new).collect();
        if let ([alone], true) = (&stages[..], is_separable) {
            alone.check_input_count()?;
            linked.open = Some(alone.clone());
        }
        linked.stages = finish(stages)?;
        Ok(linked)
    })
}

/// Compiles the only stages of two separable programs to run together. Each still reads its own program's uniforms.
pub fn join(vertex: &Linked, fragment: &Linked) -> Result<[Option<Arc<Stage>>; 2]> {
    on_own_stack(|| finish(vertex.open.iter().chain(&fragment.open).cloned().collect()))
}

fn finish(mut stages: Vec<OpenStage>) -> Result<[Option<Arc<Stage>>; 2]> {
    varyings::connect(&mut stages)?;
    let mut compiled = [None, None];
    for OpenStage { kind, program, .. } in stages {
        let stage = Stage::compile(&program.optimized())?;
        let fits = stage.samplers().len() <= MAX_TEXTURE_IMAGE_UNITS;
        require!(fits, None, "the {kind} stage uses more than {MAX_TEXTURE_IMAGE_UNITS} samplers");
        compiled[kind as usize] = Some(Arc::new(stage));
    }
    Ok(compiled)
}

fn check_outputs(module: &Module) -> Result<()> {
    let writes = |name| module.find(name).is_some_and(|variable| variable.written);
    require!(
        module.stage == StageKind::Fragment || writes("gl_Position"),
        None,
        "the vertex stage does not write gl_Position"
    );
    require!(!writes("gl_FragColor") || !writes("gl_FragData"), None, "both gl_FragColor and gl_FragData are written");
    Ok(())
}

/// Gives every array its final size, and numbers the components of attributes and varyings.
fn size_and_number(module: &mut Module) {
    let mut next = 0;
    for global in &mut module.globals {
        global.variable.ty = global.variable.sized_type();
        if matches!(global.variable.storage, Storage::Attribute | Storage::Varying) && global.variable.used {
            global.address = next;
            next += global.variable.ty.components();
        }
    }
}
