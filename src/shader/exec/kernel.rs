//! A kernel: arithmetic, with any guards and loops that hold nothing else, as a small SSA program of its own.
//!
//! Each group of lanes runs it independently of the others. A kernel that computes shared values runs on one block.

use super::Place;
use crate::ir::Arithmetic;

/// An index into `Kernel::nodes`.
pub type NodeId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Stands for a value from outside. It does nothing itself, so no region confines it.
    Read(Place),
    Arithmetic(Arithmetic),
    Derivative {
        upward: bool,
    },
    Copy,
    /// A copy whose home an earlier node may read. Nothing that reads the old value comes later, or may be put later.
    Overwrite,
    // The regions are those of the IR.
    Guard,
    EndGuard,
    Loop,
    /// Its next value is never a `Phi` of the same loop, so the `Phi`s can advance one by one.
    Phi,
    LeaveUnless,
    EndLoop,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub action: Action,
    args: [NodeId; 3],
    arity: u8,
    /// The slot that later steps find the value in. No node inside a loop has one, and only `Overwrite` has one that
    /// the kernel reads.
    pub home: Option<Place>,
}

impl Node {
    #[inline]
    pub fn new(action: Action, given: &[NodeId]) -> Node {
        let args = std::array::from_fn(|index| given.get(index).copied().unwrap_or(0));
        Node { action, args, arity: given.len() as u8, home: None }
    }

    #[inline]
    pub fn args(&self) -> &[NodeId] {
        &self.args[..self.arity.into()]
    }

    pub fn set_next(&mut self, next: NodeId) {
        self.args[1] = next;
    }
}

#[derive(Debug, Default)]
pub struct Kernel {
    pub nodes: Vec<Node>,
    pub is_shared: bool,
}

impl Kernel {
    #[inline]
    pub fn push(&mut self, action: Action, args: &[NodeId]) -> NodeId {
        self.nodes.push(Node::new(action, args));
        self.nodes.len() as NodeId - 1
    }

    /// The `Phi`s of the loop that starts at `head`.
    pub fn phis(&self, head: usize) -> std::ops::Range<usize> {
        let is_phi = |node: &&Node| node.action == Action::Phi;
        head + 1..head + 1 + self.nodes[head + 1..].iter().take_while(is_phi).count()
    }

    pub fn visit_places(&mut self, visit: &mut impl FnMut(&mut Place)) {
        for node in &mut self.nodes {
            if let Action::Read(place) = &mut node.action {
                visit(place);
            }
            node.home.iter_mut().for_each(&mut *visit);
        }
    }
}
