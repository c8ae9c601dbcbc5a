//! Texture objects, their names and their binding (2.1 §3.8.12).

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;
use patina_image::clamp_unit;
use patina_shader::limits::MAX_COMBINED_TEXTURE_IMAGE_UNITS;

use super::level::Level;
use super::parameters::Parameters;
use super::sampled_cache::SampledCache;
use super::{ImageTarget, Target};
use crate::gl::Label;
use crate::gl::arguments::bind_each;
use crate::gl::direct::Work;
use crate::gl::pixel::Palette;
use crate::gl::prelude::*;

pub struct Texture {
    pub name: GLuint,
    pub target: Target,
    label: Label,
    /// Its name is free again, though other contexts may still have it bound.
    is_deleted: AtomicBool,
    pub(super) contents: Mutex<Contents>,
}

pub(super) struct Contents {
    pub target: Target,
    pub parameters: Parameters,
    /// Level by level, with the faces of each together. It grows as levels are defined.
    pub images: Vec<Option<Level>>,
    /// The levels that glTexStorage made.
    pub immutable_levels: Option<usize>,
    pub palette: Option<Arc<Palette>>,
    /// Only a buffer texture has one, in place of images.
    pub buffer: Option<super::buffer::BufferSource>,
    /// Whether a framebuffer may be drawing to one of the images.
    pub was_attached: bool,
    pub sampled: SampledCache,
    /// Whether the debug log has been told that the texture, as it now is, is incomplete.
    pub has_warned: bool,
}

/// Which of a texture's images.
#[derive(Clone, Copy)]
pub(super) struct ImageIndex {
    pub level: usize,
    pub face: usize,
}

impl ImageIndex {
    pub const FIRST: ImageIndex = ImageIndex { level: 0, face: 0 };
}

impl Texture {
    pub(super) fn new(name: GLuint, target: Target) -> Arc<Texture> {
        let contents = Contents {
            target,
            parameters: Parameters::new(target),
            images: Vec::new(),
            immutable_levels: None,
            palette: None,
            buffer: None,
            was_attached: false,
            sampled: SampledCache::default(),
            has_warned: false,
        };
        Arc::new(Texture {
            name,
            target,
            label: Label::default(),
            is_deleted: false.into(),
            contents: Mutex::new(contents),
        })
    }
}

impl Contents {
    pub fn image(&self, level: usize, face: usize) -> Option<&Level> {
        self.images.get(level.checked_mul(self.target.faces())?.checked_add(face)?)?.as_ref()
    }

    /// The place of an image, defined or not. The level is one that the target can have.
    pub fn slot(&mut self, level: usize, face: usize) -> &mut Option<Level> {
        let index = level * self.target.faces() + face;
        if self.images.len() <= index {
            self.images.resize_with(index + 1, || None);
        }
        &mut self.images[index]
    }

    /// Whether all faces of a level are defined alike.
    pub fn is_cube_complete(&self, level: usize) -> bool {
        let shape = |face| self.image(level, face).map(|image| image.shape);
        shape(0).is_some() && (1..self.target.faces()).all(|face| shape(face) == shape(0))
    }
}

impl Context {
    /// Follows any change to a texture other than to the texels within one of its images.
    pub(super) fn texture_changed(&mut self, contents: &mut Contents) {
        contents.sampled.clear();
        contents.has_warned = false;
        self.dirty |= if contents.was_attached { Dirty::TEXTURES | Dirty::TARGET } else { Dirty::TEXTURES };
        self.announce_change();
    }

    pub(in crate::gl) fn named_texture(&self, name: GLuint) -> GlResult<Arc<Texture>> {
        self.shared.textures.lock().get(name).cloned().ok_or_else(|| invalid_operation!("{name} is not a texture"))
    }

    pub(super) fn texture(&self, which: Which) -> GlResult<Arc<Texture>> {
        match which {
            Which::Bound(target) => Ok(self.textures.bound(self.texture_target(target)?).clone()),
            Which::Named(name) => self.named_texture(name),
        }
    }

    /// The texture of a command that takes one face of a cube map. By name, that is the first face.
    pub(super) fn texture_face(&self, which: Which) -> GlResult<(Arc<Texture>, ImageTarget)> {
        match which {
            Which::Bound(target) => {
                let images = self.image_target(target)?;
                Ok((self.textures.bound(images.target).clone(), images))
            }
            Which::Named(name) => {
                let texture = self.named_texture(name)?;
                let images = ImageTarget::first_of(texture.target);
                Ok((texture, images))
            }
        }
    }

    pub fn generate_textures(&mut self, count: GLsizei) -> GlResult<Vec<GLuint>> {
        self.shared.textures.lock().generate(count)
    }

    pub fn create_textures(&mut self, target: GLenum, count: GLsizei) -> GlResult<Vec<GLuint>> {
        let target = self.texture_target(target)?;
        self.shared.textures.lock().create(count, |name| Texture::new(name, target))
    }

    pub fn delete_textures(&mut self, names: &[GLuint]) -> GlResult {
        for &name in names {
            let Some(texture) = self.shared.textures.lock().remove(name) else { continue };
            texture.is_deleted.store(true, Ordering::Relaxed);
            for unit in &mut self.textures.units {
                unit.bound[texture.target as usize].take_if(|bound| Arc::ptr_eq(bound, &texture));
            }
            self.detach_texture(&texture);
        }
        self.pixels.recycler.free_idle();
        self.changed(Dirty::TEXTURES)
    }

    pub fn is_texture(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(self.shared.textures.lock().get(name).is_some())
    }

    pub fn bind_texture(&mut self, target: GLenum, name: GLuint) -> GlResult {
        let target = self.texture_target(target)?;
        let bound = self.textures.bound(target);
        if bound.name == name && !bound.is_deleted.load(Ordering::Relaxed) {
            // Binding again is how a program asks to see what another context has done, even between primitives.
            self.notice_changes();
            return Ok(());
        }
        self.textures.active_mut().bound[target as usize] = self.texture_to_bind(target, name)?;
        self.changed(Dirty::TEXTURES)
    }

    /// Runs a command while the active unit has this texture. `target` may also be a cube's face, or a proxy.
    pub(in crate::gl) fn with_texture(&mut self, name: GLuint, target: GLenum, work: Work) -> GlResult {
        let images = self.texture_target(target).map(ImageTarget::first_of).or_else(|_| self.image_target(target))?;
        require!(name == 0 || !images.is_proxy, invalid_operation, "a proxy texture has no name");
        let place = images.target as usize;
        let texture = self.texture_to_bind(images.target, name)?;
        let before = std::mem::replace(&mut self.textures.active_mut().bound[place], texture);
        let outcome = work(self);
        self.textures.active_mut().bound[place] = before;
        outcome
    }

    /// It is made if there is none. None stands for the default texture.
    #[inline]
    fn texture_to_bind(&self, target: Target, name: GLuint) -> GlResult<Option<Arc<Texture>>> {
        let texture =
            self.shared.textures.lock().object_to_bind(name, self.is_core(), |name| Texture::new(name, target))?;
        if let Some(other) = texture.as_ref().map(|texture| texture.target).filter(|&other| other != target) {
            let code = if target == Target::Detail { GL_INVALID_VALUE } else { GL_INVALID_OPERATION };
            return Err(GlError::new(code, format_args!("texture {name} belongs to {}", other.name())));
        }
        Ok(texture)
    }

    pub fn bind_texture_unit(&mut self, unit: GLuint, name: GLuint) -> GlResult {
        require!((unit as usize) < MAX_COMBINED_TEXTURE_IMAGE_UNITS, invalid_value, "there is no texture unit {unit}");
        if name == 0 {
            self.textures.unit_mut(unit as usize).bound = Default::default();
        } else {
            let texture = self.named_texture(name)?;
            let target = texture.target;
            self.textures.unit_mut(unit as usize).bound[target as usize] = Some(texture);
        }
        self.changed(Dirty::TEXTURES)
    }

    /// For glBindTextures and glBindSamplers. No names stand for zeros. A bad name leaves only its own unit as it was.
    pub fn bind_to_units(
        &mut self,
        first: GLuint,
        count: GLsizei,
        names: Option<&[GLuint]>,
        bind: fn(&mut Context, GLuint, GLuint) -> GlResult,
    ) -> GlResult {
        require!(count >= 0, invalid_value, "the count {count} is negative");
        let end = u64::from(first) + count as u64;
        require!(
            end <= MAX_COMBINED_TEXTURE_IMAGE_UNITS as u64,
            invalid_operation,
            "there is no texture unit {}",
            end - 1
        );
        bind_each(count as usize, |n| bind(self, first + n as GLuint, names.map_or(0, |names| names[n])))
    }

    /// Every texture is resident, since there is only one kind of memory.
    pub fn check_residence(&self, names: &[GLuint]) -> GlResult<bool> {
        let textures = self.shared.textures.lock();
        for &name in names {
            require!(textures.get(name).is_some(), invalid_value, "{name} is not a texture");
        }
        Ok(true)
    }

    pub fn set_priorities(&mut self, count: GLsizei, names: &[GLuint], priorities: &[f32]) -> GlResult {
        require!(count >= 0, invalid_value, "the count {count} is negative");
        for (&name, &priority) in names.iter().zip(priorities) {
            if let Ok(texture) = self.named_texture(name) {
                texture.contents.lock().parameters.priority = clamp_unit(priority);
            }
        }
        Ok(())
    }
}

/// The label of the object of kind GL_TEXTURE or GL_SAMPLER, if there is such an object.
pub(in crate::gl) fn with_label(gl: &Context, kind: GLenum, name: GLuint, visit: &mut dyn FnMut(&Label)) -> Option<()> {
    match kind {
        GL_SAMPLER => gl.shared.samplers.lock().get(name).map(|sampler| visit(&sampler.label)),
        _ => gl.shared.textures.lock().get(name).map(|texture| visit(&texture.label)),
    }
}
