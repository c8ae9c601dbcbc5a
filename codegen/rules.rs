//! What the specification says about commands and the registry does not: reads `roles.txt`. Names are without `gl`.

use std::collections::HashMap;

use super::data_lines;
use super::variant::Variant;

#[derive(Clone, Copy)]
pub struct Rule {
    /// The name of the command's `Role`.
    pub role: &'static str,
    /// A display list compiles it as it stands.
    pub is_listed: bool,
    pub does_no_arithmetic: bool,
}

pub struct Rules(HashMap<&'static str, Rule>);

impl Rules {
    pub fn load() -> Rules {
        let mut rules = HashMap::new();
        let mut rule = None;
        for line in data_lines(include_str!("roles.txt")) {
            if let Some(heading) = line.strip_prefix('[') {
                let words: Vec<_> = heading.trim_end_matches(']').split(' ').collect();
                let does_no_arithmetic = words.contains(&"integer");
                rule = Some(Rule { role: words[0], is_listed: words[1] == "listed", does_no_arithmetic });
                continue;
            }
            for name in line.split_whitespace() {
                let earlier = rules.insert(name, rule.expect("a heading comes first"));
                assert!(earlier.is_none(), "codegen/roles.txt has {name} twice");
            }
        }
        Rules(rules)
    }

    pub fn get(&self, name: &str) -> Option<Rule> {
        let family = || {
            let Variant { base, vendor, .. } = Variant::of(name)?;
            self.0.get(format!("{base}#{vendor}").as_str())
        };
        self.0.get(name).or_else(family).copied()
    }
}

/// What a command returns when it fails.
pub fn failure_value(name: &str) -> &'static str {
    match name {
        "ClientWaitSync" => "crate::gl::consts::GL_WAIT_FAILED",
        "GetAttribLocation" | "GetUniformLocation" | "GetFragDataLocation" | "GetFragDataIndex" => "-1",
        "GetUniformBlockIndex" => "crate::gl::consts::GL_INVALID_INDEX",
        _ => "Default::default()",
    }
}
