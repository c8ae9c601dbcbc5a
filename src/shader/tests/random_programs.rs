//! Holds the compiler and the executor to a plain interpreter, on random programs full of jumps, loops and switches.

use std::fmt;

use proptest::prelude::*;

use super::{seeded, shade_in};

/// Variables 0 to 3 are the start of a global array, which may be long enough to live in memory.
/// The others are read-only: two uniforms, then the counters of loops.
const WRITABLE: usize = 4;
const UNIFORMS: [f32; 2] = [3.0, 0.0];
const READABLE: usize = WRITABLE + UNIFORMS.len() + 2;

#[derive(Clone, Debug)]
enum Expression {
    Number(u8),
    Variable(usize),
    Element(Box<Expression>),
    Binary(char, Box<[Expression; 2]>),
    IfLess(Box<[Expression; 4]>),
}

#[derive(Clone, Debug)]
enum Statement {
    Assign(usize, Expression),
    AssignElement(Expression, Expression),
    Swap(usize, usize),
    IfLess([Expression; 2], Vec<Statement>, Vec<Statement>),
    Loop(LoopForm, Expression, Vec<Statement>),
    /// Arm n has the label n, but for the one with this number, which is `default`.
    Switch(Expression, usize, Vec<Vec<Statement>>),
    /// Adds the result of the other function, which itself ignores this statement.
    Call(usize),
    Break,
    Continue,
    Return(Expression),
    Discard,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum LoopForm {
    For,
    While,
    DoWhile,
}

fn expression() -> impl Strategy<Value = Expression> {
    let leaf =
        prop_oneof![1 => (0..6u8).prop_map(Expression::Number), 3 => (0..READABLE).prop_map(Expression::Variable)];
    leaf.prop_recursive(3, 6, 2, |inner| {
        let operator = prop::sample::select(&['+', '+', '-', '*', '*'][..]);
        prop_oneof![
            6 => (operator, prop::array::uniform2(inner.clone())).prop_map(|(op, args)| Expression::Binary(op, args.into())),
            1 => inner.clone().prop_map(|index| Expression::Element(index.into())),
            1 => prop::array::uniform4(inner).prop_map(|args| Expression::IfLess(args.into())),
        ]
    })
}

fn block() -> impl Strategy<Value = Vec<Statement>> {
    let leaf = prop_oneof![
        16 => (0..WRITABLE, expression()).prop_map(|(target, value)| Statement::Assign(target, value)),
        2 => (expression(), expression()).prop_map(|(index, value)| Statement::AssignElement(index, value)),
        2 => (0..WRITABLE, 0..WRITABLE).prop_map(|(a, b)| Statement::Swap(a, b)),
        2 => (0..WRITABLE).prop_map(Statement::Call),
        3 => Just(Statement::Break),
        2 => Just(Statement::Continue),
        1 => expression().prop_map(Statement::Return),
        1 => Just(Statement::Discard),
    ];
    let statement = leaf.prop_recursive(4, 40, 3, |inner| {
        let block = || prop::collection::vec(inner.clone(), 0..4);
        let form = prop::sample::select(&[LoopForm::For, LoopForm::For, LoopForm::While, LoopForm::DoWhile][..]);
        prop_oneof![
            ([expression(), expression()], block(), block())
                .prop_map(|(test, yes, no)| Statement::IfLess(test, yes, no)),
            (expression(), 0..5usize, prop::collection::vec(block(), 0..4))
                .prop_map(|(selector, default, arms)| Statement::Switch(selector, default, arms)),
            (form, expression(), block()).prop_map(|(form, limit, body)| Statement::Loop(form, limit, body)),
        ]
    });
    prop::collection::vec(statement, 1..5)
}

/// Where a statement is.
#[derive(Clone, Copy)]
struct Scope {
    loops: usize,
    in_switch: bool,
    may_call: bool,
}

struct Source<'a, T: ?Sized>(&'a T, Scope);

impl fmt::Display for Source<'_, Expression> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = |expression| Source::<Expression>(expression, self.1);
        match self.0 {
            Expression::Number(number) => write!(f, "{number}.0"),
            &Expression::Variable(index) => match index.checked_sub(WRITABLE + UNIFORMS.len()) {
                None if index < WRITABLE => write!(f, "g[{index}]"),
                None => write!(f, "u[{}]", index - WRITABLE),
                Some(outward) if outward < self.1.loops => write!(f, "float(i{})", self.1.loops - outward),
                Some(_) => write!(f, "1.0"),
            },
            Expression::Element(index) => write!(f, "g[int(mod({}, 4.0))]", text(index)),
            Expression::Binary(op, args) => write!(f, "({} {op} {})", text(&args[0]), text(&args[1])),
            Expression::IfLess(args) => {
                let [a, b, yes, no] = args.each_ref().map(text);
                write!(f, "({a} < {b} ? {yes} : {no})")
            }
        }
    }
}

impl fmt::Display for Source<'_, [Statement]> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let scope = self.1;
        let (text, block) =
            (|expression| Source(expression, scope), |statements| Source::<[Statement]>(statements, scope));
        self.0.iter().try_for_each(|statement| match statement {
            Statement::Assign(target, value) => writeln!(f, "g[{target}] = mod({}, 8.0);", text(value)),
            Statement::AssignElement(index, value) => {
                writeln!(f, "g[int(mod({}, 4.0))] = mod({}, 8.0);", text(index), text(value))
            }
            Statement::Swap(a, b) => writeln!(f, "{{ float t = g[{a}]; g[{a}] = g[{b}]; g[{b}] = t; }}"),
            Statement::IfLess([a, b], yes, no) => {
                writeln!(f, "if ({} < {}) {{\n{}}} else {{\n{}}}", text(a), text(b), block(yes), block(no))
            }
            Statement::Loop(form, limit, body) => {
                let i = format!("i{}", scope.loops + 1);
                let limit = format!("int(mod({}, 4.0))", text(limit));
                let body = Source(&body[..], Scope { loops: scope.loops + 1, ..scope });
                match form {
                    LoopForm::For => writeln!(f, "for (int {i} = 0; {i} < {limit}; {i}++) {{\n{body}}}"),
                    LoopForm::While => writeln!(f, "{{ int {i} = -1; while (++{i} < {limit}) {{\n{body}}} }}"),
                    LoopForm::DoWhile => writeln!(f, "{{ int {i} = 0; do {{\n{body}}} while (++{i} < {limit}); }}"),
                }
            }
            Statement::Switch(selector, default, arms) => {
                writeln!(f, "switch (int(mod({}, 4.0))) {{", text(selector))?;
                for (number, arm) in arms.iter().enumerate() {
                    let label = if number == *default { "default".into() } else { format!("case {number}") };
                    write!(f, "{label}: ;\n{}", Source(&arm[..], Scope { in_switch: true, ..scope }))?;
                }
                writeln!(f, "}}")
            }
            Statement::Call(target) if scope.may_call => writeln!(f, "g[{target}] = mod(inner() + g[0], 8.0);"),
            Statement::Break if scope.loops > 0 || scope.in_switch => writeln!(f, "break;"),
            Statement::Continue if scope.loops > 0 => writeln!(f, "continue;"),
            Statement::Return(value) => writeln!(f, "return mod({}, 8.0);", text(value)),
            Statement::Discard => writeln!(f, "if (g[0] == 7.0) discard;"),
            Statement::Call(_) | Statement::Break | Statement::Continue => Ok(()),
        })
    }
}

enum Jump {
    Break,
    Continue,
    Return(f32),
    Discard,
}

struct Interpreter<'a> {
    globals: [f32; WRITABLE],
    counters: Vec<f32>,
    in_switch: bool,
    callee: Option<&'a [Statement]>,
}

fn modulo(x: f32, y: f32) -> f32 {
    x - y * (x / y).floor()
}

impl Interpreter<'_> {
    fn value(&self, expression: &Expression) -> f32 {
        match expression {
            &Expression::Number(number) => number.into(),
            &Expression::Variable(index) => {
                *self.globals.iter().chain(&UNIFORMS).chain(self.counters.iter().rev()).nth(index).unwrap_or(&1.0)
            }
            Expression::Element(index) => self.globals[modulo(self.value(index), 4.0) as usize],
            Expression::Binary('+', args) => self.value(&args[0]) + self.value(&args[1]),
            Expression::Binary('-', args) => self.value(&args[0]) - self.value(&args[1]),
            Expression::Binary(_, args) => self.value(&args[0]) * self.value(&args[1]),
            Expression::IfLess(args) => {
                self.value(&args[if self.value(&args[0]) < self.value(&args[1]) { 2 } else { 3 }])
            }
        }
    }

    fn block(&mut self, statements: &[Statement]) -> Result<(), Jump> {
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Jump> {
        match statement {
            Statement::Assign(target, value) => self.globals[*target] = modulo(self.value(value), 8.0),
            Statement::AssignElement(index, value) => {
                self.globals[modulo(self.value(index), 4.0) as usize] = modulo(self.value(value), 8.0);
            }
            Statement::Swap(a, b) => self.globals.swap(*a, *b),
            Statement::IfLess([a, b], yes, no) => self.block(if self.value(a) < self.value(b) { yes } else { no })?,
            Statement::Loop(form, limit, body) => self.repeat(*form, limit, body)?,
            Statement::Switch(selector, default, arms) => self.switch(selector, *default, arms)?,
            Statement::Call(target) => {
                if let Some(callee) = self.callee.take() {
                    let counters = std::mem::take(&mut self.counters);
                    let in_switch = std::mem::take(&mut self.in_switch);
                    self.globals[*target] = modulo(self.function(callee)? + self.globals[0], 8.0);
                    self.callee = Some(callee);
                    self.counters = counters;
                    self.in_switch = in_switch;
                }
            }
            Statement::Break if !self.counters.is_empty() || self.in_switch => return Err(Jump::Break),
            Statement::Continue if !self.counters.is_empty() => return Err(Jump::Continue),
            Statement::Return(value) => return Err(Jump::Return(modulo(self.value(value), 8.0))),
            Statement::Discard if self.globals[0] == 7.0 => return Err(Jump::Discard),
            Statement::Break | Statement::Continue | Statement::Discard => {}
        }
        Ok(())
    }

    fn switch(&mut self, selector: &Expression, default: usize, arms: &[Vec<Statement>]) -> Result<(), Jump> {
        let selector = modulo(self.value(selector), 4.0) as usize;
        let first = if selector < arms.len() { selector } else { default };
        let was_in_switch = std::mem::replace(&mut self.in_switch, true);
        let outcome = arms.iter().skip(first).try_for_each(|arm| self.block(arm));
        self.in_switch = was_in_switch;
        if let Err(Jump::Break) = outcome { Ok(()) } else { outcome }
    }

    fn repeat(&mut self, form: LoopForm, limit: &Expression, body: &[Statement]) -> Result<(), Jump> {
        let mut counter = 0.0;
        while counter < modulo(self.value(limit), 4.0) || (form == LoopForm::DoWhile && counter == 0.0) {
            self.counters.push(counter);
            let outcome = self.block(body);
            self.counters.pop();
            match outcome {
                Ok(()) | Err(Jump::Continue) => counter += 1.0,
                Err(Jump::Break) => break,
                Err(jump) => return Err(jump),
            }
        }
        Ok(())
    }

    fn function(&mut self, body: &[Statement]) -> Result<f32, Jump> {
        match self.block(body) {
            Err(Jump::Return(value)) => Ok(value),
            outcome => outcome.and(Ok(self.globals[1])),
        }
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn random_programs_do_what_an_interpreter_does(inner in block(), outer in block(), lanes in 1..=128usize, is_smooth in any::<bool>(), is_long in any::<bool>()) {
        let text = |body, may_call| Source::<[Statement]>(body, Scope { loops: 0, in_switch: false, may_call });
        let source = format!(
            "uniform vec2 u = vec2({}, {});\nfloat g[] = float[](v.x, v.y, v.z, 2.0{});\n\
             float inner() {{\n{}return g[1]; }}\nfloat outer() {{\n{}return g[1]; }}\n\
             void main() {{ float r = outer(); gl_FragColor = vec4(g[0], g[1], g[2], g[3] + 8.0 * r); }}",
            UNIFORMS[0], UNIFORMS[1], ", 0.0".repeat(if is_long { 20 } else { 0 }), text(&inner, false), text(&outer, true),
        );
        // With smooth inputs, whole groups of lanes take the same branches.
        let stride = if is_smooth { 24 } else { 1 };
        let inputs: Vec<[f32; 4]> = (0..lanes).map(|lane| [lane / stride, lane / 32, lane * 5 / 3 / stride, 0].map(|n| (n % 8) as f32)).collect();
        for (input, actual) in inputs.iter().zip(shade_in(130, &source, &inputs)) {
            let globals = [input[0], input[1], input[2], 2.0];
            let mut interpreter = Interpreter { globals, counters: Vec::new(), in_switch: false, callee: Some(&inner) };
            let result = interpreter.function(&outer).ok();
            let [a, b, c, d] = interpreter.globals;
            prop_assert_eq!(actual, result.map(|result| [a, b, c, d + 8.0 * result]), "for {:?} in\n{}", input, source);
        }
    }
}
