//! Being one of libglvnd's vendors, beside other drivers.
//!
//! libglvnd routes the core functions itself. For each extension function it borrows a dispatcher from whichever vendor
//! offers one, so ours must find the vendor that the call is for, and may call another driver's function.

mod egl;
mod glx;

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicI32, Ordering};

use super::arguments::Text;

/// libglvnd's record of a vendor.
type Vendor = *const c_void;
type Address = *const c_void;

struct Dispatcher {
    name: &'static str,
    function: Address,
    /// The function's place in every vendor's table.
    index: &'static AtomicI32,
}

// SAFETY: the pointer is the address of a function, and is only ever copied.
unsafe impl Sync for Dispatcher {}

fn find(dispatchers: &'static [Dispatcher], name: Text) -> Option<&'static Dispatcher> {
    dispatchers.iter().find(|dispatcher| Some(dispatcher.name.as_bytes()) == name.bytes())
}

/// Defines `dispatch_address` and `set_dispatch_index`, over a dispatcher for each function listed. `$route` finds
/// the vendor's own function, calls it through the closure that it is given, and returns the result.
macro_rules! dispatchers {
    ($($name:ident($($argument:ident: $kind:ty),*) -> $result:ty = $route:expr;)*) => {
        static DISPATCHERS: &[super::Dispatcher] = &[$({
            static INDEX: std::sync::atomic::AtomicI32 = std::sync::atomic::AtomicI32::new(-1);
            extern "C-unwind" fn dispatch($($argument: $kind),*) -> $result {
                crate::api::guard::realign_stack();
                $route.call(INDEX.load(std::sync::atomic::Ordering::Relaxed), |address| {
                    // SAFETY: the address is null or that of a vendor's function of this name, which has this type.
                    let function = unsafe { std::mem::transmute::<Address, Option<extern "C-unwind" fn($($kind),*) -> $result>>(address) };
                    function.map(|function| function($($argument),*))
                })
            }
            super::Dispatcher { name: stringify!($name), function: dispatch as Address, index: &INDEX }
        },)*];

        extern "C" fn dispatch_address(name: Text) -> Address {
            super::find(DISPATCHERS, name).map_or(std::ptr::null(), |dispatcher| dispatcher.function)
        }

        extern "C" fn set_dispatch_index(name: Text, index: c_int) {
            super::set_index(DISPATCHERS, name, index);
        }
    };
}
use dispatchers;

fn set_index(dispatchers: &'static [Dispatcher], name: Text, index: c_int) {
    if let Some(dispatcher) = find(dispatchers, name) {
        dispatcher.index.store(index, Ordering::Relaxed);
    }
}
