//! Whatever keymap the seat has, X11 clients accept the server's copy and read each key alike.

use std::ops::Range;

use keyloom::Keymap;
use keyloom::compile::Context;
use keyloom::keymap::Components;
use keyloom::serialize::Format;

use crate::database::seeded_mixes;
use crate::generated::generated;
use crate::probe::{Library, Probe};
use crate::server::{Server, assert_none};
use crate::{compiled, context, keymap, names};

fn read_alike(server: &Server, keymap: &Keymap, whole_keyboard: bool) -> Result<(), String> {
    let probe = Probe::of(server, keymap.group_count(), whole_keyboard)?;
    let libraries = [Library::LibxkbcommonX11, Library::Xlib];
    libraries.into_iter().find_map(|it| probe.difference(it, keymap)).map_or(Ok(()), Err)
}

/// xkbcomp must also load what it prints of the copy, with no key changed.
fn check_copy(server: &Server, keymap: &Keymap) -> Result<(), String> {
    server.load_text(&keymap.to_text(Format::Xwayland));
    read_alike(server, keymap, true)?;
    let xkbcomp = |arguments: &[&str], input: &[u8]| {
        let output = server.run("xkbcomp", "x11-xkb-utils", arguments, input);
        let complaint = String::from_utf8_lossy(&output.stderr).into_owned();
        if output.status.success() { Ok(output.stdout) } else { Err(complaint) }
    };
    let printed = xkbcomp(&["-w0", "-xkb", server.display(), "-"], b"")?;
    xkbcomp(&["-w0", "-", server.display()], &printed)?;
    read_alike(server, keymap, false).map_err(|problem| format!("after xkbcomp, {problem}"))
}

fn assert_copies(keymaps: impl IntoIterator<Item = (Keymap, String)>) {
    let server = Server::start();
    let failures = keymaps.into_iter().filter_map(|(keymap, source)| {
        check_copy(&server, &keymap).err().map(|problem| format!("{problem}\n{source}\n"))
    });
    assert_none(&failures.take(5).collect::<Vec<_>>());
}

fn assert_seeded_copies(seeds: Range<u64>) {
    let mixes = seeded_mixes(seeds.start, seeds.clone().count() / 5);
    let mixes = mixes.iter().map(|names| (compiled(names), format!("{names:?}")));
    assert_copies(seeds.map(generated).chain(mixes));
}

#[test]
fn keymaps_with_few_types_or_uneven_keys() {
    let mut basic = Components::default();
    basic.types = "basic".into();
    let us = names("us", "", "");
    let compat = r#"include "complete""#;
    let keymaps = [
        context().compile_names_with(&us, &basic).unwrap().keymap,
        Context::with_search_path([""; 0]).compile_names(&us).unwrap().keymap,
        context().compile_text("empty", b"xkb_keymap {};").unwrap().keymap,
        keymap(compat, r#"include "pc+de" key <AD03> { type[Group1] = "FOUR_LEVEL", [ e, E ] };"#),
        keymap(compat, r#"include "pc+de" key <AD03> { [ a, b, c, d, e, f ] };"#),
    ];
    assert_copies(keymaps.into_iter().zip(0..).map(|(it, index)| (it, format!("keymap {index}"))));
}

#[test]
fn generated_keymaps() {
    assert_seeded_copies(0..20);
}

#[test]
#[ignore = "takes half a minute"]
fn ci_further_generated_keymaps() {
    assert_seeded_copies(20..170);
}

#[test]
#[ignore = "takes several minutes"]
fn many_more_generated_keymaps() {
    assert_seeded_copies(170..1170);
}
