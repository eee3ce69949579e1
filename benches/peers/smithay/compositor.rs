//! The least compositor that serves keyboards, at each step of adoption, and its clients.

use std::io::Read;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::time::Duration;

use keyloom::backend::wayland::{Focus, InputStage, Keyboard, KeyboardHandler, StageInput};
use keyloom::{Keymap, seat};
use smithay::backend::input::{Event, InputEvent, KeyboardKeyEvent};
use smithay::input::keyboard::{FilterResult, XkbConfig};
use smithay::input::{Seat, SeatHandler, SeatState};
use smithay::reexports::calloop::EventLoop;
use smithay::reexports::wayland_server::backend::ClientData;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{Client, Display};
use smithay::utils::SERIAL_COUNTER;
use smithay::wayland::compositor::{CompositorClientState, CompositorHandler, CompositorState};
use wayland_client::protocol::{wl_compositor, wl_keyboard, wl_registry, wl_seat, wl_surface};
use wayland_client::{Connection, Dispatch, QueueHandle, delegate_noop};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Stock,
    /// The input stage, with Smithay serving clients.
    Stage,
    /// With keyloom serving them.
    Served,
}

pub struct State {
    compositor: CompositorState,
    seats: SeatState<Self>,
    seat: Seat<Self>,
}

pub struct Compositor {
    pub state: State,
    pub stage: Option<InputStage<State>>,
    display: Display<State>,
    event_loop: EventLoop<'static, State>,
    clients: Vec<(Connection, UnixStream)>,
}

impl Compositor {
    /// With a seat, and no keyboard yet.
    pub fn new() -> Self {
        let (display, mut seats) = (Display::new().unwrap(), SeatState::new());
        let seat = seats.new_wl_seat(&display.handle(), "seat0");
        let state =
            State { compositor: CompositorState::new::<State>(&display.handle()), seats, seat };
        Self {
            state,
            stage: None,
            display,
            event_loop: EventLoop::try_new().unwrap(),
            clients: Vec::new(),
        }
    }

    /// Adds the keyboard, and runs the event loop once.
    pub fn start(&mut self, step: Step, config: XkbConfig<'_>) {
        let (seat, display, handle) =
            (&mut self.state.seat, self.display.handle(), self.event_loop.handle());
        if step == Step::Stock {
            seat.add_keyboard(config, 600, 25).unwrap();
        } else {
            let keys =
                seat::Seat::new(Keymap::from_names(&config.into()).unwrap(), &Default::default());
            let stage = InputStage::new(seat, &display, &handle, keys, State::forward).unwrap();
            if step == Step::Served {
                Keyboard::from_stage(stage.clone());
            }
            self.stage = Some(stage);
        }
        self.turn();
    }

    pub fn set_xkb_config(&mut self, config: XkbConfig<'_>) {
        match &self.stage {
            Some(stage) => stage.set_xkb_config(&mut self.state, config).unwrap(),
            None => self
                .state
                .seat
                .get_keyboard()
                .unwrap()
                .set_xkb_config(&mut self.state, config)
                .unwrap(),
        }
    }

    pub fn flush(&mut self) {
        self.display.flush_clients().unwrap();
    }

    pub fn turn(&mut self) {
        self.display.dispatch_clients(&mut self.state).unwrap();
        self.event_loop.dispatch(Duration::ZERO, &mut self.state).unwrap();
        self.flush();
    }

    /// Connects a client with a keyboard, and gives it the focus.
    pub fn add_client(&mut self) {
        let (ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        self.display.handle().insert_client(ours, Arc::new(ClientState::default())).unwrap();
        let connection = Connection::from_socket(theirs.try_clone().unwrap()).unwrap();
        let mut queue = connection.new_event_queue();
        connection.display().get_registry(&queue.handle(), ());
        for _ in 0..2 {
            connection.flush().unwrap();
            self.turn();
            connection.prepare_read().unwrap().read().unwrap();
            queue.dispatch_pending(&mut Binder).unwrap();
        }
        self.clients.push((connection, theirs));
    }

    /// Empties the clients' sockets, and returns how many had been sent something.
    pub fn drain(&mut self) -> usize {
        let mut buffer = [0; 4096];
        let mut drain = |mut socket: &UnixStream| {
            std::iter::from_fn(|| socket.read(&mut buffer).ok().filter(|&count| count > 0)).count()
        };
        self.clients.iter().filter(|(_, socket)| drain(socket) > 0).count()
    }
}

impl State {
    fn forward(&mut self, event: InputEvent<StageInput>) {
        if let (InputEvent::Keyboard { event }, Some(handle)) = (event, self.seat.get_keyboard()) {
            let (serial, time) = (SERIAL_COUNTER.next_serial(), event.time_msec());
            handle.input(self, event.key_code(), event.state(), serial, time, |_, _, _| {
                FilterResult::<()>::Forward
            });
        }
    }
}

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

#[derive(Default)]
struct ClientState(CompositorClientState);

impl ClientData for ClientState {}

impl CompositorHandler for State {
    fn client_compositor_state<'a>(&self, client: &'a Client) -> &'a CompositorClientState {
        &client.get_data::<ClientState>().unwrap().0
    }

    fn commit(&mut self, surface: &WlSurface) {
        let keyboard = self.seat.get_keyboard().unwrap();
        keyboard.set_focus(self, Some(Focus(surface.clone())), SERIAL_COUNTER.next_serial());
    }

    fn compositor_state(&mut self) -> &mut CompositorState {
        &mut self.compositor
    }
}

keyloom::delegate_seat!(State);
smithay::delegate_compositor!(State);

/// A client that asks for a keyboard and a surface.
struct Binder;

impl Dispatch<wl_registry::WlRegistry, ()> for Binder {
    fn event(
        _: &mut Self,
        registry: &wl_registry::WlRegistry,
        event: wl_registry::Event,
        (): &(),
        _: &Connection,
        queue: &QueueHandle<Self>,
    ) {
        let wl_registry::Event::Global { name, interface, .. } = event else { return };
        if interface == "wl_seat" {
            registry.bind::<wl_seat::WlSeat, _, _>(name, 7, queue, ()).get_keyboard(queue, ());
        } else if interface == "wl_compositor" {
            let compositor: wl_compositor::WlCompositor = registry.bind(name, 1, queue, ());
            compositor.create_surface(queue, ()).commit();
        }
    }
}

delegate_noop!(Binder: ignore wl_compositor::WlCompositor);
delegate_noop!(Binder: ignore wl_keyboard::WlKeyboard);
delegate_noop!(Binder: ignore wl_seat::WlSeat);
delegate_noop!(Binder: ignore wl_surface::WlSurface);
