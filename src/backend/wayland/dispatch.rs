//! What [`delegate_seat!`](crate::delegate_seat) expands to. None of it is for direct use.
//!
//! Everything that depends on how Smithay dispatches `wl_seat` is in this file.

use smithay::input::{Seat, SeatHandler, SeatState, WeakSeat};
pub use smithay::reexports::wayland_protocols_misc::zwp_virtual_keyboard_v1::server::{
    zwp_virtual_keyboard_manager_v1::ZwpVirtualKeyboardManagerV1,
    zwp_virtual_keyboard_v1::ZwpVirtualKeyboardV1,
};
use smithay::reexports::wayland_server::backend::ClientId;
use smithay::reexports::wayland_server::protocol::{wl_keyboard, wl_seat};
pub use smithay::reexports::wayland_server::protocol::{
    wl_keyboard::WlKeyboard, wl_pointer::WlPointer, wl_seat::WlSeat, wl_touch::WlTouch,
};
use smithay::reexports::wayland_server::{Client, DataInit, Dispatch, DisplayHandle};
pub use smithay::reexports::wayland_server::{delegate_dispatch, delegate_global_dispatch};
pub use smithay::wayland::seat::{
    KeyboardUserData, PointerUserData, SeatGlobalData, SeatUserData, TouchUserData,
};

use super::keymap_file::Audience;
pub use super::virtual_keyboard::{ManagerData, VirtualKeyboardData};
use super::{Keyboard, KeyboardHandler};

/// Smithay's side of the dispatch.
pub type Stock<D> = SeatState<D>;

/// keyloom's side of the dispatch.
#[derive(Debug)]
pub struct Own;

/// The data of a `wl_keyboard` that keyloom serves.
pub struct KeyboardData<D: SeatHandler>(WeakSeat<D>);

/// Dispatches `wl_seat`, its devices and virtual keyboards. It takes the place of Smithay's
/// `delegate_seat!` and `delegate_virtual_keyboard_manager!`.
///
/// A seat that has no [`Keyboard`](crate::backend::wayland::Keyboard) is left to Smithay. For a
/// generic state, write `delegate_seat!(@<B: Backend + 'static> State<B>)`.
#[macro_export]
macro_rules! delegate_seat {
    ($(@<$($name:tt $(: $bound:tt $(+ $more:tt)*)?),+>)? $state:ty) => {
        const _: () = {
            use $crate::backend::wayland::dispatch as k;
            $crate::__delegate_each!(
                [$(@<$($name $(: $bound $(+ $more)*)?),+>)?] $state:
                delegate_global_dispatch [k::WlSeat: k::SeatGlobalData<$state>] k::Stock<$state>,
                delegate_dispatch [k::WlSeat: k::SeatUserData<$state>] k::Own,
                delegate_dispatch [k::WlKeyboard: k::KeyboardData<$state>] k::Own,
                delegate_dispatch [k::WlKeyboard: k::KeyboardUserData<$state>] k::Stock<$state>,
                delegate_dispatch [k::WlPointer: k::PointerUserData<$state>] k::Stock<$state>,
                delegate_dispatch [k::WlTouch: k::TouchUserData<$state>] k::Stock<$state>,
                delegate_global_dispatch [k::ZwpVirtualKeyboardManagerV1: k::ManagerData] k::Own,
                delegate_dispatch [k::ZwpVirtualKeyboardManagerV1: k::ManagerData] k::Own,
                delegate_dispatch [k::ZwpVirtualKeyboardV1: k::VirtualKeyboardData<$state>] k::Own,
            );
        };
    };
}

/// Calls each of `wayland-server`'s macros with the same generics.
#[doc(hidden)]
#[macro_export]
macro_rules! __delegate_each {
    ([$($generics:tt)*] $state:ty:) => {};
    ([$($generics:tt)*] $state:ty: $call:ident $objects:tt $to:ty, $($rest:tt)*) => {
        $crate::backend::wayland::dispatch::$call!($($generics)* $state: $objects => $to);
        $crate::__delegate_each!([$($generics)*] $state: $($rest)*);
    };
}

impl<D> Dispatch<WlSeat, SeatUserData<D>, D> for Own
where
    D: KeyboardHandler + Dispatch<WlSeat, SeatUserData<D>> + Dispatch<WlKeyboard, KeyboardData<D>>,
    Stock<D>: Dispatch<WlSeat, SeatUserData<D>, D>,
{
    fn request(
        state: &mut D,
        client: &Client,
        resource: &WlSeat,
        request: wl_seat::Request,
        data: &SeatUserData<D>,
        display: &DisplayHandle,
        init: &mut DataInit<'_, D>,
    ) {
        match (request, Seat::from_resource(resource).as_ref().and_then(Keyboard::<D>::of)) {
            (wl_seat::Request::GetKeyboard { id }, Some(keyboard)) => {
                let object = init.init(id, KeyboardData(keyboard.0.smithay_seat.downgrade()));
                let is_xwayland = state.is_xwayland(client);
                let audience = if is_xwayland { Audience::Xwayland } else { Audience::Clients };
                let (seat, mut clients) =
                    (keyboard.0.seat.borrow(), keyboard.0.clients.borrow_mut());
                clients.add(client.id(), object, audience, seat.physical_view().0);
                if is_xwayland {
                    clients.prepare_files(seat.client_keymaps());
                    clients.catch_up_x_servers(seat.physical_view());
                    keyboard.0.has_news.set(true);
                }
            }
            (other, _) => Stock::<D>::request(state, client, resource, other, data, display, init),
        }
    }

    fn destroyed(state: &mut D, client: ClientId, resource: &WlSeat, data: &SeatUserData<D>) {
        Stock::<D>::destroyed(state, client, resource, data);
    }
}

impl<D> Dispatch<WlKeyboard, KeyboardData<D>, D> for Own
where
    D: KeyboardHandler + Dispatch<WlKeyboard, KeyboardData<D>>,
{
    /// The only request is the destructor.
    fn request(
        _: &mut D,
        _: &Client,
        _: &WlKeyboard,
        _: wl_keyboard::Request,
        _: &KeyboardData<D>,
        _: &DisplayHandle,
        _: &mut DataInit<'_, D>,
    ) {
    }

    fn destroyed(_: &mut D, client: ClientId, object: &WlKeyboard, data: &KeyboardData<D>) {
        if let Some(keyboard) = data.0.upgrade().as_ref().and_then(Keyboard::of) {
            keyboard.0.clients.borrow_mut().remove(&client, object);
        }
    }
}
