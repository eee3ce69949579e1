//! Keyboards that programs play.

use keyloom::machine::{Direction, Masks};
use keyloom::seat::{Leds, VirtualKeyboardId, WindowId};
use keyloom::{Keycode, Keymap, Mods};

use crate::rig::{Rig, Trace};

/// A keymap as wtype makes them: one keysym on each key, from keycode 9 on.
pub fn keymap_of(keysyms: &[&str]) -> Keymap {
    let numbered = || keysyms.iter().zip(9..);
    let codes: String = numbered().map(|(_, code)| format!("<K{code}> = {code};")).collect();
    let keys: String =
        numbered().map(|(sym, code)| format!("key <K{code}> {{[{sym}]}};")).collect();
    Keymap::from_text(&format!(
        r#"xkb_keymap {{ xkb_keycodes {{ {codes} }}; xkb_types {{ include "complete" }};
        xkb_compat {{ include "complete" }}; xkb_symbols {{ {keys} }}; }};"#
    ))
    .unwrap()
}

impl Rig {
    fn virtual_key(&mut self, id: VirtualKeyboardId, code: u32, direction: Direction) {
        self.seat.virtual_key(id, self.seat.now(), Keycode::new(code), direction);
    }

    fn virtual_taps(&mut self, id: VirtualKeyboardId, codes: &[u32]) -> Trace {
        for &code in codes {
            self.virtual_key(id, code, Direction::Down);
            self.virtual_key(id, code, Direction::Up);
        }
        self.trace()
    }

    fn virtual_mods(&mut self, id: VirtualKeyboardId, base: Mods) {
        self.seat.set_virtual_modifiers(id, Masks { base, ..Masks::default() });
    }
}

#[test]
fn the_real_escape_key_works_after_virtual_typing() {
    let mut rig = Rig::new("us");
    rig.play("CAPS");
    let id = rig.seat.add_virtual_keyboard(keymap_of(&["h", "e", "l", "o"]));
    let trace = rig.virtual_taps(id, &[9, 10, 11, 11, 12]);
    assert_eq!((trace.text.as_str(), trace.keymaps, trace.leds.len()), ("hello", 1, 0));
    let trace = rig.play("ESC AC01");
    assert_eq!((trace.keys.as_str(), trace.keymaps), ("+Escape -Escape +A -A", 1));
    assert_eq!(rig.seat.leds(), Leds::CAPS_LOCK);
}

#[test]
fn a_keyboard_that_goes_lets_go_at_once_and_leaves_its_keymap_for_a_while() {
    let mut rig = Rig::new("us");
    let id = rig.seat.add_virtual_keyboard(keymap_of(&["c"]));
    rig.virtual_mods(id, Mods::CONTROL);
    rig.virtual_key(id, 9, Direction::Down);
    assert_eq!(rig.trace().text, "\u{3}");
    let trace = rig.change(|seat| seat.remove_virtual_keyboard(id));
    assert_eq!((trace.keys.as_str(), trace.keymaps), ("-c", 0));
    rig.assert_nothing_held();
    assert_eq!(rig.play("1999ms").keymaps, 0);
    assert_eq!(rig.play("1ms").keymaps, 1);
    assert_eq!(rig.seat.next_deadline(), None);
}

#[test]
fn a_new_window_gets_the_seats_keymap_unless_a_chord_is_under_way() {
    let mut rig = Rig::new("us");
    let id = rig.seat.add_virtual_keyboard(keymap_of(&["c"]));
    rig.virtual_mods(id, Mods::CONTROL);
    rig.trace();
    assert_eq!(rig.change(|seat| seat.focus_window(WindowId(1))).keymaps, 0);
    rig.virtual_mods(id, Mods::empty());
    assert_eq!(rig.change(|seat| seat.focus_window(WindowId(2))).keymaps, 1);
}

#[test]
fn a_virtual_chord_fires_once_and_sends_no_key() {
    let mut rig = Rig::new("ru").binding(&["Super+q"]);
    let id = rig.seat.add_virtual_keyboard(keymap_of(&["q"]));
    rig.virtual_mods(id, Mods::MOD4);
    let trace = rig.virtual_taps(id, &[9]);
    assert_eq!((trace.fired.as_str(), trace.keys.as_str()), ("Super+q", ""));
    assert_eq!(trace.bindings[0].key.virtual_keyboard, Some(id));
}

#[test]
fn keys_that_are_still_held_do_not_disturb_virtual_typing() {
    let mut rig = Rig::new("us");
    rig.play("+LFSH +ESC");
    let id = rig.seat.add_virtual_keyboard(keymap_of(&["x"]));
    assert_eq!(rig.virtual_taps(id, &[9]).text, "x");
    assert_eq!(rig.play("-ESC -LFSH").keymaps, 0);
    let trace = rig.virtual_taps(id, &[9]);
    assert_eq!((trace.text.as_str(), trace.keymaps), ("x", 0));
    rig.assert_nothing_held();
}

#[test]
fn a_virtual_keyboard_holds_only_so_many_keys() {
    let mut rig = Rig::new("us");
    let id = rig.seat.add_virtual_keyboard(keymap_of(&["x"]));
    (9..10_000).for_each(|code| rig.virtual_key(id, code, Direction::Down));
    rig.trace();
    assert_eq!(rig.client.held.len(), 256);
    rig.change(|seat| seat.remove_virtual_keyboard(id));
    rig.assert_nothing_held();
}

#[test]
fn a_suspended_seat_lets_go_of_virtual_keys_and_takes_no_more() {
    let mut rig = Rig::new("us").binding(&["y"]);
    let id = rig.seat.add_virtual_keyboard(keymap_of(&["x", "y"]));
    rig.virtual_mods(id, Mods::CONTROL);
    rig.virtual_key(id, 9, Direction::Down);
    rig.trace();
    assert_eq!(rig.change(|seat| seat.suspend()).keys, "-x");
    rig.assert_nothing_held();
    rig.virtual_mods(id, Mods::empty());
    let trace = rig.virtual_taps(id, &[9, 10]);
    assert_eq!((trace.keys.as_str(), trace.fired.as_str(), trace.keymaps), ("", "", 0));
    rig.seat.resume();
    assert_eq!(rig.virtual_taps(id, &[9]).text, "x");
}

#[test]
fn a_keycode_binding_is_for_real_keyboards() {
    let mut rig = Rig::new("us").binding(&["#9"]);
    let wtype = rig.seat.add_virtual_keyboard(keymap_of(&["h", "i"]));
    assert_eq!(rig.virtual_taps(wtype, &[9, 10]).text, "hi");
    assert_eq!(rig.play("ESC").fired, "#9");
}
