//! Parts of texture images, from the arguments that name them to checked bounds.

use std::ops::Range;
use std::sync::Arc;

use patina_image::Area;
use patina_render::CUBE_FACES;

use super::define::{lengths, padded};
use super::object::Contents;
use super::shape::Shape;
use super::{Target, Texture};
use crate::gl::prelude::*;

/// The arguments that name part of an image.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    which: Which,
    level: GLint,
    offset: [GLint; 3],
    size: [GLsizei; 3],
    pub(super) dimensions: usize,
}

impl Region {
    /// `offset` has a value for each dimension.
    pub fn new(which: Which, level: GLint, offset: &[GLint], size: &[GLsizei]) -> Region {
        Region { which, level, offset: padded(offset, 0), size: padded(size, 1), dimensions: offset.len() }
    }

    pub fn lengths(&self) -> &[GLsizei] {
        &self.size[..self.dimensions]
    }
}

/// The offset and the size of part of a level, along all three axes; none for all of it.
pub type Part = Option<[[GLint; 3]; 2]>;

/// A `Region` whose texture, level and sizes are well formed.
pub(super) struct CheckedRegion {
    pub texture: Arc<Texture>,
    pub level: usize,
    pub face: usize,
    /// Whether the third dimension counts the faces of a cube map, as with direct state access.
    pub spans_faces: bool,
    /// None for the whole level, whatever its size.
    offset: Option<[GLint; 3]>,
    pub size: [usize; 3],
}

/// Texels within an image's bounds.
pub(super) struct Texels {
    /// Counted from the corner of the border.
    pub corner: [usize; 3],
    pub size: [usize; 3],
    pub is_whole: bool,
}

impl Texels {
    pub fn area(&self) -> Area {
        Area { x: self.corner[0] as i64, y: self.corner[1] as i64, width: self.size[0], height: self.size[1] }
    }

    /// `code` is the error for cutting through the 4×4 blocks of a compressed image.
    pub fn check_aligned(&self, shape: &Shape, code: GLenum) -> GlResult {
        for axis in (0..2).filter(|_| shape.internal.codec().is_some()) {
            let end = self.corner[axis] + self.size[axis];
            if !self.corner[axis].is_multiple_of(4) || !end.is_multiple_of(4) && end != shape.size[axis] {
                return Err(GlError::new(code, format_args!("a compressed image is made of whole blocks of 4×4")));
            }
        }
        Ok(())
    }
}

impl CheckedRegion {
    /// For the commands that take three dimensions or none, whatever the texture.
    pub fn of_part(texture: Arc<Texture>, face: Option<usize>, level: GLint, part: Part) -> GlResult<CheckedRegion> {
        Ok(CheckedRegion {
            level: texture.target.level(level)?,
            face: face.unwrap_or(0),
            spans_faces: face.is_none() && texture.target == Target::Cube,
            offset: part.map(|[offset, _]| offset),
            size: lengths(part.map_or([0; 3], |[_, size]| size))?,
            texture,
        })
    }

    pub fn shape(&self, contents: &Contents) -> GlResult<Shape> {
        let level = self.level;
        let image = contents.image(level, self.face).ok_or_else(|| invalid_operation!("level {level} has no image"))?;
        require!(!self.spans_faces || contents.is_cube_complete(level), invalid_operation, "the cube's faces differ");
        Ok(image.shape)
    }

    /// Checks that texels of this size can be written there.
    pub fn writable_texels(&self, shape: &Shape, size: [usize; 3]) -> GlResult<Texels> {
        let texels = self.bounded(shape, size, GL_INVALID_VALUE)?;
        texels.check_aligned(shape, GL_INVALID_OPERATION)?;
        Ok(texels)
    }

    /// `code` is the error for texels outside the image.
    pub fn bounded(&self, shape: &Shape, size: [usize; 3], code: GLenum) -> GlResult<Texels> {
        let bounds = if self.spans_faces { [shape.size[0], shape.size[1], CUBE_FACES] } else { shape.size };
        let Some(offsets) = self.offset else { return Ok(Texels { corner: [0; 3], size: bounds, is_whole: true }) };
        let mut corner = [0; 3];
        for (axis, offset) in offsets.into_iter().enumerate() {
            let length = size[axis];
            let bound = bounds[axis];
            let start = i64::from(offset) + shape.border[axis] as i64;
            if start < 0 || start + length as i64 > bound as i64 {
                return Err(GlError::new(
                    code,
                    format_args!("{length} texels from {offset} leave an image of {bound}"),
                ));
            }
            corner[axis] = start as usize;
        }
        Ok(Texels { corner, size, is_whole: size == bounds })
    }

    /// The images that the texels are in, and the layers of each. One of the two has a single member.
    pub fn faces_and_layers(&self, texels: &Texels) -> (Range<usize>, Range<usize>) {
        let slices = texels.corner[2]..texels.corner[2] + texels.size[2];
        if self.spans_faces { (slices, 0..1) } else { (self.face..self.face + 1, slices) }
    }
}

impl Context {
    pub(super) fn check_region(&self, region: &Region) -> GlResult<CheckedRegion> {
        let (texture, images) = self.texture_face(region.which)?;
        let target = images.target;
        let face = if let Which::Named(_) = region.which {
            let dimensions = if target == Target::Cube { 3 } else { target.dimensions() };
            if dimensions != region.dimensions || !target.has_pixels() {
                return Err(region.which.unsuitable(target));
            }
            None
        } else {
            Some(images.real()?.of_dimensions(region.dimensions)?.face)
        };
        CheckedRegion::of_part(texture, face, region.level, Some([region.offset, region.size]))
    }
}
