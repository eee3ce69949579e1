//! Seeded core requests, sent to Xvfb and to the editor alike.

use keyloom::core_protocol::{CoreMapping, Editor, ExplicitComponents};
use keyloom::keymap::Explicit;
use keyloom::serialize::Format;
use keyloom::{Keycode, Keymap, Keysym};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use x11rb::protocol::xproto::{ConnectionExt as _, MappingStatus};

use crate::keys::KeyboardView;
use crate::server::{Server, assert_none};
use crate::{compiled, context, names, row, spelled};

const KEYSYMS: &str = "_ _ _ _ _ _ a a A b B 1 1 exclam oe OE U0444 Cyrillic_ef Cyrillic_EF adiaeresis ssharp \
    Greek_alpha idotless F1 Escape KP_1 KP_End KP_Enter Shift_L Shift_R Caps_Lock Shift_Lock Num_Lock Control_L \
    Alt_L Alt_R Meta_L Super_L Hyper_L Mode_switch ISO_Level3_Shift ISO_Level3_Latch ISO_Level5_Shift \
    ISO_Next_Group ISO_Group_Latch Scroll_Lock Pointer_EnableKeys Terminate_Server XF86Switch_VT_1";
/// Letters, digits, the keypad, function keys, modifiers, and keys with no keysyms or no name.
const KEYCODES: [u8; 26] = [
    8, 9, 10, 20, 24, 37, 38, 39, 50, 62, 63, 64, 65, 66, 67, 77, 87, 92, 93, 94, 107, 108, 133,
    203, 204, 207,
];

#[derive(Debug)]
enum Request {
    Keysyms { first: u8, width: usize, keysyms: Vec<Keysym> },
    Modifiers([Vec<Keycode>; 8]),
}

impl Request {
    fn seeded(random: &mut SmallRng, now: &CoreMapping) -> Self {
        let first = *KEYCODES.choose(random).unwrap();
        let keycode = Keycode::new(first.into());
        let pool = row(KEYSYMS);
        let keysyms = match random.random_range(0..10) {
            0..=2 => {
                let mut modifiers = now.modifiers().clone();
                // Now and then the key stays under its old modifier too, which is an error.
                if random.random_ratio(9, 10) {
                    modifiers.iter_mut().for_each(|keys| keys.retain(|&it| it != keycode));
                }
                match random.random_range(0..10) {
                    index @ 0..8 => modifiers[index].push(keycode),
                    8 => modifiers[random.random_range(0..8)].clear(),
                    _ => {}
                }
                return Self::Modifiers(modifiers);
            }
            // What a saved `xmodmap -pke` does, with or without an edit.
            3..=4 => {
                let source =
                    [first, *KEYCODES.choose(random).unwrap()].map(|it| Keycode::new(it.into()));
                let mut copy = now.keysyms(*source.choose(random).unwrap()).to_vec();
                if random.random() {
                    let index = random.random_range(0..copy.len());
                    copy[index] = *pool.choose(random).unwrap();
                }
                copy
            }
            5 => {
                let width = random.random_range(1..=4);
                let keysyms = (0..width * 3).map(|_| *pool.choose(random).unwrap()).collect();
                return Self::Keysyms { first, width, keysyms };
            }
            6 => {
                let few: Vec<_> =
                    pool.choose_multiple(random, 2).copied().chain([Keysym::NoSymbol]).collect();
                (0..random.random_range(1..=10)).map(|_| *few.choose(random).unwrap()).collect()
            }
            _ => (0..*[1, 1, 2, 2, 3, 4, 6, 9, 20].choose(random).unwrap())
                .map(|_| *pool.choose(random).unwrap())
                .collect(),
        };
        Self::Keysyms { first, width: keysyms.len(), keysyms }
    }

    /// Whether it was accepted.
    fn send(&self, server: &Server) -> bool {
        match self {
            Self::Keysyms { first, width, keysyms } => {
                let raw: Vec<_> = keysyms.iter().map(|it| it.raw()).collect();
                let count = (raw.len() / width) as u8;
                server
                    .connection
                    .change_keyboard_mapping(count, *first, *width as u8, &raw)
                    .unwrap()
                    .check()
                    .is_ok()
            }
            Self::Modifiers(lists) => {
                let width = lists.iter().map(Vec::len).max().unwrap();
                let padded = lists.iter().flat_map(|keys| {
                    (0..width).map(|it| keys.get(it).map_or(0, |it| it.raw() as u8))
                });
                let reply = server
                    .connection
                    .set_modifier_mapping(&padded.collect::<Vec<_>>())
                    .unwrap()
                    .reply();
                reply.is_ok_and(|it| it.status == MappingStatus::SUCCESS)
            }
        }
    }

    fn carry_out(&self, editor: &mut Editor) -> bool {
        match self {
            Self::Keysyms { first, width, keysyms } => {
                editor.change_keyboard_mapping(Keycode::new((*first).into()), *width, keysyms)
            }
            Self::Modifiers(lists) => editor.set_modifier_mapping(lists),
        }
        .is_ok()
    }

    fn describe(&self, before: &KeyboardView) -> String {
        match self {
            Self::Keysyms { first, width, keysyms } => {
                let old = &before.keys[usize::from(*first) - 8];
                format!(
                    "key {first} = {} in rows of {width}, on {old:?}",
                    spelled(keysyms.iter().copied())
                )
            }
            Self::Modifiers(lists) => format!(
                "{:?}",
                lists.each_ref().map(|it| it.iter().map(|it| it.raw()).collect::<Vec<_>>())
            ),
        }
    }
}

/// The server forgets that virtual modifiers are explicit when it loads xkbcomp's output.
fn as_the_server_loads_it(keymap: &Keymap) -> Keymap {
    let mut editor = Editor::new(keymap);
    for key in keymap.keys().filter(|key| key.explicit().contains(Explicit::VIRTUAL_MODS)) {
        let explicit =
            ExplicitComponents::of(keymap, key.keycode()).bits() & !Explicit::VIRTUAL_MODS.bits();
        editor.set_explicit(key.keycode(), ExplicitComponents::from_bits_retain(explicit)).unwrap();
        editor.apply_compat_map_to_key(key.keycode()).unwrap();
    }
    editor.finish().keymap
}

/// Runs up to `count` requests. Gives how many were compared in full, or the first disagreement.
///
/// A run ends early where the server acts on a keysym that no level reaches, which is a bug of its own.
fn run(server: &Server, mut keymap: Keymap, seed: u64, count: usize) -> Result<usize, String> {
    let random = &mut SmallRng::seed_from_u64(seed);
    server.take_repeat_from(&keymap);
    let mut before = KeyboardView::on(server);
    for step in 0..count {
        let request = Request::seeded(random, &CoreMapping::new(&keymap));
        let mut editor = Editor::new(&keymap);
        let accepted = (request.send(server), request.carry_out(&mut editor));
        keymap = editor.finish().keymap;
        let theirs = KeyboardView::on(server);
        let mut lines = server.differences(&CoreMapping::new(&keymap));
        if theirs.has_unreachable_action && lines.is_empty() {
            return Ok(step);
        }
        lines.extend(theirs.differences(&KeyboardView::of(&keymap)));
        if accepted.0 != accepted.1 || !lines.is_empty() {
            lines.truncate(4);
            return Err(format!(
                "seed {seed}, step {step}, accepted {accepted:?}: {}\n{}",
                request.describe(&before),
                lines.join("\n")
            ));
        }
        before = theirs;
    }
    let text = keymap.to_text(Format::Full);
    let read_back = context().compile_text("edited", text.as_bytes()).unwrap().keymap;
    if read_back == keymap {
        Ok(count)
    } else {
        Err(format!("seed {seed}: the edited keymap does not survive as text"))
    }
}

fn assert_agreement(first_seed: u64, requests: usize) {
    let starts = [
        ("us", "", ""),
        ("de", "", ""),
        ("us,ru", "", "grp:alt_shift_toggle"),
        ("us,de,ru", "", "ctrl:nocaps"),
        ("fr,ru,us,il", "", "grp:toggle"),
        ("de", "neo", ""),
        ("jp", "", ""),
        ("ru,us", "", "lv3:ralt_switch,caps:escape"),
    ];
    let server = Server::start();
    let (mut compared, mut failures) = (0, Vec::new());
    for (seed, (layout, variant, options)) in (first_seed..).zip(starts.iter().cycle()) {
        let names = names(layout, variant, options);
        server.load_names(&names);
        match run(&server, as_the_server_loads_it(&compiled(&names)), seed, 50) {
            Ok(count) => compared += count,
            Err(failure) => failures.push(failure),
        }
        if compared >= requests || failures.len() >= 10 {
            break;
        }
    }
    assert_none(&failures);
}

#[test]
fn two_thousand_seeded_requests_leave_the_servers_keymap() {
    assert_agreement(0, 2000);
}

#[test]
#[ignore = "takes a few minutes"]
fn twenty_thousand_further_requests_leave_the_servers_keymap() {
    assert_agreement(1000, 20_000);
}
