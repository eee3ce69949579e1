//! A rules file, whose first line also gives the names, or a registry if the text starts with `<`.
#![no_main]

use std::fs;
use std::sync::LazyLock;

use keyloom::Names;
use keyloom::compile::Context;
use keyloom::registry::Registry;
use libfuzzer_sys::Corpus;
use tempfile::TempDir;

static DATABASE: LazyLock<TempDir> = LazyLock::new(|| {
    let database = TempDir::new().unwrap();
    fs::create_dir(database.path().join("rules")).unwrap();
    fs::write(database.path().join("rules/other"), "! model = types\n * = other\n").unwrap();
    database
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    let context = Context::with_search_path([DATABASE.path()]);
    if bytes.starts_with(b"<") {
        fs::write(DATABASE.path().join("rules/fuzz.xml"), bytes).unwrap();
        let registry = Registry::load(&context, "fuzz").unwrap();
        assert!(registry.layouts.iter().all(|layout| !layout.entry.name.is_empty()));
        return Corpus::Keep;
    }
    let text = String::from_utf8_lossy(bytes).replace('\0', "");
    // Includes stay inside the database, so that a finding does not depend on the machine.
    let includes = text.split_once("include").map_or("", |(_, rest)| rest);
    if includes.contains('/') || ["%H", "%S", "%E"].iter().any(|it| includes.contains(it)) {
        return Corpus::Reject;
    }
    fs::write(DATABASE.path().join("rules/fuzz"), bytes).unwrap();
    let mut words = text.lines().next().unwrap_or_default().split(' ').skip(1);
    let [model, layout, variant, options] = [(); 4].map(|()| words.next().unwrap_or_default());
    let names =
        Names::new().rules("fuzz").model(model).layout(layout).variant(variant).options(options);
    if let Err(error) = context.resolve(&names) {
        assert!(!error.to_string().is_empty());
    }
    Corpus::Keep
});
