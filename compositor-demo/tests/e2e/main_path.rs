//! From an evdev device, through libinput and keyloom, to real clients.

use crate::fixture::mods::CAPS;
use crate::fixture::{Client, Demo, Event, Led, Terminal, Testbed, Wev, Xev};

const TWO_LAYOUTS: &str = "--layout us,ru --options grp:menu_toggle";

#[test]
fn caps_lock_and_a_layout_switch_reach_every_kind_of_client() {
    let testbed = Testbed::start();
    let mut keyboard = testbed.keyboard("Keyboard");
    let mut demo = Demo::with(TWO_LAYOUTS).xwayland().libinput(&testbed).start();

    let mut wev = Wev::start(&mut demo);
    let read = keyboard.type_into(&mut wev, "CAPS COMP AC01");
    assert_eq!(read.presses(), "Caps_Lock ISO_Next_Group Cyrillic_EF");
    assert_eq!(read.state_of("Cyrillic_EF"), CAPS);
    keyboard.wait_for_led(Led::Caps, true);

    let mut xev = Xev::start(&mut demo);
    assert_eq!(keyboard.type_into(&mut xev, "AC01").state_of("Cyrillic_EF"), 0x2002);

    let mut core_xev = Xev::without_xkb(&mut demo);
    assert_eq!(keyboard.type_into(&mut core_xev, "AC01").state_of("Cyrillic_EF"), 0x82);
}

#[test]
fn terminals_get_text_in_two_layouts() {
    let mut demo = Demo::with(TWO_LAYOUTS).xwayland().start();
    for start in [Terminal::foot, Terminal::xterm] {
        let terminal = start(&mut demo);
        demo.send("+LFSH AC06 -LFSH AD08 SPCE COMP AB04 AB05 AC06 COMP RTRN");
        assert_eq!(terminal.entered(), "Hi мир\n");
    }
}

#[test]
fn events_come_in_the_order_of_the_protocol() {
    let mut demo = Demo::with("--set repeat-delay=300 --set repeat-interval=20").start();
    let mut client = Client::start(&mut demo);
    demo.type_into(&mut client, "+LFSH -LFSH");
    let mut events = client.take_events();
    events.retain(|event| !matches!(event, Event::PointerAt { .. }));
    assert!(
        matches!(
            events[..],
            [
                Event::Keymap { groups: 1 },
                Event::RepeatInfo { rate: 50, delay: 300 },
                Event::Enter { .. },
                Event::Modifiers { depressed: 0, .. },
                Event::Key(_),
                Event::Modifiers { depressed: 1, .. },
                Event::Key(_),
                Event::Modifiers { depressed: 0, .. },
                Event::Key(_),
                Event::Key(_),
            ]
        ),
        "{events:#?}"
    );
}

#[test]
fn a_click_moves_the_keyboard() {
    let testbed = Testbed::start();
    let (mut keyboard, mut mouse) = (testbed.keyboard("Keyboard"), testbed.mouse());
    let mut demo = Demo::with("").libinput(&testbed).start();
    let mut left = Client::start(&mut demo);
    let _right = Wev::start(&mut demo);
    mouse.move_by(-100, 0);
    mouse.click();
    demo.wait_for_focus(std::process::id());
    assert_eq!(keyboard.type_into(&mut left, "AC01").trace(), "+a -a");
}

#[test]
fn a_popup_takes_the_keyboard_and_gives_it_back() {
    let mut demo = Demo::with("").start();
    let mut client = Client::start(&mut demo);
    let entered = |client: &mut Client| {
        client.wait_for(|event| match event {
            Event::Enter { surface, keys } => Some((surface.clone(), keys.clone())),
            _ => None,
        })
    };
    client.take_events();
    let (popup, surface) = client.open_popup();
    assert_eq!(entered(&mut client), (surface, Vec::new()));
    assert_eq!(demo.type_into(&mut client, "AC01").trace(), "+a -a");

    popup.destroy();
    assert_eq!(entered(&mut client), (client.surface(), Vec::new()));
    assert_eq!(demo.type_into(&mut client, "AC02").trace(), "+s -s");
}
