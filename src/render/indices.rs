//! The indices of a draw. They may lie in a store that the program changes at any time, so what one look at them finds
//! is never trusted to hold at the next.

use std::ops::Range;

use patina_simd::vectorize;

use crate::Source;

/// By its size in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexType {
    U8 = 1,
    U16 = 2,
    U32 = 4,
}

impl IndexType {
    pub fn largest(self) -> u32 {
        u32::MAX >> (32 - 8 * self as u32)
    }
}

/// In native byte order, with any alignment. Elements past the end of the source are dropped.
#[derive(Clone, Copy)]
pub struct Indices<'a> {
    pub source: Source<'a>,
    pub offset: usize,
    pub kind: IndexType,
    /// The index that ends one run and starts another.
    pub restart: Option<u32>,
}

impl<'a> Indices<'a> {
    #[inline]
    pub fn list(&self) -> IndexList<'a> {
        IndexList::new(self.source.bytes(), self.offset, self.kind)
    }

    /// The restart index, if the type can hold it.
    #[inline]
    pub(crate) fn possible_restart(&self) -> Option<u32> {
        self.restart.filter(|&restart| restart <= self.kind.largest())
    }

    /// The least and the greatest of the first `count`, restarts apart. None if there are none.
    pub fn bounds(&self, count: usize) -> Option<[u32; 2]> {
        #[inline(always)]
        fn of<T: Copy + Ord + Into<u32>>(
            indices: impl Iterator<Item = T>,
            restart: Option<T>,
            none: [T; 2],
        ) -> [u32; 2] {
            let widen = |[least, most]: [T; 2], [low, high]: [T; 2]| [least.min(low), most.max(high)];
            let bounds = match restart {
                None => indices.fold(none, |bounds, index| widen(bounds, [index; 2])),
                Some(restart) => {
                    indices.fold(none, |bounds, index| widen(bounds, if index == restart { none } else { [index; 2] }))
                }
            };
            bounds.map(T::into)
        }
        let restart = self.possible_restart();
        let list = self.list();
        let [least, most] = vectorize(
            #[inline(always)]
            || match list {
                IndexList::Sequential => [1, 0],
                IndexList::U8(all) => of(all.iter().take(count).copied(), restart.map(|n| n as u8), [u8::MAX, 0]),
                IndexList::U16(all) => {
                    let indices = all[..count.min(all.len())].iter().map(|&bytes| u16::from_ne_bytes(bytes));
                    of(indices, restart.map(|n| n as u16), [u16::MAX, 0])
                }
                IndexList::U32(all) => {
                    let indices = all[..count.min(all.len())].iter().map(|&bytes| u32::from_ne_bytes(bytes));
                    of(indices, restart, [u32::MAX, 0])
                }
            },
        );
        (least <= most).then_some([least, most])
    }
}

/// Which vertex each element of a draw is.
#[derive(Clone, Copy)]
pub enum IndexList<'a> {
    /// Element `i` is vertex `i`.
    Sequential,
    U8(&'a [u8]),
    U16(&'a [[u8; 2]]),
    U32(&'a [[u8; 4]]),
}

impl<'a> IndexList<'a> {
    #[inline]
    pub(crate) fn new(bytes: &'a [u8], offset: usize, kind: IndexType) -> IndexList<'a> {
        let bytes = bytes.get(offset..).unwrap_or_default();
        match kind {
            IndexType::U8 => IndexList::U8(bytes),
            IndexType::U16 => IndexList::U16(bytes.as_chunks().0),
            IndexType::U32 => IndexList::U32(bytes.as_chunks().0),
        }
    }

    /// How many elements have an index.
    #[inline]
    pub fn available(self) -> u32 {
        let length = match self {
            IndexList::Sequential => usize::MAX,
            IndexList::U8(all) => all.len(),
            IndexList::U16(all) => all.len(),
            IndexList::U32(all) => all.len(),
        };
        length.try_into().unwrap_or(u32::MAX)
    }

    /// `element` must be available.
    pub fn at(self, element: u32) -> u32 {
        match self {
            IndexList::Sequential => element,
            IndexList::U8(all) => all[element as usize].into(),
            IndexList::U16(all) => u16::from_ne_bytes(all[element as usize]).into(),
            IndexList::U32(all) => u32::from_ne_bytes(all[element as usize]),
        }
    }

    /// How many of some available elements come before the first with this index, which the type can hold.
    pub(crate) fn count_before(self, index: u32, elements: Range<usize>) -> u32 {
        fn search<T: Copy + PartialEq>(all: &[T], wanted: T) -> usize {
            // A test of a whole group with no early exit becomes vector code.
            let has_none = |group: &&[T; 16]| !group.iter().fold(false, |found, &each| found | (each == wanted));
            let skipped = 16 * all.as_chunks().0.iter().take_while(has_none).count();
            skipped + all[skipped..].iter().take_while(|&&each| each != wanted).count()
        }
        (match self {
            IndexList::Sequential => elements.len(),
            IndexList::U8(all) => search(&all[elements], index as u8),
            IndexList::U16(all) => search(&all[elements], (index as u16).to_ne_bytes()),
            IndexList::U32(all) => search(&all[elements], index.to_ne_bytes()),
        }) as u32
    }
}
