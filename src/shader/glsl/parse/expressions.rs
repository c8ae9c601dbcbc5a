//! The grammar of expressions (GLSL 3.30 §5.1). `typing` checks and builds what is read here.

use std::rc::Rc;

use super::Parser;
use super::scopes::Symbol;
use super::typing::Binary;
use crate::StageKind;
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::lexer::{Kind, parse_integer};
use crate::glsl::operation::Operation;
use crate::glsl::syntax::{Arguments, ExpressionId, ExpressionKind};
use crate::glsl::types::Type;
use crate::glsl::variable::{Storage, VariableId};
use crate::ir::TRUE;

/// The precedence and the meaning of a binary operator.
fn binary_operator(text: &str) -> Option<(u8, Binary)> {
    Some(match text {
        "||" => (1, Binary::Or),
        "^^" => (2, Binary::Xor),
        "&&" => (3, Binary::And),
        "|" => (4, Binary::Arithmetic(Operation::BitOr)),
        "^" => (5, Binary::Arithmetic(Operation::BitXor)),
        "&" => (6, Binary::Arithmetic(Operation::BitAnd)),
        "==" => (7, Binary::Equality(Operation::Equal)),
        "!=" => (7, Binary::Equality(Operation::NotEqual)),
        "<" => (8, Binary::Order(Operation::Less)),
        ">" => (8, Binary::Order(Operation::Greater)),
        "<=" => (8, Binary::Order(Operation::LessOrEqual)),
        ">=" => (8, Binary::Order(Operation::GreaterOrEqual)),
        "<<" => (9, Binary::Arithmetic(Operation::ShiftLeft)),
        ">>" => (9, Binary::Arithmetic(Operation::ShiftRight)),
        "+" => (10, Binary::Arithmetic(Operation::Add)),
        "-" => (10, Binary::Arithmetic(Operation::Subtract)),
        "*" => (11, Binary::Arithmetic(Operation::Multiply)),
        "/" => (11, Binary::Arithmetic(Operation::Divide)),
        "%" => (11, Binary::Arithmetic(Operation::Remainder)),
        _ => return None,
    })
}

/// What an assignment operator such as `+=` does to the old value.
fn compound_assignment(text: &str) -> Option<Operation> {
    match binary_operator(text.strip_suffix('=')?)? {
        (_, Binary::Arithmetic(operation)) => Some(operation),
        _ => None,
    }
}

/// These are reserved until GLSL 1.30.
fn is_integer_operator(text: &str) -> bool {
    matches!(text.strip_suffix('=').unwrap_or(text), "%" | "&" | "|" | "^" | "~" | "<<" | ">>")
}

impl Parser {
    pub(super) fn expression(&mut self) -> Result<ExpressionId> {
        let mut left = self.assignment()?;
        while self.peek().is(",") {
            let position = self.position();
            self.cursor += 1;
            self.last_comma_operator = self.cursor;
            let right = self.assignment()?;
            left = self.sequence(left, right, position);
        }
        Ok(left)
    }

    pub(super) fn assignment(&mut self) -> Result<ExpressionId> {
        let target = self.conditional()?;
        let position = self.position();
        let next = self.peek().punctuator();
        let operation = compound_assignment(next);
        if operation.is_none() && next != "=" {
            return Ok(target);
        }
        self.cursor += 1;
        let value = self.nested(Parser::assignment)?;
        self.assign(target, operation, value, position)
    }

    pub(super) fn conditional(&mut self) -> Result<ExpressionId> {
        let condition = self.binary_above(0)?;
        let position = self.position();
        if !self.eat("?") {
            return Ok(condition);
        }
        let yes = self.nested(Parser::expression)?;
        self.expect(":")?;
        let no = self.nested(Parser::assignment)?;
        self.choose(condition, yes, no, position)
    }

    fn reject_reserved_operator(&self) -> Result<()> {
        let token = self.peek();
        let is_allowed = !is_integer_operator(token.punctuator()) || self.dialect().has_integers();
        require!(is_allowed, token.position, "the operator {token} is reserved");
        Ok(())
    }

    /// Takes operators for as long as they bind more tightly than `floor`.
    fn binary_above(&mut self, floor: u8) -> Result<ExpressionId> {
        let mut left = self.unary()?;
        loop {
            self.reject_reserved_operator()?;
            let position = self.position();
            let text = self.peek().punctuator();
            let found = binary_operator(text).filter(|&(precedence, _)| precedence > floor);
            let Some((precedence, meaning)) = found else { return Ok(left) };
            self.cursor += 1;
            let right = self.binary_above(precedence)?;
            left = self.binary(text, meaning, [left, right], position)?;
        }
    }

    fn unary(&mut self) -> Result<ExpressionId> {
        self.reject_reserved_operator()?;
        let position = self.position();
        let operator @ ("++" | "--" | "+" | "-" | "!" | "~") = self.peek().punctuator() else {
            return self.nested(Parser::postfix);
        };
        self.cursor += 1;
        let operand = self.nested(Parser::unary)?;
        match operator {
            "++" | "--" => self.increment(operand, operator, false, position),
            _ => self.prefix(operator, operand, position),
        }
    }

    fn postfix(&mut self) -> Result<ExpressionId> {
        let mut value = self.primary()?;
        loop {
            let position = self.position();
            let operator @ ("[" | "." | "++" | "--") = self.peek().punctuator() else { return Ok(value) };
            self.cursor += 1;
            value = match operator {
                "[" => {
                    let index = self.expression()?;
                    self.expect("]")?;
                    self.index(value, index, position)?
                }
                "." => {
                    let name = self.identifier()?;
                    if &*name == "length" && self.eat("(") {
                        self.expect(")")?;
                        self.length(value, position)?
                    } else {
                        self.member(value, &name, position)?
                    }
                }
                _ => self.increment(value, operator, true, position)?,
            };
        }
    }

    fn primary(&mut self) -> Result<ExpressionId> {
        let position = self.position();
        if let Kind::Number(text) = self.peek().kind.clone() {
            self.cursor += 1;
            return self.number(&text, position);
        }
        if let Some((_, bits)) = [("true", TRUE), ("false", 0)].into_iter().find(|(text, _)| self.eat(text)) {
            return Ok(self.literal(Type::BOOL, bits, position));
        }
        if self.eat("(") {
            let inner = self.expression()?;
            self.expect(")")?;
            return Ok(inner);
        }
        if self.peek().name().is_none() {
            return Err(self.expected("an expression"));
        }
        if self.type_here().is_some() {
            let ty = self.type_specifier()?;
            let arguments = self.arguments()?;
            return self.construct(ty, arguments, position);
        }
        let name = self.identifier()?;
        if self.peek().is("(") {
            let arguments = self.arguments()?;
            return self.call(&name, arguments, position);
        }
        if &*name == "gl_in" && self.shader.stage == StageKind::Geometry && self.scopes.find(&name).is_none() {
            self.declare_input_vertices(position)?;
        }
        match self.scopes.find(&name) {
            Some(&Symbol::Instance(block)) => self.instance_member(block, position),
            _ => self.mention(&name, position),
        }
    }

    /// The cursor is just after the variable's name. Unless a subscript follows, all of an array is reached.
    pub(super) fn note_use(&mut self, id: VariableId) {
        let is_whole = !self.peek().is("[");
        let variable = &mut self.shader.variables[id];
        variable.used = true;
        variable.extent = variable.extent.max(variable.ty.array_length().filter(|_| is_whole).unwrap_or(0));
    }

    /// A use of a variable.
    pub(super) fn mention(&mut self, name: &Rc<str>, position: Position) -> Result<ExpressionId> {
        let id = self.find_variable(name, position).ok_or_else(|| error!(position, "`{name}` is not declared"))?;
        self.note_use(id);
        let variable = &self.shader.variables[id];
        let constant =
            variable.constant.clone().filter(|_| matches!(variable.storage, Storage::Const | Storage::GlobalConst));
        let ty = variable.ty.clone();
        Ok(self.add_expression(constant.map_or(ExpressionKind::Variable(id), ExpressionKind::Constant), ty, position))
    }

    fn arguments(&mut self) -> Result<Arguments> {
        self.expect("(")?;
        if self.peek().is("void") && self.peek_at(1).is(")") {
            self.cursor += 1;
        }
        let mut arguments = Arguments::new();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
            arguments.push(self.assignment()?);
        }
        Ok(arguments)
    }

    fn number(&mut self, text: &str, position: Position) -> Result<ExpressionId> {
        if let Some(value) = parse_integer(text) {
            let is_unsigned = text.ends_with(['u', 'U']);
            require!(!is_unsigned || self.dialect().has_integers(), position, "the suffix `u` needs `#version 130`");
            if value > u32::MAX.into() {
                // The early versions do not say how wide an integer is.
                require!(!self.since(130, 300), position, "`{text}` does not fit in 32 bits");
                self.shader.warnings.add(position, format_args!("`{text}` is cut to 32 bits"));
            }
            return Ok(self.literal(if is_unsigned { Type::UINT } else { Type::INT }, value as u32, position));
        }
        let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
        let value = digits.parse::<f32>().ok().filter(|_| digits.contains(['.', 'e', 'E']));
        let value = value.ok_or_else(|| error!(position, "`{text}` is not a number"))?;
        if digits != text && !self.since(120, 300) {
            let dialect = self.dialect();
            require!(!dialect.is_es || dialect.bends_rules, position, "the suffix `f` needs `#version 300 es`");
            self.shader.warnings.add(position, format_args!("the suffix `f` needs `#version 120`"));
        }
        Ok(self.literal(Type::FLOAT, value.to_bits(), position))
    }
}
