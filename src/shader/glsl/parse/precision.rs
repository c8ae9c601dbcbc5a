//! Precision qualifiers (GLSL ES 3.00 §4.5). All arithmetic has 32 bits, so they are only checked.

use super::Parser;
use super::qualifiers::precision_named;
use super::scopes::Symbol;
use crate::glsl::diagnostic::{Position, Result, require};
use crate::glsl::types::{SamplerType, Type};
use crate::glsl::variable::Precision;
use crate::{SamplerKind, Scalar, StageKind};

/// The type whose default precision this one takes, if it can have a precision.
fn governing_type(ty: &Type) -> Option<Type> {
    match *ty.element() {
        Type::Basic(shape) if shape.scalar == Scalar::Float => Some(Type::FLOAT),
        Type::Basic(shape) if shape.scalar != Scalar::Bool => Some(Type::INT),
        Type::Sampler(sampler) => Some(Type::Sampler(sampler)),
        _ => None,
    }
}

/// Defaults have scopes, so they are kept among the names, under ones that no shader can spell.
fn default_name(ty: &Type) -> String {
    format!("precision {ty}")
}

impl Parser {
    /// Starts after the word `precision`.
    pub(super) fn default_precision(&mut self) -> Result<()> {
        let position = self.position();
        let precision = precision_named(self.peek().text()).ok_or_else(|| self.expected("a precision"))?;
        self.cursor += 1;
        let ty = self.type_specifier()?;
        require!(governing_type(&ty).as_ref() == Some(&ty), position, "{ty} cannot have a default precision");
        self.scopes.insert(&default_name(&ty).into(), Symbol::Precision(precision));
        self.expect(";")
    }

    /// The precision of something declared with this type. Only GLSL ES gives it any.
    pub(super) fn precision_of(
        &self,
        ty: &Type,
        given: Option<Precision>,
        position: Position,
    ) -> Result<Option<Precision>> {
        let governing = governing_type(ty);
        require!(given.is_none() || governing.is_some(), position, "{ty} cannot have a precision");
        let dialect = self.dialect();
        let Some(governing) = governing.filter(|_| dialect.is_es) else { return Ok(None) };
        let in_fragment = dialect.stage == StageKind::Fragment;
        let default = match (self.scopes.find(&default_name(&governing)), &governing) {
            (Some(&Symbol::Precision(precision)), _) => Some(precision),
            (_, Type::Sampler(SamplerType { target, shadow, texel })) => {
                let is_original = matches!(target, SamplerKind::TwoD | SamplerKind::Cube | SamplerKind::External)
                    && !shadow
                    && *texel == Scalar::Float;
                is_original.then_some(Precision::Low)
            }
            _ if !in_fragment => Some(Precision::High),
            _ => (governing == Type::INT).then_some(Precision::Medium),
        };
        let precision = given.or(default);
        require!(precision.is_some() || dialect.bends_rules, position, "{governing} has no default precision here");
        Ok(precision)
    }
}
