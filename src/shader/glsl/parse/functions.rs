//! Function prototypes and definitions (GLSL 3.30 §6.1).

use std::rc::Rc;

use super::Parser;
use super::qualifiers::{LayoutKinds, StorageWord};
use super::scopes::{Symbol, check_not_reserved};
use crate::glsl::builtin;
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::dialect::NEVER;
use crate::glsl::syntax::{Definition, Direction, Function, FunctionId};
use crate::glsl::types::Type;
use crate::glsl::variable::{Precision, Storage, Variable};

struct Parameter {
    name: Option<Rc<str>>,
    ty: Type,
    direction: Direction,
    position: Position,
}

impl Parser {
    /// Starts at the name.
    pub(super) fn function(&mut self, result: Type, precision: Option<Precision>) -> Result<()> {
        let position = self.position();
        let result = result.within_size_limit(position)?;
        let name = self.identifier()?;
        check_not_reserved(&name, position)?;
        let is_global = self.scopes.is_global();
        require!(is_global || !self.since(120, 100), position, "a function must be declared at global scope");
        let clashes = self
            .scopes
            .find_here(&name)
            .is_some_and(|known| self.since(120, 100) || matches!(known, Symbol::Struct(_)));
        require!(!clashes, position, "`{name}` is already declared");
        require!(!result.is_unsized() && !result.has_sampler(), position, "a function cannot return {result}");
        require!(!result.has_array() || self.since(110, 300), position, "a function cannot return {result}");
        let parameters = self.parameters()?;
        self.check_not_built_in(&name, &parameters, position)?;
        let is_plain = result == Type::Void && parameters.is_empty();
        require!(&*name != "main" || is_plain, position, "main must return void and have no parameters");
        let known = self.shader.functions.len();
        let id = self.declare_function(&name, result, precision, &parameters, position)?;
        if !is_global || !self.peek().is("{") {
            let is_repeated = id < known && self.shader.functions[id].definition.is_none();
            require!(!is_repeated || self.shader.dialect.version != 100, position, "`{name}` already has a prototype");
            return self.expect(";");
        }
        require!(self.shader.functions[id].definition.is_none(), position, "`{name}` already has a body");
        self.scoped(|parser| parser.function_body(id, parameters, position))
    }

    /// GLSL ES 1.00 lets a shader add overloads to a built-in function, and 3.00 not even that.
    fn check_not_built_in(&self, name: &str, parameters: &[Parameter], position: Position) -> Result<()> {
        let dialect = self.dialect();
        if !dialect.is_es || dialect.bends_rules {
            return Ok(());
        }
        let types: Vec<Type> = parameters.iter().map(|parameter| parameter.ty.clone()).collect();
        let clashes = builtin::overloads(name, types.first(), dialect)
            .is_some_and(|known| dialect.since(NEVER, 300) || known.iter().any(|known| known.parameters == types));
        require!(!clashes, position, "`{name}` is a built-in function");
        Ok(())
    }

    fn parameters(&mut self) -> Result<Vec<Parameter>> {
        self.expect("(")?;
        if self.peek().is("void") && self.peek_at(1).is(")") {
            self.cursor += 1;
        }
        let mut parameters = Vec::new();
        while !self.eat(")") {
            if !parameters.is_empty() {
                self.expect(",")?;
            }
            parameters.push(self.parameter()?);
        }
        Ok(parameters)
    }

    fn parameter(&mut self) -> Result<Parameter> {
        let position = self.position();
        let qualifiers = self.qualifiers()?;
        qualifiers.allow_layouts(LayoutKinds::empty())?;
        let is_const = qualifiers.is_const;
        let direction = match (qualifiers.storage, qualifiers.concerns_varyings()) {
            (None | Some(StorageWord::In), false) => Direction::In,
            (Some(StorageWord::Out), false) => Direction::Out,
            (Some(StorageWord::InOut), false) => Direction::InOut,
            _ => return Err(error!(position, "a parameter cannot have this qualifier")),
        };
        let base = self.type_specifier()?;
        let name = if self.peek().name().is_some() { Some(self.identifier()?) } else { None };
        let ty = self.array_suffix(base)?;
        require!(ty.components() > 0, position, "a parameter cannot be {ty}");
        self.precision_of(&ty, qualifiers.precision, position)?;
        if direction.copies_out() {
            require!(!is_const && !ty.has_sampler(), position, "a constant or a sampler cannot be `out` or `inout`");
            if ty.array_length().is_some() {
                self.require_version([120, 100], position, "an array as an output parameter")?;
            }
        }
        Ok(Parameter { name, ty, direction: if is_const { Direction::ConstIn } else { direction }, position })
    }

    fn declare_function(
        &mut self,
        name: &Rc<str>,
        result: Type,
        precision: Option<Precision>,
        parameters: &[Parameter],
        position: Position,
    ) -> Result<FunctionId> {
        let parameter_types: Vec<Type> = parameters.iter().map(|parameter| parameter.ty.clone()).collect();
        let directions: Vec<Direction> = parameters.iter().map(|parameter| parameter.direction).collect();
        self.spend(self.overloads.get(name).map_or(0, Vec::len))?;
        let functions = &mut self.shader.functions;
        let overloads = self.overloads.entry(name.clone()).or_default();
        if let Some(&id) = overloads.iter().find(|&&id| functions[id].parameter_types == parameter_types) {
            let known = &functions[id];
            let agrees = known.result == result && known.precision == precision && known.directions == directions;
            require!(agrees, position, "`{name}` was declared with another result or other qualifiers");
            return Ok(id);
        }
        overloads.push(functions.len());
        functions.push(Function {
            name: name.to_string(),
            result,
            precision,
            parameter_types,
            directions,
            definition: None,
        });
        Ok(functions.len() - 1)
    }

    fn function_body(&mut self, id: FunctionId, parameters: Vec<Parameter>, position: Position) -> Result<()> {
        let first_variable = self.shader.variables.len();
        let first_effect = self.shader.effects.len();
        for Parameter { name, ty, direction, position } in parameters {
            require!(name.is_some() || self.dialect().bends_rules, position, "this parameter needs a name");
            let mut variable = Variable::new(name.as_deref().unwrap_or(""), ty, Storage::Local, position);
            variable.writable = direction != Direction::ConstIn;
            self.add_variable(name.as_ref(), variable)?;
        }
        let parameters = first_variable..self.shader.variables.len();
        self.function = Some(id);
        self.has_return = false;
        let body = self.body_block([110, 300])?;
        let Function { name, result, .. } = &self.shader.functions[id];
        require!(self.has_return || *result == Type::Void, position, "`{name}` never returns its {result}");
        self.function = None;
        let effects = first_effect..self.shader.effects.len();
        self.shader.functions[id].definition = Some(Definition { position, parameters, body, effects });
        Ok(())
    }
}
