//! One keymap for the server, in which a client that is late reads every key as it was meant.

use keyloom::core_protocol::{StableKeymap, XkbState};
use keyloom::serialize::Format;
use keyloom::{Group, Keycode, Keymap, Keysym, Mods, keysym};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::probe::{Library, Probe};
use crate::server::Server;
use crate::{AC01, context, group, layout};

const SHORTCUTS: Mods = Mods::CONTROL.union(Mods::MOD1).union(Mods::MOD4);

/// A keymap like wtype's, with these keysyms from keycode 9 on.
fn one_on_each_key(keysyms: impl IntoIterator<Item = Keysym>) -> Keymap {
    let (keycodes, symbols): (String, String) = (9..)
        .zip(keysyms)
        .map(|(it, keysym)| {
            (format!("<K{it}> = {it};"), format!("key <K{it}> {{ [ {:#x} ] }};", keysym.raw()))
        })
        .unzip();
    let text =
        format!("xkb_keymap {{ xkb_keycodes {{ {keycodes} }}; xkb_symbols {{ {symbols} }}; }};");
    context().compile_text("test", text.as_bytes()).unwrap().keymap
}

fn ideographs(count: u32) -> impl Iterator<Item = Keysym> {
    (0..count).map(|index| Keysym::new(0x0100_4e00 + index))
}

#[test]
fn a_client_that_reads_only_the_last_keymap_gets_every_key_right() {
    let server = Server::start();
    for (seed, base) in (0..).zip(["us", "de,ru", "us,ru,gr,il,fr,ara", "de(neo)"]) {
        let random = &mut SmallRng::seed_from_u64(seed);
        let real = [layout(base), layout("br"), layout("ua,th")];
        let text = "aZ@\u{e9}\u{c9}\u{444}\u{3b1}\u{20ac} \u{1f600}".chars().map(Keysym::from_char);
        let virtual_keyboards = [
            one_on_each_key(text.chain([Keysym::Tab, Keysym::F30, Keysym::KP_1])),
            one_on_each_key(ideographs(40)),
        ];
        let mut stable = StableKeymap::new(&real[0]);
        let mut sent = Vec::new();
        for _ in 0..3000 {
            let keymap = match random.random_bool(0.8) {
                true => real.choose(random).inspect(|it| stable.add_layouts(it)).unwrap(),
                false => virtual_keyboards.choose(random).unwrap(),
            };
            let states = [Mods::SHIFT, Mods::MOD5, Mods::LOCK, Mods::MOD2, Mods::MOD1];
            let mods: Mods = states.into_iter().filter(|_| random.random_ratio(1, 5)).collect();
            let layout = Group::new(random.random_range(0..keymap.group_count())).unwrap();
            let keycode = Keycode::new(random.random_range(9..62));
            let meant = keymap.keysym(keycode, mods, layout);
            let key = stable.key(keymap, keycode, XkbState::new(mods, layout));
            assert!(key.is_some() || meant == Keysym::NoSymbol, "{meant:?} is lost");
            // A shortcut may be sent as its Latin letter.
            let is_exact = !mods.intersects(SHORTCUTS) || meant.raw() < 0x100;
            sent.extend(key.filter(|_| is_exact).map(|key| (key, meant, mods)));
        }
        server.load_text(&stable.keymap().to_text(Format::Xwayland));
        let probe = Probe::of(&server, Group::CLIENT_LIMIT, true).unwrap();
        for ((keycode, state), meant, mods) in sent {
            assert_eq!(state.mods & SHORTCUTS, mods & SHORTCUTS);
            for library in [Library::LibxkbcommonX11, Library::Xlib] {
                let (read, consumed) = probe.read(library, keycode, state.mods, state.group);
                let has_lock = (state.mods - consumed).contains(Mods::LOCK);
                let read = if has_lock { keysym::to_upper(read) } else { read };
                assert_eq!(read, meant, "{base}: {keycode:?} {state:?} in {library:?}");
            }
        }
    }
}

#[test]
fn the_keys_of_the_base_are_sent_as_they_are() {
    let base = layout("de,ru");
    let mut stable = StableKeymap::new(&base);
    let first = stable.keymap().clone();
    for key in base.keys().filter(|key| key.keycode().raw() < 256) {
        for mods in [Mods::empty(), Mods::CONTROL, Mods::SHIFT | Mods::MOD5, Mods::LOCK] {
            let state = XkbState::new(mods, group(2));
            assert_eq!(stable.key(&base, key.keycode(), state), Some((key.keycode(), state)));
        }
    }
    assert!(stable.keymap().ptr_eq(&first));
}

#[test]
fn eight_layouts_keep_their_keycodes_and_their_shortcuts() {
    let keymap = layout("us,ru,gr,il,ua,ara,th,am");
    let mut stable = StableKeymap::new(&keymap);
    stable.add_layouts(&keymap);
    for layout in Group::first_n(8) {
        let (keycode, state) =
            stable.key(&keymap, AC01, XkbState::new(Mods::empty(), layout)).unwrap();
        let read = stable.keymap().keysym(keycode, state.mods, state.group);
        assert_eq!((keycode, read), (AC01, keymap.keysym(AC01, Mods::empty(), layout)));

        let (keycode, state) =
            stable.key(&keymap, AC01, XkbState::new(Mods::CONTROL, layout)).unwrap();
        let typed = stable.keymap().lookup(keycode, state.mods, state.group).unwrap().text();
        assert_eq!(typed, "\u{1}", "{layout:?}");
    }
}

#[test]
fn the_keysym_that_has_gone_unused_for_longest_makes_way() {
    let (mut stable, keysyms) = (StableKeymap::new(&layout("us")), ideographs(1000));
    let keymap = one_on_each_key(keysyms);
    let mut sent = Vec::new();
    for key in keymap.keys() {
        let meant = keymap.keysym(key.keycode(), Mods::empty(), Group::FIRST);
        sent.push((stable.key(&keymap, key.keycode(), XkbState::default()).unwrap(), meant));
        for &((keycode, state), meant) in sent.iter().rev().take(256) {
            assert_eq!(stable.keymap().keysym(keycode, state.mods, state.group), meant);
        }
    }
}
