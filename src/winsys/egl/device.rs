//! The one device: the processor (EGL_EXT_device_base, EGL_MESA_device_software).

use std::ffi::c_char;

use super::consts::*;
use super::{Boolean, call, command, require};
use crate::winsys::arguments::{Handle, Out};

pub fn handle() -> Handle {
    static DEVICE: u8 = 0;
    std::ptr::from_ref(&DEVICE).addr()
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglQueryDevicesEXT(room: i32, devices: Out<Handle>, count: Out<i32>) -> Boolean {
    call(|| {
        require(!count.is_null() && (devices.is_null() || room > 0), EGL_BAD_PARAMETER)?;
        devices.set(handle());
        count.set(1);
        Ok(1)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglQueryDeviceStringEXT(device: Handle, name: i32) -> *const c_char {
    call(|| {
        require(device == handle(), EGL_BAD_DEVICE_EXT)?;
        require(name == EGL_EXTENSIONS, EGL_BAD_PARAMETER)?;
        Ok(c"EGL_MESA_device_software".as_ptr())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglQueryDeviceAttribEXT(device: Handle, _name: i32, _result: Out<isize>) -> Boolean {
    call(|| Err(if device == handle() { EGL_BAD_ATTRIBUTE } else { EGL_BAD_DEVICE_EXT }))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglQueryDisplayAttribEXT(display: Handle, name: i32, result: Out<Handle>) -> Boolean {
    command(display, |_| require(name == EGL_DEVICE_EXT, EGL_BAD_ATTRIBUTE).map(|()| result.set(handle())))
}
