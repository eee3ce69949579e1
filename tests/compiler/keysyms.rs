//! Names, text and case of keysyms, against kbvm and libxkbcommon.

use keyloom::{Keysym, keysym};
use test_support::libxkbcommon::Library;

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
    let known = keysym::all_names()
        .map(|(name, ours)| (name, ours, Keysym::new(Library::newest().keysym_from_name(name))));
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

#[test]
#[ignore = "needs libxkbcommon 1.13"]
fn ci_names_text_and_case_are_those_of_libxkbcommon() {
    let library = Library::current();
    let vendors = [0x1000_0000..0x1001_0000, 0x1004_0000..0x1009_0000];
    let mut wrong = Vec::new();
    for raw in (1..0x1_0000).chain(0x100_0100..0x102_0000).chain(vendors.into_iter().flatten()) {
        let (ours, name) = (Keysym::new(raw), library.keysym_name(raw));
        let text = |it| keysym::to_char(it).map_or(0, u32::from);
        let case = [library.keysym_to_lower(raw), library.keysym_to_upper(raw)];
        if keysym::from_name(&name) != Some(ours)
            || ![0, text(ours)].contains(&library.keysym_to_utf32(raw))
            || [keysym::to_lower(ours), keysym::to_upper(ours)] != case.map(Keysym::new)
        {
            wrong.push(name);
        }
    }
    assert_eq!(wrong, [""; 0]);
}
