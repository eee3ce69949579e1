//! The keyboard of a minimal Smithay compositor, on keyloom. `docs/embedding.md` walks through it.
//!
//! It draws nothing, but clients can connect, and the newest window gets the keys. Lines that differ
//! from a stock compositor are marked `keyloom`. It opens the input devices itself, so it needs the
//! right to read them.

use std::error::Error;
use std::sync::Arc;

use keyloom::backend::libinput::{DirectAccess, LibinputSource}; // keyloom
use keyloom::backend::wayland::{Focus, Keyboard, KeyboardHandler}; // keyloom
use keyloom::{Keymap, Names, machine, seat, settings::Settings}; // keyloom
use smithay::input::{Seat, SeatHandler, SeatState};
use smithay::reexports::calloop::generic::Generic;
use smithay::reexports::calloop::{EventLoop, Interest, LoopSignal, Mode, PostAction};
use smithay::reexports::wayland_server::backend::ClientData;
use smithay::reexports::wayland_server::protocol::{wl_seat::WlSeat, wl_surface::WlSurface};
use smithay::reexports::wayland_server::{Client, Display};
use smithay::utils::{SERIAL_COUNTER, Serial};
use smithay::wayland::compositor::{CompositorClientState, CompositorHandler, CompositorState};
use smithay::wayland::shell::xdg::{
    PopupSurface, PositionerState, ToplevelSurface, XdgShellHandler, XdgShellState,
};
use smithay::wayland::socket::ListeningSocketSource;

struct State {
    compositor: CompositorState,
    shell: XdgShellState,
    seats: SeatState<Self>,
    seat: Seat<Self>,
    signal: LoopSignal,
}

#[derive(Clone)] // keyloom
enum Action {
    Quit,       // keyloom
    NextLayout, // keyloom
}

impl SeatHandler for State {
    type KeyboardFocus = Focus<WlSurface>; // keyloom
    type PointerFocus = WlSurface;
    type TouchFocus = WlSurface;

    fn seat_state(&mut self) -> &mut SeatState<Self> {
        &mut self.seats
    }
}

// keyloom: in place of the filter that a stock compositor passes to `KeyboardHandle::input`.
impl KeyboardHandler for State {
    type Action = Action;

    fn keyboard_event(&mut self, keyboard: &Keyboard<Self>, event: seat::Event<Action>) {
        match event {
            seat::Event::Binding(fired) => match fired.action {
                Action::Quit => self.signal.stop(),
                Action::NextLayout => keyboard.with_seat(|seat| seat.cycle_layout(1)),
            },
            seat::Event::Machine(machine::Event::Terminate) => self.signal.stop(),
            _ => {}
        }
    }
}

keyloom::delegate_seat!(State); // keyloom

fn main() -> Result<(), Box<dyn Error>> {
    let mut event_loop = EventLoop::<State>::try_new()?;
    let mut server = Display::<State>::new()?;
    let (handle, mut display) = (event_loop.handle(), server.handle());
    let mut seats = SeatState::new();
    let mut seat = seats.new_wl_seat(&display, "seat0");

    // keyloom: in place of `seat.add_keyboard`.
    let keymap = Keymap::from_names(&Names::new().layout("us,ru"))?;
    let mut keys = seat::Seat::new(keymap, &Settings::default());
    keys.bind("Super+Shift+e".parse()?, Action::Quit);
    keys.bind("Super+space".parse()?, Action::NextLayout);
    let keyboard = Keyboard::new(&mut seat, &display, &handle, keys)?;

    // keyloom: with one of Smithay's input backends, call `keyboard.input_event` instead.
    let input = LibinputSource::udev(DirectAccess, "seat0")?;
    handle.insert_source(input, move |event, _, state| keyboard.libinput_event(state, &event))?;

    let mut state = State {
        compositor: CompositorState::new::<State>(&display),
        shell: XdgShellState::new::<State>(&display),
        seats,
        seat,
        signal: event_loop.get_signal(),
    };
    let socket = ListeningSocketSource::new_auto()?;
    println!("WAYLAND_DISPLAY={}", socket.socket_name().display());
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

impl XdgShellHandler for State {
    fn xdg_shell_state(&mut self) -> &mut XdgShellState {
        &mut self.shell
    }

    fn new_toplevel(&mut self, window: ToplevelSurface) {
        window.send_configure();
        if let Some(handle) = self.seat.get_keyboard() {
            let focus = Focus(window.wl_surface().clone()); // keyloom
            handle.set_focus(self, Some(focus), SERIAL_COUNTER.next_serial());
        }
    }

    fn new_popup(&mut self, _: PopupSurface, _: PositionerState) {}
    fn grab(&mut self, _: PopupSurface, _: WlSeat, _: Serial) {}
    fn reposition_request(&mut self, _: PopupSurface, _: PositionerState, _: u32) {}
}

#[derive(Default)]
struct ClientState(CompositorClientState);

impl ClientData for ClientState {}

impl CompositorHandler for State {
    fn compositor_state(&mut self) -> &mut CompositorState {
        &mut self.compositor
    }

    fn client_compositor_state<'a>(&self, client: &'a Client) -> &'a CompositorClientState {
        &client.get_data::<ClientState>().expect("every client is given one").0
    }

    fn commit(&mut self, _: &WlSurface) {}
}

smithay::delegate_compositor!(State);
smithay::delegate_xdg_shell!(State);
