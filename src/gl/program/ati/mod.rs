//! The objects, constants and queries of ATI_fragment_shader.
//!
//! A shader's lookups take whichever target is enabled, and fog follows it, so it is compiled when a draw needs it, once
//! for each such state. While the bound shader is not valid, fragments take the texture environments.

mod definition;
mod instructions;

use std::sync::Arc;

use definition::Definition;
use parking_lot::Mutex;
use patina_shader::Stage;
use patina_shader::ati::{self, CONSTANTS, FogMode, MAX_PAIRS_PER_PASS, MAX_PASSES, REGISTERS, Surroundings};

use crate::gl::prelude::*;
use crate::gl::range_table::RangeTable;
use crate::gl::require_headroom;

/// A game draws with one shader under few states. Beyond these, the oldest is compiled again.
const MAX_VARIANTS: usize = 16;

pub type SharedShaders = Mutex<RangeTable<FragmentShader>>;

#[derive(Default)]
pub struct FragmentShader(Mutex<Option<Valid>>);

struct Valid {
    shader: ati::Shader,
    variants: Vec<(Surroundings, Arc<Stage>)>,
}

#[derive(Default)]
pub struct AtiState {
    pub enabled: bool,
    pub constants: [[f32; 4]; CONSTANTS],
    /// None for the default shader.
    bound: Option<Arc<FragmentShader>>,
    default: FragmentShader,
    /// What has come since glBeginFragmentShaderATI.
    open: Option<Box<Definition>>,
}

impl AtiState {
    fn current(&self) -> &FragmentShader {
        self.bound.as_deref().unwrap_or(&self.default)
    }

    fn require_closed(&self) -> GlResult {
        require!(self.open.is_none(), invalid_operation, "a fragment shader is being defined");
        Ok(())
    }

    fn definition(&mut self) -> GlResult<&mut Definition> {
        self.open.as_deref_mut().ok_or_else(|| invalid_operation!("there was no glBeginFragmentShaderATI"))
    }
}

state_table! {
    pub(super) fn query(gl) {
        GL_NUM_FRAGMENT_REGISTERS_ATI if ATI_FRAGMENT_SHADER => REGISTERS,
        GL_NUM_FRAGMENT_CONSTANTS_ATI if ATI_FRAGMENT_SHADER => CONSTANTS,
        GL_NUM_PASSES_ATI if ATI_FRAGMENT_SHADER => MAX_PASSES,
        GL_NUM_INSTRUCTIONS_PER_PASS_ATI if ATI_FRAGMENT_SHADER => MAX_PAIRS_PER_PASS,
        GL_NUM_INSTRUCTIONS_TOTAL_ATI if ATI_FRAGMENT_SHADER => MAX_PASSES * MAX_PAIRS_PER_PASS,
        GL_NUM_INPUT_INTERPOLATOR_COMPONENTS_ATI | GL_NUM_LOOPBACK_COMPONENTS_ATI if ATI_FRAGMENT_SHADER => 3,
        GL_COLOR_ALPHA_PAIRING_ATI if ATI_FRAGMENT_SHADER => true,
    }
}

impl Context {
    pub fn gen_fragment_shaders_ati(&mut self, count: GLuint) -> GlResult<GLuint> {
        require!(count != 0, invalid_value, "the range is empty");
        self.programs.ati.require_closed()?;
        require_headroom()?;
        Ok(self.shared.programs.ati.lock().generate(count))
    }

    pub fn bind_fragment_shader_ati(&mut self, name: GLuint) -> GlResult {
        self.programs.ati.require_closed()?;
        let mut shaders = self.shared.programs.ati.lock();
        if name != 0 && shaders.get(name).is_none() {
            require_headroom()?;
            shaders.insert(name, Arc::default());
        }
        self.programs.ati.bound = shaders.get(name);
        drop(shaders);
        self.changed(Dirty::PROGRAM)
    }

    pub fn delete_fragment_shader_ati(&mut self, name: GLuint) -> GlResult {
        self.programs.ati.require_closed()?;
        let mut shaders = self.shared.programs.ati.lock();
        if let Some(deleted) = shaders.get(name) {
            self.programs.ati.bound.take_if(|bound| Arc::ptr_eq(bound, &deleted));
        }
        shaders.remove(name, 1);
        drop(shaders);
        self.changed(Dirty::PROGRAM)
    }

    pub fn begin_fragment_shader_ati(&mut self) -> GlResult {
        self.programs.ati.require_closed()?;
        self.programs.ati.open = Some(Box::default());
        self.replace_fragment_shader(None)
    }

    pub fn end_fragment_shader_ati(&mut self) -> GlResult {
        let finished = self.programs.ati.definition()?.finish();
        self.programs.ati.open = None;
        self.replace_fragment_shader(Some(finished?))
    }

    fn replace_fragment_shader(&mut self, shader: Option<ati::Shader>) -> GlResult {
        *self.programs.ati.current().0.lock() = shader.map(|shader| Valid { shader, variants: Vec::new() });
        self.changed(Dirty::PROGRAM)
    }

    pub fn set_fragment_shader_constant_ati(&mut self, name: GLenum, value: [f32; 4]) -> GlResult {
        let index =
            numbered(name, GL_CON_0_ATI, CONSTANTS).ok_or_else(|| invalid_enum!("{} is not a constant", Enum(name)))?;
        let state = &mut self.programs.ati;
        let Some(definition) = &mut state.open else {
            return self.dirty.assign(&mut state.constants[index], value, Dirty::PROGRAM);
        };
        definition.set_constant(index, value);
        Ok(())
    }

    /// The enabled shader, for the present state of textures and fog.
    pub(super) fn ati_stage(&self) -> GlResult<Option<Arc<Stage>>> {
        if !self.programs.ati.enabled || self.is_color_index() {
            return Ok(None);
        }
        let mut contents = self.programs.ati.current().0.lock();
        let Some(Valid { shader, variants }) = &mut *contents else { return Ok(None) };
        let surroundings = self.surroundings(shader);
        if let Some((_, stage)) = variants.iter().find(|(known, _)| *known == surroundings) {
            return Ok(Some(stage.clone()));
        }
        let stage =
            shader.compile(surroundings).ok_or_else(|| out_of_memory!("the fragment shader could not be compiled"))?;
        variants.truncate(MAX_VARIANTS - 1);
        variants.insert(0, (surroundings, stage.clone()));
        Ok(Some(stage))
    }

    fn surroundings(&self, shader: &ati::Shader) -> Surroundings {
        let is_sampled =
            |unit: usize| shader.passes.iter().any(|pass| pass.routes[unit].is_some_and(|route| route.samples));
        let fog = match self.state.fog.mode {
            GL_LINEAR => FogMode::Linear,
            GL_EXP => FogMode::Exp,
            _ => FogMode::Exp2,
        };
        Surroundings {
            targets: std::array::from_fn(|unit| self.textures.enabled_target(unit).filter(|_| is_sampled(unit))),
            fog: self.state.fog.enabled.then_some(fog),
        }
    }
}
