//! The memory that pointers point to. It is large enough for any call whose sizes are at most `LARGEST_SIZE`.

use std::sync::{LazyLock, Mutex, MutexGuard};

/// The most that a size, count, stride or skip is, unless it is wild.
pub const LARGEST_SIZE: i32 = 64;

const DATA_WORDS: usize = 4 << 20;
const SLOT_WORDS: usize = 8 << 10;
const SLOTS: usize = 8;
const WILD_FLOATS: [f32; 8] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, f32::MIN, 1e-42, -0.0, 3e9];
/// The first words of the data are of three kinds, this many of each.
const KIND_WORDS: usize = 1 << 16;

/// Coordinates, then small indices, then any bits.
static DATA: LazyLock<Vec<u32>> = LazyLock::new(|| {
    let mut random = fastrand::Rng::with_seed(1);
    let word = |index| match index / KIND_WORDS {
        0 => float(&mut random, 200).to_bits(),
        1 => random.u32(..) & [0xf, 0x000f_000f, 0x0f0f_0f0f][index / 256 % 3],
        _ => random.u32(..),
    };
    (0..DATA_WORDS).map(word).collect()
});

/// One for each of the threads that run at once.
static OUTPUTS: LazyLock<[Mutex<Vec<u32>>; 2]> = LazyLock::new(|| [(); 2].map(|()| Mutex::new(vec![0; DATA_WORDS])));

/// Wild once in `odds`. No arithmetic here can trap.
pub fn float(random: &mut fastrand::Rng, odds: u8) -> f32 {
    match (random.u8(..odds), random.u8(..4)) {
        (0, _) => WILD_FLOATS[random.usize(..WILD_FLOATS.len())],
        (_, 0) => random.i32(-1..=4) as f32,
        _ => random.f32() * 2.5 - 1.0,
    }
}

pub struct Memory {
    output: MutexGuard<'static, Vec<u32>>,
    slots: Vec<u64>,
    next_slot: usize,
}

impl Memory {
    pub fn new(seat: usize) -> Memory {
        let output = OUTPUTS[seat].lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        Memory { output, slots: vec![0; SLOTS * SLOT_WORDS], next_slot: 0 }
    }

    /// Pixels, vertices or indices, sometimes misaligned.
    pub fn data(random: &mut fastrand::Rng) -> *const u8 {
        let start = random.usize(..4) % 3 * KIND_WORDS + random.usize(..KIND_WORDS / 2);
        DATA[start..].as_ptr().cast::<u8>().wrapping_add(usize::from(random.u8(..16) == 0))
    }

    pub fn output<T>(&mut self) -> *const T {
        self.output.as_mut_ptr().cast_const().cast()
    }

    /// Copies values to where zeros follow them. They last for `SLOTS` such calls.
    pub fn lend<T: Copy>(&mut self, values: &[T]) -> *const T {
        self.next_slot = (self.next_slot + 1) % SLOTS;
        let slot = &mut self.slots[self.next_slot * SLOT_WORDS..][..SLOT_WORDS];
        assert!(size_of_val(values) < 4096);
        slot[..512].fill(0);
        // SAFETY: the slot is aligned for any argument, and has room as asserted.
        unsafe { slot.as_mut_ptr().cast::<T>().copy_from_nonoverlapping(values.as_ptr(), values.len()) };
        slot.as_ptr().cast()
    }
}
