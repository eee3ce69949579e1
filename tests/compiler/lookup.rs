//! Text, the Caps and Control transformations, and the way back from a character.

use std::path::Path;

use keyloom::compile::Context;
use keyloom::{Group, Keycode, Keymap, Mods, Names};
use test_support::SYSTEM_DATABASE;
use test_support::libxkbcommon::Library;

use crate::catalogue::base;
use crate::fixture::SYSTEM;
use crate::oracle::Oracle;
use crate::oracle::libxkbcommon::Libxkbcommon;

fn both(names: &Names) -> (Keymap, Libxkbcommon) {
    let ours = Context::with_search_path(SYSTEM).compile_names(names).unwrap().keymap;
    (
        ours,
        Libxkbcommon::from_names(Library::newest(), &[Path::new(SYSTEM_DATABASE)], names).unwrap(),
    )
}

#[test]
fn text_and_transformed_keysyms_are_those_of_libxkbcommon() {
    for names in [base(), base().layout("ru,us"), base().layout("cz,ua").options("caps:internal")] {
        let (keymap, mut oracle) = both(&names);
        for group in Group::first_n(keymap.group_count()) {
            for mods in (0..32).map(Mods::from_bits_retain) {
                oracle.set_state(mods, group);
                for keycode in (9..=135).map(Keycode::new) {
                    let Some(ours) = keymap.lookup(keycode, mods, group) else { continue };
                    // Some versions give no text for a NUL.
                    let text = ours.text().replace('\0', "");
                    let theirs = (
                        oracle.state.keysym(keycode.raw()),
                        oracle.state.text(keycode.raw()).replace('\0', ""),
                    );
                    assert_eq!(
                        (ours.keysym().raw(), text),
                        theirs,
                        "{keycode:?} {mods:?} {group:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn each_way_to_type_a_character_types_it_in_libxkbcommon() {
    let (keymap, mut oracle) = both(&base().layout("de,ru"));
    for character in "aZ@€ßÄ7|жЁ№ ".chars() {
        let ways = keymap.how_to_type(character);
        assert!(!ways.is_empty(), "{character}");
        // libxkbcommon 1.5 knows no text for the keysyms of remote controls.
        for way in ways.into_iter().filter(|way| way.keycode.raw() <= 255) {
            oracle.set_state(way.mods, way.group);
            assert_eq!(oracle.state.text(way.keycode.raw()), character.to_string(), "{way:?}");
        }
    }
    assert_eq!(keymap.how_to_type('Z')[0].mods, Mods::SHIFT);
    assert_eq!(keymap.how_to_type('漢'), []);
}
