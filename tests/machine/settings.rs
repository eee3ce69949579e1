//! Names, ranges and the table in the manual.

use std::time::Duration;

use keyloom::settings::Settings;

#[test]
fn a_value_out_of_range_is_refused_with_the_range_and_changes_nothing() {
    let mut settings = Settings::default();
    for (name, value, range) in [
        ("repeat-delay", "0", "from 1 to 65535"),
        ("slow-keys-delay", "-5", "from 1 to 65535"),
        ("mouse-keys-button", "6", "from 1 to 5"),
        ("bell-volume", "99999999999999999999", "from 0 to 100"),
        ("group-range", "33", "from 1 to 32"),
        ("sticky-keys", "perhaps", "true or false"),
    ] {
        let error = settings.set(name, value).unwrap_err().to_string();
        assert!(error.contains(name) && error.contains(range), "{error}");
    }
    assert_eq!(settings, Settings::default());
    settings.repeat_interval = Duration::ZERO;
    assert!(settings.validate().unwrap_err().to_string().contains("repeat-interval"));
}

#[test]
fn the_manual_has_every_setting_with_its_default() {
    let manual = include_str!("../../docs/settings.md");
    for setting in Settings::descriptions() {
        let row = format!("| `{}` | `{}` |", setting.name(), setting.value(&Settings::default()));
        assert!(manual.contains(&row), "{row}");
    }
}
