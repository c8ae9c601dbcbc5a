//! The type rules of operators (GLSL 3.30 §5.8 to §5.10), and the folding of constant expressions.

use smallvec::SmallVec;

use super::Parser;
use crate::Scalar;
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::dialect::NEVER;
use crate::glsl::operand::Operand;
use crate::glsl::operation::{Operation, is_matrix_product};
use crate::glsl::syntax::{Effect, Expression, ExpressionId, ExpressionKind};
use crate::glsl::types::{Shape, Type};
use crate::glsl::variable::Constant;
use crate::ir::TRUE;

/// The kinds of binary operator that have type rules of their own.
#[derive(Clone, Copy)]
pub enum Binary {
    Or,
    Xor,
    And,
    Equality(Operation),
    Order(Operation),
    Arithmetic(Operation),
}

impl Parser {
    pub(super) fn add_expression(&mut self, kind: ExpressionKind, ty: Type, position: Position) -> ExpressionId {
        self.shader.expressions.push(Expression { kind, ty, position });
        self.shader.expressions.len() - 1
    }

    pub(super) fn literal(&mut self, ty: Type, bits: u32, position: Position) -> ExpressionId {
        self.add_expression(ExpressionKind::Constant([bits].into()), ty, position)
    }

    pub(super) fn type_of(&self, expression: ExpressionId) -> &Type {
        &self.shader.expressions[expression].ty
    }

    pub(super) fn constant_of(&self, expression: ExpressionId) -> Option<Constant> {
        match &self.shader.expressions[expression].kind {
            ExpressionKind::Constant(constant) => Some(constant.clone()),
            _ => None,
        }
    }

    pub(super) fn operate(
        &mut self,
        operation: Operation,
        arguments: &[ExpressionId],
        ty: Type,
        position: Position,
    ) -> Result<ExpressionId> {
        let constants: Option<SmallVec<[Constant; 4]>> = arguments.iter().map(|&each| self.constant_of(each)).collect();
        let Some(constants) = constants.filter(|_| operation.folds(self.since(120, 100))) else {
            return Ok(self.add_expression(ExpressionKind::Operate(operation, arguments.into()), ty, position));
        };
        self.spend(constants.iter().map(|constant| constant.len()).sum())?;
        let folder = &mut self.folder;
        let operand = |(&argument, constant): (&ExpressionId, &Constant)| {
            let ty = &self.shader.expressions[argument].ty;
            let values =
                ty.scalars().into_iter().zip(constant.iter()).map(|(scalar, &bits)| folder.constant(scalar, bits));
            Operand { ty, values: values.collect() }
        };
        let operands: Vec<Operand> = arguments.iter().zip(&constants).map(operand).collect();
        let values = operation.apply(folder, &operands, &ty);
        let constant = values.into_iter().map(|value| folder.as_constant(value).unwrap_or(0)).collect();
        Ok(self.add_expression(ExpressionKind::Constant(constant), ty, position))
    }

    pub(super) fn converts(&self, from: &Type, to: &Type) -> bool {
        from == to || (self.since(120, NEVER) && from.promoted().as_ref() == Some(to))
    }

    /// Applies an implicit conversion, if one is needed and allowed.
    pub(super) fn coerce(&mut self, expression: ExpressionId, wanted: &Type) -> Result<ExpressionId> {
        let Expression { ty, position, .. } = &self.shader.expressions[expression];
        require!(self.converts(ty, wanted), *position, "expected {wanted} but found {ty}");
        require!(!ty.is_unsized(), *position, "an array with no declared size cannot be used whole");
        if ty == wanted {
            Ok(expression)
        } else {
            self.operate(Operation::Construct, &[expression], wanted.clone(), *position)
        }
    }

    /// Converts an integer operand if the other is floating-point.
    fn balance(&mut self, mut operands: [ExpressionId; 2]) -> Result<[ExpressionId; 2]> {
        for this in 0..2 {
            let other = self.type_of(operands[1 - this]).shape();
            let is_wanted = self.since(120, NEVER) && other.is_some_and(|shape| shape.scalar == Scalar::Float);
            if let Some(float) = self.type_of(operands[this]).promoted().filter(|_| is_wanted) {
                operands[this] = self.coerce(operands[this], &float)?;
            }
        }
        Ok(operands)
    }

    /// Whether a value of this type can be assigned, compared or chosen as a whole.
    fn is_first_class(&self, ty: &Type) -> bool {
        ty.components() > 0 && !ty.has_sampler() && (self.since(120, 300) || !ty.has_array())
    }

    pub(super) fn binary(
        &mut self,
        text: &str,
        meaning: Binary,
        operands: [ExpressionId; 2],
        position: Position,
    ) -> Result<ExpressionId> {
        let operands @ [left, right] = self.balance(operands)?;
        let a = self.type_of(left);
        let b = self.type_of(right);
        let result = match meaning {
            Binary::Or | Binary::Xor | Binary::And => (a == b && *a == Type::BOOL).then_some(Type::BOOL),
            Binary::Equality(_) => (a == b && self.is_first_class(a)).then_some(Type::BOOL),
            Binary::Order(_) => (a == b && [Type::FLOAT, Type::INT, Type::UINT].contains(a)).then_some(Type::BOOL),
            Binary::Arithmetic(operation) => arithmetic_result(operation, a, b),
        };
        let result = result.ok_or_else(|| error!(position, "`{text}` cannot combine {a} with {b}"))?;
        match meaning {
            Binary::Or => {
                let yes = self.literal(Type::BOOL, TRUE, position);
                self.choose(left, yes, right, position)
            }
            Binary::And => {
                let no = self.literal(Type::BOOL, 0, position);
                self.choose(left, right, no, position)
            }
            Binary::Xor => self.operate(Operation::NotEqual, &operands, result, position),
            Binary::Equality(operation) | Binary::Order(operation) | Binary::Arithmetic(operation) => {
                self.operate(operation, &operands, result, position)
            }
        }
    }

    pub(super) fn prefix(&mut self, operator: &str, operand: ExpressionId, position: Position) -> Result<ExpressionId> {
        let ty = self.type_of(operand).clone();
        let applies = match operator {
            "!" => ty == Type::BOOL,
            "~" => ty.shape().is_some_and(Shape::is_integer),
            _ => numeric_shape(&ty).is_some(),
        };
        require!(applies, position, "`{operator}` does not apply to {ty}");
        let operation = match operator {
            "!" | "~" => Operation::Not,
            "-" => Operation::Negate,
            _ => Operation::Construct,
        };
        self.operate(operation, &[operand], ty, position)
    }

    pub(super) fn choose(
        &mut self,
        condition: ExpressionId,
        yes: ExpressionId,
        no: ExpressionId,
        position: Position,
    ) -> Result<ExpressionId> {
        let condition = self.coerce(condition, &Type::BOOL)?;
        let [yes, no] = self.balance([yes, no])?;
        let ty = self.type_of(yes).clone();
        let other = self.type_of(no);
        let allowed = ty == *other && (ty == Type::Void || self.is_first_class(&ty));
        require!(allowed, position, "`?:` cannot choose between {ty} and {other}");
        Ok(match [condition, yes, no].map(|operand| self.constant_of(operand)) {
            [Some(condition), Some(_), Some(_)] => [yes, no][usize::from(condition[0] == 0)],
            _ => self.add_expression(ExpressionKind::Choose(condition, yes, no), ty, position),
        })
    }

    pub(super) fn sequence(&mut self, first: ExpressionId, second: ExpressionId, position: Position) -> ExpressionId {
        if self.constant_of(first).is_some() && self.constant_of(second).is_some() {
            return second;
        }
        self.add_expression(ExpressionKind::Sequence(first, second), self.type_of(second).clone(), position)
    }

    pub(super) fn assign(
        &mut self,
        target: ExpressionId,
        operation: Option<Operation>,
        value: ExpressionId,
        position: Position,
    ) -> Result<ExpressionId> {
        self.mark_written(target)?;
        let ty = self.type_of(target).clone();
        let is_struct = matches!(ty, Type::Struct(_)) && !ty.has_sampler();
        require!(is_struct || self.is_first_class(&ty), position, "{ty} cannot be assigned");
        let value = match operation {
            None => self.coerce(value, &ty)?,
            Some(operation) => {
                let [_, value] = self.balance([target, value])?;
                let given = self.type_of(value);
                let fits = arithmetic_result(operation, &ty, given).as_ref() == Some(&ty);
                require!(fits, position, "combining {ty} with {given} does not give {ty}");
                value
            }
        };
        Ok(self.add_expression(ExpressionKind::Assign { target, operation, value, yields_old: false }, ty, position))
    }

    pub(super) fn increment(
        &mut self,
        target: ExpressionId,
        operator: &str,
        yields_old: bool,
        position: Position,
    ) -> Result<ExpressionId> {
        let ty = self.type_of(target).clone();
        let shape = numeric_shape(&ty).ok_or_else(|| error!(position, "`{operator}` does not apply to {ty}"))?;
        self.mark_written(target)?;
        let one = if shape.scalar == Scalar::Float { 1f32.to_bits() } else { 1 };
        let value = self.literal(Type::vector(shape.scalar, 1), one, position);
        let operation = Some(if operator == "++" { Operation::Add } else { Operation::Subtract });
        Ok(self.add_expression(ExpressionKind::Assign { target, operation, value, yields_old }, ty, position))
    }

    /// Fails unless `target` is an l-value.
    pub(super) fn mark_written(&mut self, mut target: ExpressionId) -> Result<()> {
        loop {
            let Expression { kind, position, .. } = &self.shader.expressions[target];
            target = match *kind {
                ExpressionKind::Part(base, _) | ExpressionKind::Index(base, _) => base,
                ExpressionKind::Swizzle(base, ref picks) => {
                    let repeats = (1..picks.len()).any(|index| picks[..index].contains(&picks[index]));
                    require!(!repeats, *position, "a swizzle that repeats a component cannot be assigned");
                    base
                }
                ExpressionKind::Variable(id) | ExpressionKind::Element(id, _) => {
                    let variable = &mut self.shader.variables[id];
                    require!(variable.writable, *position, "`{}` is read-only", variable.name);
                    variable.written = true;
                    self.shader.effects.push(Effect::Write(id));
                    return Ok(());
                }
                _ => return Err(error!(*position, "this cannot be assigned")),
            };
        }
    }
}

fn numeric_shape(ty: &Type) -> Option<Shape> {
    ty.shape().filter(|shape| shape.scalar != Scalar::Bool)
}

fn arithmetic_result(operation: Operation, left: &Type, right: &Type) -> Option<Type> {
    let a = numeric_shape(left)?;
    let b = numeric_shape(right)?;
    if matches!(operation, Operation::ShiftLeft | Operation::ShiftRight) {
        return (a.is_integer() && b.is_integer() && (b.rows == 1 || b.rows == a.rows)).then(|| left.clone());
    }
    let needs_integers =
        matches!(operation, Operation::Remainder | Operation::BitAnd | Operation::BitOr | Operation::BitXor);
    if a.scalar != b.scalar || (needs_integers && !a.is_integer()) {
        return None;
    }
    if matches!(operation, Operation::Multiply) && is_matrix_product(a, b) {
        return match a.is_matrix() {
            true => (a.columns == b.rows).then(|| Type::matrix(b.columns, a.rows)),
            false => (a.rows == b.rows).then(|| Type::vec(b.columns)),
        };
    }
    match (a.components(), b.components()) {
        (1, _) => Some(right.clone()),
        (_, size) => (size == 1 || a == b).then(|| left.clone()),
    }
}
