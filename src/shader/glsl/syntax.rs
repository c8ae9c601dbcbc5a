//! A checked shader. Nodes refer to one another by index, so that dropping a deep tree needs no deep stack.

use std::ops::Range;

use smallvec::SmallVec;

use super::diagnostic::{Position, Warnings};
use super::dialect::Dialect;
use super::operation::Operation;
use super::types::Type;
use super::variable::{Constant, InterfaceBlock, Precision, Variable, VariableId};
use crate::conventions::CoordinateConventions;
use crate::{InputPrimitive, OutputPrimitive, StageKind};

pub type ExpressionId = usize;
pub type StatementId = usize;
pub type FunctionId = usize;

#[derive(Debug)]
pub struct Shader {
    pub warnings: Warnings,
    pub(super) stage: StageKind,
    /// As at the end of the source.
    pub(super) dialect: Dialect,
    /// Whether `#pragma STDGL invariant(all)` was given.
    pub(super) all_invariant: bool,
    /// From a redeclaration of gl_FragCoord.
    pub(super) conventions: Option<CoordinateConventions>,
    pub(super) primitives: Primitives,
    pub(super) blocks: Vec<InterfaceBlock>,
    pub(super) expressions: Vec<Expression>,
    pub(super) statements: Vec<Statement>,
    pub(super) variables: Vec<Variable>,
    pub(super) functions: Vec<Function>,
    /// Of global variables, in order.
    pub(super) initializers: Vec<(VariableId, ExpressionId)>,
    /// Every assignment and call, in the order of the source.
    pub(super) effects: Vec<Effect>,
}

#[derive(Clone, Copy, Debug)]
pub enum Effect {
    Write(VariableId),
    Call(FunctionId, Position),
    /// EmitVertex or EndPrimitive.
    Emit,
}

/// What one geometry shader declares of its stage's `GeometryLayout`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Primitives {
    pub input: Option<InputPrimitive>,
    pub output: Option<OutputPrimitive>,
    pub max_vertices: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    ConstIn,
    Out,
    InOut,
}

impl Direction {
    pub fn copies_out(self) -> bool {
        matches!(self, Direction::Out | Direction::InOut)
    }
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub result: Type,
    pub precision: Option<Precision>,
    pub parameter_types: Vec<Type>,
    pub directions: Vec<Direction>,
    pub definition: Option<Definition>,
}

#[derive(Debug)]
pub struct Definition {
    pub position: Position,
    pub parameters: Range<VariableId>,
    pub body: StatementId,
    pub effects: Range<usize>,
}

#[derive(Debug)]
pub enum Statement {
    Block(Vec<StatementId>),
    Declare(VariableId, Option<ExpressionId>),
    Evaluate(ExpressionId),
    If(ExpressionId, StatementId, Option<StatementId>),
    /// A do-while loop has its test at the end of its step.
    Loop(Loop),
    Switch(ExpressionId, Vec<Arm>),
    Break,
    Continue,
    Return(Option<ExpressionId>),
    Discard,
}

/// The statements of a `switch` from one run of labels to the next. They declare no variables but in inner blocks.
#[derive(Debug)]
pub struct Arm {
    /// None is `default`.
    pub labels: Vec<Option<u32>>,
    pub body: StatementId,
}

#[derive(Debug)]
pub struct Loop {
    pub position: Position,
    pub condition: Option<ExpressionId>,
    pub body: StatementId,
    pub step: Option<StatementId>,
    /// Whether there is a condition with no effects and a step with no calls, so that both can be tried out.
    pub is_counted: bool,
    /// Whether the condition and the step change nothing but `own_variables`.
    pub head_is_private: bool,
    pub effects: Range<usize>,
    /// The local variables that the loop's head declares. Later ones belong to its body.
    pub own_variables: Range<VariableId>,
}

#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub ty: Type,
    pub position: Position,
}

pub type Arguments = SmallVec<[ExpressionId; 3]>;

#[derive(Debug)]
pub enum ExpressionKind {
    Constant(Constant),
    Variable(VariableId),
    /// A member of one element of an array of blocks.
    Element(VariableId, ExpressionId),
    /// A struct member or a constant subscript: the components from this offset on.
    Part(ExpressionId, usize),
    Swizzle(ExpressionId, SmallVec<[u8; 4]>),
    Index(ExpressionId, ExpressionId),
    Operate(Operation, Arguments),
    Assign {
        target: ExpressionId,
        /// Combines the old value with `value`.
        operation: Option<Operation>,
        value: ExpressionId,
        yields_old: bool,
    },
    /// `?:`, `&&` and `||`.
    Choose(ExpressionId, ExpressionId, ExpressionId),
    Sequence(ExpressionId, ExpressionId),
    Call(FunctionId, Arguments),
    /// `modf`: gives the fraction of the first, and stores its whole part in the second.
    SplitWhole(ExpressionId, ExpressionId),
    EmitVertex,
    EndPrimitive,
}
