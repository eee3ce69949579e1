//! `shortcut-layout` and `ctrl-alt-as-altgr`: another state for clients to read a key in.
//!
//! Clients are sent that state before the press, and keep it while the key is down, since they repeat
//! it by themselves. All else goes by the real state.

use super::ChordMods;
use super::binding::Labels;
use crate::keymap::{Group, Keycode, Mods};
use crate::keysym::Keysym;
use crate::machine::Masks;
use crate::settings::{Settings, ShortcutLayout};

/// The two settings in the terms of one keymap.
#[derive(Clone, Copy, Debug)]
pub(super) struct Translation {
    /// Ctrl and Alt, and the modifier that they become.
    third_level: Option<(Mods, Mods)>,
    /// The modifiers that make a key a shortcut, and the layout in which one is read.
    shortcuts: Option<(Mods, Group)>,
}

impl Translation {
    /// `None` if clients read every key in the real state.
    pub(super) fn new(labels: &Labels, settings: &Settings) -> Option<Self> {
        let ctrl_alt = labels.real_mods(ChordMods::CTRL | ChordMods::ALT);
        let alt_gr = labels.real_mods(ChordMods::ALT_GR);
        let layout = match settings.shortcut_layout {
            ShortcutLayout::None => None,
            ShortcutLayout::Auto => labels.first_latin_layout(),
            ShortcutLayout::Layout(layout) => Some(layout),
        };
        let layout = layout.filter(|layout| layout.index() < labels.keymap().group_count());
        let third_level = settings.ctrl_alt_as_altgr.then_some((ctrl_alt, alt_gr));
        let shortcuts =
            layout.map(|layout| (ctrl_alt | labels.real_mods(ChordMods::SUPER), layout));
        (third_level.is_some() || shortcuts.is_some()).then_some(Self { third_level, shortcuts })
    }

    /// The state in which clients are to read a key that is no modifier.
    pub(super) fn apply(&self, labels: &Labels, keycode: Keycode, mut masks: Masks) -> Masks {
        let keymap = labels.keymap();
        if let Some((ctrl_alt, alt_gr)) = self.third_level
            && masks.effective().contains(ctrl_alt)
        {
            let plain = masks.without(ctrl_alt);
            let read = |mods| keymap.keysym(keycode, mods, masks.group);
            let (lower, higher) =
                (read(plain.effective() - alt_gr), read(plain.effective() | alt_gr));
            if ![lower, Keysym::NoSymbol, Keysym::VoidSymbol].contains(&higher) {
                masks = Masks { base: plain.base | alt_gr, ..plain };
            }
        }
        if let Some((mods, layout)) = self.shortcuts
            && masks.effective().intersects(mods)
            && !labels.is_latin(masks.group)
            // An arrow is the same in every layout, and is not worth two more events.
            && keymap.key(keycode).is_some_and(|key| key.group_count() > 1)
        {
            masks.group = layout;
        }
        masks
    }
}
