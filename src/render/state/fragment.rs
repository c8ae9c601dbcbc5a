//! How fragments get their colour, and how they are tested and written.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use smallvec::SmallVec;

use super::{BoundTexture, Color, Compare, MAX_DRAW_BUFFERS, Shader, TextureUnit};

/// Where a fragment's colour comes from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ShadingState {
    /// Replaces all the rest.
    pub shader: Option<Shader>,
    /// In ascending order.
    pub units: SmallVec<[TextureUnit; 2]>,
    /// Whether the secondary colour is added: GL_COLOR_SUM, or lighting with a separate specular colour.
    pub color_sum: bool,
    pub fog: Option<Fog>,
}

impl ShadingState {
    pub(crate) fn textures(&self) -> impl Iterator<Item = &BoundTexture> {
        let of_shader = self.shader.iter().flat_map(|shader| shader.textures.iter().flatten());
        of_shader.chain(self.units.iter().map(|unit| &unit.texture))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fog {
    pub mode: FogMode,
    /// In a colour-index context, the first component is the fog index.
    pub color: Color,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FogMode {
    Linear { start: f32, end: f32 },
    Exp { density: f32 },
    Exp2 { density: f32 },
}

/// The per-fragment operations. A test whose buffer the target lacks is skipped.
#[derive(Clone, Debug, PartialEq)]
pub struct OutputState {
    /// Whether colours are kept within [0, 1] as they are shaded.
    pub clamps_color: bool,
    /// The four coverage operations apply only while multisampling.
    pub alpha_to_coverage: bool,
    pub alpha_to_one: bool,
    /// The value, and whether to invert the mask.
    pub sample_coverage: Option<(f32, bool)>,
    /// A bit for each sample that may be covered.
    pub sample_mask: u8,
    pub alpha_test: Option<(Compare, f32)>,
    /// The least and the greatest stored depth at which a fragment is kept.
    pub depth_bounds: Option<[f32; 2]>,
    /// For front and back faces.
    pub stencil: Option<[StencilFace; 2]>,
    pub depth_test: Option<Compare>,
    pub depth_write: bool,
    /// Counts the samples that pass, for an occlusion query.
    pub counter: Option<Counter>,
    /// By output.
    pub blends: [Option<Blend>; MAX_DRAW_BUFFERS],
    /// Clamped for fixed-point buffers.
    pub blend_color: Color,
    /// The low four bits of the GL enumerant. It overrides `blends`.
    pub logic_op: Option<u8>,
    /// By output.
    pub color_masks: [[bool; 4]; MAX_DRAW_BUFFERS],
    pub index_mask: u8,
}

impl Default for OutputState {
    fn default() -> OutputState {
        OutputState {
            clamps_color: true,
            alpha_to_coverage: false,
            alpha_to_one: false,
            sample_coverage: None,
            sample_mask: u8::MAX,
            alpha_test: None,
            depth_bounds: None,
            stencil: None,
            depth_test: None,
            depth_write: true,
            counter: None,
            blends: [None; _],
            blend_color: [0.0; 4],
            logic_op: None,
            color_masks: [[true; 4]; _],
            index_mask: 0xff,
        }
    }
}

/// A number that queued drawing adds to. It is final once a later mark is reached.
#[derive(Clone, Debug, Default)]
pub struct Counter(pub Arc<AtomicU64>);

impl PartialEq for Counter {
    fn eq(&self, other: &Counter) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StencilFace {
    pub compare: Compare,
    pub reference: u8,
    pub value_mask: u8,
    pub write_mask: u8,
    pub fail: StencilOp,
    pub depth_fail: StencilOp,
    pub pass: StencilOp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StencilOp {
    Keep,
    Zero,
    Replace,
    Increment,
    Decrement,
    Invert,
    IncrementWrap,
    DecrementWrap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blend {
    pub color: BlendFunction,
    pub alpha: BlendFunction,
}

impl Blend {
    pub fn reads_second_source(&self) -> bool {
        use BlendFactor::*;
        let factors = [self.color.source, self.color.destination, self.alpha.source, self.alpha.destination];
        factors
            .iter()
            .any(|factor| matches!(factor, SecondColor | OneMinusSecondColor | SecondAlpha | OneMinusSecondAlpha))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlendFunction {
    pub equation: BlendEquation,
    pub source: BlendFactor,
    pub destination: BlendFactor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlendEquation {
    Add,
    Subtract,
    ReverseSubtract,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlendFactor {
    Zero,
    One,
    SourceColor,
    OneMinusSourceColor,
    SourceAlpha,
    OneMinusSourceAlpha,
    DestinationColor,
    OneMinusDestinationColor,
    DestinationAlpha,
    OneMinusDestinationAlpha,
    ConstantColor,
    OneMinusConstantColor,
    ConstantAlpha,
    OneMinusConstantAlpha,
    SourceAlphaSaturate,
    SecondColor,
    OneMinusSecondColor,
    SecondAlpha,
    OneMinusSecondAlpha,
}
