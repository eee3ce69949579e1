//! The models, layouts, variants and options that a user can choose from, with their descriptions.
//!
//! ```
//! use keyloom::compile::Context;
//! use keyloom::registry::Registry;
//!
//! let registry = Registry::load(&Context::new(), "evdev")?;
//! let german = registry.layout("de").expect("xkeyboard-config has it");
//! assert_eq!(german.entry.description, "German");
//! assert!(german.variants.iter().any(|variant| variant.name == "neo"));
//! # Ok::<(), keyloom::diagnostic::Diagnostic>(())
//! ```

mod merge;
mod parse;
mod xml;

use std::io;

use crate::compile::Context;
use crate::compile::source::read_regular_file;
use crate::diagnostic::{Code, Diagnostic};
use crate::encoding;

/// What the registry says of one model, layout, variant, option or group of options.
///
/// A text that the registry does not give is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Entry {
    /// The name to put in [`Names`](crate::Names), such as `de`.
    pub name: String,
    /// The name to show, in English, such as `German`.
    pub description: String,
    /// A few letters for a status bar.
    pub short_description: String,
    /// Who makes a model.
    pub vendor: String,
    /// ISO 639 codes. A variant that lists none has those of its layout.
    pub languages: Vec<String>,
    /// ISO 3166 codes. A variant that lists none has those of its layout.
    pub countries: Vec<String>,
    /// Whether it is one of the rarely used entries, which menus tend to hide.
    pub exotic: bool,
}

/// A layout with its variants.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
#[doc(alias = "rxkb_layout")]
pub struct Layout {
    /// The layout itself.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub entry: Entry,
    /// Its variants.
    pub variants: Vec<Entry>,
}

/// Options that belong together, such as the ways to switch layouts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
#[doc(alias = "rxkb_option_group")]
pub struct OptionGroup {
    /// The group itself.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub entry: Entry,
    /// Whether several of its options make sense at once.
    pub allows_multiple: bool,
    /// Its options.
    pub options: Vec<Entry>,
}

/// Everything that the registry files of one set of rules list.
///
/// ```
/// use keyloom::compile::Context;
/// use keyloom::registry::Registry;
///
/// let registry = Registry::load(&Context::new(), "evdev")?;
/// assert!(registry.options().any(|option| option.name == "caps:escape"));
/// # Ok::<(), keyloom::diagnostic::Diagnostic>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
#[doc(alias = "rxkb_context", alias = "xkbregistry")]
pub struct Registry {
    /// The keyboard models.
    pub models: Vec<Entry>,
    /// The layouts.
    pub layouts: Vec<Layout>,
    /// The options, in their groups.
    pub option_groups: Vec<OptionGroup>,
    /// What was wrong with the files. All that comes before a fault in a file is listed.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub warnings: Vec<Diagnostic>,
}

impl Registry {
    /// Reads `rules/RULES.xml` and `rules/RULES.extras.xml` in every folder of the search path.
    ///
    /// Entries of one name are merged, and where they disagree the earlier folder wins. So a user's
    /// file can add a variant to a stock layout by giving no more than the layout's name.
    ///
    /// # Errors
    ///
    /// Fails only if no folder has either file.
    #[doc(alias = "rxkb_context_parse")]
    pub fn load(context: &Context, rules: &str) -> Result<Self, Diagnostic> {
        let mut registry = Self::default();
        let mut found = false;
        for folder in context.search_path() {
            for suffix in ["xml", "extras.xml"] {
                let path = folder.join("rules").join(format!("{rules}.{suffix}"));
                let label = path.display().to_string();
                match read_regular_file(&path) {
                    Ok(bytes) => parse::append(&mut registry, &label, &encoding::decode(&bytes)),
                    Err(error) if is_absent(&error) => continue,
                    Err(error) => registry.warnings.push(Diagnostic::warning(
                        Code::UnreadableFile,
                        format!("cannot read `{label}`: {error}"),
                    )),
                }
                found = true;
            }
        }
        if !found {
            let missing =
                Diagnostic::error(Code::MissingFile, format!("no registry `rules/{rules}.xml`"));
            return Err(context.search_path().iter().fold(missing, |missing, folder| {
                missing.noting(format!("looked in {}", folder.display()))
            }));
        }
        registry.merge_namesakes();
        Ok(registry)
    }

    /// The layout with this name.
    pub fn layout(&self, name: &str) -> Option<&Layout> {
        self.layouts.iter().find(|layout| layout.entry.name == name)
    }

    /// The options of all groups.
    pub fn options(&self) -> impl Iterator<Item = &Entry> {
        self.option_groups.iter().flat_map(|group| &group.options)
    }
}

fn is_absent(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}
