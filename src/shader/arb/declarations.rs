//! The statements that give names.

use super::opcodes::Opcode;
use super::{Assembler, Result, Usage, Vector, error, require};
use crate::Port;

const KEYWORDS: [&str; 10] =
    ["ALIAS", "ATTRIB", "END", "OPTION", "OUTPUT", "PARAM", "TEMP", "program", "result", "state"];

#[derive(Clone, Copy)]
pub enum Symbol {
    /// An attribute or a single parameter.
    Value(Vector),
    Array(usize),
    Temporary(usize),
    Address,
    Result(Port),
}

pub struct Array {
    pub vectors: Vec<Vector>,
    pub is_addressed: bool,
}

impl<'a> Assembler<'a> {
    /// Returns false, having read nothing, if the statement is not one.
    pub(super) fn declaration(&mut self) -> Result<bool> {
        let (keyword, declare): (_, fn(&mut Self) -> Result<Symbol>) = match self.scanner.peek() {
            word @ "TEMP" => (word, Self::temporary),
            word @ "ADDRESS" if self.is_vertex() => (word, Self::address_register),
            word @ "PARAM" => (word, Self::parameter),
            word @ "ATTRIB" => (word, |this| this.after_equals(Self::attribute_binding).map(Symbol::Value)),
            word @ "OUTPUT" => (word, |this| this.after_equals(Self::result_binding).map(Symbol::Result)),
            word @ "ALIAS" => (word, |this| this.after_equals(Self::symbol)),
            _ => return Ok(false),
        };
        self.scanner.advance();
        loop {
            let name = self.new_name()?;
            let symbol = declare(self)?;
            self.symbols.insert(name, symbol);
            if !matches!(keyword, "TEMP" | "ADDRESS") || !self.scanner.eat(",") {
                return Ok(true);
            }
        }
    }

    fn new_name(&mut self) -> Result<&'a str> {
        let offset = self.scanner.offset();
        let name = self.scanner.word("a name")?;
        let by_stage = if self.is_vertex() { ["vertex", "ADDRESS"] } else { ["fragment", "texture"] };
        let is_reserved =
            KEYWORDS.contains(&name) || by_stage.contains(&name) || Opcode::named(name, self.kind).is_some();
        require!(!is_reserved, offset, "`{name}` is a reserved word");
        require!(!self.symbols.contains_key(name), offset, "`{name}` is already declared");
        Ok(name)
    }

    pub(super) fn symbol(&mut self) -> Result<Symbol> {
        let offset = self.scanner.offset();
        let name = self.scanner.word("a name")?;
        self.symbols.get(name).copied().ok_or_else(|| error!(offset, "`{name}` is not declared"))
    }

    fn after_equals<T>(&mut self, read: fn(&mut Self) -> Result<T>) -> Result<T> {
        self.scanner.expect("=")?;
        read(self)
    }

    fn temporary(&mut self) -> Result<Symbol> {
        let limit = Usage::LIMIT.temporaries;
        require!(self.temporaries.len() < limit, self.scanner.offset(), "more than {limit} temporaries");
        self.temporaries.push([self.b.float(0.0); 4]);
        Ok(Symbol::Temporary(self.temporaries.len() - 1))
    }

    fn address_register(&mut self) -> Result<Symbol> {
        require!(self.usage.address_registers == 0, self.scanner.offset(), "there is only one address register");
        self.usage.address_registers = 1;
        Ok(Symbol::Address)
    }

    fn parameter(&mut self) -> Result<Symbol> {
        if !self.scanner.eat("[") {
            self.scanner.expect("=")?;
            return Ok(Symbol::Value(self.parameter_binding(false)?[0]));
        }
        let offset = self.scanner.offset();
        let limit = Usage::LIMIT.parameters;
        let size = if self.scanner.peek() == "]" { None } else { Some(self.scanner.integer_below(limit + 1)?) };
        ["]", "=", "{"].into_iter().try_for_each(|text| self.scanner.expect(text))?;
        let mut array = Vec::new();
        while array.is_empty() || self.scanner.eat(",") {
            array.extend(self.parameter_binding(true)?);
            require!(array.len() <= limit, offset, "an array has more than {limit} parameters");
        }
        self.scanner.expect("}")?;
        require!(
            size.is_none_or(|size| size == array.len()),
            offset,
            "this is not the number of bindings, {}",
            array.len()
        );
        self.arrays.push(Array { vectors: array, is_addressed: false });
        Ok(Symbol::Array(self.arrays.len() - 1))
    }
}
