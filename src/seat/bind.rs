//! The seat's bindings: adding, listing and checking them, the mode, and what holds them back.

use super::binding::LayoutIndex;
use super::{Binding, BindingId, BindingProblem, BindingRule, Chord, KeyCombination, Mode, Seat};
use crate::keymap::Group;

impl<A: Clone> Seat<A> {
    /// Has [`Event::Binding`](super::Event::Binding) report `action` whenever `binding` fires in the
    /// default mode.
    pub fn bind(&mut self, binding: Binding, action: A) -> BindingId {
        self.add_binding(BindingRule::new(binding).action(action))
    }

    /// Adds a binding that belongs to a mode, or that switches to one.
    pub fn add_binding(&mut self, rule: BindingRule<A>) -> BindingId {
        self.bindings.insert(rule)
    }

    /// Removes a binding and gives its action back. The release of a key that it took stays hidden.
    pub fn unbind(&mut self, id: BindingId) -> Option<A> {
        let rule = self.bindings.table.remove(id)?;
        self.end_barred_bindings();
        rule.action
    }

    /// Removes every binding, and returns to the default mode.
    pub fn clear_bindings(&mut self) {
        self.bindings.table.clear();
        self.end_barred_bindings();
        self.set_mode(Mode::DEFAULT);
    }

    /// The bindings of all modes, in the order in which they were added.
    ///
    /// ```
    /// # use keyloom::{Keymap, Names, seat::Seat};
    /// # let mut seat = Seat::new(Keymap::from_names(&Names::new())?, &Default::default());
    /// seat.bind("Super+Enter".parse()?, "terminal");
    /// let close = seat.bind("Super+q".parse()?, "close");
    /// seat.set_binding_enabled(close, false);
    ///
    /// let enabled = seat.bindings().filter(|(_, rule)| rule.is_enabled);
    /// let help: Vec<_> = enabled.map(|(_, rule)| (rule.binding.to_string(), rule.action)).collect();
    /// assert_eq!(help, [("Super+Return".to_owned(), Some("terminal"))]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn bindings(&self) -> impl Iterator<Item = (BindingId, &BindingRule<A>)> {
        self.bindings.table.all().into_iter()
    }

    /// One binding, unless it has been removed.
    pub fn binding(&self, id: BindingId) -> Option<&BindingRule<A>> {
        self.bindings.table.get(id)
    }

    /// Switches a binding off or on again, and tells whether there is such a binding.
    ///
    /// If it is under way, it ends as it does when [the session locks](Self::set_session_locked).
    pub fn set_binding_enabled(&mut self, id: BindingId, enabled: bool) -> bool {
        let exists = self.bindings.table.set_enabled(id, enabled);
        self.end_barred_bindings();
        exists
    }

    /// For each chord of a binding, the keys that give it while `layout` of [`Self::keymap`] is active.
    ///
    /// The easiest come first. Keys that another binding takes are left out.
    ///
    /// ```
    /// # use keyloom::{Group, Keymap, Names, seat::Seat};
    /// let german = Keymap::from_names(&Names::new().layout("de"))?;
    /// let mut seat = Seat::new(german.clone(), &Default::default());
    /// let id = seat.bind("Super+[".parse()?, "previous");
    ///
    /// let keys = &seat.binding_keys(id, Group::FIRST)[0][0];
    /// let all = keys.modifiers.iter().chain([&keys.keycode]);
    /// let names = all.filter_map(|&keycode| Some(german.key(keycode)?.name()));
    /// assert!(names.eq(["RALT", "LWIN", "AE08"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn binding_keys(&self, id: BindingId, layout: Group) -> Vec<Vec<KeyCombination>> {
        self.layout_index(layout).reach(&self.bindings.table, id).keys
    }

    /// The enabled bindings that clash or that no keys give, for each layout of [`Self::keymap`].
    pub fn binding_problems(&self) -> Vec<BindingProblem> {
        let enabled: Vec<_> = self.bindings().filter(|(_, rule)| rule.is_enabled).collect();
        let mut problems = Vec::new();
        for layout in Group::first_n(self.keymap().group_count().max(1)) {
            let index = self.layout_index(layout);
            problems.extend(enabled.iter().filter_map(|&(id, _)| {
                let kind = index.reach(&self.bindings.table, id).problem?;
                Some(BindingProblem { id, layout, kind })
            }));
        }
        problems
    }

    fn layout_index(&self, layout: Group) -> LayoutIndex<'_> {
        LayoutIndex::new(&self.profiles.prepared[0].labels, layout, self.settings().binding_layout)
    }

    /// The mode whose bindings fire.
    pub fn mode(&self) -> &Mode {
        self.bindings.mode()
    }

    /// Switches to a mode. [`Event::Mode`](super::Event::Mode) follows if that is a change.
    pub fn set_mode(&mut self, mode: impl Into<Mode>) {
        self.bindings.set_mode(mode.into(), &mut self.output.events);
    }

    /// The chords that have been pressed of a sequence that waits for more, for a prompt.
    pub fn open_sequence(&self) -> &[Chord] {
        self.bindings.open_sequence()
    }

    /// While set, only the bindings that are [`Binding::despite_inhibitors`] fire.
    ///
    /// The Wayland backend honours the inhibitors of clients by itself, whatever is set here.
    pub fn set_shortcuts_inhibited(&mut self, inhibited: bool) {
        self.bindings.restrictions.inhibited_by_owner = inhibited;
    }

    #[cfg(feature = "wayland")]
    pub(crate) fn set_inhibited_by_client(&mut self, inhibited: bool) {
        self.bindings.restrictions.inhibited_by_client = inhibited;
    }

    /// While the session is locked, only the bindings that are [`Binding::when_locked`] fire.
    ///
    /// Locking ends the others that are under way. One that has reported its press with
    /// [`Trigger::PressAndRelease`](super::Trigger::PressAndRelease) reports its release at once, so
    /// that no microphone stays open.
    ///
    /// ```
    /// # use keyloom::machine::{Direction, Time};
    /// # use keyloom::seat::{Binding, DeviceInfo, Event, Seat};
    /// # use keyloom::{Keycode, Keymap, Names};
    /// let mut seat = Seat::new(Keymap::from_names(&Names::new())?, &Default::default());
    /// let keyboard = seat.add_device(DeviceInfo::new("AT keyboard"));
    /// seat.bind("Escape".parse::<Binding>()?, "leave");
    /// seat.set_session_locked(true);
    /// seat.key(keyboard, Time::ZERO, Keycode::new(9), Direction::Down);
    /// assert!(!seat.events().any(|event| matches!(event, Event::Binding(_))));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_session_locked(&mut self, locked: bool) {
        if std::mem::replace(&mut self.bindings.restrictions.session_locked, locked) != locked {
            self.end_barred_bindings();
            // What was typed for the lock screen must not reach a window.
            self.drop_waiting_presses();
        }
    }

    /// Whether [`Self::set_session_locked`] has locked the session.
    pub fn is_session_locked(&self) -> bool {
        self.bindings.restrictions.session_locked
    }

    fn end_barred_bindings(&mut self) {
        self.bindings.end_barred(self.now, &mut self.output.events);
    }
}
