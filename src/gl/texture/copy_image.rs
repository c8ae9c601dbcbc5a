//! glCopyImageSubData: the bits of one image become those of another (ARB_copy_image).
//!
//! A slice at a time goes through a buffer, as rows of units: texels as their format's name lays them out, or blocks.

use std::sync::Arc;

use patina_image::{Area, Codec, try_filled};

use super::define::lengths;
use super::object::ImageIndex;
use super::{Target, Texture};
use crate::gl::framebuffer::Plane;
use crate::gl::pixel::InternalFormat;
use crate::gl::prelude::*;

/// The arguments that name one end of the copy.
struct EndArguments {
    name: GLuint,
    target: GLenum,
    level: GLint,
    corner: [GLint; 3],
}

struct End {
    /// With its level; none for a renderbuffer.
    texture: Option<(Arc<Texture>, usize)>,
    /// The first slice of the image.
    first: Plane,
    internal: &'static InternalFormat,
    slices: usize,
    corner: [GLint; 3],
}

impl End {
    /// The texels along a side of a unit.
    fn unit_size(&self) -> usize {
        if self.internal.codec().is_some() { 4 } else { 1 }
    }

    fn unit_bytes(&self) -> Option<usize> {
        let texel_bytes = self.internal.has_defined_bits().then(|| self.internal.texel_bytes());
        self.internal.codec().map(Codec::block_bytes).or(texel_bytes)
    }

    /// Checks that texels of this size lie within the image, on whole units.
    fn area(&self, size: [usize; 3]) -> GlResult<Area> {
        let bounds = [self.first.frame.width, self.first.frame.height, self.slices];
        let unit = [self.unit_size(), self.unit_size(), 1];
        for axis in 0..3 {
            let start = usize::try_from(self.corner[axis]).map_err(|_| invalid_value!("an offset is negative"))?;
            let end = start + size[axis];
            // Whole blocks may overhang the image.
            let is_inside = end <= bounds[axis].next_multiple_of(unit[axis]);
            require!(is_inside, invalid_value, "{} texels from {start} leave an image of {}", size[axis], bounds[axis]);
            let is_aligned =
                start.is_multiple_of(unit[axis]) && (end.is_multiple_of(unit[axis]) || end == bounds[axis]);
            require!(is_aligned, invalid_value, "a compressed image is made of whole blocks of 4×4");
        }
        let area = Area::sized([size[0], size[1]]).moved(self.corner[0].into(), self.corner[1].into());
        Ok(area.intersect(self.first.borrowed().bounds()))
    }

    /// The face and the layer of one of the copy's slices.
    fn place(&self, number: usize) -> (usize, usize) {
        let slice = self.corner[2] as usize + number;
        let is_cube = self.texture.as_ref().is_some_and(|(texture, _)| texture.target == Target::Cube);
        if is_cube { (slice, 0) } else { (0, slice) }
    }

    fn plane(&self, number: usize) -> Plane {
        let (face, layer) = self.place(number);
        let found = self.texture.as_ref().and_then(|(texture, level)| texture.plane(*level, face, Some(layer)));
        found.map_or_else(|| self.first.clone(), |(plane, _)| plane)
    }
}

/// The bytes of a unit, if the bits of one format can be those of the other.
fn common_unit_bytes(source: &End, destination: &End) -> Option<usize> {
    let bytes = source.unit_bytes().filter(|&bytes| destination.unit_bytes() == Some(bytes));
    match (source.internal.codec(), destination.internal.codec()) {
        (Some(from), Some(to)) => {
            let is_same_kind = match (from, to) {
                (Codec::Rgtc { .. }, Codec::Rgtc { .. }) | (Codec::Eac { .. }, Codec::Eac { .. }) => true,
                (Codec::BptcFloat { .. }, Codec::BptcFloat { .. }) => true,
                _ => from == to,
            };
            bytes.filter(|_| is_same_kind)
        }
        (None, None) if source.internal.format == destination.internal.format && source.internal.index_bits() == 0 => {
            Some(source.internal.format.layout.pixel_bytes())
        }
        _ => bytes,
    }
}

impl Context {
    fn end_of_copy(&self, EndArguments { name, target, level, corner }: EndArguments) -> GlResult<End> {
        if target == GL_RENDERBUFFER {
            let storage = self.renderbuffer_plane(name)?;
            require!(level == 0, invalid_value, "a renderbuffer has no level {level}");
            let (first, internal) = storage.ok_or_else(|| invalid_operation!("renderbuffer {name} has no storage"))?;
            return Ok(End { texture: None, first, internal, slices: 1, corner });
        }
        let target = self.texture_target(target)?;
        require!(target != Target::Buffer, invalid_enum, "a buffer texture has no image");
        require!(self.shared.textures.lock().is_reserved(name), invalid_value, "{name} is not a texture");
        let texture = self.named_texture(name)?;
        require!(texture.target == target, invalid_enum, "texture {name} belongs to {}", texture.target.name());
        let level = target.level(level)?;
        texture.contents.lock().check_complete().map_err(|why| invalid_operation!("texture {name}: {why}"))?;
        let (first, internal) =
            texture.plane(level, 0, None).ok_or_else(|| invalid_value!("level {level} has no image"))?;
        let slices = first.layers.as_ref().map_or(1, |&(_, count)| count);
        Ok(End { texture: Some((texture, level)), first, internal, slices, corner })
    }

    #[expect(clippy::too_many_arguments, reason = "the command has them")]
    pub fn copy_image_sub_data(
        &mut self,
        source: GLuint,
        source_target: GLenum,
        source_level: GLint,
        source_x: GLint,
        source_y: GLint,
        source_z: GLint,
        name: GLuint,
        target: GLenum,
        level: GLint,
        x: GLint,
        y: GLint,
        z: GLint,
        width: GLsizei,
        height: GLsizei,
        depth: GLsizei,
    ) -> GlResult {
        let corner = [source_x, source_y, source_z];
        let source =
            self.end_of_copy(EndArguments { name: source, target: source_target, level: source_level, corner })?;
        let destination = self.end_of_copy(EndArguments { name, target, level, corner: [x, y, z] })?;
        let size @ [width, height, slices] = lengths([width, height, depth])?;
        let from = source.area(size)?;
        let units = [width, height].map(|side| side.div_ceil(source.unit_size()));
        let scaled = units.map(|units| units * destination.unit_size());
        let is_alike = source.unit_size() == destination.unit_size();
        let to = destination.area(if is_alike { size } else { [scaled[0], scaled[1], slices] })?;
        let names = [source.internal, destination.internal].map(|internal| Enum(internal.name));
        let bytes = common_unit_bytes(&source, &destination)
            .ok_or_else(|| invalid_operation!("the bits of {} cannot become those of {}", names[0], names[1]))?;
        let samples = source.first.image.samples();
        require!(samples == destination.first.image.samples(), invalid_operation, "the counts of samples differ");

        let mut bits = try_filled(0, units[0] * units[1] * samples * bytes)?;
        for number in (0..slices).filter(|_| !from.is_empty()) {
            self.read_units(&source, number, from, bytes, &mut bits);
            self.write_units(&destination, number, to, bytes, &bits)?;
        }
        Ok(())
    }

    fn read_units(&mut self, end: &End, number: usize, area: Area, bytes: usize, to: &mut [u8]) {
        if let (Some((texture, level)), Some(_)) = (&end.texture, end.internal.codec()) {
            let (face, layer) = end.place(number);
            texture.contents.lock().image(*level, face).inspect(|image| image.read_blocks(area, layer, to));
            return;
        }
        let plane = end.plane(number);
        self.renderer.before_read(&plane.image);
        plane.borrowed().read_bits(area, bytes, to);
    }

    fn write_units(&mut self, end: &End, number: usize, area: Area, bytes: usize, from: &[u8]) -> GlResult {
        if let (Some((texture, level)), Some(_)) = (&end.texture, end.internal.codec()) {
            let (face, layer) = end.place(number);
            let mut contents = texture.contents.lock();
            return self
                .writable(&mut contents, ImageIndex { level: *level, face }, false)?
                .write_blocks(area, layer, from, false);
        }
        let plane = end.plane(number);
        self.renderer.before_write(&plane.image);
        plane.borrowed().write_bits(area, bytes, from);
        Ok(())
    }
}
