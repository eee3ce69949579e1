//! The keysyms that a key stands for in a chord, in each layout of a keymap.

use rustc_hash::FxHashSet;

use super::ChordMods;
use super::chord::canonical;
use super::letter_keys::{AlphanumericBlock, DigitRow, us_symbols};
use super::modifiers::ModifierMeanings;
use crate::keymap::{Group, Key, Keymap, Mods};
use crate::keysym::{self, Keysym};

/// Each dead key that has a spacing form.
const SPACING_FORMS: [(Keysym, Keysym); 17] = [
    (Keysym::dead_grave, Keysym::grave),
    (Keysym::dead_acute, Keysym::acute),
    (Keysym::dead_circumflex, Keysym::asciicircum),
    (Keysym::dead_tilde, Keysym::asciitilde),
    (Keysym::dead_macron, Keysym::macron),
    (Keysym::dead_breve, Keysym::breve),
    (Keysym::dead_abovedot, Keysym::abovedot),
    (Keysym::dead_diaeresis, Keysym::diaeresis),
    (Keysym::dead_abovering, Keysym::degree),
    (Keysym::dead_doubleacute, Keysym::doubleacute),
    (Keysym::dead_caron, Keysym::caron),
    (Keysym::dead_cedilla, Keysym::cedilla),
    (Keysym::dead_ogonek, Keysym::ogonek),
    (Keysym::dead_iota, Keysym::new(0x0100_037a)),
    (Keysym::dead_voiced_sound, Keysym::voicedsound),
    (Keysym::dead_semivoiced_sound, Keysym::semivoicedsound),
    (Keysym::dead_currency, Keysym::currency),
];

/// The dead keys that layouts such as `us(intl)` put in place of a quotation mark.
const QUOTES: [(Keysym, Keysym); 2] =
    [(Keysym::dead_acute, Keysym::apostrophe), (Keysym::dead_diaeresis, Keysym::quotedbl)];

/// Which of a key's labels wins between chords with the same modifiers, the least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// What a dead key stands for, or a keypad key in the other state of Num Lock.
    Substitute,
    Printed,
    /// A symbol of a non-Latin layout, which has no other key to be on.
    NonLatin,
    Digit,
    Keycode,
}

/// A keysym that a key stands for, once `consumed` has chosen its level.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    pub(super) keysym: Keysym,
    pub(super) consumed: Mods,
    pub(super) rank: Rank,
}

#[derive(Clone, Debug)]
struct LayoutLabels {
    is_latin: bool,
    digits: DigitRow,
    /// Whether the dead keys of [`QUOTES`] are the only easy way to those marks.
    lacks_quotes: [bool; QUOTES.len()],
}

/// What bindings need to know of a keymap, worked out once.
#[derive(Clone, Debug)]
pub(in crate::seat) struct Labels {
    keymap: Keymap,
    pub(super) meanings: ModifierMeanings,
    pub(super) num_lock: Mods,
    /// The modifiers of the lock keys, which count for nothing even while such a key is down.
    pub(super) locks: Mods,
    layouts: Vec<LayoutLabels>,
    first_latin: Option<Group>,
    /// What the first Latin layout has, or else a US keyboard. Empty if all layouts are Latin.
    latin_keysyms: FxHashSet<Keysym>,
}

impl Labels {
    pub(in crate::seat) fn of(keymap: &Keymap) -> Self {
        let block = AlphanumericBlock::of(keymap);
        let all = || Group::first_n(keymap.group_count().max(1));
        let describe = |layout| {
            let is_latin = block.is_latin(layout);
            let digits = if is_latin { block.digits(layout) } else { DigitRow::new() };
            let lacks_quotes = QUOTES.map(|(_, mark)| !block.has_without_alt_gr(mark, layout));
            LayoutLabels { is_latin, digits, lacks_quotes }
        };
        let layouts: Vec<_> = all().map(describe).collect();
        let bound = |name| keymap.mods_named(name).filter(|mods| !mods.is_empty());
        let num_lock = bound("NumLock").unwrap_or(Mods::MOD2);
        let scroll_lock = bound("ScrollLock").unwrap_or_default() & Mods::MOD3;
        let mut labels = Self {
            keymap: keymap.clone(),
            meanings: ModifierMeanings::of(keymap),
            num_lock,
            locks: Mods::LOCK | num_lock | scroll_lock,
            first_latin: all().find(|layout| layouts[layout.index()].is_latin),
            layouts,
            latin_keysyms: FxHashSet::default(),
        };
        if labels.layouts.iter().any(|layout| !layout.is_latin) {
            labels.latin_keysyms = labels.gather_latin_keysyms(&block);
        }
        labels
    }

    fn gather_latin_keysyms(&self, block: &AlphanumericBlock<'_>) -> FxHashSet<Keysym> {
        let Some(latin) = self.first_latin else {
            let typing = block.keys().filter(|key| key.group_count() > 0);
            return typing.filter_map(us_symbols).flatten().collect();
        };
        let mut keysyms: FxHashSet<_> =
            self.layouts[latin.index()].digits.iter().map(|it| it.1).collect();
        // Any other key is the same in every layout. Some have `(` or `€`, and few keyboards have them.
        for key in block.keys().chain(self.keymap.keys().filter(|key| key.group_count() > 1)) {
            for level in key.group(latin).into_iter().flat_map(|group| group.levels()) {
                let keysym = canonical(level.keysym());
                keysyms.extend(self.spacing_forms(keysym, latin).chain([keysym]));
            }
        }
        keysyms
    }

    #[inline]
    pub(in crate::seat) fn keymap(&self) -> &Keymap {
        &self.keymap
    }

    pub(in crate::seat) fn first_latin_layout(&self) -> Option<Group> {
        self.first_latin
    }

    pub(in crate::seat) fn is_latin(&self, layout: Group) -> bool {
        self.layouts.get(layout.index()).is_some_and(|layout| layout.is_latin)
    }

    pub(in crate::seat) fn real_mods(&self, named: ChordMods) -> Mods {
        self.meanings.resolve(named).mods
    }

    /// Gives `visit` all that `key` stands for in `layout`, with any of `held` to choose its level.
    pub(super) fn for_each(
        &self,
        key: Key<'_>,
        layout: Group,
        held: Mods,
        locked: Mods,
        visit: &mut dyn FnMut(Label),
    ) {
        let is_latin = self.is_latin(layout);
        if let Some(latin) = if is_latin { Some(layout) } else { self.first_latin } {
            let digit = self.layouts[latin.index()].digits.iter().find(|it| it.0 == key.keycode());
            if let Some(&(_, keysym)) = digit {
                visit(Label { keysym, consumed: Mods::empty(), rank: Rank::Digit });
            }
            self.for_each_printed(key, latin, held, locked, visit);
        } else if let Some([plain, shifted]) = us_symbols(key) {
            visit(Label { keysym: plain, consumed: Mods::empty(), rank: Rank::Printed });
            if held.contains(Mods::SHIFT) && shifted != plain {
                visit(Label { keysym: shifted, consumed: Mods::SHIFT, rank: Rank::Printed });
            }
        }
        if !is_latin {
            self.for_each_printed(key, layout, held, locked, &mut |label| {
                if !self.latin_keysyms.contains(&label.keysym) {
                    // A usual chord must not lose its key to a higher level or a stray ASCII sign.
                    let is_own = label.rank == Rank::Printed
                        && label.consumed.is_empty()
                        && !keysym::to_char(label.keysym).is_some_and(|it| it.is_ascii());
                    let rank = if is_own { Rank::NonLatin } else { Rank::Substitute };
                    visit(Label { rank, ..label });
                }
            });
        }
    }

    /// Tries each way to split the modifiers between choosing a level and being part of the chord.
    fn for_each_printed(
        &self,
        key: Key<'_>,
        layout: Group,
        held: Mods,
        locked: Mods,
        visit: &mut dyn FnMut(Label),
    ) {
        let Some(type_mods) = key.group(layout).map(|group| group.key_type().mods().resolved)
        else {
            return;
        };
        let read = |mods| self.keymap.keysym(key.keycode(), mods, layout);
        // Neo locks a level of its letter keys with the same modifier.
        let is_on_keypad = || key.name().starts_with("KP") || read(Mods::empty()).is_keypad_key();
        let num_lock = if type_mods.intersects(self.num_lock) && is_on_keypad() {
            self.num_lock
        } else {
            Mods::empty()
        };
        for lock in subsets(num_lock) {
            let rank = if lock == locked & num_lock { Rank::Printed } else { Rank::Substitute };
            for consumed in subsets((held & type_mods) - self.locks) {
                let keysym = read(lock | consumed);
                // A modifier that changes nothing is not used up: Shift+space is not space.
                if keysym == Keysym::NoSymbol
                    || consumed.iter().any(|one| read(lock | (consumed - one)) == keysym)
                {
                    continue;
                }
                let keysym =
                    canonical(if consumed.is_empty() { keysym::to_lower(keysym) } else { keysym });
                visit(Label { keysym, consumed, rank });
                for keysym in self.spacing_forms(keysym, layout) {
                    visit(Label { keysym, consumed, rank: Rank::Substitute });
                }
            }
        }
    }

    fn spacing_forms(&self, keysym: Keysym, layout: Group) -> impl Iterator<Item = Keysym> {
        let lacks =
            self.layouts.get(layout.index()).map(|layout| layout.lacks_quotes).unwrap_or_default();
        let quotes = QUOTES.iter().zip(lacks).filter_map(|(pair, lacks)| lacks.then_some(pair));
        SPACING_FORMS.iter().chain(quotes).filter(move |pair| pair.0 == keysym).map(|pair| pair.1)
    }
}

/// Every subset of `mods`, starting with the empty one.
fn subsets(mods: Mods) -> impl Iterator<Item = Mods> {
    let all = mods.bits();
    let next = move |&subset: &u8| (subset != all).then(|| subset.wrapping_sub(all) & all);
    std::iter::successors(Some(0), next).map(Mods::from_bits_retain)
}
