//! Every choice that a database offers, and seeded mixes of them.

use std::fs;
use std::path::Path;

use keyloom::Names;
use quick_xml::events::Event;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

/// Read here rather than by keyloom's registry, so that a fault there hides no layout.
#[derive(Default)]
pub struct Catalogue {
    /// Each layout with no variant, and with each of its variants.
    layouts: Vec<(String, String)>,
    options: Vec<String>,
    models: Vec<String>,
}

impl Catalogue {
    pub fn of(database: &Path) -> Self {
        let mut catalogue = Self::default();
        for file in ["rules/evdev.xml", "rules/evdev.extras.xml"] {
            catalogue.read(
                &fs::read_to_string(database.join(file))
                    .expect("the package xkb-data is installed"),
            );
        }
        // The registry offers `custom` for a file that only the user can supply.
        catalogue.layouts.retain(|(layout, _)| database.join("symbols").join(layout).is_file());
        catalogue.options.retain(|option| !option.starts_with("custom:"));
        catalogue.layouts.sort();
        catalogue.layouts.dedup();
        assert!(
            catalogue.layouts.len() > 500
                && catalogue.options.len() > 150
                && catalogue.models.len() > 100
        );
        catalogue
    }

    fn read(&mut self, xml: &str) {
        let mut reader = quick_xml::Reader::from_str(xml);
        let mut path = Vec::new();
        loop {
            match reader.read_event().unwrap() {
                Event::Start(tag) => path.push(tag.name().as_ref().to_vec()),
                Event::End(_) => _ = path.pop(),
                Event::Text(text) if path.last().is_some_and(|tag| tag == b"name") => {
                    let name = text.decode().unwrap().into_owned();
                    match &path[path.len() - 3][..] {
                        b"layout" => self.layouts.push((name, String::new())),
                        b"variant" => {
                            self.layouts.push((self.layouts.last().unwrap().0.clone(), name))
                        }
                        b"option" => self.options.push(name),
                        b"model" => self.models.push(name),
                        _ => {}
                    }
                }
                Event::Eof => return,
                _ => {}
            }
        }
    }

    pub fn layouts(&self) -> Vec<Names> {
        self.layouts
            .iter()
            .map(|(layout, variant)| base().layout(layout).variant(variant))
            .collect()
    }

    /// Each option with one layout and with two, since the rules differ.
    pub fn options(&self) -> Vec<Names> {
        self.options
            .iter()
            .flat_map(|option| ["us", "de,ru"].map(|layout| base().layout(layout).options(option)))
            .collect()
    }

    pub fn models(&self) -> Vec<Names> {
        self.models.iter().map(|model| base().model(model)).collect()
    }

    /// One to four layouts, with up to three options.
    pub fn mixes(&self, count: usize, seed: u64) -> Vec<Names> {
        let mut random = SmallRng::seed_from_u64(seed);
        let mut mix = || {
            let (layout_count, option_count) =
                (random.random_range(1..=4), random.random_range(0..=3));
            let (layouts, variants): (Vec<_>, Vec<_>) =
                self.layouts.choose_multiple(&mut random, layout_count).cloned().unzip();
            let options: Vec<_> =
                self.options.choose_multiple(&mut random, option_count).cloned().collect();
            let names = base()
                .layout(layouts.join(","))
                .variant(variants.join(","))
                .options(options.join(","));
            if random.random_ratio(1, 4) {
                names.model(self.models.choose(&mut random).unwrap())
            } else {
                names
            }
        };
        (0..count).map(|_| mix()).collect()
    }
}

/// All five names, so that the environment has no say.
pub fn base() -> Names {
    Names::new().rules("evdev").model("pc105").layout("us").variant("").options("")
}
