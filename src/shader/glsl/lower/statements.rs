//! Statements other than loops and `switch`, and the inlining of calls.

use super::{Call, DISCARDED, Lowerer};
use crate::glsl::diagnostic::Result;
use crate::glsl::module::FunctionRef;
use crate::glsl::syntax::{ExpressionId, Statement, StatementId};
use crate::glsl::types::Type;
use crate::glsl::variable::VariableId;
use crate::ir::Value;

/// What a call leaves.
pub struct Returned {
    pub result: Vec<Value>,
    pub parameters: Vec<Vec<Value>>,
}

impl Lowerer<'_> {
    pub(super) fn execute(&mut self, statement: StatementId) -> Result<()> {
        self.nested(|this| match this.shader().statements[statement] {
            Statement::Block(ref statements) => this.block(statements),
            Statement::Declare(variable, initializer) => this.declare(variable, initializer),
            Statement::Evaluate(expression) => this.evaluate(expression).map(drop),
            Statement::If(condition, then, otherwise) => {
                let condition = this.evaluate(condition)?[0];
                let arm = |this: &mut Self, holds| {
                    (if holds { Some(then) } else { otherwise }).map_or(Ok(()), |arm| this.execute(arm))?;
                    Ok(Vec::new())
                };
                this.either(condition, arm).map(drop)
            }
            Statement::Loop(ref repeat) => this.repeat(repeat),
            Statement::Switch(selector, ref arms) => this.switch(selector, arms),
            Statement::Break => {
                let flag = this.call.switch_flag.or(this.call.loop_flags.map(|[broken, _]| broken));
                flag.into_iter().for_each(|flag| this.set_flag(flag, true));
                Ok(())
            }
            Statement::Continue => {
                this.call.loop_flags.into_iter().for_each(|[_, continued]| this.set_flag(continued, true));
                Ok(())
            }
            Statement::Return(value) => {
                let values = value.map_or(Ok(Vec::new()), |value| this.evaluate(value))?;
                this.write_all(this.call.returned + 1, &values);
                this.set_flag(this.call.returned, true);
                Ok(())
            }
            // The fragment runs on, so that its neighbours keep their derivatives.
            Statement::Discard => {
                this.set_flag(DISCARDED, true);
                Ok(())
            }
        })
    }

    fn declare(&mut self, variable: VariableId, initializer: Option<ExpressionId>) -> Result<()> {
        let ty = self.shader().variables[variable].sized_type();
        let given = initializer.map(|initializer| self.evaluate(initializer)).transpose()?;
        let key = self.key(self.call.shader, variable);
        if !self.initialize_array(key, ty.components(), given.as_deref().unwrap_or_default()) {
            let values = given.unwrap_or_else(|| self.zeros(&ty));
            self.bases[self.call.shader][variable] = self.slots.len();
            self.slots.extend(values);
        }
        Ok(())
    }

    fn block(&mut self, statements: &[StatementId]) -> Result<()> {
        let height = self.slots.len();
        let mut branches = Vec::new();
        for &statement in statements {
            let Some(branch) = self.open_for_the_rest() else { break };
            branches.push(branch);
            self.execute(statement)?;
        }
        self.close(branches.into_iter())?;
        self.slots.truncate(height);
        Ok(())
    }

    pub(super) fn zeros(&mut self, ty: &Type) -> Vec<Value> {
        ty.scalars().into_iter().map(|scalar| self.b.constant(scalar, 0)).collect()
    }

    pub(super) fn inline(&mut self, callee: FunctionRef, arguments: Vec<Vec<Value>>) -> Result<Returned> {
        let (function, definition) = self.module.function(callee);
        let returned = self.push_flag();
        let result = self.zeros(&function.result);
        self.slots.extend(&result);
        for (parameter, values) in definition.parameters.clone().zip(&arguments) {
            self.bases[callee.shader][parameter] = self.slots.len();
            self.slots.extend(values);
            self.initialize_array(self.key(callee.shader, parameter), values.len(), values);
        }
        let call = Call { shader: callee.shader, returned, result_components: result.len(), ..Call::default() };
        let caller = std::mem::replace(&mut self.call, call);
        self.execute(definition.body)?;
        self.call = caller;

        // The caller copies parameters out of their slots, so those that lived in an array go back there.
        for (parameter, values) in definition.parameters.clone().zip(&arguments) {
            if let Some(array) = self.arrays.get(self.key(callee.shader, parameter)) {
                let start = self.b.uint(0);
                for (offset, &value) in values.iter().enumerate() {
                    let last = self.b.load_local(array, start, offset as u32, self.b.type_of(value));
                    self.slots[self.bases[callee.shader][parameter] + offset] = last;
                }
            }
        }
        let mut values = self.slots.drain(returned..).skip(1);
        let result = values.by_ref().take(result.len()).collect();
        let parameters = arguments.iter().map(|argument| values.by_ref().take(argument.len()).collect()).collect();
        Ok(Returned { result, parameters })
    }
}
