//! The C functions, with the signatures of `xkbcommon.h` and `xkbcommon-compose.h`.

use std::ffi::{CStr, CString, c_char, c_int, c_void};

use libloading::os::unix::Library;

/// Any of the library's opaque objects.
pub(super) type Object = *mut c_void;
type Text = *const c_char;
/// The last argument is a `va_list`, which is passed by its address on x86-64 and AArch64.
pub(super) type Logger = unsafe extern "C" fn(Object, c_int, Text, *mut c_void);

macro_rules! functions {
    (
        required { $($name:ident($($argument:ty),*) $(-> $result:ty)?;)+ }
        optional { $($late:ident($($late_argument:ty),*) $(-> $late_result:ty)?;)+ }
    ) => {
        pub(super) struct Functions {
            $(pub(super) $name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)+
            $(pub(super) $late:
                Option<unsafe extern "C" fn($($late_argument),*) $(-> $late_result)?>,)+
        }

        impl Functions {
            /// # Safety
            ///
            /// `library` must be a libxkbcommon, and must stay loaded.
            pub(super) unsafe fn of(library: &Library) -> Result<Self, libloading::Error> {
                // SAFETY: each name has the signature that the headers give it.
                unsafe {
                    Ok(Self {
                        $($name: *library.get(stringify!($name).as_bytes())?,)+
                        $($late: library.get(stringify!($late).as_bytes()).ok().map(|it| *it),)+
                    })
                }
            }
        }
    };
}

functions! {
    required {
        xkb_keysym_from_name(Text, c_int) -> u32;
        xkb_keysym_get_name(u32, *mut c_char, usize) -> c_int;
        xkb_keysym_to_upper(u32) -> u32;
        xkb_keysym_to_lower(u32) -> u32;
        xkb_keysym_to_utf32(u32) -> u32;
        xkb_utf32_to_keysym(u32) -> u32;
        xkb_context_new(c_int) -> Object;
        xkb_context_unref(Object);
        xkb_context_include_path_append(Object, Text) -> c_int;
        xkb_context_set_log_fn(Object, Logger);
        xkb_context_set_log_level(Object, c_int);
        xkb_context_set_log_verbosity(Object, c_int);
        xkb_keymap_new_from_names(Object, *const [Text; 5], c_int) -> Object;
        xkb_keymap_new_from_buffer(Object, Text, usize, c_int, c_int) -> Object;
        xkb_keymap_unref(Object);
        xkb_keymap_get_as_string(Object, c_int) -> *mut c_char;
        xkb_keymap_key_for_each(Object, unsafe extern "C" fn(Object, u32, *mut c_void), *mut c_void);
        xkb_keymap_key_by_name(Object, Text) -> u32;
        xkb_keymap_key_repeats(Object, u32) -> c_int;
        xkb_keymap_key_get_syms_by_level(Object, u32, u32, u32, *mut *const u32) -> c_int;
        xkb_keymap_num_layouts(Object) -> u32;
        xkb_keymap_num_layouts_for_key(Object, u32) -> u32;
        xkb_keymap_num_levels_for_key(Object, u32, u32) -> u32;
        xkb_keymap_layout_get_name(Object, u32) -> Text;
        xkb_keymap_led_get_name(Object, u32) -> Text;
        xkb_keymap_mod_get_index(Object, Text) -> u32;
        xkb_state_new(Object) -> Object;
        xkb_state_unref(Object);
        xkb_state_update_key(Object, u32, c_int) -> c_int;
        xkb_state_update_mask(Object, u32, u32, u32, u32, u32, u32) -> c_int;
        xkb_state_serialize_mods(Object, c_int) -> u32;
        xkb_state_serialize_layout(Object, c_int) -> u32;
        xkb_state_key_get_syms(Object, u32, *mut *const u32) -> c_int;
        xkb_state_key_get_one_sym(Object, u32) -> u32;
        xkb_state_key_get_utf8(Object, u32, *mut c_char, usize) -> c_int;
        xkb_state_key_get_layout(Object, u32) -> u32;
        xkb_state_key_get_level(Object, u32, u32) -> u32;
        xkb_state_key_get_consumed_mods(Object, u32) -> u32;
        xkb_state_mod_name_is_active(Object, Text, c_int) -> c_int;
        xkb_state_led_name_is_active(Object, Text) -> c_int;
        xkb_compose_table_new_from_locale(Object, Text, c_int) -> Object;
        xkb_compose_table_new_from_buffer(Object, Text, usize, Text, c_int, c_int) -> Object;
        xkb_compose_table_unref(Object);
        xkb_compose_state_new(Object, c_int) -> Object;
        xkb_compose_state_unref(Object);
        xkb_compose_state_reset(Object);
        xkb_compose_state_feed(Object, u32) -> c_int;
        xkb_compose_state_get_status(Object) -> c_int;
        xkb_compose_state_get_utf8(Object, *mut c_char, usize) -> c_int;
        xkb_compose_state_get_one_sym(Object) -> u32;
    }
    optional {
        xkb_keymap_new_from_names2(Object, *const [Text; 5], c_int, c_int) -> Object;
        xkb_compose_table_iterator_new(Object) -> Object;
        xkb_compose_table_iterator_next(Object) -> Object;
        xkb_compose_table_iterator_free(Object);
        xkb_compose_table_entry_sequence(Object, *mut usize) -> *const u32;
    }
}

pub(super) fn c_string(text: impl AsRef<[u8]>) -> CString {
    CString::new(text.as_ref()).expect("a name has no NUL")
}

/// # Safety
///
/// `text` must be null, or end in a NUL.
pub(super) unsafe fn copy_of(text: Text) -> Option<String> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned())
}

/// What a function that works like `snprintf` writes.
pub(super) fn printed(print: impl FnOnce(*mut c_char, usize) -> c_int) -> String {
    let mut buffer = [0_u8; 2048];
    let length = usize::try_from(print(buffer.as_mut_ptr().cast(), buffer.len())).unwrap_or(0);
    String::from_utf8_lossy(&buffer[..length.min(buffer.len() - 1)]).into_owned()
}
