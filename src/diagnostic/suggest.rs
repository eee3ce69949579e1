//! Guesses at what a writer meant.

/// No real name is this long, and comparing long ones is slow.
const LONGEST_NAME: usize = 64;

/// The candidate most like `written`, if one is close enough to be a slip of the pen.
pub(crate) fn closest<S: AsRef<str>>(
    written: &str,
    candidates: impl IntoIterator<Item = S>,
) -> Option<S> {
    if written.len() > LONGEST_NAME {
        return None;
    }
    let folded = written.to_lowercase();
    let allowed = (written.chars().count() / 3).clamp(1, 4);
    let scored = candidates.into_iter().filter_map(|candidate| {
        let name = candidate.as_ref();
        if name == written || name.len().abs_diff(written.len()) > allowed {
            return None;
        }
        let distance = strsim::osa_distance(&folded, &name.to_lowercase());
        let score =
            (distance <= allowed).then(|| (distance, strsim::osa_distance(written, name)))?;
        Some((score, candidate))
    });
    scored.min_by_key(|(score, _)| *score).map(|(_, candidate)| candidate)
}

/// What to call a character that word processors and web pages put in place of a plain one, and the
/// advice that goes with it.
pub(crate) fn describe_stray(character: char) -> (String, &'static str) {
    let (name, advice) = match character {
        '“' | '”' | '„' | '‟' | '«' | '»' | '″' => {
            ("typographic quote", "write a plain `\"` instead")
        }
        '‘' | '’' | '‚' | '′' => ("typographic quote", "write a plain quote instead"),
        '\u{a0}' | '\u{202f}' | '\u{2007}' => ("non-breaking space", "write a plain space instead"),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => {
            ("invisible character", "delete it")
        }
        '‐'..='―' | '−' => ("typographic dash", "write a plain `-` instead"),
        '\u{ff01}'..='\u{ff5e}' => ("full-width character", "write its ASCII form instead"),
        _ if character.is_whitespace() => ("typographic space", "write a plain space instead"),
        _ if character.is_control() => ("control character", "delete it"),
        _ => ("character", "outside strings and comments, only ASCII is allowed"),
    };
    let shown =
        if character.is_control() || character.is_whitespace() || name == "invisible character" {
            String::new()
        } else {
            format!(" `{character}`")
        };
    (format!("{name}{shown} (U+{:04X})", u32::from(character)), advice)
}
