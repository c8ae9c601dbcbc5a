//! Makes up arguments from their types and their names in the registry.
//!
//! A call that reads or writes the program's memory has either small sizes and real pointers, or wild sizes and
//! pointers that are null or are offsets into a bound buffer.

use std::ffi::{c_char, c_void};
use std::{array, ptr};

use patina::api::exports::TABLE;
use patina::gl::consts::*;
use patina::gl::types::{GLDEBUGPROC, GLfixed};
use patina::gl::{Command, Context};

use super::Call;
use super::memory::{LARGEST_SIZE, Memory, float};
use super::table::{CALLS, ENUMERANTS, glGetIntegerv};

/// Names in the recipes' shaders, and other things that a string may be.
const WORDS: &[&str] = &["", "tint", "tint[1]", "image", "shift", "weight", "gl_Vertex", "void main() {}", "\u{feff}#"];
const WILD_INTEGERS: [i32; 8] = [i32::MIN, i32::MIN + 1, i32::MAX, i32::MAX - 1, 1 << 30, 65537, -65536, -1];

/// For the parameters whose groups the registry leaves incomplete.
#[rustfmt::skip]
const TARGETS: &[u32] = &[
    GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_CUBE_MAP_NEGATIVE_Y,
    GL_TEXTURE_RECTANGLE, GL_DETAIL_TEXTURE_2D_SGIS, GL_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER, GL_PIXEL_PACK_BUFFER,
    GL_PIXEL_UNPACK_BUFFER, GL_FRAMEBUFFER, GL_READ_FRAMEBUFFER, GL_RENDERBUFFER, GL_VERTEX_PROGRAM_ARB,
    GL_FRAGMENT_PROGRAM_ARB, GL_SAMPLES_PASSED, GL_UNIFORM_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER, GL_TEXTURE_BUFFER,
    GL_TEXTURE_2D_ARRAY, GL_TEXTURE_2D_MULTISAMPLE, GL_TRANSFORM_FEEDBACK, GL_TIME_ELAPSED, GL_TEXTURE0, GL_TEXTURE1,
];

pub struct Arguments {
    pub random: fastrand::Rng,
    pub memory: Memory,
    /// Of the commands that the context has.
    pub calls: Vec<&'static Call>,
    command: &'static str,
    allows_wild_sizes: bool,
    allows_pointers: bool,
}

impl Arguments {
    /// For the current context.
    pub fn new(seat: usize) -> Arguments {
        let mut arguments = Arguments {
            random: fastrand::Rng::with_seed(0),
            memory: Memory::new(seat),
            calls: Vec::new(),
            command: "",
            allows_wild_sizes: false,
            allows_pointers: false,
        };
        let gl = arguments.context();
        let has = |&index: &usize| gl.has_command(&Command { index: index as u16, ..Command::WINDOW_SYSTEM });
        let find = |index| CALLS.binary_search_by_key(&TABLE.name(index), |call| call.name).ok().map(|at| &CALLS[at]);
        arguments.calls = (0..TABLE.addresses.len()).filter(has).filter_map(find).collect();
        arguments
    }

    pub fn start(&mut self, call: &'static Call) {
        self.command = call.name;
        // What these set decides how much memory later calls reach.
        let lasts = call.name.starts_with("glPixelStore") || call.name == "glInterleavedArrays";
        let is_wild =
            self.random.u8(..6) == 0 && !lasts && !self.draws_from_client_memory() && !self.may_draw_without_arrays();
        self.allows_wild_sizes = is_wild;
        self.allows_pointers = !(is_wild && call.has_pointers);
    }

    pub fn context(&self) -> &Context {
        // SAFETY: the driver has a context current, and keeps no reference across a call.
        unsafe { &*patina::api::current::context() }
    }

    fn draws_from_client_memory(&self) -> bool {
        let bindings = &self.context().arrays.bound.bindings;
        ["DrawArrays", "Element", "DrawTransformFeedback"].iter().any(|part| self.command.contains(part))
            && bindings.iter().any(|binding| binding.is_client_memory)
    }

    /// A shader that reads gl_VertexID makes as many vertices as it is asked for, which is not wrong, only slow.
    fn may_draw_without_arrays(&self) -> bool {
        let mut program = 0;
        if self.command.contains("DrawArrays") && self.context().profile.version.0 > 1 {
            // SAFETY: there is room for one value.
            unsafe { glGetIntegerv(GL_CURRENT_PROGRAM, &mut program) };
        }
        program != 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    pub fn make<T: Argument>(&mut self, name: &str) -> T {
        T::make(self, name)
    }

    pub fn array<T: Argument>(&mut self, name: &str) -> *const T {
        let values: [T; 16] = array::from_fn(|_| self.make(name));
        self.memory.lend(&values)
    }

    pub fn enumerant(&mut self, name: &str, group: &[u32]) -> u32 {
        let value = match self.random.u8(..16) {
            0 => self.make(name),
            1..10 if !group.is_empty() => self.pick(group),
            1..14 if name.ends_with("arget") => self.pick(TARGETS),
            _ => self.pick(ENUMERANTS),
        };
        // Indices of 16 bits cannot reach past the end of the data.
        if value == GL_UNSIGNED_INT && self.draws_from_client_memory() { GL_UNSIGNED_SHORT } else { value }
    }

    pub fn bits(&mut self, group: &[u32]) -> u32 {
        let bit = |_| if group.is_empty() { self.random.u32(..64) } else { self.pick(group) };
        [(); 3].map(bit).into_iter().take(self.random.usize(..4)).fold(0, |bits, bit| bits | bit)
    }

    /// A parameter that holds an enumerant for some of the names before it.
    fn hidden_enumerant(&mut self, name: &str) -> Option<u32> {
        let may_be = ["param", "params", "internalformat", "internalFormat", "bufs"].contains(&name);
        (may_be && !self.command.starts_with("glPixelStore") && self.random.bool()).then(|| self.pick(ENUMERANTS))
    }

    fn integer(&mut self, name: &str) -> i32 {
        // Making 2^31 names or instances is not wrong, only slow.
        if self.allows_wild_sizes && !["n", "instancecount", "primcount"].contains(&name) && self.random.u8(..3) == 0 {
            return self.pick(&WILD_INTEGERS);
        }
        let is_usually_zero = name.ends_with("offset") || ["level", "border", "stride"].contains(&name);
        match self.random.u8(..8) {
            _ if let Some(value) = self.hidden_enumerant(name) => value as i32,
            0..5 if is_usually_zero => 0,
            // It is unsigned, so a negative one would reach far past the data.
            _ if name == "baseinstance" => self.random.i32(0..=4),
            0 => self.random.i32(-2..=LARGEST_SIZE),
            1 => 1 << self.random.u32(..=LARGEST_SIZE.ilog2()),
            _ => self.random.i32(0..=4),
        }
    }

    /// Whether the pointer is an offset into a buffer object.
    fn is_offset(&self, name: &str, is_written: bool) -> bool {
        let gl = self.context();
        match name {
            "pointer" if !is_written => gl.buffers.array.is_some(),
            "indices" => gl.arrays.bound.elements.is_some(),
            "pixels" | "img" if is_written => gl.buffers.pixel_pack.is_some(),
            "pixels" | "bitmap" => gl.buffers.pixel_unpack.is_some(),
            _ => false,
        }
    }

    fn pointer<T>(&mut self, name: &str, is_written: bool, real: impl FnOnce(&mut Self) -> *const T) -> *const T {
        match self.is_offset(name, is_written) {
            true => ptr::without_provenance(self.make::<isize>("offset") as usize),
            false if self.allows_pointers => real(self),
            false => ptr::null(),
        }
    }

    fn destination<T>(&mut self, name: &str) -> *mut T {
        self.pointer(name, true, |a| a.memory.output::<T>()).cast_mut()
    }
}

/// Pixels, vertices or indices.
pub fn data(a: &mut Arguments) -> *const c_void {
    Memory::data(&mut a.random).cast()
}

pub trait Argument: Copy {
    fn make(arguments: &mut Arguments, name: &str) -> Self;
}

macro_rules! arguments {
    ($($($kind:ty),* => |$a:ident, $name:pat_param| $make:expr;)*) => {$($(
        impl Argument for $kind {
            fn make($a: &mut Arguments, $name: &str) -> Self {
                $make
            }
        }
    )*)*};
}

arguments! {
    i8, u8, i16, u16 => |a, name| if a.random.bool() { a.integer(name) as Self } else { a.random.u32(..) as Self };
    i32, u32, u64 => |a, name| a.integer(name) as Self;
    // Sizes of a gigabyte or two would be granted.
    isize => |a, name| match a.integer(name) {
        (1_000_000..) => isize::MAX,
        ..-1_000_000 => isize::MIN,
        small => small as isize * a.pick(&[1, 4, 64]),
    };
    f32 => |a, name| match a.hidden_enumerant(name) {
        Some(value) => value as f32,
        None if a.command.starts_with("glPixelStore") => a.integer(name) as f32,
        None => float(&mut a.random, 24),
    };
    f64 => |a, name| if a.random.u8(..64) == 0 { a.pick(&[f64::MAX, f64::MIN_POSITIVE]) } else { a.make::<f32>(name).into() };
    GLfixed => |a, name| GLfixed::from_bits(a.integer(name).wrapping_shl(a.pick(&[0, 12, 16])));
    GLDEBUGPROC => |a, _| a.random.bool().then_some(ignore_message);
    *const c_void => |a, name| match name {
        "ptr" => ptr::without_provenance(a.random.usize(..4)),
        _ => a.pointer(name, false, |a| Memory::data(&mut a.random).cast()),
    };
    *const u8, *const i16, *const u16, *const i32, *const u32, *const f32, *const f64, *const isize, *const GLfixed =>
        |a, name| a.pointer(name, false, |a| if name == "pointer" { Memory::data(&mut a.random).cast() } else { a.array(name) });
    *const i8 => |a, name| a.pointer(name, false, |a| {
        let text = a.pick(WORDS);
        a.memory.lend(text.as_bytes()).cast()
    });
    *const *const c_void, *const *const c_char => |a, name| {
        let pointers: [_; LARGEST_SIZE as usize] = array::from_fn(|_| a.make(name));
        if a.allows_pointers { a.memory.lend(&pointers) } else { ptr::null() }
    };
    *mut *const c_char => |a, name| a.make::<*const *const c_char>(name).cast_mut();
    *mut c_void => |a, name| match name {
        "sync" => ptr::without_provenance_mut(a.random.usize(..4)),
        _ => a.destination(name),
    };
    *mut i8, *mut u8, *mut u16, *mut i32, *mut u32, *mut i64, *mut u64, *mut f32, *mut f64, *mut GLfixed,
    *mut *mut c_void => |a, name| a.destination(name);
}

extern "C-unwind" fn ignore_message(_: u32, _: u32, _: u32, _: u32, _: i32, _: *const c_char, _: *const c_void) {}
