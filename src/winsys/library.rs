//! The libraries of the window systems. They are opened on first use, so a process with no display needs none.

use std::ffi::{CStr, c_int, c_void};

/// Defines a structure of symbols, with a function `load` that fails if any is missing.
macro_rules! symbols {
    ($name:ident; $($library:literal { $($field:ident = $symbol:literal: $kind:ty;)* })*) => {
        pub(super) struct $name { $($(pub(super) $field: $kind,)*)* }

        impl $name {
            fn load() -> Option<$name> {
                Some($name { $($($field: {
                    let address = $crate::winsys::library::symbol($library, $symbol)?;
                    // SAFETY: the symbol has the type that the library's headers give it.
                    unsafe { std::mem::transmute::<*mut std::ffi::c_void, $kind>(address) }
                },)*)* })
            }
        }
    };
}
pub(super) use symbols;

pub fn symbol(library: &CStr, name: &CStr) -> Option<*mut c_void> {
    find(library, name, libc::RTLD_LAZY)
}

/// As `symbol`, but only in a library that the program has loaded.
pub fn loaded_symbol(library: &CStr, name: &CStr) -> Option<*mut c_void> {
    find(library, name, libc::RTLD_LAZY | libc::RTLD_NOLOAD)
}

fn find(library: &CStr, name: &CStr, mode: c_int) -> Option<*mut c_void> {
    // SAFETY: both are terminated strings. The library is never closed.
    let address = unsafe {
        let library = libc::dlopen(library.as_ptr(), mode);
        if library.is_null() { library } else { libc::dlsym(library, name.as_ptr()) }
    };
    (!address.is_null()).then_some(address)
}
