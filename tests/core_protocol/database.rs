//! The names that the system's database offers, and seeded mixes of them.

use std::fs;

use keyloom::Names;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use test_support::SYSTEM_DATABASE;

use crate::names;

/// The lines of one part of the database's list, as their first two words.
pub fn listed(part: &str) -> Vec<(String, String)> {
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
