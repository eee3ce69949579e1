//! Seeded keymaps of every shape that a person or a program might write.

use keyloom::Keymap;
use keyloom::core_protocol::xmodmap;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::context;

const MODS: [&str; 9] = [
    "Shift",
    "Lock",
    "Mod3",
    "Mod5",
    "LevelThree",
    "Free",
    "Shift+Free",
    "Shift+LevelThree",
    "Control+Mod3",
];
const KEYSYMS: [&str; 14] = [
    "a",
    "A",
    "odiaeresis",
    "1",
    "KP_1",
    "F1",
    "NoSymbol",
    "Cyrillic_ef",
    "U1F600",
    "dead_acute",
    "ISO_Level3_Shift",
    "Mode_switch",
    "XF86Assistant",
    "{ a, b }",
];
const KEY_FIELDS: [&str; 9] = [
    "groupsClamp",
    "groupsRedirect = 2",
    "repeat = no",
    "locks = yes",
    "overlay1 = <AC02>",
    "virtualMods = LevelThree",
    "actions[1] = [ LockGroup(group = +1) ]",
    "actions[2] = [ Terminate(), SetMods(mods = Free) ]",
    "actions[1] = [ RedirectKey(key = <AC03>) ]",
];
const EDITS: [&str; 4] = [
    "keycode 38 = b B c C d D",
    "keycode 39 =",
    "keycode 250 = eacute",
    "clear mod5\nkeycode 40 = ISO_Level3_Shift\nadd mod3 = ISO_Level3_Shift",
];

fn pick(random: &mut SmallRng, choices: &[&'static str]) -> &'static str {
    choices.choose(random).unwrap()
}

fn some(random: &mut SmallRng, most: usize, item: impl Fn(&mut SmallRng) -> String) -> Vec<String> {
    (0..random.random_range(0..=most)).map(|_| item(random)).collect()
}

/// A type that may lack names for its levels, skip levels, or have a canonical name.
fn key_type(name: &str, random: &mut SmallRng) -> String {
    let entries = some(random, 5, |random| {
        let (mods, level) = (pick(random, &MODS), random.random_range(1..=8));
        match random.random_range(0..6) {
            0 => format!("level_name[{level}] = \"L\";"),
            1 => format!("map[{mods}] = {level}; preserve[{mods}] = {mods};"),
            _ => format!("map[{mods}] = {level};"),
        }
    });
    format!("type \"{name}\" {{ modifiers = {}; {} }};\n", MODS.join("+"), entries.concat())
}

fn key(random: &mut SmallRng) -> String {
    let mut fields = some(random, 4, |random| {
        let group = random.random_range(1..=5);
        let keysyms = some(random, 6, |random| pick(random, &KEYSYMS).into()).join(", ");
        let name = pick(random, &["OWN", "OTHER", "FOUR_LEVEL", "TWO_LEVEL", "KEYPAD"]);
        match random.random_bool(0.5) {
            true => format!("type[{group}] = \"{name}\", symbols[{group}] = [ {keysyms} ]"),
            false => format!("symbols[{group}] = [ {keysyms} ]"),
        }
    });
    fields.extend(some(random, 1, |random| pick(random, &KEY_FIELDS).into()));
    let name = pick(random, &["AC01", "AC02", "AC03", "AD03", "RALT", "A_LONG_NAME"]);
    let modifier = some(random, 1, |_| format!("modifier_map Mod3 {{ <{name}> }};\n"));
    format!("key <{name}> {{ {} }};\n{}", fields.join(", "), modifier.concat())
}

/// What wtype writes: no types, no modifiers, and one keysym on each key.
fn virtual_keyboard(random: &mut SmallRng) -> String {
    let count = random.random_range(1..300);
    let keycodes: String = (1..=count).map(|it| format!("<K{it}> = {};", it + 8)).collect();
    let symbols =
        (1..=count).map(|it| format!("key <K{it}> {{ [ {} ] }};", pick(random, &KEYSYMS)));
    let symbols: String = symbols.collect();
    format!("xkb_keymap {{ xkb_keycodes {{ {keycodes} }}; xkb_symbols {{ {symbols} }}; }};")
}

fn own_keymap(random: &mut SmallRng) -> String {
    let stock_types = pick(random, &["include \"complete\"", "include \"basic\"", ""]);
    let last_type = pick(random, &["OTHER", "OTHER", "TWO_LEVEL", "KEYPAD"]);
    let types = ["OWN", last_type].map(|name| key_type(name, random)).concat();
    let compat = pick(random, &["include \"complete\"", "include \"basic\"", ""]);
    let layouts = pick(random, &["pc+us", "pc+de", "pc+us+ru:2", "pc+de(neo)+gr:2+il:3", "us"]);
    let keys = some(random, 6, key).concat();
    format!(
        "xkb_keymap {{
        xkb_keycodes {{ include \"evdev\" <A_LONG_NAME> = 93; }};
        xkb_types {{ {stock_types} virtual_modifiers LevelThree, LevelFive, NumLock, Free;
            {types} }};
        xkb_compat {{ {compat} }};
        xkb_symbols {{ include \"{layouts}\" {keys} }}; }};"
    )
}

/// A keymap, and its source for a report.
pub fn generated(seed: u64) -> (Keymap, String) {
    let random = &mut SmallRng::seed_from_u64(seed);
    let text = if seed.is_multiple_of(10) { virtual_keyboard(random) } else { own_keymap(random) };
    let compiled = context().compile_text("generated", text.as_bytes());
    let keymap = compiled.unwrap_or_else(|error| panic!("{error}\n{text}")).keymap;
    let edit = some(random, 1, |random| pick(random, &EDITS).into()).concat();
    let edited = xmodmap::apply(&keymap, "edit", edit.as_bytes()).unwrap().keymap;
    (edited, format!("seed {seed}:\n{text}\n{edit}"))
}
