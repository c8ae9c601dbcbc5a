//! The kinds of texture, their limits, and the enumerants that name them and their images.

use patina_image::Filter;
use patina_render::{MAX_SIZE, TextureKind};

use crate::gl::pixel::{Named, name_of};
use crate::gl::prelude::*;

pub const MAX_3D_SIZE: usize = 2048;
/// The longest side of any pixels that can become a texture image: a border, and what convolution removes, included.
pub const MAX_SOURCE_SIZE: usize = MAX_SIZE + 2 + Filter::MAX_SIZE;

pub const RECTANGLES: Features = ARB_TEXTURE_RECTANGLE.or(EXT_TEXTURE_RECTANGLE).or(NV_TEXTURE_RECTANGLE);

/// How a command names an object.
#[derive(Clone, Copy, Debug)]
pub enum Which {
    /// By the target that it is bound to.
    Bound(GLenum),
    /// By its own name, with direct state access.
    Named(GLuint),
}

/// Fixed-function texturing prefers the later ones, and never uses `Detail` by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    OneD,
    TwoD,
    Rectangle,
    ThreeD,
    Cube,
    Detail,
}

pub(super) const TARGETS: &[Named<Target>] = &[
    (GL_TEXTURE_2D, Target::TwoD, V1_0),
    (GL_TEXTURE_1D, Target::OneD, V1_0),
    (GL_TEXTURE_3D, Target::ThreeD, V1_2),
    (GL_TEXTURE_CUBE_MAP, Target::Cube, V1_3),
    (GL_TEXTURE_RECTANGLE, Target::Rectangle, RECTANGLES),
    (GL_DETAIL_TEXTURE_2D_SGIS, Target::Detail, SGIS_DETAIL_TEXTURE),
];

pub(super) const PROXIES: &[Named<Target>] = &[
    (GL_PROXY_TEXTURE_2D, Target::TwoD, V1_0),
    (GL_PROXY_TEXTURE_1D, Target::OneD, V1_0),
    (GL_PROXY_TEXTURE_3D, Target::ThreeD, V1_2),
    (GL_PROXY_TEXTURE_CUBE_MAP, Target::Cube, V1_3),
    (GL_PROXY_TEXTURE_RECTANGLE, Target::Rectangle, RECTANGLES),
];

impl Target {
    pub const ALL: [Target; 6] = {
        use Target::*;
        [OneD, TwoD, Rectangle, ThreeD, Cube, Detail]
    };

    pub fn name(self) -> Enum {
        Enum(name_of(TARGETS, self))
    }

    /// Those of each image.
    pub fn dimensions(self) -> usize {
        match self {
            Target::OneD => 1,
            Target::ThreeD => 3,
            _ => 2,
        }
    }

    pub fn faces(self) -> usize {
        if self == Target::Cube { 6 } else { 1 }
    }

    /// Of level 0, without its border.
    pub fn max_size(self) -> usize {
        if self == Target::ThreeD { MAX_3D_SIZE } else { MAX_SIZE }
    }

    /// Whether it can have mipmaps and borders.
    pub fn has_mipmaps(self) -> bool {
        !matches!(self, Target::Rectangle | Target::Detail)
    }

    pub fn max_levels(self) -> usize {
        if self.has_mipmaps() { self.max_size().ilog2() as usize + 1 } else { 1 }
    }

    pub fn level(self, level: GLint) -> GlResult<usize> {
        require!((level as usize) < self.max_levels(), invalid_value, "{} cannot have level {level}", self.name());
        Ok(level as usize)
    }

    pub fn kind(self) -> TextureKind {
        match self {
            Target::OneD => TextureKind::OneD,
            Target::TwoD | Target::Detail => TextureKind::TwoD,
            Target::Rectangle => TextureKind::Rectangle,
            Target::ThreeD => TextureKind::ThreeD,
            Target::Cube => TextureKind::Cube,
        }
    }
}

impl From<TextureKind> for Target {
    fn from(kind: TextureKind) -> Target {
        match kind {
            TextureKind::OneD => Target::OneD,
            TextureKind::TwoD => Target::TwoD,
            TextureKind::Rectangle => Target::Rectangle,
            TextureKind::ThreeD => Target::ThreeD,
            TextureKind::Cube => Target::Cube,
        }
    }
}

/// One set of mipmap levels: those of a texture, of a face of a cube map, or of a proxy.
#[derive(Clone, Copy, Debug)]
pub struct ImageTarget {
    pub target: Target,
    pub face: usize,
    pub is_proxy: bool,
}

impl ImageTarget {
    pub(super) fn first_of(target: Target) -> ImageTarget {
        ImageTarget { target, face: 0, is_proxy: false }
    }

    /// Fails for a proxy.
    pub fn real(self) -> GlResult<ImageTarget> {
        require!(!self.is_proxy, invalid_enum, "a proxy texture has no texels");
        Ok(self)
    }

    pub fn of_dimensions(self, dimensions: usize) -> GlResult<ImageTarget> {
        let target = self.target;
        require!(target.dimensions() == dimensions, invalid_enum, "{} is not a {dimensions}D target", target.name());
        Ok(self)
    }
}

impl Context {
    pub(super) fn texture_target(&self, name: GLenum) -> GlResult<Target> {
        self.look_up(TARGETS, name, "a texture target")
    }

    pub(in crate::gl) fn image_target(&self, name: GLenum) -> GlResult<ImageTarget> {
        let face = name.wrapping_sub(GL_TEXTURE_CUBE_MAP_POSITIVE_X) as usize;
        if face < 6 && self.has(V1_3) {
            return Ok(ImageTarget { target: Target::Cube, face, is_proxy: false });
        }
        require!(name != GL_TEXTURE_CUBE_MAP, invalid_enum, "the target must name one face of the cube map");
        let is_proxy = PROXIES.iter().any(|row| row.0 == name);
        let target = self.look_up(if is_proxy { PROXIES } else { TARGETS }, name, "a texture image target")?;
        Ok(ImageTarget { target, face: 0, is_proxy })
    }
}
