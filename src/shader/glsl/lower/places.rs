//! Parts of variables and of other values, chosen by members, swizzles and subscripts.

use smallvec::SmallVec;

use super::{Lowerer, Slot};
use crate::glsl::diagnostic::Result;
use crate::glsl::syntax::{ExpressionId, ExpressionKind};
use crate::ir::Value;

/// A variable subscript, and the offset that each of its values adds.
type Subscript = (Value, Vec<usize>);

pub struct Place {
    /// The whole of a value that is not a variable. Without it, offsets are slots.
    temporary: Option<Vec<Value>>,
    start: usize,
    subscripts: Vec<Subscript>,
    swizzle: Option<SmallVec<[u8; 4]>>,
    components: usize,
}

impl Place {
    fn whole(temporary: Option<Vec<Value>>, start: Slot) -> Place {
        Place { temporary, start, subscripts: Vec::new(), swizzle: None, components: 0 }
    }

    /// From `start`.
    fn offset_of(&self, component: usize) -> usize {
        self.swizzle.as_ref().map_or(component, |picks| picks[component].into())
    }

    fn narrow_to(&mut self, component: usize) {
        self.start += self.offset_of(component);
        self.swizzle = None;
    }
}

impl Lowerer<'_> {
    pub(super) fn place(&mut self, id: ExpressionId) -> Result<Place> {
        let expression = &self.shader().expressions[id];
        let components = expression.ty.components();
        let place = self.nested(|this| match expression.kind {
            ExpressionKind::Variable(variable) => Ok(Place::whole(None, this.bases[this.call.shader][variable])),
            ExpressionKind::Part(base, offset) => {
                let mut place = this.place(base)?;
                place.narrow_to(offset);
                Ok(place)
            }
            ExpressionKind::Swizzle(base, ref picks) => {
                let place = this.place(base)?;
                let swizzle = picks.iter().map(|&pick| place.offset_of(pick.into()) as u8).collect();
                Ok(Place { swizzle: Some(swizzle), ..place })
            }
            ExpressionKind::Index(base, index) => {
                let (place, index) = (this.place(base)?, this.evaluate(index)?[0]);
                Ok(this.subscripted(place, index, components))
            }
            _ => Ok(Place::whole(Some(this.evaluate(id)?), 0)),
        })?;
        Ok(Place { components, ..place })
    }

    /// Out of range, a subscript reads the last element and writes nothing.
    fn subscripted(&self, mut place: Place, index: Value, stride: usize) -> Place {
        let length = place.components / stride;
        match self.b.as_constant(index).map(|index| index as usize).filter(|&index| index < length) {
            Some(index) => place.narrow_to(index * stride),
            None => {
                let offsets = (0..length).map(|element| place.offset_of(element * stride)).collect();
                place.subscripts.push((index, offsets));
                place.swizzle = None;
            }
        }
        place
    }

    pub(super) fn load(&mut self, place: &Place) -> Result<Vec<Value>> {
        self.spend(place.components)?;
        let component = |index| self.load_at(place, &place.subscripts, place.start + place.offset_of(index));
        (0..place.components).map(component).collect()
    }

    fn load_at(&mut self, place: &Place, subscripts: &[Subscript], offset: usize) -> Result<Value> {
        let Some(((index, offsets), outer)) = subscripts.split_last() else {
            if let (None, Some(read)) = (&place.temporary, self.read.get_mut(offset)) {
                *read = true;
            }
            return Ok(place.temporary.as_ref().unwrap_or(&self.slots)[offset]);
        };
        self.spend(1)?;
        let choices: Result<Vec<Value>> =
            offsets.iter().map(|extra| self.load_at(place, outer, offset + extra)).collect();
        Ok(self.b.pick(*index, &choices?))
    }

    pub(super) fn store(&mut self, place: &Place, values: &[Value]) -> Result<()> {
        let always = self.b.bool(true);
        self.store_at(place, &place.subscripts, place.start, always, values)
    }

    fn store_at(
        &mut self,
        place: &Place,
        subscripts: &[Subscript],
        start: Slot,
        chosen: Value,
        values: &[Value],
    ) -> Result<()> {
        self.spend(1)?;
        let Some(((index, offsets), inner)) = subscripts.split_first() else {
            for (component, &value) in values.iter().enumerate() {
                let slot = start + place.offset_of(component);
                let merged = self.b.select(chosen, value, self.slots[slot]);
                self.write(slot, merged);
            }
            return Ok(());
        };
        for (element, extra) in offsets.iter().enumerate() {
            let element = self.b.int(element as i32);
            let is_this = self.b.equal(*index, element);
            let chosen = self.b.and(chosen, is_this);
            self.store_at(place, inner, start + extra, chosen, values)?;
        }
        Ok(())
    }
}
