//! Expressions, evaluated from left to right.

use super::Lowerer;
use crate::glsl::diagnostic::{Result, error};
use crate::glsl::operand::Operand;
use crate::glsl::operation::Operation;
use crate::glsl::syntax::{Direction, ExpressionId, ExpressionKind, FunctionId};
use crate::ir::{Arithmetic, Value};

impl<'a> Lowerer<'a> {
    pub(super) fn evaluate(&mut self, id: ExpressionId) -> Result<Vec<Value>> {
        let expression = &self.shader().expressions[id];
        self.position = expression.position;
        self.nested(|this| match expression.kind {
            ExpressionKind::Constant(ref constant) => {
                let components = expression.ty.scalars().into_iter().zip(constant.iter());
                Ok(components.map(|(scalar, &bits)| this.b.constant(scalar, bits)).collect())
            }
            ExpressionKind::Variable(_)
            | ExpressionKind::Element(..)
            | ExpressionKind::Part(..)
            | ExpressionKind::Swizzle(..)
            | ExpressionKind::Index(..) => {
                let path = this.path(id)?;
                this.load(&path)
            }
            ExpressionKind::Operate(operation, ref arguments) => {
                let operands: Result<Vec<Operand>> = arguments.iter().map(|&argument| this.operand(argument)).collect();
                Ok(operation.apply(&mut this.b, &operands?, &expression.ty))
            }
            ExpressionKind::Assign { target, operation, value, yields_old } => {
                this.assign(target, operation, value, yields_old)
            }
            ExpressionKind::Choose(condition, yes, no) => {
                let condition = this.evaluate(condition)?[0];
                this.either(condition, |this, holds| this.evaluate(if holds { yes } else { no }))
            }
            ExpressionKind::Sequence(first, second) => {
                this.evaluate(first)?;
                this.evaluate(second)
            }
            ExpressionKind::Call(function, ref arguments) => this.call(function, arguments),
            ExpressionKind::SplitWhole(value, target) => this.split_whole(value, target),
            ExpressionKind::EmitVertex => {
                this.spend(this.module.globals.len())?;
                this.emit_vertex();
                Ok(Vec::new())
            }
            ExpressionKind::EndPrimitive => {
                this.b.end_primitive();
                Ok(Vec::new())
            }
        })
    }

    fn operand(&mut self, id: ExpressionId) -> Result<Operand<'a>> {
        Ok(Operand { ty: &self.shader().expressions[id].ty, values: self.evaluate(id)? })
    }

    fn assign(
        &mut self,
        target: ExpressionId,
        operation: Option<Operation>,
        value: ExpressionId,
        yields_old: bool,
    ) -> Result<Vec<Value>> {
        let path = self.path(target)?;
        let value = self.operand(value)?;
        let Some(operation) = operation else {
            self.store(&path, &value.values)?;
            return Ok(value.values);
        };
        let ty = &self.shader().expressions[target].ty;
        let operands = [Operand { ty, values: self.load(&path)? }, value];
        let new = operation.apply(&mut self.b, &operands, ty);
        self.store(&path, &new)?;
        let [old, _] = operands;
        Ok(if yields_old { old.values } else { new })
    }

    fn split_whole(&mut self, value: ExpressionId, target: ExpressionId) -> Result<Vec<Value>> {
        let values = self.evaluate(value)?;
        let path = self.path(target)?;
        let wholes: Vec<Value> = values.iter().map(|&value| self.b.apply(Arithmetic::Truncate, &[value])).collect();
        self.store(&path, &wholes)?;
        Ok(values.into_iter().zip(wholes).map(|(value, whole)| self.b.sub(value, whole)).collect())
    }

    fn call(&mut self, id: FunctionId, arguments: &[ExpressionId]) -> Result<Vec<Value>> {
        let function = &self.shader().functions[id];
        let callee = self.module.callees[self.call.shader][id];
        let callee = callee.ok_or_else(|| error!(self.position, "`{}` has no body", function.name))?;
        let mut inputs = Vec::new();
        let mut targets = Vec::new();
        for ((&argument, direction), ty) in arguments.iter().zip(&function.directions).zip(&function.parameter_types) {
            let path = self.path(argument)?;
            inputs.push(if *direction == Direction::Out { self.zeros(ty) } else { self.load(&path)? });
            targets.push(direction.copies_out().then_some(path));
        }
        let returned = self.inline(callee, inputs)?;
        for ((target, mut values), &argument) in targets.into_iter().zip(returned.parameters).zip(arguments) {
            let Some(target) = target else { continue };
            if let Some(shape) = self.shader().expressions[argument].ty.shape() {
                values.iter_mut().for_each(|value| *value = self.b.convert(*value, shape.scalar));
            }
            self.store(&target, &values)?;
        }
        Ok(returned.result)
    }
}
