//! The windows: a grid of tiles, one of which has the keyboard.

use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_toplevel::State;
use smithay::utils::{Logical, Point, Rectangle};
use smithay::wayland::compositor::with_states;
use smithay::wayland::shell::xdg::{SurfaceCachedState, ToplevelSurface, XdgToplevelSurfaceData};
use smithay::xwayland::X11Surface;
use wayland_server::protocol::wl_surface::WlSurface;

use super::screen::{SurfaceAt, with_popups};
use super::target::Target;

const GAP: i32 = 12;

#[derive(Clone)]
pub enum Shell {
    Xdg(ToplevelSurface),
    X11(X11Surface),
}

#[derive(Clone)]
pub struct Window {
    pub shell: Shell,
    pub surface: WlSurface,
    pub area: Rectangle<i32, Logical>,
    /// An X11 window's process, as its server has last named it.
    pid: Option<u32>,
}

impl Window {
    pub fn x11(&self) -> Option<&X11Surface> {
        match &self.shell {
            Shell::Xdg(_) => None,
            Shell::X11(window) => Some(window),
        }
    }

    pub fn target(&self) -> Target {
        Target { surface: self.surface.clone(), x11: self.x11().cloned() }
    }

    pub fn title(&self) -> String {
        if let Some(window) = self.x11() {
            return window.title();
        }
        let title = with_states(&self.surface, |states| {
            states.data_map.get::<XdgToplevelSurfaceData>()?.lock().ok()?.title.clone()
        });
        title.unwrap_or_default()
    }

    pub fn close(&self) {
        match &self.shell {
            Shell::Xdg(toplevel) => toplevel.send_close(),
            Shell::X11(window) => drop(window.close()),
        }
    }

    /// False for X11's menus and tooltips, which place themselves and never get the keyboard.
    fn is_tile(&self) -> bool {
        !self.x11().is_some_and(X11Surface::is_override_redirect)
    }

    /// Tells the client its size, and whether it has the keyboard. An X11 window may already be gone.
    fn configure(&self, focus: Option<&WlSurface>) {
        let is_focused = focus == Some(&self.surface);
        match &self.shell {
            Shell::Xdg(toplevel) => {
                toplevel.with_pending_state(|state| {
                    state.size = Some(self.area.size);
                    match is_focused {
                        true => state.states.set(State::Activated),
                        false => state.states.unset(State::Activated),
                    }
                });
                toplevel.send_pending_configure();
            }
            Shell::X11(window) => {
                let _ = window.set_activated(is_focused);
                if window.geometry() != self.area {
                    let _ = window.configure(self.area);
                }
            }
        }
    }

    fn surfaces(&self) -> impl Iterator<Item = SurfaceAt> {
        let corner = self.x11().map_or(self.area, X11Surface::geometry).loc;
        let shadow = with_states(&self.surface, |states| {
            states.cached_state.get::<SurfaceCachedState>().current().geometry.unwrap_or_default()
        });
        with_popups(self.surface.clone(), corner - shadow.loc, corner)
    }
}

#[derive(Default)]
pub struct Windows {
    /// The oldest comes first.
    list: Vec<Window>,
    focused: Option<WlSurface>,
}

impl Windows {
    pub fn find(&self, surface: &WlSurface) -> Option<&Window> {
        self.list.iter().find(|window| window.surface == *surface)
    }

    pub fn focused(&self) -> Option<&Window> {
        self.find(self.focused.as_ref()?)
    }

    /// Everything to draw, the topmost first.
    pub fn surfaces(&self) -> impl Iterator<Item = SurfaceAt> {
        let menus = self.list.iter().rev().filter(|window| !window.is_tile());
        let others = self.tiles().rev().filter(|tile| Some(&tile.surface) != self.focused.as_ref());
        menus.chain(self.focused()).chain(others).flat_map(Window::surfaces)
    }

    fn tiles(&self) -> impl DoubleEndedIterator<Item = &Window> + Clone {
        self.list.iter().filter(|window| window.is_tile())
    }

    pub fn add(&mut self, shell: Shell, surface: WlSurface) {
        self.list.push(Window { shell, surface, area: Rectangle::default(), pid: None });
    }

    pub fn remove(&mut self, mut is_gone: impl FnMut(&Window) -> bool) {
        self.list.retain(|window| !is_gone(window));
    }

    /// Divides an area among the windows.
    pub fn tile(&mut self, area: Rectangle<i32, Logical>) {
        let count = self.tiles().count().max(1) as i32;
        let columns = (count - 1).isqrt() + 1;
        let rows = (count + columns - 1) / columns;
        let (width, height) = ((area.size.w - GAP) / columns, (area.size.h - GAP) / rows);
        for (index, window) in (0..).zip(self.list.iter_mut().filter(|window| window.is_tile())) {
            let corner = (index % columns * width + GAP, index / columns * height + GAP);
            let size = ((width - GAP).max(1), (height - GAP).max(1));
            window.area = Rectangle::new(area.loc + Point::from(corner), size.into());
            window.configure(self.focused.as_ref());
        }
    }

    /// Makes a tile the focused one. It is false if the surface is no tile's.
    pub fn choose(&mut self, surface: &WlSurface) -> bool {
        let is_tile = self.find(surface).is_some_and(Window::is_tile);
        if is_tile {
            self.focused = Some(surface.clone());
        }
        is_tile
    }

    /// Whether the focused window had closed.
    pub fn choose_newest_if_closed(&mut self) -> bool {
        let has_closed = self.focused.is_some() && self.focused().is_none();
        if has_closed {
            let newest = self.tiles().next_back().map(|window| window.surface.clone());
            self.focused = newest;
        }
        has_closed
    }

    /// The tile after the focused one, which is the oldest after the newest.
    pub fn next(&self) -> Option<&WlSurface> {
        let tiles = self.tiles().map(|window| &window.surface);
        let later = tiles.clone().skip_while(|&tile| Some(tile) != self.focused.as_ref());
        later.skip(1).chain(tiles).next()
    }

    /// `pid`, or the last one that was known for that window.
    pub fn remember_pid(&mut self, surface: &WlSurface, pid: Option<u32>) -> Option<u32> {
        let window = self.list.iter_mut().find(|window| window.surface == *surface)?;
        window.pid = pid.or(window.pid);
        window.pid
    }
}
