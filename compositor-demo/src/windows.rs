//! The windows: a grid of tiles, one of which has the keyboard.

use smithay::desktop::utils::under_from_surface_tree;
use smithay::desktop::{PopupGrab, PopupManager, PopupUngrabStrategy, WindowSurfaceType};
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_toplevel::State;
use smithay::utils::{Logical, Point, Rectangle, SERIAL_COUNTER};
use smithay::wayland::compositor::with_states;
use smithay::wayland::shell::xdg::{SurfaceCachedState, ToplevelSurface, XdgToplevelSurfaceData};
use smithay::xwayland::X11Surface;
use wayland_server::Resource;
use wayland_server::protocol::wl_surface::WlSurface;

use crate::focus::Target;
use crate::keyboard::{Focus, focus_on};
use crate::run::announce;
use crate::screen::STATUS_HEIGHT;
use crate::state::Demo;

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

    /// The window's popups and then the window, each with the place of its surface's corner.
    fn surfaces(&self) -> impl Iterator<Item = (WlSurface, Point<i32, Logical>)> {
        let corner = self.x11().map_or(self.area, X11Surface::geometry).loc;
        let shadow = with_states(&self.surface, |states| {
            states.cached_state.get::<SurfaceCachedState>().current().geometry.unwrap_or_default()
        });
        PopupManager::popups_for_surface(&self.surface)
            .map(move |(popup, at)| {
                (popup.wl_surface().clone(), corner + at - popup.geometry().loc)
            })
            .chain([(self.surface.clone(), corner - shadow.loc)])
    }
}

#[derive(Default)]
pub struct Windows {
    /// The oldest comes first.
    list: Vec<Window>,
    focused: Option<WlSurface>,
    pub popup_grab: Option<PopupGrab<Demo>>,
}

impl Windows {
    pub fn find(&self, surface: &WlSurface) -> Option<&Window> {
        self.list.iter().find(|window| window.surface == *surface)
    }

    pub fn focused(&self) -> Option<&Window> {
        self.find(self.focused.as_ref()?)
    }

    /// Everything to draw, the topmost first.
    pub fn surfaces(&self) -> Vec<(WlSurface, Point<i32, Logical>)> {
        self.stack().flat_map(Window::surfaces).collect()
    }

    /// The window at a point, with the surface there and the place of that surface.
    pub fn under(
        &self,
        point: Point<f64, Logical>,
    ) -> Option<(&Window, WlSurface, Point<i32, Logical>)> {
        self.stack().find_map(|window| {
            let (surface, at) = window.surfaces().find_map(|(surface, at)| {
                under_from_surface_tree(&surface, point, at, WindowSurfaceType::ALL)
            })?;
            Some((window, surface, at))
        })
    }

    fn stack(&self) -> impl Iterator<Item = &Window> {
        let menus = self.list.iter().rev().filter(|window| !window.is_tile());
        let others = self.tiles().rev().filter(|tile| Some(&tile.surface) != self.focused.as_ref());
        menus.chain(self.focused()).chain(others)
    }

    fn tiles(&self) -> impl DoubleEndedIterator<Item = &Window> + Clone {
        self.list.iter().filter(|window| window.is_tile())
    }
}

impl Demo {
    /// Shows a window and gives it the keyboard, unless it is already shown.
    pub fn add_window(&mut self, shell: Shell, surface: WlSurface) {
        if self.windows.find(&surface).is_none() {
            self.output.enter(&surface);
            self.windows.list.push(Window {
                shell,
                surface: surface.clone(),
                area: <_>::default(),
            });
            self.arrange();
            self.focus(&surface);
        }
    }

    pub fn remove_windows(&mut self, mut is_gone: impl FnMut(&Window) -> bool) {
        self.windows.list.retain(|window| !is_gone(window));
        self.output.cleanup();
        self.arrange();
    }

    /// Divides the screen among the windows.
    pub fn arrange(&mut self) {
        let count = self.windows.tiles().count().max(1) as i32;
        let columns = (count - 1).isqrt() + 1;
        let rows = (count + columns - 1) / columns;
        let width = (self.size().w - GAP) / columns;
        let height = (self.size().h - STATUS_HEIGHT - GAP) / rows;
        let Windows { list, focused, .. } = &mut self.windows;
        for (index, window) in (0..).zip(list.iter_mut().filter(|window| window.is_tile())) {
            let corner = (index % columns * width + GAP, index / columns * height + GAP);
            let size = ((width - GAP).max(1), (height - GAP).max(1));
            window.area = Rectangle::new((corner.0, corner.1 + STATUS_HEIGHT).into(), size.into());
            window.configure(focused.as_ref());
        }
        self.schedule_frame();
    }

    /// Gives the keyboard to the window with that surface.
    pub fn focus(&mut self, surface: &WlSurface) {
        let window = self.windows.find(surface).filter(|window| window.is_tile()).cloned();
        let Some(window) = window.filter(|_| self.windows.focused.as_ref() != Some(surface)) else {
            return;
        };
        self.set_focus(Some(&window));
        let (kind, pid, title) = match &window.shell {
            // The round trip also ensures that X's focus has moved before anyone is told.
            Shell::X11(window) => ("x11", window.get_client_pid().ok(), window.title()),
            Shell::Xdg(_) => ("wayland", self.pid_of(surface), title_of(surface)),
        };
        announce(format_args!("focus {kind} pid={} title={title:?}", pid.unwrap_or_default()));
    }

    pub fn focus_next(&mut self) {
        let tiles = self.windows.tiles().map(|window| &window.surface);
        let later = tiles.clone().skip_while(|&tile| Some(tile) != self.windows.focused.as_ref());
        let next = later.skip(1).chain(tiles).next().cloned();
        if let Some(next) = next {
            self.focus(&next);
        }
    }

    /// Moves the keyboard on from a window or popup that has closed. This waits for the end of the
    /// loop's turn, when the other windows of a dead client are gone too.
    pub fn refresh_focus(&mut self) {
        if self.windows.focused.is_some() && self.windows.focused().is_none() {
            let newest = self.windows.tiles().next_back().map(|window| window.surface.clone());
            match newest {
                Some(newest) => self.focus(&newest),
                None => self.set_focus(None),
            }
        } else if let Some(grab) = self.windows.popup_grab.clone() {
            // Smithay would leave the focus on a closed popup until the next key.
            self.set_keyboard_focus(grab.current_grab());
            if grab.has_ended() {
                self.end_popup_grab();
            }
        }
    }

    fn end_popup_grab(&mut self) {
        if let Some(mut grab) = self.windows.popup_grab.take() {
            grab.ungrab(PopupUngrabStrategy::All);
            // The pointer's grab takes the keyboard's with it.
            let (serial, time) = (SERIAL_COUNTER.next_serial(), self.clock.now().as_millis());
            self.pointer.clone().unset_grab(self, serial, time);
        }
    }

    fn set_focus(&mut self, window: Option<&Window>) {
        self.end_popup_grab();
        self.windows.focused = window.map(|window| window.surface.clone());
        self.arrange();
        if let Some(window) = window.and_then(Window::x11) {
            self.raise_x11_window(window);
        }
        self.set_keyboard_focus(window.map(|window| focus_on(window.target())));
    }

    fn set_keyboard_focus(&mut self, focus: Option<Focus>) {
        if let Some(keyboard) = self.seat.get_keyboard().filter(|it| it.current_focus() != focus) {
            keyboard.set_focus(self, focus, SERIAL_COUNTER.next_serial());
        }
    }

    fn pid_of(&self, surface: &WlSurface) -> Option<u32> {
        surface.client()?.get_credentials(&self.display).ok()?.pid.try_into().ok()
    }
}

fn title_of(surface: &WlSurface) -> String {
    with_states(surface, |states| {
        let attributes = states.data_map.get::<XdgToplevelSurfaceData>()?.lock().ok()?;
        attributes.title.clone()
    })
    .unwrap_or_default()
}
