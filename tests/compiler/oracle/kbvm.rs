use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use kbvm::lookup::LookupTable;
use kbvm::xkb::diagnostic::{Diagnostic, Severity};
use kbvm::xkb::{Context, rmlvo};
use kbvm::{GroupIndex, ModifierMask};
use keyloom::keymap::{Explicit, Key};
use keyloom::{Group, Keycode, Keysym, Mods, Names, keysym};

use super::{Oracle, is_latin_1_as_unicode};

pub struct Kbvm {
    pub keymap: kbvm::xkb::Keymap,
    pub table: LookupTable,
    /// The keys that have a second level.
    with_levels: BTreeSet<u32>,
    /// The groups that a key lacks between two that it has.
    gaps: BTreeMap<u32, Vec<bool>>,
    state: (GroupIndex, ModifierMask),
}

fn context(folders: &[&Path]) -> Context {
    let mut builder = Context::builder();
    builder.enable_default_includes(false);
    builder.enable_environment(false);
    folders.iter().for_each(|folder| builder.append_path(folder));
    builder.build()
}

fn lists(names: &Names) -> (Vec<rmlvo::Group<'_>>, Vec<&str>) {
    let [layouts, variants, options] = [&names.layout, &names.variant, &names.options]
        .map(|name| name.as_deref().unwrap_or_default());
    let groups: Vec<_> = rmlvo::Group::from_layouts_and_variants(layouts, variants).collect();
    let options: Vec<_> = options.split(',').filter(|option| !option.is_empty()).collect();
    (groups, options)
}

impl Kbvm {
    pub fn from_names(folders: &[&Path], names: &Names) -> Self {
        let (groups, options) = lists(names);
        Self::new(context(folders).keymap_from_names(
            Vec::<Diagnostic>::new(),
            names.rules.as_deref(),
            names.model.as_deref(),
            Some(&groups),
            Some(&options),
        ))
    }

    /// The symbols that the rules give, as an expression.
    pub fn symbols_for(folders: &[&Path], names: &Names) -> String {
        let (groups, options) = lists(names);
        let (rules, model) = (names.rules.as_deref(), names.model.as_deref());
        let expanded = context(folders).expand_names(
            Vec::<Diagnostic>::new(),
            rules,
            model,
            Some(&groups),
            Some(&options),
        );
        let items = expanded.symbols.iter().enumerate().map(|(index, element)| {
            let operator = match element.merge_mode {
                _ if index == 0 => "",
                rmlvo::MergeMode::Augment => "|",
                _ => "+",
            };
            format!("{operator}{}", element.include)
        });
        items.collect()
    }

    pub fn from_any_text(folders: &[&Path], text: &str) -> Self {
        Self::new(context(folders).keymap_from_bytes(Vec::<Diagnostic>::new(), None, text).unwrap())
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
        let gaps = keymap.keys().map(|key| {
            (key.keycode().to_x11(), key.groups().map(|it| it.is_none()).collect::<Vec<_>>())
        });
        let gaps = gaps.filter(|(_, gaps)| gaps.contains(&true)).collect();
        let table = keymap.to_builder().build_lookup_table();
        let with_levels = keymap
            .keys()
            .filter(|key| key.groups().flatten().any(|group| group.levels().count() > 1))
            .map(|key| key.keycode().to_x11())
            .collect();
        Self { table, gaps, keymap, with_levels, state: Default::default() }
    }

    /// Whether kbvm and libxkbcommon, which keyloom follows, disagree on a key like this: one that
    /// lists only `NoAction`, has a letter whose case they see otherwise, or whose type has two entries for the same real modifiers.
    pub fn chooses_otherwise_on(key: Key<'_>) -> bool {
        let mut levels = key.groups().flat_map(|group| group.levels());
        let lists_no_action = key.explicit().contains(Explicit::INTERPRET)
            && levels.all(|it| it.actions().is_empty());
        let has_other_case = |it| {
            is_latin_1_as_unicode(it) || ![keysym::to_lower(it), keysym::to_upper(it)].contains(&it)
        };
        lists_no_action
            || key
                .groups()
                .flat_map(|group| group.levels())
                .any(|level| has_other_case(level.keysym()))
            || key.groups().any(|group| {
                let mut seen = BTreeSet::new();
                let mut active = group.key_type().entries().iter().filter(|it| it.is_active());
                active.any(|entry| !seen.insert(entry.mods.resolved))
            })
    }
}

impl Oracle for Kbvm {
    fn name(&self) -> String {
        "kbvm".into()
    }

    fn cannot_hold(&self, key: Key<'_>) -> bool {
        key.groups()
            .skip(1)
            .any(|it| it.levels().all(|it| it.keysyms().is_empty() && it.actions().is_empty()))
    }

    fn keycodes(&self) -> Vec<Keycode> {
        self.keymap.keys().map(|key| Keycode::new(key.keycode().to_x11())).collect()
    }

    fn group_count(&self) -> usize {
        self.keymap.keys().map(|key| key.groups().count()).max().unwrap_or(0)
    }

    fn has_one_level(&self, keycode: Keycode) -> bool {
        !self.with_levels.contains(&keycode.raw())
    }

    fn repeats(&self, keycode: Keycode) -> bool {
        self.table.repeats(kbvm::Keycode::from_x11(keycode.raw()))
    }

    fn set_state(&mut self, mods: Mods, group: Group) {
        self.state = (GroupIndex(group.index() as u32), ModifierMask(mods.bits().into()));
    }

    fn read(&self, keycode: Keycode, keysyms: &mut Vec<Keysym>) -> Mods {
        let (group, mods) = self.state;
        // kbvm leaves such a group empty, where libxkbcommon and X fill it from the first.
        let is_gap =
            self.gaps.get(&keycode.raw()).is_some_and(|it| it[group.0 as usize % it.len()]);
        let group = if is_gap { GroupIndex::ZERO } else { group };
        let lookup = self.table.lookup(group, mods, kbvm::Keycode::from_x11(keycode.raw()));
        let lookup =
            lookup.with_caps_transform(false).with_ctrl_transform(false).with_ctrl_fallback(false);
        keysyms.extend(lookup.into_iter().map(|found| Keysym::new(found.keysym().0)));
        Mods::from_bits_retain((mods.0 & !lookup.remaining_mods().0) as u8)
    }
}
