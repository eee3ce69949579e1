//! The 32 indicators: chapter 9 of the XKB protocol.

use super::controls::Cause;
use super::{BellName, Event, Machine, Parameters, State, StateParts, Time};
use crate::keymap::{
    Controls, Group, IndicatorIndex, IndicatorMap, Keymap, Mods, StateComponents, set_bits,
};

/// A set of indicators.
///
/// ```
/// # use keyloom::machine::{Direction, Machine, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// # let mut machine = Machine::new(Keymap::from_names(&Names::new())?, &Default::default());
/// machine.key(Time::ZERO, Keycode::new(66), Direction::Down, &mut Vec::new());
/// let caps_lock = machine.keymap().indicator_named("Caps Lock").expect("stock keymaps have it");
/// assert!(machine.indicators().contains(caps_lock.index()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Indicators(u32);

impl Indicators {
    /// The set with bit `n` for the indicator at index `n`.
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// The inverse of [`Self::from_bits`].
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// Whether the set has no member.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether `index` is in the set.
    pub const fn contains(self, index: IndicatorIndex) -> bool {
        self.0 >> index.index() & 1 != 0
    }

    /// The members, in order.
    pub fn iter(self) -> impl Iterator<Item = IndicatorIndex> {
        set_bits(self.0).filter_map(|bit| IndicatorIndex::new(bit.into()))
    }
}

/// The indicators of one keyboard. The masks have a bit for each.
#[derive(Clone, Debug, Default)]
pub(super) struct IndicatorState {
    maps: [IndicatorMap; IndicatorIndex::LIMIT],
    /// Those whose map watches anything.
    mapped: u32,
    watched: StateParts,
    /// Those that their maps light.
    automatic: u32,
    /// Those that an explicit change has set against their maps, until the map next changes its mind.
    overridden: u32,
    lit: u32,
    is_stale: bool,
}

impl IndicatorState {
    #[inline]
    pub(super) fn may_change(&self, changed: StateParts) -> bool {
        self.is_stale || self.watched.intersects(changed)
    }

    pub(super) fn note_controls(&mut self, toggled: Controls) {
        self.is_stale |= !toggled.is_empty();
    }

    /// Takes the maps of `new`, and gives those that differ. Explicit changes go with the name.
    pub(super) fn load(&mut self, old: &Keymap, new: &Keymap) -> Indicators {
        let mut maps = [IndicatorMap::default(); IndicatorIndex::LIMIT];
        for indicator in new.indicators() {
            maps[indicator.index().index()] = *indicator.map();
        }
        let overridden = Indicators(self.overridden);
        let kept = old.indicators().iter().filter(|it| overridden.contains(it.index()));
        let kept = kept
            .filter_map(|it| new.indicator_named(it.name()).filter(|new| new.map() == it.map()));
        self.overridden = kept.fold(0, |bits, it| bits | 1 << it.index().index());
        self.replace_maps(maps)
    }

    fn replace_maps(&mut self, maps: [IndicatorMap; IndicatorIndex::LIMIT]) -> Indicators {
        let old = std::mem::replace(&mut self.maps, maps);
        (self.mapped, self.watched, self.is_stale) = (0, StateParts::empty(), true);
        let mut changed = 0;
        for (index, map) in self.maps.iter().enumerate() {
            let watched = parts_watched(map);
            self.watched |= watched;
            self.mapped |= u32::from(!watched.is_empty() || !map.controls.is_empty()) << index;
            changed |= u32::from(*map != old[index]) << index;
        }
        Indicators(changed)
    }
}

impl Machine {
    /// The indicators that are lit. [`Keymap::indicators`] has their names.
    #[inline]
    #[doc(alias("XkbGetIndicatorState", "xkb_state_led_index_is_active"))]
    pub fn indicators(&self) -> Indicators {
        Indicators(self.leds.lit)
    }

    /// What lights an indicator.
    #[doc(alias = "XkbGetIndicatorMap")]
    pub fn indicator_map(&self, index: IndicatorIndex) -> &IndicatorMap {
        &self.leds.maps[index.index()]
    }

    /// Changes what lights an indicator, until the next keymap.
    #[doc(alias = "XkbSetIndicatorMap")]
    pub fn set_indicator_map(
        &mut self,
        index: IndicatorIndex,
        mut map: IndicatorMap,
        out: &mut Vec<Event>,
    ) {
        map.mods.resolve(self.keymap.virtual_mods());
        let mut maps = self.leds.maps;
        maps[index.index()] = map;
        let changed = self.leds.replace_maps(maps);
        self.leds.overridden &= !changed.0;
        self.report_indicator_maps(changed, out);
        self.settle(out);
    }

    pub(super) fn report_indicator_maps(&self, changed: Indicators, out: &mut Vec<Event>) {
        if !changed.is_empty() {
            self.emit(Event::IndicatorMap(changed), out);
        }
    }

    /// Lights an indicator or puts it out, and tells whether its map allows that.
    ///
    /// One that drives the keyboard changes the state that it watches, and then shows that state.
    /// Any other stays as it is put until the state that it watches next lights it or puts it out.
    #[doc(alias = "XkbSetNamedIndicator")]
    pub fn set_indicator(
        &mut self,
        time: Time,
        index: IndicatorIndex,
        on: bool,
        out: &mut Vec<Event>,
    ) -> bool {
        let (map, bit) = (*self.indicator_map(index), 1 << index.index());
        if !map.allow_explicit {
            return false;
        }
        self.leds.overridden &= !bit;
        if map.drives_keyboard && self.leds.mapped & bit != 0 {
            self.drive_mods(&map, on);
            self.drive_group(&map, on);
            let wanted =
                if on { self.controls | map.controls } else { self.controls - map.controls };
            self.switch_controls(time, wanted, Parameters::empty(), Cause::Compositor, out);
        } else if on != (self.leds.automatic & bit != 0) {
            self.leds.overridden |= bit;
        }
        self.leds.is_stale = true;
        self.settle(out);
        true
    }

    fn drive_mods(&mut self, map: &IndicatorMap, on: bool) {
        let watches = |components| map.which_mods.intersects(components);
        let whole = watches(StateComponents::EFFECTIVE | StateComponents::COMPAT);
        if watches(StateComponents::LATCHED) || (whole && !on) {
            self.next.latched_mods.set(map.mods.resolved, on);
        }
        if watches(StateComponents::LOCKED) || whole {
            self.next.locked_mods.set(map.mods.resolved, on);
        }
    }

    fn drive_group(&mut self, map: &IndicatorMap, on: bool) {
        let groups = || Group::first_n(self.keymap.group_count());
        let lowest = if on {
            map.groups.iter().next()
        } else {
            Some(groups().find(|&group| !map.groups.contains(group)).unwrap_or_default())
        };
        let latch = if map.groups.is_empty() && !on { groups().next_back() } else { lowest };
        if map.which_groups.contains(StateComponents::LATCHED) {
            self.next.latched_group = latch.unwrap_or_default().index() as i16;
        }
        if map.which_groups.intersects(StateComponents::LOCKED | StateComponents::EFFECTIVE)
            && let Some(group) = lowest
        {
            self.next.locked_group = self.group_in_range(group.index() as i32);
        }
    }

    pub(super) fn update_indicators(&mut self, out: &mut Vec<Event>) {
        let leds = &mut self.leds;
        let lit = set_bits(leds.mapped)
            .filter(|&index| lights(&leds.maps[usize::from(index)], &self.state, self.controls));
        let automatic = lit.fold(0, |bits, index| bits | 1 << index);
        leds.overridden &= !(automatic ^ leds.automatic);
        let lit = automatic ^ leds.overridden;
        let changed = lit ^ leds.lit;
        (leds.automatic, leds.lit, leds.is_stale) = (automatic, lit, false);
        if changed != 0 {
            self.emit(
                Event::Indicators { lit: Indicators(lit), changed: Indicators(changed) },
                out,
            );
            let bells = [BellName::IndicatorOn, BellName::IndicatorOff, BellName::IndicatorChange];
            self.feedback(BellName::of_change(changed, lit, bells), out);
        }
    }
}

fn parts_watched(map: &IndicatorMap) -> StateParts {
    let parts = [
        (StateComponents::BASE, StateParts::BASE_MODS, StateParts::BASE_GROUP),
        (StateComponents::LATCHED, StateParts::LATCHED_MODS, StateParts::LATCHED_GROUP),
        (StateComponents::LOCKED, StateParts::LOCKED_MODS, StateParts::LOCKED_GROUP),
        (StateComponents::EFFECTIVE, StateParts::MODS, StateParts::GROUP),
        (StateComponents::COMPAT, StateParts::COMPAT_STATE, StateParts::empty()),
    ];
    let mut watched = StateParts::empty();
    for (component, of_mods, of_group) in parts {
        watched.set(of_mods, map.which_mods.contains(component));
        watched.set(of_group, map.which_groups.contains(component));
    }
    watched
}

fn lights(map: &IndicatorMap, state: &State, controls: Controls) -> bool {
    let by_mods = |component, mods: Mods| {
        map.which_mods.contains(component) && mods.intersects(map.mods.resolved)
    };
    let by_group =
        |component, group| map.which_groups.contains(component) && map.groups.contains(group);
    // The base and the latched group are offsets, so only whether they are zero counts.
    let by_offset = |component, offset: i16| {
        map.which_groups.contains(component) && (offset == 0) == map.groups.is_empty()
    };
    by_mods(StateComponents::BASE, state.base_mods)
        || by_mods(StateComponents::LATCHED, state.latched_mods)
        || by_mods(StateComponents::LOCKED, state.locked_mods)
        || by_mods(StateComponents::EFFECTIVE, state.mods)
        || by_mods(StateComponents::COMPAT, state.compat_state)
        || by_offset(StateComponents::BASE, state.base_group)
        || by_offset(StateComponents::LATCHED, state.latched_group)
        || by_group(StateComponents::LOCKED, state.locked_group)
        || by_group(StateComponents::EFFECTIVE, state.group)
        || controls.intersects(map.controls)
}
