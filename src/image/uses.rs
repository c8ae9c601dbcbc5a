//! Counts the recordings that still have to read or write an image or a buffer, and knows whose they are.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

/// Stands for one renderer. Each default value is a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Owner(u32);

impl Owner {
    /// More than one renderer has had a share in a count since it was last zero.
    const SEVERAL: Owner = Owner(0);
}

impl Default for Owner {
    fn default() -> Owner {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Owner(NEXT.fetch_add(1, Ordering::Relaxed) % u32::MAX + 1)
    }
}

/// A number of recordings in the low half and their owner in the high one, so that both change in one step.
#[derive(Debug, Default)]
pub struct UseCount(AtomicU64);

impl UseCount {
    #[inline]
    fn unpack(bits: u64) -> (u32, Owner) {
        (bits as u32, Owner((bits >> 32) as u32))
    }

    /// The owner, unless the count is zero. The caller then sees all that the ended uses wrote.
    #[inline]
    fn owner(&self) -> Option<Owner> {
        let (count, owner) = Self::unpack(self.0.load(Ordering::Acquire));
        (count > 0).then_some(owner)
    }

    #[inline]
    pub fn begin(&self, user: Owner) {
        let add = |bits: u64| {
            let (count, owner) = Self::unpack(bits);
            let owner = if count == 0 || owner == user { user } else { Owner::SEVERAL };
            Some(u64::from(owner.0) << 32 | u64::from(count + 1))
        };
        self.0.fetch_update(Ordering::Acquire, Ordering::Relaxed, add).ok();
    }

    #[inline]
    pub fn end(&self) {
        self.0.fetch_sub(1, Ordering::Release);
    }

    #[inline]
    pub fn is_any(&self) -> bool {
        self.owner().is_some()
    }

    #[inline]
    pub fn may_include(&self, user: Owner) -> bool {
        self.owner().is_some_and(|owner| owner == user || owner == Owner::SEVERAL)
    }

    #[inline]
    pub fn may_include_others(&self, user: Owner) -> bool {
        self.owner().is_some_and(|owner| owner != user)
    }
}

#[derive(Debug, Default)]
pub struct Uses {
    pub reads: UseCount,
    pub writes: UseCount,
}

impl Uses {
    #[inline]
    pub fn is_any(&self) -> bool {
        self.writes.is_any() || self.reads.is_any()
    }

    #[inline]
    pub fn may_include_others(&self, user: Owner) -> bool {
        self.writes.may_include_others(user) || self.reads.may_include_others(user)
    }
}
