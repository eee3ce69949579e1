//! The folders that hold layout databases.

use std::path::PathBuf;

use crate::keymap::environment;

const SYSTEM_FOLDER: &str = "/usr/share/X11/xkb";
const EXTRA_FOLDER: &str = "/etc/xkb";

fn from_environment(variable: &str) -> Option<PathBuf> {
    environment(variable).map(PathBuf::from)
}

/// What `%H` stands for.
pub(crate) fn home() -> Option<PathBuf> {
    from_environment("HOME")
}

/// What `%S` stands for, less the component's folder.
pub(crate) fn system() -> PathBuf {
    from_environment("XKB_CONFIG_ROOT").unwrap_or_else(|| SYSTEM_FOLDER.into())
}

/// What `%E` stands for, less the component's folder.
pub(crate) fn extra() -> PathBuf {
    from_environment("XKB_CONFIG_EXTRA_PATH").unwrap_or_else(|| EXTRA_FOLDER.into())
}

pub(crate) fn default_folders() -> Vec<PathBuf> {
    let home = home();
    let config =
        from_environment("XDG_CONFIG_HOME").or_else(|| Some(home.as_ref()?.join(".config")));
    let own = [config.map(|config| config.join("xkb")), home.map(|home| home.join(".xkb"))];
    own.into_iter().flatten().chain([extra(), system()]).collect()
}

/// Replaces `%H`, `%S`, `%E` and `%%` in the name of an included file of the folder `component`.
pub(crate) fn expand(name: &str, component: &str) -> Result<String, String> {
    let mut expanded = String::new();
    let mut characters = name.chars();
    while let Some(character) = characters.next() {
        if character != '%' {
            expanded.push(character);
            continue;
        }
        let folder = match characters.next() {
            Some('%') => "%".into(),
            Some('H') => home().ok_or("`%H` stands for the home folder, but HOME is not set")?,
            Some('S') => system().join(component),
            Some('E') => extra().join(component),
            _ => return Err(format!("`{name}` has a `%` that is not `%H`, `%S`, `%E` or `%%`")),
        };
        expanded.push_str(&folder.to_string_lossy());
    }
    Ok(expanded)
}
