//! Uniform blocks, and where their members lie in a buffer (OpenGL 3.3 §2.11.4). Every packing gets the standard layout.

use super::uniforms::{BlockMember, Uniform};
use super::{Linked, LoweredModule};
use crate::StageKind;
use crate::glsl::diagnostic::{Result, require};
use crate::glsl::module::{Module, check_members, merge_bindings};
use crate::glsl::types::Type;
use crate::glsl::variable::{Interface, InterfaceBlock};
use crate::limits::{MAX_COMBINED_UNIFORM_BLOCKS, MAX_UNIFORM_BLOCK_BYTES, MAX_UNIFORM_BLOCKS};

/// The bytes of a `vec4`, to which arrays, matrices and structs are aligned.
const VECTOR: usize = 16;

/// A block, or one element of an array of them.
#[derive(Clone, Debug)]
pub struct UniformBlock {
    pub name: String,
    pub bytes: usize,
    pub initial_binding: usize,
    /// Indices into `Linked::uniforms`.
    pub members: Vec<usize>,
    /// By `StageKind`.
    pub is_referenced: [bool; StageKind::COUNT],
    /// The index of the array's first element, which the members name as their block.
    first: usize,
}

/// Lays out one block after another.
#[derive(Default)]
struct Cursor {
    block: usize,
    offset: usize,
    is_row_major: bool,
    /// The word of each component so far.
    words: Vec<u32>,
    uniforms: Vec<Uniform>,
}

impl Cursor {
    fn align(&mut self, bytes: usize) {
        self.offset = self.offset.next_multiple_of(bytes);
    }

    fn add(&mut self, name: &str, ty: &Type) {
        match (ty.element(), ty.array_length()) {
            (Type::Struct(structure), None) => {
                self.align(VECTOR);
                structure.fields.iter().for_each(|field| self.add(&format!("{name}.{}", field.name), &field.ty));
                self.align(VECTOR);
            }
            (element @ Type::Struct(_), Some(length)) => {
                (0..length).for_each(|index| self.add(&format!("{name}[{index}]"), element));
            }
            _ => self.add_leaf(name, ty),
        }
    }

    fn add_leaf(&mut self, name: &str, ty: &Type) {
        let Some(shape) = ty.element().shape() else { return };
        let columns = usize::from(shape.columns);
        let rows = usize::from(shape.rows);
        let is_row_major = self.is_row_major && shape.is_matrix();
        let is_padded = shape.is_matrix() || ty.array_length().is_some();
        let stride = if is_padded { VECTOR * if is_row_major { rows } else { columns } } else { 4 * rows };
        self.align(if is_padded { VECTOR } else { stride.next_power_of_two() });
        let member = BlockMember {
            block: self.block,
            offset: self.offset,
            array_stride: ty.array_length().map_or(0, |_| stride),
            matrix_stride: if shape.is_matrix() { VECTOR } else { 0 },
            is_row_major,
        };
        self.uniforms.push(Uniform { member: Some(member), ..Uniform::new(name.into(), ty) });
        for _ in 0..ty.array_length().unwrap_or(1) {
            for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row))) {
                let within = if is_row_major { 4 * row + column } else { 4 * column + row };
                self.words.push((self.offset / 4 + within) as u32);
            }
            self.offset += stride;
        }
    }
}

struct KnownBlock {
    /// The first module that declares it.
    module: usize,
    /// Its declarations so far, merged.
    block: InterfaceBlock,
    /// Its number, or that of its first element.
    first: usize,
}

/// Numbers the blocks of all stages, tells each member where it is, and returns the members as uniforms.
pub fn lay_out(modules: &mut [Module], all: &mut Vec<UniformBlock>) -> Result<Vec<Uniform>> {
    let mut known: Vec<KnownBlock> = Vec::new();
    let mut uniforms = Vec::new();
    for index in 0..modules.len() {
        let blocks: Vec<InterfaceBlock> =
            modules[index].blocks.iter().filter(|each| each.interface == Interface::Uniform).cloned().collect();
        for block in blocks {
            let earlier = known.iter_mut().find(|earlier| earlier.block.name == block.name);
            let first = earlier.as_ref().map_or(all.len(), |earlier| earlier.first);
            let mut cursor = Cursor { block: first, ..Cursor::default() };
            for &member in &block.members {
                let global = &mut modules[index].globals[member];
                let ty = &global.variable.ty;
                cursor.is_row_major = global.variable.is_row_major;
                cursor.add(&global.variable.name, if block.instances.is_some() { ty.element() } else { ty });
                let limit = MAX_UNIFORM_BLOCK_BYTES;
                require!(
                    cursor.offset <= limit,
                    block.position,
                    "the block `{}` has more than {limit} bytes",
                    block.name
                );
                global.address = first;
                global.words = std::mem::take(&mut cursor.words);
            }
            match earlier {
                Some(KnownBlock { module, block: earlier, .. }) => {
                    check_members((&modules[*module], earlier), (&modules[index], &block))?;
                    let agrees =
                        (earlier.has_instance_name, earlier.instances) == (block.has_instance_name, block.instances);
                    require!(agrees, block.position, "the block `{}` has another instance elsewhere", block.name);
                    earlier.binding = merge_bindings(earlier, &block)?;
                }
                None => {
                    let count = block.instances.unwrap_or(1);
                    let limit = MAX_COMBINED_UNIFORM_BLOCKS;
                    require!(first + count <= limit, block.position, "there are more than {limit} uniform blocks");
                    all.extend((0..count).map(|element| UniformBlock {
                        name: block.instances.map_or(block.name.clone(), |_| format!("{}[{element}]", block.name)),
                        bytes: cursor.offset.next_multiple_of(VECTOR),
                        initial_binding: 0,
                        members: Vec::new(),
                        is_referenced: Default::default(),
                        first,
                    }));
                    uniforms.append(&mut cursor.uniforms);
                    known.push(KnownBlock { module: index, block, first });
                }
            }
        }
    }
    for KnownBlock { block: InterfaceBlock { binding, instances, .. }, first, .. } in known {
        for (element, block) in all[first..][..instances.unwrap_or(1)].iter_mut().enumerate() {
            block.initial_binding = binding.map_or(0, |binding| binding + element);
        }
    }
    Ok(uniforms)
}

/// Every block is active, with all its members. A stage refers to those that it reads.
pub fn list_active(lowered_modules: &[LoweredModule], members: Vec<Uniform>, linked: &mut Linked) -> Result<()> {
    for uniform in members {
        let first = uniform.member.map(|member| member.block);
        let instances = linked.blocks.iter_mut().filter(|block| Some(block.first) == first);
        instances.for_each(|block| block.members.push(linked.uniforms.len()));
        linked.uniforms.push(uniform);
    }
    for LoweredModule { module, lowered } in lowered_modules {
        let stage = module.stage;
        for (global, _) in
            module.globals.iter().zip(&lowered.read).filter(|(each, read)| !each.words.is_empty() && !read.is_empty())
        {
            let instances = linked.blocks.iter_mut().filter(|block| block.first == global.address);
            instances.for_each(|block| block.is_referenced[stage as usize] = true);
        }
        let count = linked.blocks.iter().filter(|block| block.is_referenced[stage as usize]).count();
        require!(
            count <= MAX_UNIFORM_BLOCKS,
            None,
            "the {stage} stage uses more than {MAX_UNIFORM_BLOCKS} uniform blocks"
        );
    }
    Ok(())
}
