//! glGetTexLevelParameter (3.3 §6.1.3).

use patina_image::Precision;

use super::Target;
use super::buffer::BufferSource;
use super::shape::Shape;
use crate::gl::pixel::Component;
use crate::gl::prelude::*;

/// Those that can tell the type of a component.
const TYPES: Features = ARB_TEXTURE_FLOAT;

impl Context {
    pub fn level_value(&self, which: Which, level: GLint, name: GLenum) -> GlResult<Value> {
        let (texture, images) = self.texture_face(which)?;
        let level = images.target.level(level)?;
        let contents = texture.contents.lock();
        let proxy = self.textures.proxies.get(&(images.target, level)).filter(|_| images.is_proxy);
        let image = contents.image(level, images.face).filter(|_| !images.is_proxy);
        let source = match &contents.buffer {
            None if images.target == Target::Buffer => Some(self.initial_buffer_source()?),
            source => source.clone(),
        };
        let shape = image.map(|image| image.shape).or(proxy.copied().flatten());
        let shape = shape.or(source.as_ref().map(BufferSource::shape));
        let of_buffer = || source.as_ref().map_or(0.into(), |source| source.value(name));
        let format =
            image.map(|image| self.sampled_format(&contents, image)).or(shape.map(|shape| shape.internal.format));
        let of = |value: fn(Shape) -> usize| Value::from(shape.map_or(0, value));
        let bits = |component: Component| {
            let compressed = shape.and_then(|shape| shape.internal.compressed_bits(component));
            compressed.or(format.map(|format| component.bits(format))).unwrap_or(0)
        };
        let kind = |component| format.filter(|_| bits(component) != 0).map_or(GL_NONE, Component::kind);
        let is_compressed = shape.is_some_and(|shape| shape.internal.codec().is_some());
        let unknown = || invalid_enum!("{} is not a parameter of a texture image", Enum(name));
        Ok(match name {
            _ if !self.knows(name) => return Err(unknown()),
            GL_TEXTURE_WIDTH => of(|shape| shape.size[0]),
            GL_TEXTURE_HEIGHT => of(|shape| shape.size[1]),
            GL_TEXTURE_DEPTH if self.has(V1_2) => of(|shape| shape.size[2]),
            GL_TEXTURE_BORDER => of(|shape| shape.border[0]),
            GL_TEXTURE_INTERNAL_FORMAT => match shape {
                Some(shape) => shape.internal.queried_name().into(),
                // A proxy that did not fit.
                None if proxy.is_some() => 0.into(),
                None if self.has(COMPATIBILITY) => 1.into(),
                None => GL_RGBA.into(),
            },
            GL_TEXTURE_RED_SIZE..=GL_TEXTURE_INTENSITY_SIZE => {
                bits(Component::COLORS[(name - GL_TEXTURE_RED_SIZE) as usize]).into()
            }
            GL_TEXTURE_DEPTH_SIZE if self.has(V1_4) => bits(Component::Depth).into(),
            GL_TEXTURE_STENCIL_SIZE if self.has(EXT_PACKED_DEPTH_STENCIL) => bits(Component::Stencil).into(),
            GL_TEXTURE_SHARED_SIZE if self.has(EXT_TEXTURE_SHARED_EXPONENT) => {
                of(|shape| if shape.internal.format.precision() == Precision::SharedExponent { 5 } else { 0 })
            }
            GL_TEXTURE_INDEX_SIZE_EXT if self.has(EXT_PALETTED_TEXTURE) => {
                of(|shape| shape.internal.index_bits() as usize)
            }
            GL_TEXTURE_RED_TYPE..=GL_TEXTURE_INTENSITY_TYPE if self.has(TYPES) => {
                kind(Component::COLORS[(name - GL_TEXTURE_RED_TYPE) as usize]).into()
            }
            GL_TEXTURE_DEPTH_TYPE if self.has(TYPES) => kind(Component::Depth).into(),
            GL_TEXTURE_COMPRESSED if self.has(V1_3) => is_compressed.into(),
            GL_TEXTURE_COMPRESSED_IMAGE_SIZE if self.has(V1_3) => {
                require!(is_compressed && !images.is_proxy, invalid_operation, "level {level} has no compressed image");
                of(|shape| shape.encoded_bytes())
            }
            GL_TEXTURE_SAMPLES if self.has(ARB_TEXTURE_MULTISAMPLE) => {
                of(|shape| if shape.samples > 1 { shape.samples } else { 0 })
            }
            GL_TEXTURE_FIXED_SAMPLE_LOCATIONS if self.has(ARB_TEXTURE_MULTISAMPLE) => {
                shape.is_none_or(|shape| shape.has_fixed_samples).into()
            }
            GL_TEXTURE_BUFFER_DATA_STORE_BINDING if self.has(ARB_TEXTURE_BUFFER_OBJECT) => of_buffer(),
            GL_TEXTURE_BUFFER_OFFSET | GL_TEXTURE_BUFFER_SIZE if self.has(ARB_TEXTURE_BUFFER_RANGE) => of_buffer(),
            // The texels are always a copy.
            GL_TEXTURE_CONSTANT_DATA_SUNX if self.has(SUNX_CONSTANT_DATA) => false.into(),
            _ => return Err(unknown()),
        })
    }
}
