//! The built-in uniforms (GLSL 1.20 §7.5), in terms of `State`.

use crate::Reflectance::{Ambient, Diffuse, Specular};
use crate::glsl::types::Type;
use crate::glsl::variable::Storage;
use crate::limits::{MAX_CLIP_PLANES, MAX_LIGHTS, MAX_TEXTURE_COORDS};
use crate::{MatrixName, Side, State};

/// A type, and where each of its components comes from.
struct StateUniform(Type, Vec<(State, u8)>);

fn vector(state: State) -> StateUniform {
    StateUniform(Type::vec(4), (0..4).map(|component| (state, component)).collect())
}

fn scalar(state: State, component: u8) -> StateUniform {
    StateUniform(Type::FLOAT, vec![(state, component)])
}

fn matrix(state: State, size: u8, transposed: bool) -> StateUniform {
    let cells = (0..size).flat_map(|column| (0..size).map(move |row| (column, row)));
    let source = |(column, row)| (state, if transposed { row * 4 + column } else { column * 4 + row });
    StateUniform(Type::matrix(size, size), cells.map(source).collect())
}

fn array(length: usize, element: impl Fn(u8) -> StateUniform) -> StateUniform {
    StateUniform(element(0).0.array(length), (0..length as u8).flat_map(|index| element(index).1).collect())
}

fn structure<const N: usize>(name: &str, fields: [(&str, StateUniform); N]) -> StateUniform {
    let ty = Type::structure(name, fields.iter().map(|(name, uniform)| (name.to_string(), uniform.0.clone())));
    StateUniform(ty, fields.into_iter().flat_map(|(_, uniform)| uniform.1).collect())
}

fn depth_range() -> StateUniform {
    let field = |component| scalar(State::DepthRange, component);
    structure("gl_DepthRangeParameters", [("near", field(0)), ("far", field(1)), ("diff", field(2))])
}

fn point() -> StateUniform {
    let fields = [
        ("size", scalar(State::PointSize, 0)),
        ("sizeMin", scalar(State::PointSize, 1)),
        ("sizeMax", scalar(State::PointSize, 2)),
        ("fadeThresholdSize", scalar(State::PointSize, 3)),
        ("distanceConstantAttenuation", scalar(State::PointAttenuation, 0)),
        ("distanceLinearAttenuation", scalar(State::PointAttenuation, 1)),
        ("distanceQuadraticAttenuation", scalar(State::PointAttenuation, 2)),
    ];
    structure("gl_PointParameters", fields)
}

fn material(side: Side) -> StateUniform {
    let fields = [
        ("emission", vector(State::Emission(side))),
        ("ambient", vector(State::Material(side, Ambient))),
        ("diffuse", vector(State::Material(side, Diffuse))),
        ("specular", vector(State::Material(side, Specular))),
        ("shininess", scalar(State::Shininess(side), 0)),
    ];
    structure("gl_MaterialParameters", fields)
}

fn light(index: u8) -> StateUniform {
    let spot = State::SpotDirection(index);
    let attenuation = State::LightAttenuation(index);
    let fields = [
        ("ambient", vector(State::Light(index, Ambient))),
        ("diffuse", vector(State::Light(index, Diffuse))),
        ("specular", vector(State::Light(index, Specular))),
        ("position", vector(State::LightPosition(index))),
        ("halfVector", vector(State::LightHalfVector(index))),
        ("spotDirection", StateUniform(Type::vec(3), vec![(spot, 0), (spot, 1), (spot, 2)])),
        ("spotExponent", scalar(attenuation, 3)),
        ("spotCutoff", scalar(State::SpotCutoff(index), 0)),
        ("spotCosCutoff", scalar(spot, 3)),
        ("constantAttenuation", scalar(attenuation, 0)),
        ("linearAttenuation", scalar(attenuation, 1)),
        ("quadraticAttenuation", scalar(attenuation, 2)),
    ];
    structure("gl_LightSourceParameters", fields)
}

fn light_model() -> StateUniform {
    structure("gl_LightModelParameters", [("ambient", vector(State::LightModelAmbient))])
}

fn light_model_product(side: Side) -> StateUniform {
    structure("gl_LightModelProducts", [("sceneColor", vector(State::SceneColor(side)))])
}

fn light_product(index: u8, side: Side) -> StateUniform {
    let field = |reflectance| vector(State::LightProduct(index, side, reflectance));
    structure(
        "gl_LightProducts",
        [("ambient", field(Ambient)), ("diffuse", field(Diffuse)), ("specular", field(Specular))],
    )
}

fn fog() -> StateUniform {
    let field = |component| scalar(State::FogParameters, component);
    let color = vector(State::FogColor);
    structure(
        "gl_FogParameters",
        [("color", color), ("density", field(0)), ("start", field(1)), ("end", field(2)), ("scale", field(3))],
    )
}

/// The struct of a built-in uniform, by the name of its type.
pub fn struct_type(name: &str) -> Option<Type> {
    if !name.starts_with("gl_") || !(name.ends_with("Parameters") || name.ends_with("Products")) {
        return None;
    }
    let side = Side::Front;
    [
        depth_range(),
        point(),
        material(side),
        light(0),
        light_model(),
        light_model_product(side),
        light_product(0, side),
        fog(),
    ]
    .into_iter()
    .map(|uniform| uniform.0)
    .find(|ty| matches!(ty, Type::Struct(structure) if structure.name == name))
}

/// `name` lacks its `gl_`.
pub fn uniform(name: &str) -> Option<(Type, Storage)> {
    let side = if name.starts_with("Back") { Side::Back } else { Side::Front };
    let StateUniform(ty, sources) = match name {
        "NormalMatrix" => matrix(State::InverseMatrix(MatrixName::ModelView), 3, true),
        "NormalScale" => scalar(State::NormalScale, 0),
        "DepthRange" => depth_range(),
        "ClipPlane" => array(MAX_CLIP_PLANES, |index| vector(State::ClipPlane(index))),
        "Point" => point(),
        "FrontMaterial" | "BackMaterial" => material(side),
        "LightSource" => array(MAX_LIGHTS, light),
        "LightModel" => light_model(),
        "FrontLightModelProduct" | "BackLightModelProduct" => light_model_product(side),
        "FrontLightProduct" | "BackLightProduct" => array(MAX_LIGHTS, |index| light_product(index, side)),
        "TextureEnvColor" => array(MAX_TEXTURE_COORDS, |unit| vector(State::TextureEnvironmentColor(unit))),
        "Fog" => fog(),
        _ => named_matrix(name).or_else(|| named_planes(name))?,
    };
    Some((ty, Storage::State(sources)))
}

fn named_matrix(name: &str) -> Option<StateUniform> {
    let (which, form) = name.split_once("Matrix")?;
    let (state, transposed): (fn(MatrixName) -> State, bool) = match form {
        "" => (State::Matrix, false),
        "Inverse" => (State::InverseMatrix, false),
        "Transpose" => (State::Matrix, true),
        "InverseTranspose" => (State::InverseMatrix, true),
        _ => return None,
    };
    let uniform = |name| matrix(state(name), 4, transposed);
    Some(match which {
        "ModelView" => uniform(MatrixName::ModelView),
        "Projection" => uniform(MatrixName::Projection),
        "ModelViewProjection" => uniform(MatrixName::ModelViewProjection),
        "Texture" => array(MAX_TEXTURE_COORDS, |unit| uniform(MatrixName::Texture(unit))),
        _ => return None,
    })
}

fn named_planes(name: &str) -> Option<StateUniform> {
    let (space, letter) = name.split_once("Plane")?;
    let state: fn(u8, u8) -> State = match space {
        "Eye" => State::EyePlane,
        "Object" => State::ObjectPlane,
        _ => return None,
    };
    let coordinate = ["S", "T", "R", "Q"].iter().position(|&known| known == letter)? as u8;
    Some(array(MAX_TEXTURE_COORDS, |unit| vector(state(unit, coordinate))))
}
