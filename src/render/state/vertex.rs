//! What happens to vertices. Matrices are column-major, as OpenGL stores them.

use std::sync::Arc;

use patina_shader::{FeedbackLayout, GeometryLayout};

use super::{Color, Counter, MAX_CLIP_PLANES, MAX_TEXTURE_UNITS, Shader};
use crate::StoreRange;

pub type Matrix = [f32; 16];

pub const IDENTITY: Matrix = [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.];

/// The identity for a singular matrix.
pub fn inverse(matrix: Matrix) -> Matrix {
    let matrix = glam::DMat4::from_cols_array(&matrix.map(f64::from));
    if matrix.determinant().is_normal() { matrix.inverse().as_mat4().to_cols_array() } else { IDENTITY }
}

/// Apart from the other vertex state, because it changes between almost all draws.
/// The renderer derives the product and the normal matrix, on whichever thread does the work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    pub model_view: Matrix,
    pub projection: Matrix,
}

impl Default for Transform {
    fn default() -> Transform {
        Transform { model_view: IDENTITY, projection: IDENTITY }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct VertexState {
    /// Replaces `lighting`, `normals`, `coordinates` and `fog_distance`.
    pub shader: Option<Shader>,
    /// These two count only together with `shader`.
    pub geometry: Option<Arc<GeometryStage>>,
    pub feedback: Option<Arc<FeedbackTarget>>,
    pub primitives_generated: Option<Counter>,
    /// It is large, and this state is copied whenever a uniform changes.
    pub lighting: Option<Arc<Lighting>>,
    pub normals: NormalScaling,
    /// The texture coordinate sets that are generated or transformed. The others pass through.
    pub coordinates: Vec<CoordinateSet>,
    pub fog_distance: FogDistance,
    /// The enabled planes, in eye coordinates; at most `MAX_CLIP_PLANES`.
    pub clip_planes: Vec<[f32; 4]>,
    /// A bit for each of the last shader's clip distances that is enabled. With any, there are no `clip_planes`.
    pub clip_distances: u8,
    /// Whether GL_CLAMP_VERTEX_COLOR is off.
    pub has_unclamped_colors: bool,
    /// Back-facing polygons take the back colours: two-sided lighting, or GL_VERTEX_PROGRAM_TWO_SIDE under a shader.
    pub two_sided: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FogDistance {
    /// The magnitude of the eye's z. Vertices carry the sign, or a floor that passes under the eye would be all fog.
    #[default]
    AbsoluteZ,
    /// Its magnitude at each vertex.
    AbsoluteVertexZ,
    SignedZ,
    /// From the eye to each vertex.
    Radial,
    Coordinate,
}

#[derive(Debug, PartialEq)]
pub struct GeometryStage {
    pub shader: Shader,
    /// Draws must have its kind of input. `max_vertices` is at most 1,024.
    pub layout: GeometryLayout,
}

/// Where transform feedback writes. All draws must yield one kind of primitive.
#[derive(Debug, PartialEq)]
pub struct FeedbackTarget {
    pub layout: Arc<FeedbackLayout>,
    /// One for each of the layout's.
    pub buffers: Vec<StoreRange>,
    /// How many vertices the buffers have already. Drawing adds to it.
    pub vertices_written: Counter,
    pub primitives_written: Option<Counter>,
}

impl VertexState {
    pub(crate) fn shaders(&self) -> impl Iterator<Item = &Shader> {
        self.shader.iter().chain(self.geometry.as_ref().map(|geometry| &geometry.shader))
    }

    /// By how much a geometry shader may multiply the work and memory of a primitive. Few emit all that they may.
    pub(crate) fn amplification(&self) -> usize {
        self.geometry.as_ref().map_or(1, |geometry| geometry.layout.max_vertices.div_ceil(4).max(1))
    }

    /// Whether whatever reads `Port::Fog` has to drop its sign.
    #[inline(always)]
    pub(crate) fn has_absolute_fog(&self) -> bool {
        self.shader.is_none() && self.fog_distance == FogDistance::AbsoluteZ
    }

    #[inline(always)]
    pub(crate) fn generates_from_normal(&self) -> bool {
        let mut modes = self.coordinates.iter().flat_map(|set| set.generate.iter().flatten());
        modes.any(|mode| matches!(mode, TexGen::SphereMap | TexGen::ReflectionMap | TexGen::NormalMap))
    }
}

const _: () = assert!(MAX_CLIP_PLANES <= 8 && MAX_TEXTURE_UNITS <= 8, "sets of them are bytes");

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NormalScaling {
    #[default]
    None,
    Rescale,
    Normalize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CoordinateSet {
    pub unit: u8,
    pub generate: [Option<TexGen>; 4],
    /// None for the identity.
    pub matrix: Option<Matrix>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TexGen {
    ObjectLinear([f32; 4]),
    EyeLinear([f32; 4]),
    SphereMap,
    ReflectionMap,
    NormalMap,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Lighting {
    /// The enabled lights.
    pub lights: smallvec::SmallVec<[Light; 2]>,
    pub ambient: Color,
    pub local_viewer: bool,
    pub separate_specular: bool,
    /// Front and back. A draw's stream for one of the `attribute::MATERIAL` attributes overrides that property.
    pub materials: [Material; 2],
    /// The properties that follow the vertex colour: bit n stands for attribute `MATERIAL + n`.
    pub color_material: u16,
}

/// Position and direction are in eye coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    pub ambient: Color,
    pub diffuse: Color,
    pub specular: Color,
    pub position: [f32; 4],
    pub spot_direction: [f32; 3],
    pub spot_exponent: f32,
    /// In degrees; 180 for no spot.
    pub spot_cutoff: f32,
    /// Constant, linear and quadratic.
    pub attenuation: [f32; 3],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Material {
    pub ambient: Color,
    pub diffuse: Color,
    pub specular: Color,
    pub emission: Color,
    pub shininess: f32,
    /// Ambient, diffuse and specular, for colour-index lighting.
    pub indexes: [f32; 3],
}

impl Default for Material {
    fn default() -> Material {
        Material {
            ambient: [0.2, 0.2, 0.2, 1.0],
            diffuse: [0.8, 0.8, 0.8, 1.0],
            specular: [0.0, 0.0, 0.0, 1.0],
            emission: [0.0, 0.0, 0.0, 1.0],
            shininess: 0.0,
            indexes: [0.0, 1.0, 1.0],
        }
    }
}
