//! The commands that are another command under a selector: reads `direct-commands.txt`.

use std::collections::HashMap;

use super::data_lines;
use super::variant::Variant;

/// A heading of the file.
#[derive(Clone, Copy)]
pub struct Selection {
    /// Such as `Texture(0,1)`.
    selector: &'static str,
    /// An enumerant that comes before the arguments that are passed on.
    pub target: Option<&'static str>,
    /// The first of the arguments that are passed on.
    pub first_passed: usize,
}

impl Selection {
    fn read(heading: &'static str) -> Selection {
        let words: Vec<_> = heading.trim_matches(['[', ']']).split(' ').collect();
        let first_passed = words[words.len() - 1].trim_end_matches('.').parse().expect("an argument's number");
        Selection { selector: words[0], target: (words.len() == 3).then(|| words[1]), first_passed }
    }

    /// The selector in Rust, for a command with so many parameters.
    pub fn selector(&self, parameters: usize) -> String {
        let numbered = self.selector.replace("last", &(parameters - 1).to_string());
        format!("crate::gl::Selector::{}", numbered.replace('(', "(a").replace(',', ", a"))
    }
}

pub struct DirectCommands(HashMap<&'static str, (&'static str, Selection)>);

impl DirectCommands {
    pub fn load() -> DirectCommands {
        let mut commands = HashMap::new();
        let mut selection = None;
        for line in data_lines(include_str!("direct-commands.txt")) {
            if line.starts_with('[') {
                selection = Some(Selection::read(line));
                continue;
            }
            for pair in line.split_whitespace() {
                let (direct, plain) = pair.split_once('=').unwrap_or((pair, pair));
                commands.insert(direct, (plain, selection.expect("a heading comes first")));
            }
        }
        DirectCommands(commands)
    }

    /// The command that this one stands for, if any. Both names have their `gl`.
    pub fn get(&self, name: &str) -> Option<(String, Selection)> {
        let name = name.strip_prefix("gl")?.strip_suffix("EXT")?;
        if let Some(&(plain, selection)) = self.0.get(name) {
            return Some((format!("gl{plain}"), selection));
        }
        let family = Variant::of(name)?.base;
        let &(plain, selection) = self.0.get(format!("{family}#").as_str())?;
        Some((format!("gl{}", plain.replace('#', &name[family.len()..])), selection))
    }
}
