//! The names of display lists and of ATI fragment shaders. They come in ranges of any length, so the ranges are what
//! is stored.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

#[derive(Default)]
pub struct RangeTable<T> {
    /// The end of each range of names in use, by its start. No two touch.
    used: BTreeMap<u64, u64>,
    /// A name in use that is not here has no object yet.
    objects: BTreeMap<u32, Arc<T>>,
}

const NAME_LIMIT: u64 = 1 << 32;

impl<T: Default> RangeTable<T> {
    pub fn contains(&self, name: u32) -> bool {
        self.used.range(..=u64::from(name)).next_back().is_some_and(|(_, &end)| u64::from(name) < end)
    }

    pub fn get(&self, name: u32) -> Option<Arc<T>> {
        self.objects.get(&name).cloned()
    }

    /// As `get`, but a name that was only reserved gets an empty object.
    pub fn get_or_create(&mut self, name: u32) -> Option<Arc<T>> {
        self.contains(name).then(|| self.objects.entry(name).or_default().clone())
    }

    pub fn insert(&mut self, name: u32, object: Arc<T>) {
        self.reserve(name.into()..u64::from(name) + 1);
        self.objects.insert(name, object);
    }

    /// The first of `count` names that were unused, or zero if there are not so many together.
    pub fn generate(&mut self, count: u32) -> u32 {
        let count = u64::from(count);
        let mut start = 1;
        let after_all = self.used.last_key_value().map_or(1, |(_, &end)| end);
        if after_all + count <= NAME_LIMIT {
            start = after_all;
        } else {
            for (&first, &end) in &self.used {
                if start + count <= first {
                    break;
                }
                start = end;
            }
        }
        if count == 0 || start + count > NAME_LIMIT {
            return 0;
        }
        self.reserve(start..start + count);
        start as u32
    }

    pub fn remove(&mut self, first: u32, count: u32) {
        if count == 0 {
            return;
        }
        let names = u64::from(first)..u64::from(first) + u64::from(count);
        let around = self.take_touching(names.clone());
        let remains = [around.start..names.start, names.end..around.end];
        self.used.extend(remains.into_iter().filter(|part| !part.is_empty()).map(|part| (part.start, part.end)));
        self.objects.extract_if(first..=first.saturating_add(count - 1), |_, _| true).for_each(drop);
    }

    fn reserve(&mut self, names: Range<u64>) {
        let merged = self.take_touching(names);
        self.used.insert(merged.start, merged.end);
    }

    /// Removes the ranges that overlap or touch `names`, and returns the span of them and it.
    fn take_touching(&mut self, mut names: Range<u64>) -> Range<u64> {
        while let Some((&start, &end)) =
            self.used.range(..=names.end).next_back().filter(|(_, end)| **end >= names.start)
        {
            self.used.remove(&start);
            names = names.start.min(start)..names.end.max(end);
        }
        names
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_split_and_merge() {
        let mut table = RangeTable::<()>::default();
        assert_eq!([table.generate(10), table.generate(0), table.generate(5)], [1, 0, 11]);
        table.remove(4, 3);
        let used: Vec<_> = (0..20).filter(|&name| table.contains(name)).collect();
        assert_eq!(used, [1, 2, 3, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
    }

    #[test]
    fn gaps_are_used_once_the_last_name_is() {
        let mut table = RangeTable::<()>::default();
        table.insert(3, Arc::default());
        table.insert(u32::MAX, Arc::default());
        assert_eq!([table.generate(i32::MAX as u32), table.generate(i32::MAX as u32), table.generate(2)], [4, 0, 1]);
        table.remove(u32::MAX - 1, 100);
        assert!(!table.contains(u32::MAX) && table.get(u32::MAX).is_none() && table.get(3).is_some());
    }
}
