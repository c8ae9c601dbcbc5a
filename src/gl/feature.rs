//! Versions and extensions, as bits of one set. `codegen/extensions.txt` lists them.
//!
//! A context has the bit of its own version and of each earlier one of its API: `V3_0` and so on for desktop OpenGL,
//! and `ES1_1`, `ES2_0` and `ES3_0`, which include the desktop versions that they come from. It has
//! `COMPATIBILITY` if it keeps what the core profile removed.

use std::ops::{BitOr, BitOrAssign};

/// Write `A | B`, or `A.or(B)` in a constant. With constant sets, a test compiles to one or two instructions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features([u64; WORDS]);

impl Features {
    pub const NONE: Features = Features([0; WORDS]);

    /// The feature at this index of `FEATURES`.
    pub const fn bit(index: usize) -> Features {
        let mut words = [0; WORDS];
        words[index / 64] = 1 << (index % 64);
        Features(words)
    }

    #[inline(always)]
    pub const fn or(mut self, other: Features) -> Features {
        let mut word = 0;
        while word < WORDS {
            self.0[word] |= other.0[word];
            word += 1;
        }
        self
    }

    pub fn without(self, other: Features) -> Features {
        Features(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    /// Whether it has any of these.
    #[inline(always)]
    pub const fn has(&self, other: Features) -> bool {
        let mut common = 0;
        let mut word = 0;
        while word < WORDS {
            common |= self.0[word] & other.0[word];
            word += 1;
        }
        common != 0
    }

    pub fn has_bit(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 != 0
    }

    /// The members' rows of `FEATURES`.
    pub fn members(self) -> impl Iterator<Item = &'static Feature> {
        FEATURES.iter().enumerate().filter(move |&(index, _)| self.has_bit(index)).map(|(_, feature)| feature)
    }

    /// The features that pass a test.
    pub fn matching(test: impl Fn(&Feature) -> bool) -> Features {
        let indices = (0..FEATURES.len()).filter(|&index| test(&FEATURES[index]));
        indices.map(Features::bit).fold(Features::NONE, Features::or)
    }
}

impl BitOr for Features {
    type Output = Features;

    #[inline(always)]
    fn bitor(self, other: Features) -> Features {
        self.or(other)
    }
}

impl BitOrAssign for Features {
    fn bitor_assign(&mut self, other: Features) {
        *self = self.or(other);
    }
}

/// Major and minor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version(pub u8, pub u8);

impl std::fmt::Display for Version {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{}", self.0, self.1)
    }
}

/// A row of `codegen/extensions.txt`.
pub struct Feature {
    pub name: &'static str,
    pub year: u16,
    /// The earliest version that has it in the compatibility profile, in the core profile, and from ES 2 on.
    pub compatibility: Option<Version>,
    pub core: Option<Version>,
    pub es2: Option<Version>,
    pub es1: bool,
    pub is_extension: bool,
    /// Old programs can do without its name: another extension has the same function, or they have no use for it.
    pub is_only_in_long_list: bool,
    /// The features whose function comes with it.
    pub includes: Features,
}

include!(concat!(env!("OUT_DIR"), "/features.rs"));

/// Every version of OpenGL ES.
pub const ES: Features = ES1_1.or(ES2_0);
/// Every context.
pub const ANY_API: Features = V1_0.or(ES);
/// Either kind of ARB assembly program.
pub const ASSEMBLY_PROGRAMS: Features = ARB_VERTEX_PROGRAM.or(ARB_FRAGMENT_PROGRAM);
pub const BUFFER_OBJECTS: Features = V1_5.or(ARB_VERTEX_BUFFER_OBJECT);
pub const PIXEL_BUFFERS: Features = V2_1.or(ARB_PIXEL_BUFFER_OBJECT).or(EXT_PIXEL_BUFFER_OBJECT);
pub const GENERIC_ATTRIBUTES: Features = V2_0.or(ARB_VERTEX_PROGRAM).or(ARB_VERTEX_SHADER);
pub const DEBUG_OUTPUT: Features = KHR_DEBUG.or(ARB_DEBUG_OUTPUT);
