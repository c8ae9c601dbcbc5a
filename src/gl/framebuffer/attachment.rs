//! Attaching images to framebuffer objects, and asking what is attached (ARB_framebuffer_object §4.4.2, §6.1.3).

use std::ops::Range;
use std::sync::Arc;

use patina_image::Format;
use patina_render::MAX_DRAW_BUFFERS;

use super::Plane;
use super::object::Role;
use super::renderbuffer::{Renderbuffer, check_target};
use super::view::window_format;
use crate::gl::pixel::{Component, InternalFormat};
use crate::gl::prelude::*;
use crate::gl::texture::{Target, Texture, Which};

/// The attachment points are the colour ones, and then these two.
pub const DEPTH: usize = MAX_DRAW_BUFFERS;
pub const STENCIL: usize = DEPTH + 1;
pub const POINTS: usize = STENCIL + 1;

#[derive(Clone)]
pub enum Attached {
    Renderbuffer(Arc<Renderbuffer>),
    /// Without a slice, all the level's layers or faces.
    Texture {
        texture: Arc<Texture>,
        level: usize,
        face: usize,
        slice: Option<usize>,
    },
}

impl Attached {
    /// None if the object has no such image.
    pub fn plane(&self) -> Option<(Plane, &'static InternalFormat)> {
        match self {
            Attached::Renderbuffer(object) => object.storage.lock().clone(),
            Attached::Texture { texture, level, face, slice } => texture.plane(*level, *face, *slice),
        }
    }

    /// The texture's target, if all its layers are attached.
    pub fn layered_target(&self) -> Option<Target> {
        if let Attached::Texture { texture, slice: None, .. } = self { Some(texture.target) } else { None }
    }

    /// All images have the same sample locations, but a texture remembers whether the program asked for that.
    pub fn has_fixed_samples(&self) -> bool {
        if let Attached::Texture { texture, .. } = self { texture.has_fixed_samples() } else { true }
    }

    /// The kind of object, and its name.
    fn identity(&self) -> (GLenum, GLuint) {
        match self {
            Attached::Renderbuffer(object) => (GL_RENDERBUFFER, object.name),
            Attached::Texture { texture, .. } => (GL_TEXTURE, texture.name),
        }
    }
}

/// The number of a GL_COLOR_ATTACHMENTi, which may be past the last attachment point.
pub fn color_attachment(name: GLenum) -> Option<usize> {
    Some(name.wrapping_sub(GL_COLOR_ATTACHMENT0) as usize).filter(|&index| index < 32)
}

fn slice_of(texture: &Texture, slice: GLint) -> GlResult<usize> {
    let limit = texture.target.max_layers();
    require!((slice as usize) < limit, invalid_value, "{} cannot have layer {slice}", texture.target.name());
    Ok(slice as usize)
}

/// The answer to a query about a buffer's format, where `bits` gives the size of each component.
fn format_value(
    gl: &Context,
    name: GLenum,
    format: Option<Format>,
    bits: impl Fn(Component) -> u32,
) -> GlResult<Value> {
    Ok(match name {
        GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE..=GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE => {
            bits(Component::BUFFERS[(name - GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE) as usize]).into()
        }
        GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => match format.map_or(GL_NONE, Component::kind) {
            // GL_INDEX went with colour indices.
            GL_INDEX if !gl.has(COMPATIBILITY) => GL_UNSIGNED_INT.into(),
            kind => kind.into(),
        },
        GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING if format.is_some_and(|format| format.srgb) => GL_SRGB.into(),
        GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING => GL_LINEAR.into(),
        _ => return Err(invalid_enum!("{} is not a parameter of this attachment", Enum(name))),
    })
}

fn empty_value(name: GLenum) -> GlResult<Value> {
    let is_allowed = matches!(name, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE | GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
    require!(is_allowed, invalid_operation, "an empty attachment has no {}", Enum(name));
    Ok(GL_NONE.into())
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
        let (points, image) = (self.attachment_points(point)?, image?);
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

    pub fn attachment_value(&self, which: Which, point: GLenum, name: GLenum) -> GlResult<Value> {
        self.require_known(name)?;
        let Some(object) = self.framebuffer(which)? else {
            let role = if let Which::Bound(GL_READ_FRAMEBUFFER) = which { Role::Read } else { Role::Draw };
            return self.window_attachment_value(role, point, name);
        };
        let (points, attachments) = (self.attachment_points(point)?, object.attachments.lock());
        let [first, last] = [points.start, points.end - 1].map(|index| attachments[index].as_ref());
        let is_one = first.map(Attached::identity) == last.map(Attached::identity);
        require!(is_one, invalid_operation, "the depth and stencil attachments differ");
        let Some(attached) = first else { return empty_value(name) };
        Ok(match (name, attached) {
            (GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, _) => attached.identity().0.into(),
            (GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, _) => attached.identity().1.into(),
            (GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL, &Attached::Texture { level, .. }) => level.into(),
            (GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER, &Attached::Texture { slice, .. }) => slice.unwrap_or(0).into(),
            (GL_FRAMEBUFFER_ATTACHMENT_LAYERED, Attached::Texture { slice, .. }) if self.has(V3_2) => {
                slice.is_none().into()
            }
            (GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE, Attached::Texture { texture, face, .. }) => {
                if texture.target == Target::Cube { GL_TEXTURE_CUBE_MAP_POSITIVE_X + *face as GLenum } else { 0 }.into()
            }
            (GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, _) if points.len() == 2 => {
                return Err(invalid_operation!("depth and stencil have different types"));
            }
            _ => {
                let format = attached.plane().map(|(plane, _)| plane.format);
                let seen = format.map(|format| if points.start == STENCIL { Format::STENCIL } else { format });
                format_value(self, name, seen, |component| format.map_or(0, |format| component.buffer_bits(format)))?
            }
        })
    }

    fn window_attachment_value(&self, role: Role, point: GLenum, name: GLenum) -> GlResult<Value> {
        require!(self.has(ARB_FRAMEBUFFER_OBJECT), invalid_operation, "no framebuffer object is bound");
        self.require_known(point)?;
        let config = self.window_config(role);
        let (exists, format) = match point {
            GL_BACK if self.has(ES) => (true, window_format(&config)),
            GL_FRONT_LEFT => (true, window_format(&config)),
            // To a double-buffered context, the one buffer of an EGL pbuffer is also the back buffer.
            GL_BACK_LEFT => (config.double_buffered || self.config.double_buffered, window_format(&config)),
            GL_FRONT_RIGHT => (config.stereo, window_format(&config)),
            GL_BACK_RIGHT => (config.stereo && config.double_buffered, window_format(&config)),
            GL_AUX0..=GL_AUX3 => (config.has_aux_buffers, window_format(&config)),
            GL_DEPTH => (config.depth_bits != 0, Format::DEPTH),
            GL_STENCIL => (config.stencil_bits != 0, Format::STENCIL),
            _ => return Err(invalid_enum!("{} is not a buffer of a window", Enum(point))),
        };
        match name {
            _ if !exists || self.surface(role).is_none() => empty_value(name),
            GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => Ok(GL_FRAMEBUFFER_DEFAULT.into()),
            _ => format_value(self, name, Some(format), |component| {
                if component.bits(format) == 0 { 0 } else { component.window_bits(&config) }
            }),
        }
    }
}
