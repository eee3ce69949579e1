//! Keystrokes are secrets: the log must be the same whatever is typed.

use crate::fixture::{Client, Demo, Reader, Testbed, VirtualKeyboard, Xev};

/// The log of one sitting that types `word` in every way, without its times.
fn log_of_typing(filter: &str, word: &str) -> Vec<String> {
    let testbed = Testbed::start();
    let mut keyboard = testbed.keyboard("Keyboard");
    let setup = Demo::with("--layout us,ru --options grp:menu_toggle --set sticky-keys=true");
    let mut demo = setup.env("RUST_LOG", filter).xwayland().libinput(&testbed).start();
    let script = format!("{word} LFSH {word} COMP {word} COMP");

    let mut xev = Xev::start(&mut demo);
    keyboard.type_into(&mut xev, &script);
    let mut client = Client::start(&mut demo);
    keyboard.type_into(&mut client, &script);
    let mut virtual_keyboard = VirtualKeyboard::with_layout(&demo, "de");
    virtual_keyboard.send(word);
    let held = word.replace('A', "+A");
    keyboard.type_into(&mut client, &held);
    keyboard.unplug();
    client.next_key();

    demo.signal(rustix::process::Signal::TERM);
    let display = demo.display("DISPLAY").expect("Xwayland runs").to_owned();
    let without_time = |line: &String| Some(line.split_once("Z ")?.1.replace(&display, ""));
    let mut lines: Vec<_> = demo.log.until_closed().iter().filter_map(without_time).collect();
    lines.sort();
    lines.dedup();
    lines
}

const ONE_WORD: &str = "AD01 AC07 AB02";
const ANOTHER_WORD: &str = "AC05 AD10 AB06";

#[test]
fn keyloom_logs_nothing_of_what_is_typed() {
    let log = log_of_typing("keyloom=trace", ONE_WORD);
    assert!(!log.is_empty(), "the filter lets keyloom's log through");
    assert_eq!(log, log_of_typing("keyloom=trace", ANOTHER_WORD));
}

/// This is why the manual warns of Smithay's trace level. It also shows that the comparison works.
#[test]
fn smithay_does_at_trace_level() {
    let keysyms = |word| {
        let log = log_of_typing("smithay::input::keyboard=trace", word);
        log.into_iter().filter(|line| line.contains("sym=")).collect::<Vec<_>>()
    };
    assert_ne!(keysyms(ONE_WORD), keysyms(ANOTHER_WORD));
}
