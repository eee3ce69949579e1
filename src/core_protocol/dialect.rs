//! The X server's rules, or the specification's.

/// Whose rules apply where the X server departs from the protocol specification.
///
/// `docs/compatibility.md` lists the differences.
///
/// ```
/// use keyloom::core_protocol::{Dialect, Editor};
/// use keyloom::{Keycode, Keymap, Names};
///
/// let keymap = Keymap::from_names(&Names::new().layout("us"))?;
/// let mut modifiers: [Vec<Keycode>; 8] = Default::default();
/// modifiers[1..3].fill(vec![Keycode::new(66)]);
///
/// // Only the specification lets Caps Lock be both Lock and Control.
/// let request = |dialect| Editor::with_dialect(&keymap, dialect).set_modifier_mapping(&modifiers);
/// assert!(request(Dialect::Server).is_err());
/// assert!(request(Dialect::Specification).is_ok());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// What the X.Org server does, and so what X clients expect.
    #[default]
    Server,
    /// What the XKB protocol specification says.
    Specification,
}
