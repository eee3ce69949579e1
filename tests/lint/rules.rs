//! Rules that displace the stock ones.

use keyloom::diagnostic::{Code, Diagnostic};
use test_support::SYSTEM_DATABASE;

use crate::{Folder, assert_none, assert_one, names};

const INCLUDE: &str = "! include %S/evdev\n";

fn folder_with(name: &str, rules: &str) -> Folder {
    let option = "partial modifier_keys xkb_symbols \"x\" { key <CAPS> { [ x ] }; };";
    Folder::on(SYSTEM_DATABASE)
        .with("symbols/option", option)
        .with_layout("include \"us\"")
        .with(name, rules)
}

fn with_code(mut found: Vec<Diagnostic>, code: Code) -> Vec<Diagnostic> {
    found.retain(|it| it.code == code);
    found
}

#[test]
fn an_option_whose_value_lacks_its_plus() {
    let (wrong, asked) = ("! option = symbols\n my:x = option(x)\n", names("us", "my:x"));
    for (name, rules, line) in [
        ("rules/evdev", [wrong, INCLUDE].concat(), 2),
        ("rules/evdev", [INCLUDE, wrong].concat(), 3),
        ("rules/evdev.pre", wrong.into(), 2),
        ("rules/evdev.post", wrong.into(), 2),
    ] {
        let (folder, words) = (folder_with(name, &rules), ["`+option(x)`"]);
        assert_one(
            &with_code(folder.check(&asked), Code::MissingOperator),
            Code::MissingOperator,
            line,
            &words,
        );
        assert_one(&folder.check_file(name), Code::MissingOperator, line, &words);
        assert_ne!(folder.types(&asked, "CAPS AC01"), "xa");

        let folder = folder.with(name, rules.replace("= option", "= +option"));
        assert_none(&folder.check(&asked));
        assert_none(&folder.check_file(name));
        assert_eq!(folder.types(&asked, "CAPS AC01"), "xa");
    }
}

#[test]
fn a_layout_whose_value_drops_the_stock_symbols_or_is_dropped() {
    let (rule, asked) =
        (|value| format!("! layout = symbols\n short = {value}\n"), names("short", ""));
    let folder = folder_with("rules/evdev", &(rule("mine") + INCLUDE));
    assert_one(&folder.check(&asked), Code::MissingOperator, 2, &["`pc+mine`"]);
    assert_one(&folder.check_file("rules/evdev"), Code::MissingOperator, 2, &["`pc+mine`"]);
    assert_eq!(folder.types(&asked, "RTRN"), "");

    let folder = folder.with("rules/evdev", INCLUDE.to_owned() + &rule("pc+mine"));
    assert_one(
        &folder.check_file("rules/evdev"),
        Code::MissingOperator,
        3,
        &["dropped", "above the include"],
    );

    let folder = folder.with("rules/evdev", rule("pc+mine") + INCLUDE);
    assert_none(&folder.check(&asked));
    assert_none(&folder.check_file("rules/evdev"));
    assert_eq!(folder.types(&asked, "RTRN"), "\r");
}

#[test]
fn rules_that_do_not_include_the_stock_ones() {
    let option = "// Mine\n! option = symbols\n my:x = +option(x)\n";
    for name in ["rules/evdev", "elsewhere/my rules"] {
        let found = with_code(folder_with(name, option).check_file(name), Code::MissingInclude);
        assert_one(&found, Code::MissingInclude, 2, &["! include %S/evdev", "evdev.post"]);
        assert_none(&folder_with(name, &[option, INCLUDE].concat()).check_file(name));
    }
    assert_none(&folder_with("elsewhere/evdev.post", option).check_file("elsewhere/evdev.post"));

    let whole = "! model = keycodes types compat\n * = evdev complete complete\n! layout = symbols\n * = pc+%l\n";
    let folder = folder_with("rules/evdev", whole).with("rules/small", whole);
    assert_one(&folder.check(&names("us", "")), Code::MissingInclude, 1, &["stock options"]);
    assert_none(&folder.check(&names("us", "").rules("small")));
    let folder = folder.with("rules/small", whole.replace("pc+", ""));
    assert_one(&folder.check_file("rules/small"), Code::MissingInclude, 1, &["stock symbols"]);
}

#[test]
fn each_rule_of_a_file_is_tried() {
    for (rule, code) in [
        ("my:x = +option(y)", Code::MissingSection),
        ("my:x = +optoin", Code::MissingFile),
        ("my:x +option(x)", Code::Ignored),
    ] {
        let folder = folder_with("rules/evdev.post", &format!("! option = symbols\n{rule}\n"));
        assert_one(&folder.check_file("rules/evdev.post"), code, 2, &[]);
    }
}
