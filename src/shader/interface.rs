//! What a running shader and the renderer know of each other.
//!
//! Fragments come in groups of eight lanes that cover 4×2 pixels: lanes 0–3 are the lower row, left to right, and
//! lanes 4–7 the row above. Lanes outside the primitive hold extrapolated inputs, so that derivatives work.

use patina_simd::Lanes;

/// The numbers of the vertex attributes.
pub mod attribute {
    pub const POSITION: u8 = 0;
    pub const NORMAL: u8 = 1;
    /// In a colour-index context, the first component is the index.
    pub const COLOR: u8 = 2;
    pub const SECONDARY_COLOR: u8 = 3;
    pub const FOG: u8 = 4;
    pub const EDGE_FLAG: u8 = 5;
    /// Only OpenGL ES 1 has it.
    pub const POINT_SIZE: u8 = 7;
    /// The first of eight.
    pub const TEX_COORD: u8 = 8;
    /// The first of sixteen. Generic attribute 0 is another name for `POSITION`, so this one itself is unused.
    pub const GENERIC: u8 = 16;
    /// The first of twelve, for glMaterial between vertices: ambient, diffuse, specular, emission, shininess and
    /// colour indices of the front, then the same of the back.
    pub const MATERIAL: u8 = 32;
    pub const COUNT: usize = 44;

    /// The number of a generic attribute.
    pub const fn generic(index: u8) -> u8 {
        if index == 0 { POSITION } else { GENERIC + index }
    }
}

/// A four-component value that enters or leaves a stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Port {
    /// A vertex input, numbered as in `attribute`.
    Attribute(u8),

    // Vertex outputs for fixed hardware. Without `ClipVertex`, user planes clip `Position`, taken back to eye space.
    Position,
    PointSize,
    ClipVertex,
    BackColor,
    BackSecondaryColor,

    // Vertex outputs that become fragment inputs. The renderer clamps the colours and picks the side.
    Color,
    SecondaryColor,
    Fog,
    TexCoord(u8),
    Generic(u8),

    // Fragment inputs. `FrontFacing` is 1.0 or 0.0.
    FragCoord,
    FrontFacing,
    PointCoord,

    // Fragment outputs. `FragColor` goes to every draw buffer; depth is component 0 of `FragDepth`.
    FragColor,
    FragData(u8),
    FragDepth,
    /// The second colour of GL_ARB_blend_func_extended.
    SecondSource,

    /// Four distances each, from the last stage that has vertices to the fragment stage.
    ClipDistance(u8),

    // Integers, in component 0.
    /// A vertex input.
    VertexId,
    /// A vertex input.
    InstanceId,
    /// An input and an output of the geometry stage, and a fragment input.
    PrimitiveId,
    /// A geometry output, and a fragment input.
    Layer,
}

/// How a fragment input varies across a primitive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Interpolation {
    #[default]
    Smooth,
    /// Without perspective correction.
    Linear,
    /// The provoking vertex's bits, which may be those of an integer.
    Flat,
}

/// One component of a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signal {
    pub port: Port,
    pub component: u8,
}

/// Where a texture lookup gets its level of detail.
#[derive(Clone, Copy)]
pub enum Lod<'a> {
    /// From neighbouring lanes. Vertex shaders use `Explicit`.
    Implicit,
    Bias(&'a Lanes),
    Explicit(&'a Lanes),
    Gradient {
        x: [&'a Lanes; 3],
        y: [&'a Lanes; 3],
    },
}

/// What a lookup asks of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    /// A filtered colour or comparison.
    Filter,
    /// This channel of the four texels that a linear filter would mix.
    Gather(u8),
    /// One texel. The coordinates, the layer and `Lod::Explicit` hold integers; the last is the level or the sample.
    Fetch,
    /// The width, height, and depth or layers, as integers. `Lod::Explicit` holds the level as an integer.
    Size,
}

/// One texture lookup for a batch.
#[derive(Clone, Copy)]
pub struct SampleRequest<'a> {
    /// An index into the textures that came with the shader.
    pub sampler: usize,
    pub access: Access,
    /// s, t and r, already divided by q. Those that the texture lacks are ignored.
    pub coordinates: [&'a Lanes; 3],
    /// The layer of an array texture, not yet rounded. Other textures ignore it.
    pub layer: &'a Lanes,
    /// The depth to compare with, in a shadow lookup.
    pub reference: Option<&'a Lanes>,
    pub lod: Lod<'a>,
    /// Whole texels to add along each axis.
    pub offset: [i8; 3],
    /// A bit for each channel of the result that is used. The others may be left with any values.
    pub channels: u8,
    /// A bit for each group of eight lanes to sample. The results of the others may be left with any values.
    pub blocks: u32,
}

impl<'a> SampleRequest<'a> {
    /// A filtered lookup of every channel, with the level of detail from neighbouring lanes.
    #[inline(always)]
    pub fn plain(sampler: usize, coordinates: [&'a Lanes; 3], blocks: u32) -> SampleRequest<'a> {
        SampleRequest {
            sampler,
            access: Access::Filter,
            coordinates,
            layer: coordinates[0],
            reference: None,
            lod: Lod::Implicit,
            offset: [0; 3],
            channels: 0xf,
            blocks,
        }
    }
}

/// The renderer's textures, as a shader sees them.
pub trait Samplers {
    /// Any coordinate is harmless. An integer texture gives integers, by their bits. A comparison is in channel 0, and
    /// in the others as the texture's depth mode has it.
    fn sample(&mut self, request: &SampleRequest, rgba: &mut [Lanes; 4]);
}

/// The outputs of a geometry stage at the moment that it emits a vertex.
#[derive(Clone, Copy)]
pub struct Outputs<'a> {
    pub(crate) slots: &'a [Lanes],
    pub(crate) numbers: &'a [u32],
}

impl<'a> Outputs<'a> {
    /// The value of `Bound::outputs()[index]`.
    #[inline]
    pub fn get(&self, index: usize) -> &'a Lanes {
        &self.slots[self.numbers[index] as usize]
    }
}

/// The most lanes that a geometry stage runs on at once, so that a set of them is one integer.
pub const EMITTING_LANES: usize = u128::BITS as usize;

/// Takes what a geometry stage makes. Each lane is one input primitive, and bit n of `lanes` is lane n.
pub trait Emitter {
    /// A lane may call this any number of times, whatever its shader declared.
    fn emit_vertex(&mut self, lanes: u128, outputs: Outputs);
    fn end_primitive(&mut self, lanes: u128);
}

/// What the renderer lends a stage for one run.
pub struct Resources<'a> {
    pub samplers: &'a mut dyn Samplers,
    /// The bytes of each of `Stage::blocks`, with any alignment. What is missing reads as zero.
    pub blocks: &'a [&'a [u8]],
    pub emitter: Option<&'a mut dyn Emitter>,
}

impl<'a> Resources<'a> {
    /// With no uniform blocks and no emitter.
    #[inline]
    pub fn new(samplers: &'a mut dyn Samplers) -> Resources<'a> {
        Resources { samplers, blocks: &[], emitter: None }
    }

    #[inline(always)]
    pub(crate) fn block(&self, index: u32) -> &'a [u8] {
        self.blocks.get(index as usize).copied().unwrap_or_default()
    }
}

/// A fragment stage that does nothing but multiply one texel of its only sampler by a colour. The lookup is filtered,
/// has two coordinates, and takes its level of detail from neighbouring lanes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Modulation<F> {
    /// The numbers of two inputs.
    pub coordinates: [usize; 2],
    /// A channel without it is its factor alone.
    pub has_texel: [bool; 4],
    pub factors: [F; 4],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Factor {
    /// The same throughout the draw.
    Steady(f32),
    /// The number of an input.
    Input(usize),
}
