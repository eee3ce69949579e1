//! The library's example of the input stage, on real libinput and with real clients.

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

use crate::fixture::mods::{CAPS, SHIFT};
use crate::fixture::{Led, Reader, Setup, Testbed, Wev};

/// Cargo gives a test the path of no example. After a plain `cargo test` this builds nothing.
fn example(name: &str) -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--workspace", "--offline", "--profile=test", "--message-format=json"]);
    let output = cargo.args(["--example", name]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    messages.find_map(|message| Some(message.unwrap()["executable"].as_str()?.into())).unwrap()
}

#[test]
fn a_compositor_with_a_filter_of_its_own_gains_sticky_keys_leds_and_hot_plug() {
    let testbed = Testbed::start();
    let (mut keyboard, mut lost) = (testbed.keyboard("Keyboard"), testbed.keyboard("Lost"));
    let mut setup = Setup::bare(example("input-stage"));
    testbed.attach(&mut setup.command);
    let mut compositor = setup.start();
    let mut wev = Wev::start(&mut compositor);

    let read = keyboard.type_into(&mut wev, "LFSH AC01 AC01");
    assert_eq!((&*read.presses(), read.state_of("A")), ("Shift_L A a", SHIFT));
    assert_eq!(keyboard.type_into(&mut wev, "CAPS").state_after, CAPS);
    lost.wait_for_led(Led::Caps, true);

    // Its filter takes Super+Space, and switches the layout through Smithay.
    let read = keyboard.type_into(&mut wev, "+LWIN SPCE -LWIN AC01");
    assert_eq!(read.trace(), "+Super_L -Super_L +Cyrillic_EF -Cyrillic_EF");

    lost.type_into(&mut wev, "+LCTL");
    lost.unplug();
    assert_eq!(wev.next_key().sym, "Control_L");
    assert_eq!(keyboard.type_into(&mut wev, "").state_after, CAPS);

    keyboard.send("LWIN LFSH +AD03");
    assert!(compositor.wait_for_exit().success());
}
