//! Complete textures and the fixed-function way of combining them.

use std::sync::Arc;

use patina_image::{ColorTable, Format, Image};
use patina_shader::Bound;
use patina_simd::{F32x8, I32x8, Isa};

use super::{CUBE_FACES, Color, Compare};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextureKind {
    OneD,
    TwoD,
    ThreeD,
    Cube,
    Rectangle,
    /// Its layers are the rows of its images.
    OneDArray,
    TwoDArray,
    /// Its images have six layers for each cube.
    CubeArray,
    Multisample,
    MultisampleArray,
}

impl TextureKind {
    /// The axes of an image along which texels are neighbours: all but that of any layers.
    #[inline(always)]
    pub fn axes(self) -> usize {
        match self {
            TextureKind::OneD | TextureKind::OneDArray => 1,
            TextureKind::ThreeD => 3,
            _ => 2,
        }
    }

    #[inline(always)]
    pub fn is_array(self) -> bool {
        use TextureKind::*;
        matches!(self, OneDArray | TwoDArray | CubeArray | MultisampleArray)
    }

    #[inline(always)]
    pub fn is_cube(self) -> bool {
        matches!(self, TextureKind::Cube | TextureKind::CubeArray)
    }

    /// The images in each level.
    #[inline(always)]
    pub fn images(self) -> usize {
        if self == TextureKind::Cube { CUBE_FACES } else { 1 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    Repeat,
    MirroredRepeat,
    Clamp,
    ClampToEdge,
    ClampToBorder,
    /// The last three mirror once, about the origin, and then clamp like the three before.
    MirrorClamp,
    MirrorClampToEdge,
    MirrorClampToBorder,
}

impl Wrap {
    #[inline(always)]
    pub(crate) fn reaches_border(self, is_linear: bool) -> bool {
        matches!(self, Wrap::ClampToBorder | Wrap::MirrorClampToBorder)
            || is_linear && matches!(self, Wrap::Clamp | Wrap::MirrorClamp)
    }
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

    /// The bit of its channel, or none for a constant.
    #[inline(always)]
    pub(crate) fn bit(self) -> u8 {
        1 << self as u8 & 0xf
    }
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
    /// As the program gave it: integers by their bits, and a depth in all four channels. The renderer reduces it to the
    /// base format and clamps it.
    pub border_color: Color,
    /// The shadow comparison. Only for images that hold depth.
    pub compare: Option<Compare>,
    /// Whether a linear filter goes across the edges of a cube's faces.
    pub is_seamless: bool,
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
            is_seamless: false,
        }
    }
}

/// What is added to a texture under magnification, by GL_SGIS_detail_texture or GL_SGIS_sharpen_texture.
#[derive(Clone, Debug, PartialEq)]
pub struct Detail {
    pub image: Arc<Image>,
    pub kind: DetailKind,
    pub affects_color: bool,
    pub affects_alpha: bool,
    /// (level of detail, weight) points, sorted by level of detail.
    pub function: Vec<[f32; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DetailKind {
    /// The image tiles a 2D texture at this level of detail, which is at most 0.
    Tiles { level: i32, modulates: bool },
    /// The image is the level after the base, and the result is pushed away from it.
    Sharpening,
}

/// A complete texture.
#[derive(Clone, Debug, PartialEq)]
pub struct Texture {
    pub kind: TextureKind,
    /// The base level and, with mipmapping or fetches, those after it that may be used; none is empty, and all have one layout.
    /// A cube map has six images per level, in the order of the GL enumerants.
    pub images: Vec<Arc<Image>>,
    /// Whether each image includes a border of one texel along each of the kind's axes.
    pub has_border: bool,
    /// It has the layout of the images. For depth, its base is the one that GL_DEPTH_TEXTURE_MODE names.
    pub format: Format,
    pub swizzle: [Swizzle; 4],
    pub sampler: Sampler,
    pub detail: Option<Detail>,
    /// GL_SGI_texture_color_table: it maps each filtered colour, and has entries.
    pub color_table: Option<Arc<ColorTable>>,
    /// Starts as the default. It follows from the rest, so none of that may change once the texture has been sampled.
    pub prepared: crate::sample::Prepared,
}

impl Texture {
    pub(crate) fn all_images(&self) -> impl Iterator<Item = &Arc<Image>> {
        self.images.iter().chain(self.detail.as_ref().map(|detail| &detail.image))
    }

    #[inline(always)]
    pub(crate) fn levels(&self) -> usize {
        if self.kind == TextureKind::Cube { self.images.len() / CUBE_FACES } else { self.images.len() }
    }

    /// Of an array, with six for each cube.
    #[inline(always)]
    pub(crate) fn layers(&self) -> usize {
        if self.kind == TextureKind::OneDArray { self.images[0].height() } else { self.images[0].layers() }
    }

    #[inline(always)]
    pub(crate) fn layer_choice(&self) -> LayerChoice {
        let slices_each = if self.kind == TextureKind::CubeArray { CUBE_FACES } else { 1 };
        LayerChoice { last: (self.layers() / slices_each) as f32 - 1.0, slices_each: slices_each as f32 }
    }

    /// The size of one of its images, without the border. Only the kind's axes have a meaning.
    #[inline(always)]
    pub(crate) fn inner_size(&self, image: &Image) -> [i32; 3] {
        [image.width(), image.height(), image.layers()].map(|size| size as i32 - 2 * i32::from(self.has_border))
    }

    /// The texels of one of its images per unit of each coordinate.
    #[inline(always)]
    pub(crate) fn scale(&self, image: &Image) -> [f32; 3] {
        if self.kind == TextureKind::Rectangle { [1.0; 3] } else { self.inner_size(image).map(|size| size as f32) }
    }

    #[inline(always)]
    pub(crate) fn needs_lod(&self) -> bool {
        let sampler = &self.sampler;
        sampler.mipmap.is_some() && self.levels() > 1
            || sampler.magnify != sampler.minify
            || sampler.max_anisotropy > 1.0
    }

    /// Whether every filtered lookup gives the same texel. Programs bind such textures in place of none.
    pub(crate) fn is_one_texel(&self) -> bool {
        let [only] = &self.images[..] else { return false };
        let shows_border = self.wrap()[..self.kind.axes()].iter().any(|wrap| wrap.reaches_border(true));
        only.width() * only.height() * only.slices() == 1 && !shows_border && self.sampler.compare.is_none()
    }

    #[inline(always)]
    pub(crate) fn is_seamless_cube(&self) -> bool {
        self.kind.is_cube() && self.sampler.is_seamless
    }

    /// The wrap modes in force. A sampler object can ask a rectangle to repeat, which it cannot.
    #[inline(always)]
    pub(crate) fn wrap(&self) -> [Wrap; 3] {
        let only_clamping =
            |wrap| if matches!(wrap, Wrap::Clamp | Wrap::ClampToBorder) { wrap } else { Wrap::ClampToEdge };
        match self.kind {
            _ if self.is_seamless_cube() => [Wrap::ClampToEdge; 3],
            TextureKind::Rectangle => self.sampler.wrap.map(only_clamping),
            _ => self.sampler.wrap,
        }
    }

    /// The stored channel or the constant in each channel of a result.
    #[inline(always)]
    pub(crate) fn sources(&self) -> [Swizzle; 4] {
        let [red, green, blue, alpha] = self.format.unpack(Swizzle::IDENTITY, Swizzle::Zero, Swizzle::One);
        self.swizzle.map(|swizzle| [red, green, blue, alpha, Swizzle::Zero, Swizzle::One][swizzle as usize])
    }

    /// The border colour by stored channel, within the range of the format.
    #[inline(always)]
    pub(crate) fn stored_border(&self) -> Color {
        let color = self.format.pack(self.sampler.border_color, 0.0, self.format.one());
        match self.format.precision() {
            precision if precision.is_unorm() => color.map(|value| value.clamp(0.0, 1.0)),
            precision if precision.is_snorm() => color.map(|value| value.clamp(-1.0, 1.0)),
            _ => color,
        }
    }
}

/// How an array's layer coordinate selects a row or a slice.
#[derive(Clone, Copy)]
pub(crate) struct LayerChoice {
    last: f32,
    slices_each: f32,
}

impl LayerChoice {
    /// For a cube, the first of its six.
    #[inline(always)]
    pub fn slice<S: Isa>(self, layer: F32x8<S>) -> I32x8<S> {
        ((layer + 0.5).floor().clamp(0.0, self.last) * self.slices_each).round()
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

/// A shader's sampler that reads a buffer object.
#[derive(Clone, Debug, PartialEq)]
pub struct BufferTexture {
    pub sampler: usize,
    pub texels: crate::StoreRange,
    pub format: Format,
    /// Less than the layout has, if there are three channels.
    pub texel_bytes: usize,
}

impl BufferTexture {
    pub const MAX_TEXELS: usize = 1 << 27;

    #[inline(always)]
    pub(crate) fn texel_count(&self) -> usize {
        (self.texels.range.len() / self.texel_bytes).min(Self::MAX_TEXELS)
    }
}

/// A programmable stage with its textures, by sampler index. A missing one samples as (0, 0, 0, 1).
#[derive(Clone, Debug, PartialEq)]
pub struct Shader {
    pub stage: Bound,
    pub textures: Vec<Option<BoundTexture>>,
    pub buffer_textures: Vec<BufferTexture>,
    /// One for each of the stage's uniform blocks, and then those of the buffer textures.
    pub buffers: Vec<Option<crate::StoreRange>>,
}

impl Shader {
    /// Calls `run` with the bytes of each uniform block.
    #[inline(always)]
    pub(crate) fn with_blocks(&self, run: impl FnOnce(&[&[u8]])) {
        let mut blocks = smallvec::SmallVec::<[&[u8]; 8]>::new();
        for buffer in &self.buffers {
            blocks.push(buffer.as_ref().map_or(&[][..], |buffer| buffer.bytes()));
        }
        run(&blocks);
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
    pub arguments: [CombineArgument; 4],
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
    /// These three take the first argument times the third, and then the second.
    ModulateAdd,
    ModulateAddSigned,
    ModulateSubtract,
    /// These two add the product of the first two arguments to that of the last two.
    AddProducts,
    AddProductsSigned,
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
    /// Another unit's texture. If that unit is not enabled, this one passes its input through, but a sum of products
    /// takes white.
    Unit(u8),
    Constant,
    Primary,
    Previous,
    Zero,
    One,
}
