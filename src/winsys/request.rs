//! A program's request for a context, whichever interface it comes through, and the rules that all of them share.

use std::ffi::CString;
use std::fmt;

use super::context::Context;
use super::host::explain;
use crate::gl::{self, Api, ContextFlags, Profile, Version, VersionError};

#[derive(Clone, Copy)]
pub struct ContextRequest {
    pub api: Api,
    pub major: i32,
    pub minor: i32,
    pub flags: ContextFlags,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    /// The request makes no sense, or does not go with its configuration or with the context that it is to share with.
    Mismatch,
    /// It is more than Patina offers.
    Unsupported,
}

const ROBUSTNESS: ContextFlags = ContextFlags::ROBUST_ACCESS.union(ContextFlags::LOSE_ON_RESET);

/// The flags that need an extension of OpenGL, and how that extension's names end.
const EXTENSIONS_OF_FLAGS: [(ContextFlags, &str); 3] = [
    (ROBUSTNESS, "_robustness"),
    (ContextFlags::NO_ERROR, "_no_error"),
    (ContextFlags::NO_FLUSH_ON_RELEASE, "_context_flush_control"),
];

fn allows(profile: &Profile, flags: ContextFlags) -> bool {
    let mut needed = EXTENSIONS_OF_FLAGS.iter().filter(|(some, _)| flags.intersects(*some));
    needed.all(|(_, ending)| profile.extensions().any(|extension| extension.name.ends_with(ending)))
}

/// Whether there are contexts with these flags.
pub fn offers_flags(flags: ContextFlags) -> bool {
    allows(&Profile::default(), flags)
}

/// The names of those extensions of a window system that are on offer. As others do, this ends each with a space.
pub fn extension_string(always: &str, optional: &[(&str, bool)]) -> CString {
    let offered = optional.iter().filter(|(_, is_offered)| *is_offered).map(|&(name, _)| name);
    let mut names: Vec<_> = always.split_whitespace().chain(offered).collect();
    names.sort_unstable();
    CString::new(names.join(" ") + " ").unwrap_or_default()
}

impl ContextRequest {
    /// What an empty list of attributes asks for.
    pub fn plain(api: Api) -> ContextRequest {
        ContextRequest { api, major: 1, minor: 0, flags: ContextFlags::empty() }
    }

    /// Adds a flag. No attribute takes away what another has asked for.
    pub fn ask(&mut self, flag: ContextFlags, is_wanted: bool) {
        self.flags.extend(is_wanted.then_some(flag));
    }

    /// Profiles came with OpenGL 3.2.
    pub fn has_profiles(&self) -> bool {
        self.api != Api::Es && (self.major, self.minor) >= (3, 2)
    }

    pub fn grant(&self, config: &gl::Config, share: Option<&Context>) -> Result<Profile, Refusal> {
        const SHARED_FLAGS: ContextFlags = ContextFlags::LOSE_ON_RESET.union(ContextFlags::NO_ERROR);
        let mismatch = |reason| Err(self.refuse(Refusal::Mismatch, reason));
        let mut profile = match Profile::choose(self.api, self.major, self.minor, self.flags) {
            Ok(profile) => profile,
            Err(VersionError::Undefined) => return mismatch("there is no such version"),
            Err(VersionError::Unsupported) => return Err(self.refuse(Refusal::Unsupported, &self.latest_on_offer())),
        };
        if config.index_bits != 0 {
            if self.api == Api::Es || self.major >= 3 {
                return mismatch("only OpenGL 2.1 and earlier can draw colour indices");
            }
            profile.version = profile.version.min(Version(2, 1));
        }
        if self.flags.contains(ContextFlags::NO_ERROR)
            && self.flags.intersects(ContextFlags::DEBUG | ContextFlags::ROBUST_ACCESS)
        {
            return mismatch("a no-error context can be neither a debug context nor a robust one");
        }
        if share.is_some_and(|other| (other.profile.flags ^ self.flags).intersects(SHARED_FLAGS)) {
            return mismatch("contexts that share objects must agree on reset notification and on no-error");
        }
        if !allows(&profile, self.flags) {
            return Err(self.refuse(Refusal::Unsupported, "the extension that a flag needs is not on offer"));
        }
        Ok(profile)
    }

    fn latest_on_offer(&self) -> String {
        let api = if self.api == Api::Es { Api::Es } else { Api::Compatibility };
        match Profile::latest_version(api, self.major == 1) {
            Some(version) => format!("the latest version on offer is {version}"),
            None => "no such version is on offer".into(),
        }
    }

    /// Gives the reason under PATINA_DEBUG=1, and returns the error.
    pub fn refuse<E>(&self, error: E, reason: &str) -> E {
        explain(|| format!("refusing a context of {self}: {reason}"));
        error
    }
}

/// As `ContextRequest::refuse`, for an attribute that is unknown or has a bad value.
pub fn refuse_attribute<E>(error: E, name: i32, value: i32) -> E {
    explain(|| format!("refusing a context: the attribute {name:#x} is unknown, or cannot be {value:#x}"));
    error
}

impl fmt::Display for ContextRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let api = if self.api == Api::Es { "OpenGL ES" } else { "OpenGL" };
        write!(f, "{api} {}.{}", self.major, self.minor)?;
        if self.has_profiles() {
            f.write_str(if self.api == Api::Core { " core" } else { " compatibility" })?;
        }
        self.flags.iter_names().try_for_each(|(name, _)| write!(f, ", {}", name.to_lowercase().replace('_', " ")))
    }
}
