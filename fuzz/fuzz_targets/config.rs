//! A configuration file in each format, and the same bytes as a key script.
#![no_main]

use keyloom::config::Config;
use keyloom::script;
use keyloom_fuzz::EVERY_ACTION;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    for name in ["keyboard.toml", "X0-config.keyboard", "unmarked"] {
        match Config::parse(name, text) {
            Ok(config) => {
                config.profile.settings().validate().unwrap();
                for device in &config.devices {
                    device.profile.over(&config.profile).settings().validate().unwrap();
                }
            }
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
    if let Err(errors) = script::parse("fuzz", text, &EVERY_ACTION) {
        assert!(!errors.is_empty());
    }
});
