//! Prepares the programmable stages for drawing.

use std::sync::Arc;

use patina_image::BaseFormat;
use patina_render::{BoundTexture, Shader};
use patina_shader::glsl::Stages;
use patina_shader::{Bound, SamplerKind, Stage, StageKind, Uniforms, Unit};

use super::shader_state::source_of;
use crate::gl::prelude::*;

pub struct ActiveStage {
    pub shader: Shader,
    /// What makes it anew, besides `Dirty::PROGRAM`.
    sources: Dirty,
    /// Where its values come from. Programs change these for nearly every draw, so the rest is kept when they do.
    value_sources: Dirty,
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
    /// Returns whether the renderer needs the stages with vertices, and the fragment stage, anew. If only a stage's values
    /// have changed, it has been given those. An error cancels the draw.
    #[inline]
    pub(in crate::gl) fn update_shaders(&mut self, changed: Dirty) -> GlResult<[bool; 2]> {
        let is_stale = |active: &Option<ActiveStage>| {
            changed.intersects(Dirty::PROGRAM | active.as_ref().map_or(Dirty::empty(), |active| active.sources))
        };
        let stale = self.programs.stages.each_ref().map(is_stale);
        let replaced = if stale.contains(&true) { self.refresh_stages(stale)? } else { [false; 2] };
        for kind in [StageKind::Vertex, StageKind::Fragment] {
            let active = self.programs.stages[kind as usize].as_ref().filter(|_| !stale[kind as usize]);
            if active.is_some_and(|active| changed.intersects(active.value_sources)) {
                self.refresh_values(kind);
            }
        }
        Ok(replaced)
    }

    #[inline(never)]
    fn refresh_values(&mut self, kind: StageKind) {
        let Some(ActiveStage { shader, .. }) = &self.programs.stages[kind as usize] else { return };
        let bound = self.bind_values(kind, shader.stage.stage());
        if bound == shader.stage {
            return;
        }
        match kind {
            StageKind::Fragment => self.renderer.set_fragment_values(bound.clone()),
            _ => self.renderer.set_vertex_values(bound.clone()),
        }
        if let Some(active) = &mut self.programs.stages[kind as usize] {
            active.shader.stage = bound;
        }
    }

    fn bind_values(&self, kind: StageKind, stage: &Arc<Stage>) -> Bound {
        let fetch = |state| self.shader_state(kind, state);
        match self.programs.executable_for(kind) {
            Some(executable) => stage.bind(&mut executable.words.lock(), fetch),
            None => stage.bind(&mut Uniforms::default(), fetch),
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
        let words = executable.as_ref().map(|executable| executable.words.lock());
        let mut textures = Vec::with_capacity(stage.samplers().len());
        let mut buffer_textures = Vec::new();
        for (index, sampler) in stage.samplers().iter().enumerate() {
            let unit = match sampler.unit {
                Unit::Fixed(unit) => unit.into(),
                Unit::Uniform(address) => words.as_ref().map_or(0, |words| words[address as usize] as usize),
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
        drop(words);
        // A block whose buffer is mapped reads as zeros, and the draw raises the error.
        let block = |&block: &u32| {
            let binding = executable.as_ref()?.block_binding(block);
            self.uniform_block(binding as usize).map_err(|error| self.report(error)).ok()?
        };
        let texels = buffer_textures.iter().map(|texture| Some(texture.texels.clone()));
        let buffers = stage.blocks().iter().map(block).chain(texels).collect();
        let value_sources = stage.states().map(source_of).collect::<Dirty>() | Dirty::UNIFORMS;
        // The renderer takes new values alone for the other two kinds.
        let mut sources = if kind == StageKind::Geometry { value_sources } else { Dirty::empty() };
        if !textures.is_empty() {
            sources |= Dirty::TEXTURES;
        }
        if kind == StageKind::Fragment && self.programs.ati.enabled {
            sources |= Dirty::TEXTURES | Dirty::FOG;
        }
        let shader = Shader { stage: self.bind_values(kind, stage), textures, buffer_textures, buffers };
        ActiveStage { shader, sources, value_sources }
    }
}
