//! `xkb_keymap` and `xkb_state`.

use std::ffi::{c_int, c_void};
use std::{ptr, slice};

use super::context::Context;
use super::functions::{Functions, Object, c_string, copy_of, printed};

const INVALID: u32 = u32::MAX;
const MODS_EFFECTIVE: c_int = 1 << 3;
const LAYOUT_EFFECTIVE: c_int = 1 << 7;

/// `xkb_keymap_format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextFormat {
    /// What Wayland clients read.
    V1 = 1,
    /// From 1.11 on: 32 layouts, and further fields of actions.
    V2 = 2,
}

/// An `xkb_keymap`.
pub struct Keymap {
    functions: &'static Functions,
    object: Object,
}

/// An `xkb_state`.
pub struct State {
    functions: &'static Functions,
    object: Object,
}

impl Context {
    /// Compiles rules, model, layout, variant and options.
    pub fn keymap_from_names(&self, names: [&str; 5]) -> Option<Keymap> {
        self.keymap_from_names_as(names, TextFormat::V1)
    }

    /// The same in a format, which the library may lack.
    pub fn keymap_from_names_as(&self, names: [&str; 5], format: TextFormat) -> Option<Keymap> {
        let names = names.map(c_string);
        let names = names.each_ref().map(|name| name.as_ptr());
        // SAFETY: `xkb_rule_names` is five pointers to strings, which outlive the call.
        self.keymap(unsafe {
            match format {
                TextFormat::V1 => {
                    (self.functions.xkb_keymap_new_from_names)(self.object, &names, 0)
                }
                TextFormat::V2 => {
                    (self.functions.xkb_keymap_new_from_names2?)(self.object, &names, 2, 0)
                }
            }
        })
    }

    /// Compiles text as a Wayland client does.
    pub fn keymap_from_text(&self, text: impl AsRef<[u8]>) -> Option<Keymap> {
        self.keymap_from_text_as(text, TextFormat::V1)
    }

    /// The same in a format, which the library may lack.
    pub fn keymap_from_text_as(
        &self,
        text: impl AsRef<[u8]>,
        format: TextFormat,
    ) -> Option<Keymap> {
        let (text, compile) = (text.as_ref(), self.functions.xkb_keymap_new_from_buffer);
        // SAFETY: the text has that length.
        self.keymap(unsafe {
            compile(self.object, text.as_ptr().cast(), text.len(), format as c_int, 0)
        })
    }

    fn keymap(&self, object: Object) -> Option<Keymap> {
        (!object.is_null()).then(|| Keymap { functions: self.functions, object })
    }
}

/// # Safety
///
/// `get` must point its argument at as many keysyms as it returns, which must live for `'k`.
#[inline]
unsafe fn keysyms<'k>(get: impl FnOnce(*mut *const u32) -> c_int) -> &'k [u32] {
    let mut first = ptr::null();
    match get(&mut first) {
        // SAFETY: the caller's promise.
        count @ 1.. => unsafe { slice::from_raw_parts(first, count as usize) },
        _ => &[],
    }
}

impl Keymap {
    /// `xkb_keymap_get_as_string`.
    pub fn to_text(&self) -> String {
        // SAFETY: the keymap is alive, and the string is ours to free.
        unsafe {
            let text = (self.functions.xkb_keymap_get_as_string)(self.object, -1);
            let copy = copy_of(text).expect("libxkbcommon writes what it has compiled");
            libc::free(text.cast());
            copy
        }
    }

    /// `xkb_keymap_key_for_each`.
    pub fn keycodes(&self) -> Vec<u32> {
        unsafe extern "C" fn push(_: Object, keycode: u32, list: *mut c_void) {
            // SAFETY: `list` is the vector below.
            unsafe { &mut *list.cast::<Vec<u32>>() }.push(keycode);
        }
        let mut list = Vec::<u32>::new();
        // SAFETY: the keymap is alive, and the list outlives the call.
        unsafe {
            (self.functions.xkb_keymap_key_for_each)(self.object, push, (&raw mut list).cast())
        };
        list
    }

    /// `xkb_state_new`.
    #[inline]
    pub fn state(&self) -> State {
        // SAFETY: the keymap is alive.
        unsafe {
            State { functions: self.functions, object: (self.functions.xkb_state_new)(self.object) }
        }
    }

    /// `xkb_keymap_key_by_name`.
    #[inline]
    pub fn key_named(&self, name: &str) -> Option<u32> {
        // SAFETY: the keymap is alive.
        unsafe {
            Some((self.functions.xkb_keymap_key_by_name)(self.object, c_string(name).as_ptr()))
                .filter(|&it| it != INVALID)
        }
    }

    /// `xkb_keymap_mod_get_index`.
    #[inline]
    pub fn mod_index(&self, name: &str) -> Option<u32> {
        // SAFETY: the keymap is alive.
        unsafe {
            Some((self.functions.xkb_keymap_mod_get_index)(self.object, c_string(name).as_ptr()))
                .filter(|&it| it != INVALID)
        }
    }

    /// `xkb_keymap_key_repeats`.
    #[inline]
    pub fn repeats(&self, keycode: u32) -> bool {
        // SAFETY: the keymap is alive.
        unsafe { (self.functions.xkb_keymap_key_repeats)(self.object, keycode) != 0 }
    }

    /// `xkb_keymap_num_layouts`.
    #[inline]
    pub fn layout_count(&self) -> u32 {
        // SAFETY: the keymap is alive.
        unsafe { (self.functions.xkb_keymap_num_layouts)(self.object) }
    }

    /// `xkb_keymap_num_layouts_for_key`.
    #[inline]
    pub fn layout_count_of(&self, keycode: u32) -> u32 {
        // SAFETY: the keymap is alive.
        unsafe { (self.functions.xkb_keymap_num_layouts_for_key)(self.object, keycode) }
    }

    /// `xkb_keymap_num_levels_for_key`.
    #[inline]
    pub fn level_count(&self, keycode: u32, layout: u32) -> u32 {
        // SAFETY: the keymap is alive.
        unsafe { (self.functions.xkb_keymap_num_levels_for_key)(self.object, keycode, layout) }
    }

    /// `xkb_keymap_key_get_syms_by_level`.
    #[inline]
    pub fn keysyms(&self, keycode: u32, layout: u32, level: u32) -> &[u32] {
        // SAFETY: the keymap is alive.
        unsafe {
            keysyms(|first| {
                (self.functions.xkb_keymap_key_get_syms_by_level)(
                    self.object,
                    keycode,
                    layout,
                    level,
                    first,
                )
            })
        }
    }

    /// `xkb_keymap_layout_get_name`.
    #[inline]
    pub fn layout_name(&self, layout: u32) -> Option<String> {
        // SAFETY: the keymap is alive.
        unsafe { copy_of((self.functions.xkb_keymap_layout_get_name)(self.object, layout)) }
    }

    /// `xkb_keymap_led_get_name`.
    #[inline]
    pub fn led_name(&self, index: u32) -> Option<String> {
        // SAFETY: the keymap is alive.
        unsafe { copy_of((self.functions.xkb_keymap_led_get_name)(self.object, index)) }
    }
}

impl State {
    /// `xkb_state_update_key`. Gives the components that changed.
    #[inline]
    pub fn update_key(&mut self, keycode: u32, is_down: bool) -> c_int {
        // SAFETY: the state is alive.
        unsafe { (self.functions.xkb_state_update_key)(self.object, keycode, is_down.into()) }
    }

    /// `xkb_state_update_mask`, with what `wl_keyboard.modifiers` carries.
    #[inline]
    pub fn update_mask(&mut self, depressed: u32, latched: u32, locked: u32, layout: u32) {
        // SAFETY: the state is alive.
        unsafe {
            (self.functions.xkb_state_update_mask)(
                self.object,
                depressed,
                latched,
                locked,
                0,
                0,
                layout,
            );
        }
    }

    /// The depressed, latched and locked modifiers.
    #[inline]
    pub fn mods(&self) -> [u32; 3] {
        // SAFETY: the state is alive.
        unsafe {
            [1, 2, 4].map(|part| (self.functions.xkb_state_serialize_mods)(self.object, part))
        }
    }

    /// The three together.
    #[inline]
    pub fn effective_mods(&self) -> u32 {
        // SAFETY: the state is alive.
        unsafe { (self.functions.xkb_state_serialize_mods)(self.object, MODS_EFFECTIVE) }
    }

    /// The effective layout.
    #[inline]
    pub fn layout(&self) -> u32 {
        // SAFETY: the state is alive.
        unsafe { (self.functions.xkb_state_serialize_layout)(self.object, LAYOUT_EFFECTIVE) }
    }

    /// `xkb_state_key_get_syms`, which applies Caps Lock from 1.9 on.
    #[inline]
    pub fn keysyms(&self, keycode: u32) -> &[u32] {
        // SAFETY: the state is alive.
        unsafe {
            keysyms(|first| (self.functions.xkb_state_key_get_syms)(self.object, keycode, first))
        }
    }

    /// `xkb_state_key_get_one_sym`.
    #[inline]
    pub fn keysym(&self, keycode: u32) -> u32 {
        // SAFETY: the state is alive.
        unsafe { (self.functions.xkb_state_key_get_one_sym)(self.object, keycode) }
    }

    /// `xkb_state_key_get_utf8`.
    #[inline]
    pub fn text(&self, keycode: u32) -> String {
        // SAFETY: the state is alive.
        unsafe {
            printed(|buffer, size| {
                (self.functions.xkb_state_key_get_utf8)(self.object, keycode, buffer, size)
            })
        }
    }

    /// `xkb_state_key_get_layout`.
    #[inline]
    pub fn layout_of(&self, keycode: u32) -> u32 {
        // SAFETY: the state is alive.
        unsafe { (self.functions.xkb_state_key_get_layout)(self.object, keycode) }
    }

    /// `xkb_state_key_get_level`.
    #[inline]
    pub fn level(&self, keycode: u32, layout: u32) -> u32 {
        // SAFETY: the state is alive.
        unsafe { (self.functions.xkb_state_key_get_level)(self.object, keycode, layout) }
    }

    /// `xkb_state_key_get_consumed_mods`.
    #[inline]
    pub fn consumed(&self, keycode: u32) -> u32 {
        // SAFETY: the state is alive.
        unsafe { (self.functions.xkb_state_key_get_consumed_mods)(self.object, keycode) }
    }

    /// `xkb_state_mod_name_is_active`, in the effective state.
    #[inline]
    pub fn is_mod_active(&self, name: &str) -> bool {
        // SAFETY: the state is alive.
        unsafe {
            (self.functions.xkb_state_mod_name_is_active)(
                self.object,
                c_string(name).as_ptr(),
                MODS_EFFECTIVE,
            ) > 0
        }
    }

    /// `xkb_state_led_name_is_active`.
    #[inline]
    pub fn is_led_lit(&self, name: &str) -> bool {
        // SAFETY: the state is alive.
        unsafe {
            (self.functions.xkb_state_led_name_is_active)(self.object, c_string(name).as_ptr()) > 0
        }
    }
}

impl Drop for Keymap {
    fn drop(&mut self) {
        // SAFETY: this holds one reference.
        unsafe { (self.functions.xkb_keymap_unref)(self.object) }
    }
}

impl Drop for State {
    fn drop(&mut self) {
        // SAFETY: this holds one reference.
        unsafe { (self.functions.xkb_state_unref)(self.object) }
    }
}
