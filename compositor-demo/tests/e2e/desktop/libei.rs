//! `--libei`: a sender is one more keyboard of the seat.

use std::io::{Read, Write};
use std::path::PathBuf;

use reis::ei::handshake::ContextType;
use rustix::process::Signal;

use super::sender::Sender;
use crate::fixture::mods::{CAPS, SHIFT};
use crate::fixture::{Demo, MARKER, Reader, Swaylock, Testbed, Wev, eventually, in_both_clients};

const TWO_LAYOUTS: &str = "--libei --layout us,ru --options grp:menu_toggle";

#[test]
fn a_sender_types_in_both_layouts_and_leaves_no_key_down() {
    in_both_clients(
        || Demo::with(TWO_LAYOUTS),
        |demo, client| {
            let mut sender = Sender::start(demo);
            sender.send(&format!("+LFSH AC06 -LFSH AD08 COMP AC01 COMP +LCTL +AC02 {MARKER}"));
            let expected = "Shift_L H i ISO_Next_Group Cyrillic_ef ISO_Next_Group Control_L s";
            assert_eq!(client.until_marker().presses(), expected);
            sender.sync();
            drop(sender);
            assert_eq!([client.next_key().down, client.next_key().down], [false; 2]);
            let typed = demo.type_into(client, "AC01");
            assert_eq!((typed.trace().as_str(), typed.state_after), ("+a -a", 0));
        },
    );
}

#[test]
fn it_shares_the_state_of_the_other_keyboards_and_is_told_it() {
    let mut demo = Demo::with(TWO_LAYOUTS).start();
    let mut wev = Wev::start(&mut demo);
    demo.type_into(&mut wev, "CAPS");
    let mut sender = Sender::start(&demo);
    assert_eq!(sender.sync(), [0, 0, CAPS, 0]);
    demo.send("COMP");
    sender.wait_until(|sender| sender.states.last() == Some(&[0, 0, CAPS, 1]));
    sender.send("CAPS +LFSH");
    assert_eq!(sender.sync(), [SHIFT, 0, 0, 1]);
    assert_eq!(demo.type_into(&mut wev, "AC01").state_of("Cyrillic_EF"), SHIFT);

    sender.device.as_ref().unwrap().stop_emulating(0);
    assert_eq!(sender.sync(), [0, 0, 0, 1]);
    assert_eq!(sender.keymaps.len(), 1);
}

#[test]
fn a_new_keymap_replaces_its_device_and_ends_its_keys() {
    let mut demo = Demo::with("--libei").config("layout = 'us'").start();
    let mut wev = Wev::start(&mut demo);
    let mut sender = Sender::start(&demo);
    assert_eq!(sender.keysym("AD06"), "y");
    sender.send("CAPS +LCTL");
    sender.sync();
    demo.reconfigure("layout = 'de'");
    sender.wait_for_keymap(2);
    assert_eq!((sender.keysym("AD06").as_str(), sender.sync()), ("z", [0, 0, CAPS, 0]));
    sender.send(&format!("AD06 {MARKER}"));
    assert!(wev.until_marker().trace().ends_with("+Control_L -Control_L +Z -Z"));

    demo.reconfigure("layout = 'de'\nrepeat-delay = 300");
    sender.sync();
    assert_eq!(sender.keymaps.len(), 2);
}

#[test]
fn a_fifth_layout_comes_with_a_keymap_that_has_it() {
    let mut demo = Demo::with("--libei --layout us,de,fr,gr,ru --options grp:menu_toggle").start();
    let mut sender = Sender::start(&demo);
    demo.send("COMP COMP COMP COMP");
    sender.wait_for_keymap(2);
    let group = sender.sync()[3];
    assert_eq!(sender.keymaps[1].layout_get_name(group), "Russian");
}

#[test]
fn its_keymap_is_its_own_whichever_keyboard_was_used_last() {
    let config =
        |layout| format!("layout = '{layout}'\n[[device]]\nname = 'Keyboard'\nlayout = 'ru'");
    let testbed = Testbed::start();
    let mut keyboard = testbed.keyboard("Keyboard");
    let mut demo = Demo::with("--libei").config(&config("us")).libinput(&testbed).start();
    let mut wev = Wev::start(&mut demo);
    let mut sender = Sender::start(&demo);
    assert_eq!(keyboard.type_into(&mut wev, "AD06").presses(), "Cyrillic_en");
    demo.reconfigure(&config("de"));
    sender.wait_for_keymap(2);
    assert_eq!(sender.keysym("AD06"), "z");

    demo.reconfigure("[[device]]\nname = 'libei: test'\nlayout = 'fr'");
    sender.wait_for_keymap(3);
    sender.send(&format!("AD01 {MARKER}"));
    assert_eq!((sender.keysym("AD01"), wev.until_marker().presses()), ("a".into(), "a".into()));
}

#[test]
fn a_device_section_exempts_it_from_slow_keys() {
    let slow = "slow-keys = true\nslow-keys-delay = 60000";
    let mut demo = Demo::with("--libei").config(slow).start();
    let mut wev = Wev::start(&mut demo);
    let mut sender = Sender::start(&demo);
    sender.send("AC01");
    sender.sync();
    demo.reconfigure(&format!("{slow}\n[[device]]\nname = 'libei: test'\nslow-keys = false"));
    sender.send(&format!("AC02 {MARKER}"));
    assert_eq!(wev.until_marker().presses(), "s");
}

#[test]
fn bindings_and_the_lock_apply() {
    let mut demo = Demo::with("--libei").config("[bindings]\nF5 = 'print five'").start();
    let mut wev = Wev::start(&mut demo);
    let mut sender = Sender::start(&demo);
    sender.send("FK05");
    demo.output.wait_for("binding five");

    let mut swaylock = Swaylock::start(&mut demo);
    demo.play("+LFSH");
    assert_eq!(sender.sync(), [0; 4], "it learns nothing of another keyboard's password");
    demo.play("-LFSH");
    sender.send(&format!("FK05 {} RTRN", Swaylock::PASSWORD));
    swaylock.wait_until_unlocked(&mut demo);
    assert_eq!(swaylock.attempts(), ["secret"]);
    assert_eq!(demo.type_into(&mut wev, "AC01").presses(), "a");
    assert_eq!(demo.output.all().iter().filter(|line| line.starts_with("binding")).count(), 1);
}

#[test]
fn one_that_does_not_read_types_on_and_gets_the_latest_state() {
    let mut demo = Demo::with("--libei").config("").start();
    let mut wev = Wev::start(&mut demo);
    let mut sender = Sender::start(&demo);
    // Each of these states is one write, and they are more than its socket holds.
    for _ in 0..400 {
        for script in ["+LFSH", "-LFSH"] {
            sender.send(script);
            wev.next_key();
        }
    }
    sender.send(&format!("CAPS {MARKER}"));
    wev.until_marker();
    sender.wait_until(|sender| sender.states.last() == Some(&[0, 0, CAPS, 0]));
}

#[test]
fn keys_arrive_from_a_sender_that_leaves_at_once() {
    let mut demo = Demo::with("--libei").start();
    let mut wev = Wev::start(&mut demo);
    let descriptors = demo.sockets_and_eventfds();
    let sender = Sender::start(&demo);
    sender.key(u32::MAX, true);
    sender.send(&format!("{} {MARKER}", "+LFSH AC01 -LFSH ".repeat(200)));
    drop(sender);
    assert_eq!(wev.until_marker().keys.len(), 800);
    eventually("its descriptors are closed", || demo.sockets_and_eventfds() == descriptors);
}

#[test]
fn it_can_give_its_keyboard_back_and_ask_again() {
    let demo = Demo::with("--libei").start();
    let mut sender = Sender::start(&demo);
    sender.send("+LFSH");
    sender.seat.as_ref().unwrap().bind(0);
    sender.wait_until(|sender| sender.device.is_none());
    assert_eq!(Sender::start(&demo).sync(), [0; 4]);
    sender.seat.as_ref().unwrap().bind(u64::MAX);
    sender.wait_for_keymap(2);
}

#[test]
fn receivers_and_other_protocols_are_turned_away() {
    let mut demo = Demo::with("--libei").start();
    let path = PathBuf::from(demo.display("LIBEI_SOCKET").unwrap());
    let mut receiver = Sender::connect(Sender::socket(&demo), ContextType::Receiver);
    receiver.wait_until(|receiver| receiver.disconnection.is_some());
    let mut stranger = Sender::socket(&demo);
    stranger.write_all(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
    stranger.read_to_end(&mut Vec::new()).unwrap();

    Sender::start(&demo);
    demo.signal(Signal::TERM);
    assert!(demo.wait_for_exit().success() && !path.exists());
}
