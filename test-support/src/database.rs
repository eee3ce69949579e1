use std::env;
use std::path::PathBuf;

/// Where the `xkb-data` package installs xkeyboard-config.
pub const SYSTEM_DATABASE: &str = "/usr/share/X11/xkb";

/// The databases that `KEYLOOM_TEST_XKB_ROOTS` lists, separated by colons.
pub fn further_databases() -> Vec<PathBuf> {
    let list = env::var_os("KEYLOOM_TEST_XKB_ROOTS").unwrap_or_default();
    env::split_paths(&list)
        .filter(|root| !root.as_os_str().is_empty())
        .inspect(|root| {
            assert!(root.join("rules").is_dir(), "{} is no layout database", root.display())
        })
        .collect()
}
