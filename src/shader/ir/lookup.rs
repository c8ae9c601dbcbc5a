//! What the IR knows of textures.

use super::Scalar;
use crate::Access;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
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

impl Target {
    /// The coordinates of a lookup, not counting the layer.
    #[inline]
    pub fn dimensions(self) -> usize {
        match self {
            Target::OneD | Target::OneDArray | Target::Buffer => 1,
            Target::TwoD
            | Target::External
            | Target::Rectangle
            | Target::TwoDArray
            | Target::Multisample
            | Target::MultisampleArray => 2,
            Target::ThreeD | Target::Cube | Target::CubeArray => 3,
        }
    }

    #[inline]
    pub fn is_array(self) -> bool {
        matches!(self, Target::OneDArray | Target::TwoDArray | Target::CubeArray | Target::MultisampleArray)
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
    pub target: Target,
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
}

impl Lookup {
    pub fn filtered(sampler: Sampler, lod: LodSource) -> Lookup {
        Lookup { sampler, access: Access::Filter, lod, offset: [0; 3] }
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
