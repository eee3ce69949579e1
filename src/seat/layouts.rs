//! The layout: switching it, and remembering it for each keymap and each window.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Ending, Seat};
use crate::keymap::Group;

/// Names a window, by any number that the seat's owner likes.
///
/// ```
/// # use keyloom::machine::{Direction, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::seat::WindowId;
/// use keyloom::settings::Settings;
///
/// let keymap = Keymap::from_names(&Names::new().layout("us,ru"))?;
/// # let mut seat: keyloom::seat::Seat = keyloom::seat::Seat::new(keymap, &Default::default());
/// let mut settings = Settings::default();
/// settings.per_window_layout = true;
/// seat.set_settings(&settings);
///
/// seat.focus_window(WindowId(1));
/// seat.cycle_layout(1);
/// seat.focus_window(WindowId(2));
/// assert_eq!(seat.layout_name(), Some("English (US)"));
/// seat.focus_window(WindowId(1));
/// assert_eq!(seat.layout_name(), Some("Russian"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WindowId(pub u64);

/// The locked layout of each of the seat's keymaps.
type Layouts = SmallVec<[Group; 16]>;

#[derive(Debug)]
pub(super) struct LayoutMemory {
    /// The entry of the active keymap is stale, since the machine has that layout.
    present: Layouts,
    focused: Option<WindowId>,
    unfocused: FxHashMap<WindowId, Layouts>,
    has_had_focus: bool,
}

impl LayoutMemory {
    pub(super) fn new() -> Self {
        let present = smallvec![Group::FIRST];
        Self { present, focused: None, unfocused: FxHashMap::default(), has_had_focus: false }
    }

    /// Restates every memory for another list of keymaps.
    pub(super) fn translate(&mut self, translate: impl Fn(&[Group]) -> Layouts) {
        for layouts in self.unfocused.values_mut().chain([&mut self.present]) {
            *layouts = translate(layouts);
        }
    }

    /// The layout of keymaps with other layouts than the active one.
    pub(super) fn of_family(&self, family: usize) -> Group {
        self.present[family]
    }

    pub(super) fn forget_windows(&mut self) {
        self.unfocused.clear();
    }
}

impl<A: Clone> Seat<A> {
    /// The effective layout, among those of the keymap that was used last.
    #[doc(alias("active_layout", "xkb_state_serialize_layout"))]
    pub fn layout(&self) -> Group {
        self.machine.state().group
    }

    /// The name of [`Self::layout`], such as `English (US)`.
    pub fn layout_name(&self) -> Option<&str> {
        self.machine.keymap().group_name(self.layout())
    }

    /// Locks a layout. The setting `group-range` decides what becomes of one past the last.
    #[doc(alias = "XkbLockGroup")]
    pub fn set_layout(&mut self, layout: Group) {
        self.with_machine(|machine, _, out| machine.lock_group(layout.index() as i32, out));
    }

    /// Locks the layout that is `step` further on: 1 for the next, -1 for the previous.
    #[doc(alias("cycle_next_layout", "cycle_prev_layout"))]
    pub fn cycle_layout(&mut self, step: i32) {
        let target = step.saturating_add(self.machine.state().locked_group.index() as i32);
        self.with_machine(|machine, _, out| machine.lock_group(target, out));
    }

    /// Notes that a window has the keyboard.
    ///
    /// With the setting `per-window-layout`, it gets back the layout that it last had. A new window
    /// starts in the first layout.
    pub fn focus_window(&mut self, window: WindowId) {
        self.virtual_keyboards.hide_if_idle();
        let before = self.layouts.focused.replace(window);
        let is_first = !std::mem::replace(&mut self.layouts.has_had_focus, true);
        if self.profiles.setup.settings.per_window_layout && before != Some(window) && !is_first {
            self.note_layout();
            let LayoutMemory { present, unfocused, .. } = &mut self.layouts;
            let own = unfocused.remove(&window);
            let own = own.unwrap_or_else(|| smallvec![Group::FIRST; present.len()]);
            let left = std::mem::replace(present, own);
            unfocused.extend(before.map(|before| (before, left)));
            self.recall_layout();
        }
        self.settle(Ending::Released);
    }

    /// Forgets the layout of a window that has gone.
    pub fn forget_window(&mut self, window: WindowId) {
        self.layouts.unfocused.remove(&window);
        self.layouts.focused.take_if(|focused| *focused == window);
    }

    pub(super) fn note_layout(&mut self) {
        self.layouts.present[self.profiles.active().family] = self.machine.state().locked_group;
    }

    pub(super) fn recall_layout(&mut self) {
        let layout = self.layouts.present[self.profiles.active().family];
        self.machine.lock_group(layout.index() as i32, &mut self.reports);
    }
}
