//! Prepares the programmable stages for drawing.

use std::sync::Arc;

use patina_image::BaseFormat;
use patina_render::{BoundTexture, Shader};
use patina_shader::glsl::Stages;
use patina_shader::{SamplerKind, Stage, StageKind, Uniforms, Unit};

use super::shader_state::source_of;
use crate::gl::prelude::*;

pub struct ActiveStage {
    pub shader: Shader,
    /// What it was made from, besides `Dirty::PROGRAM`.
    sources: Dirty,
}

/// The depth mode GL_ALPHA would leave zero in the one channel that the lookups of GLSL 1.30 return.
fn with_comparison_in_red(mut bound: BoundTexture) -> BoundTexture {
    if bound.texture.format.base == BaseFormat::Alpha {
        Arc::make_mut(&mut bound.texture).format.base = BaseFormat::Intensity;
    }
    bound
}

impl Context {
    /// Called before every draw that follows a change of state, with all that has changed since the last success.
    /// Returns whether the stages with vertices, and the fragment stage, differ from before. An error cancels the draw.
    #[inline]
    pub(in crate::gl) fn update_shaders(&mut self, changed: Dirty) -> GlResult<[bool; 2]> {
        let is_stale = |active: &Option<ActiveStage>| {
            changed.intersects(Dirty::PROGRAM | active.as_ref().map_or(Dirty::empty(), |active| active.sources))
        };
        match self.programs.stages.each_ref().map(is_stale) {
            [false, false, false] => Ok([false; 2]),
            stale => self.refresh_stages(stale),
        }
    }

    #[inline(never)]
    fn refresh_stages(&mut self, stale: [bool; StageKind::COUNT]) -> GlResult<[bool; 2]> {
        let Stages { code: [vertex, fragment, geometry], geometry: layout, .. } = self.programs.linked_stages()?;
        let stages = [
            self.chosen_stage(StageKind::Vertex, vertex)?,
            self.chosen_stage(StageKind::Fragment, fragment)?,
            geometry,
        ];
        let [vertex, geometry, fragment] = StageKind::ALL.map(|kind| {
            let index = kind as usize;
            stale[index] && {
                let new = stages[index].as_ref().map(|stage| self.activate(kind, stage));
                let old = std::mem::replace(&mut self.programs.stages[index], new);
                old.map(|old| old.shader).as_ref() != self.programs.stages[index].as_ref().map(|new| &new.shader)
            }
        });
        self.programs.geometry_layout = layout;
        Ok([vertex || geometry, fragment])
    }

    /// GLSL comes before an assembly program, and that before an ATI fragment shader.
    fn chosen_stage(&self, kind: StageKind, linked: Option<Arc<Stage>>) -> GlResult<Option<Arc<Stage>>> {
        let target = &self.programs.assembly[kind as usize];
        if linked.is_some() {
            return Ok(linked);
        }
        if !target.enabled {
            return if kind == StageKind::Fragment { self.ati_stage() } else { Ok(None) };
        }
        let stage = target.bound.contents.lock().stage.clone();
        require!(stage.is_some(), invalid_operation, "{kind} programs are enabled, but the bound one is not loaded");
        Ok(stage)
    }

    fn activate(&mut self, kind: StageKind, stage: &Arc<Stage>) -> ActiveStage {
        let executable = self.programs.executable_for(kind).cloned();
        let mut words = executable.as_ref().map(|executable| executable.words.lock());
        let mut none = Uniforms::default();
        let words = words.as_deref_mut().unwrap_or(&mut none);
        let mut textures = Vec::with_capacity(stage.samplers().len());
        let mut buffer_textures = Vec::new();
        for (index, sampler) in stage.samplers().iter().enumerate() {
            let unit = match sampler.unit {
                Unit::Fixed(unit) => unit.into(),
                Unit::Uniform(address) => words[address as usize] as usize,
            };
            if sampler.target == SamplerKind::Buffer {
                buffer_textures.extend(self.buffer_texture(unit, index));
                textures.push(None);
            } else {
                let is_late = executable.as_ref().is_some_and(|executable| executable.linked.has_later_lookups);
                let texture = self.sampled_texture(unit, sampler.target.into(), is_late);
                textures.push(if sampler.shadow && is_late { texture.map(with_comparison_in_red) } else { texture });
            }
        }
        // A block whose buffer is mapped reads as zeros, and the draw raises the error.
        let block = |&block: &u32| {
            let binding = executable.as_ref()?.block_binding(block);
            self.uniform_block(binding as usize).map_err(|error| self.report(error)).ok()?
        };
        let texels = buffer_textures.iter().map(|texture| Some(texture.texels.clone()));
        let buffers = stage.blocks().iter().map(block).chain(texels).collect();
        let mut sources: Dirty = stage.states().map(source_of).collect();
        if !textures.is_empty() {
            sources |= Dirty::TEXTURES;
        }
        if kind == StageKind::Fragment && self.programs.ati.enabled {
            sources |= Dirty::TEXTURES | Dirty::FOG;
        }
        ActiveStage {
            shader: Shader {
                stage: stage.bind(words, |state| self.shader_state(kind, state)),
                textures,
                buffer_textures,
                buffers,
            },
            sources,
        }
    }
}
