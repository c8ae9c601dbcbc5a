//! The words that each dialect keeps for itself (§3.6 of each specification).

use super::dialect::{Dialect, NEVER};
use super::types::Type;

impl Dialect {
    /// Whether the word cannot be a name: it is a keyword, or is kept for a later version.
    pub fn reserves(&self, word: &str) -> bool {
        let is_es_3 = self.since(NEVER, 300);
        match word {
            "attribute"
            | "const"
            | "uniform"
            | "varying"
            | "break"
            | "continue"
            | "do"
            | "for"
            | "while"
            | "if"
            | "else"
            | "in"
            | "out"
            | "inout"
            | "true"
            | "false"
            | "discard"
            | "return"
            | "struct"
            | "asm"
            | "class"
            | "union"
            | "enum"
            | "typedef"
            | "template"
            | "this"
            | "goto"
            | "switch"
            | "default"
            | "inline"
            | "noinline"
            | "volatile"
            | "public"
            | "static"
            | "extern"
            | "external"
            | "interface"
            | "long"
            | "short"
            | "double"
            | "half"
            | "fixed"
            | "unsigned"
            | "input"
            | "output"
            | "hvec2"
            | "hvec3"
            | "hvec4"
            | "dvec2"
            | "dvec3"
            | "dvec4"
            | "fvec2"
            | "fvec3"
            | "fvec4"
            | "sizeof"
            | "cast"
            | "namespace"
            | "using"
            | "sampler1D"
            | "sampler3D"
            | "sampler1DShadow"
            | "sampler2DShadow"
            | "sampler2DRect"
            | "sampler3DRect"
            | "sampler2DRectShadow" => true,
            "packed" => !is_es_3,
            "invariant" => self.since(120, 100),
            "lowp" | "mediump" | "highp" | "precision" => self.since(120, 100) || self.has_precision(),
            "centroid" => self.since(120, 300) || self.has_integers(),
            "flat" => self.since(130, 100) || self.has_integers(),
            "noperspective" => self.has_integers(),
            "superp" => self.since(130, 100),
            "smooth" | "case" | "common" | "partition" | "active" | "filter" | "samplerBuffer" => self.since(130, 300),
            "row_major" => self.since(130, NEVER),
            "layout" => self.has_layouts(),
            "coherent" | "restrict" | "readonly" | "writeonly" | "resource" | "atomic_uint" | "patch" | "sample"
            | "subroutine" => is_es_3,
            _ if is_image_type(word) => self.since(130, if word.ends_with("Shadow") { NEVER } else { 300 }),
            _ if is_es_3 => Type::named(word).is_some() && !word.contains("CubeArray") && !word.contains("External"),
            _ => self.named_type(word).is_some(),
        }
    }
}

fn is_image_type(word: &str) -> bool {
    let plain = ["1D", "2D", "3D", "Cube", "1DArray", "2DArray", "Buffer"];
    let shadows = ["1DShadow", "2DShadow", "1DArrayShadow", "2DArrayShadow"];
    if let Some(target) = word.strip_prefix("image") {
        return plain.contains(&target) || shadows.contains(&target);
    }
    word.strip_prefix("iimage").or(word.strip_prefix("uimage")).is_some_and(|target| plain.contains(&target))
}
