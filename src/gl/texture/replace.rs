//! glTexSubImage and glCompressedTexSubImage (2.1 §3.8.2, §3.8.3).

use std::sync::Arc;

use patina_image::{Area, Group, Source};

use super::define::{check_conversion, check_format_of_target, checked_blocks, lengths, padded};
use super::level::{Level, Shape};
use super::object::Contents;
use super::{Target, Texture, Which};
use crate::gl::pixel::{InternalFormat, Upload};
use crate::gl::prelude::*;

/// The arguments that name part of an image.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    which: Which,
    level: GLint,
    offset: [GLint; 3],
    size: [GLsizei; 3],
    pub(super) dimensions: usize,
}

impl Region {
    /// `offset` has a value for each dimension.
    pub fn new(which: Which, level: GLint, offset: &[GLint], size: &[GLsizei]) -> Region {
        Region { which, level, offset: padded(offset, 0), size: padded(size, 1), dimensions: offset.len() }
    }

    pub fn lengths(&self) -> &[GLsizei] {
        &self.size[..self.dimensions]
    }
}

/// A `Region` whose texture, level and sizes are well formed.
pub(super) struct Patch {
    pub texture: Arc<Texture>,
    level: usize,
    face: usize,
    /// Whether the third dimension counts the faces of a cube map, as with direct state access.
    spans_faces: bool,
    offset: [GLint; 3],
    pub size: [usize; 3],
}

/// Texels within an image's bounds.
pub(super) struct Block {
    /// Counted from the corner of the border.
    corner: [usize; 3],
    size: [usize; 3],
    is_whole: bool,
}

impl Block {
    pub fn area(&self) -> Area {
        Area { x: self.corner[0] as i64, y: self.corner[1] as i64, width: self.size[0], height: self.size[1] }
    }
}

impl Patch {
    pub fn shape(&self, contents: &Contents) -> GlResult<Shape> {
        let level = self.level;
        let image = contents.image(level, self.face).ok_or_else(|| invalid_operation!("level {level} has no image"))?;
        require!(!self.spans_faces || contents.is_cube_complete(level), invalid_operation, "the cube's faces differ");
        Ok(image.shape)
    }

    /// Checks that texels of this size lie within the image.
    pub fn block(&self, shape: &Shape, size: [usize; 3]) -> GlResult<Block> {
        let bounds = if self.spans_faces { [shape.size[0], shape.size[1], 6] } else { shape.size };
        let mut corner = [0; 3];
        for axis in 0..3 {
            let (offset, length, bound) = (self.offset[axis], size[axis], bounds[axis]);
            let start = i64::from(offset) + shape.border[axis] as i64;
            let is_inside = start >= 0 && start + length as i64 <= bound as i64;
            require!(is_inside, invalid_value, "{length} texels from {offset} leave an image of {bound}");
            corner[axis] = start as usize;
        }
        for axis in (0..2).filter(|_| shape.internal.codec().is_some()) {
            let end = corner[axis] + size[axis];
            let is_aligned = corner[axis].is_multiple_of(4) && (end.is_multiple_of(4) || end == bounds[axis]);
            require!(is_aligned, invalid_operation, "a compressed image changes by whole blocks of 4×4");
        }
        Ok(Block { corner, size, is_whole: size == bounds })
    }
}

/// Writes one layer of a block, given the corner in the image and the layer's number within the block.
pub(super) type Fill<'a> = dyn FnMut(&mut Context, &mut Level, [usize; 3], usize) -> GlResult + 'a;

impl Context {
    pub(super) fn patch(&self, region: &Region) -> GlResult<Patch> {
        let (texture, images) = self.texture_face(region.which)?;
        let (target, dimensions) = (images.target, region.dimensions);
        let spans_faces = matches!((region.which, target), (Which::Named(_), Target::Cube));
        if let Which::Named(name) = region.which {
            let fits = dimensions == if spans_faces { 3 } else { target.dimensions() };
            require!(fits, invalid_operation, "texture {name} belongs to {}", target.name());
        } else {
            images.real()?.of_dimensions(dimensions)?;
        }
        let (level, size) = (target.level(region.level)?, lengths(region.size)?);
        Ok(Patch { texture, level, face: images.face, spans_faces, offset: region.offset, size })
    }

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
        let ([x, y, z], depth) = (block.corner, block.size[2]);
        let (faces, layers) =
            if patch.spans_faces { (z..z + depth, 0..1) } else { (patch.face..patch.face + 1, z..z + depth) };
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
        let mut contents = patch.texture.contents.lock();
        let shape = patch.shape(&contents)?;
        require!(shape.internal == internal, invalid_operation, "the image's format is {}", Enum(shape.internal.name));
        let block = patch.block(&shape, patch.size)?;
        let [width, height, faces] = block.size;
        let Some(blocks) = checked_blocks(codec, [width, height.next_multiple_of(4) * faces], length, blocks)? else {
            return Ok(());
        };
        let (row_bytes, rows) = (codec.row_bytes(width), height.div_ceil(4));
        self.write_block(&mut contents, &patch, &block, true, &mut |_, level, [x, y, _], face| {
            let old_rows = level.encoded.chunks_exact_mut(codec.row_bytes(shape.size[0])).skip(y / 4);
            for (old, new) in old_rows.zip(blocks.chunks_exact(row_bytes).skip(face * rows).take(rows)) {
                old[codec.row_bytes(x)..][..row_bytes].copy_from_slice(new);
            }
            codec.decode(&level.encoded, &level.image, block.area());
            Ok(())
        })
    }

    /// Whether the transfer touches colours on their way to this format, so that it may also drop them, or fail.
    pub(super) fn transfers_colors(&mut self, internal: &InternalFormat) -> bool {
        internal.holds_colors() && self.transfer(0).changes(Group::Color, Group::Color)
    }
}
