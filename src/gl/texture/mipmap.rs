//! Generated mipmaps: GL_GENERATE_MIPMAP and glGenerateMipmap (2.1 §3.8.8).

use std::ops::RangeInclusive;

use patina_image::{Group, PlaneRef, reduce};

use super::define::check_compressible;
use super::level::Level;
use super::object::{Contents, ImageIndex};
use super::shape::Shape;
use crate::gl::es;
use crate::gl::prelude::*;

impl Contents {
    pub(super) fn base_level(&self) -> usize {
        self.parameters.base_level.min(self.immutable_levels.map_or(usize::MAX, |levels| levels - 1))
    }

    /// The levels of the mipmap that starts with a base image of this shape. Empty if the maximum is below the base.
    pub(super) fn mipmap_levels(&self, shape: &Shape) -> RangeInclusive<usize> {
        let base = self.base_level();
        let max = self.parameters.max_level;
        let max = self.immutable_levels.map_or(max, |levels| max.clamp(base, levels - 1));
        base..=max.min(base + shape.halvings())
    }
}

/// Indices cannot be averaged, so each comes from the nearest texel of the larger level.
fn pick_indices(larger: &Shape, indices: &[u8], level: &mut Level) -> GlResult {
    let size @ [width, height, _] = level.shape.size;
    for (texel, index) in level.encoded_mut()?.as_chunks_mut::<2>().0.iter_mut().enumerate() {
        let position = [texel % width, texel / width % height, texel / width / height];
        let [x, y, z] = std::array::from_fn(|axis| {
            let from = larger.size[axis];
            let to = size[axis];
            if position[axis] + larger.border[axis] == to { from - 1 } else { position[axis] * from / to }
        });
        *index = indices.as_chunks().0[(z * larger.size[1] + y) * larger.size[0] + x];
    }
    level.colored_with = None;
    Ok(())
}

impl Context {
    pub fn generate_mipmap(&mut self, target: GLenum) -> GlResult {
        self.generate_all_faces(Which::Bound(target))
    }

    pub fn generate_texture_mipmap(&mut self, texture: GLuint) -> GlResult {
        self.generate_all_faces(Which::Named(texture))
    }

    fn generate_all_faces(&mut self, which: Which) -> GlResult {
        let texture = self.texture(which)?;
        let target = texture.target;
        let mut contents = texture.contents.lock();
        if !target.has_mipmaps() {
            return Err(which.unsuitable(target));
        }
        let is_whole = target.faces() == 1 || contents.is_cube_complete(contents.base_level());
        require!(is_whole, invalid_operation, "the cube's faces differ");
        if let Some(Shape { internal, .. }) = contents.image(contents.base_level(), 0).map(|base| base.shape) {
            require!(internal.format.group() != Group::Integer, invalid_operation, "integers cannot be averaged");
            let is_refused = internal.format.group().has_stencil() && self.has(V3_0 | ES2_0);
            require!(!is_refused, invalid_operation, "stencil indices cannot be averaged");
            check_compressible(internal)?;
            require!(
                !self.has(ES) || es::has_mipmaps(internal),
                invalid_operation,
                "OpenGL ES makes no mipmaps of {}",
                Enum(internal.name)
            );
        }
        (0..target.faces()).try_for_each(|face| self.generate_levels(&mut contents, face))
    }

    /// Follows a change to an image's texels.
    pub(super) fn update_mipmaps(
        &mut self,
        contents: &mut Contents,
        ImageIndex { level, face }: ImageIndex,
    ) -> GlResult {
        let is_wanted = contents.parameters.generate_mipmap && level == contents.base_level();
        if is_wanted { self.generate_levels(contents, face) } else { Ok(()) }
    }

    fn generate_levels(&mut self, contents: &mut Contents, face: usize) -> GlResult {
        let can_shrink = |Shape { internal, samples, .. }: Shape| {
            samples == 1 && internal.format.group() != Group::Integer && check_compressible(internal).is_ok()
        };
        let base = contents.image(contents.base_level(), face);
        let Some(base) = base.filter(|base| !base.shape.is_empty() && can_shrink(base.shape)) else {
            return Ok(());
        };
        self.renderer.before_read(&base.image);
        let levels = contents.mipmap_levels(&base.shape).skip(1).take_while({
            let limit = contents.target.max_levels();
            move |&level| level < limit
        });
        let format = base.shape.internal.format;
        let is_paletted = base.shape.internal.index_bits() != 0;
        for number in levels.clone() {
            let Some(Level { shape, image, encoded, .. }) = contents.image(number - 1, face) else { break };
            let shape = *shape;
            let larger = image.clone();
            let indices = encoded.clone();
            let level = self.reshape(
                contents,
                ImageIndex { level: number, face },
                shape.halved(1),
                !format.group().has_stencil(),
            )?;
            if is_paletted {
                pick_indices(&shape, &indices, level)?;
            } else if let Err(error) = reduce(&larger, &level.image, format, shape.border) {
                PlaneRef::whole(&level.image, format).blank();
                return Err(error.into());
            }
        }
        // Compressing last keeps each level's losses out of the next.
        for number in levels {
            if let Some(level) = contents.slot(number, face) {
                (0..level.shape.size[2]).try_for_each(|layer| level.compress(level.shape.area(), layer))?;
            }
        }
        Ok(())
    }
}
