//! Seeded keymaps that have every action and behaviour, with flags chosen at random.

use std::fmt::Write;

use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, SliceRandom};

/// In a template, `{a|b}` is one of the choices, and capitals stand for the lists below.
const ACTIONS: [&str; 22] = [
    "SetMods(modifiers=MODS{|,clearLocks})",
    "SetMods(modifiers=MODS{|,clearLocks})",
    "LatchMods(modifiers=MODS{|,clearLocks}{|,latchToLock})",
    "LatchMods(modifiers=MODS{|,clearLocks}{|,latchToLock})",
    "LockMods(modifiers=MODS)",
    "LockMods(modifiers=MODS,affect={lock|unlock|neither})",
    "SetGroup(group=GROUP{|,clearLocks})",
    "LatchGroup(group=GROUP{|,clearLocks}{|,latchToLock})",
    "LatchGroup(group=GROUP{|,clearLocks}{|,latchToLock})",
    "LockGroup(group=GROUP)",
    "ISOLock({modifiers=MODS|group=+1|group=-1})",
    "SetControls(controls=CONTROLS)",
    "LockControls(controls=CONTROLS)",
    "MovePtr(x={+1|-1},y={+2|-2}{|,!accel})",
    "PtrBtn(button={default|1|3}{|,count=2})",
    "LockPtrBtn(button={default|2}{|,affect=lock|,affect=unlock})",
    "SetPtrDflt(affect=defaultButton,button={1|2|3})",
    "ActionMessage(report={press|release|all},data=\"hi\"{|,genKeyEvent})",
    "RedirectKey(key=<AB01>{|,modifiers=MODS})",
    "RedirectKey(key=<AB02>,clearMods=MODS)",
    "SwitchScreen(screen=3,!same)",
    "NoAction()",
];
/// What the server or its compiler lacks, or treats otherwise.
const FURTHER_ACTIONS: [&str; 8] = [
    "Private(type=0x86,data=\"none\")",
    "LockGroup(group=GROUP,lockOnRelease)",
    "{Set|Latch}Mods(modifiers=MODS,clearLocks,unlockOnPress)",
    "{LockMods(modifiers=MODS,unlockOnPress)|LatchMods(modifiers=MODS,latchOnPress)}",
    "DeviceBtn(device=1,button=1{|,count=1})",
    "LockDeviceBtn(device=1,button=1)",
    "RedirectKey(key=<{AD01|AD02|AC01|AC03}>)",
    "LockControls(controls={SlowKeys|BounceKeys|AccessXKeys|RepeatKeys|AccessXTimeout})",
];
const LISTS: [(&str, &str); 3] = [
    ("MODS", "{Shift|Shift|Lock|Control|Mod3|Mod4|Shift+Control|Mod3+Mod4|Mod2}"),
    ("GROUP", "{+1|+1|-1|+2|1|2|3}"),
    ("CONTROLS", "{Overlay1|Overlay2|Overlay1+Overlay2|StickyKeys|MouseKeys}"),
];
const BEHAVIORS: [&str; 8] = [
    "locks = true",
    "locks = true",
    "radioGroup = 1",
    "radioGroup = 1",
    "allowNone = true, radioGroup = 2",
    "allowNone = true, radioGroup = 2",
    "overlay1 = <AB03>",
    "overlay2 = <AB04>",
];

fn expand(template: &str, random: &mut SmallRng) -> String {
    let mut text =
        LISTS.iter().fold(template.to_owned(), |text, (name, list)| text.replace(name, list));
    while let Some(end) = text.find('}') {
        let start = text[..end].rfind('{').expect("braces come in pairs");
        let choices: Vec<_> = text[start + 1..end].split('|').collect();
        let choice = (*choices.choose(random).unwrap()).to_owned();
        text.replace_range(start..=end, &choice);
    }
    text
}

/// With `beyond_server`, it also has what only keyloom can do, and actions on locking keys.
pub fn random_keymap(seed: u64, beyond_server: bool) -> String {
    let random = &mut SmallRng::seed_from_u64(seed);
    let mut templates = ACTIONS.to_vec();
    templates.extend(FURTHER_ACTIONS.iter().filter(|_| beyond_server));
    templates.shuffle(random);
    let mut actions = templates.iter().cycle().map(|template| expand(template, random));
    let mut action = || actions.next().unwrap();

    let mut keys = String::new();
    for number in 1..=11 {
        let (first, second) = (action(), action());
        let first = if beyond_server && number > 8 {
            format!("{{ {first}, {} }}", action())
        } else {
            first
        };
        let levels = format!("[ a, A ], actions[1] = [ {first}, {second} ]");
        writeln!(keys, "key <AD{number:02}> {{ type = \"TWO_LEVEL\", symbols[1] = {levels} }};")
            .unwrap();
    }
    for (name, range) in
        [("AE02", "groupsWrap"), ("AE03", "groupsClamp"), ("AE04", "groupsRedirect = 2")]
    {
        // The server redirects every key to the first group.
        let range = if beyond_server { range.into() } else { range.replace('2', "1") };
        let groups =
            format!("[ 1 ], [ 2 ], actions[1] = [ {} ], actions[2] = [ {} ]", action(), action());
        writeln!(keys, "key <{name}> {{ {range}, {groups} }};").unwrap();
    }
    // The server refuses a keymap with a permanent behaviour.
    let permanent = beyond_server.then_some("locks = permanent");
    for (number, behavior) in (2..).zip(BEHAVIORS.into_iter().chain(permanent)) {
        let action = if beyond_server { action() } else { "NoAction()".into() };
        writeln!(keys, "key <AC{number:02}> {{ {behavior}, [ b ], actions[1] = [ {action} ] }};")
            .unwrap();
    }
    format!(
        r#"xkb_keymap {{
xkb_keycodes {{ include "evdev" }};
xkb_types {{ include "complete" }};
xkb_compat {{
    interpret Any + Any {{ action = SetMods(modifiers = modMapMods); }};
    group 2 = Mod5; group 3 = Mod1;
    indicator "Caps Lock" {{ whichModState = locked; modifiers = Lock; }};
    indicator "Num Lock" {{ whichModState = base + latched; modifiers = Shift + Mod2; }};
    indicator "Scroll Lock" {{ whichModState = compat; modifiers = Mod5 + Mod3; }};
    indicator "Compose" {{ whichGroupState = locked; groups = Group2; }};
    indicator "Kana" {{ whichGroupState = effective; groups = Group1 + Group3; }};
    indicator "Sleep" {{ controls = Overlay1 + StickyKeys; }};
}};
xkb_symbols {{
key <AC01> {{ [ a ], [ b ], [ c ] }};
key <AB01> {{ [ z ] }}; key <AB02> {{ [ x ] }}; key <AB03> {{ [ c ] }}; key <AB04> {{ [ v ] }};
key <LFSH> {{ [ Shift_L ] }}; modifier_map Shift {{ <LFSH> }};
{keys}}};
}};
"#
    )
}
