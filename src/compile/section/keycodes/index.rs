//! A map from keycodes that is a plain table for those of real keyboards.

use std::collections::BTreeMap;

use crate::keymap::Keycode;

const DENSE_KEYCODES: usize = 1024;
const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct KeycodeIndex {
    /// Empty until it is needed, since most sections name no key.
    dense: Vec<u32>,
    sparse: BTreeMap<Keycode, u32>,
}

impl KeycodeIndex {
    #[inline(always)]
    pub(super) fn get(&self, keycode: Keycode) -> Option<u32> {
        match self.dense.get(keycode.raw() as usize) {
            Some(&value) => Some(value).filter(|&value| value != NONE),
            None => self.sparse.get(&keycode).copied(),
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, keycode: Keycode, value: Option<u32>) {
        if self.dense.is_empty() {
            self.dense = vec![NONE; DENSE_KEYCODES];
        }
        match (self.dense.get_mut(keycode.raw() as usize), value) {
            (Some(slot), _) => *slot = value.unwrap_or(NONE),
            (None, Some(value)) => _ = self.sparse.insert(keycode, value),
            (None, None) => _ = self.sparse.remove(&keycode),
        }
    }

    /// In the order of the keycodes.
    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(Keycode, u32)) {
        let dense = (0..).zip(&self.dense).filter(|(_, value)| **value != NONE);
        dense.for_each(|(keycode, &value)| visit(Keycode::new(keycode), value));
        self.sparse.iter().for_each(|(&keycode, &value)| visit(keycode, value));
    }
}
