//! Commands that differ only by the size and type of their arguments.

/// A command's name taken apart: `Color`, `3`, `ub`, `v`, `EXT`.
pub struct Variant<'a> {
    pub base: &'a str,
    pub size: &'a str,
    pub is_vector: bool,
    pub vendor: &'a str,
}

impl Variant<'_> {
    /// The name alone cannot tell: `Enablei` looks like a variant of `Enable`.
    pub fn of(name: &str) -> Option<Variant<'_>> {
        let (rest, vendor) = name.split_at(name.trim_end_matches(|letter: char| letter.is_ascii_uppercase()).len());
        let (rest, is_vector) = rest.strip_suffix('v').map_or((rest, false), |rest| (rest, true));
        let types = ["ui64", "i64", "ub", "us", "ui", "b", "s", "i", "f", "d", "x"];
        let rest = types.iter().find_map(|suffix| rest.strip_suffix(suffix))?;
        let first_digit = rest.find(|letter: char| letter.is_ascii_digit());
        let (base, size) = rest.split_at(first_digit.unwrap_or(rest.len()));
        Some(Variant { base, size, is_vector, vendor })
    }
}
