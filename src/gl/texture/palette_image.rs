//! OES_compressed_paletted_texture: a palette, then the indices of several levels. It is expanded as it is loaded.

use patina_image::{Element, try_filled};

use super::{Definition, Target};
use crate::gl::pixel::{Upload, UploadPointer, length};
use crate::gl::prelude::*;

/// The format, type and bytes of a palette's entry, in the order of the enumerants of each size of index.
const ENTRIES: [(GLenum, GLenum, usize); 5] = [
    (GL_RGB, GL_UNSIGNED_BYTE, 3),
    (GL_RGBA, GL_UNSIGNED_BYTE, 4),
    (GL_RGB, GL_UNSIGNED_SHORT_5_6_5, 2),
    (GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, 2),
    (GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1, 2),
];

pub const PALETTE_IMAGE_FORMATS: std::ops::RangeInclusive<GLenum> = GL_PALETTE4_RGB8_OES..=GL_PALETTE8_RGB5_A1_OES;

impl Context {
    pub fn is_palette_image_format(&self, name: GLenum) -> bool {
        PALETTE_IMAGE_FORMATS.contains(&name) && self.has(OES_COMPRESSED_PALETTED_TEXTURE)
    }

    /// The level is minus that of the last image.
    pub fn define_palette_images(
        &mut self,
        definition: &Definition,
        given_bytes: GLsizei,
        pointer: &dyn UploadPointer,
    ) -> GlResult {
        let &Definition { target, level, internal, .. } = definition;
        require!(target == GL_TEXTURE_2D, invalid_enum, "{} cannot have a palette image", Enum(target));
        require!(definition.border == 0, invalid_value, "a palette image has no border");
        let size = [length(definition.size[0])?, length(definition.size[1])?];
        let longest = size[0].max(size[1]);
        require!(longest <= Target::TwoD.max_size(), invalid_value, "the size {longest} is too large");
        let is_level = level <= 0 && level.unsigned_abs() <= longest.max(1).ilog2();
        require!(is_level, invalid_value, "the level {level} is not minus one that the size allows");

        let number = (internal - GL_PALETTE4_RGB8_OES) as usize;
        let (format, kind, entry_bytes) = ENTRIES[number % ENTRIES.len()];
        let index_bits = if number < ENTRIES.len() { 4 } else { 8 };
        let sizes = (0..=-level).map(|level| size.map(|side| if side == 0 { 0 } else { (side >> level).max(1) }));
        let index_bytes = |[width, height]: [usize; 2]| (width * height * index_bits).div_ceil(8);
        let palette_bytes = entry_bytes << index_bits;
        let expected = palette_bytes + sizes.clone().map(index_bytes).sum::<usize>();
        let is_right = usize::try_from(given_bytes) == Ok(expected);
        require!(is_right, invalid_value, "the images take {expected} bytes, not {given_bytes}");

        let upload = self.upload_array(Element::U8, given_bytes, pointer);
        let mut data = upload.data()?.map(|(_, bytes)| bytes.split_at(palette_bytes));
        for (level, size) in (0..).zip(sizes) {
            let mut pixels = try_filled(0, size[0] * size[1] * entry_bytes)?;
            if let Some((palette, indices)) = &mut data {
                for (texel, pixel) in pixels.chunks_exact_mut(entry_bytes).enumerate() {
                    // Of two indices in a byte, the first is in the high half.
                    let index =
                        if index_bits == 8 { indices[texel] } else { indices[texel / 2] >> (!texel % 2 * 4) & 15 };
                    pixel.copy_from_slice(&palette[usize::from(index) * entry_bytes..][..entry_bytes]);
                }
                *indices = &indices[index_bytes(size)..];
            }
            let definition = Definition::new(target, level, format, &size.map(|side| side as GLsizei), 0);
            let mut upload = Upload::tight(self.client_format(format, kind)?, size, &pixels);
            upload.names = [format, kind];
            self.define_image(&definition, &upload)?;
        }
        Ok(())
    }
}
