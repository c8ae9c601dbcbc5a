//! The program's pointers to pixels. `gl` works out how many bytes each one covers.

use std::marker::PhantomData;

use crate::api::memory;
use crate::gl::pixel::{DownloadPointer, UploadPointer};
use crate::gl::prelude::*;

pub struct Input<'a>(*const c_void, PhantomData<&'a [u8]>);

impl Input<'_> {
    /// # Safety
    /// The pointer is null, an offset into the bound pixel buffer, or valid for all that its command reads.
    pub unsafe fn new<T>(pointer: *const T) -> Self {
        Input(pointer.cast(), PhantomData)
    }
}

impl<'a> UploadPointer<'a> for Input<'a> {
    fn address(&self) -> usize {
        self.0.addr()
    }

    fn bytes(&self, length: usize) -> GlResult<&'a [u8]> {
        // SAFETY: `new` vouches for what the command reads.
        unsafe { memory::bytes(self.0, length) }
    }
}

pub struct Output {
    pointer: *mut c_void,
    capacity: Option<GLsizei>,
}

impl Output {
    /// # Safety
    /// The pointer is null, an offset into the bound pixel buffer, or valid for all that its command writes.
    pub unsafe fn new<T>(pointer: *mut T) -> Output {
        Output { pointer: pointer.cast(), capacity: None }
    }

    pub fn with_capacity(self, capacity: GLsizei) -> Output {
        Output { capacity: Some(capacity), ..self }
    }
}

impl DownloadPointer for Output {
    fn address(&self) -> usize {
        self.pointer.addr()
    }

    fn capacity(&self) -> Option<GLsizei> {
        self.capacity
    }

    fn bytes(&mut self, length: usize) -> GlResult<&mut [u8]> {
        // SAFETY: `new` vouches for what the command writes.
        unsafe { memory::bytes_mut(self.pointer, length) }
    }
}
