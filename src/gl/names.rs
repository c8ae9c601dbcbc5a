//! The names and labels of objects.

use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::prelude::*;
use super::{require_headroom, try_vec};

/// Maps names to objects. A name can be reserved, by glGen*, before it has one. Zero is never a name.
pub struct NameTable<T> {
    entries: FxHashMap<GLuint, Option<T>>,
    /// Where the search for unused names starts. Freed names are not reused until it wraps.
    next: GLuint,
}

impl<T> Default for NameTable<T> {
    fn default() -> Self {
        NameTable { entries: FxHashMap::default(), next: 1 }
    }
}

impl<T> NameTable<T> {
    /// Reserves unused names, as glGen* does.
    pub fn generate(&mut self, count: GLsizei) -> GlResult<Vec<GLuint>> {
        require!(count >= 0, invalid_value, "the count {count} is negative");
        require_headroom()?;
        let mut names = try_vec(count as usize)?;
        self.entries.try_reserve(count as usize)?;
        while names.len() < count as usize {
            if self.next != 0 && !self.is_reserved(self.next) {
                self.entries.insert(self.next, None);
                names.push(self.next);
            }
            self.next = self.next.wrapping_add(1);
        }
        Ok(names)
    }

    /// Makes objects under unused names, as glCreate* does.
    pub fn create(&mut self, count: GLsizei, mut make: impl FnMut(GLuint) -> T) -> GlResult<Vec<GLuint>> {
        let names = self.generate(count)?;
        let made = names.iter().try_for_each(|&name| self.get_or_insert_with(name, || make(name)).map(drop));
        if made.is_err() {
            names.iter().for_each(|name| drop(self.entries.remove(name)));
        }
        made.and(Ok(names))
    }

    /// Whether the name is in use, with or without an object.
    pub fn is_reserved(&self, name: GLuint) -> bool {
        self.entries.contains_key(&name)
    }

    pub fn get(&self, name: GLuint) -> Option<&T> {
        self.entries.get(&name)?.as_ref()
    }

    pub fn get_mut(&mut self, name: GLuint) -> Option<&mut T> {
        self.entries.get_mut(&name)?.as_mut()
    }

    /// The object of this name, made if there is none, as binding does.
    pub fn get_or_insert_with(&mut self, name: GLuint, make: impl FnOnce() -> T) -> GlResult<&mut T> {
        if self.get(name).is_none() {
            require_headroom()?;
            self.entries.try_reserve(1)?;
        }
        Ok(self.entries.entry(name).or_default().get_or_insert_with(make))
    }

    /// Frees the name, and returns its object if it had one.
    pub fn remove(&mut self, name: GLuint) -> Option<T> {
        self.entries.remove(&name)?
    }

    /// In no particular order.
    pub fn objects(&self) -> impl Iterator<Item = &T> {
        self.entries.values().flatten()
    }

    pub fn objects_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.entries.values_mut().flatten()
    }
}

impl<T> NameTable<Arc<T>> {
    /// What binding a name binds: nothing for zero, and else its object, which is made if there is none.
    /// `needs_generated` refuses names that did not come from glGen*, as the core profile does.
    pub fn object_to_bind(
        &mut self,
        name: GLuint,
        needs_generated: bool,
        make: impl FnOnce(GLuint) -> Arc<T>,
    ) -> GlResult<Option<Arc<T>>> {
        if name == 0 {
            return Ok(None);
        }
        let is_allowed = !needs_generated || self.is_reserved(name);
        require!(is_allowed, invalid_operation, "the name {name} was not generated, or has been deleted");
        Ok(Some(self.get_or_insert_with(name, || make(name))?.clone()))
    }
}

impl<T: Default> NameTable<Box<T>> {
    /// For objects of which the bound one is kept outside the table, where a placeholder has its name. Puts that one
    /// back, and takes out the one with `name`, which is made if there is none. Zero is a name here.
    pub fn exchange_bound(&mut self, bound: &mut Box<T>, bound_name: &mut GLuint, name: GLuint) -> GlResult {
        if name != *bound_name {
            // Both entries are made first, so that a failure changes nothing.
            self.get_or_insert_with(name, Box::default)?;
            self.get_or_insert_with(*bound_name, Box::default)?;
            for exchanged in [*bound_name, name] {
                std::mem::swap(bound, self.get_or_insert_with(exchanged, Box::default)?);
            }
            *bound_name = name;
        }
        Ok(())
    }
}

/// The name that glObjectLabel gives an object.
#[derive(Debug, Default)]
pub struct Label(pub Mutex<Vec<u8>>);
