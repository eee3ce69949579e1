//! The files of libX11, and odd lines, give what they give in libxkbcommon.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use keyloom::compose::{State, Status, Table};
use keyloom::{Keysym, keysym};
use rand::prelude::*;
use test_support::libxkbcommon::{ComposeStatus, ComposeTable, Library};

use crate::{LOCALE_FOLDER, context, load};

/// The left side of each line, found without keyloom's parser.
fn left_sides(text: &str, library: &Library) -> Vec<Vec<u32>> {
    let mut all = Vec::new();
    for line in text.lines().map(str::trim) {
        if let Some(path) = line.strip_prefix("include ") {
            all.extend(left_sides(&fs::read_to_string(path.trim_matches('"')).unwrap(), library));
        } else if let Some((left, _)) = line.split_once(':').filter(|_| line.starts_with('<')) {
            let names = left.split(['<', '>', ' ', '\t']).filter(|name| !name.is_empty());
            all.push(names.map(|name| library.keysym_from_name(name)).collect());
        }
    }
    all
}

/// Feeds both the same keysyms, one sequence after the other.
#[track_caller]
fn compare(ours: &Table, theirs: &ComposeTable, sequences: &[Vec<u32>], label: &str) {
    let listed = theirs.sequences();
    let is_old = listed.is_none();
    if let Some(listed) = listed {
        let raw = |keysyms: &[Keysym]| keysyms.iter().map(|it| it.raw()).collect::<Vec<_>>();
        let own: BTreeSet<_> = ours.sequences().map(|it| raw(it.keysyms())).collect();
        assert!(own == listed.into_iter().collect(), "{label}: other sequences");
    }
    let (mut ours, mut theirs) = (State::new(ours.clone()), theirs.state());
    for sequence in sequences {
        for &raw in sequence {
            let (is_taken, text) = (theirs.feed(raw), theirs.text());
            let expected = match theirs.status() {
                _ if !is_taken => Status::Ignored,
                ComposeStatus::Nothing => Status::Nothing,
                ComposeStatus::Composing => Status::Composing,
                ComposeStatus::Cancelled => Status::Cancelled,
                ComposeStatus::Composed => {
                    Status::Composed { text: &text, keysym: Keysym::new(theirs.keysym()) }
                }
            };
            match ours.feed(Keysym::new(raw)) {
                // Where a line with only a string replaces another, 1.5 keeps the other's keysym.
                status @ Status::Composed { keysym: Keysym::NoSymbol, .. } if is_old => {
                    assert_eq!(status.text(), expected.text(), "{label}: {sequence:x?}");
                }
                status => assert_eq!(status, expected, "{label}: {sequence:x?}"),
            }
        }
    }
}

/// libxkbcommon refuses a file in an older character set, so it gets those lines without the byte.
fn without_legacy_bytes(text: &str) -> String {
    let line = |line: &str| match line.split_once("\"\\") {
        Some((left, rest)) if rest.starts_with(['2', '3', '6']) => {
            format!("{left} {}\n", &rest[4..])
        }
        _ => format!("{line}\n"),
    };
    text.lines().map(line).collect()
}

#[test]
fn every_sequence_of_every_file_of_libx11() {
    let folders = fs::read_dir(LOCALE_FOLDER).expect("libx11-data is installed");
    let files = folders.map(|folder| folder.unwrap().path().join("Compose"));
    let (mut file_count, mut sequence_count) = (0, 0);
    for path in files.filter(|path| path.is_file()) {
        let loaded = context().load_file(&path).unwrap();
        // Some files for older character sets have faulty lines, which both libraries skip.
        let is_utf8 = path.to_string_lossy().contains("UTF-8");
        assert!(loaded.warnings.is_empty() || !is_utf8, "{:?}", loaded.warnings);
        let text = fs::read_to_string(&path).unwrap();
        for library in Library::all() {
            let from_text = |text| library.context(&[]).compose_table_from_text(text, "C");
            let theirs = from_text(without_legacy_bytes(&text) + "\n").unwrap();
            let sequences = left_sides(&text, library);
            compare(&loaded.table, &theirs, &sequences, &path.display().to_string());
            sequence_count += sequences.len();
        }
        file_count += 1;
    }
    println!("{sequence_count} comparisons of sequences in {file_count} files");
    assert!(file_count > 50 && sequence_count > 50_000);
}

#[test]
fn keysyms_at_random_cancel_and_are_ignored_alike() {
    let path = Path::new(LOCALE_FOLDER).join("en_US.UTF-8/Compose");
    let (text, library) = (fs::read_to_string(&path).unwrap(), Library::newest());
    let mut pool = left_sides(&text, library).concat();
    pool.extend(
        (0xfe00..0xfe20).chain(0xff7d..0xff81).chain(0xffe0..0xfff0).chain([0]).cycle().take(3000),
    );
    let mut random = SmallRng::seed_from_u64(14);
    let keysyms = (0..100_000).map(|_| vec![*pool.choose(&mut random).unwrap()]);
    let theirs = library.context(&[]).compose_table_from_text(&text, "C").unwrap();
    compare(&load(&text).table, &theirs, &keysyms.collect::<Vec<_>>(), "at random");
}

#[test]
fn each_locale_gets_the_file_that_the_indices_name() {
    for (locale, folder) in [
        ("C", "en_US.UTF-8"),
        ("POSIX", "en_US.UTF-8"),
        ("C.utf8", "en_US.UTF-8"),
        ("de_DE.utf8", "en_US.UTF-8"),
        ("pt_BR.UTF-8", "pt_BR.UTF-8"),
        ("el_GR.utf8", "el_GR.UTF-8"),
        ("de_DE", "iso8859-1"),
    ] {
        let loaded = context().locale(locale).load_locale().unwrap();
        assert_eq!(loaded.files[0], Path::new(LOCALE_FOLDER).join(folder).join("Compose"));
        assert_eq!(loaded.warnings, []);
    }
    for unknown in ["xx_YY.UTF-8", "", "#", "UTF-8"] {
        let loaded = context().locale(unknown).load_locale().unwrap();
        assert!(loaded.files[0].ends_with("en_US.UTF-8/Compose"));
        assert!(loaded.warnings[0].message.contains("has no Compose file"));
    }
}

#[test]
#[ignore = "needs libxkbcommon 1.13"]
fn ci_odd_lines_and_conflicts() {
    let texts = [
        "<a> <b> : \"1\"\n<a> : \"2\"",
        "<a> : \"2\" x\n<a> <b> : \"1\"",
        "<a> <b> <c> : \"1\"\n<a> : \"2\"\n<a> <b> <d> : \"3\"",
        "<a> : \"2\" x\n<a> : \"3\"\n<b> : \"2\" x\n<b> : y",
        "<a> : \"\"\n<b> : \"\" x\n<c> : x \"y\"\n<d> : \"a\" \"b\"\n<e> : x y\n<f> :",
        "!Ctrl ~Shift <a> None <b> : \"1\"\n! <c> : \"2\"\nFoo <d> : \"3\"\nctrl <e> : \"4\"",
        r#"<a> : "\x41\101\q\n\X41\400\0z\xg\"\\#""#,
        r#"<a> : "\303\251\xc3\xa9\u{e9}\x414\1014\0101""#,
        "<a><b><c><d><e><f><g><h><i><j>:\"10\"\n<b><b><c><d><e><f><g><h><i><j><k>:\"11\"",
        "<U61> <0x62> : U1F600\n<NoSymbol> : \"n\"\n< c > : \"s\"\n<d> : \"x\" nosuch",
        "<a> : dead_acute\n<b> : Return\n<c> : \"open\n<d> : \"#\" # comment\n<e> \"x\"",
    ];
    let letters = ('a'..='k').map(|letter| keysym::from_char(letter).raw());
    let pairs = letters.clone().flat_map(|one| letters.clone().map(move |two| vec![one, two, 0]));
    let mut sequences: Vec<_> = pairs.collect();
    sequences.extend([letters.collect(), vec![0, 0x61, 0x62, 0x63], vec![0, 0x61, 0x62, 0x64]]);
    for text in texts {
        let theirs = Library::current()
            .context(&[])
            .compose_table_from_text(format!("{text}\n"), "C")
            .unwrap();
        compare(&load(text).table, &theirs, &sequences, text);
    }
}
