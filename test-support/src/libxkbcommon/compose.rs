//! `xkb_compose_table` and `xkb_compose_state`.

use std::slice;

use super::context::Context;
use super::functions::{Functions, Object, c_string, printed};

/// An `xkb_compose_table`.
pub struct ComposeTable {
    functions: &'static Functions,
    object: Object,
}

/// An `xkb_compose_state`.
pub struct ComposeState {
    functions: &'static Functions,
    object: Object,
}

/// `xkb_compose_status`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ComposeStatus {
    /// No sequence has begun.
    Nothing,
    /// A sequence is open.
    Composing,
    /// A sequence has ended, with a result.
    Composed,
    /// The last keysym fits no sequence.
    Cancelled,
}

impl Context {
    /// `xkb_compose_table_new_from_locale`. It reads `XLOCALEDIR`, `XCOMPOSEFILE` and `HOME`.
    pub fn compose_table_from_locale(&self, locale: &str) -> Option<ComposeTable> {
        let load = self.functions.xkb_compose_table_new_from_locale;
        // SAFETY: the context is alive, and the locale ends in a NUL.
        self.compose_table(unsafe { load(self.object, c_string(locale).as_ptr(), 0) })
    }

    /// `xkb_compose_table_new_from_buffer`.
    pub fn compose_table_from_text(
        &self,
        text: impl AsRef<[u8]>,
        locale: &str,
    ) -> Option<ComposeTable> {
        let (text, locale) = (text.as_ref(), c_string(locale));
        let load = self.functions.xkb_compose_table_new_from_buffer;
        // SAFETY: the context is alive, the text has that length, and the locale ends in a NUL.
        self.compose_table(unsafe {
            load(self.object, text.as_ptr().cast(), text.len(), locale.as_ptr(), 1, 0)
        })
    }

    fn compose_table(&self, object: Object) -> Option<ComposeTable> {
        (!object.is_null()).then(|| ComposeTable { functions: self.functions, object })
    }
}

impl ComposeTable {
    /// The keysyms of every sequence. Before 1.6 the library cannot list them.
    pub fn sequences(&self) -> Option<Vec<Vec<u32>>> {
        let new = self.functions.xkb_compose_table_iterator_new?;
        let next = self.functions.xkb_compose_table_iterator_next?;
        let free = self.functions.xkb_compose_table_iterator_free?;
        let sequence = self.functions.xkb_compose_table_entry_sequence?;
        let mut all = Vec::new();
        // SAFETY: the table is alive, and each entry is copied before the next is asked for.
        unsafe {
            let iterator = new(self.object);
            while let Some(entry) = Some(next(iterator)).filter(|it| !it.is_null()) {
                let mut length = 0;
                let first = sequence(entry, &mut length);
                all.push(slice::from_raw_parts(first, length).to_vec());
            }
            free(iterator);
        }
        Some(all)
    }

    /// `xkb_compose_state_new`.
    #[inline]
    pub fn state(&self) -> ComposeState {
        // SAFETY: the table is alive.
        unsafe {
            ComposeState {
                functions: self.functions,
                object: (self.functions.xkb_compose_state_new)(self.object, 0),
            }
        }
    }
}

impl ComposeState {
    /// `xkb_compose_state_feed`. False if the keysym is ignored.
    #[inline]
    pub fn feed(&mut self, keysym: u32) -> bool {
        // SAFETY: the state is alive.
        unsafe { (self.functions.xkb_compose_state_feed)(self.object, keysym) != 0 }
    }

    /// `xkb_compose_state_reset`.
    #[inline]
    pub fn reset(&mut self) {
        // SAFETY: the state is alive.
        unsafe { (self.functions.xkb_compose_state_reset)(self.object) }
    }

    /// `xkb_compose_state_get_status`.
    #[inline]
    pub fn status(&self) -> ComposeStatus {
        // SAFETY: the state is alive.
        match unsafe { (self.functions.xkb_compose_state_get_status)(self.object) } {
            1 => ComposeStatus::Composing,
            2 => ComposeStatus::Composed,
            3 => ComposeStatus::Cancelled,
            _ => ComposeStatus::Nothing,
        }
    }

    /// `xkb_compose_state_get_utf8`.
    #[inline]
    pub fn text(&self) -> String {
        // SAFETY: the state is alive.
        unsafe {
            printed(|buffer, size| {
                (self.functions.xkb_compose_state_get_utf8)(self.object, buffer, size)
            })
        }
    }

    /// `xkb_compose_state_get_one_sym`.
    #[inline]
    pub fn keysym(&self) -> u32 {
        // SAFETY: the state is alive.
        unsafe { (self.functions.xkb_compose_state_get_one_sym)(self.object) }
    }
}

impl Drop for ComposeTable {
    fn drop(&mut self) {
        // SAFETY: this holds one reference.
        unsafe { (self.functions.xkb_compose_table_unref)(self.object) }
    }
}

impl Drop for ComposeState {
    fn drop(&mut self) {
        // SAFETY: this holds one reference.
        unsafe { (self.functions.xkb_compose_state_unref)(self.object) }
    }
}
