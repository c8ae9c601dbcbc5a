//! Versions and extensions, as bits of one set. `codegen/extensions.txt` lists the extensions.

/// A context has the bit of its own version and of each earlier one.
pub type Features = u128;

/// Major and minor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version(pub u8, pub u8);

impl Version {
    pub const LATEST: Version = Version(2, 1);
}

impl std::fmt::Display for Version {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{}", self.0, self.1)
    }
}

pub struct Extension {
    pub name: &'static str,
    pub feature: Features,
    pub year: u16,
    /// The earliest version of context that has it.
    pub since: Version,
}

include!(concat!(env!("OUT_DIR"), "/features.rs"));

/// Either kind of ARB assembly program.
pub const ASSEMBLY_PROGRAMS: Features = ARB_VERTEX_PROGRAM | ARB_FRAGMENT_PROGRAM;
pub const BUFFER_OBJECTS: Features = V1_5 | ARB_VERTEX_BUFFER_OBJECT;
pub const PIXEL_BUFFERS: Features = V2_1 | ARB_PIXEL_BUFFER_OBJECT | EXT_PIXEL_BUFFER_OBJECT;
pub const GENERIC_ATTRIBUTES: Features = V2_0 | ARB_VERTEX_PROGRAM | ARB_VERTEX_SHADER;
pub const DEBUG_OUTPUT: Features = KHR_DEBUG | ARB_DEBUG_OUTPUT;
