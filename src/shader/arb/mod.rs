//! ARB_vertex_program and ARB_fragment_program. They have no jumps, so one pass parses, checks and builds the IR.

mod bindings;
mod declarations;
pub(crate) mod fog;
mod instructions;
mod opcodes;
mod operands;
mod scanner;
mod state;

use std::sync::Arc;

use declarations::Symbol;
use fog::FogMode;
use rustc_hash::{FxHashMap, FxHashSet};
use scanner::Scanner;

use super::budget::{Budget, Exhausted, on_own_stack};
use super::ir::{Builder, Value};
use super::limits::{MAX_OPERATIONS, MAX_SOURCE_BYTES, MAX_VERTEX_ATTRIBS};
use super::{MatrixName, Port, Sampler, Signal, Stage, StageKind};

pub const MAX_ENVIRONMENT_PARAMETERS: usize = 1024;
pub const MAX_LOCAL_PARAMETERS: usize = 1024;

/// How much of each resource a program takes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub instructions: usize,
    pub alu_instructions: usize,
    pub texture_instructions: usize,
    pub texture_indirections: usize,
    pub temporaries: usize,
    pub parameters: usize,
    pub attributes: usize,
    pub address_registers: usize,
}

impl Usage {
    pub const LIMIT: Usage = Usage {
        instructions: 16384,
        alu_instructions: 16384,
        texture_instructions: 16384,
        texture_indirections: 16384,
        temporaries: 1024,
        parameters: 4096,
        attributes: MAX_VERTEX_ATTRIBS,
        address_registers: 1,
    };
}

pub struct Assembled {
    pub stage: Arc<Stage>,
    pub usage: Usage,
}

#[derive(Debug)]
pub struct Error {
    /// In bytes from the start of the program.
    pub offset: usize,
    pub message: String,
    pub out_of_memory: bool,
}

impl From<Exhausted> for Error {
    fn from(cause: Exhausted) -> Error {
        Error { offset: 0, message: cause.to_string(), out_of_memory: cause == Exhausted::Memory }
    }
}

impl Error {
    /// The message, after the line and column of the offset in `source`.
    pub fn describe(&self, source: &[u8]) -> String {
        let before = &source[..self.offset.min(source.len())];
        let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        let column = 1 + before.iter().rev().take_while(|&&byte| byte != b'\n').count();
        format!("line {line}, column {column}: error: {}", self.message)
    }
}

type Result<T> = std::result::Result<T, Error>;

macro_rules! error {
    ($offset:expr, $($message:tt)+) => {
        $crate::arb::Error { offset: $offset, message: format!($($message)+), out_of_memory: false }
    };
}

/// Returns an error unless a rule holds.
macro_rules! require {
    ($rule:expr, $offset:expr, $($message:tt)+) => {
        let holds: bool = $rule;
        if !holds {
            return Err($crate::arb::error!($offset, $($message)+));
        }
    };
}

use {error, require};

type Vector = [Value; 4];

#[derive(Default)]
struct Options<'a> {
    position_invariant: bool,
    draw_buffers: bool,
    shadow: bool,
    conventions: crate::conventions::CoordinateConventions,
    fog: Option<FogMode>,
    precision_hint: Option<&'a str>,
}

struct Assembler<'a> {
    scanner: Scanner<'a>,
    kind: StageKind,
    options: Options<'a>,
    b: Builder,
    budget: Budget,
    symbols: FxHashMap<&'a str, Symbol>,
    temporaries: Vec<Vector>,
    arrays: Vec<declarations::Array>,
    /// The parameters in arrays with relative addressing.
    addressed_states: FxHashSet<Vector>,
    address: Value,
    results: FxHashMap<Port, Vector>,
    killed: Value,
    attributes: FxHashSet<Port>,
    /// The distinct vectors of state and constants.
    parameters: FxHashSet<Vector>,
    samplers: Vec<Sampler>,
    /// The temporaries written since the last texture indirection.
    fresh: FxHashSet<usize>,
    usage: Usage,
}

pub fn assemble(source: &[u8], kind: StageKind) -> Result<Assembled> {
    if source.len() > MAX_SOURCE_BYTES {
        return Err(Exhausted::Limit("bytes of source", MAX_SOURCE_BYTES).into());
    }
    on_own_stack(|| {
        let mut b = Builder::default();
        let mut assembler = Assembler {
            scanner: Scanner::new(source, if kind == StageKind::Vertex { "!!ARBvp1.0" } else { "!!ARBfp1.0" })?,
            kind,
            options: Options::default(),
            address: b.int(0),
            killed: b.bool(false),
            b,
            budget: Budget::new("operations", MAX_OPERATIONS),
            symbols: FxHashMap::default(),
            temporaries: Vec::new(),
            arrays: Vec::new(),
            addressed_states: FxHashSet::default(),
            results: FxHashMap::default(),
            attributes: FxHashSet::default(),
            parameters: FxHashSet::default(),
            samplers: Vec::new(),
            fresh: FxHashSet::default(),
            usage: Usage { texture_indirections: usize::from(kind == StageKind::Fragment), ..Usage::default() },
        };
        assembler.program()?;
        assembler.finish().map_err(|cause| Error { offset: source.len(), ..cause.into() })
    })
}

impl Assembler<'_> {
    fn is_vertex(&self) -> bool {
        self.kind == StageKind::Vertex
    }

    /// Whatever follows `END` is ignored.
    fn program(&mut self) -> Result<()> {
        while self.scanner.eat("OPTION") {
            self.option()?;
            self.scanner.expect(";")?;
        }
        while !self.scanner.eat("END") {
            if !self.declaration()? {
                self.instruction()?;
            }
            self.scanner.expect(";")?;
            self.spend(1)?;
        }
        Ok(())
    }

    fn option(&mut self) -> Result<()> {
        let offset = self.scanner.offset();
        let name = self.scanner.word("the name of an option")?;
        let options = &mut self.options;
        let conflicts = match (self.kind, name, FogMode::of_option(name)) {
            (StageKind::Vertex, "ARB_position_invariant", _) => {
                options.position_invariant = true;
                false
            }
            (StageKind::Fragment, "ARB_draw_buffers" | "ATI_draw_buffers", _) => {
                options.draw_buffers = true;
                false
            }
            (StageKind::Fragment, "ARB_fragment_program_shadow", _) => {
                options.shadow = true;
                false
            }
            (StageKind::Fragment, "ARB_fragment_coord_origin_upper_left", _) => {
                options.conventions.origin_upper_left = true;
                false
            }
            (StageKind::Fragment, "ARB_fragment_coord_pixel_center_integer", _) => {
                options.conventions.pixel_center_integer = true;
                false
            }
            (StageKind::Fragment, "ARB_precision_hint_fastest" | "ARB_precision_hint_nicest", _) => {
                *options.precision_hint.get_or_insert(name) != name
            }
            (StageKind::Fragment, _, Some(mode)) => *options.fog.get_or_insert(mode) != mode,
            _ => return Err(error!(offset, "a {} program has no option `{name}`", self.kind)),
        };
        require!(!conflicts, offset, "`{name}` conflicts with an earlier option");
        Ok(())
    }

    fn spend(&mut self, units: usize) -> Result<()> {
        self.budget
            .spend(units + self.b.take_work())
            .map_err(|cause| Error { offset: self.scanner.offset(), ..cause.into() })
    }

    fn finish(mut self) -> std::result::Result<Assembled, Exhausted> {
        if self.options.position_invariant {
            self.results.insert(Port::Position, self.b.transformed_position(MatrixName::ModelViewProjection));
        }
        let mut outputs = Vec::new();
        for (port, mut vector) in self.results.into_iter().collect::<std::collections::BTreeMap<_, _>>() {
            if let (Port::FragColor | Port::FragData(_), Some(mode)) = (port, self.options.fog) {
                vector = mode.apply(&mut self.b, vector);
            }
            let components = match port {
                Port::FragDepth => &vector[2..3],
                Port::Fog | Port::PointSize => &vector[..1],
                _ => &vector[..],
            };
            outputs.extend((0..).zip(components).map(|(component, &value)| (Signal { port, component }, value)));
        }
        let stage = Stage::compile(&self.b.finish(outputs, Some(self.killed)).optimized())?;
        let parameters = self.parameters.len();
        let attributes = self.attributes.len();
        let temporaries = self.temporaries.len();
        Ok(Assembled { stage: Arc::new(stage), usage: Usage { parameters, attributes, temporaries, ..self.usage } })
    }
}
