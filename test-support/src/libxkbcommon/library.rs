//! Finding and loading the library, and its functions for keysyms.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use libloading::os::unix;

use super::functions::{Functions, c_string, printed};

/// One libxkbcommon.
pub struct Library {
    pub(super) functions: Functions,
    version: String,
}

static SYSTEM: LazyLock<Library> = LazyLock::new(|| {
    let asked = Command::new("pkg-config").args(["--modversion", "xkbcommon"]).output();
    let asked = asked.ok().filter(|it| it.status.success());
    let version = asked.expect("the packages pkg-config and libxkbcommon-dev are installed").stdout;
    Library::open("libxkbcommon.so.0".as_ref(), String::from_utf8_lossy(&version).trim().into())
});

static NEWEST: LazyLock<Option<Library>> = LazyLock::new(|| {
    let named = PathBuf::from(env::var_os("XKBCOMMON_NEWEST").filter(|it| !it.is_empty())?);
    let file = fs::canonicalize(&named)
        .unwrap_or_else(|error| panic!("XKBCOMMON_NEWEST names {}: {error}", named.display()));
    // The library has no function that tells its version, but 1.13.2 is `libxkbcommon.so.0.13.2`.
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let numbers = name.strip_prefix("libxkbcommon.so.0.").filter(|&it| it != "0.0");
    Some(Library::open(&file, numbers.map_or("unknown".into(), |it| format!("1.{it}"))))
});

impl Library {
    /// The one that is installed.
    pub fn system() -> &'static Self {
        &SYSTEM
    }

    /// The one whose file `XKBCOMMON_NEWEST` names, or the system's if that is not set.
    pub fn newest() -> &'static Self {
        NEWEST.as_ref().unwrap_or_else(|| Self::system())
    }

    /// [`Self::newest`], for a test that is wrong with anything before 1.13.
    pub fn current() -> &'static Self {
        let newest = Self::newest();
        assert!(
            newest.is_at_least(1, 13),
            "this needs libxkbcommon 1.13, not {}: \
             export XKBCOMMON_NEWEST=$(scripts/install-libxkbcommon)",
            newest.version
        );
        newest
    }

    /// The system's, and the newest if that is another.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        [Self::system()].into_iter().chain(NEWEST.as_ref())
    }

    fn open(file: &Path, version: String) -> Self {
        // Without DEEPBIND, its calls to its own functions would go to a libxkbcommon that the
        // program links.
        let flags = unix::RTLD_NOW | unix::RTLD_LOCAL | libc::RTLD_DEEPBIND;
        // SAFETY: libxkbcommon runs no code when it is loaded, and it is never unloaded.
        let functions = unsafe {
            unix::Library::open(Some(file), flags)
                .and_then(|library| Functions::of(Box::leak(Box::new(library))))
        };
        let functions = functions.unwrap_or_else(|error| panic!("{}: {error}", file.display()));
        Self { functions, version }
    }

    /// Such as `1.13.2`.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// Whether it is this version or a later one.
    pub fn is_at_least(&self, major: u32, minor: u32) -> bool {
        self.version.split('.').map_while(|it| it.parse::<u32>().ok()).ge([major, minor])
    }

    /// `xkb_keysym_from_name`, which gives 0 for an unknown name.
    pub fn keysym_from_name(&self, name: &str) -> u32 {
        // SAFETY: the name ends in a NUL.
        unsafe { (self.functions.xkb_keysym_from_name)(c_string(name).as_ptr(), 0) }
    }

    /// `xkb_keysym_get_name`.
    pub fn keysym_name(&self, keysym: u32) -> String {
        // SAFETY: the buffer has that size.
        printed(|buffer, size| unsafe {
            (self.functions.xkb_keysym_get_name)(keysym, buffer, size)
        })
    }

    /// `xkb_keysym_to_upper`.
    pub fn keysym_to_upper(&self, keysym: u32) -> u32 {
        // SAFETY: it takes any number.
        unsafe { (self.functions.xkb_keysym_to_upper)(keysym) }
    }

    /// `xkb_keysym_to_lower`.
    pub fn keysym_to_lower(&self, keysym: u32) -> u32 {
        // SAFETY: it takes any number.
        unsafe { (self.functions.xkb_keysym_to_lower)(keysym) }
    }

    /// `xkb_keysym_to_utf32`, which gives 0 for no character.
    pub fn keysym_to_utf32(&self, keysym: u32) -> u32 {
        // SAFETY: it takes any number.
        unsafe { (self.functions.xkb_keysym_to_utf32)(keysym) }
    }

    /// `xkb_utf32_to_keysym`.
    pub fn utf32_to_keysym(&self, code_point: u32) -> u32 {
        // SAFETY: it takes any number.
        unsafe { (self.functions.xkb_utf32_to_keysym)(code_point) }
    }
}
