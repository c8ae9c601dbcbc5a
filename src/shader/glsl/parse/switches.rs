//! The `switch` statement (GLSL 3.30 §6.2).

use rustc_hash::FxHashSet;

use super::Parser;
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::syntax::{Arm, Effect, ExpressionKind, Statement, StatementId};
use crate::glsl::types::Type;

impl Parser {
    pub(super) fn switch(&mut self, position: Position) -> Result<StatementId> {
        self.expect("switch")?;
        self.expect("(")?;
        let selector = self.expression()?;
        let ty = self.type_of(selector).clone();
        require!(ty == Type::INT || ty == Type::UINT, position, "`switch` needs an integer, not {ty}");
        self.expect(")")?;
        self.expect("{")?;
        let mut arms = Vec::new();
        let mut seen = FxHashSet::default();
        let mut declarations = Vec::new();
        self.switches += 1;
        while !self.eat("}") {
            let mut labels = Vec::new();
            while labels.is_empty() || self.at_label() {
                let at = self.position();
                let label = self.label(&ty)?;
                require!(seen.insert(label), at, "this label appears twice");
                labels.push(label);
            }
            require!(
                !self.peek().is("}") || self.dialect().bends_rules,
                self.position(),
                "the last label needs a statement"
            );
            let mut statements = Vec::new();
            while !self.at_label() && !self.peek().is("}") {
                self.statement(&mut statements)?;
            }
            statements.retain(|&statement| self.hoist_declaration(statement, &mut declarations));
            arms.push(Arm { labels, body: self.add_statement(Statement::Block(statements)) });
        }
        self.switches -= 1;
        declarations.push(self.add_statement(Statement::Switch(selector, arms)));
        Ok(self.add_statement(Statement::Block(declarations)))
    }

    fn at_label(&self) -> bool {
        self.peek().is("case") || self.peek().is("default")
    }

    /// None for `default`.
    fn label(&mut self, ty: &Type) -> Result<Option<u32>> {
        let mut label = None;
        if !self.eat("default") {
            self.expect("case")?;
            let position = self.position();
            let value = self.expression()?;
            let constant = self.constant_of(value).filter(|_| self.type_of(value) == ty);
            label = Some(constant.ok_or_else(|| error!(position, "this label must be a constant {ty}"))?[0]);
        }
        self.expect(":")?;
        Ok(label)
    }

    /// A variable of one arm is in scope in the later ones, so its declaration moves before the `switch`, and its
    /// initializer becomes an assignment. Returns whether the statement still does anything.
    fn hoist_declaration(&mut self, statement: StatementId, declarations: &mut Vec<StatementId>) -> bool {
        let Statement::Declare(id, initializer) = self.shader.statements[statement] else { return true };
        declarations.push(self.add_statement(Statement::Declare(id, None)));
        let Some(value) = initializer else { return false };
        let ty = self.type_of(value).clone();
        let position = self.shader.variables[id].position;
        let target = self.add_expression(ExpressionKind::Variable(id), ty.clone(), position);
        let assignment = ExpressionKind::Assign { target, operation: None, value, yields_old: false };
        self.shader.statements[statement] = Statement::Evaluate(self.add_expression(assignment, ty, position));
        self.shader.effects.push(Effect::Write(id));
        true
    }
}
