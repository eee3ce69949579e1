//! The `indicator "Name" { … }` statements of the compatibility section.

use compact_str::CompactString;

use crate::compile::merge::Merge;
use crate::compile::section::action::controls;
use crate::compile::section::keycodes::indicator_index;
use crate::compile::section::scope::Scope;
use crate::compile::session::{Parsed, Place, Session};
use crate::compile::syntax::{Field, Parser};
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{
    Controls, Groups, Indicator, IndicatorIndex, IndicatorMap, ModSpec, StateComponents,
};

/// Twice what a keymap can hold, which keeps merging quick and still reports what does not fit.
const MOST_MAPS: usize = 2 * IndicatorIndex::LIMIT;

/// The fields that the source has set.
#[derive(Clone, Copy, Default)]
pub(super) struct IndicatorDraft {
    which_mods: Option<StateComponents>,
    mods: Option<ModSpec>,
    which_groups: Option<StateComponents>,
    groups: Option<Groups>,
    controls: Option<Controls>,
    allow_explicit: Option<bool>,
    drives_keyboard: Option<bool>,
    index: Option<IndicatorIndex>,
}

struct Named {
    name: CompactString,
    draft: IndicatorDraft,
    place: Place,
}

#[derive(Default)]
pub(super) struct IndicatorMaps(Vec<Named>);

impl IndicatorMaps {
    pub(super) fn read(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &Scope,
        mut draft: IndicatorDraft,
        merge: Merge,
    ) -> Parsed<()> {
        let start = parser.position();
        let name = parser.string()?.as_ref().into();
        let place = parser.place(parser.span_from(start));
        parser.fields(|parser, field| draft.assign(parser, scope, field))?;
        self.add(Named { name, draft, place }, merge);
        Ok(())
    }

    pub(super) fn merge(&mut self, included: Self, merge: Merge) {
        included.0.into_iter().for_each(|named| self.add(named, merge));
    }

    fn add(&mut self, new: Named, merge: Merge) {
        let is_full = self.0.len() >= MOST_MAPS;
        match self.0.iter_mut().find(|old| old.name == new.name) {
            Some(old) if merge == Merge::Replace => *old = new,
            Some(old) => old.draft.merge(new.draft, merge),
            None if is_full => {}
            None => self.0.push(new),
        }
    }

    /// Gives each map to the indicator of its name, or to a new one.
    pub(super) fn finish(self, session: &Session<'_>, indicators: &mut Vec<Indicator>) {
        for Named { name, draft, place } in self.0 {
            let map = draft.finish();
            if let Some(named) = indicators.iter_mut().find(|indicator| indicator.name == name) {
                named.map = map;
                continue;
            }
            let mut wanted = draft
                .index
                .into_iter()
                .chain((0..IndicatorIndex::LIMIT).filter_map(IndicatorIndex::new));
            match wanted.find(|&index| indicators.iter().all(|indicator| indicator.index != index))
            {
                Some(index) => indicators.push(Indicator { index, name, is_virtual: true, map }),
                None => session.warn(Some(place), || {
                    Diagnostic::warning(
                        Code::LimitExceeded,
                        format!("all 32 indicators are taken, so `{name}` is dropped"),
                    )
                }),
            }
        }
        indicators.sort_by_key(|indicator| indicator.index);
    }
}

impl IndicatorDraft {
    pub(super) fn assign(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &Scope,
        field: Field<'_>,
    ) -> Parsed<()> {
        match &*field.name.folded() {
            b"modifiers" | b"mods" => self.mods = Some(scope.mods(parser.equals(field)?)?),
            b"groups" => self.groups = Some(scope.groups(parser.equals(field)?)?),
            b"controls" | b"ctrls" => self.controls = Some(controls(parser.equals(field)?)?),
            b"whichmodstate" | b"whichmodifierstate" => {
                self.which_mods = Some(components(parser.equals(field)?)?)
            }
            b"whichgroupstate" => {
                self.which_groups =
                    Some(components(parser.equals(field)?)? - StateComponents::COMPAT)
            }
            b"allowexplicit" => self.allow_explicit = Some(parser.flag(field)?),
            b"driveskbd"
            | b"driveskeyboard"
            | b"leddriveskbd"
            | b"leddriveskeyboard"
            | b"indicatordriveskbd"
            | b"indicatordriveskeyboard" => self.drives_keyboard = Some(parser.flag(field)?),
            b"index" => self.index = Some(indicator_index(parser.equals(field)?)?),
            _ => {
                let known = [
                    "modifiers",
                    "groups",
                    "controls",
                    "whichModState",
                    "whichGroupState",
                    "allowExplicit",
                    "drivesKeyboard",
                    "index",
                ];
                return parser.skip_field(field, "an indicator", &known);
            }
        }
        Ok(())
    }

    fn merge(&mut self, new: Self, merge: Merge) {
        // Where to look goes with what to look for.
        if new.mods.is_some() && (self.mods.is_none() || merge.overrides()) {
            self.which_mods = None;
        }
        if new.groups.is_some() && (self.groups.is_none() || merge.overrides()) {
            self.which_groups = None;
        }
        merge.field(&mut self.which_mods, new.which_mods);
        merge.field(&mut self.mods, new.mods);
        merge.field(&mut self.which_groups, new.which_groups);
        merge.field(&mut self.groups, new.groups);
        merge.field(&mut self.controls, new.controls);
        merge.field(&mut self.allow_explicit, new.allow_explicit);
        merge.field(&mut self.drives_keyboard, new.drives_keyboard);
        merge.field(&mut self.index, new.index);
    }

    fn finish(self) -> IndicatorMap {
        let (mods, groups) = (self.mods.unwrap_or_default(), self.groups.unwrap_or_default());
        let or_effective = |which: Option<StateComponents>, watches_nothing: bool| match which
            .unwrap_or_default()
        {
            which if which.is_empty() && !watches_nothing => StateComponents::EFFECTIVE,
            which => which,
        };
        IndicatorMap {
            which_mods: or_effective(self.which_mods, mods.is_empty()),
            mods,
            which_groups: or_effective(self.which_groups, groups.is_empty()),
            groups,
            controls: self.controls.unwrap_or_default(),
            allow_explicit: self.allow_explicit.unwrap_or(true),
            drives_keyboard: self.drives_keyboard.unwrap_or(false),
        }
    }
}

fn components(parser: &mut Parser<'_, '_>) -> Parsed<StateComponents> {
    let mask = parser.mask(|parser, name| match &*name.folded() {
        b"any" => Ok(StateComponents::all().bits().into()),
        b"none" => Ok(0),
        _ => parser
            .choose(name, &StateComponents::NAMES, "a part of the state")
            .map(|part| part.bits().into()),
    })?;
    Ok(StateComponents::from_bits_truncate(mask as u8))
}
