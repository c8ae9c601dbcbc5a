//! GLSL 1.10 to 3.30, and GLSL ES 1.00 and 3.00. `compile` preprocesses, parses and checks one shader; `link` inlines
//! each stage into the IR. See `docs/glsl.md`.

mod builtin;
mod diagnostic;
mod dialect;
mod extensions;
mod keywords;
mod lexer;
mod link;
mod lower;
mod module;
mod operand;
mod operation;
mod parse;
mod preprocess;
mod syntax;
mod types;
mod variable;

pub use diagnostic::Diagnostic;
use diagnostic::error;
pub use dialect::Language;
pub use extensions::Extensions;
pub use link::{
    Attribute, BlockMember, Captured, FragmentOutput, LinkOptions, Linked, Stages, Uniform, UniformBlock, join, link,
    split_subscript,
};
pub use syntax::Shader;
pub use types::{SamplerType, Shape, Type};

use super::StageKind;
use super::budget::{Exhausted, on_own_stack};
use super::limits::MAX_SOURCE_BYTES;

pub fn compile(source: &[u8], stage: StageKind, language: &Language) -> Result<Shader, Box<Diagnostic>> {
    if source.len() > MAX_SOURCE_BYTES {
        return Err(Exhausted::Limit("bytes of source", MAX_SOURCE_BYTES).into());
    }
    if is_utf_16(source) {
        return Err(error!(None, "the source is in UTF-16; save it as UTF-8 or ASCII"));
    }
    let attempt = |bends_rules| parse::parse(preprocess::preprocess(source, stage, language, bends_rules)?);
    on_own_stack(|| {
        // A correct shader never sees the bent rules, which could change its meaning.
        let mut failure = match attempt(false) {
            Err(failure) if !failure.out_of_memory => failure,
            outcome => return outcome,
        };
        let Ok(mut shader) = attempt(true) else { return Err(failure) };
        if !language.is_lenient {
            failure.message += "; some drivers accept this shader, as PATINA_QUIRKS=lenient-shaders does";
            return Err(failure);
        }
        let position = failure.position.unwrap_or_default();
        shader.warnings.add(position, format_args!("{}; accepted by the quirk lenient-shaders", failure.message));
        Ok(shader)
    })
}

/// By its byte-order mark, or by the zero halves of its first two characters.
pub fn is_utf_16(source: &[u8]) -> bool {
    matches!(source, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..])
}
