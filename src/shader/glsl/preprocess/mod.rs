//! The preprocessor (GLSL 1.20 §3.3): directives here, with macros and `#if` expressions beside.

mod condition;
mod macros;

use macros::Macros;

use super::StageKind;
use super::diagnostic::{Position, Result, Warnings, error, require};
use super::lexer::{Kind, Lexer, Token, parse_integer};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Extensions: u8 {
        const DRAW_BUFFERS = 1;
        const TEXTURE_RECTANGLE = 2;
        const TEXTURE_LOD = 4;
        const SEPARATE_SHADER_OBJECTS = 8;
    }
}

const EXTENSIONS: [(&str, Extensions); 4] = [
    ("GL_ARB_draw_buffers", Extensions::DRAW_BUFFERS),
    ("GL_ARB_texture_rectangle", Extensions::TEXTURE_RECTANGLE),
    ("GL_ARB_shader_texture_lod", Extensions::TEXTURE_LOD),
    ("GL_ARB_separate_shader_objects", Extensions::SEPARATE_SHADER_OBJECTS),
];

pub struct Preprocessed {
    /// They end with `Kind::End`.
    pub tokens: Vec<Token>,
    pub version: u32,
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
    stage: StageKind,
    latest_version: u32,
    macros: Macros,
    conditionals: Vec<Conditional>,
    open_braces: isize,
    output: Preprocessed,
}

pub fn preprocess(source: &[u8], stage: StageKind, latest_version: u32) -> Result<Preprocessed> {
    // Shaders written before the extension had a directive use rectangle textures without asking.
    let extensions = vec![(0, Extensions::DRAW_BUFFERS | Extensions::TEXTURE_RECTANGLE)];
    let output =
        Preprocessed { tokens: vec![], version: 110, extensions, all_invariant: false, warnings: Warnings::default() };
    let mut macros = Macros::new();
    macros.predefine("__VERSION__", output.version);
    EXTENSIONS.iter().for_each(|(name, _)| macros.predefine(name, 1));
    Preprocessor {
        lexer: Lexer::new(source),
        stage,
        latest_version,
        macros,
        conditionals: vec![],
        open_braces: 0,
        output,
    }
    .run()
}

impl Preprocessor<'_> {
    fn run(mut self) -> Result<Preprocessed> {
        let mut text = Vec::new();
        let mut is_first = true;
        loop {
            let (line, end) = self.read_line()?;
            let is_empty = line.is_empty();
            if line.first().is_some_and(|token| token.is("#")) {
                self.emit(std::mem::take(&mut text))?;
                self.directive(&line[1..], &end, is_first)?;
            } else if self.is_active() {
                text.extend(line);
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

    /// A line's tokens, and the one that ends it.
    fn read_line(&mut self) -> Result<(Vec<Token>, Token)> {
        let mut line = Vec::new();
        loop {
            let token = self.lexer.next_token()?;
            if matches!(token.kind, Kind::EndOfLine | Kind::End) {
                return Ok((line, token));
            }
            self.macros.count(1, token.position)?;
            line.push(token);
        }
    }

    fn emit(&mut self, text: Vec<Token>) -> Result<()> {
        let tokens = self.macros.expand(text, false)?;
        self.open_braces +=
            tokens.iter().map(|token| isize::from(token.is("{")) - isize::from(token.is("}"))).sum::<isize>();
        self.output.tokens.extend(tokens);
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
                require!(is_first, at, "#version must come before anything else");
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
        condition::evaluate(&self.macros.expand(tokens.to_vec(), true)?, end)
    }

    fn version(&mut self, rest: &[Token], at: Position) -> Result<()> {
        let [number] = rest else { return Err(error!(at, "#version takes one number")) };
        let latest = self.latest_version;
        let known = [110, 120].into_iter().find(|&v| v <= latest && parse_integer(number.text()) == Some(v.into()));
        self.output.version =
            known.ok_or_else(|| error!(number.position, "version {number} is not supported; use 110 to {latest}"))?;
        self.macros.predefine("__VERSION__", self.output.version);
        Ok(())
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
        let named = match EXTENSIONS.iter().find(|(known, _)| name.is(known)) {
            Some(&(_, extension)) => extension,
            None if name.is("all") && wanted => return Err(error!(at, "`all` takes only `warn` or `disable`")),
            None if name.is("all") => Extensions::all(),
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
        self.lexer.position.line = (line as u32).wrapping_add(1);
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
        if rest.iter().map(Token::text).eq(["STDGL", "invariant", "(", "all", ")"]) && self.output.version >= 120 {
            require!(self.stage == StageKind::Vertex, at, "a fragment shader cannot make all its outputs invariant");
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
