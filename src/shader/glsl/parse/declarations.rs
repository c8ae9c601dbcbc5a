//! Declarations of variables, with their initializers (GLSL 3.30 §4.1, §4.3).

use std::rc::Rc;

use super::Parser;
use super::qualifiers::Qualifiers;
use super::scopes::Symbol;
use crate::StageKind;
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::dialect::NEVER;
use crate::glsl::extensions::Extensions;
use crate::glsl::syntax::{Arguments, ExpressionId, Statement, StatementId};
use crate::glsl::types::Type;
use crate::glsl::variable::{Storage, Variable, VariableId};

impl Parser {
    pub(super) fn at_declaration(&self) -> bool {
        if self.peek().is("struct") || self.at_precision_statement() || self.at_qualifier() {
            return true;
        }
        let Some((_, mut distance)) = self.type_here() else { return false };
        // A type starts a constructor if a parenthesis follows it, or follows its array size.
        let mut depth = 0;
        while (depth > 0 || self.peek_at(distance).is("[")) && self.cursor + distance < self.tokens.len() {
            depth += i32::from(self.peek_at(distance).is("[")) - i32::from(self.peek_at(distance).is("]"));
            distance += 1;
        }
        !self.peek_at(distance).is("(")
    }

    fn at_precision_statement(&self) -> bool {
        self.peek().is("precision") && self.dialect().has_precision()
    }

    /// Anything at global scope, or a declaration in a function, whose statements go to `block`.
    pub(super) fn declaration(&mut self, block: &mut Vec<StatementId>) -> Result<()> {
        if self.at_precision_statement() {
            self.cursor += 1;
            return self.default_precision();
        }
        let qualifiers = self.qualifiers()?;
        let position = qualifiers.position;
        if !qualifiers.layout.given.is_empty() && self.eat(";") {
            return self.default_layout(&qualifiers);
        }
        if qualifiers.storage.is_some() && self.peek_at(1).is("{") && !self.peek().is("struct") {
            return self.interface_block(&qualifiers);
        }
        if qualifiers.invariant && qualifiers.storage.is_none() && self.type_here().is_none() {
            return self.invariant_redeclaration();
        }
        let base = self.type_specifier()?;
        if self.peek_at(1).is("(") {
            require!(qualifiers.is_precision_alone(), position, "a function's result cannot have a qualifier");
            let precision = self.precision_of(&base, qualifiers.precision, position)?;
            return self.function(base, precision);
        }
        if self.peek().is(";") {
            self.storage_of(&qualifiers)?;
            require!(qualifiers.precision.is_none() || base.depth() == 0, position, "{base} cannot have a precision");
            require!(!self.dialect().is_es || !base.is_unsized(), position, "this array needs a size");
        } else {
            self.declarator(&qualifiers, &base, block)?;
        }
        while self.eat(",") {
            self.declarator(&qualifiers, &base, block)?;
        }
        self.expect(";")
    }

    fn declarator(&mut self, qualifiers: &Qualifiers, base: &Type, block: &mut Vec<StatementId>) -> Result<()> {
        let position = self.position();
        let name = self.identifier()?;
        let mut ty = self.array_suffix(base.clone())?;
        let mut storage = self.storage_of(qualifiers)?;
        self.check_storage(qualifiers, &storage, &ty, position)?;
        if name.starts_with("gl_") {
            return self.built_in_redeclaration(&name, qualifiers, &storage, &ty, position);
        }
        let initializer = if self.eat("=") { Some(self.initializer(&storage, &mut ty)?) } else { None };
        require!(initializer.is_some() || storage != Storage::Const, position, "the constant `{name}` needs a value");
        require!(!self.dialect().is_es || !ty.is_unsized(), position, "the array `{name}` needs a size");
        self.check_layout(qualifiers, &storage, &ty)?;
        if storage == Storage::Input && self.shader.stage == StageKind::Geometry {
            let declared = ty.array_length().ok_or_else(|| error!(position, "the input `{name}` must be an array"))?;
            ty = ty.element().clone().array(self.input_array_length(declared, position)?);
        }
        let constant = initializer.and_then(|value| self.constant_of(value));
        storage = match storage {
            Storage::Const if constant.is_none() => Storage::Local,
            Storage::Const if self.scopes.is_global() => Storage::GlobalConst,
            other => other,
        };

        let earlier = self.sized_redeclaration(&name, &ty, &storage, position)?;
        let mut variable = self.qualified_variable(&name, ty, storage.clone(), qualifiers, position)?;
        variable.constant = constant;
        let id = match earlier {
            Some(id) => {
                let known = &mut self.shader.variables[id];
                *known = Variable { extent: known.extent, used: known.used, written: known.written, ..variable };
                id
            }
            None => self.add_variable(Some(&name), variable)?,
        };
        match storage {
            Storage::Local if earlier.is_some() && initializer.is_none() => {}
            Storage::Local => block.push(self.add_statement(Statement::Declare(id, initializer))),
            Storage::Global => self.shader.initializers.extend(initializer.map(|value| (id, value))),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn qualified_variable(
        &self,
        name: &str,
        ty: Type,
        storage: Storage,
        qualifiers: &Qualifiers,
        position: Position,
    ) -> Result<Variable> {
        let precision = self.precision_of(&ty, qualifiers.precision, position)?;
        let plain = Variable::new(name, ty, storage, position);
        Ok(Variable {
            writable: plain.writable && !qualifiers.is_const,
            centroid: qualifiers.centroid,
            invariant: qualifiers.invariant,
            interpolation: qualifiers.interpolation,
            precision,
            location: qualifiers.layout.location,
            index: qualifiers.layout.index,
            binding: qualifiers.layout.binding,
            ..plain
        })
    }

    /// A parameter, or a member of a block with an instance name, has no name of its own.
    pub(super) fn add_variable(&mut self, name: Option<&Rc<str>>, variable: Variable) -> Result<VariableId> {
        let id = self.shader.variables.len();
        if let Some(name) = name {
            self.declare(name, Symbol::Variable(id), variable.position)?;
        }
        self.shader.variables.push(variable);
        Ok(id)
    }

    /// An array declared without a size takes its initializer's.
    fn initializer(&mut self, storage: &Storage, ty: &mut Type) -> Result<ExpressionId> {
        let position = self.position();
        let dialect = self.dialect();
        require!(!matches!(storage, Storage::Input | Storage::Output), position, "this cannot be initialized");
        require!(!ty.has_sampler(), position, "a sampler cannot be initialized");
        if *storage == Storage::Uniform {
            self.require_version([120, NEVER], position, "initializing a uniform")?;
        }
        if ty.array_length().is_some() {
            self.require_version([120, 300], position, "initializing an array")?;
        }
        let start = self.cursor;
        let value = self.initial_value(ty)?;
        *ty = self.type_of(value).clone();
        let must_be_constant = match storage {
            Storage::Const => self.scopes.is_global() || !dialect.has(Extensions::PACK_420),
            Storage::Global => dialect.is_es && !dialect.bends_rules,
            other => *other == Storage::Uniform,
        };
        let has_comma = dialect.since(NEVER, 300) && self.last_comma_operator > start;
        let is_constant = self.constant_of(value).is_some() && !has_comma;
        require!(!must_be_constant || is_constant, position, "this value must be constant");
        Ok(value)
    }

    /// An expression, or with GL_ARB_shading_language_420pack a list in braces.
    fn initial_value(&mut self, ty: &Type) -> Result<ExpressionId> {
        let position = self.position();
        if !(self.dialect().has(Extensions::PACK_420) && self.eat("{")) {
            let value = self.assignment()?;
            let given = self.type_of(value).clone();
            let gives_size = ty.is_unsized() && given.array_length().is_some() && given.element() == ty.element();
            return self.coerce(value, if gives_size { &given } else { ty });
        }
        let mut parts = Arguments::new();
        while parts.is_empty() || (self.eat(",") && !self.peek().is("}")) {
            let part = match ty {
                Type::Struct(structure) => structure.fields.get(parts.len()).map(|field| field.ty.clone()),
                _ => ty.indexed().map(|(element, _)| element),
            };
            let part = part.ok_or_else(|| error!(position, "this list has too many parts for {ty}"))?;
            parts.push(self.nested(|parser| parser.initial_value(&part))?);
        }
        self.expect("}")?;
        // A constructor would spread one scalar over a vector.
        let is_complete = ty.indexed().is_none_or(|(_, length)| length == 0 || length == parts.len());
        require!(is_complete, position, "this list does not have one value for each part of {ty}");
        self.construct(ty.clone(), parts, position)
    }

    /// An array declared without a size may be declared again with one.
    fn sized_redeclaration(
        &self,
        name: &str,
        ty: &Type,
        storage: &Storage,
        position: Position,
    ) -> Result<Option<VariableId>> {
        let (Some(&Symbol::Variable(id)), Some(length)) = (self.scopes.find_here(name), ty.array_length()) else {
            return Ok(None);
        };
        let variable = &self.shader.variables[id];
        if !(variable.ty.is_unsized() && variable.ty.element() == ty.element() && variable.storage == *storage) {
            return Ok(None);
        }
        require!(length == 0 || length >= variable.extent, position, "`{name}` was already indexed beyond this size");
        Ok(Some(id).filter(|_| variable.block.is_none()))
    }
}
