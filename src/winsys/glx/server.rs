//! What GLX keeps for each of the program's displays.

use std::collections::VecDeque;
use std::ffi::c_int;
use std::sync::Arc;

use crate::winsys::arguments::In;
use crate::winsys::config::{Config, buffer_sets, with_more_color_buffers};
use crate::winsys::global::Global;
use crate::winsys::x11::{CloseHook, Connection, ExtensionCodes, Visual, VisualInfo, XDisplay};

/// For a server with no GLX: numbers from the top of their ranges, which servers give out last.
const UNASSIGNED_CODES: ExtensionCodes =
    ExtensionCodes { number: 0, major_opcode: 255, first_event: 127, first_error: 242 };

const REMEMBERED_CHOICES: usize = 64;

pub struct Server {
    pub display: XDisplay,
    pub connection: Arc<Connection>,
    pub codes: ExtensionCodes,
    screens: Vec<&'static [Config]>,
    /// A server may have fewer visuals than we have configurations. A visual then stands for the configuration that it
    /// was given out for. These are the latest, with the address of each one's `XVisualInfo`.
    choices: Global<VecDeque<(usize, &'static Config)>>,
}

static SERVERS: Global<Vec<Arc<Server>>> = Global::new(Vec::new());

impl Server {
    /// A display that is new to us will call `on_close`, which must `forget` it.
    pub fn of(display: XDisplay, on_close: CloseHook) -> Option<Arc<Server>> {
        let known = || SERVERS.with(|all| all.iter().find(|server| server.display == display).cloned());
        known().or_else(|| {
            let connection = Connection::of_display(display)?;
            let screens = (0..connection.screens()).map(|screen| configs_of_screen(&connection, screen)).collect();
            let codes = display.extension(c"GLX").unwrap_or(UNASSIGNED_CODES);
            display.on_close(on_close)?;
            let server = Arc::new(Server { display, connection, codes, screens, choices: Global::default() });
            SERVERS.with(|all| all.push(server));
            known()
        })
    }

    pub fn forget(display: XDisplay) {
        drop(SERVERS.with(|all| all.extract_if(.., |server| server.display == display).collect::<Vec<_>>()));
    }

    pub fn configs(&self, screen: c_int) -> Option<&'static [Config]> {
        self.screens.get(usize::try_from(screen).ok()?).copied()
    }

    /// The address of a new `XVisualInfo` that stands for the configuration.
    pub fn choose(&self, config: &'static Config) -> Option<usize> {
        let address = self.display.new_visual_info(config.screen, config.visual?.id)?;
        self.choices.with(|choices| {
            choices.truncate(REMEMBERED_CHOICES - 1);
            choices.push_front((address, config));
        });
        Some(address)
    }

    pub fn config_of_info(&self, info: In<VisualInfo>) -> Option<&'static Config> {
        let VisualInfo { screen, id, .. } = info.get()?;
        self.config_of_visual(screen as usize, self.connection.visual(screen as usize, id)?, info.address())
    }

    /// `address` is that of the visual's `XVisualInfo`, or 0.
    pub fn config_of_visual(&self, screen: usize, visual: Visual, address: usize) -> Option<&'static Config> {
        let chosen = self.choices.with(|choices| {
            let fitting = choices.iter().filter(|(_, config)| config.screen == screen && config.visual == Some(visual));
            fitting.min_by_key(|choice| choice.0 != address).map(|choice| choice.1)
        });
        let alike = |config: &&Config| config.visual.is_some_and(|other| other.format == visual.format);
        chosen.or_else(|| {
            self.screens.get(screen)?.iter().filter(alike).min_by_key(|config| config.visual != Some(visual))
        })
    }
}

/// Each configuration gets a visual of its own, as far as those go.
fn configs_of_screen(connection: &Connection, screen: usize) -> &'static [Config] {
    let kinds = connection.visual_families(screen).iter().flat_map(|family| {
        let sets = with_more_color_buffers(buffer_sets(Some(family[0].format)));
        family.iter().copied().map(Some).cycle().zip(sets)
    });
    Config::list(screen, true, kinds)
}
