//! Members, swizzles, subscripts and the length method (GLSL 3.30 §5.5 to §5.7).

use smallvec::SmallVec;

use super::Parser;
use crate::glsl::builtin;
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::extensions::Extensions;
use crate::glsl::syntax::{ExpressionId, ExpressionKind};
use crate::glsl::types::Type;

const COMPONENT_NAMES: [&str; 3] = ["xyzw", "rgba", "stpq"];

impl Parser {
    fn part(&mut self, base: ExpressionId, offset: usize, ty: Type, position: Position) -> Result<ExpressionId> {
        let Some(whole) = self.constant_of(base) else {
            return Ok(self.add_expression(ExpressionKind::Part(base, offset), ty, position));
        };
        self.spend(ty.components())?;
        Ok(self.add_expression(ExpressionKind::Constant(whole[offset..][..ty.components()].into()), ty, position))
    }

    /// Checks an index into `length` elements, or into an array with no size yet. Returns its value if it is constant.
    pub(super) fn subscript(&self, index: ExpressionId, length: usize, position: Position) -> Result<Option<usize>> {
        let ty = self.type_of(index);
        require!(*ty == Type::INT || *ty == Type::UINT, position, "an index must be an integer, not {ty}");
        let Some(constant) = self.constant_of(index) else {
            require!(length > 0, position, "an array with no declared size needs a constant index");
            return Ok(None);
        };
        let value = constant[0] as i32;
        require!(value >= 0, position, "the index {value} is negative");
        require!(length == 0 || (value as usize) < length, position, "the index {value} is not below {length}");
        Ok(Some(value as usize))
    }

    pub(super) fn index(
        &mut self,
        base: ExpressionId,
        index: ExpressionId,
        position: Position,
    ) -> Result<ExpressionId> {
        let whole = self.type_of(base);
        let (element, length) = whole.indexed().ok_or_else(|| error!(position, "{whole} cannot be indexed"))?;
        let constant = self.subscript(index, length, position)?;
        if let ExpressionKind::Variable(id) | ExpressionKind::Element(id, _) = self.shader.expressions[base].kind {
            let reach = constant.map_or(length, |value| value + 1);
            element.clone().array(reach).within_size_limit(position)?;
            let variable = &mut self.shader.variables[id];
            let limit = builtin::longest_array(variable);
            require!(length > 0 || reach <= limit, position, "the index {} is not below {limit}", reach - 1);
            variable.extent = variable.extent.max(reach);
        } else {
            require!(length > 0, position, "an array with no declared size cannot be used whole");
        }
        if let Some(value) = constant {
            return self.part(base, value * element.components(), element, position);
        }
        // These versions ask for a constant, but programs depend on the counter of a loop being allowed.
        if element.has_sampler() && self.since(130, 100) && !self.dialect().bends_rules {
            require!(self.follows_loops(index), position, "a sampler's index must be constant or a loop's counter");
        }
        Ok(self.add_expression(ExpressionKind::Index(base, index), element, position))
    }

    /// Whether it is made only of constants and the counters of open loops.
    fn follows_loops(&self, expression: ExpressionId) -> bool {
        let mut pending = vec![expression];
        while let Some(expression) = pending.pop() {
            match self.shader.expressions[expression].kind {
                ExpressionKind::Constant(_) => {}
                ExpressionKind::Variable(id) if self.loops.iter().any(|counters| counters.contains(&id)) => {}
                ExpressionKind::Operate(_, ref arguments) => pending.extend(arguments),
                ExpressionKind::Index(base, index) => pending.extend([base, index]),
                _ => return false,
            }
        }
        true
    }

    pub(super) fn member(&mut self, base: ExpressionId, name: &str, position: Position) -> Result<ExpressionId> {
        let whole = self.type_of(base).clone();
        let missing = || error!(position, "{whole} has no member `{name}`");
        let has_scalar_swizzles = self.dialect().has(Extensions::PACK_420);
        match &whole {
            Type::Struct(structure) => {
                self.spend(structure.fields.len() / 16)?;
                let field = structure.fields.iter().find(|field| field.name == name).ok_or_else(missing)?;
                self.part(base, field.offset, field.ty.clone(), position)
            }
            Type::Basic(shape) if (shape.rows > 1 || has_scalar_swizzles) && !shape.is_matrix() && name.len() <= 4 => {
                let picks_from =
                    |set: &str| name.chars().map(|c| Some(set[..shape.rows.into()].find(c)? as u8)).collect();
                let picks: SmallVec<[u8; 4]> = COMPONENT_NAMES.into_iter().find_map(picks_from).ok_or_else(missing)?;
                let ty = Type::vector(shape.scalar, picks.len() as u8);
                let kind = match self.constant_of(base) {
                    Some(vector) => ExpressionKind::Constant(picks.iter().map(|&i| vector[usize::from(i)]).collect()),
                    None => ExpressionKind::Swizzle(base, picks),
                };
                Ok(self.add_expression(kind, ty, position))
            }
            _ => Err(missing()),
        }
    }

    pub(super) fn length(&mut self, array: ExpressionId, position: Position) -> Result<ExpressionId> {
        self.require_version([120, 300], position, "the length method")?;
        let ty = self.type_of(array);
        let has_method = ty.array_length().is_some() || self.dialect().has(Extensions::PACK_420);
        let length = ty.indexed().map(|(_, length)| length).filter(|&length| has_method && length > 0);
        let length = length.ok_or_else(|| error!(position, "{ty} has no length"))?;
        let length = self.literal(Type::INT, length as u32, position);
        Ok(match self.shader.expressions[array].kind {
            ExpressionKind::Call(..) | ExpressionKind::Assign { .. } => self.sequence(array, length, position),
            _ => length,
        })
    }
}
