//! Type specifiers: names of types, struct definitions and array sizes.

use rustc_hash::FxHashSet;

use super::Parser;
use super::scopes::{Symbol, check_not_reserved};
use crate::budget::Exhausted;
use crate::glsl::diagnostic::{Result, error, require};
use crate::glsl::types::Type;
use crate::limits::MAX_STRUCT_NESTING;

impl Parser {
    pub(super) fn type_specifier(&mut self) -> Result<Type> {
        let position = self.position();
        let ty = if self.eat("struct") {
            self.nested(Parser::struct_definition)?
        } else {
            let (ty, tokens) = self.type_here().ok_or_else(|| self.expected("a type"))?;
            self.cursor += tokens;
            ty
        };
        if self.peek().is("[") {
            self.require_version([120, 100], position, "an array size after a type")?;
        }
        self.array_suffix_of_any_size(ty)
    }

    /// Completes the type of a variable or a parameter.
    pub(super) fn array_suffix(&mut self, element: Type) -> Result<Type> {
        let position = self.position();
        self.array_suffix_of_any_size(element)?.within_size_limit(position)
    }

    /// Reads `[size]` or `[]`, if it is there. Only values are limited in size: Blender's shaders all define a huge
    /// struct that they never use.
    fn array_suffix_of_any_size(&mut self, element: Type) -> Result<Type> {
        let position = self.position();
        if !self.eat("[") {
            return Ok(element);
        }
        let length = if self.peek().is("]") { 0 } else { self.array_size()? };
        self.expect("]")?;
        require!(element.array_length().is_none() && !self.peek().is("["), position, "arrays have only one dimension");
        require!(element != Type::Void, position, "there are no arrays of void");
        Ok(element.array(length))
    }

    fn array_size(&mut self) -> Result<usize> {
        let position = self.position();
        let start = self.cursor;
        let size = self.conditional()?;
        require!(
            self.last_comma_operator <= start || self.shader.dialect.version == 100,
            position,
            "an array's size cannot use the comma operator"
        );
        let value = self.constant_of(size).filter(|_| [Type::INT, Type::UINT].contains(self.type_of(size)));
        let value = value.ok_or_else(|| error!(position, "an array's size must be a constant integer"))?[0] as i32;
        require!(value > 0, position, "an array's size must be positive, not {value}");
        Ok(value as usize)
    }

    fn struct_definition(&mut self) -> Result<Type> {
        let position = self.position();
        let name = if self.peek().is("{") { None } else { Some(self.identifier()?) };
        self.expect("{")?;
        let mut members = Vec::new();
        let mut names = FxHashSet::default();
        while members.is_empty() || !self.eat("}") {
            let qualifiers = self.qualifiers()?;
            require!(
                qualifiers.is_precision_alone(),
                qualifiers.position,
                "a struct's member cannot have this qualifier"
            );
            let is_embedded = self.peek().is("struct");
            require!(
                !is_embedded || !self.since(120, 100),
                self.position(),
                "a struct cannot be defined inside another"
            );
            let base = self.type_specifier()?;
            loop {
                let at = self.position();
                let member = self.identifier()?;
                let ty = self.array_suffix_of_any_size(base.clone())?;
                check_not_reserved(&member, at)?;
                self.precision_of(&ty, qualifiers.precision, at)?;
                require!(ty.components() > 0, at, "the member `{member}` cannot be {ty}");
                require!(names.insert(member.clone()), at, "two members are named `{member}`");
                members.push((member.to_string(), ty));
                if !self.eat(",") {
                    break;
                }
            }
            self.expect(";")?;
        }
        let ty = Type::structure(name.as_deref().unwrap_or(""), members);
        if ty.depth() > MAX_STRUCT_NESTING {
            return Err(Exhausted::Limit("structs inside one another", MAX_STRUCT_NESTING).at(position));
        }
        if let Some(name) = name {
            self.declare(&name, Symbol::Struct(ty.clone()), position)?;
        }
        Ok(ty)
    }
}
