//! keyloom beside libxkbcommon, kbvm and wkb, on the same work in one run.
//!
//! `cargo bench --bench peers -- [--quick] [--json] [WORK...]`
//!
//! libxkbcommon is the file that `XKBCOMMON_NEWEST` names, or else the system's.

mod compile;
mod compose;
mod footprint;
mod key;
mod lookup;
mod measure;
mod scale;
mod seat;
#[cfg(feature = "wayland")]
mod smithay;
mod subject;

use std::env;
use std::time::Duration;

use measure::{Contender, measure};
use subject::Subject;
use test_support::libxkbcommon::Library;

type Work = for<'s> fn(&'s Subject) -> Vec<Contender<'s>>;

/// What peers can do too.
const SHARED_WORK: [(&str, Work); 6] = [
    ("names", compile::names),
    ("text", compile::text),
    ("serialize", compile::serialize),
    ("key", key::contenders),
    ("lookup", lookup::contenders),
    ("seat", seat::contenders),
];

/// What Smithay's stock keyboard does too.
const BACKEND_WORK: &[(&str, Work)] = &[
    #[cfg(feature = "wayland")]
    ("reload", smithay::reload),
    #[cfg(feature = "wayland")]
    ("start", smithay::start),
];

/// The same at each step of adoption. It is left out of `--json`.
const STEPS_WORK: &[(&str, Work)] = &[
    #[cfg(feature = "wayland")]
    ("reload+key", smithay::reload_steps),
    #[cfg(feature = "wayland")]
    ("start+key", smithay::start_steps),
    #[cfg(feature = "wayland")]
    ("device", smithay::device_change),
];

/// Left out of `--json`, whose lines all have the same fields.
const FURTHER_WORK: [(&str, Work); 2] =
    [("recompile", compile::again), ("client-load", compile::client_load)];

fn main() {
    #[cfg(feature = "wayland")]
    smithay::use_newest_libxkbcommon();
    let arguments: Vec<_> = env::args().skip(1).collect();
    let has_flag = |flag: &str| arguments.iter().any(|argument| argument == flag);
    let chosen: Vec<_> = arguments.iter().filter(|argument| !argument.starts_with('-')).collect();
    let is_chosen = |work: &str| chosen.is_empty() || chosen.iter().any(|name| *name == work);
    let budget = Duration::from_secs(if has_flag("--quick") { 1 } else { 5 });
    let is_json = has_flag("--json");

    if !is_json {
        println!("libxkbcommon is version {}", Library::newest().version());
    }
    let subjects = [Subject::new("us", ""), Subject::new("us,de,ru,fr", "grp:alt_shift_toggle")];
    subjects.iter().for_each(Subject::check_agreement);
    if !is_json && is_chosen("footprint") {
        footprint::report(&subjects);
    }
    let further = STEPS_WORK.iter().copied().chain(FURTHER_WORK).filter(|_| !is_json);
    let further = BACKEND_WORK.iter().copied().chain(further);
    for (work, contenders) in
        SHARED_WORK.into_iter().chain(further).filter(|(work, _)| is_chosen(work))
    {
        for subject in &subjects {
            let times = measure(contenders(subject), budget);
            println!(
                "{}",
                if is_json {
                    json_line(work, subject.layouts, &times)
                } else {
                    table_line(work, subject.layouts, &times)
                }
            );
        }
    }
    if !is_json && is_chosen("compose") {
        println!("{}", table_line("compose", compose::LOCALE, &measure(compose::load(), budget)));
    }
    if !is_json && is_chosen("scale") {
        scale::report(budget);
    }
}

fn json_line(work: &str, keymap: &str, times: &[(&str, f64)]) -> String {
    let times: Vec<_> = times.iter().map(|(name, time)| format!("\"{name}\": {time:.2}")).collect();
    let (times, version) = (times.join(", "), Library::newest().version());
    format!(
        r#"{{"work": "{work}", "keymap": "{keymap}", "libxkbcommon_version": "{version}", "ns": {{{times}}}}}"#
    )
}

/// Each time, and its ratio to the first.
fn table_line(work: &str, keymap: &str, times: &[(&str, f64)]) -> String {
    let cell = |(name, time): &(&str, f64)| {
        let shown = if *time < 1000.0 {
            format!("{time:.1} ns")
        } else {
            format!("{:.1} µs", time / 1000.0)
        };
        format!("{:<34}", format!("{name} {shown} ({:.2}x)", time / times[0].1))
    };
    format!("{work:<12}{keymap:<13}{}", times.iter().map(cell).collect::<String>().trim_end())
}
