//! `delegate_dispatch2!`, against a stand-in for the traits of Smithay's development branch.

use std::marker::PhantomData;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::time::Duration;

use ::smithay::input::{Seat, SeatHandler, SeatState};
use ::smithay::reexports::calloop::EventLoop;
use ::smithay::reexports::wayland_server::protocol::{
    wl_callback::WlCallback, wl_compositor::WlCompositor, wl_keyboard::WlKeyboard,
    wl_pointer::WlPointer, wl_region::WlRegion, wl_seat::WlSeat, wl_subcompositor::WlSubcompositor,
    wl_subsurface::WlSubsurface, wl_surface::WlSurface, wl_touch::WlTouch,
};
use ::smithay::reexports::wayland_server::{
    self as server, DataInit, Dispatch, Display, DisplayHandle, GlobalDispatch, New, Resource,
};
use ::smithay::utils::SERIAL_COUNTER;
use ::smithay::wayland::compositor::{
    self, CompositorClientState, CompositorHandler, CompositorState,
};
use ::smithay::wayland::seat;
use keyloom::backend::wayland::{Focus, Keyboard, KeyboardHandler, VirtualKeyboardManager};
use keyloom::serialize::Format;

use crate::rig::compositor::ClientState;
use crate::rig::{Client, Server, layouts, libxkbcommon_text, play_virtual};

/// The two traits as the macro needs them: on the data of an object, in place of the state.
mod smithay {
    pub mod wayland {
        use super::super::{DataInit, DisplayHandle, New, Resource, server};

        pub trait Dispatch2<I: Resource, D> {
            fn request(
                &self,
                state: &mut D,
                client: &server::Client,
                object: &I,
                request: I::Request,
                display: &DisplayHandle,
                init: &mut DataInit<'_, D>,
            );
            fn destroyed(&self, state: &mut D, client: server::backend::ClientId, object: &I);
        }

        pub trait GlobalDispatch2<I: Resource, D> {
            fn bind(
                &self,
                state: &mut D,
                display: &DisplayHandle,
                client: &server::Client,
                object: New<I>,
                init: &mut DataInit<'_, D>,
            );
            fn can_view(&self, client: &server::Client) -> bool;
        }
    }
}

/// Generic, as anvil's state is.
struct State<B: 'static> {
    compositor: CompositorState,
    seats: SeatState<Self>,
    seat: Seat<Self>,
    backend: PhantomData<B>,
}

keyloom::delegate_dispatch2!(@<B: 'static> State<B>);

/// Gives Smithay 0.7's own data the stand-in traits.
macro_rules! stand_in {
    ($to:ty; globals $($global:ty: $global_data:ty),*; objects $($interface:ty: $data:ty),*) => {
        $(impl<B> smithay::wayland::GlobalDispatch2<$global, State<B>> for $global_data {
            fn bind(&self, state: &mut State<B>, display: &DisplayHandle, client: &server::Client, object: New<$global>, init: &mut DataInit<'_, State<B>>) {
                <$to as GlobalDispatch<_, _, _>>::bind(state, display, client, object, self, init);
            }

            fn can_view(&self, _: &server::Client) -> bool {
                true
            }
        })*
        $(impl<B> smithay::wayland::Dispatch2<$interface, State<B>> for $data {
            fn request(&self, state: &mut State<B>, client: &server::Client, object: &$interface, request: <$interface as Resource>::Request, display: &DisplayHandle, init: &mut DataInit<'_, State<B>>) {
                <$to as Dispatch<_, _, _>>::request(state, client, object, request, self, display, init);
            }

            fn destroyed(&self, state: &mut State<B>, client: server::backend::ClientId, object: &$interface) {
                <$to as Dispatch<_, _, _>>::destroyed(state, client, object, self);
            }
        })*
    };
}

stand_in!(SeatState<State<B>>;
    globals WlSeat: seat::SeatGlobalData<State<B>>;
    objects WlSeat: seat::SeatUserData<State<B>>, WlKeyboard: seat::KeyboardUserData<State<B>>,
        WlPointer: seat::PointerUserData<State<B>>, WlTouch: seat::TouchUserData<State<B>>);
stand_in!(CompositorState;
    globals WlCompositor: (), WlSubcompositor: ();
    objects WlCompositor: (), WlSubcompositor: (), WlCallback: (),
        WlSurface: compositor::SurfaceUserData, WlRegion: compositor::RegionUserData,
        WlSubsurface: compositor::SubsurfaceUserData);

impl<B> SeatHandler for State<B> {
    type KeyboardFocus = Focus<WlSurface>;
    type PointerFocus = WlSurface;
    type TouchFocus = WlSurface;

    fn seat_state(&mut self) -> &mut SeatState<Self> {
        &mut self.seats
    }
}

impl<B> KeyboardHandler for State<B> {
    type Action = ();
}

impl<B> CompositorHandler for State<B> {
    fn compositor_state(&mut self) -> &mut CompositorState {
        &mut self.compositor
    }

    fn client_compositor_state<'a>(&self, client: &'a server::Client) -> &'a CompositorClientState {
        &client.get_data::<ClientState>().unwrap().compositor
    }

    fn commit(&mut self, surface: &WlSurface) {
        let (handle, focus) = (self.seat.get_keyboard().unwrap(), Focus(surface.clone()));
        handle.set_focus(self, Some(focus), SERIAL_COUNTER.next_serial());
    }
}

struct Running(State<()>, Display<State<()>>, EventLoop<'static, State<()>>);

impl Running {
    fn new() -> Self {
        let (display, mut seats) = (Display::new().unwrap(), SeatState::new());
        let seat = seats.new_wl_seat(&display.handle(), "seat0");
        let compositor = CompositorState::new::<State<()>>(&display.handle());
        Self(
            State { compositor, seats, seat, backend: PhantomData },
            display,
            EventLoop::try_new().unwrap(),
        )
    }
}

impl Server for Running {
    fn connect(&mut self) -> UnixStream {
        let (ours, theirs) = UnixStream::pair().unwrap();
        self.1.handle().insert_client(ours, Arc::new(ClientState::default())).unwrap();
        theirs
    }

    fn turn(&mut self) {
        let Self(state, display, event_loop) = self;
        display.dispatch_clients(state).unwrap();
        event_loop.dispatch(Duration::ZERO, state).unwrap();
        display.flush_clients().unwrap();
    }
}

#[test]
fn keyloom_serves_keyboards_and_smithay_the_rest() {
    let (mut server, keymap) = (Running::new(), layouts("us"));
    let (display, seat) =
        (server.1.handle(), keyloom::seat::Seat::new(keymap.clone(), &Default::default()));
    let _keyboard = Keyboard::new(&mut server.0.seat, &display, &server.2.handle(), seat).unwrap();
    VirtualKeyboardManager::new::<State<()>>(&display, |_| true);
    let mut window = Client::with_window(&mut server);
    assert_eq!(window.seen.keymap_text(), keymap.to_text(Format::Client));

    let keyboard = window.virtual_keyboard(&libxkbcommon_text("de"));
    play_virtual(&keyboard, "+AD06");
    keyboard.destroy();
    assert_eq!(window.read(&mut server), "+z -z");
}

#[test]
fn a_seat_without_a_keyboard_of_ours_is_left_to_smithay_and_the_filter_holds() {
    let mut server = Running::new();
    server.0.seat.add_keyboard(Default::default(), 200, 30).unwrap();
    VirtualKeyboardManager::new::<State<()>>(&server.1.handle(), |_| false);
    let window = Client::with_window(&mut server);
    assert_eq!(window.seen.repeat, Some((30, 200)));
    assert!(!window.sees_virtual_keyboards());
}
