//! Splits source text into preprocessing tokens.
//!
//! A line continuation may fall anywhere, even inside a token. `Lexer::rest` never starts with one, so peeking need not
//! care.

use std::rc::Rc;

use smallvec::SmallVec;

use super::diagnostic::{Position, Result, error};

/// Each comes before its prefixes, and otherwise the commonest come first.
const PUNCTUATORS: [&str; 47] = [
    "(", ")", ",", ";", ".", "==", "=", "*=", "*", "++", "+=", "+", "--", "-=", "-", "[", "]", "{", "}", "/=", "/",
    "<<=", "<<", "<=", "<", ">>=", ">>", ">=", ">", "##", "#", "!=", "!", "&&", "&=", "&", "||", "|=", "|", "?", ":",
    "^^", "^=", "^", "%=", "%", "~",
];
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Name(Rc<str>),
    /// Anything that starts like a number. The parser decides whether it is one.
    Number(Rc<str>),
    Punctuator(&'static str),
    /// A byte outside the character set, which is an error only if it reaches the parser.
    Stray(u8),
    EndOfLine,
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub position: Position,
    pub after_space: bool,
    /// A macro's name met inside its own expansion, which is never expanded again.
    pub frozen: bool,
}

impl Token {
    /// Empty for what has no spelling.
    #[inline]
    pub fn text(&self) -> &str {
        match &self.kind {
            Kind::Name(text) | Kind::Number(text) => text,
            Kind::Punctuator(text) => text,
            Kind::Stray(_) | Kind::EndOfLine | Kind::End => "",
        }
    }

    #[inline]
    pub fn is(&self, text: &str) -> bool {
        // The parser asks this dozens of times for each token, and the first byte nearly always settles it.
        self.text().as_bytes().first() == text.as_bytes().first() && self.text() == text
    }

    /// Empty for any other token.
    #[inline]
    pub fn punctuator(&self) -> &'static str {
        if let Kind::Punctuator(text) = self.kind { text } else { "" }
    }

    pub fn name(&self) -> Option<&Rc<str>> {
        match &self.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn with_number(&self, value: u32) -> Token {
        Token { kind: Kind::Number(value.to_string().into()), ..*self }
    }
}

impl std::fmt::Display for Token {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.kind {
            Kind::Stray(byte) => write!(f, "the character `{}`", byte.escape_ascii()),
            Kind::EndOfLine => write!(f, "the end of the line"),
            Kind::End => write!(f, "the end of the source"),
            _ => write!(f, "`{}`", self.text()),
        }
    }
}

/// The value of a decimal, octal or hexadecimal constant, which may have the suffix `u`.
pub fn parse_integer(text: &str) -> Option<u64> {
    let text = text.strip_suffix(['u', 'U']).unwrap_or(text);
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&text[2..], 16),
        [b'0', _, ..] => (&text[1..], 8),
        _ => (text, 10),
    };
    u64::from_str_radix(digits, radix).ok()
}

#[derive(Clone)]
pub struct Lexer<'a> {
    rest: &'a [u8],
    pub position: Position,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a [u8]) -> Lexer<'a> {
        let mut lexer = Lexer { rest: source, position: Position { source: 0, line: 1, column: 1 } };
        lexer.skip_splices();
        lexer
    }

    fn start_line(&mut self, skipped: usize) {
        self.rest = &self.rest[skipped..];
        self.position.line = self.position.line.wrapping_add(1);
        self.position.column = 1;
    }

    /// Passes over line continuations and byte-order marks, which count for nothing wherever they are.
    #[inline]
    fn skip_splices(&mut self) {
        loop {
            match self.rest {
                [b'\\', after @ ..] if line_ending(after) > 0 => self.start_line(1 + line_ending(after)),
                rest if rest.starts_with(BYTE_ORDER_MARK) => self.rest = &rest[BYTE_ORDER_MARK.len()..],
                _ => return,
            }
        }
    }

    fn peek(&self) -> Option<u8> {
        self.rest.first().copied()
    }

    /// Takes one byte, or a whole line ending.
    #[inline]
    fn advance(&mut self) {
        match line_ending(self.rest) {
            0 => {
                self.rest = self.rest.get(1..).unwrap_or_default();
                self.position.column += 1;
            }
            length => self.start_line(length),
        }
        self.skip_splices();
    }

    #[inline(always)]
    fn eat(&mut self, text: &str) -> bool {
        self.peek() == text.bytes().next() && self.eat_all(text)
    }

    fn eat_all(&mut self, text: &str) -> bool {
        let mut ahead = self.clone();
        let found = text.bytes().all(|byte| ahead.peek().inspect(|_| ahead.advance()) == Some(byte));
        if found {
            *self = ahead;
        }
        found
    }

    fn skip_space(&mut self) -> Result<()> {
        loop {
            let start = self.position;
            if matches!(self.peek(), Some(b' ' | b'\t' | 0x0b | 0x0c)) {
                self.advance();
            } else if self.eat("//") {
                while !matches!(self.peek(), None | Some(b'\n' | b'\r')) {
                    self.advance();
                }
            } else if self.eat("/*") {
                while !self.eat("*/") {
                    self.peek().ok_or_else(|| error!(start, "this comment is never closed"))?;
                    self.advance();
                }
            } else {
                return Ok(());
            }
        }
    }

    /// `continues` sees the bytes so far and the next, and accepts only printable ASCII.
    fn take_while(&mut self, continues: impl Fn(&[u8], u8) -> bool) -> Rc<str> {
        let mut text = SmallVec::<[u8; 32]>::new();
        while let Some(byte) = self.peek().filter(|&byte| continues(&text, byte)) {
            text.push(byte);
            self.advance();
        }
        str::from_utf8(&text).unwrap_or_default().into()
    }

    fn at_number(&self) -> bool {
        let mut ahead = self.clone();
        ahead.eat(".");
        ahead.peek().is_some_and(|byte| byte.is_ascii_digit())
    }

    pub fn next_token(&mut self) -> Result<Token> {
        let before = self.rest.len();
        self.skip_space()?;
        let position = self.position;
        let after_space = self.rest.len() != before;
        let kind = match self.peek() {
            None => Kind::End,
            Some(b'\n' | b'\r') => {
                self.advance();
                Kind::EndOfLine
            }
            Some(_) if self.at_number() => Kind::Number(self.take_while(continues_number)),
            Some(byte) if is_word_byte(byte) => Kind::Name(self.take_while(|_, byte| is_word_byte(byte))),
            Some(byte) => match PUNCTUATORS.iter().find(|text| self.eat(text)) {
                Some(text) => Kind::Punctuator(text),
                None => {
                    self.advance();
                    Kind::Stray(byte)
                }
            },
        };
        Ok(Token { kind, position, after_space, frozen: false })
    }
}

/// The length of the line ending that `text` starts with, if any.
fn line_ending(text: &[u8]) -> usize {
    match text {
        [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn continues_number(so_far: &[u8], byte: u8) -> bool {
    match byte {
        // The sign of an exponent. In a hexadecimal number, `e` is a digit.
        b'+' | b'-' => matches!(so_far, [.., b'e' | b'E']) && !matches!(so_far, [_, b'x' | b'X', ..]),
        _ => byte == b'.' || is_word_byte(byte),
    }
}
