//! Parts of variables and of other values, chosen by members, swizzles and subscripts.
//!
//! Out of range, a subscript reads the last element and writes nothing.

use smallvec::SmallVec;

use super::Lowerer;
use super::variables::Home;
use crate::Scalar;
use crate::glsl::diagnostic::Result;
use crate::glsl::syntax::{ExpressionId, ExpressionKind};
use crate::ir::{Arithmetic, FEW_CHOICES, Op, Table, Value};

/// The component that each of a swizzle's stands for. Empty for no swizzle, as valgrind reports a `None`'s spare bytes.
type Picks = SmallVec<[u8; 4]>;

/// A subscript whose value is not known.
struct Subscript {
    index: Value,
    length: usize,
    stride: usize,
    /// That of the vector that it indexes.
    swizzle: Picks,
}

impl Subscript {
    fn offset_of(&self, element: usize) -> usize {
        self.swizzle.get(element).map_or(element * self.stride, |&pick| pick.into())
    }
}

/// A variable or a value, and the way into it so far. Nothing is read until `load`, so it can be written too.
pub struct AccessPath {
    home: Home,
    start: usize,
    subscripts: Vec<Subscript>,
    swizzle: Picks,
    /// The expression whose type it has.
    expression: ExpressionId,
}

impl AccessPath {
    /// From `start`.
    fn offset_of(&self, component: usize) -> usize {
        self.swizzle.get(component).map_or(component, |&pick| pick.into())
    }

    fn narrow_to(&mut self, component: usize) {
        self.start += self.offset_of(component);
        self.swizzle.clear();
    }

    /// The number of parts that the subscripts could choose.
    fn choices(&self) -> usize {
        self.subscripts.iter().map(|subscript| subscript.length).product()
    }

    /// Where each of those starts, with the last subscript changing fastest.
    fn starts(&self) -> Vec<usize> {
        self.subscripts.iter().fold(vec![self.start], |starts, subscript| {
            let elements =
                |start: usize| (0..subscript.length).map(move |element| start + subscript.offset_of(element));
            starts.into_iter().flat_map(elements).collect()
        })
    }
}

impl Lowerer<'_> {
    pub(super) fn path(&mut self, id: ExpressionId) -> Result<AccessPath> {
        let expression = &self.shader().expressions[id];
        let whole =
            |(home, start)| AccessPath { home, start, subscripts: Vec::new(), swizzle: Picks::new(), expression: id };
        let path = self.nested(|this| match expression.kind {
            ExpressionKind::Variable(variable) => Ok(whole(this.home(variable))),
            ExpressionKind::Element(variable, index) => {
                // The member may have got its size only from the linker.
                let ty = &this.module.variable(this.call.shader, variable).ty;
                let path = whole(this.home(variable));
                let index = this.evaluate(index)?[0];
                Ok(this.subscripted(path, index, ty.components(), ty.element().components()))
            }
            ExpressionKind::Part(base, offset) => {
                let mut path = this.path(base)?;
                path.narrow_to(offset);
                Ok(path)
            }
            ExpressionKind::Swizzle(base, ref picks) => {
                let path = this.path(base)?;
                let swizzle = picks.iter().map(|&pick| path.offset_of(pick.into()) as u8).collect();
                Ok(AccessPath { swizzle, ..path })
            }
            ExpressionKind::Index(base, index) => {
                let mut path = this.path(base)?;
                // In a block, the components of a swizzle are not evenly spaced.
                if matches!(path.home, Home::Block(_)) && !path.swizzle.is_empty() {
                    path = whole((Home::Temporary(this.load(&path)?), 0));
                }
                let index = this.evaluate(index)?[0];
                let components = this.shader().expressions[base].ty.components();
                Ok(this.subscripted(path, index, components, expression.ty.components()))
            }
            _ => Ok(whole((Home::Temporary(this.evaluate(id)?), 0))),
        })?;
        Ok(AccessPath { expression: id, ..path })
    }

    fn subscripted(&self, mut path: AccessPath, index: Value, components: usize, stride: usize) -> AccessPath {
        let length = components / stride;
        match self.b.as_constant(index).map(|index| index as usize).filter(|&index| index < length) {
            Some(index) => path.narrow_to(index * stride),
            None => {
                path.subscripts.push(Subscript { index, length, stride, swizzle: std::mem::take(&mut path.swizzle) })
            }
        }
        path
    }

    pub(super) fn load(&mut self, path: &AccessPath) -> Result<Vec<Value>> {
        let ty = &self.shader().expressions[path.expression].ty;
        let scalars = ty.scalars();
        self.spend(scalars.len())?;
        let has_many = path.choices() > FEW_CHOICES;
        if matches!(path.home, Home::Array(_)) || (has_many && matches!(path.home, Home::Table(_) | Home::Block(_))) {
            let address = self.address(path);
            return Ok(self.load_row(path, address, path.start, &scalars));
        }

        self.spend(scalars.len() * (path.choices() - 1))?;
        let zero = self.b.uint(0);
        if path.subscripts.is_empty() {
            return Ok(self.load_row(path, zero, path.start, &scalars));
        }
        let rows: Vec<Value> =
            path.starts().into_iter().flat_map(|start| self.load_row(path, zero, start, &scalars)).collect();
        if has_many && !self.b.are_listable(&rows) && self.moves_to_array(path) {
            // Any unknown value will do for an attempt that is thrown away.
            return Ok(scalars.into_iter().map(|scalar| self.b.intern(Op::Unplaced(0), scalar, &[])).collect());
        }
        let choice = self.choice(path);
        Ok(if ty.has_sampler() {
            self.b.pick_by_comparing(choice, &rows, scalars.len())
        } else {
            self.b.pick(choice, &rows, scalars.len())
        })
    }

    /// The components from `address + start` on. The address is zero unless the path is in a table or an array.
    fn load_row(&mut self, path: &AccessPath, address: Value, start: usize, scalars: &[Scalar]) -> Vec<Value> {
        let load = |(component, &scalar): (usize, &Scalar)| {
            let offset = start + path.offset_of(component);
            match path.home {
                Home::Slots(_) => {
                    self.read.get_mut(offset).into_iter().for_each(|read| *read = true);
                    self.slots[offset]
                }
                Home::Temporary(ref values) => values[offset],
                Home::Table(table) => self.b.load(table, address, offset as u32, scalar),
                Home::Array(array) => self.b.load_local(array, address, offset as u32, scalar),
                Home::Block(global) => self.load_from_block(global, address, offset, scalar),
            }
        };
        scalars.iter().enumerate().map(load).collect()
    }

    fn load_from_block(&mut self, global: usize, address: Value, component: usize, scalar: Scalar) -> Value {
        let global = &self.module.globals[global];
        let instance = component / global.words.len();
        let table = self.b.table(Table::Block((global.address + instance) as u32));
        // Any word but zero is true there.
        let stored = if scalar == Scalar::Bool { Scalar::Uint } else { scalar };
        let value = self.b.load(table, address, global.words[component % global.words.len()], stored);
        self.b.convert(value, scalar)
    }

    /// The distance between the elements of a subscript, in what the path's home counts.
    fn stride_in_home(&self, path: &AccessPath, Subscript { length, stride, .. }: &Subscript) -> usize {
        let (Home::Block(global), 2..) = (&path.home, length) else { return *stride };
        let words = &self.module.globals[*global].words;
        let start = path.start % words.len();
        (words[start + stride] - words[start]) as usize
    }

    fn moves_to_array(&mut self, path: &AccessPath) -> bool {
        matches!(path.home, Home::Slots(Some(key)) if self.arrays.request(key))
    }

    /// The offset that the subscripts add.
    fn address(&mut self, path: &AccessPath) -> Value {
        let mut address = self.b.uint(0);
        for subscript @ Subscript { index, length, swizzle, .. } in &path.subscripts {
            let offset = if !swizzle.is_empty() {
                let offsets: Vec<Value> = swizzle.iter().map(|&pick| self.b.uint(pick.into())).collect();
                self.b.pick(*index, &offsets, 1)[0]
            } else {
                let element = self.b.clamp_index(*index, *length);
                let stride = self.stride_in_home(path, subscript);
                self.b.scale_index(element, stride)
            };
            address = self.b.apply(Arithmetic::IntAdd, &[address, offset]);
        }
        address
    }

    /// Which of `AccessPath::starts` the subscripts choose.
    fn choice(&mut self, path: &AccessPath) -> Value {
        if let [only] = &path.subscripts[..] {
            return only.index;
        }
        let mut choice = self.b.uint(0);
        for subscript in &path.subscripts {
            let outer = self.b.scale_index(choice, subscript.length);
            let element = self.b.clamp_index(subscript.index, subscript.length);
            choice = self.b.apply(Arithmetic::IntAdd, &[outer, element]);
        }
        choice
    }

    fn is_in_range(&mut self, path: &AccessPath) -> Value {
        let mut all = self.b.bool(true);
        for subscript in &path.subscripts {
            let last = self.b.uint(subscript.length as u32 - 1);
            let fits = self.b.apply(Arithmetic::UintLessOrEqual, &[subscript.index, last]);
            all = self.b.and(all, fits);
        }
        all
    }

    pub(super) fn store(&mut self, path: &AccessPath, values: &[Value]) -> Result<()> {
        self.spend(values.len())?;
        if let Home::Array(array) = path.home {
            let address = self.address(path);
            let mask = self.is_in_range(path);
            for (component, &value) in values.iter().enumerate() {
                self.b.store_local(array, address, (path.start + path.offset_of(component)) as u32, value, mask);
            }
            return Ok(());
        }
        if path.choices() > FEW_CHOICES && self.moves_to_array(path) {
            return Ok(());
        }
        let always = self.b.bool(true);
        self.store_at(path, &path.subscripts, path.start, always, values)
    }

    fn store_at(
        &mut self,
        path: &AccessPath,
        subscripts: &[Subscript],
        start: usize,
        chosen: Value,
        values: &[Value],
    ) -> Result<()> {
        self.spend(1)?;
        let Some((subscript, inner)) = subscripts.split_first() else {
            for (component, &value) in values.iter().enumerate() {
                let slot = start + path.offset_of(component);
                let merged = self.b.select(chosen, value, self.slots[slot]);
                self.write(slot, merged);
            }
            return Ok(());
        };
        for element in 0..subscript.length {
            let number = self.b.int(element as i32);
            let is_this = self.b.equal(subscript.index, number);
            let chosen = self.b.and(chosen, is_this);
            self.store_at(path, inner, start + subscript.offset_of(element), chosen, values)?;
        }
        Ok(())
    }
}
