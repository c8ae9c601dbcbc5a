//! What the IR knows of textures.

use super::{Scalar, Value};
use crate::Access;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SamplerKind {
    OneD,
    TwoD,
    ThreeD,
    Cube,
    Rectangle,
    OneDArray,
    TwoDArray,
    CubeArray,
    Buffer,
    Multisample,
    MultisampleArray,
    /// A 2D image from the window system, with no mipmaps.
    External,
}

impl SamplerKind {
    /// The coordinates of a lookup, not counting the layer.
    #[inline]
    pub fn dimensions(self) -> usize {
        match self {
            SamplerKind::OneD | SamplerKind::OneDArray | SamplerKind::Buffer => 1,
            SamplerKind::TwoD
            | SamplerKind::External
            | SamplerKind::Rectangle
            | SamplerKind::TwoDArray
            | SamplerKind::Multisample
            | SamplerKind::MultisampleArray => 2,
            SamplerKind::ThreeD | SamplerKind::Cube | SamplerKind::CubeArray => 3,
        }
    }

    #[inline]
    pub fn is_array(self) -> bool {
        matches!(
            self,
            SamplerKind::OneDArray | SamplerKind::TwoDArray | SamplerKind::CubeArray | SamplerKind::MultisampleArray
        )
    }
}

/// Where a sampler's texture unit is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    Fixed(u8),
    /// In this word of the program's uniforms.
    Uniform(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sampler {
    pub unit: Unit,
    pub target: SamplerKind,
    pub shadow: bool,
    /// The type of each channel.
    pub texel: Scalar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LodSource {
    Implicit,
    Bias,
    Explicit,
    Gradient,
}

/// The constant part of a texture lookup. Its arguments are the coordinates, the layer of an array, the reference of
/// a comparison, and then the bias, the level or sample, or both gradients. `Access::Size` has the level alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lookup {
    pub sampler: Sampler,
    pub access: Access,
    pub lod: LodSource,
    pub offset: [i8; 3],
    /// If an array of samplers has a variable subscript, how many it could be, and otherwise zero. The arguments then
    /// go on with the address of the chosen one, and the constant address of each. Those replace the unit of `sampler`.
    pub choices: u8,
}

impl Lookup {
    pub fn filtered(sampler: Sampler, lod: LodSource) -> Lookup {
        Lookup { sampler, access: Access::Filter, lod, offset: [0; 3], choices: 0 }
    }

    /// The usual arguments, and those that choose the sampler.
    pub fn split_arguments(self, args: &[Value]) -> (&[Value], &[Value]) {
        args.split_at(args.len() - if self.choices == 0 { 0 } else { 1 + usize::from(self.choices) })
    }

    /// The same lookup in the one sampler at this address.
    pub fn at_address(self, address: u32) -> Lookup {
        Lookup { sampler: Sampler { unit: Unit::Uniform(address), ..self.sampler }, choices: 0, ..self }
    }

    pub fn result_type(self) -> Scalar {
        if self.access == Access::Size { Scalar::Int } else { self.sampler.texel }
    }

    #[inline]
    pub fn compares(self) -> bool {
        self.sampler.shadow && matches!(self.access, Access::Filter | Access::Gather(_))
    }

    pub fn reads_neighbors(self) -> bool {
        self.access == Access::Filter && matches!(self.lod, LodSource::Implicit | LodSource::Bias)
    }
}
