//! Every layout, variant, option and model of whole databases.

use std::path::{Path, PathBuf};

use keyloom::compile::Context;
use keyloom::serialize::Format;
use keyloom::{Keymap, Names};
use test_support::{SYSTEM_DATABASE, further_databases};

use crate::catalogue::Catalogue;
use crate::oracle::kbvm::Kbvm;
use crate::oracle::libxkbcommon::Libxkbcommon;
use crate::oracle::{compare, differences, differences_on, passes_xkbcomp};

#[test]
fn layouts_and_variants() {
    check_all(Catalogue::layouts);
}

#[test]
fn options() {
    check_all(Catalogue::options);
}

#[test]
fn models() {
    check_all(Catalogue::models);
}

#[test]
fn mixes() {
    check_all(|catalogue| catalogue.mixes(500));
}

fn check_all(cases: impl Fn(&Catalogue) -> Vec<Names>) {
    let mut failures = Vec::new();
    for database in [PathBuf::from(SYSTEM_DATABASE)].into_iter().chain(further_databases()) {
        let cases = cases(&Catalogue::of(&database));
        println!("{} cases in {}", cases.len(), database.display());
        for names in &cases {
            if let Err(problem) = check(&database, names) {
                let [model, layout, variant, options] =
                    [&names.model, &names.layout, &names.variant, &names.options]
                        .map(|name| name.clone().unwrap());
                failures.push(format!(
                    "{} {model} {layout}({variant}) {options}: {problem}",
                    database.display()
                ));
            }
        }
    }
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures.join("\n"));
}

fn check(database: &Path, names: &Names) -> Result<(), String> {
    let compiled = Context::with_search_path([database])
        .compile_names(names)
        .map_err(|error| error.to_string())?;
    let keymap = &compiled.keymap;
    // libxkbcommon 1.5 cannot read newer databases.
    if database == Path::new(SYSTEM_DATABASE) {
        agrees_with_libxkbcommon(keymap, database, names)?;
    } else {
        compare(keymap, &mut Kbvm::from_names(&[database], names))?;
    }
    if let Some(warning) = compiled.warnings.first() {
        return Err(warning.to_string());
    }
    check_outputs(keymap)
}

/// Where a rule of docs/compatibility.md departs from libxkbcommon 1.5, kbvm decides.
fn agrees_with_libxkbcommon(keymap: &Keymap, database: &Path, names: &Names) -> Result<(), String> {
    let mut libxkbcommon = Libxkbcommon::from_names(&[database], names)?;
    let found = differences(keymap, &mut libxkbcommon);
    let is_explained =
        |keycode| keymap.key(keycode).is_some_and(|key| libxkbcommon.is_outdated_on(key));
    if let Some((_, problem)) = found.iter().find(|(keycode, _)| !is_explained(**keycode)) {
        return Err(problem.clone());
    }
    let keycodes: Vec<_> = found.into_keys().collect();
    differences_on(&keycodes, keymap, &mut Kbvm::from_names(&[database], names))
        .into_values()
        .next()
        .map_or(Ok(()), Err)
}

/// Each audience reads from its text what keyloom reads from the keymap.
pub fn check_outputs(keymap: &Keymap) -> Result<(), String> {
    let full = Context::without_files()
        .compile_text("full", keymap.to_text(Format::Full).as_bytes())
        .map_err(|error| error.to_string())?;
    if full.keymap != *keymap || !full.warnings.is_empty() {
        let key = keymap.keys().find(|&key| full.keymap.key(key.keycode()) != Some(key));
        return Err(format!("the full text gives another keymap: {:?} {key:?}", full.warnings));
    }
    let client = keymap.to_text(Format::Client);
    let in_client_text = |problem| format!("in the client text, {problem}");
    compare(keymap, &mut Libxkbcommon::from_text_without_warning(&client)?)
        .map_err(in_client_text)?;
    compare(keymap, &mut Kbvm::from_text(&[], &client)?).map_err(in_client_text)?;
    passes_xkbcomp(&keymap.to_text(Format::Xwayland))
}
