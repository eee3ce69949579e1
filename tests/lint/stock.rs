//! Nothing that a database has gets a warning, and neither does a dump of it.

use std::fs;

use keyloom::compile::Context;
use keyloom::diagnostic::{Code, Diagnostic};
use keyloom::lint;
use keyloom::registry::Registry;
use keyloom::serialize::Format;
use test_support::SYSTEM_DATABASE;
use test_support::libxkbcommon::Library;

use crate::{Folder, assert_none, assert_one, databases, names};

#[test]
fn some_stock_layouts_options_and_files() {
    check_databases(25);
}

#[test]
#[ignore = "takes ten seconds"]
fn ci_every_stock_layout_option_and_file() {
    check_databases(1);
}

fn check_databases(step: usize) {
    for database in databases() {
        let context = Context::with_search_path([&database]);
        let registry = Registry::load(&context, "evdev").unwrap();
        let layouts: Vec<_> =
            registry.layouts.iter().filter(|it| it.entry.name != "custom").collect();
        let variants = layouts.iter().flat_map(|layout| {
            let variants = layout.variants.iter().map(|variant| variant.name.as_str());
            variants.chain([""]).map(|variant| names(&layout.entry.name, "").variant(variant))
        });
        let options = registry
            .options()
            .filter(|it| it.name != "custom:types")
            .map(|option| names("us,de", &option.name));
        let (mut found, mut count) = (Vec::<Diagnostic>::new(), 0);
        for names in variants.chain(options).step_by(step) {
            let compiler = context.compile_names(&names).unwrap().warnings;
            assert!(compiler.is_empty() || names.options.as_deref() != Some(""), "{compiler:?}");
            let all = lint::check_names(&context, &names, &Default::default());
            found.extend(all.into_iter().filter(|it| !compiler.contains(it)));
            count += 1;
        }
        let files = layouts.iter().map(|layout| format!("symbols/{}", layout.entry.name));
        for file in ["rules/evdev", "symbols/pc", "symbols/latin"]
            .map(String::from)
            .into_iter()
            .chain(files)
            .step_by(step)
        {
            // From outside: the search path has another database, or the same.
            let context = Context::with_search_path([SYSTEM_DATABASE]);
            found.extend(lint::check_file(&context, database.join(file), &names("us", "")));
        }
        println!("{count} layouts, variants and options of {}", database.display());
        assert_none(&found);
        assert!(count > 700 / step);
    }
}

#[test]
fn dumps_of_stock_keymaps() {
    let context = Context::with_search_path([SYSTEM_DATABASE]);
    for (layout, variant) in [("us", ""), ("ru", ""), ("de", "neo"), ("us,ru,fr", "")] {
        let ours = context.compile_names(&names(layout, "").variant(variant)).unwrap().keymap;
        let theirs = Library::newest().context(&[SYSTEM_DATABASE.as_ref()]);
        let theirs = theirs.keymap_from_names(["evdev", "pc105", layout, variant, ""]).unwrap();
        for text in [ours.to_text(Format::Client), ours.to_text(Format::Full), theirs.to_text()] {
            assert_none(&lint::check_keymap(&context, layout, text.as_bytes()));
        }
    }
    let text = context.compile_names(&names("us", "")).unwrap().keymap.to_text(Format::Full);
    let edited = text.replace("[q, Q]", "[q, Q, at]");
    let found = lint::check_keymap(&context, "edited", edited.as_bytes());
    assert_eq!(found.iter().map(|it| it.code).collect::<Vec<_>>(), [Code::UnreachableLevel]);
}

#[test]
fn a_layout_that_is_saved_among_the_stock_ones_is_the_users() {
    let wrong = "xkb_symbols { key <AC01> { [ b ] };\ninclude \"us\" };";
    for name in ["custom", "mine"] {
        let mut folder = Folder::on(SYSTEM_DATABASE).with(&format!("symbols/{name}"), wrong);
        for copied in ["keycodes/evdev", "rules/evdev.xml"] {
            folder = folder.with(copied, fs::read(format!("{SYSTEM_DATABASE}/{copied}")).unwrap());
        }
        assert_one(&folder.check(&names(name, "")), Code::OverwrittenKey, 1, &[]);
        assert_one(&folder.check_file(&format!("symbols/{name}")), Code::OverwrittenKey, 1, &[]);
    }
}

#[test]
fn an_unchanged_copy_of_a_stock_file() {
    let copy = fs::read(format!("{SYSTEM_DATABASE}/symbols/jp")).unwrap();
    assert_none(&Folder::on(SYSTEM_DATABASE).with("copies/jp", copy).check_file("copies/jp"));
}
