//! The rules for the inputs, outputs and uniforms of a shader (GLSL 3.30 §4.3.4 to §4.3.8).

use super::Parser;
use super::qualifiers::{LayoutKinds, Qualifiers, StorageWord};
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::dialect::NEVER;
use crate::glsl::extensions::Extensions;
use crate::glsl::types::Type;
use crate::glsl::variable::{Interface, Storage};
use crate::limits::{MAX_COMBINED_TEXTURE_IMAGE_UNITS, MAX_GEOMETRY_OUTPUT_VERTICES, MAX_UNIFORM_LOCATIONS};
use crate::{Interpolation, Scalar, StageKind};

impl Parser {
    pub(super) fn storage_of(&self, qualifiers: &Qualifiers) -> Result<Storage> {
        let dialect = self.dialect();
        let position = qualifiers.position;
        let Some(word) = qualifiers.storage else {
            return Ok(match () {
                _ if qualifiers.is_const => Storage::Const,
                _ if self.scopes.is_global() => Storage::Global,
                _ => Storage::Local,
            });
        };
        require!(self.scopes.is_global(), position, "this qualifier is allowed only at global scope");
        require!(!qualifiers.is_const, position, "a constant cannot have another storage qualifier");
        let with_directions = Extensions::ATTRIBUTE_LOCATION
            | Extensions::SEPARATE_SHADER_OBJECTS
            | Extensions::COORDINATE_CONVENTIONS
            | Extensions::GPU_SHADER_4;
        let has_directions = dialect.since(130, 300) || dialect.has(with_directions);
        Ok(match (word, dialect.stage) {
            (StorageWord::Uniform, _) => Storage::Uniform,
            (StorageWord::Attribute, StageKind::Vertex) | (StorageWord::Varying, StageKind::Fragment) => Storage::Input,
            (StorageWord::Varying, _) => Storage::Output,
            (StorageWord::Attribute, _) => return Err(error!(position, "only a vertex shader has attributes")),
            (StorageWord::In, _) if has_directions => Storage::Input,
            (StorageWord::Out, _) if has_directions => Storage::Output,
            _ => return Err(error!(position, "this qualifier is allowed only on a parameter")),
        })
    }

    /// Whether it passes between two programmable stages.
    pub(super) fn is_varying(&self, storage: &Storage) -> bool {
        match storage.interface() {
            Some(Interface::Input) => self.shader.stage != StageKind::Vertex,
            Some(Interface::Output) => self.shader.stage != StageKind::Fragment,
            _ => false,
        }
    }

    pub(super) fn may_be_invariant(&self, storage: &Storage) -> bool {
        let dialect = self.dialect();
        match storage.interface() {
            Some(Interface::Input) => self.is_varying(storage) && !dialect.since(NEVER, 300),
            Some(Interface::Output) => self.is_varying(storage) || dialect.since(130, 100),
            _ => false,
        }
    }

    /// Checks a variable or a block's member, but for its layout.
    pub(super) fn check_storage(
        &self,
        qualifiers: &Qualifiers,
        storage: &Storage,
        ty: &Type,
        at: Position,
    ) -> Result<()> {
        let dialect = self.dialect();
        require!(*ty != Type::Void, at, "a variable cannot be void");
        require!(!ty.has_sampler() || *storage == Storage::Uniform, at, "a sampler must be a uniform or a parameter");
        let is_varying = self.is_varying(storage);
        require!(!qualifiers.centroid || is_varying, at, "only a varying can be centroid");
        require!(qualifiers.interpolation.is_none() || is_varying, at, "only a varying is interpolated");
        require!(!qualifiers.invariant || self.may_be_invariant(storage), at, "only a varying can be invariant");
        let mixes_ages = qualifiers.interpolation.is_some() && qualifiers.storage == Some(StorageWord::Varying);
        let may_mix = dialect.has(Extensions::GPU_SHADER_4) || dialect.bends_rules;
        require!(!mixes_ages || may_mix, at, "an interpolation qualifier needs `in` or `out`, not `varying`");
        if !matches!(storage, Storage::Input | Storage::Output) {
            return Ok(());
        }

        let has_integer = ty.has_scalar(Scalar::Int) || ty.has_scalar(Scalar::Uint);
        let has_numbers = !ty.has_scalar(Scalar::Bool) && (!has_integer || dialect.has_integers());
        let shape = ty.element().shape();
        if is_varying {
            let is_plain_struct = !ty.has_array() && ty.depth() == 1;
            let may_be_struct = dialect.since(150, NEVER) || (dialect.since(NEVER, 300) && is_plain_struct);
            require!(has_numbers && (shape.is_some() || may_be_struct), at, "a varying cannot be {ty}");
            // Before 1.50 the rule is on vertex outputs, which comes to the same once the stages are linked.
            let is_interpolated = dialect.stage == StageKind::Fragment || dialect.is_es;
            let is_flat = qualifiers.interpolation == Some(Interpolation::Flat);
            require!(!has_integer || !is_interpolated || is_flat, at, "a varying with integers must be `flat`");
        } else if *storage == Storage::Input {
            let is_allowed_array = ty.array_length().is_none() || dialect.since(150, NEVER);
            require!(has_numbers && shape.is_some() && is_allowed_array, at, "an attribute cannot be {ty}");
        } else {
            let is_vector = shape.is_some_and(|shape| !shape.is_matrix());
            require!(has_numbers && is_vector, at, "a fragment output cannot be {ty}");
        }
        Ok(())
    }

    /// Checks the layout qualifiers of a variable that is in no block.
    pub(super) fn check_layout(&self, qualifiers: &Qualifiers, storage: &Storage, ty: &Type) -> Result<()> {
        let dialect = self.dialect();
        let Qualifiers { layout, position, .. } = qualifiers;
        let has_locations = dialect.since(330, 300) || dialect.has(Extensions::ATTRIBUTE_LOCATION);
        let mut allowed = LayoutKinds::empty();
        match storage {
            _ if self.is_varying(storage) => {
                allowed.set(LayoutKinds::LOCATION, dialect.has(Extensions::SEPARATE_SHADER_OBJECTS));
            }
            Storage::Input if qualifiers.storage == Some(StorageWord::In) => {
                allowed.set(LayoutKinds::LOCATION, has_locations);
            }
            Storage::Output => {
                allowed.set(LayoutKinds::LOCATION, has_locations);
                allowed.set(LayoutKinds::INDEX, layout.location.is_some());
            }
            Storage::Uniform => {
                allowed.set(LayoutKinds::LOCATION, has_locations && dialect.has(Extensions::UNIFORM_LOCATION));
                allowed.set(LayoutKinds::BINDING, matches!(ty.element(), Type::Sampler(_)));
                let end = layout.location.map_or(0, |first| first + ty.uniform_locations());
                require!(
                    end <= MAX_UNIFORM_LOCATIONS,
                    *position,
                    "there are {MAX_UNIFORM_LOCATIONS} uniform locations"
                );
                let units = MAX_COMBINED_TEXTURE_IMAGE_UNITS;
                let end = layout.binding.map_or(0, |first| first + ty.array_length().unwrap_or(1).max(1));
                require!(end <= units, *position, "there are {units} texture units");
            }
            _ => {}
        }
        require!(layout.index.is_none_or(|index| index <= 1), *position, "an index must be 0 or 1");
        qualifiers.allow_layouts(allowed)
    }

    /// A declaration such as `layout(std140) uniform;`.
    pub(super) fn default_layout(&mut self, qualifiers: &Qualifiers) -> Result<()> {
        let Qualifiers { layout, position, .. } = qualifiers;
        let position = *position;
        require!(!qualifiers.concerns_varyings() && qualifiers.precision.is_none(), position, "expected a type");
        let in_geometry = self.shader.stage == StageKind::Geometry;
        match self.storage_of(qualifiers)? {
            Storage::Uniform => {
                qualifiers.allow_layouts(LayoutKinds::PACKING | LayoutKinds::MATRIX_ORDER)?;
                self.default_packing = layout.packing.unwrap_or(self.default_packing);
                self.default_row_major = layout.is_row_major.unwrap_or(self.default_row_major);
                Ok(())
            }
            Storage::Input if in_geometry => {
                qualifiers.allow_layouts(LayoutKinds::PRIMITIVE)?;
                let input = layout.input.ok_or_else(|| error!(position, "this is not a type of input primitive"))?;
                agree(&mut self.shader.primitives.input, Some(input), position, "input primitive")?;
                self.input_array_length(input.vertices(), position)?;
                self.size_input_arrays(input.vertices(), position)
            }
            Storage::Output if in_geometry => {
                qualifiers.allow_layouts(LayoutKinds::PRIMITIVE | LayoutKinds::MAX_VERTICES)?;
                let is_output = layout.output.is_some() || layout.input.is_none();
                require!(is_output, position, "this is not a type of output primitive");
                let limit = MAX_GEOMETRY_OUTPUT_VERTICES;
                require!(layout.max_vertices.unwrap_or(0) <= limit, position, "max_vertices cannot exceed {limit}");
                agree(&mut self.shader.primitives.output, layout.output, position, "output primitive")?;
                agree(&mut self.shader.primitives.max_vertices, layout.max_vertices, position, "max_vertices")
            }
            _ => Err(error!(position, "this layout needs a variable")),
        }
    }

    /// The length of a geometry shader's input array, given the one that it is declared with, or 0.
    pub(super) fn input_array_length(&mut self, declared: usize, position: Position) -> Result<usize> {
        if declared == 0 {
            return Ok(self.shader.primitives.input.map_or(0, |input| input.vertices()));
        }
        agree(&mut self.input_vertices, Some(declared), position, "number of input vertices")?;
        Ok(declared)
    }

    fn size_input_arrays(&mut self, vertices: usize, position: Position) -> Result<()> {
        self.spend(self.shader.variables.len() / 16)?;
        let inputs =
            self.shader.variables.iter_mut().filter(|each| each.storage == Storage::Input && each.block.is_none());
        for variable in inputs.filter(|variable| variable.ty.is_unsized()) {
            require!(
                variable.extent <= vertices,
                position,
                "`{}` is indexed beyond {vertices} vertices",
                variable.name
            );
            variable.ty = variable.ty.element().clone().array(vertices);
        }
        for block in self.shader.blocks.iter_mut().filter(|block| block.interface == Interface::Input) {
            require!(block.extent <= vertices, position, "`{}` is indexed beyond {vertices} vertices", block.name);
            block.instances = Some(vertices);
        }
        Ok(())
    }

    pub(super) fn check_fragment_outputs(&self) -> Result<()> {
        let written = self.shader.variables.iter().filter(|variable| variable.written);
        match crate::glsl::variable::rival_colors(written).filter(|_| self.shader.stage == StageKind::Fragment) {
            Some([first, second]) => {
                Err(error!(second.position, "a shader cannot write both {} and {}", first.name, second.name))
            }
            None => Ok(()),
        }
    }
}

/// Takes a value that may be declared several times, always alike.
fn agree<T: PartialEq + Copy>(known: &mut Option<T>, new: Option<T>, position: Position, what: &str) -> Result<()> {
    require!(known.is_none() || new.is_none() || *known == new, position, "an earlier declaration has another {what}");
    *known = known.or(new);
    Ok(())
}
