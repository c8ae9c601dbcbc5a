//! The layout qualifiers that hold for a whole stage (GLSL 3.30 §4.3.8).

use super::Module;
use crate::GeometryLayout;
use crate::glsl::diagnostic::{Result, error, require};
use crate::glsl::syntax::{Primitives, Shader};
use crate::glsl::variable::{Interface, Storage};

impl Module<'_> {
    /// Also gives the inputs their number of vertices.
    pub(super) fn merge_primitives(&mut self) -> Result<()> {
        let layout = GeometryLayout {
            input: self.declared("input primitive", |primitives| primitives.input)?,
            output: self.declared("output primitive", |primitives| primitives.output)?,
            max_vertices: self.declared("max_vertices", |primitives| primitives.max_vertices)?,
        };
        let vertices = layout.input.vertices();
        let fits = |length: Option<usize>, extent| extent <= vertices && [Some(0), Some(vertices)].contains(&length);
        for global in
            self.globals.iter_mut().filter(|each| each.variable.storage == Storage::Input && each.block.is_none())
        {
            let input = &mut global.variable;
            let name = &input.name;
            require!(
                fits(input.ty.array_length(), input.extent),
                input.position,
                "`{name}` must have {vertices} vertices"
            );
            input.ty = input.ty.element().clone().array(vertices);
        }
        for block in self.blocks.iter_mut().filter(|block| block.interface == Interface::Input) {
            require!(
                fits(block.instances, block.extent),
                block.position,
                "`{}` must have {vertices} vertices",
                block.name
            );
            block.instances = Some(vertices);
        }
        self.geometry = Some(layout);
        Ok(())
    }

    /// At least one shader must declare it, and all that do must agree.
    fn declared<T: PartialEq>(&self, what: &str, part: fn(&Primitives) -> Option<T>) -> Result<T> {
        let mut declared = self.shaders.iter().filter_map(|shader| part(&shader.primitives));
        let first = declared.next().ok_or_else(|| error!(None, "no geometry shader declares its {what}"))?;
        require!(declared.all(|other| other == first), None, "the geometry shaders disagree about their {what}");
        Ok(first)
    }

    /// If one shader redeclares gl_FragCoord, all that use it must do so alike.
    pub(super) fn merge_conventions(&mut self) -> Result<()> {
        let Some(conventions) = self.shaders.iter().find_map(|shader| shader.conventions) else { return Ok(()) };
        let uses_it = |shader: &Shader| shader.variables.iter().any(|each| each.used && each.name == "gl_FragCoord");
        let agrees = |shader: &&Shader| shader.conventions.map_or(!uses_it(shader), |own| own == conventions);
        require!(self.shaders.iter().all(agrees), None, "the fragment shaders do not redeclare gl_FragCoord alike");
        self.conventions = conventions;
        Ok(())
    }
}
