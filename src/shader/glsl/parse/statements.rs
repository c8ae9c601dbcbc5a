//! Statements (GLSL 3.30 chapter 6).

use std::ops::Range;

use super::Parser;
use crate::StageKind;
use crate::glsl::diagnostic::{Position, Result, require};
use crate::glsl::extensions::Extensions;
use crate::glsl::syntax::{Effect, ExpressionId, ExpressionKind, Loop, Statement, StatementId};
use crate::glsl::types::Type;
use crate::glsl::variable::{Storage, Variable, VariableId};

impl Parser {
    pub(super) fn add_statement(&mut self, statement: Statement) -> StatementId {
        self.shader.statements.push(statement);
        self.shader.statements.len() - 1
    }

    /// Statements in braces, in the current scope.
    pub(super) fn block(&mut self) -> Result<StatementId> {
        self.expect("{")?;
        let mut block = Vec::new();
        while !self.eat("}") {
            self.statement(&mut block)?;
        }
        Ok(self.add_statement(Statement::Block(block)))
    }

    /// The braces of a function or a loop. From these versions on, they share the scope of its head.
    pub(super) fn body_block(&mut self, [desktop, es]: [u32; 2]) -> Result<StatementId> {
        if self.since(desktop, es) && !self.dialect().bends_rules { self.block() } else { self.scoped(Parser::block) }
    }

    /// One statement in the current scope, whose variables end with it.
    fn substatement(&mut self) -> Result<StatementId> {
        let mut block = Vec::new();
        self.statement(&mut block)?;
        match block[..] {
            [only] if !matches!(self.shader.statements[only], Statement::Declare(..)) => Ok(only),
            _ => Ok(self.add_statement(Statement::Block(block))),
        }
    }

    pub(super) fn statement(&mut self, block: &mut Vec<StatementId>) -> Result<()> {
        self.nested(|parser| {
            let position = parser.position();
            let statement = match parser.peek().text() {
                "{" => parser.scoped(Parser::block)?,
                "if" => parser.if_statement()?,
                "for" | "while" => parser.scoped(|parser| parser.for_or_while(position))?,
                "switch" if parser.since(130, 300) => parser.scoped(|parser| parser.switch(position))?,
                "do" => parser.do_while(position)?,
                "break" | "continue" | "discard" | "return" => parser.jump(position)?,
                _ => return parser.simple_statement(block),
            };
            block.push(statement);
            Ok(())
        })
    }

    fn simple_statement(&mut self, block: &mut Vec<StatementId>) -> Result<()> {
        if self.at_declaration() {
            return self.declaration(block);
        }
        block.extend(self.evaluation_until(";")?);
        Ok(())
    }

    /// An expression, if there is one before `end`.
    fn evaluation_until(&mut self, end: &str) -> Result<Option<StatementId>> {
        let expression = if self.peek().is(end) { None } else { Some(self.expression()?) };
        self.expect(end)?;
        Ok(expression.map(|expression| self.add_statement(Statement::Evaluate(expression))))
    }

    fn parenthesized_condition(&mut self) -> Result<ExpressionId> {
        self.expect("(")?;
        let condition = self.expression()?;
        self.expect(")")?;
        self.coerce(condition, &Type::BOOL)
    }

    fn if_statement(&mut self) -> Result<StatementId> {
        self.expect("if")?;
        let condition = self.parenthesized_condition()?;
        let then = self.scoped(Parser::substatement)?;
        let otherwise = if self.eat("else") { Some(self.scoped(Parser::substatement)?) } else { None };
        Ok(self.add_statement(Statement::If(condition, then, otherwise)))
    }

    /// A variable that the condition declares goes in `before`.
    fn loop_condition(&mut self, before: &mut Vec<StatementId>) -> Result<ExpressionId> {
        if !self.at_declaration() {
            let condition = self.expression()?;
            return self.coerce(condition, &Type::BOOL);
        }
        self.expect("bool")?;
        let position = self.position();
        let name = self.identifier()?;
        self.expect("=")?;
        let value = self.assignment()?;
        let id = self.add_variable(Some(&name), Variable::new(&name, Type::BOOL, Storage::Local, position))?;
        before.push(self.add_statement(Statement::Declare(id, None)));
        let target = self.add_expression(ExpressionKind::Variable(id), Type::BOOL, position);
        self.assign(target, None, value, position)
    }

    fn loop_body(&mut self, own_variables: Range<VariableId>) -> Result<StatementId> {
        self.loops.push(own_variables);
        let body =
            if self.peek().is("{") { self.nested(|parser| parser.body_block([130, 100])) } else { self.substatement() };
        self.loops.pop();
        body
    }

    fn for_or_while(&mut self, position: Position) -> Result<StatementId> {
        let is_for = self.peek().is("for");
        self.cursor += 1;
        self.expect("(")?;
        let mut block = Vec::new();
        let first_variable = self.shader.variables.len();
        if is_for {
            self.simple_statement(&mut block)?;
        }
        let first_effect = self.shader.effects.len();
        let condition = if is_for && self.peek().is(";") { None } else { Some(self.loop_condition(&mut block)?) };
        let is_pure = self.shader.effects.len() == first_effect;
        self.expect(if is_for { ";" } else { ")" })?;
        let step = if is_for { self.evaluation_until(")")? } else { None };
        let head_effects = &self.shader.effects[first_effect..];
        let calls = head_effects.iter().any(|effect| !matches!(effect, Effect::Write(_)));
        let is_counted = condition.is_some() && is_pure && step.is_some() && !calls;
        let is_own = |id: usize| id >= first_variable && self.shader.variables[id].storage == Storage::Local;
        let head_is_private = head_effects.iter().all(|&effect| matches!(effect, Effect::Write(id) if is_own(id)));
        let own_variables = first_variable..self.shader.variables.len();
        let body = self.loop_body(own_variables.clone())?;
        let effects = first_effect..self.shader.effects.len();
        let repeat = Loop { position, condition, body, step, is_counted, head_is_private, effects, own_variables };
        block.push(self.add_statement(Statement::Loop(repeat)));
        Ok(self.add_statement(Statement::Block(block)))
    }

    fn do_while(&mut self, position: Position) -> Result<StatementId> {
        self.expect("do")?;
        let first_effect = self.shader.effects.len();
        let first_variable = self.shader.variables.len();
        let own_variables = first_variable..first_variable;
        let body = self.scoped(|parser| parser.loop_body(own_variables.clone()))?;
        self.expect("while")?;
        let condition = self.parenthesized_condition()?;
        self.expect(";")?;
        let stay = self.add_statement(Statement::Block(Vec::new()));
        let leave = self.add_statement(Statement::Break);
        let step = Some(self.add_statement(Statement::If(condition, stay, Some(leave))));
        let effects = first_effect..self.shader.effects.len();
        let repeat = Loop {
            position,
            condition: None,
            body,
            step,
            is_counted: false,
            head_is_private: false,
            effects,
            own_variables,
        };
        Ok(self.add_statement(Statement::Loop(repeat)))
    }

    fn jump(&mut self, position: Position) -> Result<StatementId> {
        let statement = if self.eat("return") {
            self.return_value(position).map(Statement::Return)?
        } else if self.eat("discard") {
            require!(self.shader.stage == StageKind::Fragment, position, "only a fragment shader can discard");
            Statement::Discard
        } else {
            let is_break = self.peek().is("break");
            let has_target = !self.loops.is_empty() || (is_break && self.switches > 0);
            require!(has_target, position, "{} is not inside a loop", self.peek());
            self.cursor += 1;
            if is_break { Statement::Break } else { Statement::Continue }
        };
        self.expect(";")?;
        Ok(self.add_statement(statement))
    }

    fn return_value(&mut self, position: Position) -> Result<Option<ExpressionId>> {
        let mut value = if self.peek().is(";") { None } else { Some(self.expression()?) };
        let wanted = &self.function.map_or(Type::Void, |id| self.shader.functions[id].result.clone());
        if self.dialect().has(Extensions::PACK_420) || self.dialect().bends_rules {
            value = value.map(|value| self.coerce(value, wanted)).transpose()?;
        }
        let given = value.map_or(&Type::Void, |value| self.type_of(value));
        require!(given == wanted, position, "this function returns {wanted}, not {given}");
        require!(value.is_none() || *given != Type::Void, position, "a void function cannot return an expression");
        self.has_return = true;
        Ok(value)
    }
}
