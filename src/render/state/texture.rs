//! Complete textures and the fixed-function way of combining them.

use std::sync::Arc;

use patina_image::{BaseFormat, Image};
use patina_shader::Bound;

use super::{Color, Compare};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextureKind {
    OneD,
    TwoD,
    ThreeD,
    Cube,
    Rectangle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    Repeat,
    MirroredRepeat,
    Clamp,
    ClampToEdge,
    ClampToBorder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filter {
    Nearest,
    Linear,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Swizzle {
    Red,
    Green,
    Blue,
    Alpha,
    Zero,
    One,
}

impl Swizzle {
    pub const IDENTITY: [Swizzle; 4] = [Swizzle::Red, Swizzle::Green, Swizzle::Blue, Swizzle::Alpha];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampler {
    pub wrap: [Wrap; 3],
    pub magnify: Filter,
    pub minify: Filter,
    /// The filter between levels; none without mipmapping.
    pub mipmap: Option<Filter>,
    pub min_lod: f32,
    pub max_lod: f32,
    /// The texture object's own bias.
    pub lod_bias: f32,
    pub max_anisotropy: f32,
    /// As the program gave it. The renderer reduces it to the base format and clamps it.
    pub border_color: Color,
    /// The shadow comparison. Ignored unless the images hold depth.
    pub compare: Option<Compare>,
}

impl Default for Sampler {
    fn default() -> Sampler {
        Sampler {
            wrap: [Wrap::Repeat; 3],
            magnify: Filter::Linear,
            minify: Filter::Nearest,
            mipmap: Some(Filter::Linear),
            min_lod: -1000.0,
            max_lod: 1000.0,
            lod_bias: 0.0,
            max_anisotropy: 1.0,
            border_color: [0.0; 4],
            compare: None,
        }
    }
}

/// GL_SGIS_detail_texture: an image that is added to a 2D texture under magnification.
#[derive(Clone, Debug, PartialEq)]
pub struct Detail {
    pub image: Arc<Image>,
    /// GL_DETAIL_TEXTURE_LEVEL_SGIS, at most 0.
    pub level: i32,
    /// Modulates instead of adding.
    pub modulate: bool,
    pub affects_color: bool,
    pub affects_alpha: bool,
    /// (level of detail, weight) points, sorted by level of detail.
    pub function: Vec<[f32; 2]>,
}

/// A complete texture.
#[derive(Clone, Debug, PartialEq)]
pub struct Texture {
    pub kind: TextureKind,
    /// The base level and, with mipmapping, those after it that may be used; none is empty, and all have one layout.
    /// A cube map has six images per level, in the order of the GL enumerants.
    pub images: Vec<Arc<Image>>,
    /// Whether each image includes a border of one texel along each of the kind's axes.
    pub has_border: bool,
    /// For depth images, the format that GL_DEPTH_TEXTURE_MODE names.
    pub base: BaseFormat,
    pub srgb: bool,
    pub swizzle: [Swizzle; 4],
    pub sampler: Sampler,
    pub detail: Option<Detail>,
}

impl Texture {
    pub(crate) fn all_images(&self) -> impl Iterator<Item = &Arc<Image>> {
        self.images.iter().chain(self.detail.as_ref().map(|detail| &detail.image))
    }
}

/// A complete texture on a texture unit.
#[derive(Clone, Debug)]
pub struct BoundTexture {
    pub texture: Arc<Texture>,
    /// The unit's bias.
    pub lod_bias: f32,
}

impl PartialEq for BoundTexture {
    fn eq(&self, other: &BoundTexture) -> bool {
        Arc::ptr_eq(&self.texture, &other.texture) && self.lod_bias == other.lod_bias
    }
}

/// A programmable stage with its textures, by sampler index. A missing one samples as (0, 0, 0, 1).
#[derive(Clone, Debug, PartialEq)]
pub struct Shader {
    pub stage: Bound,
    pub textures: Vec<Option<BoundTexture>>,
    /// One for each of the stage's uniform blocks, and then any others that queued drawing must count as read.
    pub buffers: Vec<Option<crate::StoreRange>>,
}

impl Shader {
    /// The bytes of each uniform block.
    #[inline]
    pub(crate) fn blocks(&self) -> smallvec::SmallVec<[&[u8]; 8]> {
        self.buffers.iter().map(|buffer| buffer.as_ref().map_or(&[][..], |buffer| buffer.bytes())).collect()
    }
}

/// An enabled fixed-function texture unit.
#[derive(Clone, Debug, PartialEq)]
pub struct TextureUnit {
    pub unit: u8,
    pub texture: BoundTexture,
    pub function: TextureFunction,
    /// Within [0, 1].
    pub color: Color,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextureFunction {
    Replace,
    Modulate,
    Decal,
    Blend,
    Add,
    Combine { color: Combiner, alpha: Combiner },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Combiner {
    pub function: CombineFunction,
    pub arguments: [CombineArgument; 3],
    /// The result is multiplied by 1, 2 or 4: two to this power.
    pub scale_shift: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CombineFunction {
    Replace,
    Modulate,
    Add,
    AddSigned,
    Interpolate,
    Subtract,
    Dot3Rgb,
    Dot3Rgba,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CombineArgument {
    pub source: CombineSource,
    /// Takes the source's alpha in place of its colour. The alpha combiner always does.
    pub alpha: bool,
    pub one_minus: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CombineSource {
    Texture,
    /// Another unit's texture. If that unit is not enabled, this one passes its input through.
    Unit(u8),
    Constant,
    Primary,
    Previous,
}
