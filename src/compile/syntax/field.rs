//! Assignments: `name = value`, `name[index] = value`, `name` and `!name`.

use super::{Parser, Word};
use crate::compile::session::{Parsed, Reported};
use crate::diagnostic::{Code, Diagnostic, Severity, closest};

const BOOLEANS: [(&str, bool); 6] =
    [("true", true), ("false", false), ("yes", true), ("no", false), ("on", true), ("off", false)];

/// The name on the left of an assignment. Whoever knows the field reads the rest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field<'t> {
    pub(crate) name: Word<'t>,
    is_negated: bool,
}

impl<'t> From<Word<'t>> for Field<'t> {
    fn from(name: Word<'t>) -> Self {
        Self { name, is_negated: false }
    }
}

impl<'t> Parser<'t, '_> {
    #[inline(always)]
    pub(crate) fn field(&mut self) -> Parsed<Field<'t>> {
        let is_negated = matches!(self.peek(), b'!' | b'~') && self.eat(self.peek());
        Ok(Field { name: self.expect_word("the name of a field")?, is_negated })
    }

    /// Takes the `=` after a field that is no flag.
    #[inline(always)]
    pub(crate) fn equals(&mut self, field: Field<'_>) -> Parsed<&mut Self> {
        if field.is_negated {
            return Err(self.is_no_flag(field));
        }
        self.expect(b'=')?;
        Ok(self)
    }

    #[cold]
    fn is_no_flag(&self, field: Field<'_>) -> Reported {
        let message = format!("`{}` is no flag, so it cannot be negated", field.name.text);
        self.fail(field.name.span(), Code::InvalidValue, message)
    }

    /// Takes `[index]` if it is next.
    #[inline]
    pub(crate) fn optional_index<T>(
        &mut self,
        index: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        if !self.eat(b'[') {
            return Ok(None);
        }
        let value = index(self)?;
        self.expect(b']')?;
        Ok(Some(value))
    }

    #[inline]
    pub(crate) fn index<T>(&mut self, index: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.optional_index(index)?.ok_or_else(|| self.expected("`[`"))
    }

    /// The value of a flag, in any of its forms.
    pub(crate) fn flag(&mut self, field: Field<'_>) -> Parsed<bool> {
        if field.is_negated || !self.eat(b'=') { Ok(!field.is_negated) } else { self.boolean() }
    }

    /// Takes `= keyword` if that is next.
    pub(crate) fn eat_value(&mut self, keyword: &str) -> bool {
        let (start, previous_end) = (self.position, self.previous_end);
        let is_next = self.eat(b'=') && self.eat_keyword(&[keyword]);
        if !is_next {
            self.advance_to(start);
            self.previous_end = previous_end;
        }
        is_next
    }

    pub(crate) fn boolean(&mut self) -> Parsed<bool> {
        if self.eat(b'!') || self.eat(b'~') {
            self.nested(Self::boolean).map(|value| !value)
        } else if self.eat(b'(') {
            self.nested(Self::boolean).and_then(|value| self.expect(b')').map(|()| value))
        } else if self.peek().is_ascii_digit() {
            self.integer(0..=i64::MAX, "a flag").map(|value| value != 0)
        } else {
            self.choice(&BOOLEANS, "true or false")
        }
    }

    /// Reads `{ field…; field…; }`, and goes on after a field that is wrong.
    #[inline]
    pub(crate) fn fields(
        &mut self,
        mut assign: impl FnMut(&mut Self, Field<'t>) -> Parsed<()>,
    ) -> Parsed<()> {
        self.expect(b'{')?;
        while !self.eat(b'}') {
            self.one_field(&mut assign)?;
        }
        Ok(())
    }

    /// Reads one of those with its `;`.
    #[inline]
    pub(crate) fn one_field(
        &mut self,
        assign: impl FnOnce(&mut Self, Field<'t>) -> Parsed<()>,
    ) -> Parsed<()> {
        let start = self.position;
        let assigned =
            self.field().and_then(|field| assign(self, field)).and_then(|()| self.expect(b';'));
        assigned.or_else(|reported| self.recover(start, reported))
    }

    /// Reports that `owner` has no such field.
    #[cold]
    pub(crate) fn unknown_field(&self, field: Field<'_>, owner: &str, known: &[&str]) -> Reported {
        self.report(field.name.span(), no_such_field(field, owner, known))
    }

    /// Warns that `owner` has no such field, and moves past its value. Later versions of the
    /// language add fields, and their files must still load.
    #[cold]
    pub(crate) fn skip_field(
        &mut self,
        field: Field<'_>,
        owner: &str,
        known: &[&str],
    ) -> Parsed<()> {
        if !matches!(self.peek(), b'=' | b'[' | b'.' | b',' | b';' | b')' | b'}') {
            return Err(self.unknown_field(field, owner, known));
        }
        self.warn(field.name.span(), || ignoring(no_such_field(field, owner, known)));
        self.skip_value()
    }

    /// The same for a statement of a section, which may also be `name "label" { … }` or
    /// `name 1 = …`. One that looks like a known statement is a slip, and an error.
    #[cold]
    pub(crate) fn skip_statement(
        &mut self,
        head: Field<'_>,
        owner: &str,
        known: &[&str],
    ) -> Parsed<()> {
        let start = self.position;
        if matches!(self.peek(), b'=' | b'[' | b'.' | b';') {
            return self.skip_field(head, owner, known);
        }
        if self.peek() != b'{' && !self.is_at_end() {
            self.skip_token();
        }
        if !matches!(self.peek(), b'{' | b'=') || closest(head.name.text, known).is_some() {
            self.advance_to(start);
            return Err(self.unknown_field(head, owner, known));
        }
        self.warn(head.name.span(), || ignoring(no_such_field(head, owner, known)));
        self.skip_value()
    }
}

fn no_such_field(field: Field<'_>, owner: &str, known: &[&str]) -> Diagnostic {
    let name = field.name.text;
    let error = Diagnostic::error(Code::UnknownField, format!("{owner} has no `{name}`"))
        .suggesting(closest(name, known).copied());
    if known.is_empty() { error } else { error.noting(format!("known: {}", known.join(", "))) }
}

fn ignoring(error: Diagnostic) -> Diagnostic {
    Diagnostic {
        severity: Severity::Warning,
        message: error.message + ", so it is ignored",
        ..error
    }
}
