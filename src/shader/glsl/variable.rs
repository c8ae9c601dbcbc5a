//! A shader's variables and interface blocks, with their qualifiers.

use std::sync::Arc;

use super::diagnostic::Position;
use super::types::Type;
use crate::{Interpolation, Signal, State};

pub type VariableId = usize;
pub type BlockId = usize;

/// The bits of each component.
pub type Constant = Arc<[u32]>;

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
