//! What names mean at the current place in the source. Functions are kept apart, since they are all global.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Parser;
use crate::glsl::builtin;
use crate::glsl::diagnostic::{Position, Result, require};
use crate::glsl::syntax::VariableId;
use crate::glsl::types::Type;

#[derive(Clone)]
pub enum Symbol {
    Variable(VariableId),
    Struct(Type),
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
        let may_share = !self.is_120() && matches!(symbol, Symbol::Variable(_));
        let is_function = self.scopes.is_global() && !may_share && self.overloads.contains_key(name);
        require!(self.scopes.find_here(name).is_none() && !is_function, position, "`{name}` is already declared");
        self.scopes.meanings.entry(name.clone()).or_default().push((self.scopes.open.len(), symbol));
        self.scopes.open.last_mut().into_iter().for_each(|names| names.push(name.clone()));
        Ok(())
    }

    /// A built-in variable joins the global scope when it is first mentioned.
    pub(super) fn find_variable(&mut self, name: &Rc<str>, position: Position) -> Option<VariableId> {
        match self.scopes.find(name) {
            Some(&Symbol::Variable(variable)) => Some(variable),
            Some(Symbol::Struct(_)) => None,
            None => {
                let variable = builtin::variable(name, self.dialect(), position)?;
                self.shader.variables.push(variable);
                let id = self.shader.variables.len() - 1;
                self.scopes.meanings.insert(name.clone(), vec![(0, Symbol::Variable(id))]);
                Some(id)
            }
        }
    }

    pub(super) fn find_type(&self, name: &str) -> Option<Type> {
        match self.scopes.find(name) {
            Some(Symbol::Struct(ty)) => Some(ty.clone()),
            Some(Symbol::Variable(_)) => None,
            None => Type::named(name, self.shader.version).or_else(|| builtin::struct_type(name)),
        }
    }
}

pub fn check_not_reserved(name: &str, position: Position) -> Result<()> {
    require!(!name.starts_with("gl_"), position, "`{name}` starts with `gl_`, which is reserved");
    Ok(())
}
