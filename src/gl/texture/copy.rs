//! glCopyTexImage and glCopyTexSubImage: texels from the read buffer (2.1 §3.8.2).

#![expect(clippy::too_many_arguments, reason = "the commands have them")]

use patina_image::Area;

use super::define::check_compressible;
use super::level::Level;
use super::{Definition, Region};
use crate::gl::framebuffer::ReadPlanes;
use crate::gl::pixel::InternalFormat;
use crate::gl::prelude::*;
use crate::gl::settings;

fn source_area([x, y]: [GLint; 2], [width, height, _]: [usize; 3]) -> Area {
    Area { x: x.into(), y: y.into(), width, height }
}

impl Context {
    pub fn copy_tex_image_1d(
        &mut self,
        target: GLenum,
        level: GLint,
        internal: GLenum,
        x: GLint,
        y: GLint,
        width: GLsizei,
        border: GLint,
    ) -> GlResult {
        self.define_by_copy(&Definition::new(target, level, internal, &[width], border), [x, y])
    }

    pub fn copy_tex_image_2d(
        &mut self,
        target: GLenum,
        level: GLint,
        internal: GLenum,
        x: GLint,
        y: GLint,
        width: GLsizei,
        height: GLsizei,
        border: GLint,
    ) -> GlResult {
        self.define_by_copy(&Definition::new(target, level, internal, &[width, height], border), [x, y])
    }

    pub fn copy_tex_sub_image_1d(
        &mut self,
        target: GLenum,
        level: GLint,
        offset: GLint,
        x: GLint,
        y: GLint,
        width: GLsizei,
    ) -> GlResult {
        self.replace_by_copy(&Region::new(Which::Bound(target), level, &[offset], &[width]), [x, y])
    }

    pub fn copy_tex_sub_image_2d(
        &mut self,
        target: GLenum,
        level: GLint,
        s: GLint,
        t: GLint,
        x: GLint,
        y: GLint,
        width: GLsizei,
        height: GLsizei,
    ) -> GlResult {
        self.replace_by_copy(&Region::new(Which::Bound(target), level, &[s, t], &[width, height]), [x, y])
    }

    pub fn copy_tex_sub_image_3d(
        &mut self,
        target: GLenum,
        level: GLint,
        s: GLint,
        t: GLint,
        r: GLint,
        x: GLint,
        y: GLint,
        width: GLsizei,
        height: GLsizei,
    ) -> GlResult {
        self.replace_by_copy(&Region::new(Which::Bound(target), level, &[s, t, r], &[width, height]), [x, y])
    }

    pub fn copy_texture_sub_image_1d(
        &mut self,
        texture: GLuint,
        level: GLint,
        offset: GLint,
        x: GLint,
        y: GLint,
        width: GLsizei,
    ) -> GlResult {
        self.replace_by_copy(&Region::new(Which::Named(texture), level, &[offset], &[width]), [x, y])
    }

    pub fn copy_texture_sub_image_2d(
        &mut self,
        texture: GLuint,
        level: GLint,
        s: GLint,
        t: GLint,
        x: GLint,
        y: GLint,
        width: GLsizei,
        height: GLsizei,
    ) -> GlResult {
        self.replace_by_copy(&Region::new(Which::Named(texture), level, &[s, t], &[width, height]), [x, y])
    }

    pub fn copy_texture_sub_image_3d(
        &mut self,
        texture: GLuint,
        level: GLint,
        s: GLint,
        t: GLint,
        r: GLint,
        x: GLint,
        y: GLint,
        width: GLsizei,
        height: GLsizei,
    ) -> GlResult {
        self.replace_by_copy(&Region::new(Which::Named(texture), level, &[s, t, r], &[width, height]), [x, y])
    }

    fn copy_format(&self, name: GLenum) -> GlResult<&'static InternalFormat> {
        let suits = |found: &&InternalFormat| {
            // ES 1 has sized formats only for renderbuffers.
            let is_in_api = !self.has(ES1_1) || !found.has_size();
            is_in_api && !found.is_count() && found.index_bits() == 0 && found.name != GL_ETC1_RGB8_OES
        };
        InternalFormat::for_texture(self, name).filter(suits).ok_or_else(|| {
            // The reference pages of desktop OpenGL name another error than its specification.
            let follows_specification = settings().quirks.copy_format_enum || self.has(ES);
            let code = if follows_specification { GL_INVALID_ENUM } else { GL_INVALID_VALUE };
            GlError::new(code, format_args!("{} is not an internal format for a copy", Enum(name)))
        })
    }

    fn copy_texels(
        &mut self,
        level: &mut Level,
        corner: [usize; 3],
        planes: &ReadPlanes,
        area: Area,
        dimensions: usize,
    ) -> GlResult {
        let written = planes.has_image(&level.image);
        planes.read(area, written, &mut |source| self.store_texels(level, corner, source, dimensions))
    }

    fn define_by_copy(&mut self, definition: &Definition, corner: [GLint; 2]) -> GlResult {
        require!(!definition.is_proxy(), invalid_enum, "a proxy texture has no texels");
        let checked = self.check_definition(definition)?;
        let internal = self.copy_format(definition.internal)?;
        let dimensions = definition.dimensions;
        let shape = checked.shape(internal, self.transferred_size(checked.size, internal, dimensions))?;
        self.check_size(checked.images.target, checked.level, &shape)?;
        check_compressible(internal)?;
        let area = source_area(corner, checked.size);
        let planes = self.read_planes(internal.format.group())?;
        if self.has(ES) {
            self.check_es_copy(internal, planes.format())?;
            self.check_es_copy_size(internal, planes.format())?;
        }
        self.define_level(&checked, shape, planes.contain(area), &mut |gl, level| {
            gl.copy_texels(level, [0; 3], &planes, area, dimensions)
        })
    }

    fn replace_by_copy(&mut self, region: &Region, corner: [GLint; 2]) -> GlResult {
        let checked = self.check_region(region)?;
        // The texture may be attached to the read framebuffer, so that is examined before the texture is locked.
        let view = self.read_view()?;
        let mut contents = checked.texture.contents.lock();
        let shape = checked.shape(&contents)?;
        let dimensions = region.dimensions.min(2);
        let texels =
            checked.writable_texels(&shape, self.transferred_size(checked.size, shape.internal, dimensions))?;
        require!(shape.internal.index_bits() == 0, invalid_operation, "a paletted image cannot take a copy");
        check_compressible(shape.internal)?;
        let planes = view.planes(shape.internal.format.group())?;
        let area = source_area(corner, checked.size);
        if self.has(ES) {
            self.check_es_copy(shape.internal, planes.format())?;
        }
        self.wait_for_planes(&planes);
        let overwrites = planes.contain(area) && !self.transfers_colors(shape.internal);
        self.write_texels(&mut contents, &checked, &texels, overwrites, &mut |gl, level, corner, _| {
            gl.copy_texels(level, corner, &planes, area, dimensions)
        })
    }
}
