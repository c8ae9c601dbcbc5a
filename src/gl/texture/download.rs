//! glGetTexImage, glGetCompressedTexImage and glGetTexLevelParameter (2.1 §6.1.3, §6.1.4).

use std::ops::Range;
use std::sync::Arc;

use patina_image::{Destination, Element, Group, Source, Surface, convert};

use super::level::Shape;
use super::{Target, Texture, Which};
use crate::gl::pixel::{ClientMemory, Component, array_layout};
use crate::gl::prelude::*;
use crate::gl::try_vec;

impl Context {
    /// The texture, the level and the faces to return: by name, all six of a cube map.
    fn images_to_download(&self, which: Which, level: GLint) -> GlResult<(Arc<Texture>, usize, Range<usize>)> {
        let (texture, images) = self.texture_face(which)?;
        let level = images.real()?.target.level(level)?;
        if !matches!((which, texture.target), (Which::Named(_), Target::Cube)) {
            return Ok((texture, level, images.face..images.face + 1));
        }
        require!(texture.contents.lock().is_cube_complete(level), invalid_operation, "the cube's faces differ");
        Ok((texture, level, 0..6))
    }

    pub fn download_texture(
        &mut self,
        which: Which,
        level: GLint,
        [format, kind]: [GLenum; 2],
        memory: &mut dyn ClientMemory,
    ) -> GlResult {
        let (texture, level, faces) = self.images_to_download(which, level)?;
        let format = self.texel_format(self.client_format(format, kind)?)?;
        let mut contents = texture.contents.lock();
        let shape = contents.image(level, faces.start).map(|image| image.shape);
        let (wanted, is_paletted) =
            (format.channels.group(), shape.is_some_and(|shape| shape.internal.index_bits() != 0));
        require!(wanted != Group::Stencil, invalid_enum, "a texture does not give stencil indices");
        require!(wanted != Group::Index || is_paletted, invalid_enum, "only a paletted image holds indices");
        let Some(shape) = shape else { return Ok(()) };
        let held = shape.internal.format.group();
        let is_held = wanted.has_depth() == held.has_depth() && (held.has_stencil() || !wanted.has_stencil());
        require!(is_held, invalid_operation, "an image of {} does not hold such pixels", Enum(shape.internal.name));
        let [width, height, depth] = shape.size;
        let dimensions = if faces.len() > 1 { 3 } else { texture.target.dimensions() };
        let layout = self.pack_layout(format, &[width, height, depth * faces.len()][..dimensions])?;
        self.download(memory, &layout, &mut |gl, bytes| {
            for (number, face) in faces.clone().enumerate() {
                gl.apply_palette(&mut contents, (level, face))?;
                let Some(image) = contents.image(level, face) else { continue };
                gl.renderer.before_read(&image.image);
                let mut indices: Vec<u16> = Vec::new();
                if wanted == Group::Index {
                    indices = try_vec(image.encoded.len() / 2)?;
                    indices.extend(image.indices());
                }
                for layer in 0..depth {
                    let surface = Surface { format: gl.sampled_format(&contents, image), ..image.surface(layer) };
                    let source = match wanted {
                        Group::Index => Source::client(bytemuck::cast_slice(&indices), &shape.index_layout()?, layer),
                        _ => Source::surface(&surface, surface.bounds()).for_query(),
                    };
                    convert(&source, None, &mut Destination::client(bytes, &layout, number + layer))?;
                }
            }
            Ok(())
        })
    }

    pub fn download_blocks(&mut self, which: Which, level: GLint, memory: &mut dyn ClientMemory) -> GlResult {
        let (texture, level, faces) = self.images_to_download(which, level)?;
        let contents = texture.contents.lock();
        let first = contents.image(level, faces.start).filter(|image| image.shape.internal.codec().is_some());
        let length = first.ok_or_else(|| invalid_operation!("level {level} has no compressed image"))?.encoded.len();
        self.download(memory, &array_layout(Element::U8, length * faces.len())?, &mut |_, bytes| {
            for (number, image) in faces.clone().filter_map(|face| contents.image(level, face)).enumerate() {
                bytes[number * length..][..length].copy_from_slice(&image.encoded);
            }
            Ok(())
        })
    }

    pub fn level_value(&self, which: Which, level: GLint, name: GLenum) -> GlResult<Value> {
        let (texture, images) = self.texture_face(which)?;
        let (level, contents) = (images.target.level(level)?, texture.contents.lock());
        let proxy = self.textures.proxies.get(&(images.target, level)).filter(|_| images.is_proxy);
        let image = contents.image(level, images.face).filter(|_| !images.is_proxy);
        let shape = image.map(|image| image.shape).or(proxy.copied().flatten());
        let format =
            image.map(|image| self.sampled_format(&contents, image)).or(shape.map(|shape| shape.internal.format));
        let of = |value: fn(Shape) -> usize| Value::from(shape.map_or(0, value));
        let bits = |component: Component| {
            let compressed = shape.and_then(|shape| shape.internal.compressed_bits(component));
            compressed.or(format.map(|format| component.bits(format))).unwrap_or(0)
        };
        let kind = |component| format.filter(|_| bits(component) != 0).map_or(GL_NONE, Component::kind);
        let is_compressed = shape.is_some_and(|shape| shape.internal.codec().is_some());
        Ok(match name {
            GL_TEXTURE_WIDTH => of(|shape| shape.size[0]),
            GL_TEXTURE_HEIGHT => of(|shape| shape.size[1]),
            GL_TEXTURE_DEPTH if self.has(V1_2) => of(|shape| shape.size[2]),
            GL_TEXTURE_BORDER => of(|shape| shape.border[0]),
            // An image that was never specified has the format 1, and a proxy that did not fit has 0.
            GL_TEXTURE_INTERNAL_FORMAT => {
                shape.map_or(proxy.is_none().into(), |shape| shape.internal.queried_name()).into()
            }
            GL_TEXTURE_RED_SIZE..=GL_TEXTURE_INTENSITY_SIZE => {
                bits(Component::COLORS[(name - GL_TEXTURE_RED_SIZE) as usize]).into()
            }
            GL_TEXTURE_DEPTH_SIZE if self.has(V1_4) => bits(Component::Depth).into(),
            GL_TEXTURE_STENCIL_SIZE if self.has(EXT_PACKED_DEPTH_STENCIL) => bits(Component::Stencil).into(),
            GL_TEXTURE_INDEX_SIZE_EXT if self.has(EXT_PALETTED_TEXTURE) => {
                of(|shape| shape.internal.index_bits() as usize)
            }
            GL_TEXTURE_RED_TYPE..=GL_TEXTURE_INTENSITY_TYPE if self.has(ARB_TEXTURE_FLOAT) => {
                kind(Component::COLORS[(name - GL_TEXTURE_RED_TYPE) as usize]).into()
            }
            GL_TEXTURE_DEPTH_TYPE if self.has(ARB_TEXTURE_FLOAT) => kind(Component::Depth).into(),
            GL_TEXTURE_COMPRESSED if self.has(V1_3) => is_compressed.into(),
            GL_TEXTURE_COMPRESSED_IMAGE_SIZE if self.has(V1_3) => {
                require!(is_compressed && !images.is_proxy, invalid_operation, "level {level} has no compressed image");
                of(|shape| shape.encoded_bytes())
            }
            // The texels are always a copy.
            GL_TEXTURE_CONSTANT_DATA_SUNX if self.has(SUNX_CONSTANT_DATA) => false.into(),
            _ => return Err(invalid_enum!("{} is not a parameter of a texture image", Enum(name))),
        })
    }
}
