//! Reads attributes of any format into registers. The values are those of `ElementFormat::decode`.

use std::sync::Arc;

use patina_simd::{F32x8, I32x8, Isa, LANES, Lanes};

use super::{Batch, Register, vector};
use crate::record::SLACK_BYTES;
use crate::{Conversion, CurrentValues, DataStore, ElementFormat, Scalar, Stream};

/// What an element outside its store reads.
static ZEROS: [u8; ElementFormat::MAX_BYTES] = [0; _];

/// What a piece's streams lie in.
#[derive(Clone, Copy)]
pub enum Memory<'a> {
    /// With `SLACK_BYTES` at the end.
    Packed(&'a [u8]),
    Stores(&'a [Arc<DataStore>]),
}

/// A number for each vertex of a piece.
#[derive(Clone, Copy)]
pub enum Numbers<'a> {
    Same(u32),
    CountingFrom(u32),
    Listed(&'a [u32]),
}

/// The values of the attributes that have no stream.
#[derive(Clone, Copy)]
pub struct Constants<'a> {
    /// A bit for each attribute that is in `values`, in order.
    pub attributes: u64,
    pub values: &'a [[f32; 4]],
}

impl Constants<'_> {
    pub fn all(current: &CurrentValues) -> Constants<'_> {
        Constants { attributes: (1 << current.len()) - 1, values: current }
    }

    #[inline(always)]
    pub(super) fn get(&self, attribute: u8) -> [f32; 4] {
        match self.attributes >> attribute & 1 {
            0 => [0.0, 0.0, 0.0, 1.0],
            _ => self.values[(self.attributes & ((1 << attribute) - 1)).count_ones() as usize],
        }
    }
}

/// The vertices of a piece.
pub struct Inputs<'a> {
    pub vertex_count: usize,
    pub streamed: u64,
    pub streams: &'a [Stream],
    pub memory: Memory<'a>,
    /// Which element of a stream each vertex takes. For a stored piece that is gl_VertexID.
    pub vertex_ids: Numbers<'a>,
    pub instance_ids: Numbers<'a>,
    pub constants: Constants<'a>,
}

impl Inputs<'_> {
    #[inline(always)]
    pub(super) fn stream(&self, attribute: u8) -> Option<&Stream> {
        if self.streamed >> attribute & 1 == 0 { None } else { self.streams.iter().find(|s| s.attribute == attribute) }
    }

    /// Writes a batch's numbers as integers.
    #[inline(always)]
    pub(super) fn load_numbers(&self, numbers: Numbers, batch: Batch, to: &mut Lanes) {
        let to = &mut bytemuck::cast_mut::<_, [u32; LANES]>(to)[..8 * batch.blocks];
        let real = (self.vertex_count - batch.first).min(to.len());
        match numbers {
            Numbers::Same(number) => to.fill(number),
            Numbers::CountingFrom(first) => {
                let first = first.wrapping_add(batch.first as u32);
                (0..).zip(to.iter_mut()).for_each(|(lane, number)| *number = first.wrapping_add(lane));
            }
            Numbers::Listed(all) => to[..real].copy_from_slice(&all[batch.first..][..real]),
        }
        let last = to[real - 1];
        to[real..].fill(last);
    }
}

#[inline(always)]
pub(super) fn fetch<S: Isa>(inputs: &Inputs, attribute: u8, batch: Batch, to: &mut Register) {
    patina_simd::outline!(
        S,
        match inputs.stream(attribute) {
            Some(stream) => fetch_stream::<S>(inputs, stream, batch, to),
            None => vector::fill::<S>(to, batch.blocks, inputs.constants.get(attribute)),
        }
    )
}

#[inline(always)]
fn fetch_stream<S: Isa>(inputs: &Inputs, stream: &Stream, batch: Batch, to: &mut Register) {
    let format = stream.format;
    let (bytes, length) = match inputs.memory {
        Memory::Packed(bytes) => (bytes, bytes.len() - SLACK_BYTES),
        Memory::Stores(stores) => {
            let store = &stores[stream.source as usize];
            (store.bytes_and_slack(), store.size())
        }
    };
    let last_lane = (inputs.vertex_count - batch.first).min(LANES) - 1;
    let consecutive_start = match inputs.vertex_ids {
        Numbers::CountingFrom(first) if stream.divisor == 0 && !needs_doubles(format) => {
            let first = first + batch.first as u32;
            stream.start_of(first).filter(|_| stream.has_all([first, first + last_lane as u32], length))
        }
        _ => None,
    };
    if let Some(start) = consecutive_start {
        let first = bytes[start..].as_ptr();
        let stride = stream.stride;
        let last = last_lane * stride;
        // SAFETY: all these elements end within `length`, and the slack follows that.
        unsafe { load_words::<S>(format, batch, to, |lane| first.wrapping_add((lane * stride).min(last))) };
    } else {
        let mut elements = [ZEROS.as_ptr(); LANES];
        let numbers = if stream.divisor == 0 { inputs.vertex_ids } else { inputs.instance_ids };
        inputs.load_numbers(numbers, batch, &mut to[0]);
        locate(stream, bytes, length, &bytemuck::cast_slice(&to[0].0)[..8 * batch.blocks], &mut elements);
        if needs_doubles(format) {
            // SAFETY: each pointer is to a whole element, or to `ZEROS`.
            return unsafe { decode_each(format, &elements[..8 * batch.blocks], to) };
        }
        // SAFETY: as above, and the slack follows each element.
        unsafe { load_words::<S>(format, batch, to, |lane| elements[lane % LANES]) };
    }
    if format.scalar != Scalar::F32 {
        patina_simd::outline!(S, convert::<S>(format, batch, to));
    }
    let defaults = format.defaults();
    for n in usize::from(format.components)..4 {
        to[n].fill::<S>(batch.blocks, defaults[n]);
    }
}

/// Finds the elements that lie within the first `length` bytes, and leaves the other pointers as they are.
#[inline(never)]
fn locate(stream: &Stream, bytes: &[u8], length: usize, numbers: &[u32], elements: &mut [*const u8; LANES]) {
    let Some(last_start) = length.checked_sub(stream.format.bytes()) else { return };
    for (element, &number) in elements.iter_mut().zip(numbers) {
        let index = if stream.divisor > 1 { number / stream.divisor } else { number };
        if let Some(start) = stream.start_of(index).filter(|&start| start <= last_start) {
            *element = bytes.as_ptr().wrapping_add(start);
        }
    }
}

/// These are rare, and floats cannot hold their intermediate values.
#[inline(always)]
fn needs_doubles(format: ElementFormat) -> bool {
    format.scalar == Scalar::F64 || (matches!(format.scalar, Scalar::I32 | Scalar::U32) && format.is_normalized())
}

/// # Safety
/// Each pointer must be to a whole element.
#[inline(never)]
unsafe fn decode_each(format: ElementFormat, elements: &[*const u8], to: &mut Register) {
    for (lane, &element) in elements.iter().enumerate() {
        // SAFETY: the caller's contract.
        let value = format.decode(unsafe { std::slice::from_raw_parts(element, format.bytes()) });
        for n in 0..4 {
            to[n].0[lane] = value[n];
        }
    }
}

/// Leaves word n of each element in component n.
///
/// # Safety
/// `element` must give 16 readable bytes for each lane of the batch.
#[inline(always)]
unsafe fn load_words<S: Isa>(
    format: ElementFormat,
    batch: Batch,
    to: &mut Register,
    element: impl Fn(usize) -> *const u8,
) {
    if format.bytes() <= 4 {
        for lane in 0..8 * batch.blocks {
            // SAFETY: the caller's contract.
            to[0].0[lane % LANES] = f32::from_bits(unsafe { element(lane).cast::<u32>().read_unaligned() });
        }
        return;
    }
    for block in 0..batch.blocks {
        let mut items = [[0; 4]; 8];
        for lane in 0..8 {
            // SAFETY: the caller's contract.
            items[lane] = unsafe { element(8 * block + lane).cast::<[i32; 4]>().read_unaligned() };
        }
        let words = I32x8::<S>::from_items(items);
        for n in 0..4 {
            to[n].set_bits(block, words[n]);
        }
    }
}

/// Turns the words of elements into their components.
#[inline(always)]
fn convert<S: Isa>(format: ElementFormat, batch: Batch, register: &mut Register) {
    let is_signed = format.scalar.is_signed();
    // A component lies in its own word or an earlier one, so going backwards overwrites none too soon.
    for n in (0..usize::from(format.components).min(4)).rev() {
        let [start, bits] = format.scalar.field(n);
        let bits_above = (32 - start % 32 - bits) as i32;
        let bits_beside = (32 - bits) as i32;
        let largest = ((1u64 << bits) - 1) as f32;
        macro_rules! each_block {
            (|$integer:ident| $value:expr) => {
                for block in 0..batch.blocks {
                    let at_top = register[start / 32 % 4].get_bits::<S>(block) << bits_above;
                    let $integer = if is_signed { at_top >> bits_beside } else { at_top.shr_unsigned(bits_beside) };
                    register[n].set(block, $value);
                }
            };
        }
        match (format.scalar, format.conversion) {
            (Scalar::F16, _) => each_block!(|half| half.f16_to_f32()),
            (Scalar::Fixed, _) => each_block!(|fixed| fixed.to_f32() * (1.0 / 65536.0)),
            (_, Conversion::Integer) => each_block!(|integer| F32x8::from_bits(integer)),
            // Both halves are exact, so their sum is rounded only once.
            (Scalar::U32, _) => each_block!(|word| word.shr_unsigned(16).to_f32() * 65536.0 + (word & 0xffff).to_f32()),
            (_, Conversion::Plain) => each_block!(|integer| integer.to_f32()),
            _ if !is_signed => each_block!(|integer| integer.to_f32() / largest),
            (_, Conversion::Normalized) => each_block!(|integer| (integer + integer + 1).to_f32() / largest),
            (_, Conversion::NormalizedAboutZero) => {
                each_block!(|integer| (integer.to_f32() / ((largest - 1.0) / 2.0)).max(F32x8::splat(-1.0)))
            }
        }
    }
    if format.is_bgra {
        register.swap(0, 2);
    }
}
