//! The text of key scripts.

use std::time::Duration;

use keyloom::Keycode;
use keyloom::diagnostic::{Code, Diagnostic};
use keyloom::script::{self, Command, Parser, Word};

use crate::rig::keymap;

const SCRIPT: &str =
    "// a comment, with +words\n+LFSH\tLatA -#50 // more\r\n250ms//glued\n@click <ESC>";

fn expected() -> [Command; 6] {
    let code = Keycode::new;
    let wait = Command::Wait(Duration::from_millis(250));
    use Command::{Click, Press, Release, Tap};
    [Press(code(50)), Tap(code(38)), Release(code(50)), wait, Click, Tap(code(9))]
}

fn errors(script: &str) -> Vec<Diagnostic> {
    script::parse("keys.txt", script.as_bytes(), &keymap("us")).unwrap_err()
}

#[test]
fn a_script_reads_the_same_in_any_encoding_and_in_pieces_of_any_size() {
    let keymap = keymap("us");
    let marked = format!("\u{feff}{SCRIPT}");
    let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [SCRIPT.as_bytes(), marked.as_bytes(), &wide] {
        let whole = script::parse("test", bytes, &keymap).unwrap();
        assert!(whole.iter().map(Word::command).eq(expected()));
        for size in 1..bytes.len() {
            let mut parser = Parser::new("test");
            let mut words: Vec<_> =
                bytes.chunks(size).flat_map(|it| parser.feed(it, &keymap)).collect();
            words.extend(parser.finish(&keymap));
            assert_eq!(words.into_iter().collect::<Result<Vec<_>, _>>().unwrap(), whole, "{size}");
        }
    }
}

#[test]
fn an_error_says_where_it_is() {
    let error = errors("AC01\n  AC02 +LSFH\n").remove(0);
    let location = error.location.as_ref().unwrap();
    assert_eq!((location.line, location.column), (2, 8));
    assert_eq!((error.code, error.suggestion.as_deref()), (Code::UnknownKey, Some("LFSH")));
    assert!(error.to_string().contains("keys.txt"));
}

#[test]
fn each_kind_of_bad_word_has_its_error() {
    for (word, code) in [
        ("+", Code::Syntax),
        ("#", Code::Syntax),
        ("#7", Code::UnknownKey),
        ("#99999999999", Code::UnknownKey),
        ("2s", Code::UnknownKey),
        ("-5ms", Code::UnknownKey),
        ("99999999999999999999ms", Code::InvalidValue),
        ("\u{2212}LFSH", Code::StrayCharacter),
    ] {
        assert_eq!(errors(word)[0].code, code, "{word}");
    }
}

#[test]
fn a_keysym_in_place_of_a_key_gets_the_name_of_the_key() {
    assert_eq!(errors("Return")[0].suggestion.as_deref(), Some("RTRN"));
}

#[test]
fn a_file_that_is_no_script_gets_few_and_short_errors() {
    assert_eq!(errors(&"nonsense ".repeat(10_000)).len(), 20);
    assert!(errors(&"x".repeat(100_000))[0].message.len() < 200);
}

#[test]
fn a_stream_goes_on_after_a_bad_word() {
    let words = Parser::new("stdin").feed(b"AC01 nonsense AC02\n", &keymap("us"));
    assert_eq!(words.iter().map(Result::is_ok).collect::<Vec<_>>(), [true, false, true]);
}
