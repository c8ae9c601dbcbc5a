//! What kind of context a request gets, and which features, commands and enumerants that kind has.

use super::feature::*;
use super::settings::{Settings, settings};
use super::types::GLenum;

include!(concat!(env!("OUT_DIR"), "/sources.rs"));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Api {
    /// Desktop OpenGL with all that was ever in it.
    Compatibility,
    /// Desktop OpenGL without what 3.0 deprecated.
    Core,
    Es,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct ContextFlags: u8 {
        const FORWARD_COMPATIBLE = 1 << 0;
        /// Starts with GL_DEBUG_OUTPUT enabled.
        const DEBUG = 1 << 1;
        /// Only reported: access is robust in every context.
        const ROBUST_ACCESS = 1 << 2;
        /// Only reported: no context is ever reset.
        const LOSE_ON_RESET = 1 << 3;
        /// glGetError reports only GL_OUT_OF_MEMORY. Commands are still checked.
        const NO_ERROR = 1 << 4;
        /// The window system need not flush the context when it releases it.
        const NO_FLUSH_ON_RELEASE = 1 << 5;
    }
}

/// Why a context of some version cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VersionError {
    /// The API never had it, or never with these flags.
    Undefined,
    Unsupported,
}

/// The API, version and flags of a context.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Profile {
    pub api: Api,
    pub version: Version,
    pub flags: ContextFlags,
    /// The program asked for less than OpenGL 3.0, so it may copy GL_EXTENSIONS into a small buffer.
    pub may_be_old_program: bool,
}

/// What a plain request gets.
impl Default for Profile {
    fn default() -> Profile {
        let flags = ContextFlags::empty();
        Profile { api: Api::Compatibility, version: settings().version, flags, may_be_old_program: true }
    }
}

impl Profile {
    /// The latest version that can stand in for the one asked for. Before 3.2 there are no profiles, so either desktop
    /// `api` means compatibility, unless the context is to be forward-compatible.
    pub fn choose(api: Api, major: i32, minor: i32, flags: ContextFlags) -> Result<Profile, VersionError> {
        // The last minor version of each major one that was ever defined, from 1.
        let last_minors: &[i32] = if api == Api::Es { &[1, 0, 2] } else { &[5, 1, 3, 6] };
        let last_minor = (1..).zip(last_minors).find(|&(each, _)| each == major).map_or(-1, |(_, &last)| last);
        let is_forward_compatible = flags.contains(ContextFlags::FORWARD_COMPATIBLE);
        if !(0..=last_minor).contains(&minor) || (is_forward_compatible && (major < 3 || api == Api::Es)) {
            return Err(VersionError::Undefined);
        }
        let asked = Version(major as u8, minor as u8);
        let api = match api {
            Api::Es => Api::Es,
            _ if is_forward_compatible => Api::Core,
            _ if asked < Version(3, 2) => Api::Compatibility,
            _ => api,
        };
        let latest = Profile::latest_version(api, major == 1).filter(|&latest| asked <= latest);
        let version = latest.ok_or(VersionError::Unsupported)?;
        Ok(Profile { api, version, flags, may_be_old_program: api == Api::Compatibility && major < 3 })
    }

    /// The latest version on offer, if any is. ES 1 is a line apart, which later versions cannot stand in for.
    pub fn latest_version(api: Api, is_version_1: bool) -> Option<Version> {
        let settings = settings();
        let mut versions = settings.enabled.members().filter(|feature| !feature.is_extension);
        match api {
            Api::Compatibility => Some(settings.version),
            Api::Core => Some(settings.version).filter(|&version| version >= Version(3, 0)),
            Api::Es if is_version_1 => versions.any(|version| version.es1).then_some(Version(1, 1)),
            Api::Es => versions.filter_map(|version| version.es2).max(),
        }
    }

    /// The versions and extensions that the context says it has.
    pub fn advertised(&self, settings: &Settings) -> Features {
        let reaches = |earliest: Option<Version>| earliest.is_some_and(|earliest| earliest <= self.version);
        let suitable = Features::matching(|feature| match self.api {
            Api::Compatibility => reaches(feature.compatibility),
            Api::Core => reaches(feature.core),
            Api::Es if self.version.0 == 1 => feature.es1,
            Api::Es => reaches(feature.es2),
        });
        let mut features = suitable.without(suitable.without(settings.enabled));
        if self.api == Api::Compatibility {
            features |= COMPATIBILITY | settings.forced;
        }
        features
    }

    /// The names of the extensions, oldest first.
    pub fn extensions(&self) -> impl Iterator<Item = &'static Feature> + use<> {
        self.advertised(settings()).members().filter(|feature| feature.is_extension)
    }
}

/// What exists in a context.
pub struct Offer {
    /// The advertised features, and those that they include.
    pub features: Features,
    /// A bit for each command of the registry, then one that is always set.
    commands: [u8; COMMAND_COUNT / 8 + 1],
    /// A bit for each value of 16 bits. A compatibility context has none: the registry omits too much of the old
    /// extensions, so there only the features in each table's rows decide.
    enumerants: Option<Box<[u8; (1 << u16::BITS) / 8]>>,
}

impl Offer {
    pub fn new(profile: &Profile) -> Offer {
        let advertised = profile.advertised(settings());
        let with_parts = |whole: Features| whole.members().fold(whole, |features, member| features | member.includes);
        // A version of ES includes desktop versions, which include extensions.
        let features = with_parts(with_parts(advertised));
        let mark = |bits: &mut [u8], sources: &[[u16; 3]]| {
            for [item, feature, condition] in sources.iter().map(|row| row.map(usize::from)) {
                if advertised.has_bit(feature) && features.has_bit(condition) {
                    bits[item / 8] |= 1 << (item % 8);
                }
            }
        };
        let mut commands = [0; _];
        commands[COMMAND_COUNT / 8] = 1 << (COMMAND_COUNT % 8);
        mark(&mut commands, COMMAND_SOURCES);
        let mut enumerants = (profile.api != Api::Compatibility).then(|| Box::new([0; _]));
        if let Some(bits) = &mut enumerants {
            mark(&mut bits[..], ENUMERANT_SOURCES);
        }
        Offer { features, commands, enumerants }
    }

    #[inline(always)]
    pub fn has_command(&self, index: u16) -> bool {
        self.commands.get(usize::from(index / 8)).is_some_and(|byte| byte >> (index % 8) & 1 != 0)
    }

    #[inline(always)]
    pub fn has_enumerant(&self, name: GLenum) -> bool {
        let Some(bits) = &self.enumerants else { return true };
        // The few wider values are masks, which have their own checks.
        bits.get(name as usize / 8).is_none_or(|byte| byte >> (name % 8) & 1 != 0)
    }
}
