//! The texture lookup functions, whose names say what they do: `textureProjLodOffset`, `shadow2DRectProjGradARB`.

use std::collections::BTreeSet;

use super::{BuiltIn, Overload};
use crate::glsl::dialect::{Dialect, NEVER};
use crate::glsl::extensions::Extensions;
use crate::glsl::operand::Operand;
use crate::glsl::types::{SamplerType, TARGET_NAMES, Type};
use crate::ir::{Builder, LodSource, Lookup, Op, Value};
use crate::{Access, Sampler, SamplerKind, Scalar, StageKind, Unit};

#[derive(Clone, Copy, Debug)]
pub struct TextureFunction {
    sampler: SamplerType,
    access: Access,
    projective: bool,
    lod: LodSource,
    /// Which argument is the offset, which must be constant.
    offset_argument: Option<u8>,
}

/// A function's name, taken apart.
struct Name {
    access: Access,
    /// Functions from before GLSL 1.30 name their target, and whether they compare.
    target: Option<SamplerKind>,
    is_shadow: bool,
    projective: bool,
    /// `Explicit` for `Lod`, and `Gradient` for `Grad`.
    lod: LodSource,
    has_offset: bool,
    has_arb_suffix: bool,
}

impl Name {
    fn parse(mut rest: &str) -> Option<Name> {
        let mut eat = |part: &str| rest.strip_prefix(part).inspect(|after| rest = after).is_some();
        let stems = [
            ("textureSize", Access::Size),
            ("textureGather", Access::Gather(0)),
            ("texelFetch", Access::Fetch),
            ("texture", Access::Filter),
            ("shadow", Access::Filter),
        ];
        let (stem, access) = stems.into_iter().find(|(stem, _)| eat(stem))?;
        let target = TARGET_NAMES.into_iter().find(|(spelling, _)| eat(spelling)).map(|(_, target)| target);
        let filters = access == Access::Filter;
        let projective = filters && eat("Proj");
        let lods = [("Lod", LodSource::Explicit), ("Grad", LodSource::Gradient)];
        let lod = lods.into_iter().find(|(part, _)| filters && eat(part)).map_or(LodSource::Implicit, |(_, lod)| lod);
        let has_offset = access != Access::Size && eat("Offset");
        let has_arb_suffix = lod == LodSource::Gradient && !has_offset && eat("ARB");
        let is_shadow = stem == "shadow";
        rest.is_empty().then_some(Name { access, target, is_shadow, projective, lod, has_offset, has_arb_suffix })
    }

    fn exists(&self, dialect: Dialect) -> bool {
        let Some(target) = self.target else {
            let has_access = self.access != Access::Gather(0) || dialect.has(Extensions::GATHER);
            let has_names = dialect.since(130, 300) || dialect.has(Extensions::CUBE_ARRAY | Extensions::MULTISAMPLE);
            return has_names && has_access && !self.is_shadow && !self.has_arb_suffix;
        };
        let is_later = matches!(
            target,
            SamplerKind::External | SamplerKind::CubeArray | SamplerKind::Multisample | SamplerKind::MultisampleArray
        );
        let sampler = SamplerType { target, shadow: self.is_shadow, texel: Scalar::Float };
        if is_later || self.access == Access::Gather(0) || dialect.since(NEVER, 300) || !dialect.has_sampler(sampler) {
            return false;
        }
        let has_lod_extension = dialect.has(Extensions::TEXTURE_LOD) || (dialect.bends_rules && !dialect.is_es);
        if self.has_arb_suffix {
            return has_lod_extension && !target.is_array();
        }
        let has_lod = match self.lod {
            LodSource::Explicit => dialect.stage == StageKind::Vertex || dialect.since(130, NEVER) || has_lod_extension,
            other => other == LodSource::Implicit,
        };
        let has_target = match target {
            SamplerKind::Cube => !self.is_shadow,
            _ => !target.is_array() || dialect.has(Extensions::TEXTURE_ARRAY),
        };
        let is_original = self.access == Access::Filter && !self.has_offset && has_lod && has_target;
        is_original || dialect.has(Extensions::GPU_SHADER_4)
    }

    fn takes(&self, SamplerType { target, shadow, texel }: SamplerType, dialect: Dialect) -> bool {
        let is_cube = matches!(target, SamplerKind::Cube | SamplerKind::CubeArray);
        let is_unfiltered =
            matches!(target, SamplerKind::Buffer | SamplerKind::Multisample | SamplerKind::MultisampleArray);
        let fits_old_name = |named| {
            (named == target || (named, target) == (SamplerKind::TwoD, SamplerKind::External))
                && shadow == self.is_shadow
                && (texel == Scalar::Float || dialect.has(Extensions::GPU_SHADER_4))
        };
        let fits_access = match (self.access, self.lod) {
            _ if target == SamplerKind::External => self.lod == LodSource::Implicit && !self.has_offset,
            (Access::Size, _) => true,
            (Access::Fetch, _) => !shadow && !is_cube,
            (Access::Gather(_), _) => {
                !shadow && (is_cube || matches!(target, SamplerKind::TwoD | SamplerKind::TwoDArray))
            }
            _ if is_unfiltered || (self.projective && (is_cube || target.is_array())) => false,
            (_, LodSource::Explicit) => target != SamplerKind::Rectangle && !(shadow && point_size(target) >= 3),
            (_, LodSource::Gradient) => !(shadow && target == SamplerKind::CubeArray),
            _ => !(shadow && self.has_offset && target == SamplerKind::TwoDArray && dialect.is_es),
        };
        // Before GLSL 1.30, an extension brings the new names only for its own samplers.
        let fits_new_name = dialect.since(130, 300)
            || matches!(target, SamplerKind::CubeArray | SamplerKind::Multisample | SamplerKind::MultisampleArray);
        self.target.map_or(fits_new_name, fits_old_name)
            && fits_access
            && !(self.has_offset && (is_cube || is_unfiltered))
    }

    /// The parameters between the sampler and the offset, in each of their forms.
    fn leading_parameters(&self, SamplerType { target, shadow, .. }: SamplerType) -> Vec<Vec<Type>> {
        let size = point_size(target);
        let has_levels = !matches!(target, SamplerKind::Rectangle | SamplerKind::Buffer);
        let has_samples = matches!(target, SamplerKind::Multisample | SamplerKind::MultisampleArray);
        let points = match self.access {
            Access::Size => return vec![if has_levels && !has_samples { vec![Type::INT] } else { vec![] }],
            Access::Fetch => {
                return vec![
                    [Type::vector(Scalar::Int, size)].into_iter().chain(has_levels.then_some(Type::INT)).collect(),
                ];
            }
            _ if self.projective && (shadow || size == 3) => vec![vec![Type::vec(4)]],
            _ if self.projective => vec![vec![Type::vec(size + 1)], vec![Type::vec(4)]],
            _ if shadow && size == 4 => vec![vec![Type::vec(4), Type::FLOAT]],
            _ if shadow => vec![vec![Type::vec(size.max(2) + 1)]],
            _ => vec![vec![Type::vec(size)]],
        };
        let lod = match self.lod {
            LodSource::Explicit => vec![Type::FLOAT],
            LodSource::Gradient => vec![Type::vec(target.dimensions() as u8); 2],
            _ => vec![],
        };
        points.into_iter().map(|point| [point, lod.clone()].concat()).collect()
    }

    fn result(&self, SamplerType { target, shadow, texel }: SamplerType) -> Type {
        match self.access {
            // The faces of a cube have two dimensions.
            Access::Size => Type::vector(
                Scalar::Int,
                point_size(target) - u8::from(matches!(target, SamplerKind::Cube | SamplerKind::CubeArray)),
            ),
            _ if shadow && self.target.is_none() => Type::FLOAT,
            _ => Type::vector(texel, 4),
        }
    }
}

/// The coordinates and the layer.
fn point_size(target: SamplerKind) -> u8 {
    target.dimensions() as u8 + u8::from(target.is_array())
}

pub fn overloads(name: &str, first_argument: Option<&Type>, dialect: Dialect) -> Option<Vec<Overload>> {
    let name = Name::parse(name).filter(|name| name.exists(dialect))?;
    let Some(&Type::Sampler(sampler)) = first_argument else { return Some(Vec::new()) };
    let mut overloads = Vec::new();
    let has_derivatives = name.access == Access::Filter && dialect.stage == StageKind::Fragment;
    let lod = if name.lod == LodSource::Implicit && !has_derivatives { LodSource::Explicit } else { name.lod };
    let is_crowded = sampler.shadow && matches!(sampler.target, SamplerKind::TwoDArray | SamplerKind::CubeArray);
    let has_bias = lod == LodSource::Implicit && sampler.target != SamplerKind::Rectangle && !is_crowded;
    for leading in name.leading_parameters(sampler).into_iter().filter(|_| name.takes(sampler, dialect)) {
        let mut parameters = [vec![Type::Sampler(sampler)], leading].concat();
        let offset_argument = name.has_offset.then_some(parameters.len() as u8);
        parameters.extend(name.has_offset.then(|| Type::vector(Scalar::Int, sampler.target.dimensions() as u8)));
        let function =
            TextureFunction { sampler, access: name.access, projective: name.projective, lod, offset_argument };
        let overload = |parameters, lod| Overload {
            result: name.result(sampler),
            parameters,
            function: BuiltIn::Texture(TextureFunction { lod, ..function }),
        };
        overloads.extend(has_bias.then(|| overload([&parameters[..], &[Type::FLOAT]].concat(), LodSource::Bias)));
        overloads.push(overload(parameters, lod));
    }
    Some(overloads)
}

impl TextureFunction {
    pub fn offset_argument(self) -> Option<usize> {
        self.offset_argument.map(usize::from)
    }

    /// A sampler's value is the address of its uniform.
    pub fn apply(self, b: &mut Builder, args: &[Operand]) -> [Value; 4] {
        let SamplerType { target, shadow, texel } = self.sampler;
        let mut operands = self.operands(b, args);
        let mut offset = [0; 3];
        for (offset, &value) in
            offset.iter_mut().zip(self.offset_argument().into_iter().flat_map(|at| &args[at].values))
        {
            *offset = b.as_constant(value).unwrap_or(0) as i8;
        }

        let chosen = args[0].values[0];
        // A stage may use far fewer samplers than this, so a longer list need only be long enough to fail the link.
        let addresses: Vec<u32> = possible_addresses(b, chosen).into_iter().take(u8::MAX.into()).collect();
        let sampler = Sampler { unit: Unit::Uniform(addresses.first().copied().unwrap_or(0)), target, shadow, texel };
        let mut lookup = Lookup { sampler, access: self.access, lod: self.lod, offset, choices: 0 };
        if addresses.is_empty() {
            return [b.constant(lookup.result_type(), 0); 4];
        }
        if addresses.len() > 1 {
            lookup.choices = addresses.len() as u8;
            operands.push(chosen);
            operands.extend(addresses.into_iter().map(|address| b.uint(address)));
        }
        b.sample(lookup, &operands)
    }

    /// In the order of `Lookup`.
    fn operands(self, b: &mut Builder, args: &[Operand]) -> Vec<Value> {
        let SamplerType { target, shadow, .. } = self.sampler;
        let mut operands = Vec::new();
        let mut rest = args.iter().enumerate().skip(1).filter(|&(at, _)| Some(at) != self.offset_argument());
        if self.access != Access::Size {
            let point = rest.next().map_or(&[][..], |(_, point)| &point.values);
            let size = usize::from(point_size(target));
            operands.extend(&point[..size]);
            if shadow {
                // The reference is at least the third component, and a fifth has an argument of its own.
                operands.extend(point.get(size.max(2)).or_else(|| rest.next()?.1.values.first()));
            }
            if self.projective {
                operands.iter_mut().for_each(|x| *x = b.div(*x, point[point.len() - 1]));
            }
        }
        let before_lod = operands.len();
        operands.extend(rest.flat_map(|(_, arg)| &arg.values));
        if self.lod == LodSource::Explicit && operands.len() == before_lod {
            let is_whole = matches!(self.access, Access::Fetch | Access::Size);
            operands.push(if is_whole { b.int(0) } else { b.float(0.0) });
        }
        operands
    }
}

/// More than one when an array of samplers has a variable subscript.
fn possible_addresses(b: &Builder, sampler: Value) -> BTreeSet<u32> {
    let mut seen = BTreeSet::new();
    let mut pending = vec![sampler];
    while let Some(value) = pending.pop() {
        let instruction = b.instruction(value);
        match instruction.op {
            _ if !seen.insert(value) => {}
            // Samplers cannot be assigned, so only `Select` merges them. It starts with the condition.
            Op::Arithmetic(_) => pending.extend(&instruction.args[1..]),
            // A loop that changes one member of a struct carries them all, and its samplers stay what they were.
            Op::Phi => pending.push(instruction.args[0]),
            _ => {}
        }
    }
    seen.into_iter().filter_map(|value| b.as_constant(value)).collect()
}
