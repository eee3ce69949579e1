//! After each fault, other clients keep typing and no key or modifier is stuck.

use std::fs;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use rustix::process::{Resource, Rlimit, Signal, getrlimit, kill_process, prlimit};

use crate::fixture::{
    Client, Demo, Device, Reader, Testbed, VirtualKeyboard, Wev, Xev, eventually,
};

/// Types with and without Shift, after whatever releases the client was still owed.
#[track_caller]
fn assert_healthy(demo: &mut Demo, client: &mut dyn Reader) {
    assert_eq!(demo.type_into(client, "").state_after, 0);
    let read = demo.type_into(client, "+LFSH AC01 -LFSH AC01");
    assert_eq!((&*read.trace(), read.state_after), ("+Shift_L +A -A -Shift_L +a -a", 0));
}

#[test]
fn a_client_that_stops_reading_for_a_while_loses_nothing() {
    let mut demo = Demo::with("").start();
    let (mut wev, mut stalled) = (Wev::start(&mut demo), Client::start(&mut demo));
    // More than a socket holds.
    demo.send(&"AC01 ".repeat(8_000));
    demo.focus_next();
    assert_healthy(&mut demo, &mut wev);
    demo.focus_next();
    let keys = demo.type_into(&mut stalled, "").keys;
    assert_eq!(keys.iter().filter(|key| key.sym == "a").count(), 16_000);
}

#[test]
fn a_client_that_never_reads_is_disconnected() {
    let mut demo = Demo::with("").config(r#"bindings = { F5 = "print end" }"#).start();
    let mut stalled = Client::start(&mut demo);
    demo.send(&format!("{} FK05", "LFSH ".repeat(20_000)));
    demo.output.wait_for("binding end");
    let mut wev = Wev::start(&mut demo);
    assert_healthy(&mut demo, &mut wev);
    assert!(stalled.try_sync().is_err());
}

#[test]
fn a_client_dies_mid_key() {
    let mut demo = Demo::with("").start();
    let (mut survivor, mut victim) = (Wev::start(&mut demo), Wev::start(&mut demo));
    demo.type_into(&mut victim, "+LFSH +AC01");
    victim.process.kill().unwrap();
    demo.wait_for_focus(survivor.process.id());
    assert_eq!(demo.type_into(&mut survivor, "-AC01 -LFSH").trace(), "-A -Shift_L");
    assert_healthy(&mut demo, &mut survivor);
}

#[test]
fn a_virtual_keyboard_dies_mid_key() {
    let mut demo = Demo::with("").start();
    let mut wev = Wev::start(&mut demo);
    let mut keyboard = VirtualKeyboard::with_layout(&demo, "de");
    keyboard.object.modifiers(4, 0, 0, 0);
    keyboard.send("+AD06");
    assert_eq!(wev.next_key().sym, "z");
    drop(keyboard);
    assert!(!wev.next_key().down);
    assert_healthy(&mut demo, &mut wev);
}

#[test]
fn a_client_shrinks_its_keymap_file() {
    let mut demo = Demo::with("").start();
    let mut wev = Wev::start(&mut demo);

    let mut early = VirtualKeyboard::with_layout(&demo, "de");
    early.file.set_len(100).unwrap();
    assert!(early.client.try_sync().is_err());
    assert_healthy(&mut demo, &mut wev);

    let mut late = VirtualKeyboard::with_layout(&demo, "de");
    late.client.sync();
    late.file.set_len(0).unwrap();
    late.send("AD06");
    assert_eq!(demo.type_into(&mut wev, "").trace(), "+z -z");
    assert_healthy(&mut demo, &mut wev);
}

#[test]
fn xwayland_is_killed_and_started_again() {
    let mut demo = Demo::with("--layout us,ru --options grp:menu_toggle").xwayland().start();
    let (mut wev, mut victim) = (Wev::start(&mut demo), Xev::start(&mut demo));
    demo.type_into(&mut victim, "+LFSH +AC01");
    kill_process(demo.xwayland_pid(), Signal::KILL).unwrap();
    demo.output.wait_for("restarted Xwayland");
    demo.send("-AC01 -LFSH");
    assert_healthy(&mut demo, &mut wev);

    let mut xev = Xev::start(&mut demo);
    assert_healthy(&mut demo, &mut xev);
    assert_eq!(demo.type_into(&mut xev, "COMP AC01").state_of("Cyrillic_ef"), 0x2000);
}

#[test]
fn a_device_vanishes_or_drops_events_with_keys_down() {
    let testbed = Testbed::start();
    let (mut faulty, mut other) = (testbed.keyboard("Faulty"), testbed.keyboard("Other"));
    let mut demo = Demo::with("").libinput(&testbed).start();
    let mut wev = Wev::start(&mut demo);
    for fault in [Device::drop_events, Device::unplug] {
        assert_eq!(faulty.type_into(&mut wev, "+LFSH +AC01").trace(), "+Shift_L +A");
        fault(&mut faulty);
        assert!(!wev.next_key().down && !wev.next_key().down);
        let read = other.type_into(&mut wev, "AC01");
        assert_eq!((&*read.trace(), read.state_after), ("+a -a", 0));
    }
}

#[test]
fn no_descriptor_is_left() {
    let mut demo =
        Demo::with("--layout us,de,fr,gr,ru --options grp:menu_toggle").config("").start();
    let mut client = Client::start(&mut demo);
    let (pid, usual) = (demo.pid(), getrlimit(Resource::Nofile));
    let limit =
        |current| prlimit(Some(pid), Resource::Nofile, Rlimit { current, ..usual }).unwrap();

    limit(Some(3));
    demo.save_config("");
    assert_eq!(demo.output.wait_for("config "), "config refused");
    assert_healthy(&mut demo, &mut client);
    // The fifth layout is in another keymap, which needs a memfd.
    demo.type_into(&mut client, "COMP COMP COMP COMP AC01");

    limit(usual.current);
    eventually("the fifth layout has reached the client", || {
        demo.type_into(&mut client, "AC01").presses() == "Cyrillic_ef"
    });
    demo.send("COMP");
    assert_healthy(&mut demo, &mut client);
}

#[test]
fn the_database_is_edited_during_reloads() {
    let layout =
        |letter| format!(r#"xkb_symbols {{ include "us" key <AD01> {{ [ {letter} ] }}; }};"#);
    let setup = Demo::with("--include xkb --include-defaults --layout mine").config("");
    let mut demo = setup.file("xkb/symbols/mine", &layout('x')).start();
    let mut wev = Wev::start(&mut demo);
    let file = demo.path("xkb/symbols/mine");
    let versions = [layout('y'), layout('y')[..30].to_owned(), layout('x')];
    thread::scope(|scope| {
        // The editor stops when this is dropped, even by a failure.
        let (_editing, stop) = mpsc::channel::<()>();
        let mut versions = versions.iter().cycle();
        let file = &file;
        scope.spawn(move || {
            while stop.recv_timeout(Duration::from_millis(1)) == Err(RecvTimeoutError::Timeout) {
                fs::write(file, versions.next().unwrap()).unwrap();
            }
        });
        for _ in 0..20 {
            demo.save_config("");
            demo.output.wait_for("config ");
            let typed = demo.type_into(&mut wev, "AD01").presses();
            assert!(typed == "x" || typed == "y", "{typed}");
            assert_healthy(&mut demo, &mut wev);
        }
    });
    fs::write(&file, layout('z')).unwrap();
    demo.reconfigure("");
    assert_eq!(demo.type_into(&mut wev, "AD01").presses(), "z");
}
