//! Where each variable lives: in slots, in a table or in a local array.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowerer;
use crate::glsl::variable::{Storage, Variable, VariableId};
use crate::ir::{ArrayId, Table, TableId, Value};

/// Moving one variable to an array can make the subscripts of another variable. The last attempt moves none.
const MAX_ATTEMPTS: usize = 4;

/// Names a variable throughout a stage.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum VariableKey {
    /// An index into the module's globals.
    Global(usize),
    /// A shader, and its variable. There is no recursion, so all calls of a function can share its arrays.
    Local(usize, VariableId),
}

/// What the offsets of an access path count in.
pub enum Home {
    /// With the variable, if it could move to a local array.
    Slots(Option<VariableKey>),
    /// The whole of a value that is not a variable.
    Temporary(Vec<Value>),
    Table(TableId),
    Array(ArrayId),
    /// The components of this global, which is a member of a uniform block.
    Block(usize),
}

/// The variables that live in local arrays.
#[derive(Default)]
pub struct Arrays {
    /// Each gets its array when it is first initialised.
    chosen: FxHashMap<VariableKey, Option<ArrayId>>,
    /// Those that this attempt has found, too late for itself.
    wanted: FxHashSet<VariableKey>,
    attempts: usize,
}

impl Arrays {
    pub fn get(&self, key: VariableKey) -> Option<ArrayId> {
        self.chosen.get(&key).copied().flatten()
    }

    /// If this is granted, the present attempt will be thrown away.
    pub fn request(&mut self, key: VariableKey) -> bool {
        let is_granted = self.attempts + 1 < MAX_ATTEMPTS;
        self.wanted.extend(is_granted.then_some(key));
        is_granted
    }

    /// Whether another attempt is needed. If so, this gets ready for it.
    pub fn start_again(&mut self) -> bool {
        let is_needed = !self.wanted.is_empty();
        self.chosen = self.chosen.keys().copied().chain(self.wanted.drain()).map(|key| (key, None)).collect();
        self.attempts += 1;
        is_needed
    }
}

/// A sampler must stay a known value, so a uniform that holds one is kept in slots.
pub fn is_table(variable: &Variable) -> bool {
    matches!(variable.storage, Storage::Uniform | Storage::BlockUniform) && !variable.ty.has_sampler()
}

impl Lowerer<'_> {
    pub(super) fn key(&self, shader: usize, variable: VariableId) -> VariableKey {
        self.module.global_of[shader][variable].map_or(VariableKey::Local(shader, variable), VariableKey::Global)
    }

    /// Where a variable of the current shader is, and the offset of its first component there.
    pub(super) fn home(&mut self, id: VariableId) -> (Home, usize) {
        let key = self.key(self.call.shader, id);
        let variable = self.module.variable(self.call.shader, id);
        let first_slot = self.bases[self.call.shader][id];
        if let Some(array) = self.arrays.get(key) {
            return (Home::Array(array), 0);
        }
        if let VariableKey::Global(global) = key
            && is_table(variable)
        {
            self.read[first_slot] = true;
            if variable.storage == Storage::BlockUniform {
                return (Home::Block(global), 0);
            }
            let start = self.module.globals[global].address as u32;
            let table = self.b.table(Table::Uniforms { start, length: variable.ty.components() as u32 });
            return (Home::Table(table), 0);
        }
        let may_move = matches!(variable.storage, Storage::Local | Storage::Global) && !variable.ty.has_sampler();
        (Home::Slots(may_move.then_some(key)), first_slot)
    }

    /// If the variable lives in an array, starts it with these values and then zeros. Returns whether it does.
    pub(super) fn initialize_array(&mut self, key: VariableKey, components: usize, values: &[Value]) -> bool {
        let Some(array) = self.arrays.chosen.get_mut(&key) else { return false };
        let array = *array.get_or_insert_with(|| self.b.local_array(components));
        self.b.clear_local(array);
        let start = self.b.uint(0);
        let always = self.b.bool(true);
        for (offset, &value) in values.iter().enumerate() {
            if self.b.as_constant(value) != Some(0) {
                self.b.store_local(array, start, offset as u32, value, always);
            }
        }
        true
    }
}
