//! GL_ARB_fragment_coord_conventions, for both front ends.

use crate::ir::{Builder, Value};
use crate::{Port, Signal, State};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CoordinateConventions {
    pub origin_upper_left: bool,
    pub pixel_center_integer: bool,
}

impl CoordinateConventions {
    /// A component of the fragment's position, as the shader is to see it.
    pub fn position(self, b: &mut Builder, component: u8) -> Value {
        let mut value = b.input(Signal { port: Port::FragCoord, component });
        if component == 1 && self.origin_upper_left {
            let height = b.state(State::FramebufferHeight, 0);
            value = b.sub(height, value);
        }
        if component < 2 && self.pixel_center_integer { b.offset(value, -0.5) } else { value }
    }
}
