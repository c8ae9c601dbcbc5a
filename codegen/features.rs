//! The versions and extensions on offer: reads `extensions.txt`, and writes it out as constants and a table.

use super::data_lines;

/// A version or an extension. Its index is its bit in a feature set.
pub struct Feature {
    pub name: &'static str,
    year: u16,
    /// The earliest desktop version that has it, such as `1.4`.
    desktop: Option<&'static str>,
    is_in_core: bool,
    /// Such as `1.1` and `2.0`.
    es: Vec<&'static str>,
    /// The names of the features that include it.
    included_in: Vec<String>,
    /// The names of the features that it includes.
    parts: Vec<String>,
    /// The feature whose function it repeats.
    like: Option<&'static str>,
    is_only_in_long_list: bool,
}

/// The name of the first feature, which stands for what the core profile removed.
pub const COMPATIBILITY: &str = "COMPATIBILITY";

impl Feature {
    fn named(name: &'static str) -> Feature {
        Feature {
            name,
            year: 0,
            desktop: None,
            is_in_core: false,
            es: Vec::new(),
            included_in: Vec::new(),
            parts: Vec::new(),
            like: None,
            is_only_in_long_list: false,
        }
    }

    fn read(line: &'static str) -> Feature {
        let columns: Vec<_> = line.split_whitespace().collect();
        let mut feature = Feature::named(columns[0]);
        feature.year = columns[1].parse().expect("a year");
        for context in columns[2].split(',') {
            match context.strip_prefix("es") {
                Some(version) => feature.es.push(version),
                None if context == "core" => feature.is_in_core = true,
                None => feature.desktop = Some(context),
            }
        }
        for &note in &columns[3..] {
            match note.split_once('=') {
                Some(("in", whole)) => feature.included_in.push(full_name(whole)),
                Some(("has", parts)) => feature.parts.extend(parts.split(',').map(full_name)),
                Some(("like", other)) => feature.like = Some(other),
                None if note == "long" => feature.is_only_in_long_list = true,
                _ => panic!("codegen/extensions.txt: {note} is not a note"),
            }
        }
        feature
    }

    /// Whether some context has it that the registry's `api` attribute describes.
    pub fn is_in_api(&self, api: &str) -> bool {
        match api {
            "gl" => self.desktop.is_some(),
            "gles1" => self.es.contains(&"1.1"),
            "gles2" => self.es.iter().any(|&version| version != "1.1"),
            _ => false,
        }
    }
}

/// The registry's name for `3.0` or `es3.0`. An extension's name stays as it is.
fn full_name(short: &str) -> String {
    match short.strip_prefix("es") {
        _ if short.starts_with("GL_") => short.into(),
        Some("1.1") => "GL_VERSION_ES_CM_1_0".into(),
        Some(version) => format!("GL_ES_VERSION_{}", version.replace('.', "_")),
        None => format!("GL_VERSION_{}", short.replace('.', "_")),
    }
}

fn constant_name(name: &str) -> String {
    // The registry describes ES 1.1 under the number 1.0.
    let name = name.replace("GL_VERSION_ES_CM_1_0", "ES1_1").replace("GL_ES_VERSION_", "ES");
    name.replace("GL_VERSION_", "V").trim_start_matches("GL_").to_uppercase()
}

pub fn load() -> Vec<Feature> {
    let listed = data_lines(include_str!("extensions.txt")).map(Feature::read);
    [Feature::named(COMPATIBILITY)].into_iter().chain(listed).collect()
}

pub fn generate(features: &[Feature]) -> String {
    let version = |number: &str| format!("Version({})", number.replace('.', ", "));
    let optional = |number: Option<&str>| number.map_or("None".into(), |number| format!("Some({})", version(number)));
    let mut constants = format!("const WORDS: usize = {};\n", features.len().div_ceil(64));
    let mut rows = String::new();
    for (bit, feature) in features.iter().enumerate() {
        let Feature { name, year, .. } = feature;
        constants += &format!("pub const {}: Features = Features::bit({bit});\n", constant_name(name));
        let is_part = |other: &&Feature| other.included_in.iter().any(|whole| whole == name);
        let parts = features.iter().filter(is_part).map(|part| part.name).chain(feature.like);
        let parts = parts.chain(feature.parts.iter().map(String::as_str));
        let includes: String = parts.map(|part| format!(".or({})", constant_name(part))).collect();
        rows += &format!(
            "Feature {{ name: {name:?}, year: {year}, compatibility: {}, core: {}, es1: {}, es2: {}, \
             is_extension: {}, is_only_in_long_list: {}, includes: Features::NONE{includes} }},\n",
            optional(feature.desktop),
            optional(feature.desktop.filter(|_| feature.is_in_core)),
            feature.is_in_api("gles1"),
            optional(feature.es.iter().copied().find(|&version| version != "1.1")),
            name.starts_with("GL_") && !name.contains("_VERSION_"),
            feature.is_only_in_long_list || feature.like.is_some(),
        );
    }
    format!("{constants}pub static FEATURES: &[Feature] = &[{rows}];\n")
}
