//! The types of GLSL. Every value is a flat list of scalars: matrices by column, arrays and structs in order.

use std::fmt;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::diagnostic::{Position, Result};
use crate::budget::Exhausted;
use crate::limits::MAX_COMPONENTS;
use crate::{SamplerKind, Scalar};

/// A scalar, a vector (one column) or a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub scalar: Scalar,
    pub columns: u8,
    pub rows: u8,
}

impl Shape {
    pub fn components(self) -> usize {
        usize::from(self.columns * self.rows)
    }

    pub fn is_matrix(self) -> bool {
        self.columns > 1
    }

    pub fn is_integer(self) -> bool {
        matches!(self.scalar, Scalar::Int | Scalar::Uint)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SamplerType {
    pub target: SamplerKind,
    pub shadow: bool,
    /// The type of each channel.
    pub texel: Scalar,
}

/// How the names of types and functions spell each target. A longer spelling comes before its prefix.
pub const TARGET_NAMES: [(&str, SamplerKind); 12] = [
    ("1DArray", SamplerKind::OneDArray),
    ("1D", SamplerKind::OneD),
    ("2DRect", SamplerKind::Rectangle),
    ("2DArray", SamplerKind::TwoDArray),
    ("2DMSArray", SamplerKind::MultisampleArray),
    ("2DMS", SamplerKind::Multisample),
    ("2D", SamplerKind::TwoD),
    ("3D", SamplerKind::ThreeD),
    ("CubeArray", SamplerKind::CubeArray),
    ("Cube", SamplerKind::Cube),
    ("Buffer", SamplerKind::Buffer),
    ("ExternalOES", SamplerKind::External),
];

/// What the names of vectors and samplers start with.
fn prefix(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Float => "",
        Scalar::Int => "i",
        Scalar::Uint => "u",
        Scalar::Bool => "b",
    }
}

impl SamplerType {
    fn named(word: &str) -> Option<SamplerType> {
        let (texel, rest) = match word.as_bytes() {
            [b'i', ..] => (Scalar::Int, &word[1..]),
            [b'u', ..] => (Scalar::Uint, &word[1..]),
            _ => (Scalar::Float, word),
        };
        let rest = rest.strip_prefix("sampler")?;
        let (spelling, shadow) = rest.strip_suffix("Shadow").map_or((rest, false), |rest| (rest, true));
        let &(_, target) = TARGET_NAMES.iter().find(|&&(name, _)| name == spelling)?;
        let has_depth = !matches!(
            target,
            SamplerKind::ThreeD | SamplerKind::Buffer | SamplerKind::Multisample | SamplerKind::MultisampleArray
        );
        if target == SamplerKind::External && (shadow || texel != Scalar::Float) {
            return None;
        }
        (!shadow || (has_depth && texel == Scalar::Float)).then_some(SamplerType { target, shadow, texel })
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: String,
    pub ty: Type,
    pub offset: usize,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Struct {
    pub name: String,
    pub fields: Vec<Field>,
    // The rest follows from the fields. It is kept, as walking structs that repeat one another takes exponential time.
    components: usize,
    depth: usize,
    has_sampler: bool,
    has_array: bool,
    /// A bit for each `Scalar` among its components.
    scalars: u8,
    varying_locations: usize,
    uniform_locations: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Void,
    Basic(Shape),
    Sampler(SamplerType),
    Struct(Arc<Struct>),
    /// The length is 0 when none was declared.
    Array(Arc<Type>, usize),
}

impl Type {
    pub const FLOAT: Type = Type::vector(Scalar::Float, 1);
    pub const INT: Type = Type::vector(Scalar::Int, 1);
    pub const UINT: Type = Type::vector(Scalar::Uint, 1);
    pub const BOOL: Type = Type::vector(Scalar::Bool, 1);

    pub const fn vector(scalar: Scalar, rows: u8) -> Type {
        Type::Basic(Shape { scalar, columns: 1, rows })
    }

    pub const fn vec(rows: u8) -> Type {
        Type::vector(Scalar::Float, rows)
    }

    pub const fn matrix(columns: u8, rows: u8) -> Type {
        Type::Basic(Shape { scalar: Scalar::Float, columns, rows })
    }

    pub fn array(self, length: usize) -> Type {
        Type::Array(Arc::new(self), length)
    }

    pub fn structure(name: &str, members: impl IntoIterator<Item = (String, Type)>) -> Type {
        let mut fields = Vec::new();
        let mut components = 0usize;
        for (name, ty) in members {
            let offset = components;
            components = components.saturating_add(ty.components());
            fields.push(Field { name, ty, offset });
        }
        let types = || fields.iter().map(|field| &field.ty);
        let total = |count: fn(&Type) -> usize| types().map(count).fold(0, usize::saturating_add);
        Type::Struct(Arc::new(Struct {
            name: name.into(),
            components,
            depth: 1 + types().map(Type::depth).max().unwrap_or(0),
            has_sampler: types().any(Type::has_sampler),
            has_array: types().any(Type::has_array),
            scalars: types().fold(0, |bits, ty| bits | ty.scalar_bits()),
            varying_locations: total(Type::varying_locations),
            uniform_locations: total(Type::uniform_locations),
            fields,
        }))
    }

    /// The type that a keyword names in some version.
    pub fn named(word: &str) -> Option<Type> {
        let size = |digit: u8| (b'2'..=b'4').contains(&digit).then(|| digit - b'0');
        Some(match word.as_bytes() {
            b"void" => Type::Void,
            b"float" => Type::FLOAT,
            b"int" => Type::INT,
            b"uint" => Type::UINT,
            b"bool" => Type::BOOL,
            &[b'v', b'e', b'c', n] => Type::vec(size(n)?),
            &[b'i', b'v', b'e', b'c', n] => Type::vector(Scalar::Int, size(n)?),
            &[b'u', b'v', b'e', b'c', n] => Type::vector(Scalar::Uint, size(n)?),
            &[b'b', b'v', b'e', b'c', n] => Type::vector(Scalar::Bool, size(n)?),
            &[b'm', b'a', b't', n] => Type::matrix(size(n)?, size(n)?),
            &[b'm', b'a', b't', columns, b'x', rows] => Type::matrix(size(columns)?, size(rows)?),
            _ => Type::Sampler(SamplerType::named(word)?),
        })
    }

    pub fn shape(&self) -> Option<Shape> {
        match *self {
            Type::Basic(shape) => Some(shape),
            _ => None,
        }
    }

    /// An array's element, or else the type itself.
    pub fn element(&self) -> &Type {
        match self {
            Type::Array(element, _) => element,
            other => other,
        }
    }

    pub fn array_length(&self) -> Option<usize> {
        match *self {
            Type::Array(_, length) => Some(length),
            _ => None,
        }
    }

    pub fn is_unsized(&self) -> bool {
        self.array_length() == Some(0)
    }

    /// What a subscript gives, and how many of those there are.
    pub fn indexed(&self) -> Option<(Type, usize)> {
        match *self {
            Type::Array(ref element, length) => Some((Type::clone(element), length)),
            Type::Basic(shape) if shape.is_matrix() => Some((Type::vec(shape.rows), shape.columns.into())),
            Type::Basic(shape) if shape.rows > 1 => Some((Type::vector(shape.scalar, 1), shape.rows.into())),
            _ => None,
        }
    }

    pub fn components(&self) -> usize {
        match self {
            Type::Void => 0,
            Type::Basic(shape) => shape.components(),
            Type::Sampler(_) => 1,
            Type::Struct(structure) => structure.components,
            Type::Array(element, length) => element.components().saturating_mul(*length),
        }
    }

    pub(super) fn within_size_limit(self, position: Position) -> Result<Type> {
        match self.components() {
            0..=MAX_COMPONENTS => Ok(self),
            _ => Err(Exhausted::Limit("components in one variable", MAX_COMPONENTS).at(position)),
        }
    }

    /// The type of each component. A sampler is an integer.
    pub fn scalars(&self) -> SmallVec<[Scalar; 16]> {
        match self {
            Type::Void => SmallVec::new(),
            Type::Basic(shape) => smallvec![shape.scalar; shape.components()],
            Type::Sampler(_) => smallvec![Scalar::Int],
            Type::Struct(structure) => structure.fields.iter().flat_map(|field| field.ty.scalars()).collect(),
            Type::Array(element, length) => element.scalars().repeat(*length).into(),
        }
    }

    /// The parts, in order, that hold no struct, with their names in a variable called `name`.
    pub fn leaves(&self, name: &str) -> Vec<(String, &Type)> {
        match self {
            Type::Struct(structure) => {
                structure.fields.iter().flat_map(|field| field.ty.leaves(&format!("{name}.{}", field.name))).collect()
            }
            Type::Array(element, length) if element.depth() > 0 => {
                (0..*length).flat_map(|index| element.leaves(&format!("{name}[{index}]"))).collect()
            }
            _ => vec![(name.into(), self)],
        }
    }

    /// The structs inside one another.
    pub fn depth(&self) -> usize {
        match self.element() {
            Type::Struct(structure) => structure.depth,
            _ => 0,
        }
    }

    pub fn has_sampler(&self) -> bool {
        match self.element() {
            Type::Struct(structure) => structure.has_sampler,
            other => matches!(other, Type::Sampler(_)),
        }
    }

    pub fn has_array(&self) -> bool {
        match self {
            Type::Struct(structure) => structure.has_array,
            other => matches!(other, Type::Array(..)),
        }
    }

    fn scalar_bits(&self) -> u8 {
        match self.element() {
            Type::Basic(shape) => 1 << shape.scalar as u8,
            Type::Struct(structure) => structure.scalars,
            _ => 0,
        }
    }

    pub fn has_scalar(&self, scalar: Scalar) -> bool {
        self.scalar_bits() & 1 << scalar as u8 != 0
    }

    /// As an input or an output, it takes one for each vector or column.
    pub fn varying_locations(&self) -> usize {
        match self {
            Type::Basic(shape) => shape.columns.into(),
            Type::Struct(structure) => structure.varying_locations,
            Type::Array(element, length) => element.varying_locations().saturating_mul(*length),
            Type::Void | Type::Sampler(_) => 0,
        }
    }

    /// As a uniform, it takes one for each scalar, vector, matrix or sampler.
    pub fn uniform_locations(&self) -> usize {
        match self {
            Type::Struct(structure) => structure.uniform_locations,
            Type::Array(element, length) => element.uniform_locations().saturating_mul(*length),
            _ => 1,
        }
    }

    /// What desktop GLSL implicitly converts this type to, if anything.
    pub fn promoted(&self) -> Option<Type> {
        self.shape().filter(|shape| shape.is_integer()).map(|shape| Type::vec(shape.rows))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Void => write!(f, "void"),
            &Type::Basic(Shape { scalar, columns, rows }) => {
                let name = match scalar {
                    Scalar::Float => "float",
                    Scalar::Int => "int",
                    Scalar::Uint => "uint",
                    Scalar::Bool => "bool",
                };
                match columns {
                    1 if rows == 1 => write!(f, "{name}"),
                    1 => write!(f, "{}vec{rows}", prefix(scalar)),
                    _ if columns == rows => write!(f, "mat{rows}"),
                    _ => write!(f, "mat{columns}x{rows}"),
                }
            }
            Type::Sampler(sampler) => {
                let target = TARGET_NAMES.iter().find(|(_, target)| *target == sampler.target).map_or("", |t| t.0);
                write!(f, "{}sampler{target}{}", prefix(sampler.texel), if sampler.shadow { "Shadow" } else { "" })
            }
            Type::Struct(structure) => write!(f, "struct {}", structure.name),
            Type::Array(element, 0) => write!(f, "{element}[]"),
            Type::Array(element, length) => write!(f, "{element}[{length}]"),
        }
    }
}
