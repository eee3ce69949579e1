//! What [`delegate_seat!`](crate::delegate_seat) and [`delegate_dispatch2!`](crate::delegate_dispatch2)
//! expand to. None of it is for direct use.
//!
//! Everything that depends on how Smithay dispatches `wl_seat` is in this file.

use std::any::Any;

use smithay::input::{Seat, SeatHandler, SeatState, WeakSeat};
pub use smithay::reexports::wayland_protocols_misc::zwp_virtual_keyboard_v1::server::{
    zwp_virtual_keyboard_manager_v1::ZwpVirtualKeyboardManagerV1,
    zwp_virtual_keyboard_v1::ZwpVirtualKeyboardV1,
};
pub use smithay::reexports::wayland_server::backend::ClientId;
use smithay::reexports::wayland_server::protocol::{wl_keyboard, wl_seat};
pub use smithay::reexports::wayland_server::protocol::{
    wl_keyboard::WlKeyboard, wl_pointer::WlPointer, wl_seat::WlSeat, wl_touch::WlTouch,
};
pub use smithay::reexports::wayland_server::{
    Client, DataInit, Dispatch, DisplayHandle, GlobalDispatch, New, Resource, delegate_dispatch,
    delegate_global_dispatch,
};
pub use smithay::wayland::seat::{
    KeyboardUserData, PointerUserData, SeatGlobalData, SeatUserData, TouchUserData,
};

use super::keyboard::{Keyboard, KeyboardHandler};
pub use super::virtual_keyboard::{ManagerData, VirtualKeyboardData, VirtualKeyboardManager};
use super::x_server;

/// Smithay's side of the dispatch.
pub type Stock<D> = SeatState<D>;

/// keyloom's side of the dispatch.
#[derive(Debug)]
pub struct Own;

/// The data of a `wl_keyboard` that keyloom serves.
pub struct KeyboardData<D: SeatHandler>(WeakSeat<D>);

/// Dispatches `wl_seat`, its devices and virtual keyboards on Smithay 0.7. It takes the place of
/// Smithay's `delegate_seat!` and `delegate_virtual_keyboard_manager!`.
///
/// A seat that has no [`Keyboard`](crate::backend::wayland::Keyboard) is left to Smithay. For a
/// generic state, write `delegate_seat!(@<B: Backend + 'static> State<B>)`.
#[macro_export]
macro_rules! delegate_seat {
    ($(@<$($name:tt $(: $bound:tt $(+ $more:tt)*)?),+>)? $state:ty) => {
        const _: () = {
            use $crate::backend::wayland::dispatch as k;
            type Virtual = k::VirtualKeyboardManager;
            $crate::__delegate_each!(
                [$(@<$($name $(: $bound $(+ $more)*)?),+>)?] $state:
                delegate_global_dispatch [k::WlSeat: k::SeatGlobalData<$state>] k::Stock<$state>,
                delegate_dispatch [k::WlSeat: k::SeatUserData<$state>] k::Own,
                delegate_dispatch [k::WlKeyboard: k::KeyboardData<$state>] k::Own,
                delegate_dispatch [k::WlKeyboard: k::KeyboardUserData<$state>] k::Stock<$state>,
                delegate_dispatch [k::WlPointer: k::PointerUserData<$state>] k::Stock<$state>,
                delegate_dispatch [k::WlTouch: k::TouchUserData<$state>] k::Stock<$state>,
                delegate_global_dispatch [k::ZwpVirtualKeyboardManagerV1: k::ManagerData] Virtual,
                delegate_dispatch [k::ZwpVirtualKeyboardManagerV1: k::ManagerData] Virtual,
                delegate_dispatch [k::ZwpVirtualKeyboardV1: k::VirtualKeyboardData<$state>] Virtual,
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

/// Takes the place of `smithay::delegate_dispatch2!` on Smithay's development branch.
///
/// It dispatches all that Smithay's does, and gives `wl_seat.get_keyboard` to keyloom if the seat has
/// a [`Keyboard`](crate::backend::wayland::Keyboard). The name `smithay` must be in scope. For a
/// generic state, write `delegate_dispatch2!(@<B: Backend + 'static> State<B>)`.
#[macro_export]
macro_rules! delegate_dispatch2 {
    ($(@<$($name:tt $(: $bound:tt $(+ $more:tt)*)?),+>)? $state:ty) => {
        $crate::__dispatch2!([$($($name $(: $bound $(+ $more)*)?,)+)?] $state);
    };
}

/// `Dispatch2` is named only here, so that the library builds on a Smithay that lacks it.
#[doc(hidden)]
#[macro_export]
macro_rules! __dispatch2 {
    ([$($generics:tt)*] $state:ty) => {
        const _: () = {
            use $crate::backend::wayland::dispatch as k;

            impl<$($generics)* __I, __Data> k::Dispatch<__I, __Data> for $state
            where
                __I: k::Resource + 'static,
                __Data: smithay::wayland::Dispatch2<__I, $state>,
            {
                fn request(
                    state: &mut Self,
                    client: &k::Client,
                    object: &__I,
                    request: __I::Request,
                    data: &__Data,
                    display: &k::DisplayHandle,
                    init: &mut k::DataInit<'_, Self>,
                ) {
                    if let Some(request) = k::offer(state, client, object, request, display, init) {
                        data.request(state, client, object, request, display, init);
                    }
                }

                fn destroyed(state: &mut Self, client: k::ClientId, object: &__I, data: &__Data) {
                    data.destroyed(state, client, object);
                }
            }

            impl<$($generics)* __I, __Data> k::GlobalDispatch<__I, __Data> for $state
            where
                __I: k::Resource,
                __Data: smithay::wayland::GlobalDispatch2<__I, $state>,
            {
                fn bind(
                    state: &mut Self,
                    display: &k::DisplayHandle,
                    client: &k::Client,
                    object: k::New<__I>,
                    data: &__Data,
                    init: &mut k::DataInit<'_, Self>,
                ) {
                    data.bind(state, display, client, object, init);
                }

                fn can_view(client: k::Client, data: &__Data) -> bool {
                    data.can_view(&client)
                }
            }

            impl<$($generics)*> smithay::wayland::GlobalDispatch2<k::ZwpVirtualKeyboardManagerV1, $state>
                for k::ManagerData
            {
                fn bind(
                    &self,
                    _: &mut $state,
                    _: &k::DisplayHandle,
                    _: &k::Client,
                    manager: k::New<k::ZwpVirtualKeyboardManagerV1>,
                    init: &mut k::DataInit<'_, $state>,
                ) {
                    init.init(manager, self.clone());
                }

                fn can_view(&self, client: &k::Client) -> bool {
                    self.accepts(client)
                }
            }

            $crate::__dispatch2!([$($generics)*] $state:
                k::WlKeyboard, k::KeyboardData<$state> => k::Own);
            $crate::__dispatch2!([$($generics)*] $state:
                k::ZwpVirtualKeyboardManagerV1, k::ManagerData => k::VirtualKeyboardManager);
            $crate::__dispatch2!([$($generics)*] $state:
                k::ZwpVirtualKeyboardV1, k::VirtualKeyboardData<$state> => k::VirtualKeyboardManager);
        };
    };
    ([$($generics:tt)*] $state:ty: $interface:ty, $data:ty => $to:ty) => {
        impl<$($generics)*> smithay::wayland::Dispatch2<$interface, $state> for $data {
            fn request(
                &self,
                state: &mut $state,
                client: &k::Client,
                object: &$interface,
                request: <$interface as k::Resource>::Request,
                display: &k::DisplayHandle,
                init: &mut k::DataInit<'_, $state>,
            ) {
                <$to as k::Dispatch<$interface, $data, $state>>::request(
                    state, client, object, request, self, display, init,
                );
            }

            fn destroyed(&self, state: &mut $state, client: k::ClientId, object: &$interface) {
                <$to as k::Dispatch<$interface, $data, $state>>::destroyed(state, client, object, self);
            }
        }
    };
}

/// Serves a request if it is `get_keyboard` on a seat with a [`Keyboard`], and else gives it back.
pub fn offer<D, I>(
    state: &mut D,
    client: &Client,
    object: &I,
    request: I::Request,
    display: &DisplayHandle,
    init: &mut DataInit<'_, D>,
) -> Option<I::Request>
where
    D: KeyboardHandler + Dispatch<WlKeyboard, KeyboardData<D>>,
    I: Resource + 'static,
{
    let mut request = Some(request);
    if let Some(seat) = (object as &dyn Any).downcast_ref().and_then(Seat::from_resource)
        && let Some(keyboard) = Keyboard::<D>::of(&seat)
        && let Some(own) = (&mut request as &mut dyn Any).downcast_mut::<Option<wl_seat::Request>>()
        && let Some(wl_seat::Request::GetKeyboard { id }) =
            own.take_if(|request| matches!(request, wl_seat::Request::GetKeyboard { .. }))
    {
        let object = init.init(id, KeyboardData(seat.downgrade()));
        let is_xwayland = state.is_xwayland(client) || x_server::has_name_of_one(client, display);
        let own = &mut *keyboard.stage().state();
        match is_xwayland {
            true => own.server.add_x_server(client.id(), object, &own.seat),
            false => own.server.add(client.id(), object, own.seat.physical_view().0),
        }
    }
    request
}

impl<D> Dispatch<WlSeat, SeatUserData<D>, D> for Own
where
    D: KeyboardHandler + Dispatch<WlSeat, SeatUserData<D>> + Dispatch<WlKeyboard, KeyboardData<D>>,
    Stock<D>: Dispatch<WlSeat, SeatUserData<D>, D>,
{
    fn request(
        state: &mut D,
        client: &Client,
        seat: &WlSeat,
        request: wl_seat::Request,
        data: &SeatUserData<D>,
        display: &DisplayHandle,
        init: &mut DataInit<'_, D>,
    ) {
        if let Some(request) = offer(state, client, seat, request, display, init) {
            Stock::<D>::request(state, client, seat, request, data, display, init);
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
            keyboard.stage().state().server.remove(&client, object);
        }
    }
}
