//! The built-in inputs, outputs and constants.

use super::uniforms::uniform;
use crate::glsl::diagnostic::Position;
use crate::glsl::dialect::{Dialect, NEVER};
use crate::glsl::extensions::Extensions;
use crate::glsl::types::Type;
use crate::glsl::variable::{Interface, Storage, Variable};
use crate::limits::*;
use crate::{Port, Signal, StageKind, attribute};

/// The block of the built-in values that pass from a vertex to the next stage.
pub const PER_VERTEX: &str = "gl_PerVertex";

const PER_VERTEX_NAMES: [&str; 10] = [
    "gl_Position",
    "gl_PointSize",
    "gl_ClipDistance",
    "gl_ClipVertex",
    "gl_FrontColor",
    "gl_BackColor",
    "gl_FrontSecondaryColor",
    "gl_BackSecondaryColor",
    "gl_TexCoord",
    "gl_FogFragCoord",
];

/// A type, and the signal of each component. An array with no size has those of its greatest length.
type Signals = (Type, Vec<Signal>);

pub fn variable(name: &str, dialect: Dialect, position: Position) -> Option<Variable> {
    let short_name = name.strip_prefix("gl_")?;
    if let Some(value) = constant(short_name, dialect) {
        let constant = Some([value as u32].into());
        return Some(Variable { constant, ..Variable::new(name, Type::INT, Storage::Const, position) });
    }
    let (input, output) = match dialect.stage {
        StageKind::Vertex => (vertex_input(short_name, dialect), per_vertex(short_name, dialect)),
        StageKind::Geometry => {
            let input = (short_name == "PrimitiveIDIn").then(|| integer(Port::PrimitiveId));
            (input, geometry_output(short_name, dialect))
        }
        StageKind::Fragment => (fragment_input(short_name, dialect), fragment_output(short_name, dialect)),
    };
    let (ty, storage) = match (input, output) {
        (Some((ty, signals)), _) => (ty, Storage::BuiltInInput(signals)),
        (_, Some((ty, signals))) => (ty, Storage::BuiltInOutput(signals)),
        _ => uniform(short_name).filter(|_| short_name == "DepthRange" || dialect.has_fixed_function())?,
    };
    Some(Variable::new(name, ty, storage, position))
}

pub fn per_vertex_names(dialect: Dialect) -> impl Iterator<Item = &'static str> {
    PER_VERTEX_NAMES.into_iter().filter(move |name| per_vertex(&name[3..], dialect).is_some())
}

/// An output, or a member of `gl_in`.
pub fn per_vertex_member(name: &str, interface: Interface, dialect: Dialect, position: Position) -> Option<Variable> {
    let (ty, signals) = per_vertex(name.strip_prefix("gl_")?, dialect)?;
    Some(match interface {
        Interface::Input => {
            Variable::new(&format!("{PER_VERTEX}.{name}"), ty, Storage::BuiltInInput(signals), position)
        }
        _ => Variable::new(name, ty, Storage::BuiltInOutput(signals), position),
    })
}

/// The most elements that an array declared without a size can get.
pub fn longest_array(variable: &Variable) -> usize {
    match &variable.storage {
        Storage::BuiltInInput(signals) | Storage::BuiltInOutput(signals) => {
            signals.len() / variable.ty.element().components()
        }
        _ => usize::MAX,
    }
}

fn constant(name: &str, dialect: Dialect) -> Option<i32> {
    let is_old = dialect.has_fixed_function();
    let is_desktop = !dialect.is_es;
    let has_offsets = dialect.has_integers();
    let value = match name {
        "MinProgramTexelOffset" if has_offsets => return Some(MIN_TEXEL_OFFSET),
        "MaxProgramTexelOffset" if has_offsets => return Some(MAX_TEXEL_OFFSET),
        "MaxVertexAttribs" => MAX_VERTEX_ATTRIBS,
        "MaxVertexTextureImageUnits" | "MaxTextureImageUnits" => MAX_TEXTURE_IMAGE_UNITS,
        "MaxCombinedTextureImageUnits" => MAX_COMBINED_TEXTURE_IMAGE_UNITS,
        "MaxDrawBuffers" => draw_buffers(dialect),
        "MaxLights" if is_old => MAX_LIGHTS,
        "MaxClipPlanes" if is_old => MAX_CLIP_PLANES,
        "MaxTextureUnits" | "MaxTextureCoords" if is_old => MAX_TEXTURE_COORDS,
        "MaxVertexUniformComponents" | "MaxFragmentUniformComponents" if is_desktop => MAX_UNIFORM_COMPONENTS,
        "MaxVaryingFloats" if is_desktop => MAX_VARYING_FLOATS,
        "MaxVertexUniformVectors" | "MaxFragmentUniformVectors" if dialect.is_es => MAX_UNIFORM_COMPONENTS / 4,
        "MaxVaryingVectors" if dialect.is_es && dialect.version == 100 => MAX_VARYING_FLOATS / 4,
        "MaxVertexOutputVectors" | "MaxFragmentInputVectors" if dialect.since(NEVER, 300) => MAX_VARYING_FLOATS / 4,
        "MaxClipDistances" if dialect.since(130, NEVER) => MAX_CLIP_PLANES,
        "MaxVaryingComponents" if dialect.since(130, NEVER) => MAX_VARYING_FLOATS,
        _ if !dialect.since(150, NEVER) => return None,
        "MaxVertexOutputComponents"
        | "MaxGeometryInputComponents"
        | "MaxGeometryOutputComponents"
        | "MaxGeometryVaryingComponents"
        | "MaxFragmentInputComponents" => MAX_VARYING_FLOATS,
        "MaxGeometryTextureImageUnits" => MAX_TEXTURE_IMAGE_UNITS,
        "MaxGeometryOutputVertices" => MAX_GEOMETRY_OUTPUT_VERTICES,
        "MaxGeometryTotalOutputComponents" => MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS,
        "MaxGeometryUniformComponents" => MAX_UNIFORM_COMPONENTS,
        _ => return None,
    };
    Some(value as i32)
}

fn draw_buffers(dialect: Dialect) -> usize {
    if dialect.since(110, 300) || dialect.has(Extensions::ES_DRAW_BUFFERS) { MAX_DRAW_BUFFERS } else { 1 }
}

fn floats(port: Port, components: u8) -> Signals {
    (Type::vec(components), (0..components).map(|component| Signal { port, component }).collect())
}

fn integer(port: Port) -> Signals {
    (Type::INT, floats(port, 1).1)
}

fn vectors(port: fn(u8) -> Port, count: usize) -> Vec<Signal> {
    (0..count as u8).flat_map(|index| floats(port(index), 4).1).collect()
}

fn vertex_input(name: &str, dialect: Dialect) -> Option<Signals> {
    let has_instances = dialect.has(Extensions::DRAW_INSTANCED);
    Some(match name {
        "VertexID" if dialect.has_integers() => integer(Port::VertexId),
        "InstanceID" if dialect.since(140, 300) || has_instances || dialect.has(Extensions::GPU_SHADER_4) => {
            integer(Port::InstanceId)
        }
        "InstanceIDARB" if has_instances => integer(Port::InstanceId),
        "InstanceIDEXT" if dialect.has(Extensions::ES_DRAW_INSTANCED) => integer(Port::InstanceId),
        _ if !dialect.has_fixed_function() => return None,
        "Vertex" => floats(Port::Attribute(attribute::POSITION), 4),
        "Normal" => floats(Port::Attribute(attribute::NORMAL), 3),
        "Color" => floats(Port::Attribute(attribute::COLOR), 4),
        "SecondaryColor" => floats(Port::Attribute(attribute::SECONDARY_COLOR), 4),
        "FogCoord" => floats(Port::Attribute(attribute::FOG), 1),
        _ => match name.strip_prefix("MultiTexCoord")?.as_bytes() {
            &[digit @ b'0'..=b'7'] => floats(Port::Attribute(attribute::TEX_COORD + digit - b'0'), 4),
            _ => return None,
        },
    })
}

fn per_vertex(name: &str, dialect: Dialect) -> Option<Signals> {
    Some(match name {
        "Position" => floats(Port::Position, 4),
        "PointSize" => floats(Port::PointSize, 1),
        "ClipDistance" if dialect.since(130, NEVER) => {
            (Type::FLOAT.array(0), vectors(Port::ClipDistance, MAX_CLIP_PLANES / 4))
        }
        _ if !dialect.has_fixed_function() => return None,
        "ClipVertex" => floats(Port::ClipVertex, 4),
        "FrontColor" => floats(Port::Color, 4),
        "BackColor" => floats(Port::BackColor, 4),
        "FrontSecondaryColor" => floats(Port::SecondaryColor, 4),
        "BackSecondaryColor" => floats(Port::BackSecondaryColor, 4),
        "FogFragCoord" => floats(Port::Fog, 1),
        "TexCoord" => (Type::vec(4).array(0), vectors(Port::TexCoord, MAX_TEXTURE_COORDS)),
        _ => return None,
    })
}

fn geometry_output(name: &str, dialect: Dialect) -> Option<Signals> {
    match name {
        "PrimitiveID" => Some(integer(Port::PrimitiveId)),
        "Layer" => Some(integer(Port::Layer)),
        _ => per_vertex(name, dialect),
    }
}

fn fragment_input(name: &str, dialect: Dialect) -> Option<Signals> {
    Some(match name {
        "FragCoord" => floats(Port::FragCoord, 4),
        "FrontFacing" => (Type::BOOL, floats(Port::FrontFacing, 1).1),
        "PointCoord" => floats(Port::PointCoord, 2),
        "PrimitiveID" if dialect.since(150, NEVER) || dialect.has(Extensions::GPU_SHADER_4) => {
            integer(Port::PrimitiveId)
        }
        "ClipDistance" | "FogFragCoord" | "TexCoord" => return per_vertex(name, dialect),
        "Color" => return per_vertex("FrontColor", dialect),
        "SecondaryColor" => return per_vertex("FrontSecondaryColor", dialect),
        _ => return None,
    })
}

fn fragment_output(name: &str, dialect: Dialect) -> Option<Signals> {
    Some(match name {
        "FragDepth" if dialect.since(110, 300) => floats(Port::FragDepth, 1),
        "FragDepthEXT" if dialect.has(Extensions::ES_FRAG_DEPTH) => floats(Port::FragDepth, 1),
        _ if dialect.since(NEVER, 300) => return None,
        "FragColor" => floats(Port::FragColor, 4),
        "FragData" => (Type::vec(4).array(draw_buffers(dialect)), vectors(Port::FragData, draw_buffers(dialect))),
        _ => return None,
    })
}
