//! A client that misbehaves hurts only itself.

use std::io::Read;

use keyloom::seat::DeviceRule;

use crate::rig::client::send_keymap;
use crate::rig::{Client, Rig, SERVED, Server, at, layouts, libxkbcommon_text, play_virtual};

/// As short as one that `wtype` sends.
const ONE_KEY: &str = "xkb_keymap { xkb_keycodes { <AC01> = 38; }; xkb_types { }; xkb_compat { };
    xkb_symbols { key <AC01> { [ b ] }; }; };";

/// Waits for the compositor to try again with the keymaps that it has held back.
fn wait_for_retry(rig: &mut Rig, client: &mut Client, has_all: impl Fn(&Client) -> bool) {
    while client.sync(rig).is_ok() && !has_all(client) {
        rig.wait();
    }
    assert!(has_all(client));
}

#[test]
fn each_client_can_read_the_keymap_from_its_start() {
    at(SERVED, &layouts("us"), "", |rig, first| {
        for client in [&*first, &Client::with_window(rig)] {
            let ((file, text), mut read) = (&client.seen.keymaps[0], String::new());
            file.try_clone().unwrap().read_to_string(&mut read).unwrap();
            assert_eq!(read, format!("{text}\0"));
        }
    });
}

#[test]
fn keymaps_do_not_pile_up_for_a_client_that_asks_for_keyboards_and_never_reads() {
    at(SERVED, &layouts("us"), "", |rig, window| {
        let mut greedy = Client::connect(rig, 5);
        for _ in 0..5000 {
            greedy.seat.get_keyboard(&greedy.handle, ()).release();
            greedy.send(rig);
        }
        assert_eq!(rig.type_into(window, "AC01"), "+a -a");
        // Only those that its socket had room for. A released keyboard would hide them from us.
        let kept: Vec<_> = (0..200).map(|_| greedy.seat.get_keyboard(&greedy.handle, ())).collect();
        greedy.send(rig);
        rig.turn();
        let open = std::fs::read_dir("/proc/self/fd").unwrap().count();
        assert!(open < 2500, "{open} descriptors are open");
        wait_for_retry(rig, &mut greedy, |client| client.seen.keymaps.len() >= kept.len());
    });
}

#[test]
fn a_client_with_too_many_keyboards_is_told_so() {
    at(SERVED, &layouts("us"), "", |rig, window| {
        let mut greedy = Client::connect(rig, 7);
        let mut ask = || {
            greedy.seat.get_keyboard(&greedy.handle, ());
            greedy.seen.keymaps.drain(..greedy.seen.keymaps.len().saturating_sub(1));
            greedy.sync(rig)
        };
        (0..256).for_each(|_| ask().unwrap());
        assert!(ask().unwrap_err().contains("256 keyboards"));
        assert_eq!(rig.type_into(window, "AC01"), "+a -a");
    });
}

#[test]
fn a_virtual_keyboard_that_takes_turns_with_the_real_one_without_end_is_ended_and_not_the_window() {
    at(SERVED, &layouts("us"), "", |rig, window| {
        let mut typing = Client::connect(rig, 7);
        let keyboard = typing.virtual_keyboard(ONE_KEY);
        let error = (0..5000).find_map(|_| {
            rig.play("AC01");
            play_virtual(&keyboard, "AC01");
            typing.sync(rig).err()
        });
        assert!(error.unwrap().contains("too often"));
        assert!(window.read(rig).starts_with("+a -a +b -b +a -a"));
        assert_eq!(rig.type_into(window, "AC01"), "+a -a");
    });
}

#[test]
fn a_window_that_stops_reading_while_keyboards_take_turns_has_the_right_keymap_afterwards() {
    at(SERVED, &layouts("us"), "", |rig, window| {
        let other = keyloom::Keymap::from_text(ONE_KEY).unwrap();
        rig.update(|seat| seat.set_device_rules([DeviceRule::new().named("other").keymap(other)]));
        for _ in 0..1000 {
            rig.play_on("other", "AC01");
            rig.play("AC01");
            rig.turn();
        }
        window.read(rig);
        assert!(window.seen.keymaps.len() < 1000, "{}", window.seen.keymaps.len());
        rig.play_on("other", "AC01");
        assert_eq!(rig.type_into(window, "AC01"), "+b -b +a -a");
    });
}

#[test]
fn a_flood_of_large_keymaps_ends_its_client() {
    at(SERVED, &layouts("us"), "", |rig, window| {
        let mut typing = Client::connect(rig, 7);
        let keyboard = typing.virtual_keyboard(&libxkbcommon_text("de"));
        // What follows a NUL costs no time to compile, so the rate does not depend on the machine.
        let padding = "\0".repeat(1_000_000);
        let error = (0..5000).find_map(|count| {
            send_keymap(&keyboard, &format!("{ONE_KEY} // {count}{padding}"));
            typing.sync(rig).err()
        });
        assert!(error.unwrap().contains("MiB of keymaps"));
        assert_eq!(rig.type_into(window, "AC01"), "+a -a");
    });
}
