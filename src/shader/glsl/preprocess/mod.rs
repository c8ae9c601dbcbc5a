//! The preprocessor (GLSL 3.30 §3.3): directives here, with macros and `#if` expressions beside.
//!
//! Text is collected from one directive to the next and then expanded, so a macro's arguments may span lines but not a
//! directive.

mod condition;
mod macros;
mod version;

use macros::Macros;

use super::StageKind;
use super::diagnostic::{Position, Result, Warnings, error, require};
use super::dialect::{Dialect, Language, NEVER};
use super::extensions::Extensions;
use super::lexer::{Kind, Lexer, Token};

pub struct Preprocessed {
    /// They end with `Kind::End`.
    pub tokens: Vec<Token>,
    /// But for its extensions.
    pub dialect: Dialect,
    /// The extensions in force from each token index on.
    pub extensions: Vec<(usize, Extensions)>,
    /// Whether `#pragma STDGL invariant(all)` was given.
    pub all_invariant: bool,
    pub warnings: Warnings,
}

/// An open `#if`.
struct Conditional {
    position: Position,
    active: bool,
    /// No later branch can be taken.
    settled: bool,
    after_else: bool,
}

struct Preprocessor<'a> {
    lexer: Lexer<'a>,
    language: &'a Language,
    macros: Macros,
    conditionals: Vec<Conditional>,
    /// Tells whether a pragma is inside a function.
    open_braces: isize,
    output: Preprocessed,
}

pub fn preprocess(source: &[u8], stage: StageKind, language: &Language, bends_rules: bool) -> Result<Preprocessed> {
    let dialect = Dialect {
        stage,
        version: 0,
        is_es: false,
        is_compatibility: false,
        extensions: Extensions::empty(),
        bends_rules,
        guards_normalize: language.is_lenient,
    };
    let output = Preprocessed {
        tokens: vec![],
        dialect,
        extensions: vec![],
        all_invariant: false,
        warnings: Warnings::default(),
    };
    let mut preprocessor = Preprocessor {
        lexer: Lexer::new(source),
        language,
        macros: Macros::new(),
        conditionals: vec![],
        open_braces: 0,
        output,
    };
    preprocessor.assume_version();
    preprocessor.run(source.len())
}

impl Preprocessor<'_> {
    fn run(mut self, source_bytes: usize) -> Result<Preprocessed> {
        let mut text = Vec::new();
        // Dense code has a token in every two or three bytes. It is a guess, so it does no harm if it is refused.
        text.try_reserve_exact(source_bytes / 2).ok();
        let mut is_first = true;
        loop {
            let start = text.len();
            let end = self.read_line(&mut text)?;
            let is_empty = text.len() == start;
            if text.get(start).is_some_and(|token| token.is("#")) {
                let line = text.split_off(start);
                // The room stays with `text` until it has some, as most directives come first.
                if !text.is_empty() {
                    self.emit(std::mem::take(&mut text))?;
                }
                self.directive(&line[1..], &end, is_first)?;
            } else if !self.is_active() {
                text.truncate(start);
            }
            is_first &= is_empty;
            if end.kind == Kind::End {
                if let Some(open) = self.conditionals.last() {
                    return Err(error!(open.position, "this conditional has no #endif"));
                }
                self.emit(text)?;
                self.output.tokens.push(end);
                return Ok(self.output);
            }
        }
    }

    /// Appends a line's tokens, and returns the one that ends it.
    fn read_line(&mut self, text: &mut Vec<Token>) -> Result<Token> {
        loop {
            let token = self.lexer.next_token()?;
            if matches!(token.kind, Kind::EndOfLine | Kind::End) {
                return Ok(token);
            }
            self.macros.count(1, token.position)?;
            text.push(token);
        }
    }

    fn emit(&mut self, text: Vec<Token>) -> Result<()> {
        let mut tokens = self.macros.expand(text, false)?;
        self.open_braces +=
            tokens.iter().map(|token| isize::from(token.is("{")) - isize::from(token.is("}"))).sum::<isize>();
        // Most shaders have their directives first, and then this is the whole of their text.
        if self.output.tokens.is_empty() {
            self.output.tokens = tokens;
        } else {
            self.output.tokens.append(&mut tokens);
        }
        Ok(())
    }

    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|open| open.active)
    }

    fn directive(&mut self, line: &[Token], end: &Token, is_first: bool) -> Result<()> {
        let Some((name, rest)) = line.split_first() else { return Ok(()) };
        let at = name.position;
        match name.text() {
            "if" | "ifdef" | "ifndef" => {
                let enclosing = self.is_active();
                let active = enclosing && self.test(name, rest, end)?;
                self.conditionals.push(Conditional {
                    position: at,
                    active,
                    settled: active || !enclosing,
                    after_else: false,
                });
            }
            "elif" | "else" => {
                let mut open = self.conditionals.pop().ok_or_else(|| error!(at, "#{} without #if", name.text()))?;
                require!(!open.after_else, at, "#{} after #else", name.text());
                open.after_else = name.is("else");
                open.active = !open.settled && (open.after_else || self.test(name, rest, end)?);
                open.settled |= open.active;
                self.conditionals.push(open);
            }
            "endif" => {
                require!(self.conditionals.pop().is_some(), at, "#endif without #if");
            }
            _ if !self.is_active() => {}
            "define" => self.macros.define(rest, end)?,
            "undef" => self.macros.undefine(only_name(rest, end)?)?,
            "version" => {
                let is_excused = self.output.dialect.bends_rules && self.output.tokens.is_empty();
                require!(is_first || is_excused, at, "#version must come before anything else");
                self.version(rest, at)?;
            }
            "extension" => self.extension(rest, at)?,
            "line" => self.line(rest, end)?,
            "pragma" => self.pragma(rest, at)?,
            "error" => return Err(error!(at, "#error {}", rest.iter().map(Token::text).collect::<Vec<_>>().join(" "))),
            _ => return Err(error!(at, "{name} is not a preprocessor directive")),
        }
        Ok(())
    }

    fn test(&mut self, directive: &Token, rest: &[Token], end: &Token) -> Result<bool> {
        if directive.text().ends_with("def") {
            return Ok(self.macros.is_defined(only_name(rest, end)?.text()) == directive.is("ifdef"));
        }
        match self.evaluate(rest, end)?[..] {
            [value] => Ok(value != 0),
            _ => Err(error!(directive.position, "#{} takes one expression", directive.text())),
        }
    }

    fn evaluate(&mut self, tokens: &[Token], end: &Token) -> Result<Vec<i64>> {
        condition::evaluate(&self.macros.expand(tokens.to_vec(), true)?, end, self.output.dialect.is_es)
    }

    fn extension(&mut self, rest: &[Token], at: Position) -> Result<()> {
        let (name, behavior) = match rest {
            [name, colon, behavior] if name.name().is_some() && colon.is(":") => (name, behavior),
            _ => return Err(error!(at, "expected `#extension name : behavior`")),
        };
        let wanted = matches!(behavior.text(), "require" | "enable");
        require!(
            wanted || matches!(behavior.text(), "warn" | "disable"),
            behavior.position,
            "{behavior} is no behavior"
        );
        let dialect = self.output.dialect;
        let is_early = self.output.tokens.is_empty() || !dialect.is_es || dialect.bends_rules;
        require!(is_early, at, "in GLSL ES, #extension must come before any code");
        let known = || self.language.extensions.named_in(dialect.is_es, dialect.version);
        let named = match known().find(|(known, _)| name.is(known)) {
            Some((_, extension)) => extension,
            None if name.is("all") && wanted => return Err(error!(at, "`all` takes only `warn` or `disable`")),
            None if name.is("all") => known().map(|(_, extension)| extension).collect(),
            None => {
                require!(!behavior.is("require"), name.position, "the extension {name} is not supported");
                self.output.warnings.add(name.position, format_args!("the extension {name} is not supported"));
                return Ok(());
            }
        };
        let mut enabled = self.output.extensions.last().map_or(Extensions::empty(), |&(_, enabled)| enabled);
        enabled.set(named, !behavior.is("disable"));
        self.output.extensions.push((self.output.tokens.len(), enabled));
        Ok(())
    }

    fn line(&mut self, rest: &[Token], end: &Token) -> Result<()> {
        let (line, source) = match self.evaluate(rest, end)?[..] {
            [line] => (line, self.lexer.position.source),
            [line, source] => (line, source as u32),
            _ => return Err(error!(end.position, "#line takes a line number and perhaps a source string number")),
        };
        // Early versions number the directive's own line, and later ones the next.
        self.lexer.position.line = (line as u32).wrapping_add(u32::from(!self.output.dialect.since(330, 100)));
        self.lexer.position.source = source;
        Ok(())
    }

    fn pragma(&mut self, rest: &[Token], at: Position) -> Result<()> {
        if let [name, open, ..] = rest
            && matches!(name.text(), "debug" | "optimize")
            && open.is("(")
        {
            require!(self.open_braces <= 0, at, "the pragma {name} is allowed only outside functions");
        }
        let dialect = self.output.dialect;
        if rest.iter().map(Token::text).eq(["STDGL", "invariant", "(", "all", ")"]) && dialect.since(120, 100) {
            let is_allowed = dialect.stage != StageKind::Fragment || (dialect.is_es && !dialect.since(NEVER, 300));
            require!(is_allowed, at, "a fragment shader cannot make all its outputs invariant");
            self.output.all_invariant = true;
        }
        Ok(())
    }
}

fn only_name<'t>(tokens: &'t [Token], end: &Token) -> Result<&'t Token> {
    match tokens {
        [name] if name.name().is_some() => Ok(name),
        _ => Err(error!(tokens.last().unwrap_or(end).position, "expected one macro name")),
    }
}
