//! `#version`, and the macros that follow from it.

use super::Preprocessor;
use crate::glsl::diagnostic::{Position, Result, error, require};
use crate::glsl::dialect::NEVER;
use crate::glsl::extensions::Extensions;
use crate::glsl::lexer::{Token, parse_integer};

const DESKTOP_VERSIONS: [u32; 6] = [110, 120, 130, 140, 150, 330];
const ES_VERSIONS: [u32; 2] = [100, 300];

impl Preprocessor<'_> {
    /// For a shader that has no `#version`, as far as is known.
    pub(super) fn assume_version(&mut self) {
        let is_es = self.language.desktop_version == 0;
        self.set_version(if is_es { 100 } else { 110 }, is_es, false);
        // Some drivers gave such shaders all of GLSL 1.20.
        if self.output.dialect.bends_rules && !is_es {
            self.output.dialect.version = 120;
        }
    }

    pub(super) fn version(&mut self, rest: &[Token], at: Position) -> Result<()> {
        let (number, profile) = match rest {
            [number] => (number, ""),
            [number, profile] if profile.name().is_some() => (number, profile.text()),
            _ => return Err(error!(at, "#version takes a number and perhaps a profile")),
        };
        let desktop = DESKTOP_VERSIONS.into_iter().filter(|&version| version <= self.language.desktop_version);
        let es = ES_VERSIONS.into_iter().filter(|&version| version <= self.language.es_version);
        let supported: Vec<u32> = desktop.chain(es).collect();
        let Some(&version) = supported.iter().find(|&&version| parse_integer(number.text()) == Some(version.into()))
        else {
            let names: Vec<_> =
                supported.iter().map(|&v| format!("{v}{}", if v == 300 { " es" } else { "" })).collect();
            return Err(error!(number.position, "version {number} is not supported; use {}", names.join(", ")));
        };
        let is_allowed = match (version, profile) {
            (300, _) => profile == "es",
            (150.., "core") | (_, "") => true,
            (150.., "compatibility") => self.language.has_compatibility,
            _ => false,
        };
        require!(is_allowed, at, "this context has no version {version} with the profile `{profile}`");
        self.set_version(version, ES_VERSIONS.contains(&version), profile == "compatibility");
        Ok(())
    }

    fn set_version(&mut self, version: u32, is_es: bool, names_compatibility: bool) {
        let dialect = &mut self.output.dialect;
        dialect.version = version;
        dialect.is_es = is_es;
        // Version 1.40 has no profiles: it keeps the old features if the context does.
        let keeps_old = version < 140 || (version == 140 && self.language.has_compatibility);
        let is_excused = dialect.bends_rules && self.language.has_compatibility;
        dialect.is_compatibility = !is_es && (keeps_old || names_compatibility || is_excused);
        // Shaders written before the extension had a directive use rectangle textures without asking.
        let unasked = if is_es { Extensions::empty() } else { Extensions::TEXTURE_RECTANGLE };
        self.output.extensions = vec![(0, unasked & self.language.extensions)];

        let flags = [
            ("GL_ES", is_es),
            ("GL_FRAGMENT_PRECISION_HIGH", dialect.since(130, 100)),
            ("GL_core_profile", dialect.since(150, NEVER)),
            ("GL_compatibility_profile", names_compatibility),
        ];
        let flags = flags.into_iter().filter(|&(_, is_set)| is_set).map(|(name, _)| name);
        let extensions = self.language.extensions.named_in(dialect.is_es, dialect.version).map(|(name, _)| name);
        self.macros.predefine(version, flags.chain(extensions));
    }
}
