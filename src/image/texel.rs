//! Between the memory of eight pixels and their channels, for every format.
//!
//! Channels are floats; those of an integer format are integers, by their bits. Everything here is inlined, so a caller
//! whose format is a constant gets straight code, and any other gets branches that always go the same way.

use bytemuck::cast;
use patina_simd::{F32x8, I32x8, Isa};

use super::{Field, Format, Number, Precision, srgb};

/// The first, second, third and fourth word of eight pixels. Those that the pixels lack have any value.
pub type Words<S> = [I32x8<S>; 4];

/// Loads two runs of four pixels, of `bytes` each.
///
/// # Safety
/// Both runs are readable.
#[inline(always)]
pub unsafe fn load_words<S: Isa>([low, high]: [*const u8; 2], bytes: usize) -> Words<S> {
    #[inline(always)]
    unsafe fn both<T>(low: *const u8, high: *const u8) -> [T; 2] {
        // SAFETY: `T` is a run of four pixels.
        unsafe { [low.cast::<T>().read_unaligned(), high.cast::<T>().read_unaligned()] }
    }
    // SAFETY: the caller vouches for both runs.
    unsafe {
        match bytes {
            1 => [I32x8::from_array(cast::<[u32; 2], [u8; 8]>(both(low, high)).map(i32::from)); 4],
            2 => [I32x8::from_array(cast::<[u64; 2], [u16; 8]>(both(low, high)).map(i32::from)); 4],
            4 => {
                let [low, high] = both(low, high);
                [I32x8::from_halves(low, high); 4]
            }
            8 => {
                let [low, high] = both::<[[i32; 4]; 2]>(low, high);
                let [first, second] = I32x8::from_halves(low[0], high[0]).unzip(I32x8::from_halves(low[1], high[1]));
                [first, second, first, second]
            }
            _ => I32x8::from_items(cast(both::<[[i32; 4]; 4]>(low, high))),
        }
    }
}

/// Undoes `load_words`.
///
/// # Safety
/// Both runs are writable.
#[inline(always)]
pub unsafe fn store_words<S: Isa>(runs: [*mut u8; 2], bytes: usize, words: Words<S>) {
    #[inline(always)]
    unsafe fn both<T: Copy>([low, high]: [*mut u8; 2], values: [T; 2]) {
        // SAFETY: `T` is a run of four pixels.
        unsafe {
            low.cast::<T>().write_unaligned(values[0]);
            high.cast::<T>().write_unaligned(values[1]);
        }
    }
    // SAFETY: the caller vouches for both runs.
    unsafe {
        match bytes {
            1 => both::<u32>(runs, cast(words[0].low_bytes())),
            2 => both::<u64>(runs, cast(words[0].low_shorts())),
            4 => both(runs, words[0].to_halves()),
            8 => {
                let [left, right] = words[0].zip(words[1]);
                let left = left.to_halves();
                let right = right.to_halves();
                both(runs, [[left[0], right[0]], [left[1], right[1]]]);
            }
            _ => both::<[[i32; 4]; 4]>(runs, cast(I32x8::to_items(words))),
        }
    }
}

/// The exponent of a `SharedExponent` pixel lies here, and is biased by 15 and by the 9 bits of a mantissa.
const EXPONENT_SHIFT: i32 = 27;
const EXPONENT_BIAS: i32 = 15 + 9;

/// Two to the power of each lane, within the range of normal floats.
#[inline(always)]
fn power_of_two<S: Isa>(exponent: I32x8<S>) -> F32x8<S> {
    F32x8::from_bits((exponent + 127) << 23)
}

impl Field {
    #[inline(always)]
    pub fn unsigned<S: Isa>(self, word: I32x8<S>) -> I32x8<S> {
        word.shr_unsigned(self.shift) & self.ones()
    }

    #[inline(always)]
    fn signed<S: Isa>(self, word: I32x8<S>) -> I32x8<S> {
        (word << (32 - self.shift - self.bits)) >> (32 - self.bits)
    }

    /// The integer that stands for one, if the number is normalised.
    #[inline(always)]
    pub fn full_scale(self) -> Option<f32> {
        match self.number {
            Number::Unorm => Some(self.ones() as f32),
            Number::Snorm => Some((self.ones() >> 1) as f32),
            _ => None,
        }
    }

    /// The value times `full_scale`. A filter mixes these, and divides once.
    #[inline(always)]
    pub fn unscaled<S: Isa>(self, word: I32x8<S>) -> F32x8<S> {
        match self.number {
            Number::Unorm => self.unsigned(word).to_f32(),
            Number::Srgb => srgb::decode_roughly(word.shr_unsigned(self.shift)),
            // The two least values both stand for -1.
            Number::Snorm => self.signed(word).max(I32x8::splat(-(self.ones() >> 1))).to_f32(),
            Number::Uint => F32x8::from_bits(self.unsigned(word)),
            Number::Sint => F32x8::from_bits(self.signed(word)),
            Number::Half => word.shr_unsigned(self.shift).f16_to_f32(),
            Number::Float => F32x8::from_bits(word),
            Number::SmallFloat => (self.unsigned(word) << (15 - self.bits)).f16_to_f32(),
            Number::SharedExponent => {
                self.unsigned(word).to_f32() * power_of_two(word.shr_unsigned(EXPONENT_SHIFT) - EXPONENT_BIAS)
            }
        }
    }

    #[inline(always)]
    pub fn decode<S: Isa>(self, word: I32x8<S>) -> F32x8<S> {
        match (self.number, self.full_scale()) {
            (Number::Srgb, _) => srgb::decode(word.shr_unsigned(self.shift)),
            (_, Some(scale)) => self.unscaled(word) / scale,
            (_, None) => self.unscaled(word),
        }
    }

    /// The field of the nearest value that it can hold, in its place in the word. NaN has one form on every processor.
    #[inline(always)]
    pub fn encode<S: Isa>(self, value: F32x8<S>) -> I32x8<S> {
        let greatest_signed = (self.ones() as u32 >> 1) as i32;
        let is_number = value.equal(value);
        let canonical = F32x8::splat(f32::NAN).replace(is_number, value);
        let bits = match self.number {
            Number::Unorm => (value.saturate() * self.ones() as f32).round(),
            Number::Srgb => srgb::encode(value),
            Number::Snorm => (value.masked(is_number).clamp(-1.0, 1.0) * greatest_signed as f32).round() & self.ones(),
            // Flipping the top bit lets a signed minimum order unsigned values.
            Number::Uint => (value.to_bits() ^ i32::MIN).min(I32x8::splat(self.ones() ^ i32::MIN)) ^ i32::MIN,
            Number::Sint => value.to_bits().clamp(!greatest_signed, greatest_signed) & self.ones(),
            Number::Half => canonical.to_f16(),
            Number::Float => canonical.to_bits(),
            Number::SmallFloat => encode_small_float(canonical, self.bits - 5),
            // `Format::encode` does all three at once.
            Number::SharedExponent => I32x8::splat(0),
        };
        bits << self.shift
    }
}

/// Negative numbers become zero, and finite ones stay finite (3.3 §2.1.3).
#[inline(always)]
fn encode_small_float<S: Isa>(value: F32x8<S>, mantissa: i32) -> I32x8<S> {
    if value.less(F32x8::splat(f32::INFINITY)).sign_bits() == 0xff {
        return encode_finite_small_float(value, mantissa);
    }
    let rounded = value.masked(!value.less(F32x8::splat(0.0))).to_unsigned_float(mantissa);
    let greatest_finite = I32x8::splat((0x1f << mantissa) - 1);
    rounded.replace(value.less(F32x8::splat(f32::INFINITY)), rounded.min(greatest_finite))
}

/// The same in half the steps, where no lane is NaN or positive infinity.
#[inline(always)]
fn encode_finite_small_float<S: Isa>(value: F32x8<S>, mantissa: i32) -> I32x8<S> {
    const EXPONENT: i32 = 0xff << 23;
    /// 2^-14 as a float.
    const LEAST_NORMAL: i32 = (127 - 14) << 23;
    let dropped = 23 - mantissa;
    let greatest = f32::from_bits((((127 + 16) << 23) - (1 << dropped)) as u32);
    let value = value.clamp(0.0, greatest);
    let exponent = (value.to_bits() & EXPONENT).max(I32x8::splat(LEAST_NORMAL));
    // The last bit of this number is worth that of the result, so adding to it does the rounding.
    let anchor = exponent + (dropped << 23);
    let with_leading_one = (value + F32x8::from_bits(anchor)).to_bits() - anchor;
    // The leading one, or a carry beyond it, adds itself to the exponent.
    with_leading_one + ((exponent - LEAST_NORMAL) >> dropped)
}

/// 3.3 §3.9.3.
#[inline(always)]
fn encode_shared_exponent<S: Isa>([red, green, blue, _]: [F32x8<S>; 4]) -> I32x8<S> {
    const GREATEST: f32 = 511.0 / 512.0 * 65536.0;
    let channels = [red.clamp(0.0, GREATEST), green.clamp(0.0, GREATEST), blue.clamp(0.0, GREATEST)];
    let greatest = channels[0].max(channels[1]).max(channels[2]);
    // Adding half of a mantissa's last bit carries into the exponent just where rounding would give 512.
    let log2 = ((greatest.to_bits() + (1 << 14)) >> 23) - 127;
    let exponent = (log2 + 16).max(I32x8::splat(0));
    let scale = power_of_two(I32x8::splat(EXPONENT_BIAS) - exponent);
    let mut word = exponent << EXPONENT_SHIFT;
    for (shift, channel) in [(0, channels[0]), (9, channels[1]), (18, channels[2])] {
        word = word | (channel * scale + 0.5).floor().round() << shift;
    }
    word
}

impl Format {
    /// Red, green, blue and alpha. A depth comes in all four.
    #[inline(always)]
    pub fn decode<S: Isa>(self, words: Words<S>) -> [F32x8<S>; 4] {
        let zero = F32x8::splat(0.0);
        let mut stored = [zero; 4];
        for (channel, value) in stored.iter_mut().enumerate() {
            if channel < self.layout.channels() {
                let field = self.field(channel);
                *value = field.decode(words[field.word]);
            }
        }
        self.unpack(stored, zero, F32x8::splat(self.one()))
    }

    /// A depth takes red, and leaves its stencil zero.
    #[inline(always)]
    pub fn encode<S: Isa>(self, color: [F32x8<S>; 4]) -> Words<S> {
        if self.precision() == Precision::SharedExponent {
            return [encode_shared_exponent(color); 4];
        }
        let stored = self.pack(color, F32x8::splat(0.0), F32x8::splat(self.one()));
        let mut words = [I32x8::splat(0); 4];
        for (channel, &value) in stored.iter().enumerate() {
            if channel < self.layout.channels() {
                let field = self.field(channel);
                words[field.word] = words[field.word] | field.encode(value);
            }
        }
        words
    }
}
