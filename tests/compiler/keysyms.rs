//! Names, text and case of keysyms, against kbvm and libxkbcommon.

use keyloom::{Keysym, keysym};
use xkbcommon::xkb;

#[test]
fn every_name_of_kbvm_has_its_value_text_and_case() {
    for theirs in kbvm::Keysym::all().filter(|it| it.0 != 0) {
        let (name, ours) = (theirs.name().unwrap(), Keysym::new(theirs.0));
        assert_eq!(keysym::from_name(name), Some(ours), "{name}");
        assert_eq!(keysym::to_char(ours), theirs.char(), "{name}");
        let case = [keysym::to_lower(ours), keysym::to_upper(ours)].map(keysym::to_char);
        assert_eq!(case, [theirs.to_lowercase().char(), theirs.to_uppercase().char()], "{name}");
    }
}

#[test]
fn every_name_that_libxkbcommon_knows_has_its_value() {
    let known =
        keysym::all_names().map(|(name, ours)| (name, ours, xkb::keysym_from_name(name, 0)));
    let known: Vec<_> = known.filter(|it| it.2 != Keysym::NoSymbol).collect();
    assert!(known.len() > 2500);
    known.into_iter().for_each(|(name, ours, theirs)| assert_eq!(ours, theirs, "{name}"));
}

#[test]
fn every_character_has_a_keysym_with_a_name_that_reads_back() {
    for character in (' '..='\u{2ffff}').filter(|it| !it.is_control()) {
        let found = keysym::from_char(character);
        assert_eq!(keysym::to_char(found), Some(character));
        assert_eq!(keysym::from_name(&keysym::name(found).to_string()), Some(found));
    }
}
