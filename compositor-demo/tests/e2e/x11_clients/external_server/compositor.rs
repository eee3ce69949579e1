//! The least of a compositor that Xwayland runs on, with no window manager.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use keyloom::backend::wayland::{Focus, Keyboard, KeyboardHandler};
use keyloom::backend::xwayland::{Event, Options};
use keyloom::{Keymap, Names};
use smithay::input::{SeatHandler, SeatState};
use smithay::reexports::calloop::EventLoop;
use smithay::wayland::buffer::BufferHandler;
use smithay::wayland::compositor::{CompositorClientState, CompositorHandler, CompositorState};
use smithay::wayland::shm::{ShmHandler, ShmState};
use wayland_server::backend::ClientData;
use wayland_server::protocol::{wl_buffer::WlBuffer, wl_surface::WlSurface};
use wayland_server::{Client, Display, ListeningSocket};

use crate::fixture::eventually;

pub struct State {
    seats: SeatState<Self>,
    surfaces: CompositorState,
    shm: ShmState,
    pub events: Vec<Event>,
}

pub struct Compositor {
    pub keyboard: Keyboard<State>,
    pub state: State,
    event_loop: EventLoop<'static, State>,
    display: Display<State>,
    socket: ListeningSocket,
}

impl Compositor {
    pub fn new(socket: &Path, layout: &str) -> Self {
        let (event_loop, display) = (EventLoop::try_new().unwrap(), Display::new().unwrap());
        let handle = display.handle();
        let mut state = State {
            seats: SeatState::new(),
            surfaces: CompositorState::new::<State>(&handle),
            shm: ShmState::new::<State>(&handle, []),
            events: Vec::new(),
        };
        let mut seat = state.seats.new_wl_seat(&handle, "seat0");
        let keymap = Keymap::from_names(&Names::new().layout(layout).options("")).unwrap();
        let keys = keyloom::seat::Seat::new(keymap, &Default::default());
        let keyboard = Keyboard::new(&mut seat, &handle, &event_loop.handle(), keys).unwrap();
        let socket = ListeningSocket::bind_absolute(socket.into()).unwrap();
        Self { keyboard, state, event_loop, display, socket }
    }

    pub fn bridge(&self, display: u32, options: Options) {
        let on_event = |event, state: &mut State| state.events.push(event);
        self.keyboard
            .bridge_xwayland(&self.event_loop.handle(), display, options, on_event)
            .unwrap();
    }

    #[track_caller]
    pub fn run_until(&mut self, what: &str, mut condition: impl FnMut(&Self) -> bool) {
        eventually(what, || {
            while let Some(stream) = self.socket.accept().unwrap() {
                self.display.handle().insert_client(stream, Arc::new(Data::default())).unwrap();
            }
            self.display.dispatch_clients(&mut self.state).unwrap();
            self.event_loop.dispatch(Duration::ZERO, &mut self.state).unwrap();
            self.display.flush_clients().unwrap();
            condition(self)
        });
    }
}

#[derive(Default)]
struct Data(CompositorClientState);

impl ClientData for Data {}

impl SeatHandler for State {
    type KeyboardFocus = Focus<WlSurface>;
    type PointerFocus = WlSurface;
    type TouchFocus = WlSurface;

    fn seat_state(&mut self) -> &mut SeatState<Self> {
        &mut self.seats
    }
}

impl KeyboardHandler for State {
    type Action = ();
}

impl CompositorHandler for State {
    fn compositor_state(&mut self) -> &mut CompositorState {
        &mut self.surfaces
    }

    fn client_compositor_state<'a>(&self, client: &'a Client) -> &'a CompositorClientState {
        &client.get_data::<Data>().unwrap().0
    }

    fn commit(&mut self, _: &WlSurface) {}
}

impl ShmHandler for State {
    fn shm_state(&self) -> &ShmState {
        &self.shm
    }
}

impl BufferHandler for State {
    fn buffer_destroyed(&mut self, _: &WlBuffer) {}
}

keyloom::delegate_seat!(State);
smithay::delegate_compositor!(State);
smithay::delegate_shm!(State);
