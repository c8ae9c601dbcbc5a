//! Renderbuffers (ARB_framebuffer_object §4.4.2).

use std::sync::Arc;

use parking_lot::Mutex;
use patina_image::{Group, Image};
use patina_render::{MAX_SIZE, SAMPLES};

use super::Plane;
use crate::gl::Label;
use crate::gl::pixel::{Component, InternalFormat, length};
use crate::gl::prelude::*;
use crate::gl::texture::SharedImage;

pub struct Renderbuffer {
    pub name: GLuint,
    pub label: Label,
    pub storage: Mutex<Option<(Plane, &'static InternalFormat)>>,
}

impl Renderbuffer {
    fn new(name: GLuint) -> Arc<Renderbuffer> {
        Arc::new(Renderbuffer { name, label: Label::default(), storage: Mutex::default() })
    }
}

pub fn check_target(target: GLenum) -> GlResult {
    require!(target == GL_RENDERBUFFER, invalid_enum, "the target {} is not GL_RENDERBUFFER", Enum(target));
    Ok(())
}

impl Context {
    pub(super) fn renderbuffer(&self, which: Which) -> GlResult<Arc<Renderbuffer>> {
        match which {
            Which::Bound(target) => {
                check_target(target)?;
                self.framebuffers.renderbuffer.clone().ok_or_else(|| invalid_operation!("no renderbuffer is bound"))
            }
            Which::Named(name) => {
                let object = self.shared.framebuffers.renderbuffers.lock().get(name).cloned();
                object.ok_or_else(|| invalid_operation!("{name} is not a renderbuffer"))
            }
        }
    }

    pub fn generate_renderbuffers(&mut self, count: GLsizei) -> GlResult<Vec<GLuint>> {
        self.shared.framebuffers.renderbuffers.lock().generate(count)
    }

    pub fn create_renderbuffers(&mut self, count: GLsizei) -> GlResult<Vec<GLuint>> {
        self.shared.framebuffers.renderbuffers.lock().create(count, Renderbuffer::new)
    }

    pub fn delete_renderbuffers(&mut self, names: &[GLuint]) -> GlResult {
        for &name in names {
            let Some(object) = self.shared.framebuffers.renderbuffers.lock().remove(name) else { continue };
            self.framebuffers.renderbuffer.take_if(|bound| Arc::ptr_eq(bound, &object));
            self.detach_renderbuffer(&object);
        }
        Ok(())
    }

    pub fn is_renderbuffer(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(self.shared.framebuffers.renderbuffers.lock().get(name).is_some())
    }

    pub fn bind_renderbuffer(&mut self, target: GLenum, name: GLuint) -> GlResult {
        check_target(target)?;
        let mut objects = self.shared.framebuffers.renderbuffers.lock();
        self.framebuffers.renderbuffer = objects.object_to_bind(name, self.is_core(), Renderbuffer::new)?;
        Ok(())
    }

    pub fn renderbuffer_storage(
        &mut self,
        target: GLenum,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
    ) -> GlResult {
        self.allocate_renderbuffer(Which::Bound(target), 0, internal, [width, height])
    }

    pub fn renderbuffer_storage_multisample(
        &mut self,
        target: GLenum,
        samples: GLsizei,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
    ) -> GlResult {
        self.allocate_renderbuffer(Which::Bound(target), samples, internal, [width, height])
    }

    pub fn named_renderbuffer_storage(
        &mut self,
        name: GLuint,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
    ) -> GlResult {
        self.allocate_renderbuffer(Which::Named(name), 0, internal, [width, height])
    }

    pub fn named_renderbuffer_storage_multisample(
        &mut self,
        name: GLuint,
        samples: GLsizei,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
    ) -> GlResult {
        self.allocate_renderbuffer(Which::Named(name), samples, internal, [width, height])
    }

    pub(in crate::gl) fn renderable_format(&self, name: GLenum) -> GlResult<&'static InternalFormat> {
        InternalFormat::find(self, name)
            .filter(|internal| internal.is_renderable(self) && !internal.is_count())
            .filter(|internal| internal.has_size() || !self.has(ES))
            .ok_or_else(|| invalid_enum!("{} is not a format that can be drawn to", Enum(name)))
    }

    /// The samples that an image gets when the program asks for so many.
    pub(in crate::gl) fn sample_count(&self, asked: GLsizei) -> GlResult<usize> {
        require!(asked >= 0, invalid_value, "an image cannot have {asked} samples");
        if asked as usize > SAMPLES {
            // Where the limit can be asked for each format, it counts as the format's.
            let code = if self.has(ARB_INTERNALFORMAT_QUERY) && self.has(V3_0 | ES3_0) {
                GL_INVALID_OPERATION
            } else {
                GL_INVALID_VALUE
            };
            return Err(GlError::new(code, format_args!("an image has at most {SAMPLES} samples, not {asked}")));
        }
        Ok(if asked == 0 { 1 } else { SAMPLES })
    }

    fn lacks_samples(&self, internal: &InternalFormat) -> bool {
        self.has(ES) && internal.format.group() == Group::Integer
    }

    /// glGetInternalformat.
    pub fn internal_format_value(&self, target: GLenum, internal: GLenum, name: GLenum) -> GlResult<Value> {
        let is_texture = matches!(target, GL_TEXTURE_2D_MULTISAMPLE | GL_TEXTURE_2D_MULTISAMPLE_ARRAY);
        let has_samples = target == GL_RENDERBUFFER || is_texture && self.has(ARB_TEXTURE_MULTISAMPLE);
        require!(has_samples, invalid_enum, "{} is not a target with samples", Enum(target));
        let is_single_sampled = self.lacks_samples(self.renderable_format(internal)?);
        match name {
            GL_NUM_SAMPLE_COUNTS if is_single_sampled => Ok(0.into()),
            GL_SAMPLES if is_single_sampled => Ok(Value::list::<i32>([])),
            GL_NUM_SAMPLE_COUNTS => Ok(1.into()),
            GL_SAMPLES => Ok(SAMPLES.into()),
            _ => Err(invalid_enum!("{} is not a property of an internal format", Enum(name))),
        }
    }

    /// The image of a renderbuffer that exists; none if it has no storage.
    pub(in crate::gl) fn renderbuffer_plane(&self, name: GLuint) -> GlResult<Option<(Plane, &'static InternalFormat)>> {
        let is_known = self.shared.framebuffers.renderbuffers.lock().is_reserved(name);
        require!(is_known, invalid_value, "{name} is not a renderbuffer");
        Ok(self.renderbuffer(Which::Named(name))?.storage.lock().clone())
    }

    fn allocate_renderbuffer(&mut self, which: Which, samples: GLsizei, name: GLenum, size: [GLsizei; 2]) -> GlResult {
        let object = self.renderbuffer(which)?;
        let internal = self.renderable_format(name)?;
        let width = length(size[0])?;
        let height = length(size[1])?;
        require!(width.max(height) <= MAX_SIZE, invalid_value, "a renderbuffer of {width}×{height} is too large");
        let samples = self.sample_count(samples)?;
        require!(samples == 1 || !self.lacks_samples(internal), invalid_operation, "integers cannot be multisampled");
        internal.check_memory([width, height, 1], samples)?;
        let image = Arc::new(Image::blank(internal.format, [width, height, 1], samples)?);
        *object.storage.lock() = Some((Plane::whole(image, internal.format), internal));
        self.announce_change();
        self.changed(Dirty::TARGET)
    }

    /// glEGLImageTargetRenderbufferStorageOES.
    pub fn define_renderbuffer_as(&mut self, target: GLenum, handle: usize) -> GlResult {
        let object = self.renderbuffer(Which::Bound(target))?;
        let SharedImage { plane, internal } = self.egl_image(handle)?;
        require!(internal.is_renderable(self), invalid_operation, "{} cannot be drawn to", Enum(internal.name));
        *object.storage.lock() = Some((plane, internal));
        self.announce_change();
        self.changed(Dirty::TARGET)
    }

    pub fn renderbuffer_value(&self, which: Which, name: GLenum) -> GlResult<Value> {
        let storage = self.renderbuffer(which)?.storage.lock().clone();
        self.require_known(name)?;
        let initial_format = if self.has(ES) { GL_RGBA4 } else { GL_RGBA };
        let of = |value: fn(&Plane) -> usize| Value::from(storage.as_ref().map_or(0, |(plane, _)| value(plane)));
        let bits = |component: Component| storage.as_ref().map_or(0, |(plane, _)| component.buffer_bits(plane.format));
        Ok(match name {
            GL_RENDERBUFFER_WIDTH => of(|plane| plane.frame.width),
            GL_RENDERBUFFER_HEIGHT => of(|plane| plane.frame.height),
            GL_RENDERBUFFER_SAMPLES => of(|plane| if plane.is_multisampled() { SAMPLES } else { 0 }),
            GL_RENDERBUFFER_INTERNAL_FORMAT => storage.map_or(initial_format, |(_, internal)| internal.name).into(),
            GL_RENDERBUFFER_RED_SIZE..=GL_RENDERBUFFER_STENCIL_SIZE => {
                bits(Component::BUFFERS[(name - GL_RENDERBUFFER_RED_SIZE) as usize]).into()
            }
            _ => return Err(invalid_enum!("{} is not a renderbuffer parameter", Enum(name))),
        })
    }
}
