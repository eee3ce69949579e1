//! The two ways to name a keymap: by rules, or by components.

use super::environment::environment;

/// Rules, model, layout, variant and options, as `setxkbmap` and `xkbcli` take them.
///
/// A name that is not given comes from `XKB_DEFAULT_RULES`, `XKB_DEFAULT_MODEL` and so on, and then
/// from the defaults `evdev`, `pc105` and `us`.
///
/// ```
/// let names = keyloom::Names::new().layout("us,ru").options("grp:alt_shift_toggle");
/// assert_eq!(names.layout.as_deref(), Some("us,ru"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
#[non_exhaustive]
#[doc(alias = "RMLVO", alias = "xkb_rule_names", alias = "XkbConfig", alias = "XkbRF_VarDefsRec")]
pub struct Names {
    /// The rules file.
    pub rules: Option<String>,
    /// The keyboard model.
    pub model: Option<String>,
    /// Layouts, separated by commas.
    pub layout: Option<String>,
    /// A variant for each layout, separated by commas.
    pub variant: Option<String>,
    /// Options, separated by commas. An empty list overrides `XKB_DEFAULT_OPTIONS`.
    pub options: Option<String>,
}

impl Names {
    /// No name given.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the rules file.
    #[must_use]
    pub fn rules(self, rules: impl Into<String>) -> Self {
        Self { rules: Some(rules.into()), ..self }
    }

    /// Sets the model.
    #[must_use]
    pub fn model(self, model: impl Into<String>) -> Self {
        Self { model: Some(model.into()), ..self }
    }

    /// Sets the layouts.
    #[must_use]
    pub fn layout(self, layout: impl Into<String>) -> Self {
        Self { layout: Some(layout.into()), ..self }
    }

    /// Sets the variants.
    #[must_use]
    pub fn variant(self, variant: impl Into<String>) -> Self {
        Self { variant: Some(variant.into()), ..self }
    }

    /// Sets the options.
    #[must_use]
    pub fn options(self, options: impl Into<String>) -> Self {
        Self { options: Some(options.into()), ..self }
    }

    /// These names with all five given, from the environment and the defaults, and with no
    /// spaces around the commas.
    #[must_use]
    pub fn with_defaults(&self) -> Self {
        let tidy = |list: &str| list.split(',').map(str::trim).collect::<Vec<_>>().join(",");
        let given =
            |name: &Option<String>| name.as_deref().map(tidy).filter(|name| !name.is_empty());
        let inherited =
            |variable| given(&environment(variable).and_then(|it| it.into_string().ok()));
        let or_default = |name, variable, default: &str| {
            Some(given(name).or_else(|| inherited(variable)).unwrap_or_else(|| default.to_owned()))
        };
        // The environment's variant belongs to the environment's layout.
        let variant = given(&self.variant)
            .or_else(|| given(&self.layout).is_none().then(|| inherited("XKB_DEFAULT_VARIANT"))?);
        let options =
            self.options.as_deref().map(tidy).or_else(|| inherited("XKB_DEFAULT_OPTIONS"));
        Self {
            rules: or_default(&self.rules, "XKB_DEFAULT_RULES", "evdev"),
            model: or_default(&self.model, "XKB_DEFAULT_MODEL", "pc105"),
            layout: or_default(&self.layout, "XKB_DEFAULT_LAYOUT", "us"),
            variant: Some(variant.unwrap_or_default()),
            options: Some(options.unwrap_or_default()),
        }
    }
}

/// An expression such as `pc+us+ru:2` for each section of a keymap. An empty one is not given.
///
/// ```
/// use keyloom::Names;
/// use keyloom::compile::Context;
///
/// let components = Context::new().resolve(&Names::new().layout("us,ru"))?.components;
/// assert!(components.symbols.starts_with("pc+us+ru:2"));
/// # Ok::<(), keyloom::compile::CompileError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
#[non_exhaustive]
#[doc(alias = "KcCGST", alias = "xkb_component_names", alias = "XkbComponentNamesRec")]
pub struct Components {
    /// The names of the keys.
    pub keycodes: String,
    /// The key types.
    pub types: String,
    /// Interpretations and indicators.
    pub compat: String,
    /// The keysyms.
    pub symbols: String,
    /// The picture of the keyboard.
    pub geometry: String,
}
