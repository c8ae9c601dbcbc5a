//! A checked shader. Nodes refer to one another by index, so that dropping a deep tree needs no deep stack.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::diagnostic::{Position, Warnings};
use super::dialect::Dialect;
use super::operation::Operation;
use super::types::Type;
use crate::conventions::CoordinateConventions;
use crate::{InputPrimitive, Interpolation, OutputPrimitive, Signal, StageKind, State};

pub type ExpressionId = usize;
pub type StatementId = usize;
pub type VariableId = usize;
pub type FunctionId = usize;
pub type BlockId = usize;

/// The bits of each component.
pub type Constant = Arc<[u32]>;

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
pub enum Precision {
    Low,
    Medium,
    High,
}

/// All three are laid out as `Std140`, but blocks that are linked must name the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockPacking {
    Shared,
    Packed,
    Std140,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Interface {
    Input,
    Output,
    Uniform,
}

#[derive(Clone, Debug)]
pub struct InterfaceBlock {
    pub name: String,
    pub interface: Interface,
    pub position: Position,
    pub has_instance_name: bool,
    /// Its length as an array, which is 0 until a geometry shader's input primitive is known.
    pub instances: Option<usize>,
    /// One more than the highest constant subscript.
    pub extent: usize,
    /// Their types are those of one instance.
    pub members: Vec<VariableId>,
    pub packing: BlockPacking,
    pub binding: Option<usize>,
    /// It is gl_PerVertex, used without a redeclaration.
    pub is_implicit: bool,
}

impl InterfaceBlock {
    pub fn new(name: &str, interface: Interface, position: Position) -> InterfaceBlock {
        InterfaceBlock {
            name: name.into(),
            interface,
            position,
            has_instance_name: false,
            instances: None,
            extent: 0,
            members: Vec::new(),
            packing: BlockPacking::Shared,
            binding: None,
            is_implicit: false,
        }
    }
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
    /// A member of a uniform block.
    BlockUniform,
    /// An attribute or a varying.
    Input,
    /// A varying or a fragment output.
    Output,
    // The built-in variables, with what each component is.
    BuiltInInput(Vec<Signal>),
    BuiltInOutput(Vec<Signal>),
    State(Vec<(State, u8)>),
}

impl Storage {
    pub fn interface(&self) -> Option<Interface> {
        match self {
            Storage::Input | Storage::BuiltInInput(_) => Some(Interface::Input),
            Storage::Output | Storage::BuiltInOutput(_) => Some(Interface::Output),
            Storage::Uniform | Storage::BlockUniform | Storage::State(_) => Some(Interface::Uniform),
            Storage::Local | Storage::Global | Storage::Const | Storage::GlobalConst => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// As the API knows it: `Block.member` in a block with an instance name.
    pub name: String,
    pub ty: Type,
    pub storage: Storage,
    pub position: Position,
    pub writable: bool,
    pub centroid: bool,
    pub invariant: bool,
    pub interpolation: Option<Interpolation>,
    pub precision: Option<Precision>,
    // Its layout qualifiers.
    pub location: Option<usize>,
    pub index: Option<usize>,
    pub binding: Option<usize>,
    pub is_row_major: bool,
    pub block: Option<BlockId>,
    /// The value of a constant, or the initial value of a uniform or global.
    pub constant: Option<Constant>,
    /// How many elements of an array the shader can reach, which sizes one declared without a size.
    pub extent: usize,
    pub used: bool,
    pub written: bool,
}

impl Variable {
    pub fn new(name: &str, ty: Type, storage: Storage, position: Position) -> Variable {
        Variable {
            name: name.into(),
            ty,
            writable: matches!(storage, Storage::Local | Storage::Global | Storage::Output | Storage::BuiltInOutput(_)),
            storage,
            position,
            centroid: false,
            invariant: false,
            interpolation: None,
            precision: None,
            location: None,
            index: None,
            binding: None,
            is_row_major: false,
            block: None,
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

    /// Without the name of its block.
    pub fn member_name(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }
}

/// Two of a fragment stage's outputs that cannot both be written: gl_FragColor, gl_FragData and its own exclude one
/// another.
pub fn rival_colors<'a>(written: impl Iterator<Item = &'a Variable>) -> Option<[&'a Variable; 2]> {
    let is_color =
        |each: &&Variable| each.storage == Storage::Output || matches!(&*each.name, "gl_FragColor" | "gl_FragData");
    let mut colors = written.filter(is_color);
    let first = colors.next()?;
    Some([first, colors.find(|other| other.storage != first.storage)?])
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
