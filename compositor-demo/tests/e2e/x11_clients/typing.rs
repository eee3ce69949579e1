//! No key is read in another keyboard's keymap, however slow the client is.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use rustix::process::{Pid, Signal, kill_process};
use test_support::Running;

use super::{SIX_LAYOUTS, SIX_LETTERS, next_presses, wtype, xev};
use crate::fixture::mods::CONTROL;
use crate::fixture::{Demo, MARKER, Reader, Terminal, VirtualKeyboard, Xev, eventually};

/// Keeps a process stopped for as long as it lives.
struct Stopped(Pid);

impl Stopped {
    fn new(process: &Running) -> Self {
        let pid = Pid::from_child(process);
        kill_process(pid, Signal::STOP).unwrap();
        Self(pid)
    }
}

impl Drop for Stopped {
    fn drop(&mut self) {
        let _ = kill_process(self.0, Signal::CONT);
    }
}

/// Runs `wtype`, while the seat's keyboard types `1@` again and again. Gives how often.
fn wtype_while_typing(demo: &mut Demo, arguments: &[&str]) -> usize {
    let mut wtype = Running::spawn(demo.command("wtype", "wtype").args(arguments));
    let mut count = 0;
    eventually("wtype ends", || {
        if count < 40 {
            demo.send("AE01 +LFSH AE02 -LFSH");
            count += 1;
        }
        wtype.try_wait().unwrap().inspect(|status| assert!(status.success())).is_some()
    });
    count
}

/// What a password manager does. Every fifth password has letters that no earlier one had.
fn fill_in_passwords(rounds: u32) {
    let mut demo = Demo::with("").xwayland().start();
    let terminal = Terminal::xterm(&mut demo);
    demo.send("RTRN");
    terminal.entered();
    for round in 0..rounds {
        let rare = char::from_u32(0x4e00 + round).filter(|_| round % 5 == 4);
        let password: String = "pass".chars().chain(rare).collect();
        let runs = [&["user"][..], &["-k", "Tab"], &[&password]];
        let (mut stopped, mut count) = (None, 0);
        for (index, arguments) in (0..).zip(runs) {
            // In turn it is stopped for all three, for the last two, for the last, and not at all.
            if index == round % 4 {
                stopped = Some(Stopped::new(&terminal.process));
            }
            count += wtype_while_typing(&mut demo, arguments);
        }
        demo.send("RTRN");
        drop(stopped);
        let read = || fs::read_to_string(demo.path("xterm.txt")).unwrap();
        eventually("the line is entered", || read().matches('\n').count() == round as usize + 2);
        let (real, other): (String, String) =
            read().lines().last().unwrap().chars().partition(|it| "1@".contains(*it));
        assert_eq!((other, real), (format!("user\t{password}"), "1@".repeat(count)), "{round}");
    }
}

#[test]
fn a_password_manager_fills_in_a_form() {
    fill_in_passwords(5);
}

#[test]
#[ignore = "keeps every core busy for half a minute"]
fn ci_a_password_manager_is_right_200_times_on_a_busy_machine() {
    let is_done = AtomicBool::new(false);
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while !is_done.load(Ordering::Relaxed) {
                    std::hint::spin_loop()
                }
            });
        }
        let outcome = scope.spawn(|| fill_in_passwords(200)).join();
        is_done.store(true, Ordering::Relaxed);
        outcome.unwrap();
    });
}

#[test]
fn a_stopped_client_reads_six_layouts_and_two_virtual_keyboards_afterwards() {
    let mut demo = Demo::with(SIX_LAYOUTS).xwayland().start();
    let mut xev = xev(&mut demo);
    let stopped = Stopped::new(&xev.process);
    VirtualKeyboard::with_layout(&demo, "de").send("AD06 AC10");
    wtype(&demo, &["é→"]);
    demo.send(&format!("{} +LCTL", "AC01 COMP ".repeat(18)));
    eventually("the server has had every key", || demo.held_in_x11().1 == CONTROL as u16);
    drop(stopped);
    let mut read = next_presses(&mut xev, 40);
    read.retain(|sym| sym != "ISO_Next_Group");
    assert_eq!(read[..4], ["z", "odiaeresis", "eacute", "rightarrow"]);
    assert_eq!(read[4..], SIX_LETTERS.repeat(3));
}

#[test]
fn control_with_a_letter_is_a_shortcut_in_each_of_six_layouts() {
    let mut demo = Demo::with(SIX_LAYOUTS).xwayland().start();
    let terminal = Terminal::xterm(&mut demo);
    demo.send(&format!("{} RTRN", "AC02 +LCTL AB06 -LCTL COMP ".repeat(6)));
    assert_eq!(terminal.entered(), "s\u{e}ы\u{e}σ\u{e}ד\u{e}s\u{e}س\u{e}\n");
}

#[test]
fn a_key_that_both_keyboards_want_is_typed_by_each() {
    let mut demo = Demo::with("").xwayland().start();
    let mut xev = xev(&mut demo);
    assert_eq!(demo.type_into(&mut xev, "+AC01").trace(), "+a");
    wtype(&demo, &["-M", "ctrl", "a"]);
    demo.send(&format!("-AC01 {MARKER}"));
    let read = xev.until_marker();
    assert_eq!((&*read.trace(), read.state_of("a")), ("-a +a -a", CONTROL));
    assert_eq!(demo.held_in_x11(), (vec![], 0));
}

#[test]
fn a_client_without_xkb_reads_the_second_layout_though_no_key_is_mode_switch() {
    let keymap = r#"xkb_keymap {
        xkb_keycodes { include "evdev" };
        xkb_types { include "complete" };
        xkb_compat { include "complete" group 2 = Mod5; };
        xkb_symbols { include "pc+us+ru:2+group(menu_toggle)" replace key <MDSW> { [ F35 ] }; };
    };"#;
    let mut demo = Demo::with("--keymap a.xkb").file("a.xkb", keymap).xwayland().start();
    let mut xev = Xev::without_xkb(&mut demo);
    let read = demo.type_into(&mut xev, "AC01 COMP AC01 CAPS AC01");
    assert_eq!(read.presses(), "a ISO_Next_Group Cyrillic_ef Caps_Lock Cyrillic_EF");
}

#[test]
fn keys_repeat_after_wtype() {
    let mut demo = Demo::with("").xwayland().args("--set repeat-delay=500").start();
    let mut xev = xev(&mut demo);
    // Only the second needs a new keymap.
    for text in ["x", "é"] {
        wtype(&demo, &[text]);
        demo.send("+AC01");
        let presses = std::iter::repeat_with(|| xev.next_key()).filter(|key| key.down);
        assert_eq!(presses.filter(|key| key.sym == "a").take(3).count(), 3);
        demo.type_into(&mut xev, "-AC01");
    }
}
