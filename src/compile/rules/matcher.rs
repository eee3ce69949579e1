//! One pass over the rules files, which skips the sets that cannot apply.

use std::rc::Rc;

use compact_str::CompactString;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::expand::{Matched, expand};
use super::heading::{Column, HEADING_WORDS, Heading};
use super::request::{AskedOption, Request};
use super::words::Words;
use crate::compile::include::{OPERATORS, note_search_path, path_of, report_unreadable};
use crate::compile::limits;
use crate::compile::session::{FrameId, Parsed, Place, Session};
use crate::compile::source::Source;
use crate::compile::syntax::Word;
use crate::compile::trace::AppliedRule;
use crate::diagnostic::{Code, Diagnostic, closest, describe_stray};
use crate::keymap::Components;

pub(super) struct Matcher<'m, 'a> {
    session: &'m Session<'a>,
    request: &'m Request<'m>,
    /// For each `$list`, which of the names in the request it has.
    lists: FxHashMap<CompactString, SmallVec<[&'m str; 2]>>,
    pub(super) components: Components,
    /// Every file that has been read.
    pub(super) sources: Vec<Rc<Source<'a>>>,
}

impl<'m, 'a> Matcher<'m, 'a> {
    pub(super) fn new(session: &'m Session<'a>, request: &'m Request<'m>) -> Self {
        Self {
            session,
            request,
            lists: FxHashMap::default(),
            components: Components::default(),
            sources: Vec::new(),
        }
    }

    pub(super) fn read_file(
        &mut self,
        source: &Rc<Source<'a>>,
        included_at: Option<Place>,
    ) -> Parsed<()> {
        let frame = self.session.enter(source, 0, included_at)?;
        self.session.spend(included_at, source.text.len())?;
        self.sources.push(source.clone());
        let count = self.request.layouts.len();
        // Classic rules stop at four layouts.
        let fourth_serves_later = count > 4 && !source.text.contains("layout[5]");
        let mut words = Words::new(&source.text);
        self.check_start(frame, words.clone());
        while words.next_heading() {
            let Some(first) = words.next() else { continue };
            if let Some(name) = first.text.strip_prefix('$') {
                self.read_list(name, &mut words);
            } else if first.text == "include" {
                self.include(frame, words.next().unwrap_or(first))?;
            } else {
                let heading = match Heading::read(first, &mut words) {
                    Ok(heading) => heading,
                    Err((word, problem)) => {
                        self.warn(frame, word, problem, "the rules under this heading are ignored");
                        continue;
                    }
                };
                let Some(layouts) = heading.layouts(count, fourth_serves_later) else {
                    self.read_set(frame, &heading, words.clone(), None)?;
                    continue;
                };
                for index in layouts {
                    let matched =
                        Matched { index, written: heading.written_index().unwrap_or(index) };
                    self.read_set(frame, &heading, words.clone(), Some(matched))?;
                }
            }
        }
        Ok(())
    }

    /// Only comments may stand before the first heading.
    fn check_start(&self, frame: FrameId, mut words: Words<'_>) {
        while words.peek().is_none() && words.next_line() {}
        if let Some(word) = words.next().filter(|word| !word.text.starts_with('!')) {
            let problem = "stands before any heading such as `! model = keycodes`";
            self.warn(frame, word, problem, "the lines up to the first heading are ignored");
        }
    }

    fn read_list(&mut self, name: &str, members: &mut Words<'_>) {
        let request = self.request;
        let mut found = SmallVec::new();
        // One bit for the length of each name rules most members out.
        let lengths = request.all_names.iter().fold(0_u64, |set, it| set | 1 << (it.len() % 64));
        for member in members.filter(|it| lengths >> (it.text.len() % 64) & 1 != 0) {
            let first = member.text.as_bytes().first();
            let mut names = request.all_names.iter().copied();
            let asked = names.find(|&it| it.as_bytes().first() == first && it == member.text);
            if let Some(asked) = asked.filter(|asked| !found.contains(asked)) {
                found.push(asked);
            }
        }
        // The first definition holds, so that a user's file can redefine a list of the one it includes.
        self.lists.entry(name.into()).or_insert(found);
    }

    fn include(&mut self, frame: FrameId, name: Word<'_>) -> Parsed<()> {
        let (session, place) = (self.session, Some(Place::new(frame, name.span())));
        let path = path_of(session, "rules", name.text, place)?;
        // A user's `evdev` that includes `evdev` means the next one on the search path.
        let own = session.source(frame);
        let mut candidates = session.files.candidates(&path).peekable();
        let itself = candidates
            .next_if(|candidate| candidate.as_ref().is_ok_and(|source| Rc::ptr_eq(source, &own)));
        match candidates.next().or(itself) {
            Some(source) => self.read_file(
                &source.map_err(|file| report_unreadable(session, place, &file))?,
                place,
            ),
            None => Err(session.error(place, missing_rules(session, name.text))),
        }
    }

    /// Applies the first rule under a heading that matches, or with options every one.
    fn read_set(
        &mut self,
        frame: FrameId,
        heading: &Heading,
        mut words: Words<'_>,
        layout: Option<Matched>,
    ) -> Parsed<()> {
        let has_options = heading.columns.contains(&Column::Option);
        if has_options && self.request.options.is_empty() {
            return Ok(());
        }
        let start = words.position();
        let starts = self.first_bytes(heading.columns[0], layout);
        while words.next_line() {
            match words.peek() {
                Some(b'!') => break,
                Some(first) if starts[usize::from(first)] => {}
                _ => continue,
            }
            let mut rule = words.clone();
            let matches = |&column| {
                rule.next().is_some_and(|pattern| self.matches(column, pattern.text, layout))
            };
            if heading.columns.iter().all(matches) {
                self.apply(frame, heading, words.clone(), layout)?;
                if !has_options {
                    break;
                }
            }
        }
        self.session.spend(
            None,
            (words.position() - start) * self.request.options.len().div_ceil(16).max(1),
        )
    }

    /// The bytes with which a pattern that matches can start, to pass over most rules unread.
    fn first_bytes(&self, column: Column, matched: Option<Matched>) -> [bool; 256] {
        let mut starts = [false; 256];
        let mut add =
            |name: &str| name.bytes().take(1).for_each(|it| starts[usize::from(it)] = true);
        ["*", "<", "$"].into_iter().for_each(&mut add);
        let layout = self.request.layouts[matched.map_or(0, |matched| matched.index)];
        match column {
            Column::Model => add(self.request.model),
            Column::Layout => add(layout.name),
            Column::Variant => add(layout.variant),
            Column::Option => self.request.options.iter().for_each(|option| add(option.name)),
        }
        starts
    }

    #[inline(always)]
    fn matches(&self, column: Column, pattern: &str, matched: Option<Matched>) -> bool {
        let layout = self.request.layouts[matched.map_or(0, |matched| matched.index)];
        match column {
            Column::Model => pattern == "*" || self.matches_name(pattern, self.request.model),
            Column::Layout => self.matches_name(pattern, layout.name),
            Column::Variant => self.matches_name(pattern, layout.variant),
            Column::Option => self.options_matching(pattern, matched).next().is_some(),
        }
    }

    fn options_matching(
        &self,
        pattern: &str,
        matched: Option<Matched>,
    ) -> impl Iterator<Item = &AskedOption<'m>> {
        self.request.options.iter().filter(move |option| {
            option
                .only_layout
                .is_none_or(|only| matched.is_some_and(|matched| matched.index == only))
                && (pattern == "*" || self.matches_name(pattern, option.name))
        })
    }

    #[inline(always)]
    fn matches_name(&self, pattern: &str, name: &str) -> bool {
        match pattern.as_bytes() {
            b"*" | b"<some>" => !name.is_empty(),
            b"<none>" => name.is_empty(),
            b"<any>" => true,
            [b'$', ..] => {
                self.lists.get(&pattern[1..]).is_some_and(|members| members.contains(&name))
            }
            _ => pattern == name,
        }
    }

    #[inline(never)]
    fn apply(
        &mut self,
        frame: FrameId,
        heading: &Heading,
        rule: Words<'_>,
        layout: Option<Matched>,
    ) -> Parsed<()> {
        let words: SmallVec<[_; 10]> = rule.take(11).collect();
        let Some(([equals], values)) =
            words[heading.columns.len()..].split_first_chunk().filter(|(first, values)| {
                first[0].text == "=" && values.len() == heading.components.len()
            })
        else {
            let place = Place::new(frame, words[0].span());
            let message = "this rule does not have the columns of its heading, so it is ignored";
            self.session.warn(Some(place), || Diagnostic::warning(Code::Ignored, message));
            return Ok(());
        };
        if let Some(column) = heading.columns.iter().position(|&column| column == Column::Option) {
            self.options_matching(words[column].text, layout)
                .for_each(|option| option.is_matched.set(true));
        }
        for (value, kind) in values.iter().zip(&heading.components) {
            let Some(kind) = *kind else { continue };
            let Some(expanded) = expand(value.text, self.request, layout) else {
                self.warn(frame, *value, "has a malformed `%` form", "this value is ignored");
                continue;
            };
            let expression = self.components.of_kind_mut(kind);
            let mut is_dropped = false;
            if expression.is_empty() || expanded.starts_with(OPERATORS) {
                expression.push_str(&expanded);
            } else if expression.starts_with(OPERATORS) {
                expression.insert_str(0, &expanded);
            } else {
                is_dropped = true;
            }
            if let Some(trace) = &self.session.trace {
                let (value, expanded) =
                    (Place::new(frame, value.span()).span(), expanded.to_string());
                trace.borrow_mut().rules.push(AppliedRule { value, kind, expanded, is_dropped });
            }
            let place = Some(Place::new(frame, equals.span()));
            self.session.check_limit(
                place,
                expression.len(),
                limits::EXPRESSION_LENGTH,
                "bytes in a component expression",
            )?;
            self.session.spend(place, expanded.len())?;
        }
        Ok(())
    }

    /// A mistake costs only its own rules, so that the others still give a keymap.
    #[cold]
    fn warn(&self, frame: FrameId, word: Word<'_>, problem: &str, outcome: &str) {
        self.session.warn(Some(Place::new(frame, word.span())), || {
            let shown = &word.text[..word.text.floor_char_boundary(80)];
            let stray = shown.chars().find(|character| !character.is_ascii_graphic());
            let warning = match stray.map(describe_stray) {
                Some((name, advice)) => {
                    Diagnostic::warning(Code::StrayCharacter, format!("`{shown}` has a {name}"))
                        .noting(advice)
                }
                None => Diagnostic::warning(Code::Syntax, format!("`{shown}` {problem}"))
                    .suggesting(closest(shown, HEADING_WORDS)),
            };
            warning.noting(outcome)
        });
    }
}

pub(super) fn missing_rules(session: &Session<'_>, name: &str) -> Diagnostic {
    let known = session.files.names_in("rules").into_iter().filter(|file| !file.contains('.'));
    let error = Diagnostic::error(Code::MissingFile, format!("there is no rules file `{name}`"))
        .suggesting(closest(name, known));
    note_search_path(session, "rules", error)
}
