//! glGetTexImage, glGetCompressedTexImage and their forms for part of an image (3.3 §6.1.4).

use patina_image::{Destination, Element, Group, PlaneRef, Source, convert};

use super::object::ImageIndex;
use super::region::{CheckedRegion, Part};
use crate::gl::pixel::{DownloadPointer, array_layout};
use crate::gl::prelude::*;
use crate::gl::try_vec;

impl Context {
    /// By name, a cube map gives all its faces.
    fn region_to_download(&self, which: Which, level: GLint, part: Part) -> GlResult<CheckedRegion> {
        let (texture, images) = self.texture_face(which)?;
        if !images.real()?.target.has_pixels() {
            return Err(which.unsuitable(images.target));
        }
        let face = matches!(which, Which::Bound(_)).then_some(images.face);
        let checked = CheckedRegion::of_part(texture, face, level, part)?;
        let is_whole = !checked.spans_faces || checked.texture.contents.lock().is_cube_complete(checked.level);
        require!(is_whole, invalid_operation, "the cube's faces differ");
        Ok(checked)
    }

    pub fn download_texture(
        &mut self,
        which: Which,
        level: GLint,
        part: Part,
        [format, kind]: [GLenum; 2],
        memory: &mut dyn DownloadPointer,
    ) -> GlResult {
        let checked = self.region_to_download(which, level, part)?;
        let format = self.texel_format(self.client_format(format, kind)?)?;
        let mut contents = checked.texture.contents.lock();
        let shape = contents.image(checked.level, checked.face).map(|image| image.shape);
        let wanted = format.channels.group();
        let is_paletted = shape.is_some_and(|shape| shape.internal.index_bits() != 0);
        require!(wanted != Group::Stencil, invalid_enum, "a texture does not give stencil indices");
        require!(wanted != Group::Index || is_paletted, invalid_enum, "only a paletted image holds indices");
        let Some(shape) = shape else {
            require!(checked.size.contains(&0), invalid_value, "level {level} has no texels");
            return Ok(());
        };
        let held = shape.internal.format.group();
        let is_held = wanted.has_depth() == held.has_depth()
            && (held.has_stencil() || !wanted.has_stencil())
            && (wanted == Group::Integer) == (held == Group::Integer);
        require!(is_held, invalid_operation, "an image of {} does not hold such pixels", Enum(shape.internal.name));
        let texels = checked.bounded(&shape, checked.size, GL_INVALID_VALUE)?;
        let dimensions = if checked.spans_faces { 3 } else { checked.texture.target.dimensions() };
        let layout = self.pack_layout(format, &texels.size[..dimensions])?;
        if texels.size.contains(&0) {
            return Ok(());
        }
        let (faces, layers) = checked.faces_and_layers(&texels);
        self.download(memory, &layout, &mut |gl, bytes| {
            for (face_number, face) in faces.clone().enumerate() {
                gl.apply_palette(&mut contents, ImageIndex { level: checked.level, face })?;
                let Some(image) = contents.image(checked.level, face) else { continue };
                gl.renderer.before_read(&image.image);
                let mut indices: Vec<u16> = Vec::new();
                if wanted == Group::Index {
                    indices = try_vec(image.encoded.len() / 2)?;
                    indices.extend(image.indices());
                }
                for (layer_number, layer) in layers.clone().enumerate() {
                    let plane = PlaneRef { format: gl.sampled_format(&contents, image), ..image.plane(layer) };
                    let destination = Destination::client(bytes, &layout, face_number + layer_number);
                    let area = texels.area();
                    if wanted == Group::Index {
                        let source = Source::client(bytemuck::cast_slice(&indices), &shape.index_layout()?, layer);
                        convert(&source, None, &mut destination.at(-area.x, -area.y))?;
                    } else {
                        convert(&Source::plane(&plane, area).for_query(), None, &mut { destination })?;
                    }
                }
            }
            Ok(())
        })
    }

    pub fn download_blocks(
        &mut self,
        which: Which,
        level: GLint,
        part: Part,
        memory: &mut dyn DownloadPointer,
    ) -> GlResult {
        let checked = self.region_to_download(which, level, part)?;
        let contents = checked.texture.contents.lock();
        let shape = checked.shape(&contents)?;
        let codec = shape.internal.codec().ok_or_else(|| invalid_operation!("level {level} is not compressed"))?;
        let texels = checked.bounded(&shape, checked.size, GL_INVALID_VALUE)?;
        texels.check_aligned(&shape, GL_INVALID_VALUE)?;
        let layer_bytes = codec.image_bytes([texels.size[0], texels.size[1], 1]) as usize;
        let (faces, layers) = checked.faces_and_layers(&texels);
        self.download(memory, &array_layout(Element::U8, layer_bytes * texels.size[2])?, &mut |_, bytes| {
            let images = faces.clone().filter_map(|face| contents.image(checked.level, face));
            let slices = images.flat_map(|image| layers.clone().map(move |layer| (image, layer)));
            for (number, (image, layer)) in slices.enumerate() {
                image.read_blocks(texels.area(), layer, &mut bytes[number * layer_bytes..]);
            }
            Ok(())
        })
    }
}
