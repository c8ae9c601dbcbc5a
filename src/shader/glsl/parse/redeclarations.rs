//! Declaring a variable again, to make it invariant or to qualify a built-in one (GLSL 3.30 §4.6.1, chapter 7).

use std::rc::Rc;

use super::Parser;
use super::qualifiers::{LayoutKinds, Qualifiers};
use crate::glsl::builtin;
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::dialect::NEVER;
use crate::glsl::extensions::Extensions;
use crate::glsl::types::Type;
use crate::glsl::variable::{Storage, VariableId};

impl Parser {
    pub(super) fn invariant_redeclaration(&mut self) -> Result<()> {
        require!(self.scopes.is_global(), self.position(), "`invariant` is allowed only at global scope");
        loop {
            let position = self.position();
            let name = self.identifier()?;
            let id = self.find_variable(&name, position).ok_or_else(|| error!(position, "`{name}` is not declared"))?;
            let is_allowed = self.may_be_invariant(&self.shader.variables[id].storage);
            let is_facing_in_es = self.dialect().is_es && &*name == "gl_FrontFacing";
            let variable = &mut self.shader.variables[id];
            require!(
                is_allowed && !is_facing_in_es,
                position,
                "`{name}` does not pass between stages, so it cannot be invariant"
            );
            require!(!variable.used, position, "`{name}` must be made invariant before it is used");
            variable.invariant = true;
            if !self.eat(",") {
                return self.expect(";");
            }
        }
    }

    pub(super) fn built_in_redeclaration(
        &mut self,
        name: &Rc<str>,
        qualifiers: &Qualifiers,
        storage: &Storage,
        ty: &Type,
        position: Position,
    ) -> Result<()> {
        let dialect = self.dialect();
        let is_separable = dialect.has(Extensions::SEPARATE_SHADER_OBJECTS);
        let is_redeclarable = match &name[3..] {
            "TexCoord" | "ClipDistance" => true,
            "FragCoord" => dialect.since(150, NEVER) || dialect.has(Extensions::COORDINATE_CONVENTIONS),
            "Position" | "PointSize" | "ClipVertex" | "FogFragCoord" => is_separable,
            "Color" | "SecondaryColor" | "FrontColor" | "BackColor" | "FrontSecondaryColor" | "BackSecondaryColor" => {
                is_separable || dialect.has_integers()
            }
            _ => false,
        };
        let id = self.find_variable(name, position).filter(|_| is_redeclarable && self.is_varying(storage));
        let id = id.filter(|&id| self.shader.variables[id].storage.interface() == storage.interface());
        let id = id.ok_or_else(|| error!(position, "`{name}` starts with `gl_`, which is reserved"))?;
        require!(self.shader.variables[id].block.is_none(), position, "`{name}` was redeclared in gl_PerVertex");
        if &**name != "gl_FragCoord" {
            qualifiers.allow_layouts(LayoutKinds::empty())?;
            return self.qualify_built_in(id, qualifiers, ty, position);
        }

        qualifiers.allow_layouts(LayoutKinds::CONVENTIONS)?;
        let conventions = qualifiers.layout.conventions;
        match self.shader.conventions.replace(conventions) {
            Some(earlier) => {
                require!(earlier == conventions && *ty == Type::vec(4), position, "`{name}` was redeclared otherwise");
                Ok(())
            }
            None => self.qualify_built_in(id, qualifiers, ty, position),
        }
    }

    pub(super) fn qualify_built_in(
        &mut self,
        id: VariableId,
        qualifiers: &Qualifiers,
        ty: &Type,
        position: Position,
    ) -> Result<()> {
        let variable = &mut self.shader.variables[id];
        let name = &variable.name;
        match ty.array_length().filter(|_| variable.ty.is_unsized() && variable.ty.element() == ty.element()) {
            Some(length) => {
                let limit = builtin::longest_array(variable);
                require!(length <= limit, position, "`{name}` cannot have more than {limit} elements");
                let fits = length == 0 || length >= variable.extent;
                require!(fits, position, "`{name}` was already indexed beyond this size");
            }
            None => {
                require!(variable.ty == *ty, position, "`{name}` is {}, not {ty}", variable.ty);
                require!(!variable.used, position, "`{name}` must be redeclared before it is used");
            }
        }
        variable.ty = ty.clone();
        variable.centroid |= qualifiers.centroid;
        variable.invariant |= qualifiers.invariant;
        variable.interpolation = qualifiers.interpolation.or(variable.interpolation);
        Ok(())
    }
}
