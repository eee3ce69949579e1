//! Xwayland runs a state machine of its own, so each of these could happen twice. The keymap is
//! written so that twice gives another result than once.

use crate::fixture::mods::SHIFT;
use crate::fixture::{Demo, Setup, Wev, in_both_clients, keymap_with};

const SYMBOLS: &str = r#"
    replace key <FK01> { [ Overlay1_Enable ], actions[Group1] = [ LockControls(controls = Overlay1) ] };
    key <AC07> { overlay1 = <AE01> };
    key <AE01> { overlay1 = <AE02> };

    replace key <FK02> { [ F2 ], actions[Group1] = [ RedirectKey(key = <AC02>, modifiers = Shift) ] };
    replace key <AC02> {
        [ s, S ], actions[Group1] = [ RedirectKey(key = <AC03>), RedirectKey(key = <AC03>) ]
    };

    key <LFSH> { locks = true };
"#;

fn setup() -> Setup {
    Demo::with("--keymap keymap.xkb").file("keymap.xkb", &keymap_with(SYMBOLS))
}

#[test]
fn an_overlay_applies_once() {
    in_both_clients(setup, |demo, client| {
        demo.type_into(client, "FK01");
        assert_eq!(demo.type_into(client, "AC07").trace(), "+1 -1");
        demo.type_into(client, "FK01");
        assert_eq!(demo.type_into(client, "AC07").trace(), "+j -j");
    });
}

#[test]
fn a_key_is_redirected_once_with_its_modifiers() {
    in_both_clients(setup, |demo, client| {
        let read = demo.type_into(client, "FK02 AC01");
        assert_eq!(read.trace(), "+S -S +a -a");
        assert_eq!((read.state_of("S"), read.state_after), (SHIFT, 0));
    });
}

#[test]
fn a_locking_key_goes_down_once_and_up_once() {
    in_both_clients(setup, |demo, client| {
        let read = demo.type_into(client, "LFSH AC01 LFSH AC01");
        assert_eq!(read.trace(), "+Shift_L +A -A -Shift_L +a -a");
        assert_eq!(read.state_after, 0);
    });
}

#[test]
fn a_release_undoes_its_press_after_the_overlay_has_changed() {
    in_both_clients(setup, |demo, client| {
        let read = demo.type_into(client, "+AC07 FK01 -AC07 +AC07 FK01 -AC07");
        let trace = read.trace().replace("+Overlay1_Enable -Overlay1_Enable ", "");
        assert_eq!(trace, "+j -j +1 -1");
    });
}

#[test]
fn terminate_ends_the_demo() {
    let mut demo = Demo::with("--options terminate:ctrl_alt_bksp").start();
    let _wev = Wev::start(&mut demo);
    demo.send("+LCTL +LALT BKSP");
    assert!(demo.wait_for_exit().success());
}
