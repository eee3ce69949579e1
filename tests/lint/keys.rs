//! Keys that do not do what their author meant.

use keyloom::diagnostic::Code;
use keyloom::lint;
use test_support::SYSTEM_DATABASE;

use crate::{Folder, assert_none, assert_one, databases, names};

/// A layout with one mistake, and the same after the advice has been followed.
struct Case<'c> {
    wrong: &'c str,
    line: usize,
    words: &'c [&'c str],
    cured: &'c str,
    /// A key script, and what it types only in the cured layout.
    meant: (&'c str, &'c str),
}

#[track_caller]
fn check(code: Code, case: Case<'_>) {
    let (mine, (script, text)) = (names("mine", ""), case.meant);
    for database in databases() {
        let folder = Folder::on(database).with_layout(case.wrong);
        assert_one(&folder.check(&mine), code, case.line, case.words);
        assert_one(&folder.check_file("symbols/mine"), code, case.line, case.words);
        assert_ne!(folder.types(&mine, script), text);
        let folder = folder.with_layout(case.cured);
        assert_none(&folder.check(&mine));
        assert_none(&folder.check_file("symbols/mine"));
        assert_eq!(folder.types(&mine, script), text);
    }
}

#[test]
fn a_level_that_no_key_gives() {
    let keys = "include \"us\"\nkey <AC01> { [ a, A, adiaeresis ] };\nkey <AC02> { [ s, S, ssharp, section ] };";
    check(
        Code::UnreachableLevel,
        Case {
            wrong: keys,
            line: 3,
            words: &["level 3", "`adiaeresis`", "level3(ralt_switch)", "2 keys"],
            cured: &format!("{keys} include \"level3(ralt_switch)\""),
            meant: ("+RALT AC01", "ä"),
        },
    );
    let key = "include \"de\"\nkey <AC01> { type = \"EIGHT_LEVEL\", [ a, A, b, B, c ] };";
    check(
        Code::UnreachableLevel,
        Case {
            wrong: key,
            line: 3,
            words: &["level 5", "level5(rctrl_switch)"],
            cured: &format!("{key} include \"level5(rctrl_switch)\""),
            meant: ("+RCTL AC01", "c"),
        },
    );
    check(
        Code::UnreachableLevel,
        Case {
            wrong: "include \"de\"\nkey <PAUS> { [ a, b, c ] };",
            line: 3,
            words: &["PC_CONTROL_LEVEL2", "no level 3", "FOUR_LEVEL"],
            cured: "include \"de\"\nkey <PAUS> { type[Group1] = \"FOUR_LEVEL\", [ a, b, c ] };",
            meant: ("+RALT PAUS", "c"),
        },
    );
    let folder = Folder::on(SYSTEM_DATABASE).with_layout(keys);
    assert_none(&folder.check(&names("mine", "lv3:ralt_switch")));
    assert_one(&folder.check(&names("us,mine", "")), Code::UnreachableLevel, 3, &[]);
}

#[test]
fn a_key_that_an_include_overwrites() {
    check(
        Code::OverwrittenKey,
        Case {
            wrong: "key <AC01> { [ b, B ] };\ninclude \"us\"",
            line: 2,
            words: &["\"us\" on line 3", "`b` is lost", "move the include above"],
            cured: "include \"us\"\nkey <AC01> { [ b, B ] };",
            meant: ("AC01", "b"),
        },
    );
    check(
        Code::OverwrittenKey,
        Case {
            wrong: "include \"us\"\nkey <LatA> { [ b, B ] };\nreplace \"de\"",
            line: 3,
            words: &["<LatA>"],
            cured: "include \"us\"\nkey <LatA> { [ b, B ] };\naugment \"de\"",
            meant: ("AC01", "b"),
        },
    );
}

#[test]
fn a_key_that_the_rules_overwrite() {
    for database in databases() {
        let folder = Folder::on(database).with_layout("include \"us\"\nkey <RALT> { [ x, X ] };");
        assert_none(&folder.check(&names("mine", "")));
        let words = ["level3(ralt_switch)", "leave out the option `lv3:ralt_switch`"];
        assert_one(
            &folder.check(&names("mine", "lv3:ralt_switch")),
            Code::OverwrittenKey,
            3,
            &words,
        );

        let folder = folder.with_layout("include \"us\"\nkey <FK13> { [ x ] };");
        assert_one(
            &folder.check(&names("mine", "")),
            Code::OverwrittenKey,
            3,
            &["inet(evdev)", "evdev.post"],
        );
        let folder =
            folder.with("rules/evdev.post", "! option = symbols\nmy:option = +mine(basic)\n");
        assert_eq!(folder.types(&names("us", "my:option"), "FK13"), "x");
        assert_none(&folder.check(&names("us", "my:option")));
    }
}

#[test]
fn the_same_key_twice() {
    check(
        Code::OverwrittenKey,
        Case {
            wrong: "include \"us\"\nkey <AC01> { [ b ] };\nkey <AC01> { [ c ] };",
            line: 3,
            words: &["again on line 4", "`b` is lost"],
            cured: "include \"us\"\nkey <AC01> { [ b ] };\nkey <AC01> { [ NoSymbol, c ] };",
            meant: ("AC01", "b"),
        },
    );
}

#[test]
fn a_layout_that_includes_no_other() {
    check(
        Code::EmptyKeys,
        Case {
            wrong: "key <AC01> { [ b, B ] };",
            line: 1,
            words: &["35 keys", "include \"us\""],
            cured: "include \"us\"\nkey <AC01> { [ b, B ] };",
            meant: ("AC01 AC02", "bs"),
        },
    );
}

#[test]
fn a_modifier_keysym_that_sets_no_modifier_or_another() {
    let control = "include \"us\"\nkey <CAPS> { [ Control_L ] };";
    check(
        Code::WrongModifier,
        Case {
            wrong: control,
            line: 3,
            words: &["sets no Control", "modifier_map Control { <CAPS> };"],
            cured: &format!("{control} modifier_map Control {{ <CAPS> }};"),
            meant: ("+CAPS AC01", "\u{1}"),
        },
    );
    let taker = "include \"us\"\nkey <ESC> { [ Control_L ] };";
    check(
        Code::WrongModifier,
        Case {
            wrong: taker,
            line: 3,
            words: &["from `<LCTL>`", "modifier_map Control { <LCTL> };"],
            cured: &format!("{taker} modifier_map Control {{ <LCTL> }};"),
            meant: ("+LCTL AC01", "\u{1}"),
        },
    );
}

#[test]
fn a_modifier_that_stays_from_an_earlier_definition() {
    // In this database, `pc` has `Meta_R` on the second level of the key.
    let folder =
        Folder::on(SYSTEM_DATABASE).with_layout("include \"us\"\nkey <RALT> { [ Escape ] };");
    let words = ["still sets Mod1", "`Meta_R`", "ONE_LEVEL"];
    assert_one(&folder.check(&names("mine", "")), Code::WrongModifier, 3, &words);
    let folder = folder
        .with_layout("include \"us\"\nkey <RALT> { type[Group1] = \"ONE_LEVEL\", [ Escape ] };");
    assert_none(&folder.check(&names("mine", "")));
}

#[test]
fn two_options_that_want_one_key() {
    for database in databases() {
        let folder = Folder::on(database);
        for (options, words) in [
            ("caps:swapescape,compose:caps", "`<CAPS>`, so no key is `Escape` any more"),
            ("compose:caps,caps:swapescape", "`compose:caps` wins"),
            ("ctrl:nocaps,grp:caps_toggle", "`<CAPS>`"),
            ("compose:ralt,lv3:ralt_switch", "`<RALT>`"),
        ] {
            let found = folder.check(&names("us,de", options));
            assert_eq!(
                found.iter().map(|it| it.code).collect::<Vec<_>>(),
                [Code::OptionClash],
                "{options}"
            );
            assert!(
                found[0].to_string().contains(words) && found[0].location.is_some(),
                "{}",
                found[0]
            );
        }
        for options in [
            "caps:swapescape,compose:menu",
            "ctrl:nocaps,shift:both_capslock,terminate:ctrl_alt_bksp",
            "grp:alt_shift_toggle,grp_led:scroll,lv3:ralt_switch,eurosign:e",
            "altwin:swap_lalt_lwin,caps:escape,compose:rwin",
            "grp:win_space_toggle,grp:caps_toggle,kpdl:comma",
        ] {
            assert_none(&folder.check(&names("us,de", options)));
        }
    }
}

#[test]
fn correct_files_get_no_warning() {
    let parts = r#"
        xkb_symbols "letters" { key <AC01> { [ a, A, adiaeresis, Adiaeresis ] }; key <AC02> { [ x ] }; };
        default partial alphanumeric_keys xkb_symbols "basic" {
            include "us"
            include "mine(letters)"
            name[Group1] = "Mine";
            key <AC02> { [ s, S, ssharp ] };
            key <CAPS> { [ Escape ] };
            key <ESC> { [ Caps_Lock ] };
            key <MENU> { [ Super_R ], actions = [ SetMods(modifiers = Mod4) ] };
            include "level3(ralt_switch)"
        };
        xkb_symbols "variant" { include "mine(basic)" key <AC02> { [ z ] }; augment key <AC02> { [ y ] }; };
        partial modifier_keys xkb_symbols "option" { key <CAPS> { [ Control_L ] }; modifier_map Control { <CAPS> }; };
        xkb_symbols "unmarked_option" { key <PRSC> { [ Multi_key ] }; };
        xkb_symbols "euro" { key <AD03> { [ NoSymbol, NoSymbol, EuroSign ] }; };
    "#;
    for database in databases() {
        let folder = Folder::on(database).with("symbols/mine", parts).with("loose/mine.xkb", parts);
        assert_none(&folder.check_file("symbols/mine"));
        assert_none(&folder.check_file("loose/mine.xkb"));
        assert_none(&folder.check(&names("mine", "")));
        assert_none(&folder.check(&names("ru,mine", "grp:alt_shift_toggle").variant(",variant")));
    }
}

#[test]
fn a_file_is_checked_wherever_it_lies_and_in_each_section() {
    let text = "xkb_symbols \"a\" { include \"us+base\" };\nxkb_symbols \"b\" { include \"us\"\nkey <AC01> { [ Retrun ] }; };";
    for (name, base) in [
        ("symbols/mine", "symbols/base"),
        ("any where/my,layout (2).txt", "any where/base"),
        ("us", "base"),
    ] {
        let folder = Folder::on(SYSTEM_DATABASE)
            .with(name, text)
            .with(base, "xkb_symbols { key <AC02> { [ x ] }; };");
        assert_one(&folder.check_file(name), Code::UnknownKeysym, 3, &[name, "`Return`"]);
        let only = |variant| {
            lint::check_file(
                &folder.context(),
                folder.own.path().join(name),
                &names("us", "").variant(variant),
            )
        };
        assert_none(&only("a"));
        assert_eq!(only("c")[0].code, Code::UnknownVariant);
    }
}

#[test]
fn a_flood_of_mistakes_or_sections_ends_at_a_limit() {
    let folder = Folder::on(SYSTEM_DATABASE)
        .with_layout(&"key <AC01> { [ a ] }; key <AC01> { [ b ] };;\n".repeat(20_000));
    let found = folder.check_file("symbols/mine");
    assert_eq!((found.len(), found[50].code), (51, Code::LimitExceeded));
    let sections: String =
        (0..600).map(|it| format!("hidden xkb_symbols \"s{it}\" {{ }};\n")).collect();
    let found = folder.with("symbols/mine", sections).check_file("symbols/mine");
    assert!(found[0].message.contains("only the first 512 sections"), "{found:?}");
}
