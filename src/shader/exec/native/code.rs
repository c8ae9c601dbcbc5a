//! Executable memory, and the call into it. This is all of the crate's `unsafe`.
//!
//! Code is written to a private mapping, which then becomes read-only and executable and never changes again. So it
//! survives fork, and it is unmapped with its stage.

#![allow(unsafe_code)]

use dynasmrt::cache_control;
use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};
use patina_simd::{BLOCKS, Lanes, first_blocks};

use super::{Address, Segment, VECTOR_BYTES};
use crate::exec::block::Block;
use crate::exec::frame::Frame;
use crate::exec::{GROUP, GROUPS};

/// A kernel's function. It runs each group whose first block is in `leaders`, of which there is at least one.
type Function = unsafe extern "C" fn(
    slots: *mut Lanes,
    shared: *mut Block,
    spills: *mut Lanes,
    constants: *const Block,
    budgets: *mut [i32; GROUPS],
    leaders: u32,
);

/// The first block of every group.
const LEADERS: u32 = first_blocks(BLOCKS) / first_blocks(GROUP);

/// How far into each segment the code reaches, in bytes. Every address in generated code is a constant that was noted here.
#[derive(Debug, Default)]
pub struct Reach([usize; 4]);

impl Reach {
    #[inline]
    pub fn note(&mut self, Address { segment, offset }: Address) {
        let last_group = if segment == Segment::Slots { (BLOCKS - GROUP) * size_of::<Block>() } else { 0 };
        let reach = &mut self.0[segment as usize];
        *reach = (offset as usize + last_group + VECTOR_BYTES).max(*reach);
    }

    fn slots(&self, segment: Segment) -> usize {
        self.0[segment as usize].div_ceil(size_of::<Lanes>())
    }
}

#[derive(Debug)]
pub struct Code {
    memory: ExecutableBuffer,
    /// They point into `memory`. The interpreter runs the kernels that have none.
    functions: Vec<Function>,
    constants: Vec<Block>,
    slots: usize,
    spill_slots: usize,
    shared: usize,
}

impl Code {
    /// None if the process may not have executable memory. Each of `bodies` is a `Function` for this
    /// processor, which runs at any address and touches no memory but its budgets and what `reach` covers.
    pub(super) fn new(bodies: &[Vec<u8>], constants: Vec<Block>, reach: &Reach) -> Option<Code> {
        assert!(reach.0[Segment::Constants as usize] <= size_of_val(&constants[..]));
        let length = bodies.iter().map(Vec::len).sum();
        let mut memory = MutableBuffer::new(length).ok()?;
        memory.set_len(length);
        let mut entries = Vec::new();
        let mut end = 0;
        for body in bodies {
            entries.push(end);
            memory[end..][..body.len()].copy_from_slice(body);
            end += body.len();
        }
        let memory = memory.make_exec().ok()?;
        cache_control::synchronize_icache(&memory);
        let shared = reach.0[Segment::Shared as usize].div_ceil(size_of::<Block>());
        let [slots, spill_slots] = [Segment::Slots, Segment::Spills].map(|segment| reach.slots(segment));
        // SAFETY: each entry is the start of a `Function`, which is called only while `self` keeps the memory mapped.
        let function = |&entry: &usize| unsafe { std::mem::transmute::<*const u8, Function>(memory[entry..].as_ptr()) };
        let functions = entries.iter().map(function).collect();
        Some(Code { memory, functions, constants, slots, spill_slots, shared })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.memory
    }

    /// So many of the stage's kernels have code.
    pub fn kernels(&self) -> usize {
        self.functions.len()
    }

    /// The slots after the stage's own that the code needs for itself.
    pub fn scratch(&self) -> usize {
        self.spill_slots
    }

    /// Makes sure that this thread sees the code, which another may have written.
    pub fn synchronize(&self) {
        cache_control::prepare_for_execution(&self.memory);
    }

    /// Returns false if the kernel has no code.
    #[inline(always)]
    pub fn run(&self, kernel: usize, frame: &mut Frame, first_scratch: usize, leaders: u32) -> bool {
        let Some(&function) = self.functions.get(kernel) else { return false };
        let (slots, spills) = frame.slots.split_at_mut(first_scratch);
        assert!(slots.len() >= self.slots && spills.len() >= self.spill_slots && frame.shared.len() >= self.shared);
        assert!(leaders != 0 && leaders & !LEADERS == 0);
        // SAFETY: the function reaches no further into each segment than was just checked, in any of those groups.
        unsafe {
            let shared = frame.shared.as_mut_ptr();
            let constants = self.constants.as_ptr();
            function(slots.as_mut_ptr(), shared, spills.as_mut_ptr(), constants, &mut frame.budgets.0, leaders);
        }
        true
    }
}
