//! Expressions as core requests, in xmodmap's order of evaluation.

use std::array;

use super::parse::{Command, Expression};
use super::report::{Report, Span};
use crate::core_protocol::keycodes::{core_keycodes, row_index};
use crate::core_protocol::mapping::columns;
use crate::core_protocol::{Dialect, Editor, RequestError};
use crate::diagnostic::{Code, Diagnostic};
use crate::keymap::{Keycode, Keymap, Mods};
use crate::keysym::{self, Keysym};

/// How many times a file may change a key. One `keysym` line can change them all.
const CHANGE_LIMIT: usize = 8192;
/// xmodmap looks for a keysym in this many columns of each key.
const SEARCHED_COLUMNS: usize = 8;

/// The keysyms in which xmodmap looks for a key.
#[derive(Clone)]
struct Table(Vec<[Keysym; SEARCHED_COLUMNS]>);

impl Table {
    fn keys_with(&self, keysym: Keysym) -> Vec<Keycode> {
        let rows = core_keycodes().zip(&self.0);
        rows.filter(|(_, row)| row.contains(&keysym)).map(|(keycode, _)| keycode).collect()
    }
}

/// What Xlib's `XKeycodeToKeysym` gives: unlike the core mapping it copies no group, and it doubles
/// the keysym of a first or second group with one level.
fn xlib_row(editor: &Editor, keycode: Keycode) -> impl Iterator<Item = Keysym> + use<> {
    let mut grid = editor.grid(keycode);
    for group in grid.iter_mut().take(2).filter(|group| group.len() == 1) {
        group.push(group[0]);
    }
    let cells: Vec<_> = columns(&grid.iter().map(Vec::len).collect::<Vec<_>>()).collect();
    let keysyms = cells.into_iter().map(move |(group, level)| grid.get(group)?.get(level).copied());
    keysyms.chain(std::iter::repeat(None)).map(|keysym| keysym.unwrap_or(Keysym::NoSymbol))
}

fn searched_row(editor: &Editor, keycode: Keycode) -> [Keysym; SEARCHED_COLUMNS] {
    let mut row = xlib_row(editor, keycode);
    array::from_fn(|_| row.next().unwrap_or(Keysym::NoSymbol))
}

/// A key's modifiers, with the `add` that last gave it one.
type Membership = (Mods, Option<Span>);

struct Run<'r, 't> {
    editor: Editor,
    report: &'r mut Report<'t>,
    before: Table,
    now: Table,
    /// xmodmap collects these, and sends them once after the last line.
    modifiers: Vec<Membership>,
    has_modifiers_to_send: bool,
    change_count: usize,
}

pub(super) fn run(
    expressions: &[Expression],
    keymap: &Keymap,
    dialect: Dialect,
    report: &mut Report,
) -> Editor {
    let editor = Editor::with_dialect(keymap, dialect);
    let before = Table(core_keycodes().map(|keycode| searched_row(&editor, keycode)).collect());
    let modifiers = core_keycodes().map(|keycode| (editor.modifier_map(keycode), None)).collect();
    let mut run = Run {
        editor,
        report,
        now: before.clone(),
        before,
        modifiers,
        has_modifiers_to_send: false,
        change_count: 0,
    };
    for expression in expressions {
        if run.report.is_full() || run.change_count > CHANGE_LIMIT {
            break;
        }
        run.evaluate(expression);
    }
    if run.has_modifiers_to_send {
        run.send_modifiers();
    }
    run.editor
}

impl Run<'_, '_> {
    fn evaluate(&mut self, expression: &Expression) {
        self.has_modifiers_to_send |=
            matches!(expression.command, Command::Clear(_) | Command::Remove(_));
        match expression.command {
            Command::Keycode(keycode) => self.change_key(keycode, expression),
            Command::AnyKeycode => self.change_spare_key(expression),
            Command::Keysym(keysym) => {
                for keycode in self.keys_before(keysym, &expression.target) {
                    self.change_key(keycode, expression);
                }
            }
            Command::Clear(modifier) => self.modifiers.iter_mut().for_each(|it| it.0 -= modifier),
            Command::Add(modifier) => {
                for (keysym, span) in &expression.keysyms {
                    self.add(modifier, *keysym, span);
                }
            }
            Command::Remove(modifier) => {
                for (keysym, span) in &expression.keysyms {
                    for index in self.keys_before(*keysym, span).into_iter().filter_map(row_index) {
                        self.modifiers[index].0 -= modifier;
                    }
                }
            }
        }
    }

    fn warn_of_no_symbol(&mut self, keysym: Keysym, span: &Span) {
        if keysym == Keysym::NoSymbol {
            let message = "`NoSymbol` stands for every key with an empty column, which most have";
            self.report.add(span.clone(), Diagnostic::warning(Code::InvalidValue, message));
        }
    }

    fn keys_before(&mut self, keysym: Keysym, span: &Span) -> Vec<Keycode> {
        self.warn_of_no_symbol(keysym, span);
        let keycodes = self.before.keys_with(keysym);
        if keycodes.is_empty() {
            let mut error = Diagnostic::error(Code::UnknownKey, no_key_has(keysym));
            if !self.now.keys_with(keysym).is_empty() {
                error = error.noting("`keysym` and `remove` do not see what earlier lines changed");
            }
            self.report.add(span.clone(), error);
        }
        keycodes
    }

    fn add(&mut self, modifier: Mods, keysym: Keysym, span: &Span) {
        self.warn_of_no_symbol(keysym, span);
        let keycodes = self.now.keys_with(keysym);
        self.has_modifiers_to_send |= !keycodes.is_empty();
        // After an error, the line that was to give a key this keysym may be missing.
        if keycodes.is_empty() && !self.report.has_errors() {
            self.report.add(span.clone(), Diagnostic::warning(Code::Ignored, no_key_has(keysym)));
        }
        for index in keycodes.into_iter().filter_map(row_index) {
            let (mods, added_at) = &mut self.modifiers[index];
            if !mods.contains(modifier) {
                (*mods, *added_at) = (*mods | modifier, Some(span.clone()));
            }
        }
    }

    fn change_key(&mut self, keycode: Keycode, expression: &Expression) {
        self.change_count += 1;
        if self.change_count == CHANGE_LIMIT + 1 {
            let message = format!("more than {CHANGE_LIMIT} changes to keys");
            let error = Diagnostic::error(Code::LimitExceeded, message);
            return self.report.add(expression.target.clone(), error);
        }
        let row: Vec<_> = expression.keysyms.iter().map(|(keysym, _)| *keysym).collect();
        if let Err(error) = self.editor.change_key(keycode, &row) {
            return self.report.add(expression.target.clone(), refused(error));
        }
        if let Some(index) = row_index(keycode) {
            self.now.0[index] = searched_row(&self.editor, keycode);
        }
    }

    /// `keycode any` takes the first key with no keysyms, unless some key starts with these already.
    fn change_spare_key(&mut self, expression: &Expression) {
        let wanted = || expression.keysyms.iter().map(|(keysym, _)| *keysym);
        let has_them = |(keycode, searched): (Keycode, &[Keysym; SEARCHED_COLUMNS])| {
            wanted().zip(searched).all(|(wanted, &found)| wanted == found)
                && wanted().eq(xlib_row(&self.editor, keycode).take(expression.keysyms.len()))
        };
        let mut rows = core_keycodes().zip(&self.now.0);
        if rows.clone().any(has_them) {
            return;
        }
        match rows.find(|(_, row)| **row == [Keysym::NoSymbol; SEARCHED_COLUMNS]) {
            Some((keycode, _)) => self.change_key(keycode, expression),
            None => {
                let message = "no keycode from 8 to 255 is free, so this line has no effect";
                let warning = Diagnostic::warning(Code::Ignored, message);
                self.report.add(expression.target.clone(), warning);
            }
        }
    }

    fn send_modifiers(&mut self) {
        let mut reported = Vec::new();
        for (keycode, (mods, added_at)) in core_keycodes().zip(&self.modifiers) {
            if let Some(span) = added_at
                && mods.iter().count() > 1
                && *mods != self.editor.modifier_map(keycode)
                && self.editor.dialect == Dialect::Server
                && !reported.contains(&span)
            {
                reported.push(span);
                let names = mods.names().collect::<Vec<_>>().join(" and ");
                let message = RequestError::KeyListedTwice(keycode).to_string();
                let warning = Diagnostic::warning(Code::BadRequest, message)
                    .noting("as with xmodmap, no `add`, `remove` or `clear` of this file holds")
                    .noting(format!("it would be under {names}; `remove` or `clear` one first"));
                self.report.add(span.clone(), warning);
            }
        }
        if !reported.is_empty() {
            return;
        }
        let modifiers = &self.modifiers;
        self.editor
            .set_modifier_map(|it| row_index(it).map_or(Mods::empty(), |it| modifiers[it].0));
    }
}

fn no_key_has(keysym: Keysym) -> String {
    format!("no key has the keysym `{}`", keysym::name(keysym))
}

fn refused(error: RequestError) -> Diagnostic {
    Diagnostic::error(Code::BadRequest, error.to_string())
}
