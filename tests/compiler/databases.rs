//! Every layout, variant, option and model of whole databases.
//!
//! `KEYLOOM_TEST_MIXES` is the number of random mixes on each database, and `KEYLOOM_TEST_SEED`
//! chooses them.

use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf};

use keyloom::compile::{Compiled, Context};
use keyloom::diagnostic::Diagnostic;
use keyloom::{Keycode, Keymap, Names};
use test_support::libxkbcommon::Library;
use test_support::{SYSTEM_DATABASE, further_databases};

use crate::catalogue::Catalogue;
use crate::oracle::kbvm::Kbvm;
use crate::oracle::libxkbcommon::Libxkbcommon;
use crate::oracle::{differences, differences_on};
use crate::outputs::{agrees_with_current, check_outputs};

#[test]
fn a_sample_agrees_with_the_systems_libxkbcommon() {
    let database = Path::new(SYSTEM_DATABASE);
    let all = Catalogue::of(database);
    let cases = [all.layouts(), all.options(), all.models(), all.mixes(500, 1)].concat();
    let sample: Vec<_> = cases.into_iter().step_by(19).collect();
    assert_no_failures(failures(database, &sample, Library::system()));
}

#[test]
#[ignore = "long"]
fn ci_layouts_and_variants() {
    check_all(Catalogue::layouts);
}

#[test]
#[ignore = "long"]
fn ci_options() {
    check_all(Catalogue::options);
}

#[test]
#[ignore = "long"]
fn ci_models() {
    check_all(Catalogue::models);
}

#[test]
#[ignore = "long"]
fn ci_mixes() {
    let number = |name, default| env::var(name).map_or(default, |it| it.parse().expect(name));
    let (count, seed) = (number("KEYLOOM_TEST_MIXES", 250), number("KEYLOOM_TEST_SEED", 0x6b6c));
    check_all(|catalogue| catalogue.mixes(count as usize, seed));
}

fn check_all(cases: impl Fn(&Catalogue) -> Vec<Names>) {
    let further = further_databases();
    assert!(!further.is_empty(), "KEYLOOM_TEST_XKB_ROOTS must name a current layout database");
    let databases = [PathBuf::from(SYSTEM_DATABASE)].into_iter().chain(further);
    let of = |it: PathBuf| failures(&it, &cases(&Catalogue::of(&it)), Library::current());
    assert_no_failures(databases.flat_map(of).collect());
}

fn assert_no_failures(failures: Vec<String>) {
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures.join("\n"));
}

fn failures(database: &Path, cases: &[Names], library: &'static Library) -> Vec<String> {
    let (mut failures, mut refused) = (Vec::new(), 0);
    for names in cases {
        let ours = Context::with_search_path([database]).compile_names(names);
        let problem = match (ours, Libxkbcommon::from_names(library, &[database], names)) {
            (Ok(ours), Ok(mut theirs)) => check(&ours, &mut theirs, database, names).err(),
            // The rules send some models to a vendor's file, which lacks most variants.
            (Err(_), Err(_)) => {
                refused += 1;
                None
            }
            (Err(error), Ok(_)) => Some(error.to_string()),
            (Ok(_), Err(problem)) => Some(problem),
        };
        failures.extend(problem.map(|it| format!("{} {names:?}: {it}", database.display())));
    }
    println!("{}: {} cases, {refused} refused by both", database.display(), cases.len());
    assert!(refused * 10 < cases.len());
    failures
}

fn check(
    Compiled { keymap, warnings, .. }: &Compiled,
    theirs: &mut Libxkbcommon,
    database: &Path,
    names: &Names,
) -> Result<(), String> {
    if theirs.library.is_at_least(1, 13) {
        agrees_with_current(keymap, theirs)?;
    } else {
        agrees_with_old(keymap, theirs, database, names)?;
    }
    // The registries list a few options for which the rules have nothing, and that is worth a word.
    let is_of_idle_option =
        |it: &&Diagnostic| it.location.is_none() && it.message.contains("option `");
    match warnings.iter().find(|it| !is_of_idle_option(it)) {
        Some(warning) => Err(warning.to_string()),
        None => check_outputs(keymap),
    }
}

/// Where a rule of docs/compatibility.md departs from an old libxkbcommon, kbvm decides.
fn agrees_with_old(
    keymap: &Keymap,
    old: &mut Libxkbcommon,
    database: &Path,
    names: &Names,
) -> Result<(), String> {
    let found = differences(keymap, old);
    // Both keep a second group that 1.13 drops, and the old one may drop the first in its place.
    if !found.is_empty() && has_a_layout_with_two_groups(database, names) {
        return Ok(());
    }
    let is_explained =
        |keycode| keymap.key(keycode).is_some_and(|it| old.is_outdated_on(keymap, it));
    if let Some((_, problem)) = found.iter().find(|(keycode, _)| !is_explained(**keycode)) {
        return Err(problem.clone());
    }
    let keycodes: Vec<_> = found.into_keys().collect();
    unexplained(
        keymap,
        differences_on(&keycodes, keymap, &mut Kbvm::from_names(&[database], names)),
    )
}

fn has_a_layout_with_two_groups(database: &Path, names: &Names) -> bool {
    let [layouts, variants] =
        [&names.layout, &names.variant].map(|it| it.as_deref().unwrap().split(','));
    layouts.zip(variants).any(|(layout, variant)| {
        let alone = names.clone().layout(layout).variant(variant);
        let alone = Libxkbcommon::from_names(Library::system(), &[database], &alone);
        alone.is_ok_and(|it| it.keymap.layout_count() > 1)
    })
}

/// The first difference from kbvm that no rule of docs/compatibility.md covers.
fn unexplained(keymap: &Keymap, found: BTreeMap<Keycode, String>) -> Result<(), String> {
    let is_explained = |keycode| keymap.key(keycode).is_some_and(Kbvm::chooses_otherwise_on);
    found.into_iter().find(|(keycode, _)| !is_explained(*keycode)).map_or(Ok(()), |it| Err(it.1))
}
