//! The enumerants of desktop OpenGL and of the extensions on offer, from the registry.

use std::fmt;

include!(concat!(env!("OUT_DIR"), "/constants.rs"));

/// Shows an enumerant by its name, for the debug log.
#[derive(Clone, Copy)]
pub struct Enum(pub u32);

impl fmt::Display for Enum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let index = u16::try_from(self.0).ok().and_then(|value| NAMED_VALUES.binary_search(&value).ok());
        match index.map(|index| &NAMES[NAME_STARTS[index] as usize..NAME_STARTS[index + 1] as usize]) {
            Some(name) => f.write_str(name),
            None => write!(f, "{:#x}", self.0),
        }
    }
}
