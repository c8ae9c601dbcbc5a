//! What all lookups in one texture have in common.

use patina_image::{Field, Image, Layout, Precision};

use super::surroundings::{Surroundings, surroundings};
use crate::sample::block_lod::BlockLod;
use crate::sample::cube::FACES;
use crate::{Bits, Color, LayerChoice, Swizzle, Texture, TextureKind, Wrap};

/// The layouts that are sampled most. Each has loops of its own.
pub(super) const COMMON_LAYOUTS: [Layout; 9] = [
    Layout::BGRA8,
    Layout::RGBA_HALF,
    Layout::RGBA_FLOAT,
    Layout::DEPTH_STENCIL,
    Layout::new(Precision::SmallFloat, 3),
    Layout::new(Precision::Unorm8, 1),
    Layout::new(Precision::Unorm16, 1),
    Layout::new(Precision::Half, 1),
    Layout::new(Precision::Float, 1),
];

pub struct BatchTexture {
    pub(super) levels: Vec<MipImage>,
    pub(super) block_lod: BlockLod,
    pub(super) needs_lod: bool,
    pub(super) is_one_texel: bool,
    pub(super) wrapping: Wrapping,
    /// None unless there are layers to choose among.
    pub(super) layer_choice: Option<LayerChoice>,
    /// By stored channel.
    pub(super) border: Color,
    pub(super) fields: [Field; 4],
    pub(super) texel_bytes: usize,
    /// An index into `COMMON_LAYOUTS`, unless the texels are sRGB.
    pub(super) common: Option<usize>,
    /// The stored channel or the constant in each channel of a result.
    pub(super) sources: [Swizzle; 4],
    /// For each set of a result's channels, the stored ones that it needs.
    pub(super) stored_channels: [u8; 16],
    /// A bit for each channel of a result that is not the stored one of its number.
    pub(super) moved_channels: u8,
    /// Whether no channel of a result comes from a stored one after it.
    pub(super) only_moves_up: bool,
    /// What stands for a missing alpha.
    pub(super) one: f32,
}

impl BatchTexture {
    #[cold]
    pub fn new(texture: &Texture) -> BatchTexture {
        let format = texture.format;
        let sources = texture.sources();
        let stored_for = |wanted: usize| Bits(wanted as u64).fold(0, |all, channel| all | sources[channel].bit());
        let moved = (0..4).filter(|&channel| sources[channel] as usize != channel);
        BatchTexture {
            levels: texture.images.chunks(texture.kind.images()).map(|faces| MipImage::new(texture, faces)).collect(),
            block_lod: BlockLod::new(texture),
            needs_lod: texture.needs_lod(),
            is_one_texel: texture.is_one_texel(),
            wrapping: Wrapping::new(texture.wrap(), texture.kind),
            layer_choice: (texture.kind.is_array() && texture.layers() > 1).then(|| texture.layer_choice()),
            border: texture.stored_border(),
            fields: std::array::from_fn(|channel| format.field(channel)),
            texel_bytes: format.layout.pixel_bytes(),
            common: COMMON_LAYOUTS.iter().position(|&layout| layout == format.layout && !format.srgb),
            sources,
            stored_channels: std::array::from_fn(stored_for),
            moved_channels: moved.fold(0, |all, channel| all | 1 << channel),
            only_moves_up: (0..4).all(|channel| sources[channel].bit() <= 1 << channel),
            one: format.one(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Wrapping {
    pub modes: [Wrap; 3],
    /// Whether any of the texture's axes repeats.
    pub repeats: bool,
    /// Whether any has a mode other than repeating and clamping to the edge.
    pub folds: bool,
}

impl Wrapping {
    pub fn new(modes: [Wrap; 3], kind: TextureKind) -> Wrapping {
        let used = &modes[..kind.axes()];
        let folds = used.iter().any(|mode| !matches!(mode, Wrap::Repeat | Wrap::ClampToEdge));
        Wrapping { modes, repeats: used.contains(&Wrap::Repeat), folds }
    }
}

/// One level of a texture, without any stored border. The texture keeps its images alive.
pub(super) struct MipImage {
    /// Texel (0, 0, 0) of each face.
    pub origins: [*const u8; FACES],
    /// The axes up to the last that has more than one texel. Many programs keep a table in a 2D texture of one row.
    pub axes: usize,
    pub size: [i32; 3],
    /// The texels in a unit of each coordinate, and the reverse.
    pub scale: [f32; 3],
    pub texel_size: [f32; 3],
    /// The texels from one to the next along each axis, and from a layer to the next.
    pub strides: [i32; 3],
    pub layer_stride: i32,
    /// Whether it is a clamped volume of one normalised channel. Its filter takes the next row and slice whatever their
    /// weights, so it needs one offset for each pixel instead of four.
    pub has_fixed_steps: bool,
    /// Only for a seamless cube.
    pub surroundings: Option<Box<Surroundings>>,
}

// SAFETY: the texels are only read, and the images that they belong to may be shared.
unsafe impl Send for MipImage {}
// SAFETY: as above.
unsafe impl Sync for MipImage {}

impl MipImage {
    fn new(texture: &Texture, faces: &[std::sync::Arc<Image>]) -> MipImage {
        let kind = texture.kind;
        let first = &*faces[0];
        let strides = first.strides();
        let border = i32::from(texture.has_border);
        let corner: i32 = strides[..kind.axes()].iter().map(|stride| border * stride).sum();
        let origin = |image: &Image, slice: usize| {
            let texels = corner as isize + slice as isize * strides[2] as isize;
            image.origin().cast_const().wrapping_offset(texels * texture.format.layout.pixel_bytes() as isize)
        };
        let size = texture.inner_size(first);
        // A cube's filter may reach the next face along either axis.
        let last_axis = (1..kind.axes()).rfind(|&axis| size[axis] > 1 || kind.is_cube()).unwrap_or(0);
        let scale = texture.scale(first);
        let layout = texture.format.layout;
        let is_plain_number = layout.channels() == 1
            && matches!(layout.precision, Precision::Unorm8 | Precision::Unorm16)
            && !texture.format.srgb
            && texture.sampler.compare.is_none();
        let mut image = MipImage {
            origins: match kind {
                TextureKind::Cube => std::array::from_fn(|face| origin(&faces[face], 0)),
                TextureKind::CubeArray => std::array::from_fn(|face| origin(first, face)),
                _ => [origin(first, 0); FACES],
            },
            axes: last_axis + 1,
            size,
            scale,
            texel_size: scale.map(f32::recip),
            strides,
            layer_stride: strides[if kind == TextureKind::OneDArray { 1 } else { 2 }],
            has_fixed_steps: last_axis == 2 && is_plain_number && !texture.wrap().contains(&Wrap::Repeat),
            surroundings: None,
        };
        let texel_bytes = texture.format.layout.pixel_bytes();
        image.surroundings =
            texture.is_seamless_cube().then(|| Box::new(surroundings(image.origins, size[0], strides[1], texel_bytes)));
        image
    }
}
