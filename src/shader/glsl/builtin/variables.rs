//! The built-in inputs, outputs and constants.

use super::Dialect;
use super::uniforms::uniform;
use crate::glsl::diagnostic::Position;
use crate::glsl::syntax::{Storage, Variable};
use crate::glsl::types::Type;
use crate::limits::*;
use crate::{Port, Signal, StageKind, attribute};

const CONSTANTS: [(&str, usize); 12] = [
    ("gl_MaxLights", MAX_LIGHTS),
    ("gl_MaxClipPlanes", MAX_CLIP_PLANES),
    ("gl_MaxTextureUnits", MAX_TEXTURE_COORDS),
    ("gl_MaxTextureCoords", MAX_TEXTURE_COORDS),
    ("gl_MaxVertexAttribs", MAX_VERTEX_ATTRIBS),
    ("gl_MaxVertexUniformComponents", MAX_UNIFORM_COMPONENTS),
    ("gl_MaxVaryingFloats", MAX_VARYING_FLOATS),
    ("gl_MaxVertexTextureImageUnits", MAX_TEXTURE_IMAGE_UNITS),
    ("gl_MaxCombinedTextureImageUnits", MAX_COMBINED_TEXTURE_IMAGE_UNITS),
    ("gl_MaxTextureImageUnits", MAX_TEXTURE_IMAGE_UNITS),
    ("gl_MaxFragmentUniformComponents", MAX_UNIFORM_COMPONENTS),
    ("gl_MaxDrawBuffers", MAX_DRAW_BUFFERS),
];

pub fn variable(name: &str, dialect: Dialect, position: Position) -> Option<Variable> {
    if let Some(&(_, value)) = CONSTANTS.iter().find(|&&(known, _)| known == name) {
        let constant = Some([value as u32].into());
        return Some(Variable { constant, ..Variable::new(name, Type::INT, Storage::Const, position) });
    }
    let short_name = name.strip_prefix("gl_")?;
    let by_stage = match dialect.stage {
        StageKind::Vertex | StageKind::Geometry => vertex_variable(short_name),
        StageKind::Fragment => fragment_variable(short_name),
    };
    let (ty, storage) = by_stage.or_else(|| uniform(short_name))?;
    Some(Variable::new(name, ty, storage, position))
}

fn signals(port: Port, components: u8) -> impl Iterator<Item = Signal> {
    (0..components).map(move |component| Signal { port, component })
}

fn input(port: Port, components: u8) -> (Type, Storage) {
    (Type::vec(components), Storage::Input(signals(port, components).collect()))
}

fn output(port: Port, components: u8) -> (Type, Storage) {
    (Type::vec(components), Storage::Output(signals(port, components).collect()))
}

fn array_signals(port: fn(u8) -> Port, length: usize) -> Vec<Signal> {
    (0..length as u8).flat_map(|index| signals(port(index), 4)).collect()
}

fn vertex_variable(name: &str) -> Option<(Type, Storage)> {
    Some(match name {
        "Vertex" => input(Port::Attribute(attribute::POSITION), 4),
        "Normal" => input(Port::Attribute(attribute::NORMAL), 3),
        "Color" => input(Port::Attribute(attribute::COLOR), 4),
        "SecondaryColor" => input(Port::Attribute(attribute::SECONDARY_COLOR), 4),
        "FogCoord" => input(Port::Attribute(attribute::FOG), 1),
        "Position" => output(Port::Position, 4),
        "PointSize" => output(Port::PointSize, 1),
        "ClipVertex" => output(Port::ClipVertex, 4),
        "FrontColor" => output(Port::Color, 4),
        "BackColor" => output(Port::BackColor, 4),
        "FrontSecondaryColor" => output(Port::SecondaryColor, 4),
        "BackSecondaryColor" => output(Port::BackSecondaryColor, 4),
        "FogFragCoord" => output(Port::Fog, 1),
        "TexCoord" => (Type::vec(4).array(0), Storage::Output(array_signals(Port::TexCoord, MAX_TEXTURE_COORDS))),
        _ => match name.strip_prefix("MultiTexCoord")?.as_bytes() {
            &[digit @ b'0'..=b'7'] => input(Port::Attribute(attribute::TEX_COORD + digit - b'0'), 4),
            _ => return None,
        },
    })
}

fn fragment_variable(name: &str) -> Option<(Type, Storage)> {
    Some(match name {
        "FragCoord" => input(Port::FragCoord, 4),
        "FrontFacing" => (Type::BOOL, input(Port::FrontFacing, 1).1),
        "PointCoord" => input(Port::PointCoord, 2),
        "Color" => input(Port::Color, 4),
        "SecondaryColor" => input(Port::SecondaryColor, 4),
        "FogFragCoord" => input(Port::Fog, 1),
        "TexCoord" => (Type::vec(4).array(0), Storage::Input(array_signals(Port::TexCoord, MAX_TEXTURE_COORDS))),
        "FragColor" => output(Port::FragColor, 4),
        "FragDepth" => output(Port::FragDepth, 1),
        "FragData" => {
            (Type::vec(4).array(MAX_DRAW_BUFFERS), Storage::Output(array_signals(Port::FragData, MAX_DRAW_BUFFERS)))
        }
        _ => return None,
    })
}
