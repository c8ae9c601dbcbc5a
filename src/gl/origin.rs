//! The version or extension behind a command or an enumerant that no context has. It tells a user what a program wants.

use std::fmt;

include!(concat!(env!("OUT_DIR"), "/origins.rs"));

/// It shows as its name and the fact that it is missing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Origin(u16);

impl Origin {
    /// `index` is the command's place in the registry.
    pub fn of_command(index: usize) -> Option<Origin> {
        Origin::find(COMMANDS, index.try_into().ok()?)
    }

    pub fn of_enumerant(value: u32) -> Option<Origin> {
        Origin::find(ENUMERANTS, value.try_into().ok()?)
    }

    fn find(rows: &[(u16, u16)], key: u16) -> Option<Origin> {
        Some(Origin(rows[rows.binary_search_by_key(&key, |row| row.0).ok()?].1))
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, which Patina does not offer", NAMES.split(' ').nth(self.0.into()).unwrap_or_default())
    }
}
