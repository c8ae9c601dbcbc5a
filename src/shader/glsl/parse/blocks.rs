//! Interface blocks (GLSL 3.30 §4.3.7). A block is not a value, so each member is a variable of its own.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Parser;
use super::qualifiers::{LayoutKinds, Qualifiers, StorageWord};
use super::scopes::{Symbol, check_not_reserved};
use crate::StageKind;
use crate::glsl::builtin::{self, PER_VERTEX};
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::dialect::NEVER;
use crate::glsl::extensions::Extensions;
use crate::glsl::syntax::{ExpressionId, ExpressionKind};
use crate::glsl::types::Type;
use crate::glsl::variable::{BlockId, Interface, InterfaceBlock, Storage, Variable, VariableId};
use crate::limits::MAX_UNIFORM_BUFFER_BINDINGS;

struct Member {
    name: Rc<str>,
    ty: Type,
    qualifiers: Qualifiers,
    position: Position,
}

impl Parser {
    /// Starts at the block's name.
    pub(super) fn interface_block(&mut self, qualifiers: &Qualifiers) -> Result<()> {
        let position = self.position();
        let name = self.identifier()?;
        let storage = self.block_storage(qualifiers)?;
        let interface = storage.interface().unwrap_or(Interface::Uniform);
        let members = self.block_members(qualifiers, &storage)?;
        let instance = if self.peek().is(";") { None } else { Some(self.identifier()?) };
        if instance.is_some() {
            self.require_version([150, 300], position, "an instance name")?;
        }
        let instances = self.block_instances(instance.is_some(), interface, position)?;
        self.expect(";")?;
        let end = qualifiers.layout.binding.map_or(0, |first| first + instances.unwrap_or(1));
        let limit = MAX_UNIFORM_BUFFER_BINDINGS;
        require!(end <= limit, position, "there are {limit} bindings for uniform buffers");
        self.spend(self.shader.blocks.len())?;
        let is_new = !self.shader.blocks.iter().any(|block| *block.name == *name && block.interface == interface);
        require!(is_new, position, "the block `{name}` is already declared or used");

        let id = self.shader.blocks.len();
        self.shader.blocks.push(InterfaceBlock {
            has_instance_name: instance.is_some(),
            instances,
            packing: qualifiers.layout.packing.unwrap_or(self.default_packing),
            binding: qualifiers.layout.binding,
            ..InterfaceBlock::new(&name, interface, position)
        });
        if &*name == PER_VERTEX {
            return self.redeclare_per_vertex(id, instance.as_deref(), &members);
        }
        // One name may serve an input, an output and a uniform block.
        let is_declared = matches!(self.scopes.find(&name), Some(Symbol::BlockName));
        // Other drivers let the block's own instance or member take its name, which then reserves it just as well.
        let is_taken = instance.as_ref().map_or(members.iter().any(|member| member.name == name), |own| *own == name);
        if !is_declared && !is_taken && !self.dialect().bends_rules {
            self.declare(&name, Symbol::BlockName, position)?;
        }
        let mut location = qualifiers.layout.location;
        for Member { name: member, ty, qualifiers: own, position } in members {
            check_not_reserved(&member, position)?;
            let full_name = if instance.is_some() { format!("{name}.{member}") } else { member.to_string() };
            ty.clone().array(instances.unwrap_or(1)).within_size_limit(position)?;
            let locations = ty.varying_locations();
            let variable = Variable {
                block: Some(id),
                location,
                is_row_major: own
                    .layout
                    .is_row_major
                    .or(qualifiers.layout.is_row_major)
                    .unwrap_or(self.default_row_major),
                ..self.qualified_variable(&full_name, ty, storage.clone(), &own, position)?
            };
            location = location
                .map(|first| first + locations * instances.filter(|_| !self.has_vertices(interface)).unwrap_or(1));
            let variable = self.add_variable(instance.is_none().then_some(&member), variable)?;
            self.shader.blocks[id].members.push(variable);
        }
        instance.map_or(Ok(()), |instance| self.declare(&instance, Symbol::Instance(id), position))
    }

    /// Whether this interface has an element for each vertex of a primitive.
    fn has_vertices(&self, interface: Interface) -> bool {
        interface == Interface::Input && self.shader.stage == StageKind::Geometry
    }

    fn block_storage(&self, qualifiers: &Qualifiers) -> Result<Storage> {
        let dialect = self.dialect();
        let position = qualifiers.position;
        let storage = self.storage_of(qualifiers)?;
        let is_plain = !qualifiers.concerns_varyings() && qualifiers.precision.is_none();
        require!(is_plain, position, "this qualifier belongs on the members of the block");
        if storage == Storage::Uniform {
            require!(dialect.has_uniform_blocks(), position, "a uniform block needs `#version 140`");
            qualifiers.allow_layouts(LayoutKinds::PACKING | LayoutKinds::MATRIX_ORDER | LayoutKinds::BINDING)?;
            return Ok(Storage::BlockUniform);
        }
        self.require_version([150, NEVER], position, "a block of inputs or outputs")?;
        let has_direction = matches!(qualifiers.storage, Some(StorageWord::In | StorageWord::Out));
        require!(has_direction && self.is_varying(&storage), position, "only varyings and uniforms can be in blocks");
        let has_locations = dialect.has(Extensions::SEPARATE_SHADER_OBJECTS);
        qualifiers.allow_layouts(if has_locations { LayoutKinds::LOCATION } else { LayoutKinds::empty() })?;
        Ok(storage)
    }

    fn block_members(&mut self, of_block: &Qualifiers, storage: &Storage) -> Result<Vec<Member>> {
        self.expect("{")?;
        let mut members = Vec::new();
        let mut names = FxHashSet::default();
        while members.is_empty() || !self.eat("}") {
            let qualifiers = self.qualifiers()?;
            let agrees = !qualifiers.is_const && qualifiers.storage.is_none_or(|word| Some(word) == of_block.storage);
            require!(agrees, qualifiers.position, "a member must have its block's storage qualifier, or none");
            let is_uniform = *storage == Storage::BlockUniform;
            qualifiers.allow_layouts(if is_uniform { LayoutKinds::MATRIX_ORDER } else { LayoutKinds::empty() })?;
            // As with a struct inside a struct, only GLSL 1.10 allows it.
            require!(
                !self.peek().is("struct") || !self.since(120, 100),
                self.position(),
                "a struct cannot be defined inside a block"
            );
            let base = self.type_specifier()?;
            loop {
                let position = self.position();
                let name = self.identifier()?;
                let ty = self.array_suffix(base.clone())?;
                self.check_storage(&qualifiers, storage, &ty, position)?;
                require!(!self.dialect().is_es || !ty.is_unsized(), position, "the array `{name}` needs a size");
                require!(names.insert(name.clone()), position, "two members are named `{name}`");
                members.push(Member { name, ty, qualifiers: qualifiers.clone(), position });
                if !self.eat(",") {
                    break;
                }
            }
            self.expect(";")?;
        }
        Ok(members)
    }

    /// Reads the array size after an instance name.
    fn block_instances(&mut self, has_name: bool, interface: Interface, position: Position) -> Result<Option<usize>> {
        let declared = if has_name { self.array_suffix(Type::FLOAT)?.array_length() } else { None };
        if self.has_vertices(interface) {
            let declared = declared.ok_or_else(|| error!(position, "a geometry shader's input must be an array"))?;
            return self.input_array_length(declared, position).map(Some);
        }
        require!(declared != Some(0), position, "this array of blocks needs a size");
        Ok(declared)
    }

    fn redeclare_per_vertex(&mut self, id: BlockId, instance: Option<&str>, members: &[Member]) -> Result<()> {
        let InterfaceBlock { interface, position, .. } = self.shader.blocks[id];
        if self.has_vertices(interface) {
            require!(instance == Some("gl_in"), position, "the input {PER_VERTEX} must be named gl_in");
            self.scopes.insert_global(&"gl_in".into(), Symbol::Instance(id));
        } else {
            require!(interface == Interface::Output, position, "this shader has no such {PER_VERTEX}");
            require!(instance.is_none(), position, "the output {PER_VERTEX} cannot have an instance name");
            let is_early = builtin::per_vertex_names(self.dialect()).all(|name| self.scopes.find(name).is_none());
            require!(is_early, position, "{PER_VERTEX} must be redeclared before any of its members is mentioned");
        }
        for Member { name, ty, qualifiers, position } in members {
            let variable = self.add_per_vertex_member(id, name, *position);
            let variable = variable.ok_or_else(|| error!(*position, "`{name}` is not a member of {PER_VERTEX}"))?;
            self.qualify_built_in(variable, qualifiers, ty, *position)?;
            if instance.is_none() {
                self.scopes.insert_global(name, Symbol::Variable(variable));
            }
        }
        Ok(())
    }

    fn add_per_vertex_member(&mut self, block: BlockId, name: &str, position: Position) -> Option<VariableId> {
        let variable = builtin::per_vertex_member(name, self.shader.blocks[block].interface, self.dialect(), position)?;
        let id = self.shader.variables.len();
        self.shader.variables.push(Variable { block: Some(block), ..variable });
        self.shader.blocks[block].members.push(id);
        Some(id)
    }

    /// Declares `gl_in` at its first mention.
    pub(super) fn declare_input_vertices(&mut self, position: Position) -> Result<()> {
        let id = self.shader.blocks.len();
        let instances = Some(self.input_array_length(0, position)?);
        let plain = InterfaceBlock::new(PER_VERTEX, Interface::Input, position);
        self.shader.blocks.push(InterfaceBlock { has_instance_name: true, instances, is_implicit: true, ..plain });
        for name in builtin::per_vertex_names(self.dialect()) {
            self.add_per_vertex_member(id, name, position);
        }
        self.scopes.insert_global(&"gl_in".into(), Symbol::Instance(id));
        Ok(())
    }

    pub(super) fn has_redeclared_outputs(&self) -> bool {
        self.shader.blocks.iter().any(|block| block.name == PER_VERTEX && block.interface == Interface::Output)
    }

    /// At the end of a shader that uses the built-in outputs as they are, says so to the linker.
    pub(super) fn declare_output_vertex(&mut self) {
        let dialect = self.dialect();
        let is_used =
            |name| matches!(self.scopes.find(name), Some(&Symbol::Variable(id)) if self.shader.variables[id].used);
        let has_block = dialect.since(150, NEVER) && dialect.stage != StageKind::Fragment;
        if !has_block || self.has_redeclared_outputs() || !builtin::per_vertex_names(dialect).any(is_used) {
            return;
        }
        let position = Position::default();
        let members = builtin::per_vertex_names(dialect).filter_map(|name| self.find_variable(&name.into(), position));
        let members = members.collect();
        self.shader.blocks.push(InterfaceBlock {
            members,
            is_implicit: true,
            ..InterfaceBlock::new(PER_VERTEX, Interface::Output, position)
        });
    }

    /// What follows an instance name in an expression: a member, perhaps of one element, or the array's length.
    pub(super) fn instance_member(&mut self, id: BlockId, position: Position) -> Result<ExpressionId> {
        let mut element = None;
        if let Some(length) = self.shader.blocks[id].instances {
            if self.eat(".") {
                ["length", "(", ")"].into_iter().try_for_each(|text| self.expect(text))?;
                require!(length > 0, position, "this array has no length yet");
                return Ok(self.literal(Type::INT, length as u32, position));
            }
            self.expect("[")?;
            let index = self.expression()?;
            self.expect("]")?;
            let constant = self.subscript(index, length, position)?;
            let block = &mut self.shader.blocks[id];
            let is_allowed = constant.is_some() || block.interface != Interface::Uniform;
            require!(is_allowed, position, "an array of uniform blocks needs a constant index");
            block.extent = block.extent.max(constant.map_or(0, |index| index + 1));
            element = Some(index);
        }
        self.expect(".")?;
        let name = self.identifier()?;
        self.spend(self.shader.blocks[id].members.len() / 16)?;
        let block = &self.shader.blocks[id];
        let member =
            block.members.iter().copied().find(|&member| self.shader.variables[member].member_name() == &*name);
        let member = member.ok_or_else(|| error!(position, "the block `{}` has no member `{name}`", block.name))?;
        self.note_use(member);
        let kind = element.map_or(ExpressionKind::Variable(member), |index| ExpressionKind::Element(member, index));
        Ok(self.add_expression(kind, self.shader.variables[member].ty.clone(), position))
    }
}
