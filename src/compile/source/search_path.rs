//! The folders that hold layout databases.

use std::path::PathBuf;

use crate::keymap::environment;

const SYSTEM_FOLDER: &str = "/usr/share/X11/xkb";
/// Where the database lies since xkeyboard-config 2.45, with [`SYSTEM_FOLDER`] as a link to it.
const VERSIONED_FOLDER: &str = "/usr/share/xkeyboard-config-2";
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
    let mut folders: Vec<_> = own.into_iter().flatten().chain([extra()]).collect();
    for parent in extension_parents() {
        let entries = parent.read_dir().into_iter().flatten().flatten();
        let first = folders.len();
        folders.extend(entries.map(|entry| entry.path()).filter(|path| path.is_dir()));
        folders[first..].sort_unstable();
    }
    folders.push(system());
    folders
}

/// The folders whose subfolders are the layouts that packages add.
fn extension_parents() -> Vec<PathBuf> {
    let root = from_environment("XKB_CONFIG_ROOT");
    let database = root.as_deref().unwrap_or(VERSIONED_FOLDER.as_ref()).components().as_path();
    let mut parents = match from_environment("XKB_CONFIG_VERSIONED_EXTENSIONS_PATH") {
        Some(parent) => vec![parent],
        None if root.is_some() => vec![database.with_added_extension("d")],
        None => vec![database.with_added_extension("d"), [SYSTEM_FOLDER, ".d"].concat().into()],
    };
    parents.push(
        from_environment("XKB_CONFIG_UNVERSIONED_EXTENSIONS_PATH")
            .unwrap_or_else(|| database.with_file_name("xkeyboard-config.d")),
    );
    parents.dedup();
    parents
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
