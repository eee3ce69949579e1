use std::path::Path;

use keyloom::keymap::Key;
use keyloom::{Group, Keycode, Keysym, Mods, Names, keysym};
use test_support::program;
use xkbcommon::xkb;

use super::{Oracle, run_on};

pub struct Libxkbcommon {
    pub keymap: xkb::Keymap,
    pub state: xkb::State,
}

fn context(folders: &[&Path]) -> xkb::Context {
    let mut context =
        xkb::Context::new(xkb::CONTEXT_NO_DEFAULT_INCLUDES | xkb::CONTEXT_NO_ENVIRONMENT_NAMES);
    context.set_log_level(xkb::LogLevel::Critical);
    folders.iter().for_each(|folder| assert!(context.include_path_append(folder)));
    context
}

impl Libxkbcommon {
    pub fn from_names(folders: &[&Path], names: &Names) -> Result<Self, String> {
        let [rules, model, layout, variant] =
            [&names.rules, &names.model, &names.layout, &names.variant]
                .map(|name| name.as_deref().unwrap_or_default());
        Self::new(xkb::Keymap::new_from_names(
            &context(folders),
            rules,
            model,
            layout,
            variant,
            names.options.clone(),
            0,
        ))
    }

    pub fn from_text(folders: &[&Path], text: &str) -> Result<Self, String> {
        Self::new(xkb::Keymap::new_from_string(
            &context(folders),
            text.to_owned(),
            xkb::KEYMAP_FORMAT_TEXT_V1,
            0,
        ))
    }

    /// Fails if libxkbcommon warns. Only its own program can show that to safe code.
    ///
    /// From verbosity 5 it remarks on every keymap that is not marked `default`, its own included.
    pub fn from_text_without_warning(text: &str) -> Result<Self, String> {
        let mut command = program("xkbcli", "libxkbcommon-tools");
        command
            .args(["compile-keymap", "--from-xkb"])
            .env("XKB_LOG_LEVEL", "warning")
            .env("XKB_LOG_VERBOSITY", "4");
        let output = run_on(&mut command, text);
        if output.stdout.is_empty() || !output.stderr.is_empty() {
            return Err(format!("libxkbcommon says: {}", String::from_utf8_lossy(&output.stderr)));
        }
        Self::from_text(&[], text)
    }

    /// Whether one of the rules applies by which later versions read this key differently.
    pub fn is_outdated_on(&self, key: Key<'_>) -> bool {
        let mut keysyms =
            key.groups().flat_map(|group| group.levels()).flat_map(|level| level.keysyms());
        let has_new_name = keysyms.any(|&keysym| {
            keysym::known_name(keysym)
                .is_some_and(|name| xkb::keysym_from_name(name, 0) == Keysym::NoSymbol)
        });
        let ends_in_no_symbol = (0..).zip(key.groups()).any(|(index, group)| {
            let mut surplus =
                group.levels().len() as u32..self.keymap.num_levels_for_key(key.keycode(), index);
            !surplus.is_empty()
                && surplus.all(|level| {
                    self.keymap.key_get_syms_by_level(key.keycode(), index, level).is_empty()
                })
        });
        // Its tables of case lack many letters, and a few characters that are lower case by Unicode.
        let has_new_case = key.groups().filter(|group| !group.has_explicit_type()).any(|group| {
            let keysyms = group.levels().map(|level| level.keysym());
            let mut beyond_ascii = keysyms.filter(|keysym| keysym.raw() > 0x7f);
            beyond_ascii.any(|keysym| keysym::is_lower(keysym) || keysym::is_upper(keysym))
        });
        has_new_name || ends_in_no_symbol || has_new_case
    }

    fn new(keymap: Option<xkb::Keymap>) -> Result<Self, String> {
        let keymap = keymap.ok_or("libxkbcommon cannot compile it")?;
        Ok(Self { state: xkb::State::new(&keymap), keymap })
    }
}

impl Oracle for Libxkbcommon {
    const NAME: &str = "libxkbcommon";

    fn keycodes(&self) -> Vec<Keycode> {
        let all =
            (self.keymap.min_keycode().raw()..=self.keymap.max_keycode().raw()).map(Keycode::new);
        all.filter(|&keycode| self.keymap.num_layouts_for_key(keycode) > 0).collect()
    }

    fn group_count(&self) -> usize {
        self.keymap.num_layouts() as usize
    }

    fn repeats(&self, keycode: Keycode) -> bool {
        self.keymap.key_repeats(keycode)
    }

    fn set_state(&mut self, mods: Mods, group: Group) {
        self.state.update_mask(mods.bits().into(), 0, 0, 0, 0, group.index() as u32);
    }

    fn read(&self, keycode: Keycode, keysyms: &mut Vec<Keysym>) -> Mods {
        keysyms.extend(
            self.state.key_get_syms(keycode).iter().filter(|&&keysym| keysym != Keysym::NoSymbol),
        );
        Mods::from_bits_retain(
            (self.state.key_get_consumed_mods(keycode)
                & self.state.serialize_mods(xkb::STATE_MODS_EFFECTIVE)) as u8,
        )
    }
}
