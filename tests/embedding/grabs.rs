//! A keyboard grab of the compositor's own.

use keyloom::Mods;
use keyloom::seat::DeviceRule;
use smithay::backend::input::{KeyState, Keycode};
use smithay::input::SeatHandler;
use smithay::input::keyboard::{GrabStartData, KeyboardGrab, KeyboardInnerHandle, ModifiersState};
use smithay::utils::{SERIAL_COUNTER, Serial};

use crate::rig::compositor::{Compositor, word};
use crate::rig::{ALL, Client, Rig, SERVED, Step, at, layouts, libxkbcommon_text, play_virtual};

struct Grab {
    passes_keys: bool,
    start: GrabStartData<Compositor>,
}

fn grab(rig: &mut Rig, passes_keys: bool) {
    let grab = Grab { passes_keys, start: GrabStartData { focus: None } };
    rig.handle().set_grab(&mut rig.state, grab, SERIAL_COUNTER.next_serial());
}

impl KeyboardGrab<Compositor> for Grab {
    fn input(
        &mut self,
        own: &mut Compositor,
        handle: &mut KeyboardInnerHandle<'_, Compositor>,
        keycode: Keycode,
        state: KeyState,
        modifiers: Option<ModifiersState>,
        serial: Serial,
        time: u32,
    ) {
        if self.passes_keys {
            handle.input(own, keycode, state, modifiers, serial, time);
        } else {
            own.seen.target.push(word(handle.keysym_handle(keycode).modified_sym(), state));
        }
    }

    fn set_focus(
        &mut self,
        own: &mut Compositor,
        handle: &mut KeyboardInnerHandle<'_, Compositor>,
        focus: Option<<Compositor as SeatHandler>::KeyboardFocus>,
        serial: Serial,
    ) {
        handle.set_focus(own, focus, serial);
    }

    fn start_data(&self) -> &GrabStartData<Compositor> {
        &self.start
    }

    fn unset(&mut self, _: &mut Compositor) {}
}

#[test]
fn the_window_behind_hears_of_a_modifier_when_the_grab_ends() {
    at(ALL, &layouts("us"), "", |rig, window| {
        grab(rig, false);
        assert_eq!(rig.type_into(window, "+LFSH AC01"), "");
        assert_eq!(window.seen.modifiers, [0; 4]);
        rig.handle().unset_grab(&mut rig.state);
        window.read(rig);
        assert_eq!(window.seen.modifiers, [1, 0, 0, 0]);
    });
}

#[test]
fn at_the_first_step_a_grab_hears_of_a_lock_with_a_release_of_no_key() {
    at(&[Step::Stage], &layouts("us"), "", |rig, _| {
        grab(rig, false);
        rig.play("AC01");
        rig.state.seen.target.clear();
        rig.update(|seat| {
            seat.with_machine(|machine, _, out| machine.lock_mods(Mods::LOCK, Mods::LOCK, out))
        });
        assert_eq!(rig.state.seen.target, ["-VoidSymbol"]);
    });
}

#[test]
fn a_grab_that_passes_keys_on_passes_modifiers_on() {
    at(ALL, &layouts("us"), "", |rig, window| {
        grab(rig, true);
        rig.type_into(window, "+LFSH");
        assert_eq!(window.seen.modifiers, [1, 0, 0, 0]);
        let read = rig.type_into(window, "AC01 -LFSH AC01");
        assert_eq!(read.replace(" -VoidSymbol", ""), "+A -A -Shift_L +a -a");
    });
}

#[test]
fn a_key_that_went_down_before_the_grab_comes_up() {
    at(SERVED, &layouts("us"), "", |rig, window| {
        rig.play("+AC01");
        grab(rig, false);
        assert_eq!(rig.type_into(window, "+LFSH -AC01"), "+a -a");
        assert_eq!(window.seen.modifiers, [0; 4]);
    });
}

#[test]
fn a_grab_reads_each_key_in_its_own_keyboards_keymap_and_no_led_blinks() {
    at(SERVED, &layouts("us"), "num-lock=on", |rig, window| {
        rig.update(|seat| {
            seat.set_device_rules([DeviceRule::new().named("german").keymap(layouts("de"))])
        });
        let mut typing = Client::connect(rig, 7);
        let keyboard = typing.virtual_keyboard(&libxkbcommon_text("ru"));
        rig.type_into(window, "FK09");
        grab(rig, false);
        rig.state.seen = Default::default();

        rig.play_on("german", "AD06");
        play_virtual(&keyboard, "AD06");
        typing.sync(rig).unwrap();
        assert_eq!(rig.type_into(window, "AD06"), "");
        assert_eq!(rig.state.seen.target.join(" "), "+z -z +Cyrillic_en -Cyrillic_en +y -y");
        assert_eq!(rig.state.seen.leds, []);
        rig.play_on("german", "CAPS");
        assert_eq!(rig.handle().led_state().caps, Some(true));
    });
}
