//! Plays the traces under `cases/`, whose README has their format.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use keyloom::machine::EventKinds;

use crate::rig::{Observation, Ours, Server, Source, cases_folder, settings, steps};

struct Case {
    path: PathBuf,
    source: Source,
    settings: String,
    agrees_with_server: bool,
    /// A key script, and what follows it.
    lines: Vec<(String, String)>,
}

impl Case {
    fn read(path: PathBuf, source: &Source) -> Self {
        let text = std::fs::read_to_string(&path).unwrap();
        let header = |name| text.lines().find_map(|line| line.strip_prefix(name)).map(str::trim);
        let agrees_with_server = match header("source:") {
            Some("X server") => true,
            Some("specification" | "libxkbcommon" | "settings") => false,
            other => panic!("{}: unknown source {other:?}", path.display()),
        };
        let lines = text.lines().filter(|line| !line.starts_with("//"));
        let tidy = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let lines =
            lines.filter_map(|line| line.split_once('|')).map(|it| (tidy(it.0), tidy(it.1)));
        let lines: Vec<_> = lines.collect();
        assert!(!lines.is_empty(), "{} has no steps", path.display());
        let settings = header("set:").unwrap_or_default().to_owned();
        Self { path, source: source.clone(), settings, agrees_with_server, lines }
    }

    fn ours(&self) -> Ours {
        Ours::new(self.source.compile(), &settings(&self.settings))
    }

    /// The first line at which `play` gives anything but what the case expects.
    fn check(&self, mut play: impl FnMut(&str) -> String, report: &mut String) {
        for (number, (script, expected)) in (1..).zip(&self.lines) {
            let found = play(script);
            if found != *expected {
                let path = self.path.display();
                writeln!(report, "{path}, step {number}: {script}").unwrap();
                return writeln!(report, "  expected {expected}\n  found    {found}").unwrap();
            }
        }
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

pub fn folders() -> impl Iterator<Item = String> {
    let folders = entries(&cases_folder()).into_iter().filter(|path| path.is_dir());
    folders.map(|path| path.file_name().unwrap().to_str().unwrap().to_owned())
}

fn all_cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for folder in folders() {
        let source = Source::of_cases(&folder);
        let traces = entries(&cases_folder().join(folder)).into_iter();
        let traces = traces.filter(|path| path.extension().is_some_and(|it| it == "trace"));
        cases.extend(traces.map(|path| Case::read(path, &source)));
    }
    assert!(!cases.is_empty());
    cases
}

#[test]
fn the_machine_gives_every_trace() {
    let mut report = String::new();
    for case in all_cases() {
        let mut ours = case.ours();
        if case.settings.contains("repeat") {
            ours.machine.select(EventKinds::all());
        }
        case.check(|script| ours.play(script), &mut report);
    }
    assert!(report.is_empty(), "\n{report}");
}

#[test]
fn the_server_gives_the_traces_that_are_credited_to_it() {
    let mut report = String::new();
    for case in all_cases().into_iter().filter(|case| case.agrees_with_server) {
        let machine = case.ours().machine;
        let (keymap, mut server) = (machine.keymap(), Server::like(&case.source, &machine));
        let play =
            |script: &str| Observation::joined(server.run(&steps(script, keymap))).text(keymap);
        case.check(play, &mut report);
    }
    assert!(report.is_empty(), "\n{report}");
}
