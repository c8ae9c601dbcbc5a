//! The qualifiers before a type, as they are written (GLSL 3.30 §4.3 to §4.7). Their users check what they apply to.

use super::Parser;
use crate::conventions::CoordinateConventions;
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::dialect::NEVER;
use crate::glsl::extensions::Extensions;
use crate::glsl::lexer::parse_integer;
use crate::glsl::variable::{BlockPacking, Precision};
use crate::{InputPrimitive, Interpolation, OutputPrimitive, StageKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StorageWord {
    Attribute,
    Varying,
    Uniform,
    In,
    Out,
    InOut,
}

#[derive(Clone, Copy)]
enum Qualifier {
    Layout,
    Invariant,
    Interpolation(Interpolation),
    Centroid,
    Const,
    Storage(StorageWord),
    Precision(Precision),
}

impl Qualifier {
    /// Its place in the order that applies without GL_ARB_shading_language_420pack.
    fn rank(self) -> u8 {
        match self {
            Qualifier::Invariant => 0,
            Qualifier::Layout | Qualifier::Interpolation(_) => 1,
            Qualifier::Centroid => 2,
            Qualifier::Const => 3,
            Qualifier::Storage(_) => 4,
            Qualifier::Precision(_) => 5,
        }
    }
}

bitflags::bitflags! {
    /// Kinds of layout qualifier.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct LayoutKinds: u8 {
        const LOCATION = 1 << 0;
        const INDEX = 1 << 1;
        const BINDING = 1 << 2;
        const PACKING = 1 << 3;
        const MATRIX_ORDER = 1 << 4;
        const CONVENTIONS = 1 << 5;
        const PRIMITIVE = 1 << 6;
        const MAX_VERTICES = 1 << 7;
    }
}

#[derive(Clone, Default)]
pub struct LayoutQualifiers {
    pub given: LayoutKinds,
    pub location: Option<usize>,
    pub index: Option<usize>,
    pub binding: Option<usize>,
    pub packing: Option<BlockPacking>,
    pub is_row_major: Option<bool>,
    pub conventions: CoordinateConventions,
    /// `points` gives both.
    pub input: Option<InputPrimitive>,
    pub output: Option<OutputPrimitive>,
    pub max_vertices: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Qualifiers {
    pub position: Position,
    pub layout: LayoutQualifiers,
    pub invariant: bool,
    pub interpolation: Option<Interpolation>,
    pub centroid: bool,
    pub is_const: bool,
    pub storage: Option<StorageWord>,
    pub precision: Option<Precision>,
}

impl Qualifiers {
    /// Whether it has one of those that only values between stages can have.
    pub fn concerns_varyings(&self) -> bool {
        self.invariant || self.centroid || self.interpolation.is_some()
    }

    pub fn is_precision_alone(&self) -> bool {
        !self.concerns_varyings() && !self.is_const && self.storage.is_none() && self.layout.given.is_empty()
    }

    pub fn allow_layouts(&self, allowed: LayoutKinds) -> Result<()> {
        match (self.layout.given - allowed).iter_names().next() {
            Some((kind, _)) => {
                let kind = kind.to_lowercase().replace('_', " ");
                Err(error!(self.position, "a layout qualifier for the {kind} does not apply here"))
            }
            None => Ok(()),
        }
    }
}

impl Parser {
    fn qualifier_here(&self) -> Option<Qualifier> {
        let dialect = self.dialect();
        let word = self.peek().text();
        let qualifier = match word {
            "layout" => Qualifier::Layout,
            "invariant" => Qualifier::Invariant,
            "smooth" => Qualifier::Interpolation(Interpolation::Smooth),
            "flat" if dialect.has_integers() => Qualifier::Interpolation(Interpolation::Flat),
            "noperspective" if !dialect.is_es => Qualifier::Interpolation(Interpolation::Linear),
            "centroid" => Qualifier::Centroid,
            "const" => Qualifier::Const,
            "attribute" if !dialect.since(NEVER, 300) => Qualifier::Storage(StorageWord::Attribute),
            "varying" if !dialect.since(NEVER, 300) => Qualifier::Storage(StorageWord::Varying),
            "uniform" => Qualifier::Storage(StorageWord::Uniform),
            "in" => Qualifier::Storage(StorageWord::In),
            "out" => Qualifier::Storage(StorageWord::Out),
            "inout" => Qualifier::Storage(StorageWord::InOut),
            _ => Qualifier::Precision(precision_named(word).filter(|_| dialect.has_precision())?),
        };
        dialect.reserves(word).then_some(qualifier)
    }

    pub(super) fn at_qualifier(&self) -> bool {
        self.qualifier_here().is_some()
    }

    pub(super) fn qualifiers(&mut self) -> Result<Qualifiers> {
        let dialect = self.dialect();
        let mut all = Qualifiers { position: self.position(), ..Qualifiers::default() };
        let mut last: Option<Qualifier> = None;
        while let Some(qualifier) = self.qualifier_here() {
            let token = self.peek().clone();
            self.cursor += 1;
            let is_in_order = match (last, qualifier) {
                (None, _) | (Some(Qualifier::Layout), Qualifier::Invariant) => true,
                (Some(Qualifier::Centroid), Qualifier::Interpolation(_)) => dialect.has(Extensions::GPU_SHADER_4),
                (Some(last), _) => last.rank() <= qualifier.rank(),
            };
            let is_free = dialect.has(Extensions::PACK_420) || dialect.bends_rules;
            require!(is_in_order || is_free, token.position, "{token} must come before the qualifier that it follows");
            let is_repeated = match qualifier {
                Qualifier::Layout => {
                    let is_repeated = !all.layout.given.is_empty() && !is_free;
                    self.layout(&mut all.layout)?;
                    is_repeated
                }
                Qualifier::Invariant => std::mem::replace(&mut all.invariant, true),
                Qualifier::Interpolation(kind) => all.interpolation.replace(kind).is_some(),
                Qualifier::Centroid => std::mem::replace(&mut all.centroid, true),
                Qualifier::Const => std::mem::replace(&mut all.is_const, true),
                // `varying out` is how GL_EXT_gpu_shader4 declares a fragment output.
                Qualifier::Storage(word) => all.storage.replace(word).is_some_and(|earlier| {
                    let has_varying_out = dialect.has(Extensions::GPU_SHADER_4) && dialect.stage == StageKind::Fragment;
                    !(has_varying_out && earlier == StorageWord::Varying && word == StorageWord::Out)
                }),
                Qualifier::Precision(precision) => all.precision.replace(precision).is_some(),
            };
            require!(!is_repeated, token.position, "{token} repeats or contradicts an earlier qualifier");
            last = Some(qualifier);
        }
        Ok(all)
    }

    /// Starts after the word `layout`.
    fn layout(&mut self, layout: &mut LayoutQualifiers) -> Result<()> {
        self.expect("(")?;
        loop {
            let position = self.position();
            let kind = self.layout_qualifier(layout)?;
            let is_repeated = (layout.given & kind).intersects(LayoutKinds::LOCATION | LayoutKinds::PRIMITIVE);
            require!(!is_repeated || self.dialect().has(Extensions::PACK_420), position, "this qualifier is repeated");
            layout.given |= kind;
            if !self.eat(",") {
                return self.expect(")");
            }
        }
    }

    /// Of two of a kind, the later one holds.
    fn layout_qualifier(&mut self, layout: &mut LayoutQualifiers) -> Result<LayoutKinds> {
        let dialect = self.dialect();
        let position = self.position();
        let word = self.peek().name().ok_or_else(|| self.expected("a layout qualifier"))?;
        let word = if dialect.is_es { word.to_string() } else { word.to_lowercase() };
        self.cursor += 1;
        let has_conventions = dialect.since(150, NEVER) || dialect.has(Extensions::COORDINATE_CONVENTIONS);
        let in_geometry = dialect.stage == StageKind::Geometry;
        let primitives = primitives_named(&word);
        Ok(match word.as_str() {
            "location" => {
                layout.location = Some(self.layout_number()?);
                LayoutKinds::LOCATION
            }
            "index" if !dialect.is_es => {
                layout.index = Some(self.layout_number()?);
                LayoutKinds::INDEX
            }
            "binding" if dialect.has(Extensions::PACK_420) => {
                layout.binding = Some(self.layout_number()?);
                LayoutKinds::BINDING
            }
            "shared" | "packed" | "std140" if dialect.has_uniform_blocks() => {
                layout.packing = Some(match word.as_str() {
                    "shared" => BlockPacking::Shared,
                    "packed" => BlockPacking::Packed,
                    _ => BlockPacking::Std140,
                });
                LayoutKinds::PACKING
            }
            "row_major" | "column_major" if dialect.has_uniform_blocks() => {
                layout.is_row_major = Some(word == "row_major");
                LayoutKinds::MATRIX_ORDER
            }
            "origin_upper_left" | "pixel_center_integer" if has_conventions => {
                layout.conventions.origin_upper_left |= word == "origin_upper_left";
                layout.conventions.pixel_center_integer |= word == "pixel_center_integer";
                LayoutKinds::CONVENTIONS
            }
            "max_vertices" if in_geometry => {
                layout.max_vertices = Some(self.layout_number()?);
                LayoutKinds::MAX_VERTICES
            }
            _ if in_geometry && primitives != (None, None) => {
                let agrees =
                    !layout.given.contains(LayoutKinds::PRIMITIVE) || primitives == (layout.input, layout.output);
                require!(agrees, position, "`{word}` contradicts an earlier primitive type");
                (layout.input, layout.output) = primitives;
                LayoutKinds::PRIMITIVE
            }
            _ => return Err(error!(position, "`{word}` is not a layout qualifier of this shader")),
        })
    }

    fn layout_number(&mut self) -> Result<usize> {
        self.expect("=")?;
        let number = parse_integer(self.peek().text()).and_then(|number| i32::try_from(number).ok());
        let number = number.ok_or_else(|| self.expected("a whole number"))?;
        self.cursor += 1;
        Ok(number as usize)
    }
}

pub fn precision_named(word: &str) -> Option<Precision> {
    match word {
        "lowp" => Some(Precision::Low),
        "mediump" => Some(Precision::Medium),
        "highp" => Some(Precision::High),
        _ => None,
    }
}

fn primitives_named(word: &str) -> (Option<InputPrimitive>, Option<OutputPrimitive>) {
    match word {
        "points" => (Some(InputPrimitive::Points), Some(OutputPrimitive::Points)),
        "lines" => (Some(InputPrimitive::Lines), None),
        "lines_adjacency" => (Some(InputPrimitive::LinesAdjacency), None),
        "triangles" => (Some(InputPrimitive::Triangles), None),
        "triangles_adjacency" => (Some(InputPrimitive::TrianglesAdjacency), None),
        "line_strip" => (None, Some(OutputPrimitive::LineStrip)),
        "triangle_strip" => (None, Some(OutputPrimitive::TriangleStrip)),
        _ => (None, None),
    }
}
