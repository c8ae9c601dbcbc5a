//! Parses and checks in one pass, which GLSL allows because every name is declared before its use.
//! The first error ends it. Constant expressions are folded as they are read, by the code that runs shaders.
//! This file reads tokens; the others each take a part of the grammar.

mod blocks;
mod calls;
mod declarations;
mod expressions;
mod functions;
mod interface;
mod precision;
mod qualifiers;
mod redeclarations;
mod scopes;
mod selectors;
mod specifiers;
mod statements;
mod switches;
mod typing;

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use scopes::Scopes;

use super::builtin::Overload;
use super::diagnostic::{Diagnostic, Position, Result, error};
use super::dialect::{Dialect, NEVER};
use super::extensions::Extensions;
use super::lexer::Token;
use super::preprocess::Preprocessed;
use super::syntax::{FunctionId, Primitives, Shader};
use super::types::Type;
use crate::budget::{Budget, Exhausted};
use crate::glsl::variable::{BlockPacking, VariableId};
use crate::ir::Builder;
use crate::limits::{MAX_NESTING, MAX_OPERATIONS};

/// All that the overloads of a built-in function depend on: its name, its first argument and the extensions in force.
type BuiltInKey = (Rc<str>, Option<Type>, Extensions);

struct Parser {
    tokens: Vec<Token>,
    cursor: usize,
    /// Those in force from each token on.
    extensions: Vec<(usize, Extensions)>,
    shader: Shader,
    scopes: Scopes,
    /// The shader's own functions of each name.
    overloads: FxHashMap<Rc<str>, Vec<FunctionId>>,
    built_ins: FxHashMap<BuiltInKey, Option<Rc<[Overload]>>>,
    /// The function whose body is being read.
    function: Option<FunctionId>,
    has_return: bool,
    /// The cursor just after it. Where a constant expression may not have one, this tells whether it did.
    last_comma_operator: usize,
    /// The variables that the head of each open loop declares.
    loops: Vec<Range<VariableId>>,
    /// The `switch` statements that are open.
    switches: usize,
    default_packing: BlockPacking,
    default_row_major: bool,
    /// The size that a geometry shader's inputs have been declared with.
    input_vertices: Option<usize>,
    nesting: usize,
    /// Evaluates constant expressions.
    folder: Builder,
    budget: Budget,
}

pub fn parse(source: Preprocessed) -> Result<Shader> {
    let Preprocessed { tokens, dialect, extensions, all_invariant, warnings } = source;
    let shader = Shader {
        warnings,
        stage: dialect.stage,
        dialect,
        all_invariant,
        conventions: None,
        primitives: Primitives::default(),
        blocks: Vec::new(),
        // Dense code has about two for every three tokens, and growing the list would copy it again and again.
        expressions: Vec::with_capacity(tokens.len() * 2 / 3),
        statements: Vec::new(),
        variables: Vec::new(),
        functions: Vec::new(),
        initializers: Vec::new(),
        effects: Vec::new(),
    };
    let mut parser = Parser {
        tokens,
        cursor: 0,
        extensions,
        shader,
        scopes: Scopes::default(),
        overloads: FxHashMap::default(),
        built_ins: FxHashMap::default(),
        function: None,
        has_return: false,
        last_comma_operator: 0,
        loops: Vec::new(),
        switches: 0,
        default_packing: BlockPacking::Shared,
        default_row_major: false,
        input_vertices: None,
        nesting: 0,
        folder: Builder::default(),
        budget: Budget::new("steps of checking", MAX_OPERATIONS),
    };
    while parser.cursor + 1 < parser.tokens.len() {
        if !parser.eat(";") {
            parser.declaration(&mut Vec::new())?;
        }
    }
    parser.check_fragment_outputs()?;
    parser.declare_output_vertex();
    parser.shader.dialect = parser.dialect();
    parser.shader.expressions.shrink_to_fit();
    Ok(parser.shader)
}

impl Parser {
    #[inline]
    fn peek_at(&self, distance: usize) -> &Token {
        &self.tokens[(self.cursor + distance).min(self.tokens.len() - 1)]
    }

    #[inline]
    fn peek(&self) -> &Token {
        self.peek_at(0)
    }

    fn position(&self) -> Position {
        self.peek().position
    }

    #[inline]
    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().is(text);
        self.cursor += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(format_args!("`{text}`"))) }
    }

    fn expected(&self, what: impl std::fmt::Display) -> Box<Diagnostic> {
        let token = self.peek();
        let note = if self.dialect().reserves(token.text()) { "the reserved word " } else { "" };
        error!(token.position, "expected {what} but found {note}{token}")
    }

    fn identifier(&mut self) -> Result<Rc<str>> {
        let name = self.peek().name().filter(|name| !self.dialect().reserves(name)).cloned();
        let name = name.ok_or_else(|| self.expected("a name"))?;
        self.cursor += 1;
        Ok(name)
    }

    fn since(&self, desktop: u32, es: u32) -> bool {
        self.shader.dialect.since(desktop, es)
    }

    /// The versions are those of desktop GLSL and of GLSL ES.
    fn require_version(&self, [desktop, es]: [u32; 2], position: Position, feature: &str) -> Result<()> {
        match (self.shader.dialect.is_es, es) {
            _ if self.since(desktop, es) => Ok(()),
            (false, _) => Err(error!(position, "{feature} needs `#version {desktop}`")),
            (true, NEVER) => Err(error!(position, "{feature} is not in GLSL ES")),
            (true, _) => Err(error!(position, "{feature} needs `#version {es} es`")),
        }
    }

    fn dialect(&self) -> Dialect {
        let in_force = self.extensions.partition_point(|&(start, _)| start <= self.cursor) - 1;
        Dialect { extensions: self.extensions[in_force].1, ..self.shader.dialect }
    }

    fn spend(&mut self, units: usize) -> Result<()> {
        self.budget.spend(units).map_err(|cause| cause.at(self.position()))
    }

    /// Every cycle of the grammar passes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Parser) -> Result<T>) -> Result<T> {
        if self.nesting == MAX_NESTING {
            return Err(Exhausted::Limit("levels of nesting", MAX_NESTING).at(self.position()));
        }
        self.nesting += 1;
        let result = parse(self);
        self.nesting -= 1;
        result
    }

    fn scoped<T>(&mut self, parse: impl FnOnce(&mut Parser) -> Result<T>) -> Result<T> {
        self.scopes.open();
        let result = parse(self);
        self.scopes.close();
        result
    }
}
