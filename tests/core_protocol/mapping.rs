//! From XKB to the core mapping, against Xvfb with the same names or the same text.

use std::fs;

use keyloom::Names;
use keyloom::core_protocol::CoreMapping;
use keyloom::serialize::Format;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use test_support::SYSTEM_DATABASE;

use crate::server::{Server, assert_none};
use crate::{compiled, context, keymap, layout, names, text};

/// The lines of one part of the database's list, as their first two words.
fn listed(part: &str) -> Vec<(String, String)> {
    let list = fs::read_to_string(format!("{SYSTEM_DATABASE}/rules/evdev.lst")).unwrap();
    let lines = list
        .lines()
        .skip_while(|it| *it != format!("! {part}"))
        .skip(1)
        .take_while(|it| !it.is_empty());
    let words =
        lines.map(|line| line.split_whitespace().map(|it| it.trim_end_matches(':').to_owned()));
    words.map(|mut it| (it.next().unwrap(), it.next().unwrap())).collect()
}

/// Every layout with every variant, the exotic ones included. `custom` is for users to write.
pub fn layouts_and_variants() -> Vec<(String, String)> {
    let mut all = Vec::new();
    for file in ["evdev.xml", "evdev.extras.xml"] {
        let xml = fs::read_to_string(format!("{SYSTEM_DATABASE}/rules/{file}")).unwrap();
        let name = |item: &str| Some(item.split_once("<name>")?.1.split_once('<')?.0.to_owned());
        for item in xml.split("<layout>").skip(1) {
            let variants = item.split("<variant>").skip(1).filter_map(name);
            all.extend(
                [String::new()].into_iter().chain(variants).map(|it| (name(item).unwrap(), it)),
            );
        }
    }
    all.retain(|(layout, _)| layout != "custom");
    all.sort();
    all.dedup();
    all
}

pub fn seeded_mixes(seed: u64, count: usize) -> Vec<Names> {
    let (layouts, mut options) = (layouts_and_variants(), listed("option"));
    options.retain(|(name, _)| name.contains(':'));
    let random = &mut SmallRng::seed_from_u64(seed);
    let mix = |_| {
        let chosen: Vec<_> =
            (0..random.random_range(1..=4)).map(|_| layouts.choose(random).unwrap()).collect();
        let (layouts, variants): (Vec<_>, Vec<_>) =
            chosen.iter().map(|it| (&*it.0, &*it.1)).unzip();
        let options: Vec<_> =
            (0..random.random_range(0..=3)).map(|_| &*options.choose(random).unwrap().0).collect();
        names(&layouts.join(","), &variants.join(","), &options.join(","))
    };
    (0..count).map(mix).collect()
}

/// Gives how many keymaps xkbcomp has compiled to other keys, for the reasons in
/// docs/compatibility.md. Those must agree in both forms that the server can hold.
fn assert_agreement(cases: impl IntoIterator<Item = Names>) -> usize {
    let server = Server::start();
    let (mut differences, mut compared, mut compiled_otherwise) = (Vec::new(), 0, 0);
    for names in cases {
        let label = [&names.layout, &names.variant, &names.options]
            .map(|it| it.as_deref().unwrap())
            .join(" ");
        let keymap = compiled(&names);
        let ours = CoreMapping::new(&keymap);
        assert!(server.load_names(&names), "the server refuses {label}");
        compared += 1;
        if !server.differences(&ours).is_empty() {
            compiled_otherwise += 1;
            let theirs = context().compile_text("dump", &server.dump()).unwrap().keymap;
            let mut lines = server.differences(&CoreMapping::new(&theirs));
            // xkbcomp writes a key with two modifiers in a way that loses one.
            lines.retain(|line| !line.starts_with("modifier"));
            server.load_text(&keymap.to_text(Format::Xwayland));
            lines.extend(server.differences(&ours));
            differences.extend(lines.iter().map(|line| format!("{label}: {line}")));
        }
    }
    println!("compared {compared} keymaps; xkbcomp compiled {compiled_otherwise} to other keys");
    assert_none(&differences);
    compiled_otherwise
}

#[test]
fn every_layout_and_variant_has_the_servers_core_mapping() {
    let all = layouts_and_variants();
    assert!(all.len() > 500);
    assert_eq!(assert_agreement(all.iter().map(|(layout, variant)| names(layout, variant, ""))), 0);
}

#[test]
fn seeded_mixes_of_layouts_and_options_have_the_servers_core_mapping() {
    assert!(assert_agreement(seeded_mixes(1, 200)) <= 20);
}

#[test]
#[ignore = "takes a minute or two"]
fn every_option_and_model_and_further_mixes_have_the_servers_core_mapping() {
    let options = listed("option").into_iter().filter(|(name, _)| name.contains(':'));
    let options = options.flat_map(|(option, _)| ["us", "de,ru"].map(|it| names(it, "", &option)));
    let models = listed("model").into_iter().map(|(model, _)| names("us", "", "").model(model));
    assert_agreement(options.chain(models).chain(seeded_mixes(2, 1000)));
}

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
        let lines =
            server.differences(&CoreMapping::new(&keymap("include \"complete\"", &symbols)));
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
        assert!(server.load_names(&names));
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
    assert!(server.load_names(&names("us,de,ru,fr", "", "")));
    assert_none(&server.differences(&CoreMapping::new(&layout("us,de,ru,fr,gr,il"))));
}

#[test]
fn an_empty_keymap_has_248_rows() {
    let empty = context().compile_text("test", b"xkb_keymap {};").unwrap().keymap;
    assert_eq!(CoreMapping::new(&empty).rows().count(), 248);
}
