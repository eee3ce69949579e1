//! xmodmap files, against the real program on Xvfb.

use keyloom::core_protocol::{CoreMapping, xmodmap};
use keyloom::diagnostic::{Code, Severity};
use keyloom::serialize::Format;
use keyloom::{Keymap, Names};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::keys::KeyboardView;
use crate::server::{Server, assert_none};
use crate::{compiled, layout, names};

const SWAP: &str = "! Swap Caps Lock and Control
remove Lock = Caps_Lock
remove Control = Control_L
keysym Control_L = Caps_Lock
keysym Caps_Lock = Control_L
add Lock = Caps_Lock
add Control = Control_L
";

/// Lines are separated by `;`.
const FILES: &[&str] = &[
    SWAP,
    "clear lock;keycode 66 = Escape NoSymbol Escape",
    "clear Lock;keycode 66 = Control_L;add Control = Control_L Control_R",
    "keycode 66 = Mode_switch;clear Lock;keysym h = h H Left;keysym j = j J Down;keysym a = a A adiaeresis Adiaeresis",
    "clear mod4;clear mod3;keycode 133 = Hyper_L;add mod3 = Hyper_L;add mod4 = Super_R",
    "clear mod1;clear mod4;keycode 64 = Super_L;keycode 133 = Alt_L Meta_L;add mod1 = Alt_L Alt_R Meta_L;add mod4 = Super_L Super_R",
    "keycode 65 = Hyper_L;keycode any = space;keycode any = space;keycode any = F13 F14;keycode any = a A",
    "keycode 0x26 = b;keycode 047 = 0x63 0103;keycode 40 = 100 U20AC U00e9 0x1000444;keycode 41 =",
    "keycode 38 =x X;\t keysym\tF1 =F2  ;;  ! indented;clear\tMOD2;add Mod3\t= Num_Lock",
    "keycode 108 = ISO_Level3_Shift;remove mod1 = Alt_R;add mod5 = ISO_Level3_Shift;keycode 26 = e E e E EuroSign",
    "keysym BackSpace = Delete;keysym Delete = BackSpace;keysym Menu = Multi_key",
    "remove ctrl = Control_R;add shift = Control_R",
    "keycode 49 = grave;keycode 10 = 1 1;keycode 87 = KP_1;keycode 67 = XF86AudioMute;keycode 68 = XF86_Switch_VT_1",
    "clear shift;clear lock;clear control;clear mod1;clear mod2;clear mod3;clear mod4;clear mod5",
    "add mod3 = Scroll_Lock",
    "add mod3 = F35",
    "add mod3 = A",
    "add mod3 = NoSymbol",
    "remove shift = NoSymbol",
    "keysym NoSymbol = F20",
    "keysym A = b",
    "keycode 38 = F20;add mod3 = F20",
    "add mod3 = F20;keycode 38 = F20",
    "keycode 38 = F20;keysym F20 = F21",
    "keysym F35 = a",
    "remove mod3 = F35",
    "remove mod3 = F35 Shift_L",
    "remove shift = F35 Shift_L",
    "remove mod3 = a",
    "add control = Caps_Lock",
    "keycode 38 = nonsense",
    "keycode 38 = a ! comment",
    "keycode 38 = nosymbol b",
    "keycode 7 = a",
    "keycode 256 = a",
    "keycode = a",
    "keycode 38 a",
    "keycode 38",
    "keycode any =",
    "keycode Any = F20",
    "Keycode 38 = b",
    "key 38 = b",
    "keysym 0x61 = b",
    "keysym a =",
    "clear",
    "clear mod6",
    "clear lock extra",
    "clear lock = Caps_Lock",
    "add lock",
    "add lock =",
    "# comment",
];

/// Runs `file` in both, and says how they disagree. A file that xmodmap refuses, we must refuse.
fn disagreement(server: &Server, names: &Names, file: &str) -> Option<String> {
    server.load_names(names);
    let keymap = compiled(names);
    server.take_repeat_from(&keymap);
    let theirs = server.xmodmap(&["-"], file.as_bytes());
    let complaint = String::from_utf8_lossy(&theirs.stderr);
    // After an `add` or `remove` that finds no key, it does all the rest and fails without a word.
    // When the server refuses its modifier mapping, it has already changed the keys.
    let has_clash = complaint.contains("X_SetModifierMapping");
    let is_applied = complaint.is_empty() || has_clash;
    let lines = match (xmodmap::apply(&keymap, "test", file.as_bytes()), is_applied) {
        (Ok(applied), true) => {
            let is_reported = applied.warnings.iter().any(|it| it.code == Code::BadRequest);
            assert_eq!(is_reported, has_clash, "{file}");
            let ours = CoreMapping::new(&applied.keymap);
            let mut lines = server.differences(&ours);
            lines.extend(KeyboardView::on(server).differences(&KeyboardView::of(&applied.keymap)));
            server.load_text(&applied.keymap.to_text(Format::Xwayland));
            lines.extend(server.differences(&ours).iter().map(|it| format!("from our text, {it}")));
            lines
        }
        (Ok(_), false) => vec![format!("only xmodmap refuses it: {complaint}")],
        (Err(error), true) => vec![format!("only we refuse it: {error}\n{complaint}")],
        (Err(_), false) => vec![],
    };
    let shown = &file[..file.len().min(600)];
    (!lines.is_empty())
        .then(|| format!("{:?}\n{shown}\n{}", names.layout, lines[..lines.len().min(4)].join("\n")))
}

#[test]
fn usual_and_odd_files_do_what_they_do_in_xmodmap() {
    let server = Server::start();
    let mut failures = Vec::new();
    for (index, file) in FILES.iter().enumerate() {
        for layout in &["us", "de", "us,ru"][..if index < 14 { 3 } else { 1 }] {
            failures.extend(disagreement(
                &server,
                &names(layout, "", ""),
                &(file.replace(';', "\n") + "\n"),
            ));
        }
    }
    assert_none(&failures);
}

#[test]
fn a_saved_mapping_does_what_it_does_in_xmodmap() {
    let server = Server::start();
    let pairs = [
        ("us", "us"),
        ("de", "de"),
        ("us,ru", "us,ru"),
        ("us,de,ru", "us,de,ru"),
        ("fr", "us"),
        ("us", "de,fr"),
    ];
    let failures = pairs.into_iter().filter_map(|(saved, running)| {
        let file = CoreMapping::new(&layout(saved)).display_keys().to_string();
        disagreement(&server, &names(running, "", ""), &file)
    });
    assert_none(&failures.collect::<Vec<_>>());
}

fn seeded_line(random: &mut SmallRng) -> String {
    const PRESENT: [&str; 16] = [
        "a",
        "A",
        "q",
        "1",
        "at",
        "Escape",
        "Caps_Lock",
        "Control_L",
        "Shift_R",
        "Alt_L",
        "Meta_L",
        "Super_L",
        "Hyper_L",
        "Num_Lock",
        "Mode_switch",
        "KP_1",
    ];
    const OTHERS: [&str; 6] =
        ["NoSymbol", "F20", "eacute", "Cyrillic_ef", "ISO_Level3_Shift", "Multi_key"];
    let modifier = keyloom::Mods::NAMES.choose(random).unwrap();
    let (present, keycode) = (
        PRESENT.choose(random).unwrap(),
        [9, 24, 37, 38, 64, 66, 93, 108, 133].choose(random).unwrap(),
    );
    let pool = [&PRESENT[..], &OTHERS[..]].concat();
    let list = (0..random.random_range(1..=6))
        .map(|_| *pool.choose(random).unwrap())
        .collect::<Vec<_>>()
        .join(" ");
    match random.random_range(0..12) {
        0..=3 => format!("keycode {keycode} = {list}\n"),
        4 => format!("keycode any = {list}\n"),
        5..=7 => format!("keysym {present} = {list}\n"),
        8 => format!("clear {modifier}\n"),
        9 => format!("remove {modifier} = {present}\n"),
        _ => format!("add {modifier} = {}\n", pool.choose(random).unwrap()),
    }
}

fn assert_seeded_files_agree(seeds: std::ops::Range<u64>) {
    let server = Server::start();
    let failures = seeds.filter_map(|seed| {
        let random = &mut SmallRng::seed_from_u64(seed);
        let layout = ["us", "de", "us,ru", "fr,ru,de"].choose(random).unwrap();
        let file: String = (0..random.random_range(1..=6)).map(|_| seeded_line(random)).collect();
        disagreement(&server, &names(layout, "", ""), &file)
    });
    assert_none(&failures.collect::<Vec<_>>());
}

#[test]
fn seeded_files_do_what_they_do_in_xmodmap() {
    assert_seeded_files_agree(0..100);
}

#[test]
#[ignore = "takes a minute or two"]
fn further_seeded_files_do_what_they_do_in_xmodmap() {
    assert_seeded_files_agree(100..1100);
}

fn applied(file: &[u8]) -> Keymap {
    xmodmap::apply(&layout("us"), "test", file).unwrap_or_else(|error| panic!("{error}")).keymap
}

#[test]
fn a_file_may_be_saved_by_any_editor() {
    let expected = applied(SWAP.as_bytes());
    assert_ne!(expected, layout("us"));
    let utf16: Vec<_> =
        format!("\u{feff}{SWAP}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [
        SWAP.replace('\n', "\r\n").into_bytes(),
        SWAP.replace('\n', "\r").into_bytes(),
        SWAP.replace(' ', "\t").into_bytes(),
        SWAP.trim_end().into(),
        format!("\u{feff}{SWAP}").into_bytes(),
        [b"! \xe9 in Latin-1\n", SWAP.as_bytes()].concat(),
        utf16,
    ] {
        assert_eq!(applied(&file), expected, "{}", file.escape_ascii());
    }
}

#[test]
fn an_error_has_its_place_and_often_a_suggestion() {
    for (file, code, line, column, suggestion) in [
        ("\n\nkeycode 66 = Escpae", Code::UnknownKeysym, 3, 14, Some("Escape")),
        ("keycode 38 = ä", Code::UnknownKeysym, 1, 14, Some("adiaeresis")),
        ("keycod 66 = a", Code::Syntax, 1, 1, Some("keycode")),
        ("clear Lokc", Code::UnknownModifier, 1, 7, Some("Lock")),
        ("keycode 300 = a", Code::InvalidValue, 1, 9, None),
        ("keycode\u{a0}38 = a", Code::StrayCharacter, 1, 8, None),
        ("keycode 38 = a\nkeysym F35 = a", Code::UnknownKey, 2, 8, None),
    ] {
        let error = xmodmap::apply(&layout("us"), "test", file.as_bytes()).unwrap_err();
        let [found] = error.diagnostics() else { panic!("{file}: {error}") };
        let location = found.location.as_ref().unwrap();
        assert_eq!(
            (found.code, location.line, location.column, found.suggestion.as_deref()),
            (code, line, column, suggestion),
            "{file}"
        );
    }
}

#[test]
fn pointer_gets_a_warning_and_the_rest_applies() {
    let result =
        xmodmap::apply(&layout("us"), "test", format!("pointer = 3 2 1\n{SWAP}").as_bytes())
            .unwrap();
    let [warning] = &result.warnings[..] else { panic!("{:?}", result.warnings) };
    assert_eq!((warning.severity, warning.code), (Severity::Warning, Code::Ignored));
    assert_eq!(result.keymap, applied(SWAP.as_bytes()));
}

#[test]
fn no_symbol_in_place_of_a_key_is_explained_once() {
    let said = xmodmap::apply(&layout("us"), "test", b"add mod3 = NoSymbol").unwrap().warnings;
    let [cause, refusal] = &said[..] else { panic!("{said:?}") };
    assert_eq!(refusal.code, Code::BadRequest);
    assert!(cause.message.contains("`NoSymbol` stands for every key"), "{cause}");
}

#[test]
fn a_key_under_a_second_modifier_is_reported_and_the_key_lines_hold() {
    let file = "keycode 38 = b\nclear mod2\nadd control = Caps_Lock\n";
    assert_eq!(disagreement(&Server::start(), &names("us", "", ""), file), None);
    let result = xmodmap::apply(&layout("us"), "test", file.as_bytes()).unwrap();
    assert_eq!(result.keymap, applied(b"keycode 38 = b"));
    let [warning] = &result.warnings[..] else { panic!("{:?}", result.warnings) };
    let at = warning.location.as_ref().unwrap();
    assert_eq!((warning.code, at.line, at.column), (Code::BadRequest, 3, 15));
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let everywhere: String = (8..256).map(|keycode| format!("keycode {keycode} = a\n")).collect();
    let all_alike = applied(everywhere.as_bytes());
    for file in [
        "!".repeat(xmodmap::SIZE_LIMIT + 1),
        "clear lock\n".repeat(5000),
        format!("keycode 38 ={}", " a".repeat(256)),
        "keysym a = b\n".repeat(40),
        "nonsense\n".repeat(1000),
    ] {
        let error = xmodmap::apply(&all_alike, "test", file.as_bytes()).unwrap_err();
        assert!(error.diagnostics().iter().any(|it| it.code == Code::LimitExceeded), "{error}");
        assert!(error.diagnostics().len() <= 51);
    }
}
