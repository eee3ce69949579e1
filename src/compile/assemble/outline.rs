//! A whole keymap in one text: choosing its sections, and checking what lies between them.

use std::rc::Rc;

use crate::compile::session::{Parsed, Session};
use crate::compile::source::Source;
use crate::compile::syntax::{BlockKind, Header, Headers, Parser, SectionKind};
use crate::diagnostic::{Code, Diagnostic};

/// Where the chosen section of each kind starts.
pub(crate) struct Outline {
    starts: [Option<usize>; SectionKind::ALL.len()],
    /// The sections stand alone, in no `xkb_keymap`, as in a file of a database.
    pub(crate) is_bare: bool,
}

impl Outline {
    /// Of several keymaps or sections, the one marked `default` is taken, or else the first.
    pub(crate) fn of(text: &str) -> Self {
        let headers: Vec<_> = Headers::new(text).collect();
        let preferred = |headers: &[Header], kind| {
            let of_kind = headers.iter().enumerate().filter(|(_, header)| header.kind == kind);
            of_kind.min_by_key(|(_, header)| !header.is_default(text)).map(|(index, _)| index)
        };
        let keymap = preferred(&headers, BlockKind::Keymap);
        let inside = &headers[keymap.map_or(0, |index| index + 1)..];
        let inside =
            inside.split(|header| header.kind == BlockKind::Keymap).next().unwrap_or_default();
        let starts = SectionKind::ALL.map(|kind| {
            preferred(inside, BlockKind::Section(kind)).map(|index| inside[index].start)
        });
        Self { starts, is_bare: keymap.is_none() }
    }

    pub(crate) fn start(&self, kind: SectionKind) -> Option<usize> {
        self.starts[kind as usize]
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.starts.iter().all(Option::is_none)
    }

    /// Checks the headers and the braces. `parsed` has the start and the end of each section that
    /// has been read, and the others are skipped.
    pub(crate) fn check<'a>(
        &self,
        session: &Session<'a>,
        source: &Rc<Source<'a>>,
        parsed: &[(usize, usize)],
    ) -> Parsed<()> {
        let frame = session.enter(source, usize::MAX, None)?;
        let mut parser = Parser::new(session, frame, &source.text, 0);
        if parser.is_at_end() {
            return Err(parser.fail(
                0..0,
                Code::Syntax,
                "there is no keymap here: the text is empty or all comments",
            ));
        }
        let mut is_in_keymap = false;
        let mut is_chosen_keymap = false;
        while is_in_keymap || !parser.is_at_end() {
            if is_in_keymap && (parser.peek() == b'}' || parser.is_at_end()) {
                parser.expect(b'}')?;
                parser.eat(b';');
                (is_in_keymap, is_chosen_keymap) = (false, false);
                continue;
            }
            let (kind, start) = parser.block_keyword()?;
            if let Some(&(_, end)) = parsed.iter().find(|section| section.0 == start) {
                parser.advance_to(end);
                is_chosen_keymap = is_in_keymap;
                continue;
            }
            let keyword = parser.span_from(start);
            parser.block_name()?;
            match kind {
                BlockKind::Keymap if is_in_keymap => {
                    return Err(parser.fail(
                        keyword,
                        Code::Syntax,
                        "a keymap cannot hold a keymap",
                    ));
                }
                BlockKind::Keymap => is_in_keymap = parser.expect(b'{').map(|()| true)?,
                BlockKind::Section(kind) => {
                    if is_chosen_keymap && self.start(kind) != Some(start) {
                        let message = format!(
                            "the keymap has another {} section, so this one is ignored",
                            kind.folder()
                        );
                        parser.warn(keyword, || Diagnostic::warning(Code::Ignored, message));
                    }
                    parser.expect(b'{').and_then(|()| parser.skip_block())?;
                    parser.eat(b';');
                }
            }
        }
        Ok(())
    }
}
