//! The two ends of a row's conversion, as the general path and the short cuts both see them.

use super::codec::client::SignedScale;
use super::{ClientLayout, Format, Group};

#[derive(Clone, Copy, Debug)]
pub enum Encoding {
    Client(ClientLayout),
    Stored(Format),
}

impl Encoding {
    pub fn group(&self) -> Group {
        match self {
            Encoding::Client(layout) => layout.format.channels.group(),
            Encoding::Stored(format) => format.group(),
        }
    }

    pub fn has_signed_integers(&self) -> bool {
        match self {
            Encoding::Client(layout) => layout.format.element.is_signed_integer(),
            Encoding::Stored(format) => format.precision().is_signed_integer(),
        }
    }

    /// The scale of the program's signed integers, when they come from here or go here.
    pub fn signed_scale(&self) -> SignedScale {
        match self {
            Encoding::Stored(format) if format.precision().is_snorm() => SignedScale::Symmetric,
            _ => SignedScale::Full,
        }
    }
}

/// How colours are adjusted on their way back to the program.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadBack {
    /// Stored luminance and intensity give red alone (2.1 table 6.1).
    pub as_query: bool,
    /// Luminance is the sum of red, green and blue, as glReadPixels has it.
    pub sum_luminance: bool,
    pub clamp: bool,
}

/// A row, and the first of its pixels to use.
pub type Input<'a> = (&'a [u8], usize);
pub type Output<'a> = (&'a mut [u8], usize);
