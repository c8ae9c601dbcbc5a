//! The kinds of texture, their limits, and the enumerants that name them and their images.

use patina_image::Filter;
use patina_render::{CUBE_FACES, MAX_SIZE, TextureKind};

use crate::gl::prelude::*;

pub const MAX_3D_SIZE: usize = 2048;
pub const MAX_ARRAY_LAYERS: usize = 2048;
/// The longest side of any pixels that can become a texture image: a border, and what convolution removes, included.
pub const MAX_SOURCE_SIZE: usize = MAX_SIZE + 2 + Filter::MAX_SIZE;

pub const RECTANGLES: Features = ARB_TEXTURE_RECTANGLE.or(EXT_TEXTURE_RECTANGLE).or(NV_TEXTURE_RECTANGLE);
pub const ARRAYS: Features = EXT_TEXTURE_ARRAY.or(ES3_0);

impl Which {
    /// The error for an object whose target does not suit the command.
    pub(super) fn unsuitable(self, target: Target) -> GlError {
        let code = if let Which::Bound(_) = self { GL_INVALID_ENUM } else { GL_INVALID_OPERATION };
        GlError::new(code, format_args!("a texture of {} cannot take this command", target.name()))
    }
}

/// Fixed-function texturing has those up to `Cube`, and prefers the later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    OneD,
    TwoD,
    Rectangle,
    ThreeD,
    Cube,
    Detail,
    OneDArray,
    TwoDArray,
    CubeArray,
    Multisample,
    MultisampleArray,
    Buffer,
    /// Its one image is an EGLImage.
    External,
}

pub(super) const TARGETS: &[Named<Target>] = &[
    (GL_TEXTURE_2D, Target::TwoD, V1_0),
    (GL_TEXTURE_1D, Target::OneD, V1_0),
    (GL_TEXTURE_3D, Target::ThreeD, V1_2),
    (GL_TEXTURE_CUBE_MAP, Target::Cube, V1_3),
    (GL_TEXTURE_RECTANGLE, Target::Rectangle, RECTANGLES),
    (GL_DETAIL_TEXTURE_2D_SGIS, Target::Detail, SGIS_DETAIL_TEXTURE),
    (GL_TEXTURE_1D_ARRAY, Target::OneDArray, EXT_TEXTURE_ARRAY),
    (GL_TEXTURE_2D_ARRAY, Target::TwoDArray, ARRAYS),
    (GL_TEXTURE_CUBE_MAP_ARRAY, Target::CubeArray, ARB_TEXTURE_CUBE_MAP_ARRAY),
    (GL_TEXTURE_2D_MULTISAMPLE, Target::Multisample, ARB_TEXTURE_MULTISAMPLE),
    (GL_TEXTURE_2D_MULTISAMPLE_ARRAY, Target::MultisampleArray, ARB_TEXTURE_MULTISAMPLE),
    (GL_TEXTURE_BUFFER, Target::Buffer, ARB_TEXTURE_BUFFER_OBJECT),
    (GL_TEXTURE_EXTERNAL_OES, Target::External, OES_EGL_IMAGE_EXTERNAL),
];

pub(super) const PROXIES: &[Named<Target>] = &[
    (GL_PROXY_TEXTURE_2D, Target::TwoD, V1_0),
    (GL_PROXY_TEXTURE_1D, Target::OneD, V1_0),
    (GL_PROXY_TEXTURE_3D, Target::ThreeD, V1_2),
    (GL_PROXY_TEXTURE_CUBE_MAP, Target::Cube, V1_3),
    (GL_PROXY_TEXTURE_RECTANGLE, Target::Rectangle, RECTANGLES),
    (GL_PROXY_TEXTURE_1D_ARRAY, Target::OneDArray, EXT_TEXTURE_ARRAY),
    (GL_PROXY_TEXTURE_2D_ARRAY, Target::TwoDArray, EXT_TEXTURE_ARRAY),
    (GL_PROXY_TEXTURE_CUBE_MAP_ARRAY, Target::CubeArray, ARB_TEXTURE_CUBE_MAP_ARRAY),
    (GL_PROXY_TEXTURE_2D_MULTISAMPLE, Target::Multisample, ARB_TEXTURE_MULTISAMPLE),
    (GL_PROXY_TEXTURE_2D_MULTISAMPLE_ARRAY, Target::MultisampleArray, ARB_TEXTURE_MULTISAMPLE),
];

impl Target {
    pub const ALL: [Target; 13] = {
        use Target::*;
        [
            OneD,
            TwoD,
            Rectangle,
            ThreeD,
            Cube,
            Detail,
            OneDArray,
            TwoDArray,
            CubeArray,
            Multisample,
            MultisampleArray,
            Buffer,
            External,
        ]
    };

    pub fn name(self) -> Enum {
        Enum(name_of(TARGETS, self))
    }

    /// Those of each image, with that of any layers.
    pub fn dimensions(self) -> usize {
        self.axes() + usize::from(self.is_array())
    }

    /// The dimensions that have a border and shrink in a mipmap.
    pub fn axes(self) -> usize {
        self.kind().axes()
    }

    pub fn faces(self) -> usize {
        self.kind().images()
    }

    pub fn is_array(self) -> bool {
        self.kind().is_array()
    }

    pub fn is_multisampled(self) -> bool {
        matches!(self, Target::Multisample | Target::MultisampleArray)
    }

    /// Whether its images can come from pixels and go back to them, and whether it is filtered.
    pub fn has_pixels(self) -> bool {
        !self.is_multisampled() && self != Target::Buffer
    }

    /// Whether a level is more than one buffer to a framebuffer.
    pub fn has_layers(self) -> bool {
        self.max_layers() > 1
    }

    pub fn max_layers(self) -> usize {
        match self {
            Target::ThreeD => MAX_3D_SIZE,
            Target::Cube => CUBE_FACES,
            _ if self.is_array() => MAX_ARRAY_LAYERS,
            _ => 1,
        }
    }

    /// Of level 0, without its border.
    pub fn max_size(self) -> usize {
        if self == Target::ThreeD { MAX_3D_SIZE } else { MAX_SIZE }
    }

    /// Whether it can have mipmaps and borders.
    pub fn has_mipmaps(self) -> bool {
        self.has_pixels() && !matches!(self, Target::Rectangle | Target::Detail | Target::External)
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
            Target::OneD | Target::Buffer => TextureKind::OneD,
            Target::TwoD | Target::Detail | Target::External => TextureKind::TwoD,
            Target::Rectangle => TextureKind::Rectangle,
            Target::ThreeD => TextureKind::ThreeD,
            Target::Cube => TextureKind::Cube,
            Target::OneDArray => TextureKind::OneDArray,
            Target::TwoDArray => TextureKind::TwoDArray,
            Target::CubeArray => TextureKind::CubeArray,
            Target::Multisample => TextureKind::Multisample,
            Target::MultisampleArray => TextureKind::MultisampleArray,
        }
    }
}

impl From<patina_shader::SamplerKind> for Target {
    fn from(target: patina_shader::SamplerKind) -> Target {
        use patina_shader::SamplerKind::*;
        match target {
            OneD => Target::OneD,
            TwoD => Target::TwoD,
            Rectangle => Target::Rectangle,
            ThreeD => Target::ThreeD,
            Cube => Target::Cube,
            OneDArray => Target::OneDArray,
            TwoDArray => Target::TwoDArray,
            CubeArray => Target::CubeArray,
            Multisample => Target::Multisample,
            MultisampleArray => Target::MultisampleArray,
            Buffer => Target::Buffer,
            External => Target::External,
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

    /// Fails unless its images are made of pixels with so many dimensions.
    pub fn of_dimensions(self, dimensions: usize) -> GlResult<ImageTarget> {
        let target = self.target;
        let fits = target.dimensions() == dimensions && target.has_pixels() && target != Target::External;
        require!(fits, invalid_enum, "{} is not a {dimensions}D target", target.name());
        Ok(self)
    }
}

impl Context {
    pub(super) fn texture_target(&self, name: GLenum) -> GlResult<Target> {
        self.look_up(TARGETS, name, "a texture target")
    }

    pub(in crate::gl) fn image_target(&self, name: GLenum) -> GlResult<ImageTarget> {
        let face = name.wrapping_sub(GL_TEXTURE_CUBE_MAP_POSITIVE_X) as usize;
        if face < CUBE_FACES && self.has(V1_3 | ES2_0) {
            return Ok(ImageTarget { target: Target::Cube, face, is_proxy: false });
        }
        require!(name != GL_TEXTURE_CUBE_MAP, invalid_enum, "the target must name one face of the cube map");
        let is_proxy = PROXIES.iter().any(|row| row.0 == name);
        let target = self.look_up(if is_proxy { PROXIES } else { TARGETS }, name, "a texture image target")?;
        Ok(ImageTarget { target, face: 0, is_proxy })
    }
}
