//! The enumerants of desktop OpenGL and of the extensions on offer, from the registry.

use std::fmt;

use super::Origin;

include!(concat!(env!("OUT_DIR"), "/constants.rs"));

/// Shows an enumerant by its name, for the debug log.
#[derive(Clone, Copy)]
pub struct Enum(pub u32);

impl fmt::Display for Enum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let index = u16::try_from(self.0).ok().and_then(|value| NAMED_VALUES.binary_search(&value).ok());
        if let Some(index) = index {
            return f.write_str(&NAMES[NAME_STARTS[index] as usize..NAME_STARTS[index + 1] as usize]);
        }
        match Origin::of_enumerant(self.0) {
            Some(origin) => write!(f, "{:#x} (of {origin})", self.0),
            None => write!(f, "{:#x}", self.0),
        }
    }
}
