//! Each bound of docs/limits.md. `tests/cli` has those that need a cap on memory.

use keyloom::diagnostic::Code;

use crate::fixture::{Stock, try_compile, with_symbols};

fn repeated(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect()
}

#[test]
fn input_past_a_limit_is_refused_with_the_limit() {
    let keycodes = |keycodes: &str| Stock { keycodes, ..Stock::default() }.text();
    let types = |types: &str| Stock { types, ..Stock::default() }.text();
    let compat = |compat: &str| Stock { compat, ..Stock::default() }.text();
    let wide = r#"type "W" { modifiers = Shift; map[Shift] = 255; };"#;
    let many_keys = repeated(10_000, |it| format!("<K{it}> = {};", it + 1000));
    let wide_keys = repeated(10_000, |it| format!(r#"key <K{it}> {{ type = "W", [ a ] }};"#));
    for (text, limit) in [
        (" ".repeat(5 << 20), "4 MiB"),
        (keycodes(&repeated(17_000, |it| format!("<K{it}> = {};", it + 1000))), "16384 keys"),
        (keycodes(&format!("<{}> = 9;", "K".repeat(5000))), "4096 bytes"),
        (keycodes(&format!("<K> = {}1;", "-".repeat(100))), "64 "),
        (types(&repeated(600, |it| format!("type \"{it}\" {{ }};"))), "512 key types"),
        (types(&repeated(30, |it| format!("virtual_modifiers M{it};"))), "24 virtual modifiers"),
        (
            compat(&repeated(5000, |it| format!("interpret U{:X} {{ }};", it + 0x100))),
            "4096 interpretations",
        ),
        (
            compat(&repeated(100, |it| format!("interpret a + Exactly({it}) {{ }};"))),
            "64 interpretations",
        ),
        (with_symbols(&format!("key <AC01> {{ [ {} ] }};", "a,".repeat(300))), "255 levels"),
        (with_symbols(&format!("key <AC01> {{ [ {{ {} }} ] }};", "a,".repeat(300))), "255 keysyms"),
        (with_symbols(&format!("key <AC01> {{ {} }};", "[ a ],".repeat(33))), "32 groups"),
        (with_symbols(&"include \"empty\"\n".repeat(5000)), "4096 included sections"),
        (
            Stock { keycodes: &many_keys, types: wide, symbols: &wide_keys, compat: "" }.text(),
            "1048576 levels",
        ),
    ] {
        let error = try_compile(&text).expect_err(limit);
        let last = error.diagnostics().last().unwrap();
        assert!(
            last.code == Code::LimitExceeded && last.message.contains(limit),
            "{limit}: {last}"
        );
    }
}
