//! The built-in functions, variables and state of GLSL 1.20, chapters 7 and 8.

mod functions;
mod noise;
mod textures;
mod uniforms;
mod variables;

pub use functions::Body;
pub use textures::TextureFunction;
pub use uniforms::struct_type;
pub use variables::variable;

use super::operation::Operation;
use super::preprocess::Extensions;
use super::types::Type;
use crate::StageKind;

/// What decides which names exist.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub stage: StageKind,
    pub version: u32,
    pub extensions: Extensions,
}

pub struct Overload {
    pub result: Type,
    pub parameters: Vec<Type>,
    pub operation: Operation,
}

/// Empty if there is no such function.
pub fn overloads(name: &str, dialect: Dialect) -> Vec<Overload> {
    functions::overloads(name, dialect).or_else(|| textures::overloads(name, dialect)).unwrap_or_default()
}
