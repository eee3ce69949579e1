//! A sender after its handshake: its requests go to the seat, and the seat's state comes back.

use std::fmt::Display;

use reis::eis::connection::DisconnectReason;
use reis::eis::handshake::ContextType;
use reis::eis::keyboard::KeyState;
use reis::eis::{self, Context, Request};
use reis::handshake::EisHandshakeResp;
use rustc_hash::FxHashSet;
use smithay::input::SeatHandler;

use super::device::{Device, Serial, Versions};
use crate::backend::wayland::InputStage;
use crate::keymap::{Keycode, Mods};
use crate::machine::{Direction, Masks};
use crate::seat::{ClientKeymap, DeviceId, DeviceInfo, EVDEV_OFFSET, Seat};

pub(super) const INITIAL_SERIAL: u32 = 1;
/// The server chooses the bit of each capability.
const KEYBOARD_CAPABILITY: u64 = 1;
/// evdev's last key, which bounds how many a sender can hold.
const KEY_MAX: u32 = 0x2ff;
/// How many answers may wait for a sender that has stopped reading, before it is disconnected.
const BACKLOG_LIMIT: usize = 1 << 14;

/// Why a connection ends.
pub(super) enum Disconnect {
    ByPeer,
    ByServer(DisconnectReason, String),
}

impl Disconnect {
    pub(super) fn protocol(reason: impl Display) -> Self {
        Self::ByServer(DisconnectReason::Protocol, reason.to_string())
    }
}

/// All of the seat that decides what a sender is told.
#[derive(PartialEq)]
pub(super) struct View {
    keymap: ClientKeymap,
    masks: Masks,
    is_locked: bool,
}

impl View {
    pub(super) fn of<A: Clone>(seat: &Seat<A>, device: DeviceId) -> Self {
        let (keymap, masks) = seat.device_view(device);
        Self { keymap: keymap.clone(), masks, is_locked: seat.is_session_locked() }
    }
}

pub(super) struct Sender {
    context: Context,
    connection: eis::Connection,
    seat: eis::Seat,
    versions: Versions,
    serial: Serial,
    /// The seat knows the sender by one id, whichever `ei_device` it has.
    pub(super) id: DeviceId,
    wants_keyboard: bool,
    device: Option<Device>,
    held: FxHashSet<Keycode>,
    /// The answers since the socket was last emptied.
    backlog: usize,
}

impl Sender {
    pub(super) fn new<D: SeatHandler + 'static, A: Clone + 'static>(
        context: &Context,
        handshake: EisHandshakeResp,
        stage: &InputStage<D, A>,
        state: &mut D,
    ) -> Result<Self, Disconnect> {
        let EisHandshakeResp { connection, name, context_type, negotiated_interfaces } = handshake;
        let known = ["ei_seat", "ei_device", "ei_keyboard"].map(|it| negotiated_interfaces.get(it));
        let (ContextType::Sender, [Some(&seat), Some(&device), Some(&keyboard)]) =
            (context_type, known)
        else {
            connection.disconnected(
                INITIAL_SERIAL,
                DisconnectReason::Mode,
                Some("only senders of keys are served"),
            );
            let _ = context.flush();
            return Err(Disconnect::ByPeer);
        };
        let seat = connection.seat(seat);
        seat.name("default");
        seat.capability(KEYBOARD_CAPABILITY, "ei_keyboard");
        seat.done();
        let info = DeviceInfo::new(format!("libei: {}", name.unwrap_or_default()));
        Ok(Self {
            id: stage.update(state, |seat| seat.add_device(info)),
            context: context.clone(),
            connection,
            seat,
            versions: Versions { device, keyboard },
            serial: Serial(INITIAL_SERIAL),
            wants_keyboard: false,
            device: None,
            held: FxHashSet::default(),
            backlog: 0,
        })
    }

    pub(super) fn request<D: SeatHandler + 'static, A: Clone + 'static>(
        &mut self,
        request: Request,
        stage: &InputStage<D, A>,
        state: &mut D,
    ) -> Result<(), Disconnect> {
        use eis::{connection, device, keyboard, seat};
        match request {
            Request::Keyboard(
                _,
                keyboard::Request::Key { key: code @ ..=KEY_MAX, state: position },
            ) => {
                let (id, keycode) = (self.id, Keycode::new(code + EVDEV_OFFSET));
                let direction = if position == KeyState::Press {
                    self.held.insert(keycode);
                    Direction::Down
                } else {
                    self.held.remove(&keycode);
                    Direction::Up
                };
                // The sender's own timestamp could put the seat's clock anywhere.
                stage.update(state, |seat| seat.key(id, seat.now(), keycode, direction));
            }
            Request::Device(_, device::Request::StopEmulating { .. }) => {
                self.release_keys(stage, state)
            }
            Request::Device(_, device::Request::Ready) => {
                self.device.iter_mut().for_each(|device| device.resume(&mut self.serial));
            }
            Request::Seat(_, seat::Request::Bind { capabilities })
                if capabilities & KEYBOARD_CAPABILITY != 0 =>
            {
                self.wants_keyboard = true;
            }
            Request::Seat(_, seat::Request::RequestDevice { capabilities }) => {
                self.wants_keyboard |= capabilities & KEYBOARD_CAPABILITY != 0;
            }
            Request::Seat(_, seat::Request::Bind { .. })
            | Request::Device(_, device::Request::Release)
            | Request::Keyboard(_, keyboard::Request::Release) => {
                self.wants_keyboard = false;
                self.remove_device(stage, state);
            }
            Request::Seat(seat, seat::Request::Release) => {
                self.wants_keyboard = false;
                self.remove_device(stage, state);
                seat.destroyed(self.serial.next());
            }
            // The protocol has the modifiers that earlier keys have caused arrive first.
            Request::Connection(_, connection::Request::Sync { callback }) => {
                self.refresh(stage, state)?;
                callback.done(0);
                self.note_answer()?;
            }
            Request::Connection(_, connection::Request::Disconnect) => {
                return Err(Disconnect::ByPeer);
            }
            _ => {}
        }
        Ok(())
    }

    /// Keys that were on their way to a device that has been replaced end here.
    pub(super) fn invalid_object(&mut self, id: u64) {
        if self.flush() {
            self.connection.invalid_object(self.serial.0, id);
        }
    }

    /// Brings the sender up to date. One that does not read gets only the latest state, when it does.
    pub(super) fn refresh<D: SeatHandler + 'static, A: Clone + 'static>(
        &mut self,
        stage: &InputStage<D, A>,
        state: &mut D,
    ) -> Result<(), Disconnect> {
        if !self.flush() || !self.wants_keyboard {
            return Ok(());
        }
        let View { keymap, mut masks, is_locked } = stage.with_seat(|seat| View::of(seat, self.id));
        if self.device.as_ref().is_some_and(|device| device.keymap != keymap) {
            self.remove_device(stage, state);
            // Letting go of its keys has changed the state.
            return self.refresh(stage, state);
        }
        // The Shift of another keyboard would tell of the password.
        if is_locked && self.held.is_empty() {
            masks = Masks { base: Mods::empty(), latched: Mods::empty(), ..masks };
        }
        let device = match self.device.take() {
            Some(device) => device,
            None => Device::new(&self.seat, self.versions, keymap, &mut self.serial).map_err(
                |error| Disconnect::ByServer(DisconnectReason::Error, error.to_string()),
            )?,
        };
        self.device.insert(device).send_modifiers(masks, &mut self.serial);
        self.flush();
        Ok(())
    }

    pub(super) fn end<D: SeatHandler + 'static, A: Clone + 'static>(
        &mut self,
        disconnect: &Disconnect,
        stage: &InputStage<D, A>,
        state: &mut D,
    ) {
        stage.update(state, |seat| seat.remove_device(self.id));
        if let Disconnect::ByServer(reason, explanation) = disconnect {
            tracing::warn!("a libei sender is disconnected: {explanation}");
            self.connection.disconnected(self.serial.0, *reason, Some(explanation));
            self.flush();
        }
    }

    fn remove_device<D: SeatHandler + 'static, A: Clone + 'static>(
        &mut self,
        stage: &InputStage<D, A>,
        state: &mut D,
    ) {
        self.release_keys(stage, state);
        self.device.take().into_iter().for_each(|device| device.destroy(&mut self.serial));
    }

    fn release_keys<D: SeatHandler + 'static, A: Clone + 'static>(
        &mut self,
        stage: &InputStage<D, A>,
        state: &mut D,
    ) {
        self.held.clear();
        stage.update(state, |seat| seat.release_keys(self.id));
    }

    /// Returns whether all is sent. A sender that has gone may have left requests, so that is no error.
    fn flush(&mut self) -> bool {
        let is_sent = self.context.flush().is_ok();
        if is_sent {
            self.backlog = 0;
        }
        is_sent
    }

    fn note_answer(&mut self) -> Result<(), Disconnect> {
        self.backlog += 1;
        match self.backlog {
            ..=BACKLOG_LIMIT => Ok(()),
            _ => Err(Disconnect::ByServer(DisconnectReason::Transport, "it does not read".into())),
        }
    }
}
