//! Words that are chosen by a variable index, and the effects of a stage.

use super::{Arithmetic, ArrayId, Builder, Op, Scalar, Table, TableId, Value};

/// Up to this many alternatives, comparing the index with each is faster than going through memory.
pub const FEW_CHOICES: usize = 8;

impl Builder {
    pub fn table(&mut self, table: Table) -> TableId {
        if let Table::Block(number) = table {
            return TableId::Block(number);
        }
        let number = self.table_numbers.entry(table).or_insert_with_key(|table| {
            self.tables.push(table.clone());
            self.tables.len() as u32 - 1
        });
        TableId::Bound(*number)
    }

    /// The word `index + offset`, or zero if the table has none. A `Bool` there must be `TRUE` or zero.
    pub fn load(&mut self, table: TableId, index: Value, offset: u32, ty: Scalar) -> Value {
        let Some(index) = self.as_constant(index) else {
            return self.intern(Op::Load(table, offset), ty, &[index]);
        };
        let word = index.saturating_add(offset);
        let op = match table {
            TableId::Block(number) => Some(Op::BlockWord(number, word)),
            TableId::Bound(number) => match &self.tables[number as usize] {
                &Table::Uniforms { start, length } => (word < length).then(|| Op::Uniform(start + word)),
                Table::List(words) => words.get(word as usize).copied(),
                Table::Block(_) => None,
            },
        };
        self.intern(op.unwrap_or(Op::Constant(0)), ty, &[])
    }

    /// Whether the values could be a `Table::List`.
    pub fn are_listable(&self, values: &[Value]) -> bool {
        values
            .iter()
            .all(|&value| matches!(self.instruction(value).op, Op::Constant(_) | Op::Uniform(_) | Op::State(..)))
    }

    /// One of the rows of `width` values. An index out of range takes the last.
    pub fn pick(&mut self, index: Value, rows: &[Value], width: usize) -> Vec<Value> {
        let count = rows.len() / width;
        if count <= FEW_CHOICES || !self.are_listable(rows) {
            return self.pick_by_comparing(index, rows, width);
        }
        let table = self.table(Table::List(rows.iter().map(|&value| self.instruction(value).op).collect()));
        self.work += rows.len();
        let row = self.clamp_index(index, count);
        let start = self.scale_index(row, width);
        (0..width).map(|column| self.load(table, start, column as u32, self.instruction(rows[column]).ty)).collect()
    }

    /// As `pick`, but always by `Select`s.
    pub fn pick_by_comparing(&mut self, index: Value, rows: &[Value], width: usize) -> Vec<Value> {
        let (others, last) = rows.split_at(rows.len() - width);
        let mut picked = last.to_vec();
        for (number, row) in others.chunks(width).enumerate() {
            let number = self.int(number as i32);
            let is_this = self.apply(Arithmetic::IntEqual, &[index, number]);
            for (picked, &value) in picked.iter_mut().zip(row) {
                *picked = self.select(is_this, value, *picked);
            }
        }
        picked
    }

    /// An index that is negative or too large becomes the last.
    pub fn clamp_index(&mut self, index: Value, length: usize) -> Value {
        let last = self.uint(length as u32 - 1);
        self.apply(Arithmetic::UintMin, &[index, last])
    }

    pub fn scale_index(&mut self, index: Value, stride: usize) -> Value {
        let stride = self.uint(stride as u32);
        self.apply(Arithmetic::IntMultiply, &[index, stride])
    }

    /// A new array of which each lane has its own copy. Clear it before use.
    pub fn local_array(&mut self, words: usize) -> ArrayId {
        self.arrays.push(words as u32);
        ArrayId(self.arrays.len() as u32 - 1)
    }

    pub fn clear_local(&mut self, array: ArrayId) {
        self.in_order(Op::ClearLocal(array), Scalar::Bool, &[]);
    }

    pub fn load_local(&mut self, array: ArrayId, index: Value, offset: u32, ty: Scalar) -> Value {
        self.in_order(Op::LoadLocal(array, offset), ty, &[index])
    }

    /// In the lanes that have `mask` and are in every open region.
    pub fn store_local(&mut self, array: ArrayId, index: Value, offset: u32, value: Value, mask: Value) {
        let in_regions = self.in_regions();
        let mask = self.and(in_regions, mask);
        self.effect(Op::StoreLocal(array, offset), &[mask, index, value]);
    }

    /// `Program::place_emitted` later says which of the outputs are wanted.
    pub fn emit_vertex(&mut self, outputs: &[Value]) {
        let mask = self.active();
        self.effect(Op::EmitVertex, &[&[mask], outputs].concat());
    }

    pub fn end_primitive(&mut self) {
        let mask = self.active();
        self.effect(Op::EndPrimitive, &[mask]);
    }

    /// The first argument is the mask.
    pub(super) fn effect(&mut self, op: Op, args: &[Value]) {
        if self.as_bool(args[0]) != Some(false) {
            self.in_order(op, Scalar::Bool, args);
        }
    }
}
