//! `xkb_context`, and what it logs.

use std::cell::RefCell;
use std::ffi::{c_char, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::functions::{Functions, Object, c_string, printed};
use super::library::Library;

const NO_DEFAULT_INCLUDES: c_int = 1;
const NO_ENVIRONMENT_NAMES: c_int = 2;
const LOG_CRITICAL: c_int = 10;
const LOG_WARNING: c_int = 30;

thread_local! {
    static MESSAGES: RefCell<String> = const { RefCell::new(String::new()) };
}

unsafe extern "C" {
    fn vsnprintf(buffer: *mut c_char, size: usize, format: *const c_char, list: Object) -> c_int;
}

unsafe extern "C" fn log(_: Object, _: c_int, format: *const c_char, arguments: *mut c_void) {
    // SAFETY: the library gives the arguments that its format asks for.
    let message = printed(|buffer, size| unsafe { vsnprintf(buffer, size, format, arguments) });
    MESSAGES.with_borrow_mut(|messages| messages.push_str(&message));
}

/// An `xkb_context`.
pub struct Context {
    pub(super) functions: &'static Functions,
    pub(super) object: Object,
}

impl Library {
    /// A silent context that looks in these folders alone, and takes no name from the environment.
    pub fn context(&'static self, folders: &[&Path]) -> Context {
        let functions = &self.functions;
        // SAFETY: the context is checked before it is used, and each path ends in a NUL.
        unsafe {
            let object = (functions.xkb_context_new)(NO_DEFAULT_INCLUDES | NO_ENVIRONMENT_NAMES);
            assert!(!object.is_null());
            (functions.xkb_context_set_log_fn)(object, log);
            (functions.xkb_context_set_log_level)(object, LOG_CRITICAL);
            for folder in folders {
                let path = c_string(folder.as_os_str().as_bytes());
                let added = (functions.xkb_context_include_path_append)(object, path.as_ptr());
                assert_eq!(added, 1, "{} is no folder", folder.display());
            }
            Context { functions, object }
        }
    }
}

impl Context {
    /// Runs `work`, and also gives the errors and warnings that the library logged meanwhile.
    ///
    /// From verbosity 5 it remarks on every keymap that is not marked `default`, its own included.
    pub fn logging<T>(&self, work: impl FnOnce(&Self) -> T) -> (T, String) {
        let set_level = |level| {
            // SAFETY: the context is alive.
            unsafe {
                (self.functions.xkb_context_set_log_level)(self.object, level);
                (self.functions.xkb_context_set_log_verbosity)(self.object, 4);
            }
        };
        MESSAGES.take();
        set_level(LOG_WARNING);
        let result = work(self);
        set_level(LOG_CRITICAL);
        (result, MESSAGES.take())
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: this holds one reference. What was made from the context holds its own.
        unsafe { (self.functions.xkb_context_unref)(self.object) }
    }
}
