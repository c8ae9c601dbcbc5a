//! Declarations of variables, with their qualifiers and initializers (GLSL 1.20 §4.3).

use std::rc::Rc;

use super::Parser;
use super::scopes::Symbol;
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::lexer::parse_integer;
use crate::glsl::preprocess::Extensions;
use crate::glsl::syntax::{ExpressionId, Statement, StatementId, Storage, Variable, VariableId};
use crate::glsl::types::Type;
use crate::limits::MAX_TEXTURE_COORDS;
use crate::{Scalar, StageKind};

const STORAGE_QUALIFIERS: [(&str, Storage); 4] = [
    ("const", Storage::Const),
    ("attribute", Storage::Attribute),
    ("uniform", Storage::Uniform),
    ("varying", Storage::Varying),
];

/// The built-in variables that GL_ARB_separate_shader_objects lets a shader declare, but for the array gl_TexCoord.
fn is_redeclarable(name: &str, stage: StageKind) -> bool {
    let names = match stage {
        StageKind::Vertex | StageKind::Geometry => {
            "Position PointSize ClipVertex FrontColor BackColor FrontSecondaryColor BackSecondaryColor FogFragCoord"
        }
        StageKind::Fragment => "Color SecondaryColor FogFragCoord",
    };
    name.strip_prefix("gl_").is_some_and(|name| names.split(' ').any(|known| known == name))
}

struct Qualifiers {
    location: Option<usize>,
    storage: Option<Storage>,
    centroid: bool,
    invariant: bool,
}

impl Parser {
    pub(super) fn at_declaration(&self) -> bool {
        let word = self.peek().text();
        if word == "struct"
            || STORAGE_QUALIFIERS.iter().any(|(known, _)| *known == word)
            || (self.is_120() && matches!(word, "invariant" | "centroid"))
        {
            return true;
        }
        if self.find_type(word).is_none() {
            return false;
        }
        // A type starts a constructor if a parenthesis follows it, or follows its array size.
        let (mut distance, mut depth) = (1, 0);
        while (depth > 0 || self.peek_at(distance).is("[")) && self.cursor + distance < self.tokens.len() {
            depth += i32::from(self.peek_at(distance).is("[")) - i32::from(self.peek_at(distance).is("]"));
            distance += 1;
        }
        !self.peek_at(distance).is("(")
    }

    /// Anything at global scope, or a declaration in a function, whose statements go to `block`.
    pub(super) fn declaration(&mut self, block: &mut Vec<StatementId>) -> Result<()> {
        let position = self.position();
        let qualifiers = self.qualifiers()?;
        if qualifiers.invariant && qualifiers.storage.is_none() {
            return self.invariant_redeclaration();
        }
        let base = self.type_specifier()?;
        if self.peek_at(1).is("(") {
            require!(qualifiers.storage.is_none(), position, "a function's result cannot have a qualifier");
            return self.function(base);
        }
        if !self.peek().is(";") {
            self.declarator(&qualifiers, &base, block)?;
        }
        while self.eat(",") {
            self.declarator(&qualifiers, &base, block)?;
        }
        self.expect(";")
    }

    fn qualifiers(&mut self) -> Result<Qualifiers> {
        let position = self.position();
        let location = self.layout()?;
        let invariant = self.is_120() && self.eat("invariant");
        let centroid = self.is_120() && self.eat("centroid");
        let storage = STORAGE_QUALIFIERS.into_iter().find(|(word, _)| self.eat(word)).map(|(_, storage)| storage);
        let storage = if storage.is_none() { self.direction()? } else { storage };
        let is_varying = storage == Some(Storage::Varying);
        require!(location.is_none() || is_varying, position, "only a varying can have a location");
        require!(!centroid || is_varying, position, "only a varying can be centroid");
        require!(!invariant || is_varying || storage.is_none(), position, "only a varying can be invariant");
        let is_interface = invariant || storage.as_ref().is_some_and(|storage| *storage != Storage::Const);
        require!(!is_interface || self.scopes.is_global(), position, "this qualifier is allowed only at global scope");
        Ok(Qualifiers { location, storage, centroid, invariant })
    }

    fn has_separate_objects(&self) -> bool {
        self.dialect().extensions.contains(Extensions::SEPARATE_SHADER_OBJECTS)
    }

    /// Reads `layout(location = number)`, if it is there.
    fn layout(&mut self) -> Result<Option<usize>> {
        if !(self.peek().is("layout") && self.peek_at(1).is("(") && self.has_separate_objects()) {
            return Ok(None);
        }
        ["layout", "(", "location", "="].into_iter().try_for_each(|text| self.expect(text))?;
        let location = parse_integer(self.peek().text()).and_then(|number| u16::try_from(number).ok());
        let location = location.ok_or_else(|| self.expected("the number of a location"))?;
        self.cursor += 1;
        self.expect(")")?;
        Ok(Some(location.into()))
    }

    /// Reads `in` or `out`, which come with layout qualifiers as other words for `attribute` and `varying`.
    fn direction(&mut self) -> Result<Option<Storage>> {
        let storage = match (self.peek().text(), self.shader.stage) {
            ("in", StageKind::Vertex) => Storage::Attribute,
            ("out", StageKind::Vertex) | ("in", StageKind::Fragment) => Storage::Varying,
            _ => return Ok(None),
        };
        require!(self.has_separate_objects(), self.position(), "{} is allowed only on a parameter", self.peek());
        self.cursor += 1;
        Ok(Some(storage))
    }

    fn invariant_redeclaration(&mut self) -> Result<()> {
        loop {
            let position = self.position();
            let name = self.identifier()?;
            let id = self.find_variable(&name, position).ok_or_else(|| error!(position, "`{name}` is not declared"))?;
            let in_fragment = self.shader.stage == StageKind::Fragment;
            let variable = &mut self.shader.variables[id];
            let allowed = match variable.storage {
                Storage::Varying => true,
                Storage::Input(_) => in_fragment,
                Storage::Output(_) => !in_fragment,
                _ => false,
            };
            require!(allowed, position, "`{name}` does not pass between stages, so it cannot be invariant");
            require!(!variable.used, position, "`{name}` must be made invariant before it is used");
            variable.invariant = true;
            if !self.eat(",") {
                return self.expect(";");
            }
        }
    }

    fn declarator(&mut self, qualifiers: &Qualifiers, base: &Type, block: &mut Vec<StatementId>) -> Result<()> {
        let position = self.position();
        let name = self.identifier()?;
        let mut ty = self.array_suffix(base.clone())?;
        let unqualified = if self.scopes.is_global() { Storage::Global } else { Storage::Local };
        let storage = qualifiers.storage.clone().unwrap_or(unqualified);
        self.check_storage(&storage, &ty, position)?;
        let initializer = if self.eat("=") { Some(self.initializer(&storage, &mut ty)?) } else { None };
        require!(initializer.is_some() || storage != Storage::Const, position, "the constant `{name}` needs a value");

        let has_reserved_location = qualifiers.location.is_some() && name.starts_with("gl_");
        require!(!has_reserved_location, position, "`{name}` cannot have a location");
        let earlier = if storage == Storage::Varying && is_redeclarable(&name, self.shader.stage) {
            self.built_in_redeclaration(&name, &ty, position)?
        } else {
            self.sized_redeclaration(&name, &ty, &storage, position)?
        };
        let id = match earlier {
            Some(id) => id,
            None => {
                let mut variable = Variable::new(&name, ty, storage.clone(), position);
                variable.writable |= storage == Storage::Varying && self.shader.stage == StageKind::Vertex;
                self.add_variable(Some(&name), variable)?
            }
        };
        let constant = initializer.and_then(|value| self.constant_of(value));
        let variable = &mut self.shader.variables[id];
        variable.location = qualifiers.location.or(variable.location);
        variable.centroid |= qualifiers.centroid;
        variable.invariant |= qualifiers.invariant;
        variable.constant = constant;
        if storage == Storage::Const && self.scopes.is_global() {
            variable.storage = Storage::GlobalConst;
        }
        match storage {
            Storage::Local if earlier.is_some() && initializer.is_none() => {}
            Storage::Local => block.push(self.add_statement(Statement::Declare(id, initializer))),
            Storage::Global => self.shader.initializers.extend(initializer.map(|value| (id, value))),
            _ => {}
        }
        Ok(())
    }

    /// A parameter may have no name.
    pub(super) fn add_variable(&mut self, name: Option<&Rc<str>>, variable: Variable) -> Result<VariableId> {
        let id = self.shader.variables.len();
        if let Some(name) = name {
            self.declare(name, Symbol::Variable(id), variable.position)?;
        }
        self.shader.variables.push(variable);
        Ok(id)
    }

    fn check_storage(&self, storage: &Storage, ty: &Type, position: Position) -> Result<()> {
        let is_float = ty.element().shape().is_some_and(|shape| shape.scalar == Scalar::Float);
        require!(*ty != Type::Void, position, "a variable cannot be void");
        require!(
            !ty.has_sampler() || *storage == Storage::Uniform,
            position,
            "a sampler must be a uniform or a parameter"
        );
        match storage {
            Storage::Attribute => {
                require!(self.shader.stage == StageKind::Vertex, position, "only a vertex shader has attributes");
                require!(is_float && ty.array_length().is_none(), position, "an attribute cannot be {ty}");
            }
            Storage::Varying => {
                require!(is_float, position, "a varying cannot be {ty}");
            }
            _ => {}
        }
        Ok(())
    }

    /// An array declared without a size takes its initializer's.
    fn initializer(&mut self, storage: &Storage, ty: &mut Type) -> Result<ExpressionId> {
        let position = self.position();
        require!(!matches!(storage, Storage::Attribute | Storage::Varying), position, "this cannot be initialized");
        require!(!ty.has_sampler(), position, "a sampler cannot be initialized");
        if *storage == Storage::Uniform {
            self.require_120(position, "initializing a uniform")?;
        }
        if ty.array_length().is_some() {
            self.require_120(position, "initializing an array")?;
        }
        let value = self.assignment()?;
        let given = self.type_of(value);
        if ty.is_unsized() && given.array_length().is_some() && given.element() == ty.element() {
            *ty = given.clone();
        }
        let value = self.coerce(value, ty)?;
        let must_be_constant = matches!(storage, Storage::Const | Storage::Uniform);
        require!(!must_be_constant || self.constant_of(value).is_some(), position, "this value must be constant");
        Ok(value)
    }

    fn built_in_redeclaration(&mut self, name: &Rc<str>, ty: &Type, position: Position) -> Result<Option<VariableId>> {
        let Some(id) = self.find_variable(name, position).filter(|_| self.has_separate_objects()) else {
            return Ok(None);
        };
        let variable = &self.shader.variables[id];
        require!(variable.ty == *ty, position, "`{name}` is {}, not {ty}", variable.ty);
        require!(!variable.used, position, "`{name}` must be redeclared before it is used");
        Ok(Some(id))
    }

    /// An array declared without a size may be declared again with one, gl_TexCoord included.
    fn sized_redeclaration(
        &mut self,
        name: &Rc<str>,
        ty: &Type,
        storage: &Storage,
        position: Position,
    ) -> Result<Option<VariableId>> {
        let is_builtin = &**name == "gl_TexCoord" && *storage == Storage::Varying;
        let earlier = match self.scopes.find_here(name) {
            Some(&Symbol::Variable(id)) => Some(id),
            _ if is_builtin => self.find_variable(name, position),
            _ => None,
        };
        let (Some(id), Some(length)) = (earlier, ty.array_length()) else { return Ok(None) };
        let variable = &mut self.shader.variables[id];
        let matches = variable.ty.is_unsized() && variable.ty.element() == ty.element();
        if !matches || !(is_builtin || variable.storage == *storage) {
            return Ok(None);
        }
        require!(length == 0 || length >= variable.extent, position, "`{name}` was already indexed beyond this size");
        require!(!is_builtin || length <= MAX_TEXTURE_COORDS, position, "`{name}` is larger than gl_MaxTextureCoords");
        variable.ty = ty.clone();
        Ok(Some(id))
    }
}
