//! Takes the place of `native` on processors that it has no target for.

use super::frame::Frame;
use super::kernel::Kernel;

#[derive(Debug)]
pub enum Code {}

impl Code {
    pub fn bytes(&self) -> &[u8] {
        match *self {}
    }

    pub fn kernels(&self) -> usize {
        match *self {}
    }

    pub fn scratch(&self) -> usize {
        match *self {}
    }

    pub fn synchronize(&self) {}

    pub fn run(&self, _: usize, _: &mut Frame, _: usize, _: u32) -> bool {
        match *self {}
    }
}

pub fn generate(_: &[Kernel]) -> Option<Code> {
    None
}
