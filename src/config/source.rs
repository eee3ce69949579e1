//! Where the text of a keymap, an xmodmap file or a configuration comes from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::ConfigError;
use crate::compile::Context;
use crate::compile::source::{read_regular_file, unreadable};
use crate::compile::syntax::{BlockKind, Headers};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::encoding;

/// Where a text comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// A regular file, which is read anew at each load.
    File(PathBuf),
    /// Text that is at hand.
    Text(Text),
    /// A keymap in the folder `keymap` of the search path, written `file` or `file(name)`.
    Database(String),
}

/// The content of a [`Source`], in any encoding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    /// What diagnostics call it.
    pub label: String,
    /// The content.
    pub bytes: Arc<[u8]>,
}

impl Source {
    /// The content. Only [`Self::Database`] uses the context.
    pub fn read(&self, context: &Context) -> Result<Text, ConfigError> {
        match self {
            Self::File(path) => read_file(path),
            Self::Text(text) => Ok(text.clone()),
            Self::Database(name) => read_from_database(name, context),
        }
    }

    pub(super) fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

pub(super) fn read_file(path: &Path) -> Result<Text, ConfigError> {
    let label = path.display().to_string();
    let bytes = read_regular_file(path).map_err(|error| unreadable(&label, &error))?;
    Ok(Text { label, bytes: bytes.into() })
}

fn read_from_database(written: &str, context: &Context) -> Result<Text, ConfigError> {
    let named = written.strip_suffix(')').and_then(|rest| rest.split_once('('));
    let (file, name) = named.map_or((written, None), |(file, name)| (file, Some(name)));
    let folders = || context.search_path().iter().map(|folder| folder.join("keymap"));
    let Some(path) = folders().map(|folder| folder.join(file)).find(|path| path.exists()) else {
        let missing = Diagnostic::error(Code::MissingFile, format!("there is no keymap `{file}`"));
        let looked_in = |folder: PathBuf| format!("looked in {}", folder.display());
        return Err(folders().map(looked_in).fold(missing, Diagnostic::noting).into());
    };
    let text = read_file(&path)?;
    name.map_or(Ok(text.clone()), |name| keymap_named(name, text))
}

/// One of the keymaps in a file, with its lines numbered as before.
fn keymap_named(name: &str, Text { label, bytes }: Text) -> Result<Text, ConfigError> {
    let text = encoding::decode(&bytes);
    let keymaps: Vec<_> = Headers::new(&text).filter(|it| it.kind == BlockKind::Keymap).collect();
    let Some(index) = keymaps.iter().position(|keymap| keymap.name == name) else {
        let error = Diagnostic::error(Code::MissingSection, format!("`{label}` has no `{name}`"));
        return Err(error
            .suggesting(closest(name, keymaps.iter().map(|it| it.name.as_str())))
            .into());
    };
    let (before, rest) = text.split_at(keymaps[index].start);
    let length = keymaps.get(index + 1).map_or(rest.len(), |next| next.start - before.len());
    // The flags of the next keymap stand before its keyword.
    let end = rest[..length].rfind('}').map_or(length, |brace| brace + 1);
    let alone = "\n".repeat(before.matches('\n').count()) + &rest[..end];
    Ok(Text { label, bytes: alone.as_bytes().into() })
}
