//! The enumerants of GLX and EGL.

/// A constant of C's `int` for each enumerant of the registry `xml` that is a plain number and starts with `prefix`.
pub fn enumerants(xml: &[u8], prefix: &str) -> String {
    let document = super::registry::parse(xml);
    let constant = |node: roxmltree::Node| {
        let name = node.attribute("name")?;
        let text = node.attribute("value")?;
        let value = text.strip_prefix("0x").map_or(text.parse(), |digits| u32::from_str_radix(digits, 16)).ok()?;
        name.starts_with(prefix).then(|| format!("pub const {}: i32 = {};\n", name.to_uppercase(), value as i32))
    };
    document.descendants().filter(|node| node.has_tag_name("enum")).filter_map(constant).collect()
}
