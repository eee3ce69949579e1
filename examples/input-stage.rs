//! A minimal Smithay compositor that keeps a filter of its own, with keyloom's input stage in front.
//!
//! It draws nothing, but clients can connect, and the newest window gets the keys. Lines that differ
//! from a stock compositor are marked `keyloom`. It opens the input devices itself, so it needs the
//! right to read them. `docs/embedding.md` walks through it.

use std::error::Error;
use std::sync::Arc;

use keyloom::backend::libinput::DirectAccess;
use keyloom::backend::wayland::InputStage; // keyloom
use keyloom::{Keymap, settings::Settings}; // keyloom
use smithay::backend::input::{Event, InputBackend, InputEvent, KeyState, KeyboardKeyEvent};
use smithay::backend::libinput::LibinputInputBackend;
use smithay::input::keyboard::{FilterResult, Keysym, XkbConfig};
use smithay::input::{Seat, SeatHandler, SeatState};
use smithay::reexports::calloop::generic::Generic;
use smithay::reexports::calloop::{EventLoop, Interest, LoopSignal, Mode, PostAction};
use smithay::reexports::input::Libinput;
use smithay::reexports::wayland_server::backend::ClientData;
use smithay::reexports::wayland_server::protocol::{
    wl_buffer::WlBuffer, wl_seat::WlSeat, wl_surface::WlSurface,
};
use smithay::reexports::wayland_server::{Client, Display, DisplayHandle, Resource};
use smithay::utils::{SERIAL_COUNTER, Serial};
use smithay::wayland::buffer::BufferHandler;
use smithay::wayland::compositor::{CompositorClientState, CompositorHandler, CompositorState};
use smithay::wayland::selection::{SelectionHandler, data_device};
use smithay::wayland::shell::xdg::{
    PopupSurface, PositionerState, ToplevelSurface, XdgShellHandler, XdgShellState,
};
use smithay::wayland::shm::{ShmHandler, ShmState};
use smithay::wayland::socket::ListeningSocketSource;

struct State {
    stage: InputStage<Self>, // keyloom
    display: DisplayHandle,
    compositor: CompositorState,
    shell: XdgShellState,
    shm: ShmState,
    data_device: data_device::DataDeviceState,
    seats: SeatState<Self>,
    seat: Seat<Self>,
    signal: LoopSignal,
}

enum Action {
    Quit,
    NextLayout,
}

impl State {
    fn process_input_event<B: InputBackend<Device: 'static>>(&mut self, event: InputEvent<B>) {
        // keyloom: keys are taken here, and come back through this function.
        if self.stage.clone().intercept(self, &event) {
            return;
        }
        let InputEvent::Keyboard { event } = event else { return };
        let Some(keyboard) = self.seat.get_keyboard() else { return };
        let (code, state, serial) = (event.key_code(), event.state(), SERIAL_COUNTER.next_serial());
        let action =
            keyboard.input(self, code, state, serial, event.time_msec(), |_, held, key| match key
                .raw_latin_sym_or_raw_current_sym()
            {
                Some(Keysym::e) if held.logo && held.shift => FilterResult::Intercept(Action::Quit),
                Some(Keysym::space) if held.logo => FilterResult::Intercept(Action::NextLayout),
                _ => FilterResult::Forward,
            });
        match action.filter(|_| state == KeyState::Pressed) {
            Some(Action::Quit) => self.signal.stop(),
            Some(Action::NextLayout) => {
                keyboard.with_xkb_state(self, |mut it| it.cycle_next_layout())
            }
            None => {}
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut event_loop = EventLoop::<State>::try_new()?;
    let mut server = Display::<State>::new()?;
    let (handle, mut display) = (event_loop.handle(), server.handle());
    let mut seats = SeatState::new();
    let mut seat = seats.new_wl_seat(&display, "seat0");
    let config = XkbConfig { layout: "us,ru", ..XkbConfig::default() };

    // keyloom: in place of `seat.add_keyboard`, or after it.
    let mut settings = Settings::default();
    settings.sticky_keys = true;
    let keys = keyloom::seat::Seat::new(Keymap::from_names(&config.into())?, &settings);
    let stage = InputStage::new(&mut seat, &display, &handle, keys, State::process_input_event)?;

    let mut libinput = Libinput::new_with_udev(DirectAccess);
    libinput.udev_assign_seat("seat0").map_err(|()| "libinput cannot follow seat0")?;
    let input = LibinputInputBackend::new(libinput);
    handle.insert_source(input, |event, _, state| state.process_input_event(event))?;

    let mut state = State {
        stage, // keyloom
        display: display.clone(),
        compositor: CompositorState::new::<State>(&display),
        shell: XdgShellState::new::<State>(&display),
        shm: ShmState::new::<State>(&display, []),
        data_device: data_device::DataDeviceState::new::<State>(&display),
        seats,
        seat,
        signal: event_loop.get_signal(),
    };
    let socket = ListeningSocketSource::new_auto()?;
    println!("ready WAYLAND_DISPLAY={}", socket.socket_name().display());
    let mut clients = display.clone();
    handle.insert_source(socket, move |stream, _, _| {
        let _ = clients.insert_client(stream, Arc::new(ClientState::default()));
    })?;
    let requests = server.backend().poll_fd().try_clone_to_owned()?;
    handle.insert_source(
        Generic::new(requests, Interest::READ, Mode::Level),
        move |_, _, state| server.dispatch_clients(state).map(|_| PostAction::Continue),
    )?;
    event_loop.run(None, &mut state, |_| drop(display.flush_clients()))?;
    Ok(())
}

impl SeatHandler for State {
    type KeyboardFocus = WlSurface;
    type PointerFocus = WlSurface;
    type TouchFocus = WlSurface;

    fn seat_state(&mut self) -> &mut SeatState<Self> {
        &mut self.seats
    }
}

impl XdgShellHandler for State {
    fn new_toplevel(&mut self, window: ToplevelSurface) {
        window.send_configure();
        let (surface, serial) = (window.wl_surface().clone(), SERIAL_COUNTER.next_serial());
        if let Some(keyboard) = self.seat.get_keyboard() {
            keyboard.set_focus(self, Some(surface), serial);
        }
        if let Some(Ok(owner)) =
            window.wl_surface().client().map(|it| it.get_credentials(&self.display))
        {
            println!("focus goes to pid={} and its newest window", owner.pid);
        }
    }

    fn grab(&mut self, _: PopupSurface, _: WlSeat, _: Serial) {}
    fn new_popup(&mut self, _: PopupSurface, _: PositionerState) {}
    fn reposition_request(&mut self, _: PopupSurface, _: PositionerState, _: u32) {}

    fn xdg_shell_state(&mut self) -> &mut XdgShellState {
        &mut self.shell
    }
}

#[derive(Default)]
struct ClientState(CompositorClientState);

impl ClientData for ClientState {}

impl CompositorHandler for State {
    fn commit(&mut self, _: &WlSurface) {}

    fn compositor_state(&mut self) -> &mut CompositorState {
        &mut self.compositor
    }

    fn client_compositor_state<'a>(&self, client: &'a Client) -> &'a CompositorClientState {
        &client.get_data::<ClientState>().expect("every client is given one").0
    }
}

impl BufferHandler for State {
    fn buffer_destroyed(&mut self, _: &WlBuffer) {}
}

impl ShmHandler for State {
    fn shm_state(&self) -> &ShmState {
        &self.shm
    }
}

impl SelectionHandler for State {
    type SelectionUserData = ();
}

impl data_device::DataDeviceHandler for State {
    fn data_device_state(&self) -> &data_device::DataDeviceState {
        &self.data_device
    }
}

impl data_device::ClientDndGrabHandler for State {}
impl data_device::ServerDndGrabHandler for State {}

smithay::delegate_compositor!(State);
smithay::delegate_data_device!(State);
smithay::delegate_seat!(State);
smithay::delegate_shm!(State);
smithay::delegate_xdg_shell!(State);
