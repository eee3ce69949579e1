//! The lock screen and layer surfaces: who has the keyboard, and what is shown.

use std::io::Read;
use std::os::unix::net::UnixStream;
use std::process::Stdio;

use test_support::Running;
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_compositor::WlCompositor;
use wayland_client::protocol::wl_output::WlOutput;
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::{Connection, Dispatch, QueueHandle, delegate_noop};
use wayland_protocols::ext::session_lock::v1::client::{
    ext_session_lock_manager_v1::ExtSessionLockManagerV1,
    ext_session_lock_surface_v1::ExtSessionLockSurfaceV1, ext_session_lock_v1::ExtSessionLockV1,
};

use crate::fixture::{Client, Demo, Swaylock, Wev, eventually, in_both_clients, mods};

/// The colour of a pixel that is inside the only tile.
fn colour_of_the_tile(demo: &Demo) -> [u8; 3] {
    demo.colour_at(100, 100)
}

#[test]
fn a_password_reaches_only_the_lock_screen() {
    in_both_clients(
        || Demo::with(""),
        |demo, client| {
            assert_eq!(demo.type_into(client, "AC01").trace(), "+a -a");
            let mut swaylock = Swaylock::start(demo);
            demo.send("@click +LWIN TAB -LWIN ESC");
            swaylock.unlock(demo);
            assert_eq!(swaylock.attempts(), ["secret"]);
            demo.output.wait_for("focus ");
            assert_eq!(demo.type_into(client, "AC03").presses(), "d");
        },
    );
}

#[test]
fn no_binding_fires_on_the_lock_screen() {
    let bindings = "[bindings]\nF1 = { action = 'print out', despite-inhibitors = true }";
    let mut demo = Demo::with("").config(bindings).start();
    let mut swaylock = Swaylock::start(&mut demo);
    demo.send("FK01 +LWIN +LFSH AD03 -LFSH -LWIN ESC");
    swaylock.unlock(&mut demo);
    demo.send("FK01");
    demo.output.wait_for("binding out");
    assert_eq!(demo.output.all().iter().filter(|line| line.starts_with("binding")).count(), 1);
}

#[test]
fn a_menu_loses_its_grab_and_a_new_window_waits() {
    let mut demo = Demo::with("").start();
    let mut client = Client::start(&mut demo);
    client.open_popup();
    let mut swaylock = Swaylock::start(&mut demo);
    client.open_popup();
    let mut newcomer = Client::connect(&demo);
    newcomer.add_keyboard();
    newcomer.open_window();
    swaylock.unlock(&mut demo);
    assert_eq!(demo.type_into(&mut newcomer, "AC01").presses(), "a");
    demo.focus_next();
    assert_eq!(demo.type_into(&mut client, "AC03").presses(), "d");
}

#[test]
fn a_lock_screen_that_dies_leaves_the_session_locked_and_hidden() {
    let mut demo = Demo::with("").start();
    let empty = colour_of_the_tile(&demo);
    let mut wev = Wev::start(&mut demo);
    eventually("wev is shown", || colour_of_the_tile(&demo) != empty);
    let mut swaylock = Swaylock::start(&mut demo);
    eventually("the lock screen is shown", || colour_of_the_tile(&demo) == [0, 0, 0xff]);
    swaylock.kill();
    eventually("nothing is shown", || colour_of_the_tile(&demo) == empty);

    demo.play("@unlock @click AC01");
    Swaylock::start(&mut demo).unlock(&mut demo);
    assert_eq!(demo.type_into(&mut wev, "AC03").presses(), "d");
}

struct SecondLocker;

delegate_noop!(SecondLocker: ExtSessionLockManagerV1);
delegate_noop!(SecondLocker: WlCompositor);
delegate_noop!(SecondLocker: ignore ExtSessionLockSurfaceV1);
delegate_noop!(SecondLocker: ignore ExtSessionLockV1);
delegate_noop!(SecondLocker: ignore WlOutput);
delegate_noop!(SecondLocker: ignore WlSurface);

impl Dispatch<WlRegistry, GlobalListContents> for SecondLocker {
    fn event(
        _: &mut Self,
        _: &WlRegistry,
        _: wl_registry::Event,
        _: &GlobalListContents,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }
}

#[test]
fn a_second_lock_is_refused_and_can_neither_take_the_keys_nor_unlock() {
    let mut demo = Demo::with("").start();
    let mut swaylock = Swaylock::start(&mut demo);

    let connection = Connection::from_socket(UnixStream::connect(demo.socket()).unwrap()).unwrap();
    let (globals, mut queue) = registry_queue_init::<SecondLocker>(&connection).unwrap();
    let handle = &queue.handle();
    let manager: ExtSessionLockManagerV1 = globals.bind(handle, 1..=1, ()).unwrap();
    let compositor: WlCompositor = globals.bind(handle, 1..=1, ()).unwrap();
    let output: WlOutput = globals.bind(handle, 1..=1, ()).unwrap();
    let lock = manager.lock(handle, ());
    lock.get_lock_surface(&compositor.create_surface(handle, ()), &output, handle, ());
    queue.roundtrip(&mut SecondLocker).unwrap();
    lock.unlock_and_destroy();
    assert!(queue.roundtrip(&mut SecondLocker).is_err());

    swaylock.unlock(&mut demo);
    assert_eq!(swaylock.attempts(), ["secret"]);
}

#[test]
fn a_script_can_lock_and_scroll() {
    let mut demo = Demo::with("--set sticky-keys=true").start();
    let mut wev = Wev::start(&mut demo);
    assert_eq!(demo.type_into(&mut wev, "AC01 @lock AC02 @unlock AC03").presses(), "a d");
    assert_eq!(demo.type_into(&mut wev, "LFSH AC01").state_of("A"), mods::SHIFT);
    assert_eq!(demo.type_into(&mut wev, "LFSH @scroll AC01").presses(), "Shift_L a");
}

#[test]
fn a_launcher_has_the_keyboard_over_windows_and_under_the_lock() {
    let mut demo = Demo::with("").start();
    let mut wev = Wev::start(&mut demo);
    let mut command = demo.command("fuzzel", "fuzzel");
    command.args(["--dmenu", "--log-level=error", "--no-exit-on-keyboard-focus-loss"]);
    let mut fuzzel = Running::spawn(command.stdin(Stdio::null()).stdout(Stdio::piped()));
    demo.wait_for_focus(fuzzel.id());

    Swaylock::start(&mut demo).unlock(&mut demo);
    demo.wait_for_focus(fuzzel.id());
    demo.send("+LWIN TAB -LWIN AC06 AD08 RTRN");
    let mut entered = String::new();
    fuzzel.stdout.take().unwrap().read_to_string(&mut entered).unwrap();
    assert_eq!(entered.trim(), "hi");

    demo.wait_for_focus(wev.process.id());
    assert_eq!(demo.type_into(&mut wev, "AC03").presses(), "d");
}
