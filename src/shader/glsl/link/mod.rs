//! Links compiled shaders into a program (GLSL 3.30 §4.3, OpenGL 3.3 §2.11).
//!
//! Declarations are matched and sized first, then each stage is lowered, and last the stages are connected. A separable
//! program keeps its stages as they are before that, so that `join` can connect them to those of other programs.

mod attributes;
mod capture;
mod connect;
mod outputs;
mod std140;
mod uniforms;
mod varyings;

use std::ops::Range;
use std::sync::Arc;

pub use attributes::Attribute;
pub use capture::Captured;
use connect::OpenStage;
pub use outputs::FragmentOutput;
use rustc_hash::FxHashMap;
pub use std140::UniformBlock;
pub use uniforms::{BlockMember, Uniform};

use super::diagnostic::{Result, require};
use super::lower::{Lowered, lower};
use super::module::Module;
use super::syntax::Shader;
use crate::budget::on_own_stack;
use crate::{FeedbackLayout, GeometryLayout, Stage, StageKind};

/// What a program has asked for, by name, before it is linked.
#[derive(Clone, Debug, Default)]
pub struct LinkOptions {
    pub attribute_locations: FxHashMap<Vec<u8>, usize>,
    /// With the index, which is 1 for the second source of blending.
    pub output_locations: FxHashMap<Vec<u8>, (usize, usize)>,
    /// The outputs for transform feedback.
    pub captured: Vec<String>,
    /// Each of those goes to a buffer of its own.
    pub captures_separately: bool,
    pub is_separable: bool,
}

/// Stages that are ready to run together.
#[derive(Clone, Debug, Default)]
pub struct Stages {
    /// By `StageKind`. None leaves that stage to fixed function.
    pub code: [Option<Arc<Stage>>; StageKind::COUNT],
    pub geometry: Option<GeometryLayout>,
    pub feedback: Option<Arc<FeedbackLayout>>,
}

#[derive(Debug, Default)]
pub struct Linked {
    pub stages: Stages,
    /// The active ones.
    pub uniforms: Vec<Uniform>,
    /// The locations that inactive uniforms have asked for.
    pub idle_locations: Vec<Range<usize>>,
    /// Their indices are the numbers that `Stage::blocks` gives.
    pub blocks: Vec<UniformBlock>,
    pub attributes: Vec<Attribute>,
    pub outputs: Vec<FragmentOutput>,
    pub captured: Vec<Captured>,
    pub captures_separately: bool,
    /// The values that the uniforms start with, a word for each component.
    pub initial_words: Vec<u32>,
    pub is_separable: bool,
    /// Its version has texelFetch, and shadow lookups that return a float.
    pub has_later_lookups: bool,
    /// The stages of a separable program, for `join`.
    open: Vec<OpenStage>,
}

/// A stage on its way through the linker.
struct LoweredModule<'a> {
    module: Module<'a>,
    lowered: Lowered,
}

pub fn link(shaders: &[&Shader], options: &LinkOptions) -> Result<Linked> {
    on_own_stack(|| {
        let LinkOptions { is_separable, captures_separately, .. } = *options;
        let mut modules = modules_of(shaders, is_separable)?;
        for pair in 1..modules.len() {
            let (earlier, later) = modules.split_at_mut(pair);
            varyings::match_declarations(&mut earlier[pair - 1], &mut later[0], is_separable)?;
        }
        let initial_words = uniforms::allocate(&mut modules)?;
        let mut linked = Linked { initial_words, is_separable, captures_separately, ..Linked::default() };
        linked.has_later_lookups = modules.iter().any(|module| module.since(130, 300));
        modules.iter().try_for_each(varyings::check_locations)?;
        modules.iter_mut().try_for_each(Module::size_arrays)?;
        let block_members = std140::lay_out(&mut modules, &mut linked.blocks)?;
        let capturing = modules.iter_mut().rfind(|module| module.stage != StageKind::Fragment);
        linked.captured = capture::resolve(capturing, options)?;
        modules.iter_mut().for_each(Module::number_inputs);

        let lower_module = |module| Ok(LoweredModule { lowered: lower(&module)?, module });
        let mut lowered_modules = modules.into_iter().map(lower_module).collect::<Result<Vec<LoweredModule>>>()?;
        uniforms::list_active(&lowered_modules, &mut linked)?;
        std140::list_active(&lowered_modules, block_members, &mut linked)?;
        for each in &mut lowered_modules {
            match each.module.stage {
                StageKind::Vertex => linked.attributes = attributes::place(each, options)?,
                StageKind::Geometry => outputs::check_output_size(each)?,
                StageKind::Fragment => linked.outputs = outputs::place(&each.module, options)?,
            }
        }
        let mut stages: Vec<OpenStage> =
            lowered_modules.into_iter().map(|each| OpenStage::new(each, &linked)).collect();
        if let Some(last) = stages.iter_mut().rfind(|stage| stage.kind != StageKind::Fragment) {
            last.capture(&linked.captured, captures_separately);
        }
        if is_separable {
            stages.first().map_or(Ok(()), OpenStage::check_input_count)?;
            linked.open = stages.clone();
        }
        linked.stages = connect::finish(stages, true)?;
        Ok(linked)
    })
}

/// Compiles the stages of separable programs to run together. Each still reads its own program's uniforms.
/// `programs` has the source of each stage, by `StageKind`.
pub fn join(programs: [Option<&Linked>; StageKind::COUNT]) -> Result<Stages> {
    let stage = |kind: StageKind| programs[kind as usize]?.open.iter().find(|stage| stage.kind == kind).cloned();
    on_own_stack(|| connect::finish(StageKind::ALL.into_iter().filter_map(stage).collect(), false))
}

/// In the order of the pipeline.
fn modules_of<'a>(shaders: &[&'a Shader], is_separable: bool) -> Result<Vec<Module<'a>>> {
    let es_version = |shader: &Shader| shader.dialect.is_es.then_some(shader.dialect.version);
    let are_alike = shaders.iter().all(|shader| es_version(shader) == es_version(shaders[0]));
    require!(are_alike, None, "a shader in GLSL ES links only with others of its version");
    let mut modules = Vec::new();
    for stage in StageKind::ALL {
        let shaders: Vec<&Shader> = shaders.iter().copied().filter(|shader| shader.stage == stage).collect();
        if !shaders.is_empty() {
            modules.push(Module::new(stage, shaders)?);
        }
    }
    let starts_with_geometry = modules.first().is_some_and(|first| first.stage == StageKind::Geometry);
    require!(!starts_with_geometry || is_separable, None, "a geometry shader needs a vertex shader");
    modules.iter().try_for_each(outputs::check_writes)?;
    Ok(modules)
}

/// `a[2]` gives `a` and 2. The number must be in its shortest decimal form.
pub fn split_subscript(name: &str) -> Option<(&str, usize)> {
    let (array, digits) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((array, digits.parse::<usize>().ok().filter(|element| element.to_string() == digits)?))
}
