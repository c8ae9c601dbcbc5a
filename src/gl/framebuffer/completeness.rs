//! Whether a framebuffer object can be used (ARB_framebuffer_object §4.4.4).
//!
//! As from OpenGL 4.1, draw and read buffers may name empty attachments: drawing skips them, and reading fails.

use patina_image::Group;

use super::Plane;
use super::object::{Access, Attached, DEPTH, Framebuffer, POINTS, STENCIL, color_attachment};
use super::view::{DepthStencil, View};
use crate::gl::prelude::*;

pub struct Flaw {
    status: GLenum,
    pub reason: &'static str,
}

fn unless(rule: bool, status: GLenum, reason: &'static str) -> Result<(), Flaw> {
    if rule { Ok(()) } else { Err(Flaw { status, reason }) }
}

fn suits(point: usize, group: Group) -> bool {
    match point {
        DEPTH => group.has_depth(),
        STENCIL => group.has_stencil(),
        _ => group.is_rgba(),
    }
}

impl Framebuffer {
    /// The image at each attachment point.
    fn planes(&self, gl: &Context) -> Result<[Option<Plane>; POINTS], Flaw> {
        let mut planes = [const { None }; POINTS];
        for (point, attached) in self.attachments.lock().iter().enumerate() {
            let Some(attached) = attached else { continue };
            let status = GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT;
            let found = attached.plane().filter(|(plane, _)| !plane.frame.is_empty());
            let (plane, internal) = found.ok_or(Flaw { status, reason: "an attachment has no pixels" })?;
            let is_suitable = internal.is_renderable(gl) && suits(point, plane.format.group());
            unless(is_suitable, status, "an attachment's format does not suit its attachment point")?;
            let can_draw = plane.format.precision() != patina_image::Precision::SharedExponent;
            unless(can_draw, GL_FRAMEBUFFER_UNSUPPORTED, "GL_RGB9_E5 cannot be drawn to")?;
            planes[point] = Some(plane);
        }
        Ok(planes)
    }

    /// The rules about what the attached objects have in common.
    fn check_alike(&self, is_layered: bool) -> Result<(), Flaw> {
        let attachments = self.attachments.lock();
        let all = || attachments.iter().flatten();
        let has_one_pattern = all().all(Attached::has_fixed_samples) || !all().any(Attached::has_fixed_samples);
        unless(
            has_one_pattern,
            GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
            "only some attachments have fixed sample locations",
        )?;
        let status = GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS;
        unless(
            all().all(|attached| attached.layered_target().is_some() == is_layered),
            status,
            "only some attachments are layered",
        )?;
        let mut targets = attachments[..DEPTH].iter().flatten().map(Attached::layered_target);
        let first = targets.next();
        unless(
            targets.all(|target| Some(target) == first),
            status,
            "the layered colour attachments have different targets",
        )
    }

    pub(super) fn view(&self, gl: &Context, access: Access) -> Result<View, Flaw> {
        let mut planes = self.planes(gl)?;
        let status = GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT;
        let first = planes.iter().flatten().next().ok_or(Flaw { status, reason: "nothing is attached" })?;
        let mut size = first.frame.size();
        let multisampled = first.is_multisampled();
        self.check_alike(first.layers.is_some())?;
        let layers = planes.iter().flatten().filter_map(|plane| Some(plane.layers.as_ref()?.1)).min().unwrap_or(0);
        for plane in planes.iter().flatten() {
            let is_like_first = plane.is_multisampled() == multisampled;
            unless(is_like_first, GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE, "only some attachments are multisampled")?;
            if !gl.has(ARB_FRAMEBUFFER_OBJECT) {
                unless(plane.frame.size() == size, GL_FRAMEBUFFER_INCOMPLETE_DIMENSIONS_EXT, "the sizes differ")?;
                let is_like_first = plane.format.group() != Group::Color || plane.format == first.format;
                unless(is_like_first, GL_FRAMEBUFFER_INCOMPLETE_FORMATS_EXT, "the colour formats differ")?;
            }
            size = [size[0].min(plane.frame.width), size[1].min(plane.frame.height)];
        }
        let selection = *self.selection.lock();
        let colors = (0..).zip(selection.names(access));
        let colors =
            colors.filter_map(|(output, &name)| Some((output, planes[color_attachment(name)?].take()?))).collect();
        let [.., depth, stencil] = planes;
        if gl.has(ES3_0)
            && let Some((depth, stencil)) = depth.as_ref().zip(stencil.as_ref())
        {
            unless(depth.is_same_as(stencil), GL_FRAMEBUFFER_UNSUPPORTED, "depth and stencil are in different images")?;
        }
        Ok(View { size, multisampled, layers, colors, depth_stencil: DepthStencil::Attached([depth, stencil]) })
    }
}

impl Context {
    pub fn check_framebuffer_status(&mut self, target: GLenum) -> GlResult<GLenum> {
        self.status(Which::Bound(target), target)
    }

    pub fn check_named_framebuffer_status(&mut self, name: GLuint, target: GLenum) -> GlResult<GLenum> {
        self.status(Which::Named(name), target)
    }

    fn status(&mut self, which: Which, target: GLenum) -> GlResult<GLenum> {
        let access = self.framebuffer_access(target)?;
        let Some(object) = self.framebuffer(which)? else {
            return Ok(if self.surface(access).is_some() { GL_FRAMEBUFFER_COMPLETE } else { GL_FRAMEBUFFER_UNDEFINED });
        };
        let Err(Flaw { status, reason }) = object.view(self, access) else { return Ok(GL_FRAMEBUFFER_COMPLETE) };
        if self.is_debugging() {
            self.warn(format_args!("framebuffer {} is incomplete: {reason}", object.name));
        }
        Ok(status)
    }
}
