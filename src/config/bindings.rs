//! The bindings of a configuration: handing them to a seat, and finding those that cannot work.

use std::convert::Infallible;

use rustc_hash::FxHashMap;

use super::Loaded;
use crate::diagnostic::{Code, Diagnostic, Location};
use crate::keymap::{Group, Keymap};
use crate::seat::{
    Binding, BindingId, BindingProblemKind, BindingRule, KeyCombination, Mode, Seat,
};
use crate::settings::Settings;

/// A key binding, with an action that the compositor interprets.
///
/// ```
/// let text = b"[bindings]\n'Super+q' = 'close'";
/// let entry = &keyloom::config::Config::parse("keyboard.toml", text)?.bindings[0];
/// assert_eq!((entry.binding, entry.action.as_str()), ("Super+q".parse()?, "close"));
/// assert_eq!(entry.location.to_string(), "keyboard.toml:2:13");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BindingEntry {
    /// The keys, and when they fire.
    pub binding: Binding,
    /// The action as the file spells it. It is empty for a binding that only switches the mode.
    pub action: String,
    /// Where the action stands, for a message about it.
    pub location: Location,
    /// Where the keys stand.
    pub keys_location: Location,
    /// The mode in which it fires.
    pub mode: Mode,
    /// The mode that it switches to.
    pub next_mode: Option<Mode>,
}

impl BindingEntry {
    fn rule<A>(&self, action: Option<A>) -> BindingRule<A> {
        let Self { binding, mode, next_mode, .. } = self.clone();
        BindingRule { binding, mode, action, next_mode, is_enabled: true }
    }
}

impl Loaded {
    /// The bindings of all modes, for [`Seat::add_binding`]. `read` turns each action into yours.
    ///
    /// The [module](super) has an example.
    pub fn binding_rules<A, E>(
        &self,
        mut read: impl FnMut(&BindingEntry) -> Result<A, E>,
    ) -> Result<Vec<BindingRule<A>>, E> {
        let rule = |entry: &BindingEntry| {
            let has_action = entry.next_mode.is_none() || !entry.action.is_empty();
            Ok(entry.rule(has_action.then(|| read(entry)).transpose()?))
        };
        self.all_bindings().map(rule).collect()
    }

    /// [`Self::binding_rules`], with the actions as the file spells them.
    pub fn text_binding_rules(&self) -> Vec<BindingRule<String>> {
        let Ok(rules) = self.binding_rules(|entry| Ok::<_, Infallible>(entry.action.clone()));
        rules
    }

    /// Warnings of bindings that clash or that no keys give, in each layout of each keyboard, and of
    /// modes that cannot be left.
    ///
    /// ```
    /// use keyloom::config::Config;
    /// use keyloom::diagnostic::Code;
    ///
    /// let text = "layout = 'us,de'\n[bindings]\n'Super+ä' = 'mail'";
    /// let warnings = Config::parse("keyboard.toml", text.as_bytes())?.load()?.check_bindings();
    /// assert_eq!(warnings[0].code, Code::BindingUnreachable);
    /// assert!(warnings[0].message.contains("English (US)"));
    /// # Ok::<(), keyloom::config::ConfigError>(())
    /// ```
    pub fn check_bindings(&self) -> Vec<Diagnostic> {
        let entries: Vec<_> = self.all_bindings().collect();
        let mut keyboards = vec![(&self.keymap, &self.settings)];
        for device in &self.devices {
            let is_same = |&(keymap, settings): &(&Keymap, &Settings)| {
                *keymap == device.keymap
                    && settings.binding_layout == device.settings.binding_layout
            };
            if !keyboards.iter().any(is_same) {
                keyboards.push((&device.keymap, &device.settings));
            }
        }
        let mut warnings = modes_without_exit(&entries);
        for (index, (keymap, settings)) in keyboards.into_iter().enumerate() {
            let whose = if index == 0 { "" } else { " of a `[[device]]`" };
            warnings.extend(check_keyboard(&entries, keymap, settings, whose));
        }
        warnings.sort_by_key(|warning| warning.location.as_ref().map(|at| (at.line, at.column)));
        warnings.dedup();
        warnings
    }

    fn all_bindings(&self) -> impl Iterator<Item = &BindingEntry> {
        self.bindings.iter().chain(&self.mode_bindings)
    }
}

/// One warning for each problem, which names all the layouts that have it.
fn check_keyboard(
    entries: &[&BindingEntry],
    keymap: &Keymap,
    settings: &Settings,
    whose: &str,
) -> Vec<Diagnostic> {
    let mut seat: Seat = Seat::new(keymap.clone(), settings);
    let ids: Vec<_> = entries.iter().map(|entry| seat.add_binding(entry.rule(None))).collect();
    let by_id: FxHashMap<_, _> = ids.iter().zip(entries).collect();
    let mut problems = FxHashMap::<BindingId, Vec<(BindingProblemKind, Vec<Group>)>>::default();
    for problem in seat.binding_problems() {
        let own = problems.entry(problem.id).or_default();
        match own.iter_mut().find(|(kind, _)| *kind == problem.kind) {
            Some((_, layouts)) => layouts.push(problem.layout),
            None => own.push((problem.kind, vec![problem.layout])),
        }
    }
    let mut warnings = Vec::new();
    for (id, entry) in ids.iter().zip(entries) {
        for (kind, layouts) in problems.remove(id).unwrap_or_default() {
            let names: Vec<_> = layouts.iter().map(|&layout| layout_name(keymap, layout)).collect();
            let noun = if names.len() == 1 { "layout" } else { "layouts" };
            let context = format!("in the {noun} {}{whose}", names.join(" and "));
            let clash = |other, keys, outcome| {
                let other: &BindingEntry = by_id[other];
                let (own, keys) = (entry.binding, key_names(keymap, keys));
                let message =
                    format!("`{own}` and `{}` want the same keys {context}", other.binding);
                Diagnostic::warning(Code::BindingClash, message)
                    .noting(format!("{keys} {outcome} the binding at {}", other.keys_location))
            };
            let warning = match &kind {
                BindingProblemKind::Shadowed { by, keys } => clash(by, keys, "fires only"),
                BindingProblemKind::Shared { with, keys } => clash(with, keys, "also fires"),
                BindingProblemKind::Unreachable(chord) => {
                    let message = format!("no keys give `{chord}` {context}");
                    Diagnostic::warning(Code::BindingUnreachable, message).noting(
                        "a keycode such as `Super+#38` works in every layout, \
                         and `binding-layout` reads all bindings in one",
                    )
                }
            };
            warnings.push(warning.at(entry.keys_location.clone()));
        }
    }
    warnings
}

/// Such as `fr "French"`. A keymap that came from text has the layout's number for its short name.
fn layout_name(keymap: &Keymap, layout: Group) -> String {
    let listed = keymap.names().and_then(|names| names.layout.as_deref());
    let short = listed.and_then(|list| list.split(',').nth(layout.index())).map(str::trim);
    let short = short.map_or_else(|| (layout.index() + 1).to_string(), |name| format!("`{name}`"));
    keymap.group_name(layout).map_or(short.clone(), |name| format!("{short} \"{name}\""))
}

/// As a key script would press them.
fn key_names(keymap: &Keymap, keys: &KeyCombination) -> String {
    let name = |&keycode| {
        keymap.key(keycode).map_or_else(|| format!("#{}", keycode.raw()), |key| key.name().into())
    };
    let held: String = keys.modifiers.iter().map(|key| format!("+{} ", name(key))).collect();
    format!("`{held}{}`", name(&keys.keycode))
}

/// A mode with no way back would leave its user without the usual bindings for good.
fn modes_without_exit(entries: &[&BindingEntry]) -> Vec<Diagnostic> {
    let switches = || entries.iter().filter_map(|it| Some((*it, it.next_mode.as_ref()?)));
    let mut have_exit = vec![&Mode::DEFAULT];
    while let Some((entry, _)) =
        switches().find(|(it, next)| have_exit.contains(next) && !have_exit.contains(&&it.mode))
    {
        have_exit.push(&entry.mode);
    }
    let warn = |(entry, mode): (&BindingEntry, &Mode)| {
        let message = format!("no keys lead from the mode `{mode}` back to `default`");
        Diagnostic::warning(Code::BindingUnreachable, message)
            .noting("give that mode a binding such as `Escape = { mode = \"default\" }`")
            .at(entry.location.clone())
    };
    switches().filter(|(_, next)| !have_exit.contains(next)).map(warn).collect()
}
