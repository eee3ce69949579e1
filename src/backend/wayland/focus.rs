//! The wrapper through which Smithay's focus reaches our `wl_keyboard` objects.

use std::borrow::Cow;
use std::ops::Deref;

use smithay::desktop::PopupKind;
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::IsAlive;
use smithay::wayland::seat::WaylandFocus;

/// A compositor's `KeyboardFocus`, around the type that it would otherwise use.
///
/// Events go to the client of the inner target's `wl_surface`. The inner target still gets every
/// call, so text input, the X11 input focus and the compositor's own widgets go on working.
///
/// Write `type KeyboardFocus = Focus<YourTarget>`, and wrap what goes to `set_focus` and `grab_popup`.
/// [`Keyboard`](super::Keyboard) shows it in place.
///
/// ```
/// use keyloom::backend::wayland::Focus;
///
/// #[derive(Clone, Debug, PartialEq)]
/// struct Window {
///     title: &'static str,
/// }
///
/// // As `current_focus` and `focus_changed` give it.
/// let focus = Some(Focus(Window { title: "foot" }));
/// assert_eq!(focus.as_ref().map(|window| window.title), Some("foot"));
/// assert_eq!(focus.map(|Focus(window)| window), Some(Window { title: "foot" }));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Focus<T>(pub T);

/// Only [`Focus`] has this.
#[diagnostic::on_unimplemented(message = "write `type KeyboardFocus = Focus<{Self}>`")]
pub trait WrappedFocus: WaylandFocus {}

impl<T: WaylandFocus> WrappedFocus for Focus<T> {}

impl<T> Deref for Focus<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: From<PopupKind>> From<PopupKind> for Focus<T> {
    fn from(popup: PopupKind) -> Self {
        Self(popup.into())
    }
}

impl<T: Into<WlSurface>> From<Focus<T>> for WlSurface {
    fn from(focus: Focus<T>) -> Self {
        focus.0.into()
    }
}

impl<T: IsAlive> IsAlive for Focus<T> {
    fn alive(&self) -> bool {
        self.0.alive()
    }
}

impl<T: WaylandFocus> WaylandFocus for Focus<T> {
    fn wl_surface(&self) -> Option<Cow<'_, WlSurface>> {
        self.0.wl_surface()
    }

    fn same_client_as(&self, object: &ObjectId) -> bool {
        self.0.same_client_as(object)
    }
}
