//! What a compositor's state must implement.

use smithay::input::SeatHandler;
use smithay::reexports::wayland_server::Client;

use super::Keyboard;
use super::focus::WrappedFocus;
use crate::seat::Event;

/// The compositor's side of a [`Keyboard`].
pub trait KeyboardHandler: SeatHandler<KeyboardFocus: WrappedFocus> + 'static {
    /// What bindings are bound to.
    type Action: Clone;

    /// Gets every event of the seat. No lock is held, so it may move the focus or call `keyboard`.
    ///
    /// keyloom sees to clients and LEDs. What is left to act on is [`Event::Binding`], and what
    /// [`Event::Machine`] asks for: pointer motion and buttons, a switch of VT, bells.
    fn keyboard_event(&mut self, keyboard: &Keyboard<Self>, event: Event<Self::Action>);

    /// Whether a client is an X server, which needs its own form of the keymap.
    ///
    /// With the feature `xwayland`, the default recognises those that Smithay has started. Override
    /// it for one that is started in another way, such as by `xwayland-satellite`.
    fn is_xwayland(&self, client: &Client) -> bool {
        is_smithays_xwayland(client)
    }
}

#[cfg(feature = "xwayland")]
fn is_smithays_xwayland(client: &Client) -> bool {
    client.get_data::<smithay::xwayland::XWaylandClientData>().is_some()
}

#[cfg(not(feature = "xwayland"))]
fn is_smithays_xwayland(_: &Client) -> bool {
    false
}
