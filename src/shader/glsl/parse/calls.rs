//! Constructors (GLSL 1.20 §5.4) and the choice among overloaded functions (§6.1).

use super::Parser;
use super::specifiers::within_size_limit;
use crate::StageKind;
use crate::glsl::builtin;
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::operation::Operation;
use crate::glsl::syntax::{Arguments, Direction, Effect, ExpressionId, ExpressionKind, Function, FunctionId};
use crate::glsl::types::{Shape, Type};

impl Parser {
    pub(super) fn construct(
        &mut self,
        mut ty: Type,
        mut arguments: Arguments,
        position: Position,
    ) -> Result<ExpressionId> {
        require!(!arguments.is_empty(), position, "a constructor needs arguments");
        require!(ty != Type::Void && !ty.has_sampler(), position, "{ty} has no constructor");
        if ty.is_unsized() {
            ty = within_size_limit(ty.element().clone().array(arguments.len()), position)?;
        }
        let members: Vec<&Type> = match &ty {
            &Type::Basic(shape) => {
                self.check_basic_constructor(shape, &arguments, position)?;
                return self.operate(Operation::Construct, &arguments, ty, position);
            }
            Type::Struct(structure) => structure.fields.iter().map(|field| &field.ty).collect(),
            _ => vec![ty.element(); ty.array_length().unwrap_or(0)],
        };
        require!(arguments.len() == members.len(), position, "{ty} takes {} arguments", members.len());
        for (argument, member) in arguments.iter_mut().zip(members) {
            *argument = self.coerce(*argument, member)?;
        }
        self.operate(Operation::Construct, &arguments, ty, position)
    }

    fn check_basic_constructor(&self, shape: Shape, arguments: &[ExpressionId], position: Position) -> Result<()> {
        let ty = Type::Basic(shape);
        let mut given = 0;
        for &argument in arguments {
            let from = self.type_of(argument);
            let from = from.shape().ok_or_else(|| error!(position, "{ty} cannot be made from {from}"))?;
            require!(given < shape.components(), position, "too many arguments for {ty}");
            if shape.is_matrix() && from.is_matrix() {
                require!(arguments.len() == 1, position, "a matrix made from a matrix takes no other argument");
                return self.require_120(position, "making a matrix from a matrix");
            }
            given += from.components();
        }
        require!(given == 1 || given >= shape.components(), position, "too few components for {ty}");
        Ok(())
    }

    pub(super) fn call(&mut self, name: &str, mut arguments: Arguments, position: Position) -> Result<ExpressionId> {
        require!(!self.is_120() || self.scopes.find(name).is_none(), position, "`{name}` is not a function here");
        let given: Vec<Type> = arguments.iter().map(|&argument| self.type_of(argument).clone()).collect();
        let declared = self.overloads.get(name).cloned().unwrap_or_default();
        self.spend(declared.len())?;
        if let Some(id) = self.best_overload(&declared, &given, position)? {
            return self.call_declared(id, arguments, position);
        }
        if name == "ftransform" && declared.is_empty() && given.is_empty() && self.shader.stage == StageKind::Vertex {
            return self.fixed_function_position(position);
        }
        // Declaring a function hides the built-in ones of that name.
        let builtins = if declared.is_empty() { builtin::overloads(name, self.dialect()) } else { Vec::new() };
        require!(!declared.is_empty() || !builtins.is_empty(), position, "no function `{name}` is declared");
        let accepts =
            |wanted: &[Type]| wanted.len() == given.len() && given.iter().zip(wanted).all(|(a, b)| self.converts(a, b));
        let exact = builtins.iter().find(|overload| overload.parameters == given);
        let Some(overload) = exact.or_else(|| builtins.iter().find(|overload| accepts(&overload.parameters))) else {
            let list: Vec<String> = given.iter().map(Type::to_string).collect();
            return Err(error!(position, "no `{name}` takes ({})", list.join(", ")));
        };
        for (argument, parameter) in arguments.iter_mut().zip(&overload.parameters) {
            *argument = self.coerce(*argument, parameter)?;
        }
        self.operate(overload.operation, &arguments, overload.result.clone(), position)
    }

    /// A matrix product sums in the order that fixed function does, so the two agree to the bit.
    fn fixed_function_position(&mut self, position: Position) -> Result<ExpressionId> {
        let matrix = self.mention(&"gl_ModelViewProjectionMatrix".into(), position)?;
        let vertex = self.mention(&"gl_Vertex".into(), position)?;
        self.operate(Operation::Multiply, &[matrix, vertex], Type::vec(4), position)
    }

    fn best_overload(&self, declared: &[FunctionId], given: &[Type], position: Position) -> Result<Option<FunctionId>> {
        let functions = &self.shader.functions;
        if let Some(&exact) = declared.iter().find(|&&id| functions[id].parameter_types == given) {
            return Ok(Some(exact));
        }
        let mut fitting = declared.iter().copied().filter(|&id| self.accepts(&functions[id], given));
        let first = fitting.next();
        require!(fitting.next().is_none(), position, "this call fits several functions");
        Ok(first)
    }

    fn accepts(&self, function: &Function, given: &[Type]) -> bool {
        let fits = |((argument, parameter), direction): ((&Type, &Type), &Direction)| match direction {
            Direction::In | Direction::ConstIn => self.converts(argument, parameter),
            Direction::Out => self.converts(parameter, argument),
            Direction::InOut => argument == parameter,
        };
        given.len() == function.directions.len()
            && given.iter().zip(&function.parameter_types).zip(&function.directions).all(fits)
    }

    fn call_declared(&mut self, id: FunctionId, mut arguments: Arguments, position: Position) -> Result<ExpressionId> {
        for (index, argument) in arguments.iter_mut().enumerate() {
            let function = &self.shader.functions[id];
            if function.directions[index].copies_out() {
                self.mark_written(*argument)?;
            } else {
                *argument = self.coerce(*argument, &function.parameter_types[index].clone())?;
            }
        }
        self.shader.effects.push(Effect::Call(id, position));
        let result = self.shader.functions[id].result.clone();
        Ok(self.add_expression(ExpressionKind::Call(id, arguments), result, position))
    }
}
