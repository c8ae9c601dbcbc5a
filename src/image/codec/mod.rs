//! The general way between the bytes of a row and colours, indices or depths.
//!
//! Each function takes a whole row, the first pixel to touch, and at most `CHUNK` values.

pub mod client;
pub mod stored;

/// The pixels that the general path handles at a time, on the stack.
pub const CHUNK: usize = 128;

/// Compiles the body once for each listed value of a variable, and once for the rest, so that its loops do not branch.
macro_rules! specialized {
    ($variable:ident in [$($value:path),*] $body:block) => {
        match $variable {
            $($value => {
                let $variable = $value;
                $body
            })*
            _ => $body,
        }
    };
}
use specialized;
