//! The memory that a keymap takes, and the length of its text.

use std::fs;

use keyloom::serialize::Format;

use crate::subject::Subject;

/// Enough that the allocator's free space hardly counts.
const COPIES: usize = 200;

fn resident_bytes() -> usize {
    let status = fs::read_to_string("/proc/self/status").expect("Linux has this file");
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("RssAnon:"))
        .expect("it tells the anonymous memory");
    1024 * line.trim().trim_end_matches(" kB").parse::<usize>().expect("a number")
}

/// The growth of the process for each copy, which counts Rust's heap and C's alike.
fn bytes_for_each<T>(make: impl Fn() -> T) -> usize {
    let before = resident_bytes();
    // Freed copies would leave room that the next measurement fills for nothing.
    (0..COPIES).for_each(|_| std::mem::forget(make()));
    (resident_bytes() - before) / COPIES
}

pub fn report(subjects: &[Subject]) {
    for subject in subjects {
        let (ours, theirs) =
            (bytes_for_each(|| subject.keyloom()), bytes_for_each(|| subject.libxkbcommon()));
        println!(
            "{:<12}{:<13}keyloom {ours} bytes, libxkbcommon {theirs} bytes",
            "heap", subject.layouts
        );
        let (ours, theirs) =
            (subject.keyloom().to_text(Format::Client).len(), subject.text().len());
        println!(
            "{:<12}{:<13}keyloom {ours} bytes, libxkbcommon {theirs} bytes",
            "client-text", subject.layouts
        );
    }
}
