//! Framebuffer configurations, and matching them against an attribute list. GLX and EGL each bring their own table.

use std::collections::BTreeSet;

use patina_render::SAMPLES;

use super::arguments::Handle;
use super::global::Global;
use super::host::explain;
use super::x11::{Geometry, PixelFormat, Visual};
use crate::gl;

#[derive(Debug, PartialEq, Eq)]
pub struct Config {
    /// Counts from 1 on each screen.
    pub id: i32,
    pub screen: usize,
    pub has_windows: bool,
    pub visual: Option<Visual>,
    pub buffers: gl::Config,
}

/// Lists are never freed, because programs use a handle with other connections and after closing its own. Equal lists
/// are one, so reopening a display costs no memory.
static LISTS: Global<Vec<&'static [Config]>> = Global::new(Vec::new());

impl Config {
    pub fn list(
        screen: usize,
        has_windows: bool,
        kinds: impl Iterator<Item = (Option<Visual>, gl::Config)>,
    ) -> &'static [Config] {
        let list: Vec<_> =
            kinds.zip(1..).map(|((visual, buffers), id)| Config { id, screen, has_windows, visual, buffers }).collect();
        LISTS.with(|lists| {
            lists.iter().copied().find(|&known| known == list).unwrap_or_else(|| {
                let list = &*list.leak();
                lists.push(list);
                list
            })
        })
    }

    pub fn handle(&'static self) -> Handle {
        std::ptr::from_ref(self).addr()
    }

    pub fn in_list(list: &'static [Config], handle: Handle) -> Option<&'static Config> {
        list.get(handle.wrapping_sub(list.as_ptr().addr()) / size_of::<Config>())
            .filter(|found| found.handle() == handle)
    }

    pub fn find(handle: Handle) -> Option<&'static Config> {
        LISTS.with(|lists| lists.iter().find_map(|list| Config::in_list(list, handle)))
    }

    pub fn is_color_index(&self) -> bool {
        self.buffers.index_bits != 0
    }

    pub fn buffer_size(&self) -> i32 {
        (self.buffers.color_bits.iter().sum::<u8>() + self.buffers.index_bits).into()
    }

    pub fn samples(&self) -> i32 {
        if self.buffers.multisampled { SAMPLES as i32 } else { 0 }
    }

    /// The format of a pixmap's pixels, if this configuration can draw in it.
    pub fn format_in_pixmap(&self, geometry: Geometry) -> Option<PixelFormat> {
        let format = self.visual?.format;
        (geometry.screen == self.screen && geometry.depth == format.depth).then_some(format)
    }

    /// The same for a window. Any visual of the right depth and kind will do.
    pub fn format_in_window(&self, geometry: Geometry, visual: Option<Visual>) -> Option<PixelFormat> {
        self.format_in_pixmap(geometry)?;
        Some(visual?.format).filter(|format| format.is_indexed() == self.is_color_index())
    }

    pub fn visual_id(&self) -> i32 {
        self.visual.map_or(0, |visual| visual.id as i32)
    }
}

/// Every set of buffers that can be shown in a format, the most useful first. Colours have 8 bits at any depth.
pub fn buffer_sets(format: Option<PixelFormat>) -> Vec<gl::Config> {
    let index_bits = format.filter(PixelFormat::is_indexed).map_or(0, |format| format.depth);
    let shows_alpha = format.is_some_and(|format| format.alpha_mask() != 0);
    let every_set = (0..96).map(|number: usize| {
        let [single, opaque, no_accum, multisampled] = [1, 2, 4, 8].map(|bit| number & bit != 0);
        let (depth_bits, stencil_bits) = [(24, 8), (24, 0), (0, 0)][number / 16 % 3];
        let color_bits = if index_bits != 0 { [0; 4] } else { [8, 8, 8, if opaque { 0 } else { 8 }] };
        let accum_bits = color_bits.map(|bits| if no_accum { 0 } else { 2 * bits });
        let double_buffered = !single;
        let srgb_capable = number >= 48;
        let set = gl::Config {
            color_bits,
            index_bits,
            depth_bits,
            stencil_bits,
            accum_bits,
            double_buffered,
            multisampled,
            srgb_capable,
            ..gl::Config::default()
        };
        let is_offered = match index_bits {
            0 => !(opaque && shows_alpha) && (!srgb_capable || (!opaque && no_accum && stencil_bits != 0)),
            _ => opaque && no_accum && !multisampled && !srgb_capable,
        };
        is_offered.then_some(set)
    });
    every_set.flatten().collect()
}

/// Adds sets with auxiliary buffers, without and with a right eye, which only GLX can ask for. A buffer costs nothing
/// until it is used, so only the fullest sets need such twins.
pub fn with_more_color_buffers(mut sets: Vec<gl::Config>) -> Vec<gl::Config> {
    let is_fullest = |set: &gl::Config| set.stencil_bits != 0 && (set.index_bits != 0 || set.accum_bits[3] != 0);
    let fullest: Vec<_> = sets.iter().copied().filter(is_fullest).collect();
    for stereo in [false, true] {
        sets.extend(fullest.iter().map(|&set| gl::Config { stereo, has_aux_buffers: true, ..set }));
    }
    sets
}

pub const DONT_CARE: i32 = -1;

#[derive(Clone, Copy)]
pub enum Test {
    AtLeast,
    Exact,
    /// The configuration has all the wanted bits.
    Mask,
    /// As `AtLeast`, but 24 bits pass for 32. Old programs ask for that when they mean the most there is.
    DepthBits,
    Ignored,
}

pub struct Attribute {
    pub name: i32,
    pub spelling: &'static str,
    /// What is wanted unless the program says otherwise.
    pub default: i32,
    pub test: Test,
    pub value: fn(&Config) -> i32,
}

/// An `Attribute` from its name, default, test and value.
macro_rules! attribute {
    ($name:ident, $default:expr, $test:expr, $value:expr $(,)?) => {
        $crate::winsys::config::Attribute {
            name: $name,
            spelling: stringify!($name),
            default: $default,
            test: $test,
            value: $value,
        }
    };
}
pub(super) use attribute;

impl Attribute {
    fn passes(&self, config: &Config, wanted: i32) -> bool {
        let value = (self.value)(config);
        match self.test {
            _ if wanted == DONT_CARE => true,
            Test::AtLeast => value >= wanted,
            Test::DepthBits => value >= wanted || (value == 24 && wanted <= 32),
            Test::Exact => value == wanted,
            Test::Mask => value & wanted == wanted,
            Test::Ignored => true,
        }
    }
}

pub struct Table(pub &'static [Attribute]);

impl Table {
    pub fn has(&self, name: i32) -> bool {
        self.0.iter().any(|attribute| attribute.name == name)
    }

    pub fn value(&self, config: &Config, name: i32) -> Option<i32> {
        self.0.iter().find(|attribute| attribute.name == name).map(|attribute| (attribute.value)(config))
    }

    /// None if the list has an unknown name.
    pub fn wish(&self, list: impl IntoIterator<Item = (i32, i32)>) -> Option<Wish> {
        let mut wish = Wish(self.0.iter().map(|attribute| (attribute, attribute.default)).collect());
        list.into_iter().try_for_each(|(name, value)| wish.set(name, value))?;
        Some(wish)
    }
}

/// The value that the program wants for each attribute.
pub struct Wish(Vec<(&'static Attribute, i32)>);

impl Wish {
    pub fn get(&self, name: i32) -> i32 {
        self.0.iter().find(|(attribute, _)| attribute.name == name).map_or(DONT_CARE, |&(_, wanted)| wanted)
    }

    pub fn set(&mut self, name: i32, value: i32) -> Option<()> {
        let known = self.0.iter_mut().find(|(attribute, _)| attribute.name == name);
        if known.is_none() {
            explain(|| format!("no configuration has the attribute {name:#x}, for which {value} is wanted"));
        }
        known.map(|(_, wanted)| *wanted = value)
    }

    /// The configurations that qualify. If the attribute `id_name` is given, it alone decides.
    pub fn select(&self, configs: &'static [Config], id_name: i32) -> Vec<&'static Config> {
        let has_id = self.get(id_name) != DONT_CARE;
        let mut found: Vec<_> = configs.iter().collect();
        for &(attribute, wanted) in self.0.iter().filter(|(attribute, _)| !has_id || attribute.name == id_name) {
            if !found.iter().any(|config| attribute.passes(config, wanted)) {
                explain(|| self.refusal(attribute, &found));
                return Vec::new();
            }
            found.retain(|config| attribute.passes(config, wanted));
        }
        found
    }

    /// Says what was asked for, and what the configurations that got as far as `failed` have for it.
    fn refusal(&self, failed: &Attribute, candidates: &[&Config]) -> String {
        let asked =
            self.0.iter().filter(|(attribute, wanted)| *wanted != attribute.default || attribute.name == failed.name);
        let asked: Vec<_> = asked.map(|(attribute, wanted)| format!("{} {wanted}", attribute.spelling)).collect();
        let offered: BTreeSet<_> = candidates.iter().map(|config| (failed.value)(config)).collect();
        format!(
            "no configuration has {}: the values on offer for {} are {offered:?}",
            asked.join(", "),
            failed.spelling
        )
    }

    /// The sum of those of the named sizes that the program asked for. More is better.
    pub fn wanted_bits(&self, config: &Config, names: &[i32]) -> i32 {
        let asked = self.0.iter().filter(|(attribute, wanted)| *wanted > 0 && names.contains(&attribute.name));
        asked.map(|(attribute, _)| (attribute.value)(config)).sum()
    }
}
