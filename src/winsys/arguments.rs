//! Pointer arguments of the window-system functions.
//!
//! Only C code can make values of these types, and it vouches for them: each is null, or valid for what the function's
//! specification says that it reads or writes. That leaves the functions themselves free of `unsafe`.

use std::ffi::{CStr, c_char};

use crate::api::memory;

/// An opaque pointer that we gave out. It is looked up, never followed.
pub type Handle = usize;

/// Where a result goes.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Out<T>(*mut T);

impl<T> Out<T> {
    pub fn is_null(&self) -> bool {
        self.0.is_null()
    }

    /// What has been written there.
    pub fn written(&self) -> Option<T>
    where
        T: Copy,
    {
        In(self.0.cast_const()).get()
    }

    pub fn set(&self, value: T) {
        self.set_all([value]);
    }

    pub fn set_all(&self, values: impl IntoIterator<Item = T>) {
        // SAFETY: the program vouches for room for the results.
        unsafe { memory::write_all(self.0, values) }
    }
}

/// A value, or a list with a terminator.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct In<T>(*const T);

impl<T> Default for In<T> {
    fn default() -> In<T> {
        In(std::ptr::null())
    }
}

impl<T: Copy> In<T> {
    pub fn address(self) -> usize {
        self.0.addr()
    }

    pub fn get(self) -> Option<T> {
        self.words().next()
    }

    /// Reads each element only when it is asked for. The caller must stop at the terminator.
    pub fn words(self) -> impl Iterator<Item = T> {
        // SAFETY: the program vouches for the elements up to the terminator.
        (0..).map_while(move |index| (!self.0.is_null()).then(|| unsafe { self.0.add(index).read_unaligned() }))
    }

    /// The names and values of an attribute list. Null is an empty list.
    pub fn pairs(self, terminator: T) -> impl Iterator<Item = (T, T)>
    where
        T: PartialEq,
    {
        let mut words = self.words();
        std::iter::from_fn(move || Some((words.next().filter(|&name| name != terminator)?, words.next()?))).fuse()
    }
}

#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Text(*const c_char);

impl Text {
    pub fn bytes(&self) -> Option<&[u8]> {
        // SAFETY: the program vouches for a terminated string.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) }.to_bytes())
    }
}

/// Exports functions under second names.
macro_rules! aliases {
    ($($alias:ident => $function:ident($($argument:ident: $kind:ty),*) $(-> $result:ty)?;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C-unwind" fn $alias($($argument: $kind),*) $(-> $result)? {
            $function($($argument),*)
        }
    )*};
}
pub(super) use aliases;

/// A C string made of literals.
macro_rules! c_text {
    ($($part:expr),* $(,)?) => {
        concat!($($part),*, "\0").as_ptr().cast::<std::ffi::c_char>()
    };
}
pub(super) use c_text;
