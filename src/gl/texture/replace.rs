//! glTexSubImage and glCompressedTexSubImage (2.1 §3.8.2, §3.8.3).

use patina_image::{Group, Source};

use super::define::{check_conversion, check_format_of_target, checked_blocks};
use super::level::Level;
use super::object::Contents;
use super::region::{Block, Patch, Region};
use crate::gl::pixel::{InternalFormat, Upload};
use crate::gl::prelude::*;

/// Writes one layer of a block, given the corner in the image and the layer's number within the block.
pub(super) type Fill<'a> = dyn FnMut(&mut Context, &mut Level, [usize; 3], usize) -> GlResult + 'a;

impl Context {
    /// Has `fill` write each layer of a block. `overwrites` says that it writes every texel of them.
    pub(super) fn write_block(
        &mut self,
        contents: &mut Contents,
        patch: &Patch,
        block: &Block,
        overwrites: bool,
        fill: &mut Fill,
    ) -> GlResult {
        if block.size.contains(&0) {
            return Ok(());
        }
        let [x, y, _] = block.corner;
        let (faces, layers) = patch.faces_and_layers(block);
        for (face_number, face) in faces.enumerate() {
            let level = self.writable(contents, (patch.level, face), overwrites && block.is_whole)?;
            for (layer_number, layer) in layers.clone().enumerate() {
                fill(self, level, [x, y, layer], face_number + layer_number)?;
            }
            self.update_mipmaps(contents, (patch.level, face))?;
        }
        Ok(())
    }

    pub fn replace_region(&mut self, region: &Region, pixels: &Upload) -> GlResult {
        let patch = self.patch(region)?;
        let format = self.texel_format(pixels.format()?)?;
        let mut contents = patch.texture.contents.lock();
        let (shape, dimensions) = (patch.shape(&contents)?, region.dimensions);
        check_conversion(format, shape.internal)?;
        if self.has(ES) {
            self.check_es_pixels(shape.internal, pixels.names)?;
        }
        let block = patch.block(&shape, self.transferred_size(patch.size, shape.internal, dimensions))?;
        let Some((layout, bytes)) = pixels.data()? else { return Ok(()) };
        let overwrites = !shape.internal.format.group().has_stencil() && !self.transfers_colors(shape.internal);
        self.write_block(&mut contents, &patch, &block, overwrites, &mut |gl, level, corner, layer| {
            gl.store_texels(level, corner, &Source::client(bytes, layout, layer), dimensions)
        })
    }

    pub fn replace_blocks(&mut self, region: &Region, internal: GLenum, length: GLsizei, blocks: &Upload) -> GlResult {
        let patch = self.patch(region)?;
        let (internal, codec) = self.compressed_format(internal)?;
        check_format_of_target(patch.texture.target, internal)?;
        require!(internal.name != GL_ETC1_RGB8_OES, invalid_operation, "an ETC1 image can only be replaced whole");
        let mut contents = patch.texture.contents.lock();
        let shape = patch.shape(&contents)?;
        require!(shape.internal == internal, invalid_operation, "the image's format is {}", Enum(shape.internal.name));
        let block = patch.block(&shape, patch.size)?;
        let Some(blocks) = checked_blocks(codec, block.size, length, blocks)? else { return Ok(()) };
        let layer_bytes = codec.image_bytes([block.size[0], block.size[1], 1]) as usize;
        self.write_block(&mut contents, &patch, &block, true, &mut |_, level, [_, _, layer], number| {
            level.write_blocks(block.area(), layer, &blocks[number * layer_bytes..], block.is_whole)
        })
    }

    /// Whether the transfer touches colours on their way to this format, so that it may also drop them, or fail.
    pub(super) fn transfers_colors(&mut self, internal: &InternalFormat) -> bool {
        internal.holds_colors() && self.transfer(0).changes(Group::Color, Group::Color)
    }
}
