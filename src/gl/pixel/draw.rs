//! glDrawPixels and glCopyPixels (2.1 §3.6.4, §4.3.1, §4.3.3).

use std::sync::Arc;

use patina_image::{
    Area, BaseFormat, Blit, Destination, Element, Format, Group, Image, Layout, Parts, PlaneRef, Precision, Source,
    Stretch, convert,
};
use patina_render::{OutputState, PixelKind, PixelRectangle};

use super::{Upload, area, length};
use crate::gl::framebuffer::Plane;
use crate::gl::prelude::*;

/// For fewer pixels, waiting for earlier drawing costs more than going through the renderer.
const MIN_DIRECT_PIXELS: usize = 128 * 128;

const COPY_KINDS: &[Named<Group>] = &[
    (GL_COLOR, Group::Color, V1_0),
    (GL_DEPTH, Group::Depth, V1_0),
    (GL_STENCIL, Group::Stencil, V1_0),
    (GL_DEPTH_STENCIL, Group::DepthStencil, EXT_PACKED_DEPTH_STENCIL.or(ARB_FRAMEBUFFER_OBJECT)),
];

/// Pixels that have been through the transfer, and wait to be placed at the raster position.
struct Staged {
    image: Arc<Image>,
    format: Format,
    /// The image's place within the command's rectangle.
    area: Area,
}

impl Context {
    pub fn draw_rectangle(&mut self, [width, height]: [GLsizei; 2], pixels: &Upload) -> GlResult {
        length(width.min(height))?;
        let client = pixels.format()?;
        let given = client.channels.group();
        require!(given != Group::Color || !self.is_color_index(), invalid_operation, "colours need an RGBA context");
        let source = pixels.source()?;
        if !self.begin_rectangle(given, GL_DRAW_PIXEL_TOKEN)? {
            return Ok(());
        }
        let Some(source) = source else { return Ok(()) };
        let is_bytes = matches!(client.element, Element::U8)
            || matches!(client.element, Element::Packed(packing) if packing.widths[0] == 8);
        let format = self.staging_format(given, is_bytes);
        let mut staged = None;
        self.stage(&source, format, &mut staged)?;
        self.place(staged)
    }

    pub fn copy_pixels(&mut self, x: GLint, y: GLint, width: GLsizei, height: GLsizei, kind: GLenum) -> GlResult {
        let area = area([x, y, width, height])?;
        let group = match self.look_up(COPY_KINDS, kind, "a kind of pixel to copy")? {
            // Such a context can still bind a framebuffer object of colours, from which it cannot copy.
            Group::Color if self.is_color_index() => Group::Index,
            group => group,
        };
        let planes = self.read_planes(group)?;
        if !self.begin_rectangle(group, GL_COPY_PIXEL_TOKEN)? {
            return Ok(());
        }
        let format = self.staging_format(group, planes.format().layout == Layout::BGRA8);
        let mut staged = None;
        planes.read(area, false, &mut |source| self.stage(source, format, &mut staged))?;
        self.place(staged)
    }

    /// Checks the draw framebuffer, and returns whether there is anything to draw.
    fn begin_rectangle(&mut self, group: Group, token: GLenum) -> GlResult<bool> {
        self.prepare_draw()?;
        if group.has_depth() || group.has_stencil() {
            self.draw_view()?.depth_stencil(group)?;
        }
        Ok(self.state.raster_position.valid && !self.capture_pixel_command(token) && !self.is_drawing_discarded())
    }

    /// Colours stay bytes where that loses nothing.
    fn staging_format(&mut self, given: Group, is_bytes: bool) -> Format {
        match given {
            Group::Depth => Format::new(BaseFormat::Depth, Precision::Float),
            Group::Stencil => Format::STENCIL,
            Group::DepthStencil => Format::new(BaseFormat::DepthStencil, Precision::DepthFloatStencil),
            _ if self.is_color_index() => Format::new(BaseFormat::Index, Precision::Float),
            _ if is_bytes && !self.transfer(2).changes(given, Group::Color) => Format::RGBA8,
            _ => Format::RGBA_FLOAT,
        }
    }

    /// Adds a source's pixels to the staged image, which the first source makes.
    fn stage(&mut self, source: &Source, format: Format, staged: &mut Option<Staged>) -> GlResult {
        let is_color = format.group() == Group::Color;
        let area = source.written_area(is_color.then_some(&self.transfer(2)));
        if area.is_empty() {
            return Ok(());
        }
        if staged.is_none() {
            *staged = Some(Staged {
                image: self.pixels.recycler.take(format.layout, [area.width, area.height, 1])?,
                format,
                area,
            });
        }
        let mut transfer = self.transfer(2);
        if let Some(Staged { image, .. }) = staged {
            let mut destination = Destination::plane(&PlaneRef::whole(image, format)).at(-area.x, -area.y);
            convert(source, Some(&mut transfer), &mut destination)?;
        }
        if is_color && transfer.discards() {
            *staged = None;
        }
        Ok(())
    }

    fn place(&mut self, staged: Option<Staged>) -> GlResult {
        let Some(Staged { image, format, area }) = staged else { return Ok(()) };
        let mut raster = self.state.raster_position.vertex;
        let zoom = self.pixels.modes.zoom;
        raster.position[0] += area.x as f32 * zoom[0];
        raster.position[1] += area.y as f32 * zoom[1];
        if let Some(planes) = self.planes_to_write_directly(format, area)? {
            self.write_directly(&PlaneRef::whole(&image, format), [raster.position[0], raster.position[1]], &planes)?;
        } else {
            let kind = if format.group() == Group::Depth { PixelKind::Depth } else { PixelKind::Color };
            self.renderer.draw_pixels(PixelRectangle { image: image.clone(), kind, raster, zoom });
        }
        self.recycle(image);
        Ok(())
    }

    /// Whether nothing but the scissor test stands between a fragment's colour and the colour buffers.
    fn writes_colors_unchanged(&self) -> bool {
        let is_plain =
            OutputState { depth_write: true, clamps_color: true, ..self.output_state() } == OutputState::default();
        is_plain && !self.derived.shades_fragments() && !self.state.fog.enabled
    }

    /// The buffers, each with the bits to change, of pixels that need no fragment operations. Stencil indices, with
    /// any depths beside them, never do.
    fn planes_to_write_directly(&self, format: Format, area: Area) -> GlResult<Option<Vec<(Plane, Parts)>>> {
        if format.group().has_stencil() {
            let depth = Parts { depth: self.state.depth.mask, stencil: 0 };
            let masks = [depth, Parts { depth: false, stencil: self.clear_settings().stencil_mask }];
            let planes = self.draw_view()?.depth_stencil(format.group())?.into_iter().zip(masks);
            return Ok(Some(planes.filter_map(|(plane, mask)| Some((plane?, mask))).collect()));
        }
        let is_large = area.width.saturating_mul(area.height) >= MIN_DIRECT_PIXELS;
        if format.group() != Group::Color || !is_large || !self.writes_colors_unchanged() {
            return Ok(None);
        }
        let view = self.draw_view()?;
        // Storing a colour must clamp it just where a fragment's would be clamped.
        let clamps = self.clamps_fragments();
        let takes_as_is = |plane: &Plane| {
            let precision = plane.format.precision();
            (precision.is_unorm() || precision.is_float() && !clamps) && !self.encodes_srgb(plane)
        };
        let is_plain = !view.multisampled && view.colors.iter().all(|(_, plane)| takes_as_is(plane));
        let as_stored = |plane: Plane| Plane { format: plane.format.without_srgb(), ..plane };
        Ok(is_plain.then(|| view.colors.into_iter().map(|(_, plane)| (as_stored(plane), Parts::default())).collect()))
    }

    fn write_directly(&mut self, pixels: &PlaneRef, corner: [f32; 2], planes: &[(Plane, Parts)]) -> GlResult {
        let [x, y] = [0, 1].map(|axis| {
            let start = f64::from(corner[axis]);
            let length = pixels.frame.size()[axis] as f64;
            Stretch { from: [0.0, length], to: [start, start + length * f64::from(self.pixels.modes.zoom[axis])] }
        });
        let clip = self.scissored(&self.draw_view()?);
        for &(ref plane, parts) in planes {
            self.renderer.before_write(&plane.image);
            Blit { x, y, clip, linear: false, parts }.run(pixels, &plane.borrowed())?;
        }
        Ok(())
    }
}
