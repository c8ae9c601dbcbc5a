//! glTexStorage: textures whose shape never changes (ARB_texture_storage).

use super::define::{check_format_of_target, padded};
use super::level::Level;
use super::shape::Shape;
use super::target::PROXIES;
use super::{ImageTarget, Target};
use crate::gl::pixel::InternalFormat;
use crate::gl::prelude::*;

impl Context {
    pub fn tex_storage_1d(&mut self, target: GLenum, levels: GLsizei, internal: GLenum, width: GLsizei) -> GlResult {
        self.allocate_storage(Which::Bound(target), levels, internal, &[width])
    }

    pub fn tex_storage_2d(
        &mut self,
        target: GLenum,
        levels: GLsizei,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
    ) -> GlResult {
        self.allocate_storage(Which::Bound(target), levels, internal, &[width, height])
    }

    pub fn tex_storage_3d(
        &mut self,
        target: GLenum,
        levels: GLsizei,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
        depth: GLsizei,
    ) -> GlResult {
        self.allocate_storage(Which::Bound(target), levels, internal, &[width, height, depth])
    }

    pub fn texture_storage_1d(
        &mut self,
        texture: GLuint,
        levels: GLsizei,
        internal: GLenum,
        width: GLsizei,
    ) -> GlResult {
        self.allocate_storage(Which::Named(texture), levels, internal, &[width])
    }

    pub fn texture_storage_2d(
        &mut self,
        texture: GLuint,
        levels: GLsizei,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
    ) -> GlResult {
        self.allocate_storage(Which::Named(texture), levels, internal, &[width, height])
    }

    pub fn texture_storage_3d(
        &mut self,
        texture: GLuint,
        levels: GLsizei,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
        depth: GLsizei,
    ) -> GlResult {
        self.allocate_storage(Which::Named(texture), levels, internal, &[width, height, depth])
    }

    /// The shape of level 0. Whether the context can have that size is left to check.
    fn storage_shape(&self, target: Target, levels: GLsizei, name: GLenum, size: &[GLsizei]) -> GlResult<Shape> {
        ImageTarget::first_of(target).of_dimensions(size.len())?;
        let internal = InternalFormat::for_texture(self, name)
            .filter(|internal| internal.has_size())
            .ok_or_else(|| invalid_enum!("{} is not a sized internal format", Enum(name)))?;
        require!(levels >= 1 && size.iter().all(|&side| side >= 1), invalid_value, "a size or the levels are below 1");
        check_format_of_target(target, internal)?;
        let shape = Shape::new(target, internal, padded(size, 1).map(|side| side as usize), 0);
        let most = (shape.halvings() + 1).min(target.max_levels());
        require!(levels as usize <= most, invalid_operation, "this texture has at most {most} levels, not {levels}");
        Ok(shape)
    }

    fn allocate_storage(&mut self, which: Which, levels: GLsizei, internal: GLenum, size: &[GLsizei]) -> GlResult {
        if let Which::Bound(name) = which
            && let Ok(target) = self.look_up(PROXIES, name, "a proxy")
        {
            let shape = self.storage_shape(target, levels, internal, size)?;
            let defined = if self.check_size(target, 0, &shape).is_ok() { levels as usize } else { 0 };
            for level in 0..target.max_levels() {
                self.textures.proxies.insert((target, level), (level < defined).then(|| shape.halved(level)));
            }
            return Ok(());
        }
        let texture = self.texture(which)?;
        let target = texture.target;
        let faces = texture.target.faces();
        let is_misnamed =
            matches!(which, Which::Named(_)) && (target.dimensions() != size.len() || !target.has_pixels());
        require!(!is_misnamed, invalid_operation, "texture {} belongs to {}", texture.name, target.name());
        let shape = self.storage_shape(target, levels, internal, size)?;
        require!(texture.name != 0, invalid_operation, "the default texture cannot be immutable");
        let mut contents = texture.contents.lock();
        contents.check_mutable()?;
        self.check_size(target, 0, &shape)?;
        let images = (0..levels as usize * faces).map(|index| Level::blank(shape.halved(index / faces)).map(Some));
        contents.images = images.collect::<GlResult<_>>()?;
        contents.immutable_levels = Some(levels as usize);
        self.texture_changed(&mut contents);
        Ok(())
    }
}
