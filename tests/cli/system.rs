//! `--system`: locale1 on a private bus, and the files that stand in for it.

use std::fs;

use keyloom::{Names, system};
use test_support::dbus::{Bus, Locale1};
use test_support::program;

use crate::fixture::{Home, types};

fn home_on(bus: &Bus) -> Home {
    let address = format!("unknown:;unix:path=missing;{}", bus.address()).leak();
    Home::new()
        .variable("DBUS_SYSTEM_BUS_ADDRESS", address)
        .variable("DBUS_SESSION_BUS_ADDRESS", address)
}

#[test]
fn flags_and_the_configuration_override_locale1() {
    let bus = Bus::start();
    let values = [("X11Layout", "de"), ("X11Variant", "nodeadkeys"), ("X11Options", "caps:escape")];
    let _locale1 = Locale1::start(&bus, &values);
    let home = home_on(&bus).file("system.toml", "system = true").file("fr.toml", "layout = 'fr'");
    let script = "AD06 TLDE CAPS AD01";
    for (flags, text) in [
        ("--system", "z^\x1bq"),
        ("--config system.toml", "z^\x1bq"),
        ("--system --layout us", "y`\x1bq"),
        ("--system --options=", "z^Q"),
        ("--system --config fr.toml", "y²\x1ba"),
        ("", "y`Q"),
    ] {
        assert_eq!(types(&home, flags, script), text, "{flags}");
    }
}

#[test]
fn a_command_that_compiles_nothing_takes_the_names_too() {
    let bus = Bus::start();
    let _locale1 = Locale1::start(&bus, &[("X11Layout", "de"), ("X11Model", "pc104")]);
    let resolved = home_on(&bus).run("resolve --system").quiet();
    assert!(resolved.contains("pc+de+") && resolved.contains("pc(pc104)"), "{resolved}");
}

#[test]
fn properties_of_other_types_are_passed_over() {
    let bus = Bus::start();
    let locale1 = Locale1::start(&bus, &[("X11Layout", "de")]);
    locale1.set("A", true);
    locale1.set("B", 7_u8);
    locale1.set("C", vec![(1_u64, "one")]);
    locale1.set("D", 0.5);
    assert_eq!(types(&home_on(&bus), "--system", "AD06"), "z");
}

#[test]
fn a_bad_layout_of_the_system_is_refused() {
    let bus = Bus::start();
    let _locale1 = Locale1::start(&bus, &[("X11Layout", "nowhere")]);
    home_on(&bus).run("simulate --system AC01").refuses(&["`nowhere`"]);
}

#[test]
fn with_no_bus_no_service_or_no_answer_the_files_decide() {
    let Names { model, layout, variant, options, .. } = system::names_in_files(system::FILES);
    let given = [("model", model), ("layout", layout), ("variant", variant), ("options", options)];
    let flags =
        given.map(|(flag, name)| name.map(|name| format!("--{flag}={name}")).unwrap_or_default());
    let expected = Home::new().run(&format!("compile {}", flags.join(" "))).out;
    assert!(expected.starts_with("xkb_keymap"));

    let mut bus = Bus::stopped();
    assert_eq!(home_on(&bus).run("compile --system").out, expected);
    bus.restart();
    assert_eq!(home_on(&bus).run("compile --system").out, expected);
    let locale1 = Locale1::start(&bus, &[("X11Layout", "epo")]);
    let _stopped = locale1.peer.stop_reading();
    assert_eq!(home_on(&bus).run("compile --system").out, expected);
}

#[test]
fn a_file_is_read_as_the_shell_reads_it() {
    for text in [
        "# KEYBOARD CONFIGURATION FILE\n\nXKBMODEL=\"pc105\"\nXKBLAYOUT=\"us,ru\"\nXKBVARIANT=\",\"\nBACKSPACE=\"guess\"\n",
        "KEYMAP=de-latin1\nXKBLAYOUT=de\nXKBOPTIONS=terminate:ctrl_alt_bksp",
        "XKBLAYOUT=us\n#XKBLAYOUT=de\n  XKBLAYOUT='fr' # don't\nXKBVARIANT=a#b\n",
        "export XKBLAYOUT=de XKBMODEL=pc104; XKBVARIANT=\"no\"dead'keys'",
        "XKBOPTIONS=a:b\nXKBOPTIONS=\"$XKBOPTIONS,c:d\"\nXKBLAYOUT=${UNSET}u\\s\nXKBMODEL='$XKBLAYOUT'",
        "XKBOPTIONS=\"a:b,\\\nc:d\"\nXKBLAYOUT=us,\\\nru\nXKBMODEL=\"a\\\"b\\c\"",
        "XKBLAYOUT=de\nXKBLAYOUT=\nXKBVARIANT= # none\nMY_XKBMODEL=pc104",
        "XKBLAYOUT= XKBMODEL=pc104",
    ] {
        let print = r#"printf '%s\n' "$XKBMODEL" "$XKBLAYOUT" "$XKBVARIANT" "$XKBOPTIONS""#;
        let shell =
            program("sh", "dash").env_clear().arg("-c").arg(format!("{text}\n{print}")).output();
        let Names { model, layout, variant, options, .. } = system::parse(text.as_bytes());
        let ours = [model, layout, variant, options].map(|name| name.unwrap_or_default() + "\n");
        assert_eq!(ours.concat().as_bytes(), shell.unwrap().stdout, "{text}");
    }
}

#[test]
fn a_file_may_be_saved_or_typed_loosely() {
    let utf16: Vec<u8> =
        "\u{feff}XKBLAYOUT=us,ru\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for text in [
        &b"\xef\xbb\xbfXKBLAYOUT=\"us,ru\"\r\n"[..],
        b"\tXKBLAYOUT = us, ru \n",
        b"# caf\xe9\rXKBLAYOUT=us,ru\r",
        &utf16,
    ] {
        assert_eq!(system::parse(text).with_defaults().layout.unwrap(), "us,ru");
    }
    // The mistake stays in sight, and spoils no other line.
    let names = system::parse(b"XKBLAYOUT=\"de\nXKBMODEL=$(model)\nXKBVARIANT=\"neo\"");
    assert_eq!(names, Names::new().layout("\"de").model("$(model)").variant("neo"));
}

#[test]
fn the_first_file_with_a_layout_gives_all_the_names() {
    let home = Home::new()
        .file("model", "XKBMODEL=pc104")
        .file("de", "XKBLAYOUT=de")
        .file("fr", "XKBLAYOUT=fr");
    fs::create_dir(home.path().join("folder")).unwrap();
    let read =
        |files: &str| system::names_in_files(files.split(' ').map(|it| home.path().join(it)));
    assert_eq!(read("missing folder model de fr"), Names::new().layout("de"));
    assert_eq!(read("missing model"), Names::new().model("pc104"));
    assert_eq!(read("missing"), Names::new());
}
