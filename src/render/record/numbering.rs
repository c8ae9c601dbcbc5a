//! Gives the vertices of a piece small numbers of its own, so that each is shaded once.

use super::{Assembled, Element, ElementFlags, MAX_VERTICES, Segment, assemble};
use crate::{Fallible, Grow, IndexList};

/// Which of a draw's vertices a piece has.
#[derive(Clone, Copy)]
pub enum Vertices {
    /// All of a range, although some may be unused.
    Consecutive { first: u32, count: usize },
    /// Those in `Numbering::picked`.
    Picked,
}

/// Scratch memory.
#[derive(Default)]
pub struct Numbering {
    assembled: Vec<Assembled>,
    is_sequential: bool,
    /// The draw's numbers of the vertices that were picked.
    pub picked: Vec<u32>,
    /// For the low bits of a vertex number, where in `picked` it may be.
    recent: Vec<u16>,
}

impl Numbering {
    const RECENT: usize = 4096;

    /// Takes segments that make at least one element, and at most `MAX_ELEMENTS`.
    #[inline]
    pub fn assemble(&mut self, segments: &[Segment], indices: IndexList, base_vertex: u32) {
        self.assembled.clear();
        self.is_sequential = matches!(indices, IndexList::Sequential);
        segments.iter().for_each(|segment| assemble(segment, indices, base_vertex, &mut self.assembled));
    }

    /// Appends the assembled elements to `elements`. `allows_range` may refuse the least and the greatest vertex.
    #[inline]
    pub fn number(
        &mut self,
        elements: &mut Vec<Element>,
        allows_range: impl FnOnce([u32; 2]) -> bool,
    ) -> Fallible<Vertices> {
        let [low, high] = self.bounds();
        let count = ((high - low) as usize).saturating_add(1);
        let is_range_possible = count <= MAX_VERTICES && allows_range([low, high]);
        // A mesh has half as many vertices as triangles, and a strip of one has as many.
        let likely_used = if self.is_sequential { 3 * self.assembled.len() } else { self.assembled.len() * 5 / 4 + 32 };
        if !is_range_possible || count > likely_used {
            let first_element = elements.len();
            self.pick(elements)?;
            // Consecutive vertices are cheaper to fetch, which makes up for some unused ones.
            if !is_range_possible || self.picked.len() < count * 3 / 4 {
                return Ok(Vertices::Picked);
            }
            elements.truncate(first_element);
        }
        elements.make_room(self.assembled.len())?;
        elements.extend(self.assembled.iter().map(|&element| renumbered(element, |n| (n - low) as u16)));
        Ok(Vertices::Consecutive { first: low, count })
    }

    fn bounds(&self) -> [u32; 2] {
        patina_simd::vectorize(
            #[inline(always)]
            || {
                // Taking the flags along keeps an element in one vector.
                let mut least = [u32::MAX; 4];
                let mut most = [0; 4];
                for element in &self.assembled {
                    for n in 0..4 {
                        least[n] = least[n].min(element[n]);
                        most[n] = most[n].max(element[n]);
                    }
                }
                [least[0].min(least[1]).min(least[2]), most[0].max(most[1]).max(most[2])]
            },
        )
    }

    /// Appends the elements, numbering vertices by first use. A vertex is picked twice only if `recent` has lost it.
    pub fn pick(&mut self, elements: &mut Vec<Element>) -> Fallible {
        let Numbering { assembled, picked, recent, .. } = self;
        picked.clear();
        picked.make_room(3 * assembled.len())?;
        recent.make_room(Self::RECENT - recent.len())?;
        recent.resize(Self::RECENT, 0);
        elements.make_room(assembled.len())?;
        elements.extend(assembled.iter().map(|&element| {
            renumbered(element, |number| {
                let place = &mut recent[number as usize % Self::RECENT];
                if picked.get(usize::from(*place)) != Some(&number) {
                    *place = picked.len() as u16;
                    picked.push(number);
                }
                *place
            })
        }));
        Ok(())
    }
}

#[inline(always)]
fn renumbered([a, b, c, flags]: Assembled, mut number: impl FnMut(u32) -> u16) -> Element {
    Element { vertices: [number(a), number(b), number(c)], flags: ElementFlags::from_bits_retain(flags as u16) }
}

impl From<Assembled> for Element {
    /// For vertex numbers that are the piece's already.
    fn from(element: Assembled) -> Element {
        renumbered(element, |number| number as u16)
    }
}
