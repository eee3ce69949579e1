//! Who has the keyboard: the lock screen, else a layer surface that asks for it, else a window.

use smithay::desktop::{
    PopupKeyboardGrab, PopupKind, PopupManager, PopupPointerGrab, PopupUngrabStrategy,
    find_popup_root_surface,
};
use smithay::input::{SeatHandler, pointer};
use smithay::utils::{SERIAL_COUNTER, Serial};
use wayland_server::Resource;
use wayland_server::protocol::wl_surface::WlSurface;

use crate::parts::layers;
use crate::parts::report::announce;
use crate::parts::target::Target;
use crate::parts::windows::{Shell, Window};
use crate::state::{Demo, WithKeyboard};

impl Demo {
    /// Shows a window and chooses it, unless it is already shown.
    pub fn add_window(&mut self, shell: Shell, surface: WlSurface) {
        if self.windows.find(&surface).is_none() {
            self.output.enter(&surface);
            self.windows.add(shell, surface.clone());
            self.arrange();
            self.focus(&surface);
        }
    }

    /// Chooses the window or the layer surface with that surface, if it can have the keyboard.
    pub fn focus(&mut self, surface: &WlSurface) {
        if let Some(layer) = layers::find(&self.output, surface).filter(layers::takes_keyboard) {
            self.focus.layer = Some(layer);
        } else if self.windows.choose(surface) {
            self.focus.layer = None;
            self.arrange();
        }
        self.refresh_focus();
    }

    pub fn focus_next(&mut self) {
        if let Some(next) = self.windows.next().cloned() {
            self.focus(&next);
        }
    }

    /// Gives the keyboard to whoever is due to have it. What has closed is noticed here at the end
    /// of the loop's turn, when the other windows of a dead client are gone too.
    pub fn refresh_focus(&mut self) {
        if self.windows.choose_newest_if_closed() {
            self.arrange();
        }
        self.focus.layer.take_if(|layer| !layers::takes_keyboard(layer));
        let owner = self.due_owner();
        if owner != self.focus.owner {
            self.end_popup_grab();
            self.focus.owner.clone_from(&owner);
            let x11 = owner.as_ref().and_then(|owner| owner.x11.as_ref());
            let manager = self.xwayland.as_mut().and_then(|xwayland| xwayland.manager.as_mut());
            if let Some((window, manager)) = x11.zip(manager) {
                let _ = manager.raise_window(window);
            }
            self.set_keyboard_focus(owner.clone().map(Self::keyboard_focus));
            owner.iter().for_each(|owner| self.announce_focus(owner));
        } else if let Some(grab) = &self.focus.popup_grab
            && !grab.has_ended()
        {
            // Smithay would leave the focus on a closed popup until the next key.
            self.set_keyboard_focus(grab.current_grab());
        } else if self.focus.popup_grab.is_some() {
            self.end_popup_grab();
            self.set_keyboard_focus(owner.map(Self::keyboard_focus));
        }
    }

    fn due_owner(&self) -> Option<Target> {
        if let Some(lock) = &self.lock {
            return lock.surface().cloned().map(Target::from);
        }
        match layers::exclusive(&self.output).or_else(|| self.focus.layer.clone()) {
            Some(layer) => Some(layer.wl_surface().clone().into()),
            None => self.windows.focused().map(Window::target),
        }
    }

    fn set_keyboard_focus(&mut self, focus: Option<<Self as SeatHandler>::KeyboardFocus>) {
        if let Some(keyboard) = self.seat.get_keyboard().filter(|it| it.current_focus() != focus) {
            keyboard.set_focus(self, focus, SERIAL_COUNTER.next_serial());
        }
    }

    fn announce_focus(&mut self, Target { surface, x11 }: &Target) {
        let title = match (self.windows.find(surface), layers::find(&self.output, surface)) {
            (Some(window), _) => window.title(),
            (_, Some(layer)) => layer.namespace().into(),
            _ => "lock screen".into(),
        };
        let (kind, pid) = match x11 {
            // The round trip ensures that X's focus has moved before a key is sent or anyone is told.
            Some(window) => {
                let server = self.xwayland.as_mut().and_then(|xwayland| xwayland.server.as_mut());
                let pid = server.and_then(|server| server.ask_for_pid(window));
                ("x11", self.windows.remember_pid(surface, pid).or(window.pid()))
            }
            None => {
                let client = surface.client().and_then(|it| it.get_credentials(&self.display).ok());
                ("wayland", client.and_then(|client| client.pid.try_into().ok()))
            }
        };
        announce(format_args!("focus {kind} pid={} title={title:?}", pid.unwrap_or_default()));
    }

    /// Gives a menu the keyboard and the pointer, if it is the owner's or a panel's.
    pub fn grab_popup(&mut self, popup: PopupKind, serial: Serial) -> Option<()> {
        let root = find_popup_root_surface(&popup).ok()?;
        let is_open = self.lock.is_none() && layers::exclusive(&self.output).is_none();
        let panel = layers::find(&self.output, &root).filter(|_| is_open);
        let owner = self.focus.owner.clone().filter(|owner| owner.surface == root);
        let Some(target) = owner.or(panel.map(|_| root.clone().into())) else {
            return PopupManager::dismiss_popup(&root, &popup).ok();
        };
        let root = Self::keyboard_focus(target);
        let grab = self.popups.grab_popup(root, popup, &self.seat, serial).ok()?;
        let (keyboard, pointer) = (self.seat.get_keyboard()?, self.pointer.clone());
        // This ends the keyboard grab of a parent popup, so one that remains is an input method's.
        pointer.set_grab(self, PopupPointerGrab::new(&grab), serial, pointer::Focus::Keep);
        if !keyboard.is_grabbed() {
            keyboard.set_grab(self, PopupKeyboardGrab::new(&grab), serial);
        }
        keyboard.set_focus(self, grab.current_grab(), serial);
        self.focus.popup_grab = Some(grab);
        Some(())
    }

    pub fn end_popup_grab(&mut self) {
        if let Some(mut grab) = self.focus.popup_grab.take() {
            grab.ungrab(PopupUngrabStrategy::All);
            // The pointer's grab takes the keyboard's with it.
            self.end_pointer_grab();
        }
    }

    pub fn end_pointer_grab(&mut self) {
        let (serial, time) = (SERIAL_COUNTER.next_serial(), self.clock.now().as_millis());
        self.pointer.clone().unset_grab(self, serial, time);
    }
}
