//! Sticky, slow, bounce and mouse keys, on the real clock.

use crate::fixture::mods::{CONTROL, SHIFT};
use crate::fixture::{Client, Demo, Event, Reader, Testbed, Wev, in_both_clients};

const BTN_LEFT: u32 = 0x110;

/// The code, direction and modifiers of the next button event.
fn next_button(client: &mut Client) -> (u32, bool, u32) {
    client.wait_for(|event| match *event {
        Event::Button { code, down, state } => Some((code, down, state)),
        _ => None,
    })
}

#[test]
fn sticky_shift_latches_locks_and_unlocks() {
    let setup = || Demo::with("--set sticky-keys=true");
    in_both_clients(setup, |demo, client| {
        assert_eq!(demo.type_into(client, "LFSH AC01 AC01").presses(), "Shift_L A a");
        let locked = demo.type_into(client, "LFSH LFSH AC01 AC01");
        assert_eq!((&*locked.presses(), locked.state_after), ("Shift_L Shift_L A A", SHIFT));
        assert_eq!(demo.type_into(client, "LFSH AC01").presses(), "Shift_L a");
    });
}

#[test]
fn a_click_uses_up_a_sticky_modifier() {
    let testbed = Testbed::start();
    let (mut keyboard, mut mouse) = (testbed.keyboard("Keyboard"), testbed.mouse());
    let mut demo = Demo::with("--set sticky-keys=true").libinput(&testbed).start();
    let mut client = Client::start(&mut demo);
    keyboard.send("LCTL");
    mouse.click();
    assert_eq!(next_button(&mut client), (BTN_LEFT, true, CONTROL));
    assert_eq!(next_button(&mut client), (BTN_LEFT, false, CONTROL));
    assert_eq!(keyboard.type_into(&mut client, "AC01").state_of("a"), 0);
}

#[test]
fn mouse_keys_accelerate_the_pointer_and_click() {
    let mut demo = Demo::with("--set mouse-keys=true").start();
    let mut client = Client::start(&mut demo);
    client.take_events();
    demo.send("+KP6");
    let mut next_place = || {
        client.wait_for(|event| match *event {
            Event::PointerAt { x, y } => Some((x, y)),
            _ => None,
        })
    };
    let mut places = vec![next_place()];
    let step = |pair: &[(f64, f64)]| pair[1].0 - pair[0].0;
    // The keymap asks for steps of one pixel.
    while !places.windows(2).any(|pair| step(pair) >= 3.0) {
        places.push(next_place());
    }
    assert!(step(&places[..2]) < 3.0, "{places:?}");
    assert!(places.iter().all(|place| place.1 == places[0].1), "{places:?}");

    demo.send("-KP6 KP5 300ms");
    assert_eq!(demo.type_into(&mut client, "").trace(), "");
    let mut events = client.take_events();
    events.retain(|event| !matches!(event, Event::Modifiers { .. }));
    let after_moving = events.iter().skip_while(|event| matches!(event, Event::PointerAt { .. }));
    assert!(
        matches!(
            after_moving.collect::<Vec<_>>()[..],
            [
                Event::Button { code: BTN_LEFT, down: true, .. },
                Event::Button { code: BTN_LEFT, down: false, .. },
                Event::Key(_),
                Event::Key(_),
            ]
        ),
        "{events:#?}"
    );
}

#[test]
fn slow_keys_accept_only_a_held_key() {
    let mut demo = Demo::with("--set slow-keys=true --set slow-keys-delay=500").start();
    let mut wev = Wev::start(&mut demo);
    demo.send("AC01 +AC02");
    let accepted = wev.next_key();
    assert_eq!((accepted.sym.as_str(), accepted.down), ("s", true));
}

#[test]
fn bounce_keys_drop_a_second_tap() {
    let mut demo = Demo::with("--set bounce-keys=true --set bounce-keys-delay=60000").start();
    let mut wev = Wev::start(&mut demo);
    assert_eq!(demo.type_into(&mut wev, "AC01 AC01 AC02").trace(), "+a -a +s -s");
}
