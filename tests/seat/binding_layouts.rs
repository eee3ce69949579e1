//! A tiling compositor's usual bindings, in every layout and variant.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use keyloom::compile::Context;
use keyloom::machine::{Direction, Time};
use keyloom::registry::Registry;
use keyloom::seat::{BindingId, DeviceId, DeviceInfo, Event, Seat};
use keyloom::{Group, Keycode, Keymap, Mods, Names, keysym};
use test_support::{SYSTEM_DATABASE, further_databases};

use crate::rig::binding;

/// The first keycode of each run of keys on a US keyboard, and what is printed on them.
const US: [(u32, &str); 4] =
    [(10, "1234567890-="), (24, "qwertyuiop[]"), (38, "asdfghjkl;'`"), (51, "\\zxcvbnm,./")];
const SUPER: Keycode = Keycode::new(133);
const SHIFT: Keycode = Keycode::new(50);
const RIGHT_ALT: Keycode = Keycode::new(108);

fn us_keys() -> impl Iterator<Item = (Keycode, char)> {
    US.into_iter().flat_map(|(first, labels)| (first..).map(Keycode::new).zip(labels.chars()))
}

/// A seat with Super and Super+Shift on each key of [`US`].
struct UsualSet {
    seat: Seat,
    keyboard: DeviceId,
    /// The one that is active.
    layout: Group,
    /// Each binding, with the keys that it has on a US keyboard.
    bindings: Vec<(BindingId, Vec<Keycode>)>,
}

impl UsualSet {
    fn new(keymap: Keymap, layout: Group) -> Self {
        let mut seat = Seat::new(keymap, &Default::default());
        let keyboard = seat.add_device(DeviceInfo::new("keyboard"));
        let mut bindings = Vec::new();
        for (key, label) in us_keys() {
            for (mods, held) in [("Super", &[SUPER][..]), ("Super+Shift", &[SUPER, SHIFT])] {
                let id = seat.bind(binding(&format!("{mods}+{label}")), ());
                bindings.push((id, [held, &[key]].concat()));
            }
        }
        Self { seat, keyboard, layout, bindings }
    }

    fn fired_by(&mut self, keys: &[Keycode]) -> Vec<BindingId> {
        self.seat.with_machine(|machine, now, out| {
            machine.release_all(now, out);
            machine.lock_mods(Mods::all(), Mods::empty(), out);
        });
        self.seat.set_layout(self.layout);
        keys.iter().for_each(|&key| self.seat.key(self.keyboard, Time::ZERO, key, Direction::Down));
        self.seat.release_keys(self.keyboard);
        let fired = |event| if let Event::Binding(fired) = event { Some(fired.id) } else { None };
        self.seat.events().filter_map(fired).collect()
    }

    fn text(&self, id: BindingId) -> String {
        self.seat.binding(id).unwrap().binding.to_string()
    }

    /// The chords that are not where `us` has them.
    fn moved(&mut self) -> Vec<BindingId> {
        let mut bindings = self.bindings.clone();
        bindings.retain(|(id, keys)| self.fired_by(keys) != [*id]);
        bindings.into_iter().map(|(id, _)| id).collect()
    }

    /// Of `ids`, those about which the seat's answers are not what the keys do.
    fn misreported(&mut self, mut ids: Vec<BindingId>) -> Vec<BindingId> {
        let (problems, mut fired) = (self.seat.binding_problems(), BTreeSet::new());
        for (key, _) in us_keys() {
            for held in [&[][..], &[SHIFT], &[RIGHT_ALT], &[RIGHT_ALT, SHIFT]] {
                fired.extend(self.fired_by(&[&[SUPER], held, &[key]].concat()));
            }
        }
        ids.retain(|&id| match self.seat.binding_keys(id, self.layout)[0].first() {
            Some(keys) => self.fired_by(&[&keys.modifiers[..], &[keys.keycode]].concat()) != [id],
            None => {
                let is_reported = problems.iter().any(|it| (it.id, it.layout) == (id, self.layout));
                !is_reported || fired.contains(&id)
            }
        });
        ids
    }

    /// How many of `a` to `z` the layout has on the first level of its keys.
    fn latin_letters(&self) -> usize {
        let plain = |(key, _)| self.seat.keymap().keysym(key, Mods::empty(), self.layout);
        let letters = us_keys().map(plain).filter_map(keysym::to_char);
        letters.filter(char::is_ascii_lowercase).collect::<BTreeSet<_>>().len()
    }
}

/// Panics on any fault. Gives how many of the keymaps were non-Latin, and how many Latin.
fn check(root: &Path, layouts: impl IntoIterator<Item = String>) -> (usize, usize) {
    let context = Context::with_search_path([root]);
    let (mut faults, mut counts) = (Vec::new(), (0, 0));
    for layouts in layouts.into_iter().flat_map(|it| [format!("us,{it}"), it]) {
        let names = Names::new().rules("evdev").model("pc105").layout(&layouts).options("");
        let last = Group::new(layouts.matches(',').count()).unwrap();
        let mut set = UsualSet::new(context.compile_names(&names).unwrap().keymap, last);
        let mut wrong = set.moved();
        if set.latin_letters() < 13 {
            counts.0 += 1;
        } else {
            wrong = set.misreported(wrong);
            counts.1 += 1;
        }
        let wrong: Vec<_> = wrong.into_iter().map(|id| set.text(id)).collect();
        faults.extend((!wrong.is_empty()).then(|| format!("{layouts}: {}", wrong.join(" "))));
    }
    assert!(faults.is_empty(), "in {}:\n{}", root.display(), faults.join("\n"));
    counts
}

#[test]
fn the_usual_set_stays_in_place_or_is_reported() {
    let non_latin = ["il", "gr", "bg", "ara", "th", "mm", "ru(phonetic)", "am"];
    let latin = ["fr", "de(neo)", "cz", "vn", "us(intl)", "us(drix)"];
    let layouts = non_latin.into_iter().chain(latin).map(String::from);
    assert_eq!(check(SYSTEM_DATABASE.as_ref(), layouts), (16, 12));
}

#[test]
#[ignore = "takes every layout of every database"]
fn ci_the_usual_set_stays_in_place_or_is_reported_in_every_layout() {
    for root in [PathBuf::from(SYSTEM_DATABASE)].into_iter().chain(further_databases()) {
        let registry = Registry::load(&Context::with_search_path([&root]), "evdev").unwrap();
        // The registry lists `custom` for users to write.
        let layouts = registry.layouts.iter().filter(|it| it.entry.name != "custom");
        let names = layouts.flat_map(|layout| {
            let name = &layout.entry.name;
            let variants = layout.variants.iter().map(move |it| format!("{name}({})", it.name));
            variants.chain([name.clone()])
        });
        let (non_latin, latin) = check(&root, names);
        println!("{}: {non_latin} non-Latin and {latin} Latin keymaps", root.display());
        assert!(non_latin > 400 && latin > 700);
    }
}
