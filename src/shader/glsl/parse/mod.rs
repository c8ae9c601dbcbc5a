//! Parses and checks in one pass, which GLSL allows because every name is declared before its use.
//! This file reads tokens; the others each take a part of the grammar.

mod calls;
mod declarations;
mod expressions;
mod functions;
mod scopes;
mod specifiers;
mod statements;
mod typing;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use scopes::Scopes;

use super::builtin::Dialect;
use super::diagnostic::{Diagnostic, Position, Result, error, require};
use super::lexer::Token;
use super::preprocess::{Extensions, Preprocessed};
use super::syntax::{FunctionId, Shader};
use super::types::Type;
use crate::StageKind;
use crate::ir::Builder;
use crate::limits::{Budget, Exhausted, MAX_NESTING, MAX_OPERATIONS};

/// Keywords other than the names of types, and words reserved for later versions.
const KEYWORDS: [&str; 62] = [
    "attribute",
    "const",
    "uniform",
    "varying",
    "break",
    "continue",
    "do",
    "for",
    "while",
    "if",
    "else",
    "in",
    "out",
    "inout",
    "true",
    "false",
    "discard",
    "return",
    "struct",
    "asm",
    "class",
    "union",
    "enum",
    "typedef",
    "template",
    "this",
    "packed",
    "goto",
    "switch",
    "default",
    "inline",
    "noinline",
    "volatile",
    "public",
    "static",
    "extern",
    "external",
    "interface",
    "long",
    "short",
    "double",
    "half",
    "fixed",
    "unsigned",
    "input",
    "output",
    "hvec2",
    "hvec3",
    "hvec4",
    "dvec2",
    "dvec3",
    "dvec4",
    "fvec2",
    "fvec3",
    "fvec4",
    "sampler2DRect",
    "sampler3DRect",
    "sampler2DRectShadow",
    "sizeof",
    "cast",
    "namespace",
    "using",
];
const KEYWORDS_OF_120: [&str; 6] = ["centroid", "invariant", "lowp", "mediump", "highp", "precision"];

struct Parser {
    tokens: Vec<Token>,
    cursor: usize,
    extensions: Vec<(usize, Extensions)>,
    shader: Shader,
    scopes: Scopes,
    overloads: FxHashMap<Rc<str>, Vec<FunctionId>>,
    /// The function whose body is being read.
    function: Option<FunctionId>,
    has_return: bool,
    /// The cursor just after it.
    last_comma_operator: usize,
    loops: usize,
    nesting: usize,
    /// Evaluates constant expressions.
    folder: Builder,
    budget: Budget,
}

pub fn parse(source: Preprocessed, stage: StageKind) -> Result<Shader> {
    let Preprocessed { tokens, version, extensions, all_invariant, warnings } = source;
    let shader = Shader {
        warnings,
        stage,
        version,
        all_invariant,
        expressions: Vec::new(),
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
        function: None,
        has_return: false,
        last_comma_operator: 0,
        loops: 0,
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
    Ok(parser.shader)
}

impl Parser {
    fn peek_at(&self, distance: usize) -> &Token {
        &self.tokens[(self.cursor + distance).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &Token {
        self.peek_at(0)
    }

    fn position(&self) -> Position {
        self.peek().position
    }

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
        let note = if self.is_keyword(token.text()) { "the reserved word " } else { "" };
        error!(token.position, "expected {what} but found {note}{token}")
    }

    fn is_keyword(&self, word: &str) -> bool {
        KEYWORDS.contains(&word)
            || (self.is_120() && KEYWORDS_OF_120.contains(&word))
            || Type::named(word, self.shader.version).is_some()
    }

    fn identifier(&mut self) -> Result<Rc<str>> {
        let name = self.peek().name().filter(|name| !self.is_keyword(name)).cloned();
        let name = name.ok_or_else(|| self.expected("a name"))?;
        self.cursor += 1;
        Ok(name)
    }

    fn is_120(&self) -> bool {
        self.shader.version >= 120
    }

    fn require_120(&self, position: Position, feature: &str) -> Result<()> {
        require!(self.is_120(), position, "{feature} needs `#version 120`");
        Ok(())
    }

    fn dialect(&self) -> Dialect {
        let in_force = self.extensions.partition_point(|&(start, _)| start <= self.cursor) - 1;
        Dialect { stage: self.shader.stage, version: self.shader.version, extensions: self.extensions[in_force].1 }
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

    fn check_fragment_outputs(&self) -> Result<()> {
        let written = |name| self.shader.variables.iter().find(|variable| variable.written && variable.name == name);
        match (written("gl_FragColor"), written("gl_FragData")) {
            (Some(_), Some(data)) => {
                Err(error!(data.position, "a shader cannot write both gl_FragColor and gl_FragData"))
            }
            _ => Ok(()),
        }
    }
}
