use std::path::Path;

use keyloom::keymap::{Explicit, Key};
use keyloom::{Group, Keycode, Keymap, Keysym, Mods, Names, keysym};
use test_support::libxkbcommon::{self as xkb, Library, TextFormat};

use super::{Oracle, is_latin_1_as_unicode};

pub struct Libxkbcommon {
    pub library: &'static Library,
    pub keymap: xkb::Keymap,
    pub state: xkb::State,
}

impl Libxkbcommon {
    pub fn from_names(
        library: &'static Library,
        folders: &[&Path],
        names: &Names,
    ) -> Result<Self, String> {
        let names = [&names.rules, &names.model, &names.layout, &names.variant, &names.options]
            .map(|name| name.as_deref().unwrap_or_default());
        Self::new(library, library.context(folders).keymap_from_names(names))
    }

    pub fn from_text(
        library: &'static Library,
        folders: &[&Path],
        text: &str,
    ) -> Result<Self, String> {
        let format = if library.is_at_least(1, 11) { TextFormat::V2 } else { TextFormat::V1 };
        Self::new(library, library.context(folders).keymap_from_text_as(text, format))
    }

    /// Reads text as a Wayland client does, and fails if the library warns.
    pub fn as_client(library: &'static Library, text: &str) -> Result<Self, String> {
        let (keymap, said) = library.context(&[]).logging(|it| it.keymap_from_text(text));
        // Old clients know only the old names. This warning is off unless the user asks for it.
        match said.lines().find(|line| !line.contains("deprecated keysym")) {
            None => Self::new(library, keymap),
            Some(said) => Err(format!("libxkbcommon {} says: {said}", library.version())),
        }
    }

    /// Whether this is an old version, and one of the rules of docs/compatibility.md applies by which
    /// 1.13 reads the key differently.
    pub fn is_outdated_on(&self, keymap: &Keymap, key: Key<'_>) -> bool {
        let code = key.keycode().raw();
        let mut keysyms =
            key.groups().flat_map(|group| group.levels()).flat_map(|level| level.keysyms());
        let has_new_name = keysyms.any(|&keysym| {
            keysym::known_name(keysym).is_some_and(|name| self.library.keysym_from_name(name) == 0)
        });
        let ends_in_no_symbol = (0..).zip(key.groups()).any(|(index, group)| {
            let mut surplus = group.levels().len() as u32..self.keymap.level_count(code, index);
            !surplus.is_empty()
                && surplus.all(|level| self.keymap.keysyms(code, index, level).is_empty())
        });
        // Its tables of case lack many letters, and a few characters that are lower case by Unicode.
        let has_new_case = key.groups().filter(|group| !group.has_explicit_type()).any(|group| {
            let keysyms = group.levels().map(|level| level.keysym());
            let mut beyond_ascii = keysyms.filter(|keysym| keysym.raw() > 0x7f);
            beyond_ascii.any(|keysym| {
                keysym::is_lower(keysym)
                    || keysym::is_upper(keysym)
                    || is_latin_1_as_unicode(keysym)
            })
        });
        let mut entries = key.groups().flat_map(|group| group.key_type().entries());
        let has_half_bound_entry =
            entries.any(|it| !it.is_active() && !it.mods.resolved.is_empty());
        let has_some_explicit_actions = key.explicit().contains(Explicit::INTERPRET)
            && Group::first_n(keymap.group_count()).any(|it| !key.has_explicit_actions(it));
        !self.library.is_at_least(1, 13)
            && (has_new_name
                || ends_in_no_symbol
                || has_new_case
                || has_half_bound_entry
                || has_some_explicit_actions)
    }

    /// The modifiers and the layout while a key is down in this state, and after its release.
    pub fn tap(&self, keycode: Keycode, mods: Mods, group: Group) -> [([u8; 3], u32); 2] {
        let mut state = self.keymap.state();
        state.update_mask(mods.bits().into(), 0, 0, group.index() as u32);
        [true, false].map(|is_down| {
            state.update_key(keycode.raw(), is_down);
            (state.mods().map(|mask| mask as u8), state.layout())
        })
    }

    fn new(library: &'static Library, keymap: Option<xkb::Keymap>) -> Result<Self, String> {
        let keymap = keymap.ok_or(format!("libxkbcommon {} refuses it", library.version()))?;
        Ok(Self { library, state: keymap.state(), keymap })
    }
}

impl Oracle for Libxkbcommon {
    fn name(&self) -> String {
        format!("libxkbcommon {}", self.library.version())
    }

    fn keycodes(&self) -> Vec<Keycode> {
        let all = self.keymap.keycodes().into_iter();
        all.filter(|&code| self.keymap.layout_count_of(code) > 0).map(Keycode::new).collect()
    }

    fn group_count(&self) -> usize {
        self.keymap.layout_count() as usize
    }

    fn has_one_level(&self, keycode: Keycode) -> bool {
        let code = keycode.raw();
        (0..self.keymap.layout_count_of(code)).all(|it| self.keymap.level_count(code, it) == 1)
    }

    fn repeats(&self, keycode: Keycode) -> bool {
        self.keymap.repeats(keycode.raw())
    }

    fn set_state(&mut self, mods: Mods, group: Group) {
        self.state.update_mask(mods.bits().into(), 0, 0, group.index() as u32);
    }

    fn read(&self, keycode: Keycode, keysyms: &mut Vec<Keysym>) -> Mods {
        let (code, state) = (keycode.raw(), &self.state);
        let layout = state.layout_of(code);
        let found = self.keymap.keysyms(code, layout, state.level(code, layout));
        keysyms.extend(found.iter().filter(|&&it| it != 0).map(|&it| Keysym::new(it)));
        Mods::from_bits_retain((state.consumed(code) & state.effective_mods()) as u8)
    }
}
