//! The texture lookup functions, whose names say what they do: `shadow2DRectProjGradARB`.

use super::{Dialect, Overload};
use crate::glsl::operation::{Operand, Operation};
use crate::glsl::preprocess::Extensions;
use crate::glsl::types::{SamplerType, TARGET_NAMES, Type};
use crate::ir::{Builder, LodSource, Lookup, Op, Value};
use crate::{Sampler, Scalar, StageKind, Target, Unit};

#[derive(Clone, Copy, Debug)]
pub struct TextureFunction {
    sampler: SamplerType,
    projective: bool,
    lod: LodSource,
}

pub fn overloads(name: &str, dialect: Dialect) -> Option<Vec<Overload>> {
    let shadow = name.starts_with("shadow");
    let rest = name.strip_prefix(if shadow { "shadow" } else { "texture" })?;
    let (rest, target) = TARGET_NAMES.iter().find_map(|&(text, target)| Some((rest.strip_prefix(text)?, target)))?;
    let (suffix, projective) = rest.strip_prefix("Proj").map_or((rest, false), |rest| (rest, true));
    let sampler = SamplerType { target, shadow };

    let has_levels = target != Target::Rectangle;
    let in_vertex = dialect.stage == StageKind::Vertex;
    let extended = dialect.extensions.contains(Extensions::TEXTURE_LOD);
    let has_target = has_levels || dialect.extensions.contains(Extensions::TEXTURE_RECTANGLE);
    if !sampler.exists() || !has_target || (projective && target == Target::Cube) {
        return None;
    }
    let dimensions = target.dimensions() as u8;
    let forms = match suffix {
        "" if in_vertex => vec![(LodSource::Explicit, vec![])],
        "" if has_levels => vec![(LodSource::Implicit, vec![]), (LodSource::Bias, vec![Type::FLOAT])],
        "" => vec![(LodSource::Implicit, vec![])],
        "Lod" if has_levels && (in_vertex || extended) => vec![(LodSource::Explicit, vec![Type::FLOAT])],
        "GradARB" if extended => vec![(LodSource::Gradient, vec![Type::vec(dimensions); 2])],
        _ => return None,
    };
    let size = if shadow { 3 } else { dimensions };
    let sizes = if projective { vec![size + 1, 4] } else { vec![size] };
    let overload = |size: u8, (lod, extra): &(LodSource, Vec<Type>)| Overload {
        result: Type::vec(4),
        parameters: [&[Type::Sampler(sampler), Type::vec(size)], &extra[..]].concat(),
        operation: Operation::Texture(TextureFunction { sampler, projective, lod: *lod }),
    };
    Some(sizes.into_iter().flat_map(|size| forms.iter().map(move |form| overload(size, form))).collect())
}

impl TextureFunction {
    /// A sampler's value is the address of its uniform.
    pub fn apply(self, b: &mut Builder, args: &[Operand]) -> [Value; 4] {
        let SamplerType { target, shadow } = self.sampler;
        let point = &args[1].values;
        let mut operands = point[..target.dimensions()].to_vec();
        operands.extend(shadow.then(|| point[2]));
        if self.projective {
            operands.iter_mut().for_each(|x| *x = b.div(*x, point[point.len() - 1]));
        }
        operands.extend(args[2..].iter().flat_map(|arg| &arg.values));
        if self.lod == LodSource::Explicit && args.len() == 2 {
            operands.push(b.float(0.0));
        }

        let chosen = args[0].values[0];
        let mut color = None;
        for address in possible_addresses(b, chosen) {
            let this_one = b.int(address as i32);
            let is_chosen = b.equal(chosen, this_one);
            b.begin_guard(is_chosen);
            let sampler = Sampler { unit: Unit::Uniform(address), target, shadow, texel: Scalar::Float };
            let sample = b.sample(Lookup::filtered(sampler, self.lod), &operands);
            b.end_region();
            let merge = |others: [Value; 4]| [0, 1, 2, 3].map(|i| b.select(is_chosen, sample[i], others[i]));
            color = Some(color.map_or(sample, merge));
        }
        color.unwrap_or([b.float(0.0); 4])
    }
}

/// More than one when an array of samplers has a variable subscript.
fn possible_addresses(b: &Builder, sampler: Value) -> std::collections::BTreeSet<u32> {
    let mut seen = std::collections::BTreeSet::new();
    let mut pending = vec![sampler];
    while let Some(value) = pending.pop() {
        let instruction = b.instruction(value);
        // Samplers cannot be assigned, so only `Select` merges them. It starts with the condition.
        if seen.insert(value) && matches!(instruction.op, Op::Arithmetic(_)) {
            pending.extend(&instruction.args[1..]);
        }
    }
    seen.into_iter().filter_map(|value| b.as_constant(value)).collect()
}
