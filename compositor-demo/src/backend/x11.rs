//! The nested backend, as a window on an X11 desktop.

use std::borrow::Cow;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use calloop::channel;
use smithay::backend::input::{ButtonState, KeyState};
use smithay::utils::x11rb::X11Source;
use smithay::utils::{Logical, Size};
use x11rb::connection::Connection;
use x11rb::image::{BitsPerPixel, Image, ImageOrder, ScanlinePad};
use x11rb::protocol::Event;
use x11rb::protocol::xkb::{BoolCtrl, ConnectionExt as _, ID, PerClientFlag};
use x11rb::protocol::xproto::{
    AtomEnum, ButtonPressEvent, ConnectionExt as _, CreateGCAux, CreateWindowAux, EventMask,
    Gcontext, PropMode, Window, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::parts::screen::{Monitor, Screen, TITLE};
use crate::shell::X11Button;
use crate::state::Demo;

const DEPTH: u8 = 24;

x11rb::atom_manager! {
    Atoms: AtomsCookie { WM_PROTOCOLS, WM_DELETE_WINDOW, _KEYLOOM_STOP_READING, }
}

struct HostWindow {
    connection: Arc<RustConnection>,
    window: Window,
    context: Gcontext,
}

/// Opens the window on `DISPLAY`.
pub fn start(demo: &mut Demo) -> Result<()> {
    let (connection, screen) = x11rb::connect(None).context("cannot open DISPLAY")?;
    let connection = Arc::new(connection);
    let atoms = Atoms::new(&*connection)?.reply()?;
    let (window, context) = (connection.generate_id()?, connection.generate_id()?);
    let events = EventMask::EXPOSURE
        | EventMask::STRUCTURE_NOTIFY
        | EventMask::FOCUS_CHANGE
        | EventMask::KEY_PRESS
        | EventMask::KEY_RELEASE
        | EventMask::BUTTON_PRESS
        | EventMask::BUTTON_RELEASE
        | EventMask::POINTER_MOTION;
    let root = connection.setup().roots[screen].root;
    let (width, height) = (demo.size().w as u16, demo.size().h as u16);
    let (class, values) = (WindowClass::INPUT_OUTPUT, CreateWindowAux::new().event_mask(events));
    connection
        .create_window(DEPTH, window, root, 0, 0, width, height, 0, class, 0, &values)?
        .check()
        .context("the X server must have 24-bit colour")?;
    connection.create_gc(context, window, &CreateGCAux::new())?;
    let (replace, title) = (PropMode::REPLACE, TITLE.as_bytes());
    connection.change_property8(replace, window, AtomEnum::WM_NAME, AtomEnum::STRING, title)?;
    let delete = [atoms.WM_DELETE_WINDOW];
    connection.change_property32(replace, window, atoms.WM_PROTOCOLS, AtomEnum::ATOM, &delete)?;

    // The host then repeats a key with presses alone, which the seat ignores.
    let (flag, none) = (PerClientFlag::DETECTABLE_AUTO_REPEAT, BoolCtrl::default());
    connection.xkb_use_extension(1, 0)?;
    connection.xkb_per_client_flags(ID::USE_CORE_KBD.into(), flag, flag, none, none, none)?;
    connection.map_window(window)?.check()?;

    let source = X11Source::new(connection.clone(), window, atoms._KEYLOOM_STOP_READING);
    demo.event_loop
        .insert_source(source, move |event, _, demo| match event {
            channel::Event::Msg(event) => handle(demo, event, &atoms),
            channel::Event::Closed => demo.fail(anyhow!("the host's X server has gone")),
        })
        .map_err(|error| error.error)?;
    demo.screen = Some(Screen::new(HostWindow { connection, window, context })?);
    Ok(())
}

fn handle(demo: &mut Demo, event: Event, atoms: &Atoms) {
    let evdev_code = |keycode: u8| u32::from(keycode).saturating_sub(8);
    let button = |event: ButtonPressEvent| X11Button(event.detail);
    match event {
        Event::KeyPress(key) => demo.host_key(evdev_code(key.detail), KeyState::Pressed),
        Event::KeyRelease(key) => demo.host_key(evdev_code(key.detail), KeyState::Released),
        Event::FocusOut(_) => demo.release_host_keys(),
        Event::ButtonPress(event) => demo.host_button(button(event), ButtonState::Pressed),
        Event::ButtonRelease(event) => demo.host_button(button(event), ButtonState::Released),
        Event::MotionNotify(motion) => {
            demo.move_pointer_to((f64::from(motion.event_x), f64::from(motion.event_y)).into());
        }
        Event::ConfigureNotify(new) => demo.resize((new.width.into(), new.height.into()).into()),
        Event::Expose(_) => demo.redraw_everything(),
        Event::ClientMessage(message) if message.data.as_data32()[0] == atoms.WM_DELETE_WINDOW => {
            demo.quit(ExitCode::SUCCESS);
        }
        _ => {}
    }
}

impl Monitor for HostWindow {
    fn show(&mut self, pixels: &[u8], size: Size<i32, Logical>) -> Result<()> {
        let image = Image::new(
            size.w.try_into()?,
            size.h.try_into()?,
            ScanlinePad::Pad32,
            DEPTH,
            BitsPerPixel::B32,
            ImageOrder::LsbFirst,
            Cow::Borrowed(pixels),
        )?;
        let connection = &*self.connection;
        image.native(connection.setup())?.put(connection, self.window, self.context, 0, 0)?;
        Ok(connection.flush()?)
    }
}
