//! Matches interface blocks by name, among the shaders of a stage and between stages (GLSL 3.30 §4.3.7).

use std::collections::BTreeSet;

use super::Module;
use crate::glsl::builtin::PER_VERTEX;
use crate::glsl::diagnostic::{Result, require};
use crate::glsl::variable::{Interface, InterfaceBlock, Variable};

impl Module<'_> {
    /// Afterwards the members of the module's blocks are indices into its globals.
    pub(super) fn merge_blocks(&mut self) -> Result<()> {
        for (shader, global_of) in self.shaders.iter().zip(&self.global_of) {
            for block in &shader.blocks {
                let members = block.members.iter().filter_map(|&member| global_of[member]).collect();
                let block = InterfaceBlock { members, ..block.clone() };
                let Some(index) = self.find_block(&block.name, block.interface) else {
                    for &member in &block.members {
                        let global = &mut self.globals[member];
                        let is_first = global.block.replace(self.blocks.len()).is_none();
                        require!(is_first, block.position, "`{}` is a member of two blocks", global.variable.name);
                    }
                    self.blocks.push(block);
                    continue;
                };
                let known = &self.blocks[index];
                check_members((self, known), (self, &block))?;
                let lengths = [known.instances, block.instances];
                let is_open = !lengths.contains(&None) && lengths.contains(&Some(0));
                let agrees =
                    known.has_instance_name == block.has_instance_name && (lengths[0] == lengths[1] || is_open);
                require!(agrees, block.position, "the block `{}` has another instance elsewhere", block.name);
                let known = &mut self.blocks[index];
                known.binding = merge_bindings(known, &block)?;
                known.instances = known.instances.max(block.instances);
                known.extent = known.extent.max(block.extent);
            }
        }
        Ok(())
    }

    pub fn find_block(&self, name: &str, interface: Interface) -> Option<usize> {
        self.blocks.iter().position(|block| block.name == name && block.interface == interface)
    }

    fn members<'m>(&'m self, block: &'m InterfaceBlock) -> impl Iterator<Item = &'m Variable> {
        block.members.iter().map(|&member| &self.globals[member].variable)
    }
}

pub fn merge_bindings(known: &InterfaceBlock, other: &InterfaceBlock) -> Result<Option<usize>> {
    let agree = known.binding.zip(other.binding).is_none_or(|(ours, theirs)| ours == theirs);
    require!(agree, other.position, "the block `{}` has another binding elsewhere", other.name);
    Ok(known.binding.or(other.binding))
}

/// Two declarations of a block must have the same members, in order. Those of gl_PerVertex may have any order and size.
pub fn check_members(
    (our_module, ours): (&Module, &InterfaceBlock),
    (their_module, theirs): (&Module, &InterfaceBlock),
) -> Result<()> {
    let our_members = our_module.members(ours);
    let their_members = their_module.members(theirs);
    let agrees = if ours.name == PER_VERTEX {
        let our_names: BTreeSet<_> = our_members.map(Variable::member_name).collect();
        (ours.is_implicit && theirs.is_implicit) || our_names == their_members.map(Variable::member_name).collect()
    } else {
        let is_same = |(our, their): (&Variable, &Variable)| {
            let has_order = our.ty.element().shape().is_none_or(|shape| shape.is_matrix());
            our.member_name() == their.member_name()
                && our.sized_type() == their.sized_type()
                && (our.is_row_major == their.is_row_major || !has_order || ours.interface != Interface::Uniform)
                && our.interpolation.unwrap_or_default() == their.interpolation.unwrap_or_default()
                && our.centroid == their.centroid
        };
        let has_same_packing = ours.packing == theirs.packing || ours.interface != Interface::Uniform;
        has_same_packing && ours.members.len() == theirs.members.len() && our_members.zip(their_members).all(is_same)
    };
    require!(agrees, theirs.position, "the block `{}` is declared otherwise elsewhere", theirs.name);
    Ok(())
}
