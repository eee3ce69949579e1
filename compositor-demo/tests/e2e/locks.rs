//! Locks, and the LEDs that show them.

use crate::fixture::mods::{CAPS, NUM};
use crate::fixture::{Demo, Led, Testbed, Wev, in_both_clients};

#[test]
fn locks_and_the_layout_outlast_a_reload() {
    let setup = || Demo::with("--options grp:menu_toggle").config(r#"layout = "us,ru""#);
    in_both_clients(setup, |demo, client| {
        demo.type_into(client, "CAPS NMLK COMP");
        demo.reconfigure(r#"layout = "us,de""#);
        let read = demo.type_into(client, "AD06 KP1");
        assert_eq!(read.trace(), "+Z -Z +KP_1 -KP_1");
        assert_eq!(read.state_after & 0xff, CAPS | NUM);
    });
}

#[test]
fn locks_and_the_layout_outlast_every_device() {
    let testbed = Testbed::start();
    let mut keyboard = testbed.keyboard("Keyboard");
    let mut demo =
        Demo::with("--layout us,de --options grp:menu_toggle").libinput(&testbed).start();
    let mut wev = Wev::start(&mut demo);
    keyboard.type_into(&mut wev, "CAPS NMLK COMP");
    keyboard.wait_for_led(Led::Num, true);
    keyboard.unplug();
    keyboard.replug();
    keyboard.wait_for_led(Led::Caps, true);
    keyboard.wait_for_led(Led::Num, true);
    assert_eq!(keyboard.type_into(&mut wev, "AD06 KP1").trace(), "+Z -Z +KP_1 -KP_1");
}

#[test]
fn a_new_keyboard_shows_the_locks_before_any_key() {
    let testbed = Testbed::start();
    let mut first = testbed.keyboard("First");
    let _demo = Demo::with("").libinput(&testbed).start();
    first.send("CAPS");
    first.wait_for_led(Led::Caps, true);
    first.darken_leds();
    let mut second = testbed.keyboard("Second");
    second.wait_for_led(Led::Caps, true);
    first.wait_for_led(Led::Caps, true);
    second.send("CAPS");
    first.wait_for_led(Led::Caps, false);
}

#[test]
fn num_lock_is_on_for_the_first_key() {
    in_both_clients(
        || Demo::with("--set num-lock=true"),
        |demo, client| assert_eq!(demo.type_into(client, "KP1 AC01").presses(), "KP_1 a"),
    );
}

#[test]
fn caps_lock_can_unlock_on_the_press() {
    for (setting, last_letter) in [(true, "h"), (false, "H")] {
        let setup = || Demo::with(&format!("--set caps-unlock-on-press={setting}"));
        in_both_clients(setup, |demo, client| {
            let read = demo.type_into(client, "CAPS AD05 +CAPS AC06 -CAPS");
            assert_eq!(read.presses(), format!("Caps_Lock T Caps_Lock {last_letter}"));
        });
    }
}
