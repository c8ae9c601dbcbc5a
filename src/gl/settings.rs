//! The environment variables, read once per process. `docs/settings.md` describes them.

use std::io::Write;

use once_cell::sync::Lazy;
use patina_shader::Generation;
use patina_simd::Level;

use super::feature::{Features, Version};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Quirks {
    /// A bad internal format in glCopyTexImage* is GL_INVALID_ENUM.
    pub copy_format_enum: bool,
    /// GL_CLAMP behaves as GL_CLAMP_TO_EDGE.
    pub clamp_to_edge: bool,
    /// One value for a parameter that has several is ignored, without an error.
    pub lenient_parameters: bool,
    /// Shaders may do what some vendors' drivers allowed.
    pub lenient_shaders: bool,
    /// Fog takes the magnitude of z before interpolating, as Mesa does.
    pub vertex_fog: bool,
}

#[derive(Debug, PartialEq)]
pub struct Settings {
    /// Whether errors and warnings are explained on stderr.
    pub debug: bool,
    /// The latest version of desktop OpenGL that a context can have.
    pub version: Version,
    /// What a context has if its API and version suit.
    pub enabled: Features,
    /// What a compatibility context has whatever its version.
    pub forced: Features,
    pub quirks: Quirks,
    threads: Option<usize>,
    baseline_simd: bool,
    interprets_shaders: bool,
    writes_perf_map: bool,
}

/// The first call puts the settings in force, and reports bad ones.
pub fn settings() -> &'static Settings {
    static SETTINGS: Lazy<Settings> = Lazy::new(|| {
        let variable = |name: &str| Some(std::env::var_os(name)?.to_string_lossy().into_owned());
        let settings = Settings::read(&mut Reader { variable: &variable, complain: &mut print_line });
        if let Some(threads) = settings.threads {
            patina_render::set_thread_limit(threads);
        }
        if settings.baseline_simd {
            Level::BASELINE.choose();
        }
        let observer = settings.writes_perf_map.then_some(super::perf_map::add as _);
        Generation { is_enabled: !settings.interprets_shaders, observer }.choose();
        if settings.debug {
            super::error::want_sentences();
        }
        settings
    });
    &SETTINGS
}

/// Writes a line on stderr. A closed stderr is no reason to stop.
pub fn print_line(text: &str) {
    let _uncancellable = crate::cancellation::Uncancellable::begin();
    std::io::stderr().write_all(format!("patina: {text}\n").as_bytes()).ok();
}

struct Reader<'a> {
    variable: &'a dyn Fn(&str) -> Option<String>,
    complain: &'a mut dyn FnMut(&str),
}

impl Reader<'_> {
    fn get<T>(&mut self, name: &str, expected: &str, parse: impl Fn(&str) -> Option<T>) -> Option<T> {
        let text = (self.variable)(name).filter(|text| !text.trim().is_empty())?;
        let value = parse(text.trim());
        if value.is_none() {
            (self.complain)(&format!("ignoring {name}={text:?}: expected {expected}; using the default"));
        }
        value
    }
}

impl Settings {
    fn read(reader: &mut Reader) -> Settings {
        let threads = reader
            .get("PATINA_THREADS", "a number from 1", |text| text.parse().ok().filter(|&threads| threads > 0))
            .or_else(|| reader.get("LP_NUM_THREADS", "a number", |text| Some(text.parse::<usize>().ok()?.max(1))));
        let baseline_simd =
            reader.get("PATINA_SIMD", "baseline or best", |text| parse_switch(text, "baseline", "best"));
        let jit = reader.get("PATINA_JIT", "0 or 1", |text| parse_switch(text, "1", "0"));
        let perf_map = reader.get("PATINA_PERF_MAP", "0 or 1", |text| parse_switch(text, "1", "0"));
        let debug = reader
            .get("PATINA_DEBUG", "0 or 1", |text| parse_switch(text, "1", "0"))
            .or_else(|| reader.get("MESA_DEBUG", "", |text| Some(text != "0" && !text.contains("silent"))));
        let offered = Features::matching(|_| true);
        let versions = offered.members().filter(|feature| !feature.is_extension);
        // Version 1.0 lacks texture objects, which everything relies on.
        let versions: Vec<_> = versions.filter_map(|version| version.compatibility).skip(1).collect();
        let latest = versions[versions.len() - 1];
        let expected = format!("a version from 1.1 to {latest}");
        let version = ["PATINA_GL_VERSION", "MESA_GL_VERSION_OVERRIDE"]
            .iter()
            .find_map(|name| reader.get(name, &expected, |text| parse_version(text, &versions)))
            .unwrap_or(latest);
        let expected =
            "copy-format-enum, clamp-to-edge, lenient-parameters, lenient-shaders or vertex-fog, with commas";
        let quirks = reader.get("PATINA_QUIRKS", expected, parse_quirks);
        let last_year = reader.get("MESA_EXTENSION_MAX_YEAR", "a year", |text| text.parse().ok()).unwrap_or(u16::MAX);
        let too_new = Features::matching(|feature| feature.is_extension && feature.year > last_year);
        let expected = "extensions that Patina has, each after + or -";
        let changes = reader.get("MESA_EXTENSION_OVERRIDE", expected, parse_override);
        let Override { added, removed } = changes.unwrap_or_default();
        Settings {
            debug: debug.unwrap_or(false),
            version,
            enabled: offered.without(too_new | removed) | added,
            forced: added,
            quirks: quirks.unwrap_or_default(),
            threads,
            baseline_simd: baseline_simd.unwrap_or(false),
            interprets_shaders: jit == Some(false),
            writes_perf_map: perf_map == Some(true),
        }
    }
}

fn parse_switch(text: &str, on: &str, off: &str) -> Option<bool> {
    (text == on || text == off).then_some(text == on)
}

/// Mesa's suffixes choose a profile, which here is the program's choice.
fn parse_version(text: &str, versions: &[Version]) -> Option<Version> {
    let text = text.trim_end_matches("COMPAT").trim_end_matches("FC");
    versions.iter().copied().find(|version| version.to_string() == text)
}

fn parse_quirks(text: &str) -> Option<Quirks> {
    let mut quirks = Quirks::default();
    for name in text.split(',') {
        match name.trim() {
            "copy-format-enum" => quirks.copy_format_enum = true,
            "clamp-to-edge" => quirks.clamp_to_edge = true,
            "lenient-parameters" => quirks.lenient_parameters = true,
            "lenient-shaders" => quirks.lenient_shaders = true,
            "vertex-fog" => quirks.vertex_fog = true,
            "" => {}
            _ => return None,
        }
    }
    Some(quirks)
}

#[derive(Default)]
struct Override {
    added: Features,
    removed: Features,
}

/// Removing an extension that we lack is fine. Adding one is not. The last word on an extension holds.
fn parse_override(text: &str) -> Option<Override> {
    let mut changes = Override::default();
    for word in text.split_whitespace() {
        let name = word.trim_start_matches(['+', '-']);
        let named = Features::matching(|feature| feature.is_extension && feature.name == name);
        if word.starts_with('-') {
            changes.added = changes.added.without(named);
            changes.removed |= named;
        } else if named != Features::NONE {
            changes.added |= named;
        } else {
            return None;
        }
    }
    Some(changes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::feature::*;

    fn read(variables: &[(&str, &str)]) -> (Settings, Vec<String>) {
        let variable = |name: &str| variables.iter().find(|pair| pair.0 == name).map(|pair| pair.1.to_string());
        let mut lines = Vec::new();
        let settings =
            Settings::read(&mut Reader { variable: &variable, complain: &mut |line| lines.push(line.into()) });
        (settings, lines)
    }

    #[test]
    fn a_bad_setting_gets_one_line_and_the_default() {
        for variable in [
            ("PATINA_THREADS", "0"),
            ("LP_NUM_THREADS", "-1"),
            ("PATINA_SIMD", "mmx"),
            ("PATINA_DEBUG", "loud"),
            ("PATINA_GL_VERSION", "1.7"),
            ("MESA_GL_VERSION_OVERRIDE", "4.5"),
            ("PATINA_QUIRKS", "clamp-to-edge,other"),
            ("MESA_EXTENSION_MAX_YEAR", "soon"),
            ("MESA_EXTENSION_OVERRIDE", "+GL_ARB_compute_shader"),
        ] {
            let (settings, lines) = read(&[variable]);
            assert_eq!(settings, read(&[]).0);
            assert!(lines.len() == 1 && lines[0].contains(variable.0), "{lines:?}");
        }
    }

    #[test]
    fn our_variables_win_over_mesas() {
        let (settings, _) =
            read(&[("PATINA_THREADS", "3"), ("LP_NUM_THREADS", "0"), ("MESA_GL_VERSION_OVERRIDE", "1.4")]);
        assert_eq!((settings.threads, settings.version), (Some(3), Version(1, 4)));
        assert_eq!(read(&[("LP_NUM_THREADS", "0")]).0.threads, Some(1));
    }

    #[test]
    fn age_year_and_override_hide_extensions() {
        let advertised = |variables: &[_]| {
            let settings = read(variables).0;
            crate::gl::Profile { version: settings.version, ..Default::default() }.advertised(&settings)
        };
        let hidden = |variable| advertised(&[]).without(advertised(&[variable]));
        let later = V1_3 | V2_0 | ARB_DEPTH_TEXTURE | ARB_TEXTURE_NON_POWER_OF_TWO;
        assert_eq!(later.without(hidden(("PATINA_GL_VERSION", "1.2"))), Features::NONE);
        assert!(!hidden(("PATINA_GL_VERSION", "1.2")).has(V1_2 | ARB_IMAGING));
        let after_2011 = hidden(("MESA_EXTENSION_MAX_YEAR", "2011"));
        assert!(after_2011.has(KHR_DEBUG) && !after_2011.has(ARB_TEXTURE_STORAGE | V2_1));
        assert_eq!(hidden(("MESA_EXTENSION_OVERRIDE", "-GL_ARB_sync -GL_NV_fence +GL_EXT_abgr")), ARB_SYNC);
    }
}
