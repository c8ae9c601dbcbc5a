//! Evaluates the integer expressions of `#if`, `#elif` and `#line`.

use crate::budget::Exhausted;
use crate::glsl::diagnostic::{Result, error, require};
use crate::glsl::lexer::{Kind, Token, parse_integer};
use crate::limits::MAX_NESTING;

/// Gives none for a division by zero.
type Operator = fn(i64, i64) -> Option<i64>;

/// Spelling, precedence and meaning.
const OPERATORS: [(&str, u8, Operator); 18] = [
    ("||", 1, |a, b| Some((a != 0 || b != 0).into())),
    ("&&", 2, |a, b| Some((a != 0 && b != 0).into())),
    ("|", 3, |a, b| Some(a | b)),
    ("^", 4, |a, b| Some(a ^ b)),
    ("&", 5, |a, b| Some(a & b)),
    ("==", 6, |a, b| Some((a == b).into())),
    ("!=", 6, |a, b| Some((a != b).into())),
    ("<", 7, |a, b| Some((a < b).into())),
    (">", 7, |a, b| Some((a > b).into())),
    ("<=", 7, |a, b| Some((a <= b).into())),
    (">=", 7, |a, b| Some((a >= b).into())),
    ("<<", 8, |a, b| Some(a.wrapping_shl(b as u32))),
    (">>", 8, |a, b| Some(a.wrapping_shr(b as u32))),
    ("+", 9, |a, b| Some(a.wrapping_add(b))),
    ("-", 9, |a, b| Some(a.wrapping_sub(b))),
    ("*", 10, |a, b| Some(a.wrapping_mul(b))),
    ("/", 10, |a, b| (b != 0).then(|| a.wrapping_div(b))),
    ("%", 10, |a, b| (b != 0).then(|| a.wrapping_rem(b))),
];

struct Reader<'a> {
    tokens: &'a [Token],
    end: &'a Token,
    depth: usize,
    /// In GLSL ES a name that is no macro is an error, and not zero.
    is_es: bool,
}

/// The values of the expressions that follow one another in `tokens`, whose macros are already expanded.
pub fn evaluate(tokens: &[Token], end: &Token, is_es: bool) -> Result<Vec<i64>> {
    let mut reader = Reader { tokens, end, depth: 0, is_es };
    let mut values = Vec::new();
    while !reader.tokens.is_empty() {
        values.push(reader.binary(0, true)?);
    }
    Ok(values)
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> &'a Token {
        self.tokens.split_off_first().unwrap_or(self.end)
    }

    /// An operand that `&&` or `||` passes over is not `used`, and may divide by zero.
    fn binary(&mut self, above: u8, used: bool) -> Result<i64> {
        let mut left = self.unary(used)?;
        while let Some(token) = self.tokens.first()
            && let Some(&(text, precedence, apply)) =
                OPERATORS.iter().find(|&&(text, p, _)| p > above && token.is(text))
        {
            self.next();
            let is_settled = (text == "||" && left != 0) || (text == "&&" && left == 0);
            let result = apply(left, self.binary(precedence, used && !is_settled)?);
            require!(result.is_some() || !used, token.position, "division by zero");
            left = result.unwrap_or(0);
        }
        Ok(left)
    }

    fn unary(&mut self, used: bool) -> Result<i64> {
        let token = self.next();
        if self.depth == MAX_NESTING {
            return Err(Exhausted::Limit("levels of nesting", MAX_NESTING).at(token.position));
        }
        self.depth += 1;
        let value = match &token.kind {
            Kind::Punctuator("+") => self.unary(used)?,
            Kind::Punctuator("-") => self.unary(used)?.wrapping_neg(),
            Kind::Punctuator("~") => !self.unary(used)?,
            Kind::Punctuator("!") => (self.unary(used)? == 0).into(),
            Kind::Punctuator("(") => {
                let value = self.binary(0, used)?;
                require!(self.next().is(")"), token.position, "this parenthesis is not closed");
                value
            }
            Kind::Name(_) if self.is_es && used => return Err(error!(token.position, "{token} is not a macro")),
            Kind::Name(_) => 0,
            _ => parse_integer(token.text())
                .ok_or_else(|| error!(token.position, "expected an integer but found {token}"))?
                as i64,
        };
        self.depth -= 1;
        Ok(value)
    }
}
