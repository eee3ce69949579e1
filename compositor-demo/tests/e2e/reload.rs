//! The configuration file, saved well and badly.

use std::fs;

use crate::fixture::mods::CONTROL;
use crate::fixture::{Client, Demo, Event, Led, Reader, Testbed, Wev, Xev, keymap_with};

#[test]
fn an_unknown_layout_is_explained_and_the_old_keymap_stays() {
    let mut demo = Demo::with("").config(r#"layout = "de""#).start();
    let mut wev = Wev::start(&mut demo);
    for layout in ["en", "US"] {
        demo.save_config(&format!("layout = {layout:?}"));
        assert_eq!(demo.output.wait_for("config "), "config refused");
        demo.log.wait_for(&format!("`{layout}`"));
        assert_eq!(demo.type_into(&mut wev, "AD06").presses(), "z");
    }
    demo.signal(rustix::process::Signal::TERM);
    let log = demo.log.until_closed().join("\n");
    assert_eq!(log.matches("`us`").count(), 2, "{log}");
    assert!(log.contains(test_support::SYSTEM_DATABASE), "{log}");
}

#[test]
fn a_broken_file_leaves_the_settings_until_it_is_mended() {
    let mut demo = Demo::with("").config("sticky-keys = true").start();
    let mut wev = Wev::start(&mut demo);
    for (broken, reason) in [
        ("sticky-keys = ", "config.toml:1"),
        ("repeat-delay = -1", "repeat-delay"),
        (r#"bindings = { F5 = "explode" }"#, "explode"),
    ] {
        demo.save_config(broken);
        assert_eq!(demo.output.wait_for("config "), "config refused");
        demo.log.wait_for(reason);
        assert_eq!(demo.type_into(&mut wev, "LFSH AC01").presses(), "Shift_L A");
    }
    demo.reconfigure("");
    assert_eq!(demo.type_into(&mut wev, "LFSH AC01").presses(), "Shift_L a");
}

#[test]
fn a_change_of_settings_sends_no_keymap() {
    let mut demo = Demo::with("").config("").start();
    let mut client = Client::start(&mut demo);
    demo.reconfigure("repeat-delay = 200\nrepeat-interval = 10");
    client.wait_for(|event| (*event == Event::RepeatInfo { rate: 100, delay: 200 }).then_some(()));
    assert_eq!(client.keymaps(), 1);
}

#[test]
fn a_linked_keymap_file_reloads_when_its_target_is_written_in_place() {
    let setup = Demo::with("--keymap link.xkb").file("dotfiles/real.xkb", &keymap_with(""));
    let folder = setup.command.get_current_dir().expect("a working directory");
    std::os::unix::fs::symlink("dotfiles/real.xkb", folder.join("link.xkb")).unwrap();
    let mut demo = setup.start();
    let mut wev = Wev::start(&mut demo);
    fs::write(demo.path("dotfiles/real.xkb"), keymap_with("key <AC01> { [ x ] };")).unwrap();
    demo.output.wait_for("config reloaded");
    assert_eq!(demo.type_into(&mut wev, "AC01").presses(), "x");
}

#[test]
fn an_xmodmap_file_works_in_both_clients_and_after_a_replug() {
    let testbed = Testbed::start();
    let mut keyboard = testbed.keyboard("Keyboard");
    let edits = "remove Lock = Caps_Lock\nkeysym Caps_Lock = Control_L\nadd Control = Control_L\n";
    let setup = Demo::with("--xmodmap Xmodmap --set num-lock=true").file("Xmodmap", edits);
    let mut demo = setup.xwayland().libinput(&testbed).start();
    let mut check = |client: &mut dyn Reader| {
        for _ in 0..2 {
            keyboard.wait_for_led(Led::Num, true);
            let read = keyboard.type_into(client, "+CAPS AB03 -CAPS AB04");
            assert_eq!(read.presses(), "Control_L c v");
            assert_eq!(read.state_of("c") ^ read.state_of("v"), CONTROL);
            keyboard.unplug();
            keyboard.replug();
        }
    };
    check(&mut Wev::start(&mut demo));
    check(&mut Xev::start(&mut demo));
}
