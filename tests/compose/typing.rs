//! The key events for a text type it: on a seat, and into a client with libxkbcommon.

use std::collections::BTreeSet;
use std::path::PathBuf;

use keyloom::compose::{Planner, Table, key_events};
use keyloom::machine::{Direction, Masks, Time};
use keyloom::registry::Registry;
use keyloom::seat::{DeviceInfo, Event, Seat};
use keyloom::serialize::Format;
use keyloom::{Group, Keycode, Keymap, Mods, Names, compile, keysym};
use test_support::libxkbcommon::{self, ComposeStatus, ComposeTable, Library};
use test_support::{SYSTEM_DATABASE, further_databases};

use crate::{LOCALE_FOLDER, context};

struct Tables {
    ours: Table,
    theirs: ComposeTable,
}

impl Tables {
    fn new() -> Self {
        let text = std::fs::read(format!("{LOCALE_FOLDER}/en_US.UTF-8/Compose")).unwrap();
        let theirs = Library::newest().context(&[]).compose_table_from_text(text, "C").unwrap();
        Self { ours: context().load_locale().unwrap().table, theirs }
    }
}

struct Client {
    seat: Seat,
    keymap: libxkbcommon::Keymap,
}

impl Client {
    fn new(keymap: &Keymap) -> Self {
        let theirs =
            Library::newest().context(&[]).keymap_from_text(keymap.to_text(Format::Client));
        Self { seat: Seat::new(keymap.clone(), &Default::default()), keymap: theirs.unwrap() }
    }

    /// The text that it has after the events, which must leave the keyboard as they found it.
    fn read(&mut self, tables: &Tables, events: &[(Keycode, Direction)]) -> String {
        let device = self.seat.add_device(DeviceInfo::new("keyboard"));
        let (mut state, mut compose) = (self.keymap.state(), tables.theirs.state());
        let mut text = String::new();
        for &(keycode, direction) in events {
            self.seat.key(device, Time::ZERO, keycode, direction);
            for event in self.seat.events() {
                match event {
                    Event::Modifiers(it) => {
                        let [base, latched, locked] =
                            [it.base, it.latched, it.locked].map(|mods| mods.bits().into());
                        state.update_mask(base, latched, locked, it.group.index() as u32);
                    }
                    Event::Key(key) if key.direction == Direction::Down => {
                        let is_taken = compose.feed(state.keysym(key.keycode.raw()));
                        text += &match compose.status() {
                            ComposeStatus::Composed if is_taken => compose.text(),
                            ComposeStatus::Composing | ComposeStatus::Cancelled if is_taken => {
                                continue;
                            }
                            _ => state.text(key.keycode.raw()),
                        };
                    }
                    _ => {}
                }
            }
        }
        assert_eq!(self.seat.machine().keys_down().count(), 0);
        let Masks { base, latched, locked, group, .. } = self.seat.machine().masks();
        assert_eq!((base | locked, group), (Mods::empty(), Group::FIRST), "after {text:?}");
        self.seat.remove_device(device);
        // A key that types on the level that it latches may leave a latch that only typing ends.
        if !latched.is_empty() {
            self.seat = Seat::new(self.seat.machine().keymap().clone(), &Default::default());
        }
        text
    }
}

fn keymap(layout: &str, variant: &str, options: &str) -> Keymap {
    let names = Names::new().layout(layout).variant(variant).options(options);
    compile::Context::with_search_path([SYSTEM_DATABASE]).compile_names(&names).unwrap().keymap
}

#[test]
fn whole_texts_are_typed() {
    let tables = Tables::new();
    for (layout, variant, options, text) in [
        ("us", "", "", "Hello, World!\t~1\r"),
        ("us", "intl", "", "it's \"naïve\" ~ ^_^ `ç`"),
        ("de", "", "", "Crème brûlée für 5 € @ ẞ"),
        ("de", "neo", "", "αΣ{x}…ℕ¿"),
        ("fr", "bepo", "", "Œuvre à 100 %"),
        ("lv", "apostrophe", "", "Rīgā 'š'"),
        ("us", "", "compose:menu", "½ ñ → ∞ ő"),
        ("us,ru,gr", "", "grp:alt_shift_toggle", "aЖά bжz"),
        ("us,ru", "", "grp:caps_toggle", "ПРИВЕТ, World"),
        ("us,ru", "", "grp:switch", "да no"),
        ("de", "", "lv3:ralt_switch_multikey", "⅞ ½"),
        ("ara", "", "", "لا"),
        ("de", "", "", "J\u{301}"),
    ] {
        let keymap = keymap(layout, variant, options);
        let events = key_events(&keymap, &tables.ours, text).unwrap();
        assert_eq!(Client::new(&keymap).read(&tables, &events), text, "{layout}({variant})");
    }
}

#[test]
fn one_key_comes_before_dead_keys_and_those_before_the_compose_key() {
    let planner = Planner::new(&keymap("de", "", "compose:menu"), &Tables::new().ours);
    let first_keys =
        |text| -> Vec<_> { planner.ways(text).iter().map(|it| it[0].keycode.raw()).collect() };
    let (ac11, ae12, menu) = (48, 21, 135);
    assert_eq!(first_keys("ä")[0], ac11);
    assert_eq!(first_keys("é")[0], ae12);
    assert!(first_keys("é").contains(&menu));
    assert_eq!(first_keys("∞").last(), Some(&menu));
}

#[test]
fn a_line_end_of_any_kind_is_one_return() {
    let events = key_events(&keymap("us", "", ""), &Table::default(), "\n\r\n").unwrap();
    assert!(events.iter().map(|(keycode, _)| keycode.raw()).eq([36; 4]));
}

#[test]
fn the_error_has_what_no_keys_type_and_its_message_does_not() {
    let error = key_events(&keymap("de", "", ""), &Table::default(), "жaéж").unwrap_err();
    assert_eq!(error.inputs(), ["é", "ж"]);
    assert!(!error.to_string().contains(['é', 'ж']));
}

#[test]
fn it_starts_from_the_locks_that_are_given() {
    let planner = Planner::new(&keymap("us,ru", "", ""), &Table::default());
    let events = planner.locked(Mods::LOCK, Group::new(1).unwrap()).key_events("Ф").unwrap();
    assert!(events.iter().map(|(keycode, _)| keycode.raw()).eq([38; 2]));
}

#[test]
fn each_character_that_is_offered_is_typed_in_some_stock_layouts() {
    type_all_that_is_offered(40);
}

#[test]
#[ignore = "takes a minute"]
fn ci_each_character_that_is_offered_is_typed_in_every_stock_layout() {
    type_all_that_is_offered(1);
}

fn type_all_that_is_offered(step: usize) {
    let tables = Tables::new();
    let composed: BTreeSet<_> = tables.ours.sequences().map(|it| it.text().to_owned()).collect();
    let (mut layout_count, mut count, mut failures) = (0, 0, Vec::new());
    for database in [PathBuf::from(SYSTEM_DATABASE)].into_iter().chain(further_databases()) {
        let context = compile::Context::with_search_path([&database]);
        let registry = Registry::load(&context, "evdev").unwrap();
        let layouts = registry.layouts.iter().filter(|layout| layout.entry.name != "custom");
        let all = layouts.flat_map(|layout| {
            let variants = layout.variants.iter().map(|variant| variant.name.as_str());
            variants.chain([""]).map(|variant| (&layout.entry.name, variant))
        });
        for (layout, variant) in all.step_by(step) {
            let names = Names::new().layout(layout).variant(variant).options("");
            let keymap = context.compile_names(&names).unwrap().keymap;
            let (planner, mut client) = (Planner::new(&keymap, &tables.ours), Client::new(&keymap));
            let levels = keymap.keys().flat_map(|key| key.groups()).flat_map(|it| it.levels());
            let on_keys =
                levels.flat_map(|level| level.keysyms()).flat_map(|&it| [it, keysym::to_upper(it)]);
            let on_keys: BTreeSet<_> =
                on_keys.filter_map(keysym::to_char).map(String::from).collect();
            for text in on_keys.union(&composed).filter(|text| !planner.ways(text).is_empty()) {
                let typed = client.read(&tables, &planner.key_events(text).unwrap());
                if typed != text.replace('\n', "\r") {
                    failures.push(format!("{layout}({variant}): {typed:?} for {text:?}"));
                }
                count += 1;
            }
            layout_count += 1;
        }
    }
    println!("{count} characters in {layout_count} layouts");
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures.join("\n"));
    assert!(count > 100 * layout_count && layout_count > 500 / step);
}
