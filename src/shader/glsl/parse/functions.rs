//! Function prototypes and definitions (GLSL 1.20 §6.1).

use std::rc::Rc;

use super::Parser;
use super::scopes::{Symbol, check_not_reserved};
use crate::glsl::diagnostic::{Position, Result, require};
use crate::glsl::syntax::{Definition, Direction, Function, FunctionId, Storage, Variable};
use crate::glsl::types::Type;

struct Parameter {
    name: Option<Rc<str>>,
    ty: Type,
    direction: Direction,
    position: Position,
}

impl Parser {
    /// Starts at the name.
    pub(super) fn function(&mut self, result: Type) -> Result<()> {
        let position = self.position();
        let name = self.identifier()?;
        check_not_reserved(&name, position)?;
        let is_global = self.scopes.is_global();
        require!(is_global || !self.is_120(), position, "a function must be declared at global scope");
        let clashes =
            self.scopes.find_here(&name).is_some_and(|known| self.is_120() || matches!(known, Symbol::Struct(_)));
        require!(!clashes, position, "`{name}` is already declared");
        require!(!result.is_unsized() && !result.has_sampler(), position, "a function cannot return {result}");
        let parameters = self.parameters()?;
        let is_plain = result == Type::Void && parameters.is_empty();
        require!(&*name != "main" || is_plain, position, "main must return void and have no parameters");
        let id = self.declare_function(&name, result, &parameters, position)?;
        if !is_global || !self.peek().is("{") {
            return self.expect(";");
        }
        require!(self.shader.functions[id].definition.is_none(), position, "`{name}` already has a body");
        self.scoped(|parser| parser.function_body(id, parameters, position))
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
        let is_const = self.eat("const");
        let directions = [("in", Direction::In), ("out", Direction::Out), ("inout", Direction::InOut)];
        let direction = directions.into_iter().find(|(word, _)| self.eat(word)).map_or(Direction::In, |found| found.1);
        let base = self.type_specifier()?;
        let name = if self.peek().name().is_some() { Some(self.identifier()?) } else { None };
        let ty = self.array_suffix(base)?;
        require!(ty.components() > 0, position, "a parameter cannot be {ty}");
        if direction.copies_out() {
            require!(!is_const && !ty.has_sampler(), position, "a constant or a sampler cannot be `out` or `inout`");
            if ty.array_length().is_some() {
                self.require_120(position, "an array as an output parameter")?;
            }
        }
        Ok(Parameter { name, ty, direction: if is_const { Direction::ConstIn } else { direction }, position })
    }

    fn declare_function(
        &mut self,
        name: &Rc<str>,
        result: Type,
        parameters: &[Parameter],
        position: Position,
    ) -> Result<FunctionId> {
        let parameter_types: Vec<Type> = parameters.iter().map(|parameter| parameter.ty.clone()).collect();
        let directions: Vec<Direction> = parameters.iter().map(|parameter| parameter.direction).collect();
        self.spend(self.overloads.get(name).map_or(0, Vec::len))?;
        let functions = &mut self.shader.functions;
        let overloads = self.overloads.entry(name.clone()).or_default();
        if let Some(&id) = overloads.iter().find(|&&id| functions[id].parameter_types == parameter_types) {
            let agrees = functions[id].result == result && functions[id].directions == directions;
            require!(agrees, position, "`{name}` was declared with another result or other qualifiers");
            return Ok(id);
        }
        overloads.push(functions.len());
        functions.push(Function { name: name.to_string(), result, parameter_types, directions, definition: None });
        Ok(functions.len() - 1)
    }

    fn function_body(&mut self, id: FunctionId, parameters: Vec<Parameter>, position: Position) -> Result<()> {
        let (first_variable, first_effect) = (self.shader.variables.len(), self.shader.effects.len());
        for Parameter { name, ty, direction, position } in parameters {
            let mut variable = Variable::new(name.as_deref().unwrap_or(""), ty, Storage::Local, position);
            variable.writable = direction != Direction::ConstIn;
            self.add_variable(name.as_ref(), variable)?;
        }
        let parameters = first_variable..self.shader.variables.len();
        (self.function, self.has_return) = (Some(id), false);
        let body = self.scoped(Parser::block)?;
        let Function { name, result, .. } = &self.shader.functions[id];
        require!(self.has_return || *result == Type::Void, position, "`{name}` never returns its {result}");
        self.function = None;
        let effects = first_effect..self.shader.effects.len();
        self.shader.functions[id].definition = Some(Definition { position, parameters, body, effects });
        Ok(())
    }
}
