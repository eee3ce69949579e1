//! From XKB to the core mapping, for keys of any shape and in print, against Xvfb.

use keyloom::core_protocol::CoreMapping;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::probe::differences_with_our_text;
use crate::server::{Server, assert_none};
use crate::{compiled, context, keymap, layout, names, text};

/// One key with up to four groups of one to eight levels, some of them empty or equal.
fn seeded_key(name: &str, random: &mut SmallRng) -> String {
    const TYPES: [&str; 6] =
        ["ONE_LEVEL", "TWO_LEVEL", "ALPHABETIC", "THREE_LEVEL", "FOUR_LEVEL", "EIGHT_LEVEL"];
    const KEYSYMS: [&str; 8] = ["a", "A", "b", "1", "KP_1", "F1", "NoSymbol", "Cyrillic_ef"];
    let (mut fields, mut keysyms) = (Vec::new(), String::new());
    for group in 1..=random.random_range(1..=4) {
        if group == 1 || random.random_ratio(3, 4) {
            let levels = (0..random.random_range(1..=4)).map(|_| *KEYSYMS.choose(random).unwrap());
            keysyms = levels.collect::<Vec<_>>().join(", ");
        }
        if random.random_ratio(1, 8) {
            continue;
        }
        fields.push(format!("symbols[Group{group}] = [ {keysyms} ]"));
        if random.random_ratio(1, 3) {
            fields.push(format!("type[Group{group}] = \"{}\"", TYPES.choose(random).unwrap()));
        }
    }
    format!("key <{name}> {{ {} }};\n", fields.join(", "))
}

pub fn seeded_symbols(random: &mut SmallRng) -> String {
    (1..=random.random_range(1..=9)).map(|key| seeded_key(&format!("AC0{key}"), random)).collect()
}

#[test]
fn keys_of_any_shape_have_the_servers_core_mapping() {
    let (server, random) = (Server::start(), &mut SmallRng::seed_from_u64(3));
    let mut differences = Vec::new();
    for _ in 0..150 {
        // The server cannot report a core mapping in which no key has a keysym.
        let symbols = seeded_symbols(random) + "key <ESC> { [ Escape ] };";
        server.load_text(&text("include \"complete\"", &symbols));
        let keymap = keymap("include \"complete\"", &symbols);
        let ours = CoreMapping::new(&keymap);
        let mut lines = server.differences(&ours);
        lines.extend(differences_with_our_text(&server, &keymap));
        differences.extend((!lines.is_empty()).then(|| format!("{symbols}{}", lines.join("\n"))));
    }
    assert_none(&differences);
}

#[test]
fn the_printed_forms_are_those_of_xmodmap() {
    let server = Server::start();
    for (layout, variant) in
        [("us", ""), ("de,ru,in", "neo,,"), ("jp", ""), ("ara,cn", ",tib"), ("us,fr", "dvp,bepo")]
    {
        let names = names(layout, variant, "");
        server.load_names(&names);
        let ours = CoreMapping::new(&compiled(&names));
        let printed = |flag| String::from_utf8(server.xmodmap(&[flag], b"").stdout).unwrap();
        for (theirs, ours) in printed("-pke").lines().zip(ours.display_keys().to_string().lines()) {
            assert_eq!(ours, theirs);
        }
        assert_eq!(ours.display_keys().to_string().len(), printed("-pke").len());
        assert_eq!(
            ours.display_modifiers().to_string(),
            printed("-pm").rsplit('/').next().unwrap()
        );
    }
}

#[test]
fn only_the_first_four_layouts_are_in_the_core_mapping() {
    let server = Server::start();
    server.load_names(&names("us,de,ru,fr", "", ""));
    assert_none(&server.differences(&CoreMapping::new(&layout("us,de,ru,fr,gr,il"))));
}

#[test]
fn an_empty_keymap_has_248_rows() {
    let empty = context().compile_text("test", b"xkb_keymap {};").unwrap().keymap;
    assert_eq!(CoreMapping::new(&empty).rows().count(), 248);
}
