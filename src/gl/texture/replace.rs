//! glTexSubImage and glCompressedTexSubImage (2.1 §3.8.2, §3.8.3).

use patina_image::{Group, Source};

use super::define::{check_conversion, check_format_of_target, checked_blocks};
use super::level::Level;
use super::object::{Contents, ImageIndex};
use super::region::{CheckedRegion, Region, Texels};
use crate::gl::pixel::{InternalFormat, Upload};
use crate::gl::prelude::*;

/// Writes one layer of the texels, given the corner in the image and the layer's number among them.
pub(super) type Fill<'a> = dyn FnMut(&mut Context, &mut Level, [usize; 3], usize) -> GlResult + 'a;

impl Context {
    /// Has `fill` write each layer of the texels. `overwrites` says that it writes all of them.
    pub(super) fn write_texels(
        &mut self,
        contents: &mut Contents,
        checked: &CheckedRegion,
        texels: &Texels,
        overwrites: bool,
        fill: &mut Fill,
    ) -> GlResult {
        if texels.size.contains(&0) {
            return Ok(());
        }
        let [x, y, _] = texels.corner;
        let (faces, layers) = checked.faces_and_layers(texels);
        for (face_number, face) in faces.enumerate() {
            let level =
                self.writable(contents, ImageIndex { level: checked.level, face }, overwrites && texels.is_whole)?;
            for (layer_number, layer) in layers.clone().enumerate() {
                fill(self, level, [x, y, layer], face_number + layer_number)?;
            }
            self.update_mipmaps(contents, ImageIndex { level: checked.level, face })?;
        }
        Ok(())
    }

    pub fn replace_region(&mut self, region: &Region, pixels: &Upload) -> GlResult {
        let checked = self.check_region(region)?;
        let format = self.texel_format(pixels.format()?)?;
        let mut contents = checked.texture.contents.lock();
        let shape = checked.shape(&contents)?;
        let dimensions = region.dimensions;
        check_conversion(format, shape.internal)?;
        if self.has(ES) {
            self.check_es_pixels(shape.internal, pixels.names)?;
        }
        let texels =
            checked.writable_texels(&shape, self.transferred_size(checked.size, shape.internal, dimensions))?;
        let Some((layout, bytes)) = pixels.data()? else { return Ok(()) };
        let overwrites = !shape.internal.format.group().has_stencil() && !self.transfers_colors(shape.internal);
        self.write_texels(&mut contents, &checked, &texels, overwrites, &mut |gl, level, corner, layer| {
            gl.store_texels(level, corner, &Source::client(bytes, layout, layer), dimensions)
        })
    }

    pub fn replace_blocks(&mut self, region: &Region, internal: GLenum, length: GLsizei, blocks: &Upload) -> GlResult {
        let checked = self.check_region(region)?;
        let (internal, codec) = self.compressed_format(internal)?;
        check_format_of_target(checked.texture.target, internal)?;
        require!(internal.name != GL_ETC1_RGB8_OES, invalid_operation, "an ETC1 image can only be replaced whole");
        let mut contents = checked.texture.contents.lock();
        let shape = checked.shape(&contents)?;
        require!(shape.internal == internal, invalid_operation, "the image's format is {}", Enum(shape.internal.name));
        let texels = checked.writable_texels(&shape, checked.size)?;
        let Some(blocks) = checked_blocks(codec, texels.size, length, blocks)? else { return Ok(()) };
        let layer_bytes = codec.image_bytes([texels.size[0], texels.size[1], 1]) as usize;
        self.write_texels(&mut contents, &checked, &texels, true, &mut |_, level, [_, _, layer], number| {
            level.write_blocks(texels.area(), layer, &blocks[number * layer_bytes..], texels.is_whole)
        })
    }

    /// Whether the transfer touches colours on their way to this format, so that it may also drop them, or fail.
    pub(super) fn transfers_colors(&mut self, internal: &InternalFormat) -> bool {
        internal.holds_colors() && self.transfer(0).changes(Group::Color, Group::Color)
    }
}
