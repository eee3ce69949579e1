//! The core protocol in both directions, against the specification and against a real X server.

mod by_names;
mod database;
mod edits;
mod generated;
mod keys;
mod mapping;
mod probe;
mod read_keymap;
mod requests;
mod server;
mod server_copy;
mod specification;
mod stable;
mod states;
mod xmodmap;

use keyloom::compile::Context;
use keyloom::{Group, Keycode, Keymap, Keysym, Names, keysym};
use test_support::SYSTEM_DATABASE;

/// The compiler, with the database that the X server reads and no other.
fn context() -> Context {
    Context::with_search_path([SYSTEM_DATABASE])
}

fn names(layout: &str, variant: &str, options: &str) -> Names {
    Names::new().rules("evdev").model("pc105").layout(layout).variant(variant).options(options)
}

fn compiled(names: &Names) -> Keymap {
    context().compile_names(names).unwrap_or_else(|error| panic!("{names:?}: {error}")).keymap
}

fn layout(layout: &str) -> Keymap {
    compiled(&names(layout, "", ""))
}

/// Keymap text with evdev's keycodes, the stock types, and these statements.
fn text(compat: &str, symbols: &str) -> String {
    let (keycodes, types) = (r#"include "evdev""#, r#"include "complete""#);
    let sections =
        [("keycodes", keycodes), ("types", types), ("compat", compat), ("symbols", symbols)];
    format!(
        "xkb_keymap {{\n{}}};",
        sections.map(|(name, body)| format!("xkb_{name} {{ {body} }};\n")).concat()
    )
}

fn keymap(compat: &str, symbols: &str) -> Keymap {
    let text = text(compat, symbols);
    context().compile_text("test", text.as_bytes()).unwrap_or_else(|error| panic!("{error}")).keymap
}

/// Keysyms by name, with `_` for `NoSymbol`.
fn row(names: &str) -> Vec<Keysym> {
    let named = |name| keysym::from_name(name).unwrap_or_else(|| panic!("no keysym {name}"));
    names
        .split_whitespace()
        .map(|it| if it == "_" { Keysym::NoSymbol } else { named(it) })
        .collect()
}

/// The inverse of [`row`].
fn spelled(row: impl IntoIterator<Item = Keysym>) -> String {
    let name =
        |it| if it == Keysym::NoSymbol { "_".to_owned() } else { keysym::name(it).to_string() };
    row.into_iter().map(name).collect::<Vec<_>>().join(" ")
}

fn group(number: usize) -> Group {
    Group::new(number - 1).unwrap()
}

const AC01: Keycode = Keycode::new(38);
const CAPS: Keycode = Keycode::new(66);
