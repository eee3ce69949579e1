//! Keymaps with all that the path of a key needs worked out ahead.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;

use super::Leds;
use super::binding::Labels;
use crate::keymap::{Group, IndicatorIndex, Keymap};
use crate::machine::Masks;

/// A keymap as clients are sent it, with at most four layouts.
///
/// Equality and the hash go by identity, so it is a cheap key for a cache of keymap files.
///
/// ```
/// # use keyloom::machine::{Direction, Time};
/// # use keyloom::{Keycode, Keymap, Names};
/// use keyloom::seat::Event;
///
/// let keymap = Keymap::from_names(&Names::new().layout("us,de,fr,ru,gr"))?;
/// # let mut seat: keyloom::seat::Seat = keyloom::seat::Seat::new(keymap, &Default::default());
/// let Some(Event::Keymap(sent)) = seat.next_event() else { panic!() };
/// assert_eq!((seat.keymap().group_count(), sent.keymap().group_count()), (5, 4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ClientKeymap(Arc<LayoutSubset>);

#[derive(Debug)]
struct LayoutSubset {
    keymap: Keymap,
    layouts: SmallVec<[Group; Group::CLIENT_LIMIT]>,
}

impl ClientKeymap {
    /// The keymap to write out.
    pub fn keymap(&self) -> &Keymap {
        &self.0.keymap
    }

    /// The layout of the whole keymap that each of its groups is.
    #[inline]
    pub fn layouts(&self) -> &[Group] {
        &self.0.layouts
    }

    /// The group that `layout` of the whole keymap is here.
    #[inline]
    pub(crate) fn group_of(&self, layout: Group) -> Option<Group> {
        self.layouts().iter().position(|&own| own == layout).and_then(Group::new)
    }

    /// Whether this is the last handle to it, which tells a cache that it is no longer in use.
    #[cfg(feature = "wayland")]
    pub(crate) fn is_last_handle(&self) -> bool {
        Arc::strong_count(&self.0) == 1
    }
}

impl PartialEq for ClientKeymap {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for ClientKeymap {}

impl Hash for ClientKeymap {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        Arc::as_ptr(&self.0).hash(hasher);
    }
}

/// A keymap that is ready to be switched to.
#[derive(Clone, Debug)]
pub(super) struct Prepared {
    pub(super) labels: Labels,
    /// Never empty. Together they hold every layout.
    for_clients: Vec<ClientKeymap>,
    /// The one that clients were last given, which is kept for as long as it has the layout.
    selected: usize,
    led_indicators: [Option<IndicatorIndex>; Leds::INDICATORS.len()],
}

impl Prepared {
    pub(super) fn new(keymap: Keymap) -> Self {
        keymap.for_actions();
        let labels = Labels::of(&keymap);
        let subset = |keymap, layouts| ClientKeymap(Arc::new(LayoutSubset { keymap, layouts }));
        let layouts = Group::first_n(keymap.group_count().max(1));
        let for_clients = if layouts.len() <= Group::CLIENT_LIMIT {
            vec![subset(keymap.clone(), layouts.collect())]
        } else {
            // Clients look for their shortcuts in the other groups, so each keymap has a Latin one.
            let latin = labels.first_latin_layout().unwrap_or(Group::FIRST);
            let others: Vec<_> = layouts.filter(|&layout| layout != latin).collect();
            let with_latin = |some: &[Group]| {
                let mut layouts: SmallVec<_> = some.iter().copied().chain([latin]).collect();
                layouts.sort_unstable();
                subset(keymap.with_layouts(&layouts), layouts)
            };
            others.chunks(Group::CLIENT_LIMIT - 1).map(with_latin).collect()
        };
        let led_indicators =
            Leds::INDICATORS.map(|name| Some(keymap.indicator_named(name)?.index()));
        Self { labels, for_clients, selected: 0, led_indicators }
    }

    pub(super) fn keymap(&self) -> &Keymap {
        self.labels.keymap()
    }

    #[cfg(feature = "wayland")]
    pub(super) fn client_keymaps(&self) -> &[ClientKeymap] {
        &self.for_clients
    }

    /// Whether preparing `keymap` would give the same.
    pub(super) fn is_for(&self, keymap: &Keymap) -> bool {
        self.keymap().names() == keymap.names() && self.keymap() == keymap
    }

    /// The keymap in which clients can read the layout of `masks`, and `masks` in its terms.
    #[inline]
    pub(super) fn view(&self, masks: Masks) -> (&ClientKeymap, Masks) {
        let keymap = &self.for_clients[self.index_of(masks.group)];
        (keymap, Masks { group: keymap.group_of(masks.group).unwrap_or(Group::FIRST), ..masks })
    }

    /// [`Self::view`], for a keymap that clients are being given. The layout must be one of its own.
    #[inline]
    pub(super) fn select(&mut self, masks: Masks) -> (&ClientKeymap, Masks) {
        if self.for_clients.len() == 1 {
            return (&self.for_clients[0], masks);
        }
        self.selected = self.index_of(masks.group);
        self.view(masks)
    }

    #[inline]
    fn index_of(&self, layout: Group) -> usize {
        let has_layout = |index: &usize| self.for_clients[*index].group_of(layout).is_some();
        let mut indices = std::iter::once(self.selected).chain(0..self.for_clients.len());
        indices.find(has_layout).unwrap_or(self.selected)
    }

    pub(super) fn leds(&self, is_lit: impl Fn(IndicatorIndex) -> bool) -> Leds {
        let leds = Leds::all().iter().zip(self.led_indicators);
        leds.filter(|(_, indicator)| indicator.is_some_and(&is_lit)).map(|(led, _)| led).collect()
    }
}
