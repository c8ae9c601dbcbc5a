//! Finding functions by name. The exports find the current context for themselves, so one address serves all contexts.

use std::collections::BTreeSet;
use std::ffi::c_void;

use super::arguments::Text;
use super::description;
use super::global::Global;
use super::host::{called_back, explain};
use crate::api::exports::TABLE as GL_TABLE;
use crate::gl::{Origin, settings};

mod exports {
    use std::ffi::c_void;

    use crate::api::proc_table::ProcTable;

    include!(concat!(env!("OUT_DIR"), "/winsys_table.rs"));
}

/// For libglvnd, which asks for every name that it knows, whatever the program wants.
pub extern "C" fn find_function(name: Text) -> *const c_void {
    called_back(std::ptr::null(), || name.bytes().and_then(find).unwrap_or(std::ptr::null()))
}

/// Every GetProcAddress.
pub fn proc_address(name: Text) -> *const c_void {
    called_back(std::ptr::null(), || {
        let Some(name) = name.bytes() else { return std::ptr::null() };
        if settings().debug {
            explain_if_missing(name);
        }
        find(name).unwrap_or(std::ptr::null())
    })
}

fn find(name: &[u8]) -> Option<*const c_void> {
    if name == description::NAME {
        return Some(description::describe as *const c_void);
    }
    GL_TABLE.find(name).or_else(|| exports::TABLE.find(name))
}

/// A loader asks for all the commands of an extension, so each extension is named once.
fn explain_if_missing(name: &[u8]) {
    static NAMED: Global<BTreeSet<Origin>> = Global::new(BTreeSet::new());
    let text = String::from_utf8_lossy(name);
    match GL_TABLE.index_of(name).and_then(Origin::of_command) {
        Some(origin) if NAMED.with(|named| named.insert(origin)) => explain(|| format!("{text} belongs to {origin}")),
        None if find(name).is_none() => explain(|| format!("there is no function {text}")),
        _ => {}
    }
}
