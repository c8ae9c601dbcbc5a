//! glClearTexImage, and glInvalidateTexImage, which only checks its arguments.

use patina_image::{ClientLayout, Destination, Group, Image, PlaneRef, Source, convert};

use super::Target;
use super::region::{CheckedRegion, Part};
use super::shape::Shape;
use crate::gl::pixel::{InternalFormat, UploadPointer};
use crate::gl::prelude::*;

impl Context {
    /// `value` is one pixel in the program's memory, which no pixel mode or buffer affects; or null, for zeros.
    pub fn clear_texels(
        &mut self,
        name: GLuint,
        level: GLint,
        part: Part,
        [format, kind]: [GLenum; 2],
        value: &dyn UploadPointer,
    ) -> GlResult {
        let texture = self.named_texture(name)?;
        require!(texture.target != Target::Buffer, invalid_operation, "a buffer texture cannot be cleared");
        let has_size = part.is_none_or(|[_, size]| size.iter().all(|&length| length >= 0));
        require!(has_size, invalid_operation, "a size is negative");
        let checked = CheckedRegion::of_part(texture, None, level, part)?;
        let mut contents = checked.texture.contents.lock();
        let shape = checked.shape(&contents)?;
        let internal = shape.internal;
        require!(internal.is_plain(), invalid_operation, "an image of {} cannot be cleared", Enum(internal.name));
        let given = self.client_format(format, kind)?;
        let is_alike = given.channels.group() == internal.format.group() && given.channels.group() != Group::Index;
        require!(is_alike, invalid_operation, "an image of {} does not hold such pixels", Enum(internal.name));
        let texels = checked.bounded(&shape, checked.size, GL_INVALID_OPERATION)?;

        let texel = Image::blank(internal.format, [1; 3], 1)?;
        if value.address() != 0 {
            let layout = ClientLayout::tight(given, [1; 3])?;
            let source = Source::client(value.bytes(layout.extent())?, &layout, 0);
            convert(&source, None, &mut Destination::plane(&PlaneRef::whole(&texel, internal.format)))?;
        }
        self.write_texels(&mut contents, &checked, &texels, true, &mut |_, level, [_, _, layer], _| {
            level.plane(layer).fill(texels.area(), texel.read().row(0, 0));
            Ok(())
        })
    }

    pub fn invalidate_tex_image(&mut self, name: GLuint, level: GLint) -> GlResult {
        self.check_invalidation(name, level, None)
    }

    #[expect(clippy::too_many_arguments, reason = "the command has them")]
    pub fn invalidate_tex_sub_image(
        &mut self,
        name: GLuint,
        level: GLint,
        x: GLint,
        y: GLint,
        z: GLint,
        width: GLsizei,
        height: GLsizei,
        depth: GLsizei,
    ) -> GlResult {
        self.check_invalidation(name, level, Some([[x, y, z], [width, height, depth]]))
    }

    fn check_invalidation(&self, name: GLuint, level: GLint, part: Part) -> GlResult {
        let texture = self.named_texture(name).map_err(|_| invalid_value!("{name} is not a texture"))?;
        let checked = CheckedRegion::of_part(texture, None, level, part)?;
        let null = Shape::new(checked.texture.target, InternalFormat::RGBA, [0; 3], 0);
        let shape = checked.texture.contents.lock().image(checked.level, 0).map_or(null, |image| image.shape);
        checked.bounded(&shape, checked.size, GL_INVALID_VALUE).map(drop)
    }
}
