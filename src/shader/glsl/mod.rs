//! GLSL 1.10 and 1.20. `compile` preprocesses, parses and checks one shader; `link` inlines each stage into the IR.

mod builtin;
mod diagnostic;
mod lexer;
mod link;
mod lower;
mod operation;
mod parse;
mod preprocess;
mod syntax;
mod types;

pub use diagnostic::Diagnostic;
pub use link::{Attribute, Bindings, Linked, Uniform, join, link};
pub use syntax::Shader;
pub use types::{SamplerType, Shape, Type};

use super::StageKind;
use super::limits::{Exhausted, MAX_SOURCE_BYTES, on_own_stack};

/// Accepts `#version` up to `latest_version`, which is 110 or 120.
pub fn compile(source: &[u8], stage: StageKind, latest_version: u32) -> Result<Shader, Box<Diagnostic>> {
    if source.len() > MAX_SOURCE_BYTES {
        return Err(Exhausted::Limit("bytes of source", MAX_SOURCE_BYTES).into());
    }
    on_own_stack(|| parse::parse(preprocess::preprocess(source, stage, latest_version)?, stage))
}
