//! Keys whose keysym says one thing, and whose modifier does another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::compilation::{Compilation, Definition, quoted};
use super::findings::Findings;
use crate::compose::routes::is_fake;
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{Action, Group, Key, KeyLevel, Keymap, Level, Mods};
use crate::keysym::Keysym;

/// The real modifier that stock keymaps give a keysym, and whether programs know no other for it.
fn usual_modifier(keysym: Keysym) -> Option<(Mods, bool)> {
    Some(match keysym {
        Keysym::Shift_L | Keysym::Shift_R => (Mods::SHIFT, true),
        Keysym::Control_L | Keysym::Control_R => (Mods::CONTROL, true),
        Keysym::Caps_Lock => (Mods::LOCK, true),
        Keysym::Alt_L | Keysym::Alt_R | Keysym::Meta_L | Keysym::Meta_R => (Mods::MOD1, false),
        Keysym::Num_Lock => (Mods::MOD2, false),
        Keysym::Super_L | Keysym::Super_R => (Mods::MOD4, false),
        Keysym::Hyper_L | Keysym::Hyper_R | Keysym::ISO_Level5_Shift => (Mods::MOD3, false),
        Keysym::ISO_Level3_Shift => (Mods::MOD5, false),
        _ => return None,
    })
}

fn mods_set_by(level: KeyLevel<'_>) -> Mods {
    let mods = level.actions().iter().map(|action| match action {
        Action::SetMods(it) | Action::LatchMods(it) | Action::LockMods(it) => it.mods.resolved,
        _ => Mods::empty(),
    });
    mods.collect()
}

fn first_level(key: Key<'_>, group: Group) -> Option<KeyLevel<'_>> {
    key.group(group)?.levels().next()
}

fn names(mods: Mods) -> String {
    mods.names().collect::<Vec<_>>().join("+")
}

pub(super) fn check(compilation: &Compilation<'_>, keymap: &Keymap, findings: &mut Findings) {
    // Whoever writes actions says what the key does, whatever its keysym.
    let with_actions = compilation.own_statements().filter(|statement| statement.has_actions);
    let with_actions: FxHashSet<_> = with_actions.map(|statement| statement.keycode).collect();
    let kept = compilation.own_statements().flat_map(Definition::all_of);
    let kept: Vec<_> = kept.filter(|it| it.outcome(keymap) == Some(it.keysyms)).collect();
    let own: FxHashMap<_, _> =
        kept.iter().map(|it| ((it.statement.keycode, it.group, it.level), it.statement)).collect();
    let has_fourth_level = kept.iter().any(|it| it.level.index() == 3);

    findings.extend(kept.iter().filter(|it| it.level.index() == 0).filter_map(|&written| {
        let (key, group) = (written.key(keymap).filter(|&key| !is_fake(key))?, written.group);
        let is_latest =
            std::ptr::eq(own[&(key.keycode(), group, written.level)], written.statement);
        if !is_latest || with_actions.contains(&key.keycode()) {
            return None;
        }
        let is_own = |index| {
            Level::new(index).is_some_and(|it| own.contains_key(&(key.keycode(), group, it)))
        };
        let levels = key.group(group)?.levels().enumerate();
        let mut inherited =
            levels.filter(|&(index, _)| !is_own(index)).map(|(_, level)| level.keysym());
        let leftover = inherited.rfind(|&it| usual_modifier(it).is_some());
        let warning = wrong_modifier(key, group, leftover, has_fourth_level)
            .or_else(|| robbed_key(keymap, key, group))
            .filter(|_| !compilation.stock.has_level(keymap, key, group, written.level))?;
        Some(compilation.locate(&written.statement.name, warning))
    }));
}

/// `leftover` is a modifier's keysym that an earlier definition has left on a higher level.
fn wrong_modifier(
    key: Key<'_>,
    group: Group,
    leftover: Option<Keysym>,
    has_fourth_level: bool,
) -> Option<Diagnostic> {
    let level = first_level(key, group)?;
    let (set, keysyms, name) = (mods_set_by(level), quoted(level.keysyms()), key.name());
    let usual = usual_modifier(level.keysym());
    let left_mods = leftover.and_then(usual_modifier).map_or(Mods::empty(), |it| it.0);
    let stale = (key.modifier_map() & left_mods) - usual.map_or(Mods::empty(), |it| it.0);
    let problem = match usual {
        Some((usual, _)) if set.is_empty() => {
            format!("this key has {keysyms}, but it sets no {}", names(usual))
        }
        Some((usual, true)) if set != usual => {
            format!(
                "this key has {keysyms}, but it sets {} where {} is meant",
                names(set),
                names(usual)
            )
        }
        // AltGr works all the same, unless Shift goes down first.
        _ if level.keysym() == Keysym::ISO_Level3_Shift && !has_fourth_level => return None,
        _ if set.intersects(stale) => {
            format!("this key has {keysyms}, but it still sets {}", names(stale))
        }
        _ => return None,
    };
    let mut warning = Diagnostic::warning(Code::WrongModifier, problem);
    if let Some(leftover) = leftover.filter(|_| !stale.is_empty()) {
        warning = warning.noting(format!(
            "{} stays on a higher level from an earlier definition, such as the one that the stock \
             rules put first; give the key `type[Group1] = \"ONE_LEVEL\"`, or a keysym for that level",
            quoted(&[leftover])
        ));
    }
    Some(match usual {
        Some((usual, is_fixed)) if set.is_empty() || is_fixed => warning.noting(format!(
            "a keysym alone sets no modifier; add `modifier_map {} {{ <{name}> }};`",
            names(usual)
        )),
        _ => warning,
    })
}

/// A keysym in a `modifier_map` stands for one key, so a key with a lower keycode takes the entry.
fn robbed_key(keymap: &Keymap, key: Key<'_>, group: Group) -> Option<Diagnostic> {
    let keysym = first_level(key, group)?.keysym();
    let (usual, _) = usual_modifier(keysym)?;
    let robbed = keymap.keys().find(|&other| {
        let is_idle = |level: KeyLevel<'_>| level.keysym() == keysym && level.actions().is_empty();
        other.keycode() > key.keycode()
            && !is_fake(other)
            && first_level(other, group).is_some_and(is_idle)
    })?;
    let (keysym, usual, robbed) = (quoted(&[keysym]), names(usual), robbed.name());
    let message = format!(
        "this key takes {keysym} in the modifier map from `<{robbed}>`, which then sets no {usual}"
    );
    let cure = format!("add `modifier_map {usual} {{ <{robbed}> }};`");
    Some(Diagnostic::warning(Code::WrongModifier, message).noting(cure))
}
