//! Defines and expands macros, as C does but without `#`.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Exhausted};
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::lexer::{Kind, Lexer, Token};
use crate::limits::{MAX_NESTING, MAX_TOKENS};

/// Hashing or comparing this much of a token's text costs about as much as handling a token.
const BYTES_PER_TOKEN: usize = 64;

struct Macro {
    /// Each with its place in the list. None for an object-like macro.
    parameters: Option<FxHashMap<Rc<str>, usize>>,
    body: Vec<Token>,
}

impl Macro {
    fn is_same(&self, other: &Macro) -> bool {
        self.parameters == other.parameters && self.body.iter().map(|t| &t.kind).eq(other.body.iter().map(|t| &t.kind))
    }
}

enum Pending {
    Token(Token),
    /// The end of this macro's expansion.
    End(Rc<str>),
}

/// The tokens still to be expanded.
struct Input {
    /// What expansions have put in front of the text, with the next one last.
    pending: Vec<Pending>,
    text: std::vec::IntoIter<Token>,
}

pub struct Macros {
    defined: FxHashMap<Rc<str>, Rc<Macro>>,
    expanding: FxHashSet<Rc<str>>,
    budget: Budget,
    depth: usize,
}

impl Macros {
    pub fn new() -> Macros {
        let budget = Budget::new("tokens, counting those of macro expansions", MAX_TOKENS);
        Macros { defined: FxHashMap::default(), expanding: FxHashSet::default(), budget, depth: 0 }
    }

    pub fn count(&mut self, tokens: usize, position: Position) -> Result<()> {
        self.budget.spend(tokens).map_err(|cause| cause.at(position))
    }

    /// Replaces the macros that the compiler defines. Each of `flags` is 1.
    pub fn predefine<'a>(&mut self, version: u32, flags: impl Iterator<Item = &'a str>) {
        self.defined.retain(|name, _| !name.starts_with("GL_"));
        let blank = Token { kind: Kind::End, position: Position::default(), after_space: false, frozen: false };
        let number = |value| Rc::new(Macro { parameters: None, body: vec![blank.with_number(value)] });
        let one = number(1);
        self.defined.extend(flags.map(|name| (name.into(), one.clone())));
        self.defined.insert("__VERSION__".into(), number(version));
    }

    pub fn is_defined(&self, name: &str) -> bool {
        matches!(name, "__LINE__" | "__FILE__") || self.defined.contains_key(name)
    }

    /// `line` follows the word `define`.
    pub fn define(&mut self, line: &[Token], end: &Token) -> Result<()> {
        let token = line.first().unwrap_or(end);
        let name = changeable_name(token)?;
        let (parameters, body) = match &line[1..] {
            [open, rest @ ..] if open.is("(") && !open.after_space => {
                let close = rest.iter().position(|token| token.is(")"));
                let close = close.ok_or_else(|| error!(open.position, "the parameters of {token} are not closed"))?;
                (Some(parameter_list(&rest[..close], open.position)?), &rest[close + 1..])
            }
            body => (None, body),
        };
        if let Some(paste) = [body.first(), body.last()].into_iter().flatten().find(|token| token.is("##")) {
            return Err(error!(paste.position, "`##` needs a token on each side"));
        }
        if let Some(quote) = body.iter().find(|token| token.is("#")) {
            return Err(error!(quote.position, "GLSL has no strings, so `#` cannot make one"));
        }
        let definition = Rc::new(Macro { parameters, body: body.to_vec() });
        let earlier = self.defined.insert(name.clone(), definition.clone());
        require!(earlier.is_none_or(|earlier| earlier.is_same(&definition)), token.position, "{token} is redefined");
        Ok(())
    }

    pub fn undefine(&mut self, name: &Token) -> Result<()> {
        self.defined.remove(changeable_name(name)?);
        Ok(())
    }

    /// In a condition, `defined` is an operator.
    pub fn expand(&mut self, mut tokens: Vec<Token>, in_condition: bool) -> Result<Vec<Token>> {
        // What comes before the first macro stays where it is, and in many shaders that is everything.
        let is_special = |name: &str| self.is_defined(name) || (in_condition && name == "defined");
        let Some(first) = tokens.iter().position(|token| token.name().is_some_and(|name| is_special(name))) else {
            return Ok(tokens);
        };
        let mut input = Input { pending: Vec::new(), text: tokens.split_off(first).into_iter() };
        let mut output = tokens;
        while let Some(mut token) = self.next(&mut input) {
            match token.text() {
                "__LINE__" => token = token.with_number(token.position.line),
                "__FILE__" => token = token.with_number(token.position.source),
                "defined" if in_condition => token = self.defined_operator(&token, &mut input)?,
                _ => {}
            }
            let found = token.name().filter(|_| !token.frozen).and_then(|name| self.defined.get_key_value(name));
            let Some((name, definition)) = found.map(|(name, definition)| (name.clone(), definition.clone())) else {
                output.push(token);
                continue;
            };
            let arguments = match &definition.parameters {
                None => Vec::new(),
                Some(parameters) if self.opens_arguments(&mut input) => {
                    self.arguments(&token, parameters.len(), &mut input)?
                }
                Some(_) => {
                    output.push(token);
                    continue;
                }
            };
            let replacement = self.substitute(&definition, &arguments, token.position, in_condition)?;
            self.expanding.insert(name.clone());
            input.pending.push(Pending::End(name));
            input.pending.extend(replacement.into_iter().rev().map(Pending::Token));
        }
        Ok(output)
    }

    fn next(&mut self, input: &mut Input) -> Option<Token> {
        loop {
            match input.pending.pop().or_else(|| input.text.next().map(Pending::Token))? {
                Pending::End(name) => drop(self.expanding.remove(&name)),
                Pending::Token(mut token) => {
                    token.frozen |= token.name().is_some_and(|name| self.expanding.contains(name));
                    return Some(token);
                }
            }
        }
    }

    fn opens_arguments(&mut self, input: &mut Input) -> bool {
        match self.next(input) {
            Some(token) if token.is("(") => true,
            other => {
                input.pending.extend(other.map(Pending::Token));
                false
            }
        }
    }

    fn defined_operator(&mut self, operator: &Token, input: &mut Input) -> Result<Token> {
        let parenthesized = self.opens_arguments(input);
        let name = self.next(input).filter(|token| token.name().is_some());
        let closed = !parenthesized || self.next(input).is_some_and(|token| token.is(")"));
        let name = name.filter(|_| closed).ok_or_else(|| error!(operator.position, "`defined` takes a macro name"))?;
        Ok(operator.with_number(self.is_defined(name.text()).into()))
    }

    fn arguments(&mut self, name: &Token, expected: usize, input: &mut Input) -> Result<Vec<Vec<Token>>> {
        let mut arguments = Vec::new();
        let mut argument = Vec::new();
        let mut depth = 0;
        loop {
            let token =
                self.next(input).ok_or_else(|| error!(name.position, "the arguments of {name} are not closed"))?;
            match token.text() {
                ")" if depth == 0 => break,
                "," if depth == 0 => arguments.push(std::mem::take(&mut argument)),
                text => {
                    depth += i32::from(text == "(") - i32::from(text == ")");
                    argument.push(token);
                }
            }
        }
        if expected > 0 || !argument.is_empty() || !arguments.is_empty() {
            arguments.push(argument);
        }
        require!(arguments.len() == expected, name.position, "{name} takes {expected} arguments");
        Ok(arguments)
    }

    fn substitute(
        &mut self,
        definition: &Macro,
        arguments: &[Vec<Token>],
        at: Position,
        in_condition: bool,
    ) -> Result<Vec<Token>> {
        if self.depth == MAX_NESTING {
            return Err(Exhausted::Limit("macro calls inside one another", MAX_NESTING).at(at));
        }
        self.count(1, at)?;
        let body = &definition.body;
        let mut output: Vec<Token> = Vec::new();
        // An empty argument beside `##` leaves nothing to join with.
        let mut left_is_empty = true;
        for (index, token) in body.iter().enumerate().filter(|(_, token)| !token.is("##")) {
            let joins_left = index > 0 && body[index - 1].is("##");
            let joins_right = body.get(index + 1).is_some_and(|next| next.is("##"));
            let parameter = definition.parameters.as_ref().zip(token.name()).and_then(|(list, name)| list.get(name));
            let mut piece = match parameter {
                Some(&parameter) => arguments[parameter].clone(),
                None => vec![Token { position: at, ..token.clone() }],
            };
            self.count(piece.iter().map(|token| 1 + token.text().len() / BYTES_PER_TOKEN).sum::<usize>().max(1), at)?;
            if parameter.is_some() && !joins_left && !joins_right {
                self.depth += 1;
                piece = self.expand(piece, in_condition)?;
                self.depth -= 1;
            }
            let is_empty = piece.is_empty();
            if joins_left
                && !left_is_empty
                && let Some(right) = piece.first_mut()
                && let Some(left) = output.pop()
            {
                self.count(left.text().len() / BYTES_PER_TOKEN, at)?;
                *right = paste(&left, right)?;
            }
            left_is_empty = is_empty && (left_is_empty || !joins_left);
            output.extend(piece);
        }
        Ok(output)
    }
}

fn changeable_name(token: &Token) -> Result<&Rc<str>> {
    let name = token.name().ok_or_else(|| error!(token.position, "expected a macro name but found {token}"))?;
    let reserved = name.starts_with("GL_") || matches!(&**name, "defined" | "__LINE__" | "__FILE__" | "__VERSION__");
    require!(!reserved, token.position, "the macro name {token} is reserved");
    Ok(name)
}

fn parameter_list(tokens: &[Token], at: Position) -> Result<FxHashMap<Rc<str>, usize>> {
    let mut parameters = FxHashMap::default();
    for (index, parameter) in tokens.split(|token| token.is(",")).enumerate().filter(|_| !tokens.is_empty()) {
        let name = parameter.first().and_then(Token::name).filter(|_| parameter.len() == 1);
        let name = name.ok_or_else(|| error!(at, "macro parameters must be names, separated by commas"))?;
        require!(parameters.insert(name.clone(), index).is_none(), at, "two macro parameters are named `{name}`");
    }
    Ok(parameters)
}

fn paste(left: &Token, right: &Token) -> Result<Token> {
    let text = [left.text(), right.text()].concat();
    match Lexer::new(text.as_bytes()).next_token() {
        Ok(token) if token.is(&text) => Ok(Token { position: left.position, ..token }),
        _ => Err(error!(left.position, "joining {left} and {right} does not make one token")),
    }
}
