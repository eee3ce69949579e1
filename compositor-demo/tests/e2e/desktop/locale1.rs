//! `--system`: the demo follows a stand-in for locale1.

use rustix::process::{Signal, kill_process};
use test_support::dbus::{Bus, Locale1};

use crate::fixture::{Demo, Setup, Wev, Xev, eventually, mods};

fn on_bus(bus: &Bus, arguments: &str) -> Setup {
    Demo::with(arguments).env("DBUS_SYSTEM_BUS_ADDRESS", bus.address())
}

#[track_caller]
fn set_layout(demo: &mut Demo, locale1: &Locale1, layout: &'static str) {
    locale1.set("X11Layout", layout);
    assert_eq!(demo.output.wait_for("config "), "config reloaded");
}

#[test]
fn wev_and_xev_follow_and_nothing_is_lost_with_the_bus() {
    let mut bus = Bus::start();
    let locale1 = Locale1::start(&bus, &[("X11Layout", "de")]);
    let mut demo = on_bus(&bus, "--system").xwayland().start();
    let mut xev = Xev::start(&mut demo);
    let mut wev = Wev::start(&mut demo);
    let mut expect = |demo: &mut Demo, keysym: &str| {
        assert!(demo.type_into(&mut wev, "AD06").presses().ends_with(keysym));
        demo.focus_next();
        assert!(demo.type_into(&mut xev, "AD06").presses().ends_with(keysym));
        demo.focus_next();
    };
    expect(&mut demo, "z");
    set_layout(&mut demo, &locale1, "ru");
    expect(&mut demo, "Cyrillic_en");

    demo.send("CAPS");
    bus.stop();
    expect(&mut demo, "Cyrillic_EN");
    // The change is made while the demo cannot hear of it.
    bus.restart();
    let locale1 = Locale1::start(&bus, &[("X11Layout", "de")]);
    assert_eq!(demo.output.wait_for("config "), "config reloaded");
    expect(&mut demo, "Z");
    set_layout(&mut demo, &locale1, "us");
    expect(&mut demo, "Y");
}

#[test]
fn a_service_that_exits_or_a_bus_that_hangs_changes_nothing() {
    let bus = Bus::start();
    let locale1 = Locale1::start(&bus, &[("X11Layout", "de")]);
    let mut demo = on_bus(&bus, "--system").start();
    let mut wev = Wev::start(&mut demo);
    drop(locale1);
    kill_process(bus.pid(), Signal::STOP).unwrap();
    let typed = demo.type_into(&mut wev, "AD06").presses();
    kill_process(bus.pid(), Signal::CONT).unwrap();
    assert_eq!(typed, "z");

    let _locale1 = Locale1::start(&bus, &[("X11Layout", "ru")]);
    demo.output.wait_for("config reloaded");
    assert_eq!(demo.type_into(&mut wev, "AD06").presses(), "Cyrillic_en");
}

#[test]
fn a_bad_value_leaves_the_old_keymap_and_says_why() {
    let bus = Bus::start();
    let locale1 = Locale1::start(&bus, &[("X11Layout", "de")]);
    let mut demo = on_bus(&bus, "").config("system = true").start();
    let mut wev = Wev::start(&mut demo);
    locale1.set("X11Layout", "nowhere");
    assert_eq!(demo.output.wait_for("config "), "config refused");
    demo.log.wait_for("`nowhere`");
    // It does not keep the file's own changes out.
    demo.reconfigure("system = true\noptions = 'caps:ctrl_modifier'");
    assert_eq!(
        demo.type_into(&mut wev, "+CAPS AD06 -CAPS").state_of("z") & mods::CONTROL,
        mods::CONTROL
    );

    locale1.set("X11Layout", 7_u32);
    demo.log.wait_for("`X11Layout` is not a string");
    assert_eq!(demo.type_into(&mut wev, "AD06").presses(), "z");
    set_layout(&mut demo, &locale1, "ru");
    assert_eq!(demo.type_into(&mut wev, "AD06").presses(), "Cyrillic_en");
}

#[test]
fn a_bad_value_at_the_start_gives_the_default_keymap() {
    let bus = Bus::start();
    let _locale1 = Locale1::start(&bus, &[("X11Layout", "nowhere")]);
    let mut demo = on_bus(&bus, "--system").start();
    demo.log.wait_for("`nowhere`");
    let mut wev = Wev::start(&mut demo);
    assert_eq!(demo.type_into(&mut wev, "AD06").presses(), "y");
}

#[test]
fn the_configuration_overrides_the_system_and_can_switch_it_on_and_off() {
    let mut bus = Bus::stopped();
    let mut demo = on_bus(&bus, "").config("layout = 'fr'").start();
    let mut wev = Wev::start(&mut demo);
    demo.reconfigure("system = true\nlayout = 'fr'");
    bus.restart();
    let locale1 = Locale1::start(&bus, &[("X11Layout", "ru"), ("X11Options", "caps:escape")]);
    eventually("the options arrive", || {
        demo.type_into(&mut wev, "CAPS CAPS AD01").presses() == "Escape Escape a"
    });

    let descriptors = demo.sockets_and_eventfds();
    demo.save_config("layout = 'de'");
    eventually("the demo leaves the bus", || demo.sockets_and_eventfds() < descriptors - 1);
    locale1.set("X11Options", "caps:backspace");
    assert_eq!(demo.type_into(&mut wev, "CAPS AD06").presses(), "Caps_Lock Z");
}
