//! Every layout, variant, option and model of whole databases.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use keyloom::compile::Context;
use keyloom::diagnostic::Diagnostic;
use keyloom::{Keycode, Keymap, Names};
use test_support::{SYSTEM_DATABASE, further_databases};

use crate::catalogue::Catalogue;
use crate::oracle::kbvm::Kbvm;
use crate::oracle::libxkbcommon::Libxkbcommon;
use crate::oracle::{differences, differences_on};
use crate::outputs::check_outputs;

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
    let context = Context::with_search_path([database]);
    // libxkbcommon 1.5 cannot read newer databases.
    let is_system = database == Path::new(SYSTEM_DATABASE);
    let compiled = match context.compile_names(names) {
        Ok(compiled) => compiled,
        // The rules send some models to a vendor's file, which lacks most variants.
        Err(_) if is_system && Libxkbcommon::from_names(&[database], names).is_err() => {
            return Ok(());
        }
        Err(_) if !is_system && Kbvm::from_names(&[database], names).had_error => return Ok(()),
        Err(error) => return Err(error.to_string()),
    };
    let keymap = &compiled.keymap;
    if is_system {
        agrees_with_libxkbcommon(keymap, database, names)?;
    } else {
        let mut kbvm = Kbvm::from_names(&[database], names);
        unexplained(keymap, differences(keymap, &mut kbvm))?;
    }
    // The registries list a few options for which the rules have nothing, and that is worth a word.
    let is_of_idle_option =
        |it: &&Diagnostic| it.location.is_none() && it.message.contains("option `");
    if let Some(warning) = compiled.warnings.iter().find(|it| !is_of_idle_option(it)) {
        return Err(warning.to_string());
    }
    check_outputs(keymap)
}

/// Where a rule of docs/compatibility.md departs from libxkbcommon 1.5, kbvm decides.
fn agrees_with_libxkbcommon(keymap: &Keymap, database: &Path, names: &Names) -> Result<(), String> {
    let mut libxkbcommon = Libxkbcommon::from_names(&[database], names)?;
    let found = differences(keymap, &mut libxkbcommon);
    // Where a layout with two groups is one of several, it drops the first group in place of the second.
    let drops_wrong_group = !found.is_empty() && mixes_a_layout_with_two_groups(database, names);
    let is_explained = |keycode| {
        drops_wrong_group || keymap.key(keycode).is_some_and(|key| libxkbcommon.is_outdated_on(key))
    };
    if let Some((_, problem)) = found.iter().find(|(keycode, _)| !is_explained(**keycode)) {
        return Err(problem.clone());
    }
    let keycodes: Vec<_> = found.into_keys().collect();
    unexplained(
        keymap,
        differences_on(&keycodes, keymap, &mut Kbvm::from_names(&[database], names)),
    )
}

fn mixes_a_layout_with_two_groups(database: &Path, names: &Names) -> bool {
    let [layouts, variants] =
        [&names.layout, &names.variant].map(|it| it.as_deref().unwrap().split(','));
    layouts.zip(variants).skip(1).any(|(layout, variant)| {
        let alone =
            Libxkbcommon::from_names(&[database], &names.clone().layout(layout).variant(variant));
        alone.is_ok_and(|it| it.keymap.num_layouts() > 1)
    })
}

/// The first difference from kbvm that no rule of docs/compatibility.md covers.
fn unexplained(keymap: &Keymap, found: BTreeMap<Keycode, String>) -> Result<(), String> {
    let is_explained =
        |keycode| keymap.key(keycode).is_some_and(|key| Kbvm::chooses_otherwise_on(keymap, key));
    found.into_iter().find(|(keycode, _)| !is_explained(*keycode)).map_or(Ok(()), |it| Err(it.1))
}
