//! Reads a program's tokens, one at a time.

use super::{Error, Result, error, require};

#[derive(Clone)]
pub struct Scanner<'a> {
    source: &'a [u8],
    /// Of `token`.
    offset: usize,
    /// Empty at the end of the source and at a byte that starts no token.
    token: &'a str,
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$')
}

fn run_length(text: &[u8], continues: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| continues(byte)).count()
}

fn number_length(text: &[u8]) -> usize {
    let digits = |from: usize| from + run_length(&text[from..], |byte| byte.is_ascii_digit());
    let whole = digits(0);
    let mantissa = match text[whole..] {
        [b'.', b'.', ..] => return whole,
        [b'.', ..] => digits(whole + 1),
        _ => whole,
    };
    match text[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(mantissa + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(mantissa + 2),
        _ => mantissa,
    }
}

fn token_length(text: &[u8]) -> usize {
    match *text {
        [b'1'..=b'3', b'D', ..] | [b'.', b'.', ..] => 2,
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number_length(text),
        [first, ..] if is_word_byte(first) => run_length(text, is_word_byte),
        [first, ..] => usize::from(first.is_ascii_graphic()),
        [] => 0,
    }
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a [u8], header: &'a str) -> Result<Scanner<'a>> {
        let text = source.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(source);
        require!(text.starts_with(header.as_bytes()), 0, "the program does not start with `{header}`");
        let mut scanner = Scanner { source, offset: source.len() - text.len(), token: header };
        scanner.advance();
        Ok(scanner)
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn peek(&self) -> &'a str {
        self.token
    }

    /// Returns the token that it passes.
    pub fn advance(&mut self) -> &'a str {
        self.offset += self.token.len();
        let rest = loop {
            let rest = &self.source[self.offset..];
            self.offset += match rest.first() {
                Some(b'#') => run_length(rest, |byte| !matches!(byte, b'\n' | b'\r')),
                Some(byte) if byte.is_ascii_whitespace() => 1,
                _ => break rest,
            };
        };
        std::mem::replace(&mut self.token, str::from_utf8(&rest[..token_length(rest)]).unwrap_or(""))
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.token == text;
        if found {
            self.advance();
        }
        found
    }

    pub fn expected(&self, what: impl std::fmt::Display) -> Error {
        match self.source.get(self.offset) {
            None => error!(self.offset, "expected {what} but found the end of the program"),
            Some(byte) if self.token.is_empty() => {
                error!(self.offset, "expected {what} but found `{}`", byte.escape_ascii())
            }
            Some(_) => error!(self.offset, "expected {what} but found `{}`", self.token),
        }
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(format_args!("`{text}`"))) }
    }

    /// The next token, as `meaning` understands it.
    pub fn read<T>(&mut self, what: &str, meaning: impl FnOnce(&'a str) -> Option<T>) -> Result<T> {
        let value = meaning(self.token).ok_or_else(|| self.expected(what))?;
        self.advance();
        Ok(value)
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str> {
        self.read(what, |token| {
            token.bytes().next().filter(|&first| is_word_byte(first) && !first.is_ascii_digit()).and(Some(token))
        })
    }

    pub fn at_number(&self) -> bool {
        matches!(self.token.as_bytes(), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..])
    }

    pub fn number(&mut self) -> Result<f32> {
        let at_number = self.at_number();
        self.read("a number", |token| token.parse().ok().filter(|_| at_number))
    }

    /// Reads an optional sign, and tells whether it is a minus.
    pub fn sign(&mut self) -> bool {
        !self.eat("+") && self.eat("-")
    }

    pub fn integer_below(&mut self, limit: usize) -> Result<usize> {
        let offset = self.offset;
        let value = self.read("an integer", |token| token.parse::<usize>().ok())?;
        require!(value < limit, offset, "{value} is not below {limit}");
        Ok(value)
    }

    /// `[n]`.
    pub fn index(&mut self, limit: usize) -> Result<u8> {
        self.expect("[")?;
        let index = self.integer_below(limit)?;
        self.expect("]")?;
        Ok(index as u8)
    }

    pub fn optional_index(&mut self, limit: usize) -> Result<u8> {
        if self.token == "[" { self.index(limit) } else { Ok(0) }
    }

    /// `.name`, where the name is one of `choices`.
    pub fn member<T: Copy>(&mut self, choices: &[(&str, T)]) -> Result<T> {
        self.expect(".")?;
        let found = choices.iter().find(|(name, _)| self.eat(name));
        found.map(|&(_, value)| value).ok_or_else(|| {
            self.expected(format_args!(
                "one of {}",
                choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", ")
            ))
        })
    }

    /// Reads nothing if something else follows, such as a swizzle.
    pub fn optional_member<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        let mut ahead = self.clone();
        let &(_, value) = ahead.eat(".").then(|| choices.iter().find(|(name, _)| ahead.eat(name)))??;
        *self = ahead;
        Some(value)
    }
}
