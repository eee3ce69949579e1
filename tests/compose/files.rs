//! Bad lines, encodings, includes and limits.

use std::fs;

use keyloom::Keysym;
use keyloom::compose::{Context, Loaded, State};
use keyloom::diagnostic::Code;
use tempfile::TempDir;

use crate::{context, load};

fn texts(loaded: &Loaded) -> Vec<&str> {
    loaded.table.sequences().map(|sequence| sequence.text()).collect()
}

#[test]
fn a_bad_line_is_reported_with_its_place_and_the_rest_loads() {
    for (line, code, column, suggestion) in [
        ("<Multi_kye> <a> : \"x\"", Code::UnknownKeysym, 2, Some("Multi_key")),
        ("<Multi_key> <-> : \"x\"", Code::UnknownKeysym, 14, Some("minus")),
        ("<Multi_key> <ä> : \"x\"", Code::UnknownKeysym, 14, Some("adiaeresis")),
        ("<c> : \"x\" eacut", Code::UnknownKeysym, 11, Some("eacute")),
        ("Multi_key <c> : \"x\"", Code::Syntax, 1, Some("<Multi_key>")),
        ("inclde \"%L\"", Code::Syntax, 1, Some("include")),
        ("<c> \"x\"", Code::Syntax, 5, None),
        ("<c : \"x\"", Code::Syntax, 3, None),
        ("<c> : \"x", Code::Syntax, 9, None),
        ("<c> : \"x\\", Code::Syntax, 10, None),
        ("<c> :", Code::Syntax, 6, None),
        (": \"x\"", Code::Syntax, 1, None),
        ("<c> : “x”", Code::StrayCharacter, 7, None),
        ("<c>\u{a0}: \"x\"", Code::StrayCharacter, 4, None),
        ("<c><c><c><c><c><c><c><c><c><c><c> : \"x\"", Code::LimitExceeded, 32, None),
        ("include %L", Code::Syntax, 9, None),
        ("include \"%Q\"", Code::Syntax, 10, None),
        ("include \"/no/such/file\"", Code::UnreadableFile, 10, None),
        ("include \"/dev/zero\"", Code::UnreadableFile, 10, None),
    ] {
        for end in ["\n", "\r\n"] {
            let loaded = load(["<a> : \"1\"", line, "<b> : \"2\""].join(end));
            assert_eq!(texts(&loaded), ["1", "2"], "{line}");
            let [warning] = &loaded.warnings[..] else { panic!("{line}: {:?}", loaded.warnings) };
            let at = warning.location.as_ref().unwrap();
            let said = (warning.code, at.line, at.column, warning.suggestion.as_deref());
            assert_eq!(said, (code, 2, column, suggestion), "{line}");
        }
    }
}

#[test]
fn an_unknown_escape_and_surplus_words_cost_no_sequence() {
    let loaded = load("<a> : \"1\\n\"\n<b> : \"2\" b LATIN");
    assert_eq!(texts(&loaded), ["1n", "2"]);
    assert!(loaded.warnings.iter().map(|it| it.code).eq([Code::Ignored; 2]));
}

#[test]
fn files_as_people_save_them_read_alike() {
    let text =
        "<dead_acute> <e> : \"é\" eacute # café\n# ü\n\n<Multi_key> <s> : \"ß ½\"\n<a> : b\n";
    let latin1 = |text: &str| text.chars().map(|it| it as u8).collect::<Vec<_>>();
    let crlf = text.replace('\n', "\r\n");
    for saved in [
        text.into(),
        format!("\u{feff}{text}").into(),
        crlf.clone().into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        latin1(text),
        latin1(crlf.trim_end()),
        format!("\u{feff}{crlf}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>(),
    ] {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("saved"), &saved).unwrap();
        for loaded in [load(&saved), load(format!("include \"{}/saved\"", folder.path().display()))]
        {
            assert_eq!(loaded.warnings, []);
            assert_eq!(texts(&loaded), ["é", "ß ½", "b"]);
        }
    }
}

#[test]
fn a_byte_of_an_older_character_set_is_read_by_its_keysym() {
    assert_eq!(texts(&load("<a> : \"\\261\" aogonek\n<b> : \"\\351t\\351\"")), ["ą", "été"]);
}

#[test]
fn includes_expand_and_later_lines_win() {
    let folder = TempDir::new().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("locale.alias", "# xx: no\nxx:\txx_XX.UTF-8\n");
    write("compose.dir", "other xx_XX.UTF-8@more\nours:\txx_XX.UTF-8");
    write("ours", "<a> : \"1\"\n<b> : \"2\"\n");
    write("100%", "<b> : \"3\"\n<bad> : \"4\"\n");
    let context = context().locale("xx").system_folder(folder.path());
    let loaded = context.load_text("top", b"include \"%L\"\ninclude \"%S/100%%\"").unwrap();
    assert_eq!(texts(&loaded), ["1", "3"]);
    assert_eq!(loaded.files, ["ours", "100%"].map(|name| folder.path().join(name)));
    let warning = &loaded.warnings[0];
    assert!(warning.location.as_ref().unwrap().to_string().ends_with("100%:2:2"));
    assert_eq!(warning.included_from[0].to_string(), "top:2:10");

    let error = context.system_folder(folder.path().join("none")).load_locale().unwrap_err();
    assert_eq!(error.code, Code::MissingFile);
}

#[test]
fn text_that_is_not_trusted_includes_nothing() {
    let text = b"include \"/usr/share/X11/locale/en_US.UTF-8/Compose\"\n<a> : \"1\"";
    let loaded = Context::without_files().load_text("test", text).unwrap();
    assert_eq!((texts(&loaded), loaded.warnings[0].code), (vec!["1"], Code::IncludeForbidden));
}

#[test]
fn size_and_nesting_have_limits() {
    let folder = TempDir::new().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let refusal = |text: &str| {
        let context = context().system_folder(folder.path());
        context.load_text("test", text.as_bytes()).unwrap_err().to_string()
    };
    write("self", "include \"%S/self\"");
    assert!(refusal("include \"%S/self\"").contains("include-cycle"));
    (0..30).for_each(|it| write(&it.to_string(), &format!("include \"%S/{}\"", it + 1)));
    assert!(refusal("include \"%S/0\"").contains("24 includes inside each other"));
    write("empty", "");
    assert!(refusal(&"include \"%S/empty\"\n".repeat(257)).contains("256 included files"));
    write("large", &"#".repeat(4 << 20));
    assert!(refusal(&"include \"%S/large\"\n".repeat(6)).contains("bytes in all the included"));
    write("larger", &"#".repeat((4 << 20) + 1));
    assert!(refusal("include \"%S/larger\"").contains("limit-exceeded"));
    assert!(refusal(&"#".repeat((4 << 20) + 1)).contains("limit-exceeded"));
    write("long", &"<a>:a\n<a><a><a><a><a><a><a><a><a><a>:a\n".repeat(100_000));
    assert!(refusal("include \"%S/long\"").contains("keysyms in all the sequences"));

    assert_eq!(load("nonsense\n".repeat(10_000)).warnings.len(), 51);
    let long_text = load(format!("<a> : \"{}\"", "x".repeat(4097)));
    assert_eq!(long_text.warnings[0].code, Code::LimitExceeded);
}

#[test]
fn a_state_allocates_nothing_and_tells_no_secret() {
    let mut state = State::new(load("<a> <b> : \"1\"").table);
    let at_rest = format!("{state:?}");
    let counted = allocation_counter::measure(|| {
        for keysym in [Keysym::a, Keysym::b, Keysym::c, Keysym::a] {
            state.feed(keysym);
        }
    });
    assert_eq!(counted.count_total, 0);
    assert!(state.is_composing());
    assert_eq!(format!("{state:?}"), at_rest);
    state.reset();
    assert_eq!(state.feed(Keysym::b).text(), None);
}
