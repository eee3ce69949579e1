//! What a context remembers, and what it does without a database.

use std::thread::sleep;
use std::time::Duration;

use keyloom::compile::Context;
use keyloom::diagnostic::Code;
use keyloom::{Group, Keycode, Mods};

use crate::catalogue::base;
use crate::fixture::{Folder, SYSTEM, spelled, with_symbols};
use crate::outputs::check_outputs;

fn layout_with(keysym: &str) -> String {
    format!("default xkb_symbols {{ key <AC01> {{ [ {keysym} ] }}; }};")
}

#[test]
fn a_second_compile_is_remembered_until_a_file_changes_appears_or_goes() {
    let folder = Folder::new()
        .with("symbols/mine", &layout_with("a"))
        .with("symbols/gone", &layout_with("a"));
    // A file that has only just been written is never trusted to be unchanged.
    sleep(Duration::from_millis(2100));
    let context = folder.context();
    let compile = |layout| context.compile_names(&base().layout(layout)).map(|it| it.keymap);
    for layout in ["mine", "gone", "us"] {
        assert!(compile(layout).unwrap().ptr_eq(&compile(layout).unwrap()));
    }
    folder.write("symbols/mine", &layout_with("b"));
    assert_eq!(spelled(&compile("mine").unwrap(), "AC01"), "b");
    folder.write("symbols/mine", &layout_with("c"));
    assert_eq!(spelled(&compile("mine").unwrap(), "AC01"), "c");
    folder.write("symbols/us", &layout_with("d"));
    assert_eq!(spelled(&compile("us").unwrap(), "AC01"), "d");
    std::fs::remove_file(folder.path().join("symbols/gone")).unwrap();
    assert!(compile("gone").is_err());
}

#[test]
fn without_a_database_the_built_in_keymap_types_as_us_does() {
    let empty = Folder::new();
    let context = Context::with_search_path([empty.path()]);
    let built_in = context.compile_names(&base()).unwrap();
    assert_eq!(built_in.warnings.iter().map(|it| it.code).collect::<Vec<_>>(), [Code::NoDatabase]);
    check_outputs(&built_in.keymap).unwrap();

    let stock = Context::with_search_path(SYSTEM).compile_names(&base()).unwrap().keymap;
    let of_pc = (9..=91).chain(94..=96).chain(104..=108).chain(110..=119).chain(133..=135);
    for keycode in of_pc.map(Keycode::new) {
        for mods in [Mods::empty(), Mods::SHIFT, Mods::LOCK, Mods::MOD2] {
            let [ours, theirs] =
                [&built_in.keymap, &stock].map(|it| it.keysym(keycode, mods, Group::FIRST));
            assert_eq!(ours, theirs, "{keycode:?} with {mods:?}");
        }
    }
    let chord = built_in.keymap.keysym(Keycode::new(68), Mods::CONTROL | Mods::MOD1, Group::FIRST);
    assert_eq!(chord, keyloom::Keysym::XF86_Switch_VT_2);
    let error = context.compile_names(&base().layout("de")).unwrap_err();
    assert_eq!(error.diagnostics()[0].code, Code::NoDatabase);
}

#[test]
fn untrusted_text_reads_no_file() {
    let compile = |text: &str| Context::without_files().compile_text("client", text.as_bytes());
    let error = compile(&with_symbols("")).unwrap_err();
    assert_eq!(error.diagnostics()[0].code, Code::IncludeForbidden);
    let as_wtype_writes = r#"xkb_keymap { xkb_keycodes { <K1> = 9; }; xkb_types { include "complete" };
        xkb_compat { include "complete" }; xkb_symbols { key <K1> { [ h ] }; }; };"#;
    assert_eq!(spelled(&compile(as_wtype_writes).unwrap().keymap, "K1"), "h");
}
