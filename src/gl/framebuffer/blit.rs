//! glBlitFramebuffer (ARB_framebuffer_object §4.3.3).

#![expect(clippy::too_many_arguments, reason = "the commands have them")]

use patina_image::{Area, Blit, Format, Group, Parts, PlaneRef, Stretch};

use super::Plane;
use super::object::{Access, Binding};
use crate::gl::prelude::*;

impl Context {
    pub fn blit_framebuffer(
        &mut self,
        x0: GLint,
        y0: GLint,
        x1: GLint,
        y1: GLint,
        to_x0: GLint,
        to_y0: GLint,
        to_x1: GLint,
        to_y1: GLint,
        mask: GLbitfield,
        filter: GLenum,
    ) -> GlResult {
        let framebuffers = [self.framebuffers.read.clone(), self.framebuffers.draw.clone()];
        self.blit(framebuffers, [[x0, x1, to_x0, to_x1], [y0, y1, to_y0, to_y1]], mask, filter)
    }

    pub fn blit_named_framebuffer(
        &mut self,
        read: GLuint,
        draw: GLuint,
        x0: GLint,
        y0: GLint,
        x1: GLint,
        y1: GLint,
        to_x0: GLint,
        to_y0: GLint,
        to_x1: GLint,
        to_y1: GLint,
        mask: GLbitfield,
        filter: GLenum,
    ) -> GlResult {
        let framebuffers = [self.framebuffer(Which::Named(read))?, self.framebuffer(Which::Named(draw))?];
        self.blit(framebuffers, [[x0, x1, to_x0, to_x1], [y0, y1, to_y0, to_y1]], mask, filter)
    }

    /// `edges` has, for x and for y, the two in the source and then the two in the destination.
    fn blit(
        &mut self,
        [read, draw]: [Binding; 2],
        edges: [[GLint; 4]; 2],
        mask: GLbitfield,
        filter: GLenum,
    ) -> GlResult {
        let from = self.view(&read, Access::Read)?;
        let to = self.view(&draw, Access::Draw)?;
        require!(matches!(filter, GL_NEAREST | GL_LINEAR), invalid_enum, "{} is not a filter", Enum(filter));
        let others = mask & !GL_COLOR_BUFFER_BIT;
        let is_known = others & !(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT) == 0;
        require!(is_known, invalid_value, "the mask {mask:#x} has bits that name no buffer");
        require!(others == 0 || filter == GL_NEAREST, invalid_operation, "depth and stencil cannot be filtered");
        let [x, y] = edges.map(|edges| edges.map(f64::from)).map(|[a, b, c, d]| Stretch { from: [a, b], to: [c, d] });
        let keeps_size = !from.multisampled && !to.multisampled || x.is_unscaled() && y.is_unscaled();
        require!(keeps_size, invalid_operation, "a multisampled buffer cannot be scaled");

        let mut copies: Vec<(Plane, Plane, Parts)> = Vec::new();
        if let Some((_, source)) = from.colors.first().filter(|_| mask & GL_COLOR_BUFFER_BIT != 0) {
            let kind = |format: Format| (format.group(), format.precision().is_signed_integer());
            let are_alike = to.colors.iter().all(|(_, plane)| kind(plane.format) == kind(source.format));
            require!(are_alike, invalid_operation, "the colour buffers hold different kinds of number");
            let filters_integers = filter == GL_LINEAR && source.format.group() == Group::Integer;
            require!(!filters_integers, invalid_operation, "integers cannot be filtered");
            copies.extend(to.colors.iter().map(|(_, plane)| (source.clone(), plane.clone(), Parts::default())));
        }
        if others != 0 {
            let kinds = [
                (GL_DEPTH_BUFFER_BIT, Parts { depth: true, stencil: 0 }),
                (GL_STENCIL_BUFFER_BIT, Parts { depth: false, stencil: u8::MAX }),
            ];
            for (planes, (bit, parts)) in from.depth_and_stencil()?.into_iter().zip(to.depth_and_stencil()?).zip(kinds)
            {
                if let (Some(source), Some(destination)) = planes
                    && mask & bit != 0
                {
                    let are_alike = !parts.depth || source.format.field(0) == destination.format.field(0);
                    require!(are_alike, invalid_operation, "the depth buffers have different formats");
                    copies.push((source, destination, parts));
                }
            }
        }
        if self.queries.fails_condition() {
            return Ok(());
        }
        if self.has(ES) {
            require!(!to.multisampled, invalid_operation, "OpenGL ES cannot copy to a multisampled buffer");
            let is_moved = edges.iter().any(|edges| edges[..2] != edges[2..]);
            for (source, destination, _) in &copies {
                require!(!source.is_same_as(destination), invalid_operation, "a buffer cannot be copied to itself");
                let is_changed = is_moved || source.format != destination.format;
                require!(
                    !from.multisampled || !is_changed,
                    invalid_operation,
                    "resolving keeps the place and the format"
                );
            }
        }
        let clip = self.scissored(&to);
        for (source, destination, parts) in copies {
            self.renderer.before_read(&source.image);
            self.renderer.before_write(&destination.image);
            let [source, destination] = [&source, &destination].map(|plane| PlaneRef {
                format: Format { srgb: self.encodes_srgb(plane), ..plane.format },
                ..plane.borrowed()
            });
            let blit = |clip| Blit { x, y, clip, linear: filter == GL_LINEAR, parts }.run(&source, &destination);
            if source.image == destination.image {
                // One band could change what another has yet to read.
                blit(clip)?;
            } else {
                let rows = y.to.map(|edge| edge as i64);
                let reach = Area { y: rows[0].min(rows[1]), height: rows[0].abs_diff(rows[1]) as usize, ..clip };
                self.in_bands(clip.intersect(reach), source.format.layout.pixel_bytes(), &blit)?;
            }
        }
        self.front_changed |= self.reaches_front(&draw);
        Ok(())
    }
}
