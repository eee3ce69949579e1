//! The statement loop and the includes, which all kinds of section share.

use std::borrow::Cow;
use std::rc::Rc;

use compact_str::CompactString;

use crate::compile::include::{Item, find_section, items};
use crate::compile::merge::Merge;
use crate::compile::session::{Parsed, Place, Session};
use crate::compile::source::Source;
use crate::compile::syntax::{Field, Parser, Plain, SectionKind, Word};
use crate::keymap::Group;

/// The definitions of one section, with those of the sections that it includes.
pub(crate) trait Section: Sized {
    const KIND: SectionKind;
    /// What all the sections of a compile share, outside of merging.
    type Scope;

    /// An empty section to include into this one, with the defaults that it inherits.
    /// `group` is the `:2` of the include.
    fn nested(&self, group: Option<Group>) -> Self;

    /// Reads one statement with its `;` if it has a plain form and gets no diagnostic, and gives its
    /// end. Otherwise it defines nothing.
    #[inline(always)]
    fn plain_statement(
        &mut self,
        _: Plain<'_>,
        _: &Parser<'_, '_>,
        _: &mut Self::Scope,
    ) -> Option<usize> {
        None
    }

    /// Reads one statement up to its `;`. `head` is its first word, unless it starts with a mark.
    fn statement<'t>(
        &mut self,
        parser: &mut Parser<'t, '_>,
        scope: &mut Self::Scope,
        merge: Merge,
        head: Option<Field<'t>>,
    ) -> Parsed<()>;

    fn merge(&mut self, included: Self, merge: Merge, scope: &mut Self::Scope);
}

/// Reads a section from its keyword to its end, and gives its name.
fn read_section<'t, S: Section>(
    section: &mut S,
    parser: &mut Parser<'t, '_>,
    scope: &mut S::Scope,
) -> Parsed<Cow<'t, str>> {
    parser.word();
    let name = parser.block_name()?;
    // A file of one section may leave the braces out.
    let has_braces = parser.eat(b'{');
    while if has_braces { !parser.eat(b'}') } else { !parser.is_at_end() } {
        if parser.plain_statements(|plain, parser| section.plain_statement(plain, parser, scope)) {
            continue;
        }
        let statement_start = parser.position();
        if let Err(reported) = read_statement(section, parser, scope) {
            parser.recover(statement_start, reported)?;
        }
    }
    parser.eat(b';');
    Ok(name)
}

#[inline(never)]
fn read_statement<S: Section>(
    section: &mut S,
    parser: &mut Parser<'_, '_>,
    scope: &mut S::Scope,
) -> Parsed<()> {
    let mut head = if parser.peek() == b'<' { None } else { parser.word() };
    let mut merge = Merge::Default;
    if let Some(word) = head.filter(may_be_merge_mode_or_header) {
        let written = match &*word.folded() {
            b"include" => Some(Merge::Default),
            b"augment" => Some(Merge::Augment),
            b"override" => Some(Merge::Override),
            b"replace" => Some(Merge::Replace),
            b"alternate" => Some(Merge::Alternate),
            [b'x', b'k', b'b', b'_', ..] => {
                parser.advance_to(word.start);
                return Err(parser.expected("`};` to close the section before"));
            }
            _ => None,
        };
        if let Some(written) = written {
            if written == Merge::Default || parser.peek() == b'"' {
                return read_include(section, parser, scope, written);
            }
            (merge, head) = (written, parser.word());
        }
    }
    let head = match head {
        None if parser.eat(b';') => return Ok(()),
        None if parser.is_at_end() => return Err(parser.expected("`};` to close the section")),
        None if matches!(parser.peek(), b'!' | b'~') => Some(parser.field()?),
        head => head.map(Field::from),
    };
    section.statement(parser, scope, merge, head)?;
    parser.expect(b';')
}

/// Spares most statements a look at their whole first word.
#[inline]
fn may_be_merge_mode_or_header(word: &Word<'_>) -> bool {
    matches!(word.text.as_bytes(), [first, _, third, _, _, _, _, ..]
        if matches!([first | 0x20, third | 0x20], [b'i', b'c'] | [b'a', b'g' | b't'] | [b'o', b'e'] | [b'r', b'p'] | [b'x', b'b']))
}

#[inline(never)]
fn read_include<S: Section>(
    section: &mut S,
    parser: &mut Parser<'_, '_>,
    scope: &mut S::Scope,
    merge: Merge,
) -> Parsed<()> {
    let start = parser.position();
    let expression = parser.string()?;
    let place = parser.place(parser.span_from(start));
    include(section, parser.session, scope, &expression, merge, Some(place))
}

/// Merges the sections that an expression such as `pc+us+ru:2` names into `section`.
///
/// A missing one is reported and left out, so that one run finds them all.
pub(crate) fn include<S: Section>(
    section: &mut S,
    session: &Session<'_>,
    scope: &mut S::Scope,
    expression: &str,
    merge: Merge,
    place: Option<Place>,
) -> Parsed<()> {
    let mut together: Option<S> = None;
    for item in items(expression) {
        let item = item.map_err(|error| session.error(place, *error));
        let read = item
            .and_then(|item| Ok((read_item(section, session, scope, &item, place)?, item.merge)));
        session.go_on()?;
        match (read, &mut together) {
            (Ok((included, merge)), Some(together)) => together.merge(included, merge, scope),
            (Ok((included, _)), None) => together = Some(included),
            (Err(_), _) => {}
        }
    }
    if let Some(together) = together {
        section.merge(together, merge, scope);
    }
    Ok(())
}

fn read_item<S: Section>(
    outer: &S,
    session: &Session<'_>,
    scope: &mut S::Scope,
    item: &Item<'_>,
    place: Option<Place>,
) -> Parsed<S> {
    let (source, start) = find_section(session, S::KIND, item, place)?;
    let mut section = outer.nested(item.group);
    read_from(&mut section, session, scope, &source, start, place)?;
    Ok(section)
}

/// Reads the section whose keyword is at `start`. Gives its name, and where it ends.
pub(crate) fn read_from<'a, S: Section>(
    section: &mut S,
    session: &Session<'a>,
    scope: &mut S::Scope,
    source: &Rc<Source<'a>>,
    start: usize,
    included_at: Option<Place>,
) -> Parsed<(CompactString, usize)> {
    let frame = session.enter(source, start, included_at)?;
    let mut parser = Parser::new(session, frame, &source.text, start);
    let name = read_section(section, &mut parser, scope)?;
    session.spend(included_at, (parser.position() - start) * session.depth(frame))?;
    Ok((name.as_ref().into(), parser.position()))
}
