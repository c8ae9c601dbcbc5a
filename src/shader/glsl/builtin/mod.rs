//! The built-in functions, variables and state (GLSL 3.30 chapters 7 and 8, and the compatibility profile's).

mod functions;
mod matrices;
mod noise;
mod packing;
mod signatures;
mod textures;
mod uniforms;
mod variables;

pub use functions::Body;
pub use textures::TextureFunction;
pub use uniforms::struct_type;
pub use variables::{PER_VERTEX, longest_array, per_vertex_member, per_vertex_names, variable};

use super::dialect::Dialect;
use super::types::Type;

/// What a call of a built-in function computes.
#[derive(Clone, Copy, Debug)]
pub enum BuiltIn {
    Function(Body),
    Texture(TextureFunction),
}

pub struct Overload {
    pub result: Type,
    pub parameters: Vec<Type>,
    pub function: BuiltIn,
}

/// None if there is no such function. Overloads whose first parameter cannot take the first argument may be left out.
pub fn overloads(name: &str, first_argument: Option<&Type>, dialect: Dialect) -> Option<Vec<Overload>> {
    signatures::overloads(name, first_argument, dialect).or_else(|| textures::overloads(name, first_argument, dialect))
}
