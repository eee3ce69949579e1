//! Compiling to a keymap that is ready for key events, and writing it out.

use keyloom::Keymap;
use keyloom::compile::Context;
use keyloom::machine::Machine;
use keyloom::serialize::Format;
use keyloom::settings::Settings;
use wkb::WKB;

use crate::measure::Contender;
use crate::subject::{Kbvm, Subject, keyloom_from_text, libxkbcommon_from_text};

fn ready(keymap: Keymap) -> Machine {
    Machine::new(keymap, &Settings::default())
}

pub fn names(subject: &Subject) -> Vec<Contender<'_>> {
    vec![
        Contender::new("keyloom", 1, || ready(subject.keyloom())),
        Contender::new("libxkbcommon", 1, || subject.libxkbcommon().state()),
        Contender::new("kbvm", 1, || subject.kbvm()),
        Contender::new("wkb", 1, || subject.wkb()),
    ]
}

pub fn text(subject: &Subject) -> Vec<Contender<'_>> {
    let text: &str = subject.text().leak();
    vec![
        Contender::new("keyloom", 1, || ready(keyloom_from_text(text))),
        Contender::new("libxkbcommon", 1, || libxkbcommon_from_text(text).state()),
        Contender::new("kbvm", 1, || Kbvm::from_text(text)),
        Contender::new("wkb", 1, || WKB::new_from_string(text).expect("wkb compiles it")),
    ]
}

pub fn serialize(subject: &Subject) -> Vec<Contender<'_>> {
    let (keymap, libxkbcommon, kbvm, wkb) =
        (subject.keyloom(), subject.libxkbcommon(), subject.kbvm(), subject.wkb());
    vec![
        Contender::new("keyloom", 1, move || keymap.to_text(Format::Client)),
        Contender::new("libxkbcommon", 1, move || libxkbcommon.to_text()),
        Contender::new("kbvm", 1, move || kbvm.keymap.format().to_string()),
        Contender::new("wkb", 1, move || wkb.as_xkb_string()),
    ]
}

/// A second compile in one context, beside one in a fresh context.
pub fn again(subject: &Subject) -> Vec<Contender<'_>> {
    let context = Context::new();
    vec![
        Contender::new("again", 1, move || {
            ready(context.compile_names(&subject.names()).expect("it compiles").keymap)
        }),
        Contender::new("cold", 1, || ready(subject.keyloom())),
    ]
}

/// What a client with libxkbcommon pays for keyloom's text, and for libxkbcommon's own.
pub fn client_load(subject: &Subject) -> Vec<Contender<'_>> {
    let (ours, own) = (subject.keyloom().to_text(Format::Client), subject.text());
    vec![
        Contender::new("keyloom's text", 1, move || libxkbcommon_from_text(&ours)),
        Contender::new("its own", 1, move || libxkbcommon_from_text(&own)),
    ]
}
