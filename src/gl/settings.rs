//! The environment variables, read once per process. `docs/settings.md` describes them.

use std::io::Write;

use once_cell::sync::Lazy;
use patina_simd::Level;

use super::feature::{EXTENSIONS, Features, VERSIONS, Version};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Quirks {
    /// A bad internal format in glCopyTexImage* is GL_INVALID_ENUM.
    pub copy_format_enum: bool,
    /// GL_CLAMP behaves as GL_CLAMP_TO_EDGE.
    pub clamp_to_edge: bool,
}

#[derive(Debug, PartialEq)]
pub struct Settings {
    /// Whether errors and warnings are explained on stderr.
    pub debug: bool,
    /// The version of every context.
    pub version: Version,
    pub features: Features,
    pub quirks: Quirks,
    threads: Option<usize>,
    baseline_simd: bool,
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
        if settings.debug {
            super::error::want_sentences();
        }
        settings
    });
    &SETTINGS
}

/// Writes a line on stderr. A closed stderr is no reason to stop.
pub fn print_line(text: &str) {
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
        let debug = reader
            .get("PATINA_DEBUG", "0 or 1", |text| parse_switch(text, "1", "0"))
            .or_else(|| reader.get("MESA_DEBUG", "", |text| Some(text != "0" && !text.contains("silent"))));
        let version = ["PATINA_GL_VERSION", "MESA_GL_VERSION_OVERRIDE"]
            .iter()
            .find_map(|name| reader.get(name, "a version from 1.1 to 2.1", parse_version))
            .unwrap_or(Version::LATEST);
        let quirks = reader.get("PATINA_QUIRKS", "copy-format-enum or clamp-to-edge, with commas", parse_quirks);
        let last_year = reader.get("MESA_EXTENSION_MAX_YEAR", "a year", |text| text.parse().ok()).unwrap_or(u16::MAX);

        let versions = VERSIONS.iter().filter(|(number, _)| *number <= version).map(|(_, feature)| feature);
        let extensions =
            EXTENSIONS.iter().filter(|extension| extension.since <= version && extension.year <= last_year);
        let features = versions.chain(extensions.map(|extension| &extension.feature)).sum();
        let expected = "extensions that Patina has, each after + or -";
        let overridden = reader.get("MESA_EXTENSION_OVERRIDE", expected, |text| override_extensions(features, text));
        Settings {
            debug: debug.unwrap_or(false),
            version,
            features: overridden.unwrap_or(features),
            quirks: quirks.unwrap_or_default(),
            threads,
            baseline_simd: baseline_simd.unwrap_or(false),
        }
    }

    pub fn extensions(&self) -> impl Iterator<Item = &'static str> {
        EXTENSIONS.iter().filter(|extension| self.features & extension.feature != 0).map(|extension| extension.name)
    }
}

fn parse_switch(text: &str, on: &str, off: &str) -> Option<bool> {
    (text == on || text == off).then_some(text == on)
}

fn parse_version(text: &str) -> Option<Version> {
    let text = text.trim_end_matches("COMPAT");
    VERSIONS[1..].iter().map(|&(version, _)| version).find(|version| version.to_string() == text)
}

fn parse_quirks(text: &str) -> Option<Quirks> {
    let mut quirks = Quirks::default();
    for name in text.split(',') {
        match name.trim() {
            "copy-format-enum" => quirks.copy_format_enum = true,
            "clamp-to-edge" => quirks.clamp_to_edge = true,
            "" => {}
            _ => return None,
        }
    }
    Some(quirks)
}

/// Removing an extension that we lack is fine. Adding one is not.
fn override_extensions(features: Features, text: &str) -> Option<Features> {
    let find = |name: &str| EXTENSIONS.iter().find(|extension| extension.name == name).map(|found| found.feature);
    text.split_whitespace().try_fold(features, |features, word| match word.strip_prefix('-') {
        Some(name) => Some(features & !find(name).unwrap_or(0)),
        None => Some(features | find(word.trim_start_matches('+'))?),
    })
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
        let hidden = |variable| read(&[]).0.features & !read(&[variable]).0.features;
        let later = V1_3 | V2_0 | ARB_DEPTH_TEXTURE | ARB_TEXTURE_NON_POWER_OF_TWO;
        assert_eq!(hidden(("PATINA_GL_VERSION", "1.2")) & (later | V1_2 | ARB_IMAGING), later);
        assert_eq!(hidden(("MESA_EXTENSION_MAX_YEAR", "2011")), KHR_DEBUG | ARB_DIRECT_STATE_ACCESS);
        assert_eq!(hidden(("MESA_EXTENSION_OVERRIDE", "-GL_ARB_sync -GL_NV_fence +GL_EXT_abgr")), ARB_SYNC);
    }
}
