//! What names mean at the current place in the source. Functions are kept apart, since they are all global.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Parser;
use crate::glsl::builtin;
use crate::glsl::diagnostic::{Position, Result, require};
use crate::glsl::extensions::Extensions;
use crate::glsl::types::Type;
use crate::glsl::variable::{BlockId, Precision, VariableId};

#[derive(Clone)]
pub enum Symbol {
    Variable(VariableId),
    Struct(Type),
    /// The instance name of a block.
    Instance(BlockId),
    /// The name of a block, which can be used for nothing.
    BlockName,
    /// A default precision.
    Precision(Precision),
}

#[derive(Default)]
pub struct Scopes {
    /// Each name's meanings with their depths, innermost last.
    meanings: FxHashMap<Rc<str>, Vec<(usize, Symbol)>>,
    /// The names declared in each scope but the global one.
    open: Vec<Vec<Rc<str>>>,
}

impl Scopes {
    pub fn open(&mut self) {
        self.open.push(Vec::new());
    }

    pub fn close(&mut self) {
        for name in self.open.pop().unwrap_or_default() {
            self.meanings.get_mut(&name).and_then(Vec::pop);
        }
    }

    pub fn is_global(&self) -> bool {
        self.open.is_empty()
    }

    pub fn insert(&mut self, name: &Rc<str>, symbol: Symbol) {
        self.meanings.entry(name.clone()).or_default().push((self.open.len(), symbol));
        self.open.last_mut().into_iter().for_each(|names| names.push(name.clone()));
    }

    /// For a built-in name, which nothing can hide.
    pub fn insert_global(&mut self, name: &Rc<str>, symbol: Symbol) {
        self.meanings.insert(name.clone(), vec![(0, symbol)]);
    }

    pub fn find(&self, name: &str) -> Option<&Symbol> {
        Some(&self.meanings.get(name)?.last()?.1)
    }

    pub fn find_here(&self, name: &str) -> Option<&Symbol> {
        self.meanings.get(name)?.last().filter(|(depth, _)| *depth == self.open.len()).map(|(_, symbol)| symbol)
    }
}

impl Parser {
    pub(super) fn declare(&mut self, name: &Rc<str>, symbol: Symbol, position: Position) -> Result<()> {
        check_not_reserved(name, position)?;
        // In 1.10 a variable may share its name with a function.
        let may_share = !self.since(120, 100) && matches!(symbol, Symbol::Variable(_));
        let is_function = self.scopes.is_global() && !may_share && self.overloads.contains_key(name);
        require!(self.scopes.find_here(name).is_none() && !is_function, position, "`{name}` is already declared");
        self.scopes.insert(name, symbol);
        Ok(())
    }

    /// A built-in variable joins the global scope when it is first mentioned.
    pub(super) fn find_variable(&mut self, name: &Rc<str>, position: Position) -> Option<VariableId> {
        match self.scopes.find(name) {
            Some(&Symbol::Variable(variable)) => Some(variable),
            Some(_) => None,
            None => {
                // A redeclaration of gl_PerVertex takes away the members that it leaves out.
                if self.has_redeclared_outputs()
                    && builtin::per_vertex_names(self.dialect()).any(|each| each == &**name)
                {
                    return None;
                }
                let variable = builtin::variable(name, self.dialect(), position)?;
                self.shader.variables.push(variable);
                let id = self.shader.variables.len() - 1;
                self.scopes.insert_global(name, Symbol::Variable(id));
                Some(id)
            }
        }
    }

    /// The type whose name starts at the cursor, and the number of its tokens.
    pub(super) fn type_here(&self) -> Option<(Type, usize)> {
        let dialect = self.dialect();
        let name = self.peek().text();
        if name == "unsigned" && self.peek_at(1).is("int") && dialect.has(Extensions::GPU_SHADER_4) {
            return Some((Type::UINT, 2));
        }
        let built_in_struct =
            || builtin::struct_type(name).filter(|_| name == "gl_DepthRangeParameters" || dialect.has_fixed_function());
        let ty = match self.scopes.find(name) {
            Some(Symbol::Struct(ty)) => ty.clone(),
            Some(_) => return None,
            None => dialect.named_type(name).or_else(built_in_struct)?,
        };
        Some((ty, 1))
    }
}

pub fn check_not_reserved(name: &str, position: Position) -> Result<()> {
    require!(!name.starts_with("gl_"), position, "`{name}` starts with `gl_`, which is reserved");
    Ok(())
}
