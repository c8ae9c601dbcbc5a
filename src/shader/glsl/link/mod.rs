//! Links compiled shaders into a program (GLSL 1.20 §4.3, OpenGL 2.1 §2.15).

mod attributes;
mod module;
mod uniforms;
mod varyings;

use std::sync::Arc;

pub use attributes::{Attribute, Bindings};
pub(super) use module::{FunctionRef, Module};
pub use uniforms::Uniform;

use super::diagnostic::{Diagnostic, Result, require};
use super::lower::{Lowered, lower};
use super::syntax::{Shader, Storage};
use crate::shader::limits::{MAX_TEXTURE_IMAGE_UNITS, on_own_stack};
use crate::shader::{Stage, StageKind};

#[derive(Debug, Default)]
pub struct Linked {
    /// By `StageKind`. None leaves that stage to fixed function.
    pub stages: [Option<Arc<Stage>>; 2],
    /// The active ones.
    pub uniforms: Vec<Uniform>,
    pub attributes: Vec<Attribute>,
    /// The values that the uniforms start with, a word for each component.
    pub initial_words: Vec<u32>,
}

/// A stage on its way through the linker.
struct Unit<'a> {
    module: Module<'a>,
    lowered: Lowered,
}

pub fn link(shaders: &[&Shader], bindings: &Bindings) -> std::result::Result<Linked, Box<Diagnostic>> {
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
        let mut linked = Linked { initial_words: uniforms::allocate(&mut modules)?, ..Linked::default() };
        modules.iter_mut().for_each(size_and_number);

        let lower_module = |module| Ok(Unit { lowered: lower(&module)?, module });
        let mut units = modules.into_iter().map(lower_module).collect::<Result<Vec<Unit>>>()?;
        linked.uniforms = uniforms::active(&units)?;
        varyings::connect(&mut units)?;
        for mut unit in units {
            let kind = unit.module.stage;
            if kind == StageKind::Vertex {
                linked.attributes = attributes::place(&mut unit, bindings)?;
            }
            let stage = Stage::compile(&unit.lowered.program.optimized())?;
            let fits = stage.samplers().len() <= MAX_TEXTURE_IMAGE_UNITS;
            require!(fits, None, "the {kind} stage uses more than {MAX_TEXTURE_IMAGE_UNITS} samplers");
            linked.stages[kind as usize] = Some(Arc::new(stage));
        }
        Ok(linked)
    })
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
