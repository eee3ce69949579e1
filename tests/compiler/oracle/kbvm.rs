use std::path::Path;

use kbvm::lookup::LookupTable;
use kbvm::xkb::diagnostic::{Diagnostic, Severity};
use kbvm::xkb::{Context, rmlvo};
use kbvm::{GroupIndex, ModifierMask};
use keyloom::{Group, Keycode, Keysym, Mods, Names};

use super::Oracle;

pub struct Kbvm {
    pub keymap: kbvm::xkb::Keymap,
    pub table: LookupTable,
    state: (GroupIndex, ModifierMask),
}

fn context(folders: &[&Path]) -> Context {
    let mut builder = Context::builder();
    builder.enable_default_includes(false);
    builder.enable_environment(false);
    folders.iter().for_each(|folder| builder.append_path(folder));
    builder.build()
}

impl Kbvm {
    pub fn from_names(folders: &[&Path], names: &Names) -> Self {
        let [layouts, variants, options] = [&names.layout, &names.variant, &names.options]
            .map(|name| name.as_deref().unwrap_or_default());
        let groups: Vec<_> = rmlvo::Group::from_layouts_and_variants(layouts, variants).collect();
        let options: Vec<_> = options.split(',').filter(|option| !option.is_empty()).collect();
        let mut diagnostics: Vec<Diagnostic> = Vec::new();
        Self::new(context(folders).keymap_from_names(
            &mut diagnostics,
            names.rules.as_deref(),
            names.model.as_deref(),
            Some(&groups),
            Some(&options),
        ))
    }

    /// Fails if kbvm warns.
    pub fn from_text(folders: &[&Path], text: &str) -> Result<Self, String> {
        let mut diagnostics: Vec<Diagnostic> = Vec::new();
        let keymap = context(folders)
            .keymap_from_bytes(&mut diagnostics, None, text)
            .map_err(|error| format!("kbvm says: {error}"))?;
        match diagnostics.iter().find(|diagnostic| diagnostic.kind().severity() != Severity::Debug)
        {
            Some(warning) => Err(format!("kbvm says: {}", warning.with_code())),
            None => Ok(Self::new(keymap)),
        }
    }

    fn new(keymap: kbvm::xkb::Keymap) -> Self {
        Self { table: keymap.to_builder().build_lookup_table(), keymap, state: Default::default() }
    }
}

impl Oracle for Kbvm {
    const NAME: &str = "kbvm";

    fn keycodes(&self) -> Vec<Keycode> {
        self.keymap.keys().map(|key| Keycode::new(key.keycode().to_x11())).collect()
    }

    fn group_count(&self) -> usize {
        self.keymap.keys().map(|key| key.groups().count()).max().unwrap_or(0)
    }

    fn repeats(&self, keycode: Keycode) -> bool {
        self.table.repeats(kbvm::Keycode::from_x11(keycode.raw()))
    }

    fn set_state(&mut self, mods: Mods, group: Group) {
        self.state = (GroupIndex(group.index() as u32), ModifierMask(mods.bits().into()));
    }

    fn read(&self, keycode: Keycode, keysyms: &mut Vec<Keysym>) -> Mods {
        let (group, mods) = self.state;
        let lookup = self.table.lookup(group, mods, kbvm::Keycode::from_x11(keycode.raw()));
        let lookup =
            lookup.with_caps_transform(false).with_ctrl_transform(false).with_ctrl_fallback(false);
        keysyms.extend(lookup.into_iter().map(|found| Keysym::new(found.keysym().0)));
        Mods::from_bits_retain((mods.0 & !lookup.remaining_mods().0) as u8)
    }
}
