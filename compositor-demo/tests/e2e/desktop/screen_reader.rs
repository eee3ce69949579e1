//! `--screen-reader`: callers of the keyboard monitor on a private session bus.

use std::cell::RefCell;

use keyloom::Keysym;
use rustix::process::{Signal, kill_process};
use test_support::dbus::{Bus, Peer};
use zbus::Message;
use zbus::message::Builder;

use super::sender::Sender;
use crate::fixture::{
    Demo, Setup, Swaylock, VirtualKeyboard, Wev, eventually, in_both_clients, keycode, mods,
};

const NAME: &str = "org.freedesktop.a11y.Manager";

fn on_bus(bus: &Bus) -> Setup {
    Demo::with("--screen-reader --set repeat-delay=60000")
        .env("DBUS_SESSION_BUS_ADDRESS", bus.address())
}

pub fn method(member: &'static str) -> Builder<'static> {
    let call = Message::method_call("/org/freedesktop/a11y/Manager", member);
    call.interface("org.freedesktop.a11y.KeyboardMonitor").destination(NAME)
}

struct Caller(Peer);

impl Caller {
    fn calling(bus: &Bus, member: &'static str) -> Self {
        let caller = Self(Peer::connect(bus));
        caller.call(member);
        caller
    }

    fn grabbing(bus: &Bus, modifiers: &[Keysym], keystrokes: &[(Keysym, u32)]) -> Self {
        let modifiers: Vec<_> = modifiers.iter().map(|keysym| keysym.raw()).collect();
        let keystrokes: Vec<_> =
            keystrokes.iter().map(|(keysym, state)| (keysym.raw(), *state)).collect();
        let peer = Peer::connect(bus);
        peer.call(method("SetKeyGrabs").build(&(modifiers, keystrokes))).unwrap();
        Self(peer)
    }

    fn call(&self, member: &'static str) {
        self.0.call(method(member).build(&())).unwrap();
    }

    /// Released, state, keysym, character and keycode of each key so far, but for the marker.
    fn events(&self) -> Vec<(bool, u32, u32, u32, u16)> {
        // The answer comes after every earlier signal.
        self.0.call(method("Ping").interface("org.freedesktop.DBus.Peer").build(&())).unwrap();
        let events = self.0.take_signals("KeyEvent").into_iter();
        let events = events.map(|signal| signal.body().deserialize().unwrap());
        events.filter(|event: &(_, _, u32, _, _)| event.2 != Keysym::Insert.raw()).collect()
    }

    /// The same as `+a -a`.
    fn trace(&self) -> String {
        let word = |(is_release, _, keysym, _, _)| {
            let name = xkbcommon::xkb::keysym_get_name(Keysym::new(keysym));
            format!("{}{name}", if is_release { '-' } else { '+' })
        };
        self.events().into_iter().map(word).collect::<Vec<_>>().join(" ")
    }
}

#[test]
fn a_watcher_alone_hears_each_key_and_the_client_still_gets_it() {
    let bus = Bus::start();
    let mut demo = on_bus(&bus).args("--layout ru").start();
    let mut wev = Wev::start(&mut demo);
    let (watcher, bystander) =
        (Caller::calling(&bus, "WatchKeyboard"), Caller(Peer::connect(&bus)));
    bystander.0.call(Peer::to_daemon("AddMatch").build(&"type='signal'")).unwrap();

    assert_eq!(demo.type_into(&mut wev, "+LFSH AC01 -LFSH").presses(), "Shift_L Cyrillic_EF");
    let (shift, ef) = (keycode("LFSH") as u16, keycode("AC01") as u16);
    let expected = [
        (false, 0, 0xffe1, 0, shift),
        (false, mods::SHIFT, 0x6e6, 'Ф'.into(), ef),
        (true, mods::SHIFT, 0x6e6, 'Ф'.into(), ef),
        (true, mods::SHIFT, 0xffe1, 0, shift),
    ];
    assert_eq!(watcher.events(), expected);
    assert_eq!(bystander.trace(), "");

    let mut on_screen = VirtualKeyboard::with_layout(&demo, "de");
    on_screen.send("AD06");
    assert_eq!(watcher.trace(), "+z -z");
    watcher.call("UnwatchKeyboard");
    demo.type_into(&mut wev, "AC01");
    assert_eq!(watcher.trace(), "");
}

#[test]
fn caps_lock_is_the_callers_modifier_and_a_double_tap_still_locks() {
    let bus = RefCell::new(Bus::stopped());
    in_both_clients(
        || {
            bus.replace(Bus::start());
            on_bus(&bus.borrow()).args("--options grp:menu_toggle --layout us,ru")
        },
        |demo, client| {
            let orca = Caller::grabbing(&bus.borrow(), &[Keysym::Caps_Lock], &[]);
            let typed = demo.type_into(client, "+CAPS +LCTL SPCE -LCTL -CAPS AC01");
            assert_eq!((typed.trace().as_str(), typed.state_after), ("+a -a", 0));
            let states: Vec<_> = orca.events().into_iter().map(|event| event.1).collect();
            assert_eq!(states, [0, 0, mods::CONTROL, mods::CONTROL, mods::CONTROL, 0]);

            assert_eq!(demo.type_into(client, "+CAPS COMP -CAPS AC01 CAPS AC01").presses(), "a a");
            orca.events();
            assert_eq!(
                demo.type_into(client, "CAPS +CAPS AC01 -CAPS AC01").presses(),
                "Caps_Lock A A"
            );
            assert_eq!(orca.trace(), "+Caps_Lock -Caps_Lock +Caps_Lock -Caps_Lock");
        },
    );
}

#[test]
fn a_slow_second_tap_is_the_modifier_again() {
    let bus = Bus::start();
    let mut demo = on_bus(&bus).args("--set repeat-delay=100").start();
    let mut wev = Wev::start(&mut demo);
    let _orca = Caller::grabbing(&bus, &[Keysym::Caps_Lock], &[]);
    assert_eq!(demo.type_into(&mut wev, "CAPS 150ms CAPS AC01").presses(), "a");
}

#[test]
fn a_grabbed_keystroke_reaches_neither_bindings_nor_the_client() {
    let bus = Bus::start();
    let bindings = "[bindings]\n'Ctrl+h' = 'print help'\n'Ctrl+j' = 'print jump'";
    let mut demo = on_bus(&bus).config(bindings).start();
    let mut wev = Wev::start(&mut demo);
    let orca = Caller::grabbing(&bus, &[], &[(Keysym::h, mods::CONTROL), (Keysym::k, 1 << 8)]);
    let typed = demo.type_into(&mut wev, "AC06 AC08 +LCTL AC07 +AC06 -LCTL -AC06");
    assert_eq!(typed.trace(), "+h -h +k -k +Control_L -Control_L");
    assert_eq!(orca.trace(), "+h -h");
    assert_eq!(demo.printed(), ["jump"]);
}

#[test]
fn a_grab_of_the_keyboard_takes_every_key_and_leaves_none_half_done() {
    let bus = Bus::start();
    let mut demo = on_bus(&bus).start();
    let mut wev = Wev::start(&mut demo);
    assert_eq!(demo.type_into(&mut wev, "+AC01").trace(), "+a");
    let orca = Caller::calling(&bus, "GrabKeyboard");
    demo.play("-AC01 +LFSH AC02 -LFSH +AC03");
    orca.call("UngrabKeyboard");
    assert_eq!(demo.type_into(&mut wev, "-AC03 AC04").trace(), "-a +f -f");
    assert_eq!(orca.trace(), "+Shift_L +S -S -Shift_L +d -d");
}

#[test]
fn on_the_lock_screen_it_hears_only_the_keys_that_it_has_named() {
    let bus = Bus::start();
    let mut demo = on_bus(&bus).start();
    let orca = Caller::grabbing(&bus, &[Keysym::KP_Insert], &[(Keysym::F1, 0)]);
    orca.call("WatchKeyboard");
    orca.call("GrabKeyboard");
    let mut swaylock = Swaylock::start(&mut demo);
    demo.send("FK01 +KP0 AD05 -KP0");
    swaylock.unlock(&mut demo);
    assert_eq!(swaylock.attempts(), ["secret"]);
    assert_eq!(orca.trace(), "+F1 -F1 +KP_Insert +t -t -KP_Insert");
}

/// Types F5, which is bound, and returns whether it has got past every grab.
fn a_key_gets_through(demo: &mut Demo) -> bool {
    demo.play("FK05");
    !demo.printed().is_empty()
}

const F5: &str = "[bindings]\nF5 = 'print through'";

#[test]
fn a_caller_that_dies_with_its_modifier_down_leaves_no_grab() {
    let bus = Bus::start();
    let mut demo = on_bus(&bus).config(F5).start();
    let mut wev = Wev::start(&mut demo);
    let orca = Caller::grabbing(&bus, &[Keysym::Caps_Lock], &[]);
    demo.send("+CAPS");
    assert!(!a_key_gets_through(&mut demo));
    drop(orca);
    eventually("the grab ends", || a_key_gets_through(&mut demo));
    assert_eq!(demo.type_into(&mut wev, "-CAPS AC01 CAPS AC01").presses(), "a Caps_Lock A");
}

#[test]
fn a_caller_that_stops_reading_loses_its_grab_until_it_goes_on() {
    let bus = Bus::start();
    let mut demo = on_bus(&bus).config(F5).start();
    let orca = Caller::calling(&bus, "GrabKeyboard");
    assert!(!a_key_gets_through(&mut demo));
    let stopped = orca.0.stop_reading();
    eventually("the grab ends", || a_key_gets_through(&mut demo));
    drop(stopped);
    eventually("the grab is back", || !a_key_gets_through(&mut demo));
}

#[test]
fn no_key_waits_for_a_bus_that_hangs() {
    let bus = Bus::start();
    let mut demo = on_bus(&bus).start();
    let mut wev = Wev::start(&mut demo);
    let orca = Caller::calling(&bus, "WatchKeyboard");
    kill_process(bus.pid(), Signal::STOP).unwrap();
    // These are more signals than the socket holds.
    let typed = demo.type_into(&mut wev, &"AC01 ".repeat(500));
    kill_process(bus.pid(), Signal::CONT).unwrap();
    assert_eq!(typed.keys.len(), 1000);
    assert!(orca.trace().starts_with("+a -a"));
}

#[test]
fn the_service_waits_for_its_bus_and_for_its_name() {
    let mut bus = Bus::stopped();
    let mut demo = on_bus(&bus).config(F5).start();
    demo.log.wait_for("screen readers");
    let grab = |bus: &Bus| {
        let orca = Peer::connect(bus);
        eventually("it is served", || orca.call(method("GrabKeyboard").build(&())).is_ok());
        orca
    };
    bus.restart();
    let _orca = grab(&bus);
    assert!(!a_key_gets_through(&mut demo));
    bus.stop();
    eventually("the grab ends", || a_key_gets_through(&mut demo));

    bus.restart();
    let _orca = grab(&bus);
    let mut second = on_bus(&bus).config(F5).start();
    second.log.wait_for("is taken");
    drop(demo);
    let _orca = grab(&bus);
    assert!(!a_key_gets_through(&mut second));
}

#[test]
fn a_wrong_call_gets_an_error_and_changes_nothing() {
    let bus = Bus::start();
    let mut demo = on_bus(&bus).config(F5).start();
    let orca = Caller::grabbing(&bus, &[], &[(Keysym::F5, 0)]);
    for (call, error) in [
        (method("SetKeyGrabs").build(&"everything"), "InvalidArgs"),
        (
            method("SetKeyGrabs").build(&(vec![0_u32; 300_000], Vec::<(u32, u32)>::new())),
            "LimitsExceeded",
        ),
        (method("GrabMouse").build(&()), "UnknownMethod"),
        (method("GrabKeyboard").path("/").build(&()), "UnknownObject"),
        (method("GrabKeyboard").interface("org.example.Other").build(&()), "UnknownInterface"),
    ] {
        assert_eq!(orca.0.call(call).unwrap_err(), format!("org.freedesktop.DBus.Error.{error}"));
    }
    assert!(!a_key_gets_through(&mut demo));
    let description = method("Introspect").interface("org.freedesktop.DBus.Introspectable");
    let description = orca.0.call(description.build(&())).unwrap();
    assert!(description.body().deserialize::<&str>().unwrap().contains("SetKeyGrabs"));
}

#[test]
fn a_grab_stops_a_lock_but_not_the_keys_that_leave_the_session() {
    let bus = Bus::start();
    let mut demo = on_bus(&bus).args("--options terminate:ctrl_alt_bksp").start();
    let orca = Caller::calling(&bus, "GrabKeyboard");
    demo.play("CAPS AC01");
    assert_eq!(orca.trace(), "+Caps_Lock -Caps_Lock +a -a");
    demo.send("+LCTL +LALT BKSP");
    assert!(demo.wait_for_exit().success());
}

#[test]
fn it_hears_a_libei_sender_and_only_the_keys_that_bounce_keys_let_by() {
    let bus = Bus::start();
    let mut demo = on_bus(&bus)
        .args("--libei --set bounce-keys=true --set bounce-keys-delay=60000 --set repeat-delay=10")
        .start();
    let orca = Caller::calling(&bus, "WatchKeyboard");
    let mut sender = Sender::start(&demo);
    sender.send("AC01 AC01 AC02");
    sender.sync();
    assert_eq!(orca.trace(), "+a -a +s -s");

    let mut wev = Wev::start(&mut demo);
    demo.type_into(&mut wev, "+AC03 100ms -AC03");
    assert_eq!(orca.trace(), "+d -d");
}
