//! A checked shader. Nodes refer to one another by index, so that dropping a deep tree needs no deep stack.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::diagnostic::{Position, Warnings};
use super::operation::Operation;
use super::types::Type;
use crate::{Signal, StageKind, State};

pub type ExpressionId = usize;
pub type StatementId = usize;
pub type VariableId = usize;
pub type FunctionId = usize;

/// The bits of each component.
pub type Constant = Arc<[u32]>;

#[derive(Debug)]
pub struct Shader {
    pub warnings: Warnings,
    pub(super) stage: StageKind,
    pub(super) version: u32,
    /// Whether `#pragma STDGL invariant(all)` was given.
    pub(super) all_invariant: bool,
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
}

#[derive(Clone, Debug, PartialEq)]
pub enum Storage {
    /// Parameters too.
    Local,
    Global,
    Const,
    /// A `const` outside functions, which linked shaders must agree on.
    GlobalConst,
    Uniform,
    Attribute,
    Varying,
    // The built-in variables, with what each component is.
    Input(Vec<Signal>),
    Output(Vec<Signal>),
    State(Vec<(State, u8)>),
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub storage: Storage,
    pub position: Position,
    pub writable: bool,
    pub centroid: bool,
    pub invariant: bool,
    /// A varying's `layout(location = …)`.
    pub location: Option<usize>,
    /// The value of a constant, or the initial value of a uniform or global.
    pub constant: Option<Constant>,
    /// One more than the highest constant subscript, which sizes an array declared without a size.
    pub extent: usize,
    pub used: bool,
    pub written: bool,
}

impl Variable {
    pub fn new(name: &str, ty: Type, storage: Storage, position: Position) -> Variable {
        Variable {
            name: name.into(),
            ty,
            writable: matches!(storage, Storage::Local | Storage::Global | Storage::Output(_)),
            storage,
            position,
            centroid: false,
            invariant: false,
            location: None,
            constant: None,
            extent: 0,
            used: false,
            written: false,
        }
    }

    /// Its type, where an array declared without a size is as long as its subscripts need.
    pub fn sized_type(&self) -> Type {
        if self.ty.is_unsized() { self.ty.element().clone().array(self.extent.max(1)) } else { self.ty.clone() }
    }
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
    Break,
    Continue,
    Return(Option<ExpressionId>),
    Discard,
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
}
