//! Constructors (GLSL 3.30 §5.4) and the choice among overloaded functions (§6.1).

use std::rc::Rc;

use super::Parser;
use crate::StageKind;
use crate::glsl::builtin::{self, Body, BuiltIn, Overload};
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
        if ty.array_length().is_some() {
            self.require_version([120, 300], position, "an array constructor")?;
        }
        if ty.is_unsized() {
            ty = ty.element().clone().array(arguments.len());
        }
        let ty = ty.within_size_limit(position)?;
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
                return self.require_version([120, 100], position, "making a matrix from a matrix");
            }
            given += from.components();
        }
        require!(given == 1 || given >= shape.components(), position, "too few components for {ty}");
        Ok(())
    }

    pub(super) fn call(&mut self, name: &Rc<str>, arguments: Arguments, position: Position) -> Result<ExpressionId> {
        let dialect = self.dialect();
        let is_hidden = dialect.since(120, 100) && self.scopes.find(name).is_some();
        require!(!is_hidden, position, "`{name}` is not a function here");
        let given: Vec<Type> = arguments.iter().map(|&argument| self.type_of(argument).clone()).collect();
        let declared = self.overloads.get(name).cloned().unwrap_or_default();
        self.spend(declared.len())?;
        if let Some(&exact) = declared.iter().find(|&&id| self.shader.functions[id].parameter_types == given) {
            return self.call_declared(exact, arguments, position);
        }
        if declared.is_empty() && given.is_empty() {
            match (&**name, dialect.stage) {
                ("ftransform", StageKind::Vertex) if dialect.has_fixed_function() => {
                    return self.fixed_function_position(position);
                }
                ("EmitVertex", StageKind::Geometry) => return Ok(self.emit(ExpressionKind::EmitVertex, position)),
                ("EndPrimitive", StageKind::Geometry) => return Ok(self.emit(ExpressionKind::EndPrimitive, position)),
                _ => {}
            }
        }
        // Before GLSL 1.30, declaring a function hides the built-in ones of that name.
        let sees_built_ins = declared.is_empty() || dialect.since(130, 100) || dialect.bends_rules;
        let built_ins = self.built_in_overloads(name, &given).filter(|_| sees_built_ins);
        require!(!declared.is_empty() || built_ins.is_some(), position, "no function `{name}` is declared");
        let built_ins = built_ins.unwrap_or_default();
        if let Some(exact) = built_ins.iter().find(|overload| overload.parameters == given) {
            return self.call_built_in(exact, arguments, position);
        }
        if let Some(id) = self.converting_overload(&declared, &given, position)? {
            return self.call_declared(id, arguments, position);
        }
        let accepts =
            |wanted: &[Type]| wanted.len() == given.len() && given.iter().zip(wanted).all(|(a, b)| self.converts(a, b));
        let Some(overload) = built_ins.iter().find(|overload| accepts(&overload.parameters)) else {
            let list: Vec<String> = given.iter().map(Type::to_string).collect();
            return Err(error!(position, "no `{name}` takes ({})", list.join(", ")));
        };
        self.call_built_in(overload, arguments, position)
    }

    /// Spelling them out from the tables takes far longer than the rest of a call, so they are kept.
    fn built_in_overloads(&mut self, name: &Rc<str>, given: &[Type]) -> Option<Rc<[Overload]>> {
        let dialect = self.dialect();
        // No built-in function takes a struct or an array, and hashing one could take long.
        let first = given.first().filter(|ty| matches!(ty, Type::Basic(_) | Type::Sampler(_)));
        let known = self.built_ins.entry((name.clone(), first.cloned(), dialect.extensions));
        known.or_insert_with(|| builtin::overloads(name, first, dialect).map(Rc::from)).clone()
    }

    fn call_built_in(
        &mut self,
        overload: &Overload,
        mut arguments: Arguments,
        position: Position,
    ) -> Result<ExpressionId> {
        for (argument, parameter) in arguments.iter_mut().zip(&overload.parameters) {
            *argument = self.coerce(*argument, parameter)?;
        }
        let result = overload.result.clone();
        match overload.function {
            BuiltIn::Function(Body::SplitWhole) => {
                self.mark_written(arguments[1])?;
                return Ok(self.add_expression(
                    ExpressionKind::SplitWhole(arguments[0], arguments[1]),
                    result,
                    position,
                ));
            }
            BuiltIn::Texture(function) => {
                let is_constant = function.offset_argument().is_none_or(|at| self.constant_of(arguments[at]).is_some());
                require!(is_constant, position, "a texel offset must be constant");
            }
            _ => {}
        }
        self.operate(Operation::Call(overload.function), &arguments, result, position)
    }

    fn emit(&mut self, kind: ExpressionKind, position: Position) -> ExpressionId {
        self.shader.effects.push(Effect::Emit);
        self.add_expression(kind, Type::Void, position)
    }

    /// A matrix product sums in the order that fixed function does, so the two agree to the bit.
    fn fixed_function_position(&mut self, position: Position) -> Result<ExpressionId> {
        let matrix = self.mention(&"gl_ModelViewProjectionMatrix".into(), position)?;
        let vertex = self.mention(&"gl_Vertex".into(), position)?;
        self.operate(Operation::Multiply, &[matrix, vertex], Type::vec(4), position)
    }

    fn converting_overload(
        &self,
        declared: &[FunctionId],
        given: &[Type],
        position: Position,
    ) -> Result<Option<FunctionId>> {
        let functions = &self.shader.functions;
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
