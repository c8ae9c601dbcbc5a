//! Reading and writing the program's memory. Pointers may be null or misaligned; otherwise the caller vouches for them.

use std::borrow::Cow;
use std::ffi::CStr;
use std::slice;

use bytemuck::Pod;

use crate::gl::arguments::check_capacity;
use crate::gl::types::*;
use crate::gl::{GlResult, Number, Value, invalid_value, require, try_vec};

#[inline(always)]
pub unsafe fn read_array<T: Pod, const N: usize>(pointer: *const T) -> Option<[T; N]> {
    // SAFETY: the caller vouches for `N` elements.
    (!pointer.is_null()).then(|| unsafe { pointer.cast::<[T; N]>().read_unaligned() })
}

/// One element of an array.
pub unsafe fn read_nth<T: Pod>(pointer: *const T, index: usize) -> GlResult<T> {
    require!(!pointer.is_null(), invalid_value, "a pointer is null");
    // SAFETY: the caller vouches for that element.
    Ok(unsafe { pointer.add(index).read_unaligned() })
}

/// Reads `count` values, at most four, and pads them with zeros.
pub unsafe fn read_up_to_4<T: Pod>(pointer: *const T, count: usize) -> GlResult<[T; 4]> {
    let mut values = [T::zeroed(); 4];
    // SAFETY: the caller vouches for `count` elements.
    let bytes = unsafe { bytes(pointer.cast(), count * size_of::<T>()) }?;
    bytemuck::cast_slice_mut(&mut values[..count]).copy_from_slice(bytes);
    Ok(values)
}

fn check_range(pointer: *const c_void, length: usize) -> GlResult {
    require!(!pointer.is_null(), invalid_value, "a pointer is null");
    let fits = isize::try_from(length).is_ok() && pointer.addr().checked_add(length).is_some();
    require!(fits, invalid_value, "{length} bytes run past the end of memory");
    Ok(())
}

pub unsafe fn bytes<'a>(pointer: *const c_void, length: usize) -> GlResult<&'a [u8]> {
    if length == 0 {
        return Ok(&[]);
    }
    check_range(pointer, length)?;
    // SAFETY: the caller vouches for the range, which is one that a slice can have.
    Ok(unsafe { slice::from_raw_parts(pointer.cast(), length) })
}

pub unsafe fn bytes_mut<'a>(pointer: *mut c_void, length: usize) -> GlResult<&'a mut [u8]> {
    if length == 0 {
        return Ok(&mut []);
    }
    check_range(pointer, length)?;
    // SAFETY: the caller vouches for the range, which is one that a slice can have.
    Ok(unsafe { slice::from_raw_parts_mut(pointer.cast(), length) })
}

/// `count` elements, copied only if they are misaligned. A negative count is GL_INVALID_VALUE.
pub unsafe fn elements<'a, T: Pod>(pointer: *const T, count: GLsizei) -> GlResult<Cow<'a, [T]>> {
    require!(count >= 0, invalid_value, "the count {count} is negative");
    // SAFETY: the caller vouches for `count` elements.
    let bytes = unsafe { bytes(pointer.cast(), (count as usize).saturating_mul(size_of::<T>())) }?;
    if let Ok(aligned) = bytemuck::try_cast_slice(bytes) {
        return Ok(Cow::Borrowed(aligned));
    }
    let mut copy = try_vec(count as usize)?;
    copy.extend(bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned::<T>));
    Ok(Cow::Owned(copy))
}

/// A string of the given length, or up to its terminator if the length is negative.
pub unsafe fn string<'a>(pointer: *const GLchar, length: GLsizei) -> GlResult<&'a [u8]> {
    if let Ok(length) = usize::try_from(length) {
        // SAFETY: the caller vouches for `length` bytes.
        return unsafe { bytes(pointer.cast(), length) };
    }
    check_range(pointer.cast(), 1)?;
    // SAFETY: the caller vouches for a terminator.
    Ok(unsafe { CStr::from_ptr(pointer) }.to_bytes())
}

/// Stores a result, unless the pointer is null.
pub unsafe fn write<T>(pointer: *mut T, value: T) {
    // SAFETY: the caller vouches for one element.
    unsafe { write_all(pointer, [value]) }
}

/// Stores results one after another, unless the pointer is null.
pub unsafe fn write_all<T>(pointer: *mut T, values: impl IntoIterator<Item = T>) {
    if !pointer.is_null() {
        for (index, value) in values.into_iter().enumerate() {
            // SAFETY: the caller vouches for as many elements as there are values.
            unsafe { pointer.add(index).write_unaligned(value) };
        }
    }
}

/// Returns as much of `text` as fits with a terminator, and that part's length, as glGetShaderInfoLog does.
pub unsafe fn write_string(text: &[u8], capacity: GLsizei, length: *mut GLsizei, buffer: *mut GLchar) -> GlResult {
    require!(capacity >= 0, invalid_value, "the buffer size {capacity} is negative");
    let text = &text[..text.len().min((capacity as usize).saturating_sub(1))];
    // SAFETY: the caller vouches for `capacity` bytes and for one length.
    unsafe {
        write_all(buffer.cast(), text.iter().copied().chain([0]).take(capacity as usize));
        write(length, text.len() as GLsizei);
    }
    Ok(())
}

/// Returns a query's value, converted to the type that the command has.
pub unsafe fn write_value<T: Number>(pointer: *mut T, value: GlResult<Value>) -> GlResult {
    // SAFETY: the caller vouches for as many elements as the value has.
    unsafe { write_all(pointer, value?.numbers()) };
    Ok(())
}

/// As `write_value`, for a command that is told how many bytes there is room for.
pub unsafe fn write_value_within<T: Number>(pointer: *mut T, capacity: GLsizei, value: Value) -> GlResult {
    check_capacity(value.numbers::<T>().count() * size_of::<T>(), capacity)?;
    // SAFETY: the caller vouches for `capacity` bytes, and the value fits them.
    unsafe { write_value(pointer, Ok(value)) }
}

/// Returns new names, as glGen* does.
pub unsafe fn write_names(pointer: *mut GLuint, names: GlResult<Vec<GLuint>>) -> GlResult {
    // SAFETY: the caller vouches for as many elements as there are names.
    unsafe { write_all(pointer, names?) };
    Ok(())
}

/// Returns an address that the program gave, or that it may use.
pub unsafe fn write_address(pointer: *mut *mut c_void, address: GlResult<usize>) -> GlResult {
    // SAFETY: the caller vouches for one element.
    unsafe { write(pointer, std::ptr::with_exposed_provenance_mut(address?)) };
    Ok(())
}
