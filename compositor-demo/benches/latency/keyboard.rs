//! Stands in for the demo's `keyboard` module: Smithay's stock keyboard, with the layout `us`, the
//! demo's bindings in its filter, and only as much as keys from libinput need.

use std::borrow::Cow;

use anyhow::{Result, bail};
use calloop::LoopHandle;
use smithay::backend::input::{Axis, ButtonState, KeyState, KeyboardKeyEvent};
use smithay::input::Seat;
use smithay::input::keyboard::{
    FilterResult, KeyboardHandle, Keysym, KeysymHandle, ModifiersState, XkbConfig,
};
use smithay::reexports::input::Event;
use smithay::reexports::input::event::KeyboardEvent;
use smithay::utils::SERIAL_COUNTER;
use smithay::wayland::keyboard_shortcuts_inhibit::KeyboardShortcutsInhibitorSeat;
use smithay::wayland::seat::WaylandFocus;
use wayland_server::DisplayHandle;

use crate::options::Options;
use crate::parts::lock::Lock;
use crate::parts::screen::Label;
use crate::shell::X11Button;
use crate::state::{Demo, WithKeyboard};

pub type Focus = crate::parts::target::Target;

impl WithKeyboard for Demo {
    type Keys = Keys;

    fn keyboard_focus(target: Focus) -> Focus {
        target
    }
}

/// The keys that the demo binds with Super, and whether Shift goes with each.
const BINDINGS: [(Keysym, bool); 4] =
    [(Keysym::Tab, false), (Keysym::Return, false), (Keysym::q, true), (Keysym::e, true)];

/// Finds a binding in any layout, as keyloom does.
fn filter(held: &ModifiersState, key: &KeysymHandle<'_>, is_inhibited: bool) -> FilterResult<()> {
    let chord = key.raw_latin_sym_or_raw_current_sym().map(|keysym| (keysym, held.shift));
    let is_bound = chord.is_some_and(|chord| BINDINGS.contains(&chord)) && held.logo;
    if is_bound && !is_inhibited { FilterResult::Intercept(()) } else { FilterResult::Forward }
}

pub struct Keys(KeyboardHandle<Demo>);

impl Keys {
    pub fn new(
        seat: &mut Seat<Demo>,
        _: &DisplayHandle,
        _: &LoopHandle<'static, Demo>,
        _: &Options,
    ) -> Result<Self> {
        Ok(Self(seat.add_keyboard(XkbConfig::default(), 600, 25)?))
    }

    pub fn labels(&self) -> Vec<Label> {
        Vec::new()
    }
}

impl Demo {
    pub fn feed_keyboard(&mut self, event: &Event) {
        if let Event::Keyboard(KeyboardEvent::Key(key)) = event {
            let (code, state) = (key.key_code(), KeyboardKeyEvent::state(key));
            let (serial, time) = (SERIAL_COUNTER.next_serial(), self.clock.now().as_millis());
            let keyboard = self.keys.0.clone();
            let is_inhibited = self.is_inhibiting_shortcuts();
            keyboard.input(self, code, state, serial, time, |_, held, key| {
                filter(held, &key, is_inhibited)
            });
        }
    }

    fn is_inhibiting_shortcuts(&self) -> bool {
        let Some(focus) = self.keys.0.current_focus() else { return false };
        let inhibitor = |it: Cow<'_, _>| self.seat.keyboard_shortcuts_inhibitor_for_surface(&it);
        focus.wl_surface().and_then(inhibitor).is_some_and(|it| it.is_active())
    }

    pub fn play_standard_input(&mut self) -> Result<()> {
        bail!("the stock keyboard reads no key scripts")
    }

    pub fn serve_libei(&mut self) -> Result<std::path::PathBuf> {
        bail!("the stock keyboard has no libei")
    }

    pub fn serve_screen_readers(&mut self, when_ready: fn(&mut Self)) {
        when_ready(self);
    }

    pub fn host_key(&mut self, _: u32, _: KeyState) {}
    pub fn release_host_keys(&mut self) {}
    pub fn suspend_keyboard(&mut self) {}
    pub fn resume_keyboard(&mut self) {}
    pub fn host_button(&mut self, _: X11Button, _: ButtonState) {}
    pub fn host_scroll(&mut self, _: Axis, _: f64) {}
    pub fn set_lock(&mut self, _: Option<Lock>) {}

    pub fn bridge_xwayland(&mut self, _: u32, when_ready: fn(&mut Self)) {
        when_ready(self);
    }
}

smithay::delegate_seat!(Demo);
