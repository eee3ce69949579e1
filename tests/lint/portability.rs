//! A file gets the warning `not-portable` exactly if libxkbcommon refuses it.

use keyloom::diagnostic::Code;
use keyloom::lint;
use test_support::SYSTEM_DATABASE;
use test_support::libxkbcommon::Library;

use crate::{Folder, assert_none, assert_one, names};

fn libxkbcommon_takes(folder: &Folder) -> bool {
    let context = Library::newest().context(&[folder.own.path(), &folder.database]);
    context.keymap_from_names(["evdev", "pc105", "mine", "", ""]).is_some()
}

#[test]
fn what_only_keyloom_reads_is_reported_with_its_line() {
    let section =
        |statements| format!("xkb_symbols {{ include \"us\"\n{statements}\n}};\n").into_bytes();
    let plain = "xkb_symbols {\n include \"us\"\n};\n";
    for (text, line, cure) in [
        (section("include \"de\";"), 2, "delete the `;`"),
        (section("augment \"de\" // why\n;"), 3, "delete the `;`"),
        (section("key <AC01> { [ b ] };;"), 2, "delete it"),
        (section("key <AC01> { [ b, B, ] };"), 2, "comma"),
        (section("key <AC01> { [ b, B ], };"), 2, "comma"),
        (section("modifier_map Mod3 { <AC01>, };"), 2, "comma"),
        (section("modifier_map Mod3 { };"), 2, "delete the statement"),
        (section("name = \"Mine\";"), 2, "name[Group1]"),
        (section("include \"de + fr\""), 2, "spaces"),
        (section("key <AC01> { [ 3270_Enter ] };"), 2, "number"),
        ("xkb_symbols {\n include \"us\"\n}\n".into(), 3, "write `};`"),
        (
            "xkb_symbols { include \"us\" }\nxkb_symbols \"b\" { include \"us\" };".into(),
            1,
            "write `};`",
        ),
        (format!("{plain};").into(), 4, "delete it"),
        (format!("{plain}}};").into(), 4, "delete it"),
        (format!("defalt {plain}").into(), 1, "`default`"),
        (format!("My layout\n{plain}").into(), 1, "`//`"),
        ("xkb_symbols \"basic\"\ninclude \"us\"".into(), 2, "between `{` and `};`"),
        (format!("// Mine\n{plain}").replace('\n', "\r").into(), 1, "UTF-8"),
        (plain.encode_utf16().flat_map(u16::to_le_bytes).collect(), 1, "UTF-8"),
    ] {
        let folder = Folder::on(SYSTEM_DATABASE).with("symbols/mine", &text);
        assert!(!libxkbcommon_takes(&folder), "{}", text.escape_ascii());
        assert_one(&folder.check(&names("mine", "")), Code::NotPortable, line, &[cure]);
        assert_one(&folder.check_file("symbols/mine"), Code::NotPortable, line, &[cure]);
    }
}

#[test]
fn what_both_read_is_not() {
    for text in [
        &b"xkb_symbols { include \"us\" // ;; ,]\r\n name[1] = \"a;;,}\"; key <AC01> { }; # \xe9\r\n};"[..],
        b"DEFAULT XKB_SYMBOLS \"include\" { include \"us\" key <AC01> { [ 1, 0x61 ] }; };",
    ] {
        let folder = Folder::on(SYSTEM_DATABASE).with("symbols/mine", text);
        assert!(libxkbcommon_takes(&folder));
        assert_none(&folder.check(&names("mine", "")));
    }
}

#[test]
fn a_broken_section_counts_if_libxkbcommon_passes_it() {
    let [broken, good] = [
        "xkb_symbols \"old\" { key <AC01> [ a ]; };\n",
        "default xkb_symbols { include \"us\" };\n",
    ];
    let folder = Folder::on(SYSTEM_DATABASE).with("symbols/mine", [broken, good].concat());
    assert!(!libxkbcommon_takes(&folder));
    assert_one(&folder.check(&names("mine", "")), Code::NotPortable, 1, &["not used"]);
    let folder = folder.with("symbols/mine", [good, broken].concat());
    assert!(libxkbcommon_takes(&folder));
    assert_none(&folder.check(&names("mine", "")));
    assert_one(&folder.check_file("symbols/mine"), Code::Syntax, 2, &[]);
}

#[test]
fn a_whole_keymap_needs_its_last_semicolon_too() {
    let text = "xkb_keymap { xkb_keycodes { <A> = 38; };\nxkb_symbols { key <A> { [ a ] }; };\n}";
    let check = |text: &str| lint::check_keymap(&Default::default(), "test", text.as_bytes());
    assert_one(&check(text), Code::NotPortable, 3, &["write `};`"]);
    assert_none(&check(&format!("{text};\0")));
}
