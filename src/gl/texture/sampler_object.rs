//! Sampler objects, which override the sampling parameters of the textures on their units (3.3 §3.9.2).

use std::sync::Arc;

use parking_lot::Mutex;
use patina_shader::limits::MAX_COMBINED_TEXTURE_IMAGE_UNITS;

use super::Arguments;
use super::sampler_state::SamplerState;
use crate::gl::Label;
use crate::gl::prelude::*;

pub struct SamplerObject {
    pub(super) name: GLuint,
    pub(super) label: Label,
    pub(super) state: Mutex<SamplerState>,
}

fn not_a_parameter(name: GLenum) -> GlError {
    invalid_enum!("{} is not a parameter of a sampler", Enum(name))
}

impl Context {
    fn sampler_object(&self, name: GLuint) -> GlResult<Arc<SamplerObject>> {
        self.shared.samplers.lock().get(name).cloned().ok_or_else(|| invalid_operation!("{name} is not a sampler"))
    }

    /// Every use of a generated name makes its object, so they may as well be made at once.
    pub fn create_samplers(&mut self, count: GLsizei) -> GlResult<Vec<GLuint>> {
        let make = |name| Arc::new(SamplerObject { name, label: Label::default(), state: Mutex::default() });
        self.shared.samplers.lock().create(count, make)
    }

    pub fn delete_samplers(&mut self, names: &[GLuint]) -> GlResult {
        for &name in names {
            let Some(sampler) = self.shared.samplers.lock().remove(name) else { continue };
            for unit in &mut self.textures.units {
                unit.sampler.take_if(|bound| Arc::ptr_eq(bound, &sampler));
            }
        }
        self.changed(Dirty::TEXTURES)
    }

    pub fn is_sampler(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(self.shared.samplers.lock().get(name).is_some())
    }

    pub fn bind_sampler(&mut self, unit: GLuint, name: GLuint) -> GlResult {
        require!((unit as usize) < MAX_COMBINED_TEXTURE_IMAGE_UNITS, invalid_value, "there is no texture unit {unit}");
        let sampler = if name == 0 { None } else { Some(self.sampler_object(name)?) };
        let bound = &mut self.textures.unit_mut(unit as usize).sampler;
        if bound.as_ref().map(Arc::as_ptr) == sampler.as_ref().map(Arc::as_ptr) {
            // Binding again is how a program asks to see what another context has done.
            self.notice_changes();
            return Ok(());
        }
        *bound = sampler;
        self.changed(Dirty::TEXTURES)
    }

    pub fn sampler_parameter<T: Number>(&mut self, sampler: GLuint, name: GLenum, value: T) -> GlResult {
        self.set_sampler_parameter(sampler, name, &Arguments::single(name, value)?)
    }

    pub fn set_sampler_parameter(&mut self, sampler: GLuint, name: GLenum, values: &Arguments) -> GlResult {
        let sampler = self.sampler_object(sampler)?;
        self.check_parameter_exists(name)?;
        let mut state = sampler.state.lock();
        let before = *state;
        if !state.set(self, name, values)? {
            return Err(not_a_parameter(name));
        }
        if *state != before {
            self.dirty |= Dirty::TEXTURES;
            self.announce_change();
        }
        Ok(())
    }

    /// With `is_unconverted`, a border colour comes as its bits.
    pub fn sampler_value(&self, sampler: GLuint, name: GLenum, is_unconverted: bool) -> GlResult<Value> {
        let state = *self.sampler_object(sampler)?.state.lock();
        self.check_parameter_exists(name)?;
        if is_unconverted && name == GL_TEXTURE_BORDER_COLOR {
            return Ok(state.border_bits.into());
        }
        state.value(name).ok_or_else(|| not_a_parameter(name))
    }
}
