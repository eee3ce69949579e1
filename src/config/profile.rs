//! A choice of keymap and settings, and how one choice is laid over another.

use super::Source;
use super::tap_hold::TapHoldEntry;
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{Components, Names};
use crate::settings::{SettingError, Settings};

/// The names and the components, as both file formats spell them.
pub(super) const KEYMAP_FIELDS: [&str; 10] = [
    "rules", "model", "layout", "variant", "options", "keycodes", "types", "compat", "symbols",
    "geometry",
];

/// A keymap and settings, as far as they are given.
///
/// ```
/// use keyloom::config::Profile;
/// use keyloom::Names;
///
/// let (mut file, mut flags) = (Profile::default(), Profile::default());
/// file.names = Names::new().layout("de").variant("neo");
/// file.set("sticky-keys", "true")?;
/// flags.names = Names::new().layout("us");
///
/// let both = flags.over(&file);
/// assert_eq!((both.names.variant.as_deref(), both.settings().sticky_keys), (None, true));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Profile {
    /// The names for the rules.
    pub names: Names,
    /// Expressions in place of what the rules give.
    pub components: Components,
    /// A whole keymap. It leaves the names, and all components but the geometry, without effect.
    pub keymap: Option<Source>,
    /// xmodmap files to apply, in order. An empty list overrides an inherited one.
    pub xmodmap: Option<Vec<Source>>,
    /// The dual-role keys. An empty list overrides an inherited one.
    pub(super) tap_hold: Option<Vec<TapHoldEntry>>,
    /// Each setting that is given, once, with a value that it is known to take.
    assignments: Vec<(String, String)>,
}

impl Profile {
    /// Gives a setting, with the name and the text that [`Settings::set`] takes.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), SettingError> {
        Settings::default().set(name, value)?;
        self.assignments.retain(|(earlier, _)| earlier != name);
        self.assignments.push((name.to_owned(), value.to_owned()));
        Ok(())
    }

    /// The settings that are given, and the defaults for the rest.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        for (name, value) in &self.assignments {
            // `set` has tried each of them.
            let _ = settings.set(name, value);
        }
        settings
    }

    /// This profile, with what it does not give taken from `base`.
    ///
    /// What would undo a given choice is not taken: a layout inherits no variant and no symbols,
    /// and names inherit no whole keymap.
    #[must_use]
    pub fn over(&self, base: &Self) -> Self {
        let mut all = base.clone();
        if self.keymap.is_some() || self.names_a_keymap() {
            all.keymap.clone_from(&self.keymap);
        }
        if self.names.layout.is_some() {
            all.names.variant = None;
            all.components.symbols.clear();
        }
        for field in KEYMAP_FIELDS {
            if let Some(value) = self.field(field) {
                all.set_field(field, value);
            }
        }
        all.xmodmap = self.xmodmap.clone().or(all.xmodmap);
        all.tap_hold = self.tap_hold.clone().or(all.tap_hold);
        let is_given = |name: &String| self.assignments.iter().any(|(given, _)| given == name);
        all.assignments.retain(|(name, _)| !is_given(name));
        all.assignments.extend_from_slice(&self.assignments);
        all
    }

    /// Whether it has names or components that a whole keymap would leave without effect.
    pub(super) fn names_a_keymap(&self) -> bool {
        KEYMAP_FIELDS.iter().any(|&field| field != "geometry" && self.field(field).is_some())
    }

    /// Whether it says anything that can change the keys.
    pub(super) fn affects_keymap(&self) -> bool {
        self.names_a_keymap() || self.keymap.is_some() || self.xmodmap.is_some()
    }

    /// The files that it names.
    pub(super) fn sources(&self) -> impl Iterator<Item = &Source> {
        self.keymap.iter().chain(self.xmodmap.iter().flatten())
    }

    fn field(&self, field: &str) -> Option<&str> {
        let Self { names, components, .. } = self;
        let component = match field {
            "rules" => return names.rules.as_deref(),
            "model" => return names.model.as_deref(),
            "layout" => return names.layout.as_deref(),
            "variant" => return names.variant.as_deref(),
            "options" => return names.options.as_deref(),
            "keycodes" => &components.keycodes,
            "types" => &components.types,
            "compat" => &components.compat,
            "symbols" => &components.symbols,
            _ => &components.geometry,
        };
        Some(component.as_str()).filter(|expression| !expression.is_empty())
    }

    /// `field` is one of [`KEYMAP_FIELDS`].
    pub(super) fn set_field(&mut self, field: &str, value: impl Into<String>) {
        let (Self { names, components, .. }, value) = (self, value.into());
        match field {
            "rules" => names.rules = Some(value),
            "model" => names.model = Some(value),
            "layout" => names.layout = Some(value),
            "variant" => names.variant = Some(value),
            "options" => names.options = Some(value),
            "keycodes" => components.keycodes = value,
            "types" => components.types = value,
            "compat" => components.compat = value,
            "symbols" => components.symbols = value,
            _ => components.geometry = value,
        }
    }
}

impl From<SettingError> for Diagnostic {
    fn from(error: SettingError) -> Self {
        match error {
            SettingError::UnknownName { name, suggestion } => {
                Self::error(Code::UnknownField, format!("unknown setting `{name}`"))
                    .suggesting(suggestion)
                    .noting("`keyloom settings` lists them all")
            }
            error => Self::error(Code::InvalidValue, error.to_string()),
        }
    }
}
