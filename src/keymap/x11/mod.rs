//! The keymap that an X server would have made of the same source.

mod types;

use compact_str::format_compact;

use super::{
    Description, Explicit, Group, GroupDraft, KeyGroup, KeyLevel, KeyRecord, Keycode, Keymap,
    Matcher, VirtualMod,
};

/// The groups of the keys that xkbcomp would have compiled differently.
pub(crate) type X11Groups = Vec<(Keycode, Vec<GroupDraft>)>;

impl Keymap {
    /// The keymap as an X server compiles it from the same source, which is what the core mapping
    /// shows.
    ///
    /// It has at most four groups. A few keys have fewer groups or keysyms than here, because X
    /// compiles with xkbcomp, while keyloom follows libxkbcommon:
    /// `docs/compatibility.md` has the rules.
    #[must_use]
    pub fn as_in_x11(&self) -> Self {
        let own = self.description();
        if own.x11_groups.is_empty()
            && self.group_count().max(own.group_names.len()) <= Group::CLIENT_LIMIT
        {
            return self.clone();
        }
        let mut description = self.to_description();
        let matcher = Matcher::new(&description.interpretations);
        for position in 0..own.keys.len() {
            let groups = own.key_groups_in_x11(position);
            if groups != own.key_groups(position) {
                description.set_key_groups(position, &groups);
                description.interpret_key(position, &matcher);
            }
        }
        description.x11_groups.clear();
        description.group_names.truncate(Group::CLIENT_LIMIT);
        Self::from_description(description.compacted())
    }

    /// [`Self::as_in_x11`], but for the keys that would then type something else than here.
    pub(crate) fn as_in_xwayland(&self) -> Self {
        let compiled = self.as_in_x11();
        let count = self.group_count().min(Group::CLIENT_LIMIT);
        // With fewer groups, the server would wrap the keyboard's group before a key does.
        let wraps_alike = compiled.group_count() == count || compiled.group_count() <= 1;
        let is_harmless = |keycode: Keycode| {
            let same_in = |group| {
                let [ours, theirs] = [self, &compiled].map(|it| it.key(keycode)?.group(group));
                KeyGroup::read_alike(ours, theirs)
            };
            wraps_alike && Group::first_n(count).all(same_in)
        };
        if self.description().x11_groups.iter().all(|(keycode, _)| is_harmless(*keycode)) {
            return compiled;
        }
        let mut description = self.to_description();
        description.x11_groups.retain(|(keycode, _)| is_harmless(*keycode));
        Self::from_description(description).as_in_x11()
    }

    /// The keymap in which actions are looked up. The first call may allocate.
    ///
    /// A key's explicit virtual modifiers can leave another one unbound, as `grp:alts_toggle` does
    /// `Alt`, and then Ctrl+Alt+F1 would switch no VT. The X server binds that one too.
    #[inline]
    pub(crate) fn for_actions(&self) -> &Self {
        self.0.for_actions.get_or_init(|| self.with_hidden_bindings()).as_ref().unwrap_or(self)
    }

    fn with_hidden_bindings(&self) -> Option<Self> {
        let mut hidden = Vec::new();
        let watched = Explicit::VIRTUAL_MODS | Explicit::INTERPRET;
        for key in self.keys().filter(|key| key.explicit() & watched == Explicit::VIRTUAL_MODS) {
            let keysym = key.all_levels().next().map(KeyLevel::keysym);
            let mut interpretations = self.interpretations().iter();
            let found = interpretations
                .find(|it| it.keysym == keysym && it.accepts(key.modifier_map(), true));
            let is_unbound = |it: &VirtualMod| {
                self.virtual_mods().get(it.index()).is_some_and(|it| it.bound.is_empty())
            };
            hidden.extend(
                found
                    .and_then(|it| it.virtual_mod)
                    .filter(is_unbound)
                    .zip(Some(key.modifier_map())),
            );
        }
        (!hidden.is_empty()).then(|| {
            let mut description = self.to_description();
            for (modifier, mods) in hidden {
                description.virtual_mods[modifier.index()].declared |= mods;
            }
            Self::from_description(description)
        })
    }
}

impl KeyGroup<'_> {
    /// Whether both give the same keysyms, and leave the same modifiers with them, in every state.
    /// A key with no groups gives none.
    pub(crate) fn read_alike(one: Option<Self>, other: Option<Self>) -> bool {
        let mask = [one, other].into_iter().flatten().map(|it| it.key_type().mods().resolved);
        mask.collect::<super::Mods>().subsets().all(|mods| {
            let [one, other] = [one, other].map(|group| {
                let (level, remaining) = group?.key_type().choice(mods);
                let keysyms = group?.level(level)?.keysyms();
                (!keysyms.is_empty()).then_some((keysyms, remaining))
            });
            one == other
        })
    }
}

impl Description {
    /// The index of a key in `keys`. A key that the keymap lacks is added, under a free name.
    pub(crate) fn key_position_or_new(&mut self, keycode: Keycode) -> usize {
        let position = match self.key_position(keycode) {
            Ok(position) => return position,
            Err(position) => position,
        };
        let (keys, aliases) = (&self.keys, &self.aliases);
        let taken = || keys.iter().map(|it| &it.name).chain(aliases.iter().map(|it| &it.name));
        let name = (keycode.raw()..)
            .map(|number| format_compact!("I{number}"))
            .find(|name| taken().all(|taken| taken != name))
            .expect("there are more numbers than keys");
        self.keys.insert(position, KeyRecord::new(name, keycode));
        position
    }

    /// The types and keysyms that an X server has for the key at `position`.
    pub(crate) fn key_groups_in_x11(&self, position: usize) -> Vec<GroupDraft> {
        let keycode = self.keys[position].keycode;
        let departing = self.x11_groups.iter().find(|(it, _)| *it == keycode);
        let mut groups =
            departing.map_or_else(|| self.key_groups(position), |(_, groups)| groups.clone());
        groups.truncate(Group::CLIENT_LIMIT);
        groups
    }
}
