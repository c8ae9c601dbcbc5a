//! Buffer textures, whose texels are the bytes of a buffer object (3.3 §3.9.7, ARB_texture_buffer_range).

use std::sync::Arc;

use patina_image::{BaseFormat, Precision};
use patina_render::BufferTexture;

use super::Target;
use super::shape::Shape;
use crate::gl::buffer::Buffer;
use crate::gl::pixel::{InternalFormat, Storage};
use crate::gl::prelude::*;

/// GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT: the size of the largest texel.
pub(super) const OFFSET_ALIGNMENT: usize = 16;

#[derive(Clone)]
pub(super) struct BufferSource {
    internal: &'static InternalFormat,
    buffer: Option<Arc<Buffer>>,
    offset: usize,
    /// None for the whole buffer, whatever its size becomes.
    size: Option<usize>,
}

impl BufferSource {
    fn bytes(&self) -> usize {
        self.size.unwrap_or_else(|| self.buffer.as_ref().map_or(0, |buffer| buffer.size()))
    }

    /// As the queries of level 0 show it.
    pub fn shape(&self) -> Shape {
        let held = self.buffer.as_ref().map_or(0, |buffer| buffer.size().saturating_sub(self.offset));
        let texels = self.bytes().min(held) / self.internal.texel_bytes();
        Shape::new(Target::Buffer, self.internal, [texels.min(BufferTexture::MAX_TEXELS), 1, 1], 0)
    }

    /// The answer to a query of a level about its buffer.
    pub fn value(&self, name: GLenum) -> Value {
        match name {
            GL_TEXTURE_BUFFER_DATA_STORE_BINDING => Buffer::name_of(&self.buffer).into(),
            GL_TEXTURE_BUFFER_OFFSET => self.offset.into(),
            GL_TEXTURE_BUFFER_SIZE => self.bytes().into(),
            _ => self.internal.name.into(),
        }
    }
}

impl Context {
    /// One of those that a buffer's bytes can have (table 3.21).
    pub(in crate::gl) fn buffer_format(&self, name: GLenum) -> GlResult<&'static InternalFormat> {
        use Precision::*;
        let is_allowed = |internal: &&InternalFormat| {
            let format = internal.format;
            let has_words = matches!(format.precision(), Float | Uint32 | Sint32);
            let fits = match format.base {
                BaseFormat::Depth | BaseFormat::DepthStencil | BaseFormat::Stencil => false,
                BaseFormat::Rgb => has_words && self.has(ARB_TEXTURE_BUFFER_OBJECT_RGB32),
                _ => {
                    has_words || matches!(format.precision(), Unorm8 | Uint8 | Sint8 | Unorm16 | Uint16 | Sint16 | Half)
                }
            };
            fits && internal.storage == Storage::Sized && !format.srgb
        };
        let found = InternalFormat::find(self, name).filter(is_allowed);
        found.ok_or_else(|| invalid_enum!("{} is not a format for a buffer", Enum(name)))
    }

    /// That of a texture that has been given none.
    pub(super) fn initial_buffer_source(&self) -> GlResult<BufferSource> {
        let internal = self.buffer_format(if self.has(COMPATIBILITY) { GL_LUMINANCE8 } else { GL_R8 })?;
        Ok(BufferSource { internal, buffer: None, offset: 0, size: None })
    }

    pub(super) fn bound_buffer_source_value(&self, name: GLenum) -> Value {
        let source = self.textures.bound(Target::Buffer).contents.lock().buffer.clone();
        source.or_else(|| self.initial_buffer_source().ok()).map_or(0.into(), |source| source.value(name))
    }

    pub fn tex_buffer(&mut self, target: GLenum, internal: GLenum, buffer: GLuint) -> GlResult {
        self.attach_buffer(Which::Bound(target), internal, buffer, None)
    }

    pub fn tex_buffer_range(
        &mut self,
        target: GLenum,
        internal: GLenum,
        buffer: GLuint,
        offset: isize,
        size: isize,
    ) -> GlResult {
        self.attach_buffer(Which::Bound(target), internal, buffer, Some([offset, size]))
    }

    pub fn texture_buffer(&mut self, texture: GLuint, internal: GLenum, buffer: GLuint) -> GlResult {
        self.attach_buffer(Which::Named(texture), internal, buffer, None)
    }

    pub fn texture_buffer_range(
        &mut self,
        texture: GLuint,
        internal: GLenum,
        buffer: GLuint,
        offset: isize,
        size: isize,
    ) -> GlResult {
        self.attach_buffer(Which::Named(texture), internal, buffer, Some([offset, size]))
    }

    fn attach_buffer(&mut self, which: Which, internal: GLenum, name: GLuint, range: Option<[isize; 2]>) -> GlResult {
        let texture = self.texture(which)?;
        if texture.target != Target::Buffer {
            return Err(which.unsuitable(texture.target));
        }
        let buffer = if name == 0 { None } else { Some(self.named_buffer(name)?) };
        let mut source = BufferSource { internal: self.buffer_format(internal)?, buffer, offset: 0, size: None };
        if let (Some(buffer), Some([offset, size])) = (&source.buffer, range) {
            let is_inside = offset >= 0 && size > 0 && offset as usize + size as usize <= buffer.size();
            require!(is_inside, invalid_value, "{size} bytes from {offset} are no part of buffer {name}");
            source.offset = offset as usize;
            source.size = Some(size as usize);
            let is_aligned = source.offset.is_multiple_of(OFFSET_ALIGNMENT);
            require!(is_aligned, invalid_value, "the offset {offset} is not a multiple of {OFFSET_ALIGNMENT}");
        }
        let mut contents = texture.contents.lock();
        contents.buffer = Some(source);
        self.texture_changed(&mut contents);
        Ok(())
    }

    /// What a shader's sampler finds on a unit. A mapped buffer gives nothing, and the draw raises the error.
    pub(in crate::gl) fn buffer_texture(&mut self, unit: usize, sampler: usize) -> Option<BufferTexture> {
        let source = self.textures.bound_to(unit, Target::Buffer).contents.lock().buffer.clone()?;
        let texels = self.lend_range(source.buffer.as_ref()?, source.offset, source.size);
        let texels = texels.map_err(|error| self.report(error)).ok()?;
        Some(BufferTexture {
            sampler,
            texels,
            format: source.internal.format,
            texel_bytes: source.internal.texel_bytes(),
        })
    }
}
