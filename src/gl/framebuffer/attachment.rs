//! Attaching images to framebuffer objects (ARB_framebuffer_object §4.4.2).

use std::ops::Range;
use std::sync::Arc;

use patina_render::MAX_DRAW_BUFFERS;

use super::object::{Attached, DEPTH, POINTS, STENCIL, color_attachment};
use super::renderbuffer::{Renderbuffer, check_target};
use crate::gl::prelude::*;
use crate::gl::texture::{Target, Texture};

fn slice_of(texture: &Texture, slice: GLint) -> GlResult<usize> {
    let limit = texture.target.max_layers();
    require!((slice as usize) < limit, invalid_value, "{} cannot have layer {slice}", texture.target.name());
    Ok(slice as usize)
}

impl Context {
    pub(super) fn attachment_points(&self, name: GLenum) -> GlResult<Range<usize>> {
        if let Some(index) = color_attachment(name) {
            require!(index == 0 || !self.has(ES1_1), invalid_enum, "OpenGL ES 1 has one colour attachment");
            require!(index < MAX_DRAW_BUFFERS, invalid_operation, "there is no colour attachment {index}");
            return Ok(index..index + 1);
        }
        match name {
            GL_DEPTH_ATTACHMENT => Ok(DEPTH..STENCIL),
            GL_STENCIL_ATTACHMENT => Ok(STENCIL..POINTS),
            GL_DEPTH_STENCIL_ATTACHMENT if self.has(ARB_FRAMEBUFFER_OBJECT) => Ok(DEPTH..POINTS),
            _ => Err(invalid_enum!("{} is not an attachment point", Enum(name))),
        }
    }

    /// `image` is examined after the framebuffer and the attachment point.
    fn attach(&mut self, which: Which, point: GLenum, image: GlResult<Option<Attached>>) -> GlResult {
        let object = self.framebuffer(which)?.ok_or_else(|| invalid_operation!("the window's buffers are fixed"))?;
        let points = self.attachment_points(point)?;
        let image = image?;
        if let Some(Attached::Texture { texture, .. }) = &image {
            texture.mark_attached();
        }
        object.attachments.lock()[points].fill(image);
        self.changed(Dirty::TARGET)
    }

    /// Removes an object from the bound framebuffers. Others keep it alive.
    fn detach(&mut self, is_gone: impl Fn(&mut Attached) -> bool) {
        for object in [&self.framebuffers.draw, &self.framebuffers.read].into_iter().flatten() {
            for attached in object.attachments.lock().iter_mut() {
                if attached.take_if(&is_gone).is_some() {
                    self.dirty |= Dirty::TARGET;
                }
            }
        }
    }

    pub(in crate::gl) fn detach_texture(&mut self, gone: &Arc<Texture>) {
        self.detach(|attached| matches!(attached, Attached::Texture { texture, .. } if Arc::ptr_eq(texture, gone)));
    }

    pub(super) fn detach_renderbuffer(&mut self, gone: &Arc<Renderbuffer>) {
        self.detach(|attached| matches!(attached, Attached::Renderbuffer(object) if Arc::ptr_eq(object, gone)));
    }

    fn renderbuffer_image(&self, target: GLenum, name: GLuint) -> GlResult<Option<Attached>> {
        check_target(target)?;
        (name != 0).then(|| self.renderbuffer(Which::Named(name)).map(Attached::Renderbuffer)).transpose()
    }

    /// `choose` checks the texture's target, and gives the face and the slice.
    fn texture_image(
        &self,
        name: GLuint,
        level: GLint,
        choose: impl Fn(&Texture) -> GlResult<(usize, Option<usize>)>,
    ) -> GlResult<Option<Attached>> {
        if name == 0 {
            return Ok(None);
        }
        let texture = self.named_texture(name)?;
        let (face, slice) = choose(&texture)?;
        Ok(Some(Attached::Texture { level: texture.target.level(level)?, texture, face, slice }))
    }

    fn targeted_image(
        &self,
        dimensions: usize,
        target: GLenum,
        name: GLuint,
        [level, slice]: [GLint; 2],
    ) -> GlResult<Option<Attached>> {
        self.texture_image(name, level, |texture| {
            let mismatch = || invalid_operation!("{} names no {dimensions}D image of texture {name}", Enum(target));
            if target == GL_TEXTURE_CUBE_MAP {
                return Err(mismatch());
            }
            let images = self.image_target(target)?.real()?;
            let has_such_images = !texture.target.is_array() && texture.target != Target::Buffer;
            let fits = images.target == texture.target && texture.target.dimensions() == dimensions && has_such_images;
            if fits { Ok((images.face, Some(slice_of(texture, slice)?))) } else { Err(mismatch()) }
        })
    }

    fn layer_image(&self, name: GLuint, level: GLint, layer: GLint) -> GlResult<Option<Attached>> {
        self.texture_image(name, level, |texture| match texture.target {
            // A face counts as a layer only with direct state access.
            Target::Cube if self.has(ARB_DIRECT_STATE_ACCESS) => Ok((slice_of(texture, layer)?, Some(0))),
            target if target.has_layers() && target != Target::Cube => Ok((0, Some(slice_of(texture, layer)?))),
            _ => Err(invalid_operation!("texture {name} has no layers")),
        })
    }

    /// All the layers of a texture that has any. Before geometry shaders, all drawing goes to the first.
    fn whole_image(&self, name: GLuint, level: GLint) -> GlResult<Option<Attached>> {
        self.texture_image(name, level, |texture| {
            require!(texture.target != Target::Buffer, invalid_operation, "a buffer texture cannot be attached");
            Ok((0, (!texture.target.has_layers() || !self.has(V3_2)).then_some(0)))
        })
    }

    pub fn framebuffer_renderbuffer(&mut self, target: GLenum, point: GLenum, kind: GLenum, name: GLuint) -> GlResult {
        self.attach(Which::Bound(target), point, self.renderbuffer_image(kind, name))
    }

    pub fn named_framebuffer_renderbuffer(
        &mut self,
        object: GLuint,
        point: GLenum,
        kind: GLenum,
        name: GLuint,
    ) -> GlResult {
        self.attach(Which::Named(object), point, self.renderbuffer_image(kind, name))
    }

    pub fn framebuffer_texture_1d(
        &mut self,
        target: GLenum,
        point: GLenum,
        kind: GLenum,
        name: GLuint,
        level: GLint,
    ) -> GlResult {
        self.attach(Which::Bound(target), point, self.targeted_image(1, kind, name, [level, 0]))
    }

    pub fn framebuffer_texture_2d(
        &mut self,
        target: GLenum,
        point: GLenum,
        kind: GLenum,
        name: GLuint,
        level: GLint,
    ) -> GlResult {
        self.attach(Which::Bound(target), point, self.targeted_image(2, kind, name, [level, 0]))
    }

    pub fn framebuffer_texture_3d(
        &mut self,
        target: GLenum,
        point: GLenum,
        kind: GLenum,
        name: GLuint,
        level: GLint,
        slice: GLint,
    ) -> GlResult {
        self.attach(Which::Bound(target), point, self.targeted_image(3, kind, name, [level, slice]))
    }

    pub fn framebuffer_texture_layer(
        &mut self,
        target: GLenum,
        point: GLenum,
        name: GLuint,
        level: GLint,
        layer: GLint,
    ) -> GlResult {
        self.attach(Which::Bound(target), point, self.layer_image(name, level, layer))
    }

    pub fn named_framebuffer_texture_layer(
        &mut self,
        object: GLuint,
        point: GLenum,
        name: GLuint,
        level: GLint,
        layer: GLint,
    ) -> GlResult {
        self.attach(Which::Named(object), point, self.layer_image(name, level, layer))
    }

    pub fn framebuffer_texture(&mut self, target: GLenum, point: GLenum, name: GLuint, level: GLint) -> GlResult {
        // Unlike its kin, this command counts a name that is no texture as a bad value (3.3 §4.4.2).
        let is_texture = name == 0 || self.is_texture(name)?;
        let image =
            if is_texture { self.whole_image(name, level) } else { Err(invalid_value!("{name} is not a texture")) };
        self.attach(Which::Bound(target), point, image)
    }

    pub fn named_framebuffer_texture(&mut self, object: GLuint, point: GLenum, name: GLuint, level: GLint) -> GlResult {
        self.attach(Which::Named(object), point, self.whole_image(name, level))
    }
}
