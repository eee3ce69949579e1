//! No allocation from the seat's input to its event buffer.

use keyloom::machine::Direction;
use keyloom::script::{self, Player};
use keyloom::seat::{Binding, BindingRule, DeviceRule, Event, TapHold, Trigger};
use keyloom::{Keycode, Keysym};

use crate::rig::{Rig, binding, keymap, settings};
use crate::virtual_keyboards::keymap_of;

/// There is no warm-up: the very first key counts, and so does each change of keymap.
#[test]
fn keys_allocate_nothing() {
    let translating = "shortcut-layout=auto ctrl-alt-as-altgr=true binding-layout=1";
    for words in
        ["", translating, "sticky-keys=true mouse-keys=true accessx-feedback=true bounce-keys=true"]
    {
        let mut rig = Rig::with(keymap("us,ru,de,fr,gr,il grp:menu_toggle"), words).binding(&[
            "Super+q",
            "Super",
            "Ctrl+Shift",
            "Alt_R+x then c",
        ]);
        rig.seat.add_binding(BindingRule::new(binding("F6")).entering("other"));
        rig.seat.add_binding(BindingRule::new(binding("F7")).in_mode("other").entering("default"));
        let [tab, logo] = [23, 133].map(Keycode::new);
        rig.seat.set_tap_hold([TapHold::new(tab, tab, logo)]);
        rig.seat.bind(binding("F5").repeating(), "repeat");
        rig.seat.bind(binding("Insert").on(Trigger::Modifier), "reader");
        rig.seat.bind(Binding::any_key().passing(), "watcher");
        let rule = DeviceRule::new().named("other").keymap(keymap("br"));
        rig.seat.set_device_rules([rule.settings(settings("repeat-delay=200"))]);
        let players = [rig.keyboard, rig.plug("other")].map(Player::on);
        let virtual_keyboard = rig.seat.add_virtual_keyboard(keymap_of(&["x"]));
        let text = b"+LFSH AC01 -LFSH CAPS AC02 CAPS +LWIN AD01 -LWIN LWIN +FK05 800ms -FK05
            +INS AC03 -INS +KP6 300ms -KP6 @click COMP
            +RALT AB02 -RALT AB03 FK06 AC01 FK07 TAB +TAB AD01 -TAB +LCTL AB03 +LALT AD01 -LALT -LCTL";
        let script = script::parse("test", text, rig.seat.keymap()).unwrap();
        rig.trace();

        let seat = &mut rig.seat;
        let (mut keymaps, mut keys, mut fired) = (0, 0, 0);
        let heap = allocation_counter::measure(|| {
            for player in players.iter().cycle().take(14) {
                for word in &script {
                    player.play(seat, word);
                    seat.events().for_each(|event| match event {
                        Event::Keymap(_) => keymaps += 1,
                        Event::Key(key) if key.keysym != Keysym::NoSymbol => keys += 1,
                        Event::Binding(_) => fired += 1,
                        _ => {}
                    });
                }
                seat.virtual_key(virtual_keyboard, seat.now(), Keycode::new(9), Direction::Down);
                seat.virtual_key(virtual_keyboard, seat.now(), Keycode::new(9), Direction::Up);
            }
        });
        assert_eq!(heap.count_total, 0, "{words}");
        assert!(keymaps > 14 && keys > 100 && fired > 100, "{keymaps} {keys} {fired}");
    }
}
