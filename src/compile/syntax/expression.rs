//! Numbers and masks, evaluated as they are read.

use std::ops::RangeInclusive;

use super::{Parser, Word};
use crate::compile::limits;
use crate::compile::session::{Parsed, Reported};
use crate::diagnostic::{Code, Diagnostic, closest};

/// Whether a number was written with a sign, which makes it a change rather than a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Absent,
    Present,
}

/// What `+` and `-` mean.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Algebra {
    Integers,
    Sets,
}

/// Gives the value of a name in an expression, or reports that there is none.
type Names<'n, 't, 'a> = &'n dyn Fn(&Parser<'t, 'a>, Word<'t>) -> Parsed<i64>;

impl<'t, 'a> Parser<'t, 'a> {
    /// A number within `range`, which is the value of `what`.
    #[inline]
    pub(crate) fn integer<T>(&mut self, range: RangeInclusive<T>, what: &str) -> Parsed<T>
    where
        T: Copy + Into<i64> + TryFrom<i64>,
    {
        self.named_integer(range, what, |_| None)
    }

    /// The same, where `name` gives the value of words such as `Level2`.
    #[inline]
    pub(crate) fn named_integer<T>(
        &mut self,
        range: RangeInclusive<T>,
        what: &str,
        name: impl Fn(Word<'t>) -> Option<i64>,
    ) -> Parsed<T>
    where
        T: Copy + Into<i64> + TryFrom<i64>,
    {
        let start = self.position;
        let value = self.value(Algebra::Integers, |parser, word| {
            name(word).ok_or_else(|| parser.not_a(word, what, &[]))
        })?;
        let (least, greatest) = ((*range.start()).into(), (*range.end()).into());
        match T::try_from(value) {
            Ok(converted) if (least..=greatest).contains(&value) => Ok(converted),
            _ => Err(self.out_of_range(start, value, least..=greatest, what)),
        }
    }

    #[cold]
    fn out_of_range(
        &self,
        start: usize,
        value: i64,
        range: RangeInclusive<i64>,
        what: &str,
    ) -> Reported {
        let message =
            format!("{what} must be from {} to {}, not {value}", range.start(), range.end());
        self.fail(self.span_from(start), Code::InvalidValue, message)
    }

    /// Whether the next value starts with a sign.
    pub(crate) fn sign(&self) -> Sign {
        if matches!(self.peek(), b'+' | b'-') { Sign::Present } else { Sign::Absent }
    }

    /// A set of up to 32 things, where `+` is the union and `-` the difference.
    #[inline]
    pub(crate) fn mask(&mut self, name: impl Fn(&Self, Word<'t>) -> Parsed<u32>) -> Parsed<u32> {
        self.value(Algebra::Sets, |parser, word| name(parser, word).map(i64::from))
            .map(|mask| mask as u32)
    }

    /// A set whose members, which are values of `what`, have fixed names.
    pub(crate) fn mask_of(&mut self, names: &[(&str, u32)], what: &str) -> Parsed<u32> {
        self.mask(|parser, word| parser.choose(word, names, what))
    }

    /// One of a few words, in any case.
    pub(crate) fn choice<T: Copy>(&mut self, names: &[(&str, T)], what: &str) -> Parsed<T> {
        let word = self.expect_word(what)?;
        self.choose(word, names, what)
    }

    /// What `word` stands for among `names`.
    pub(crate) fn choose<T: Copy>(
        &self,
        word: Word<'_>,
        names: &[(&str, T)],
        what: &str,
    ) -> Parsed<T> {
        let found = names.iter().find(|(name, _)| word.is(name)).map(|entry| entry.1);
        found.ok_or_else(|| {
            self.not_a(word, what, &names.iter().map(|entry| entry.0).collect::<Vec<_>>())
        })
    }

    #[cold]
    pub(crate) fn not_a(&self, word: Word<'_>, what: &str, names: &[&str]) -> Reported {
        let mut error =
            Diagnostic::error(Code::InvalidValue, format!("`{}` is not {what}", word.text));
        if !names.is_empty() {
            error = error
                .suggesting(closest(word.text, names).copied())
                .noting(format!("known: {}", names.join(", ")));
        }
        self.report(word.span(), error)
    }

    /// The value of a word that starts with a digit.
    #[inline]
    pub(crate) fn number(&self, word: Word<'_>) -> Parsed<i64> {
        let digits = word.text.as_bytes();
        if digits.len() < 10 && digits.iter().all(u8::is_ascii_digit) {
            return Ok(digits.iter().fold(0, |value, digit| value * 10 + i64::from(digit - b'0')));
        }
        let hex = word.text.strip_prefix("0x").or_else(|| word.text.strip_prefix("0X"));
        let value = hex.map_or_else(|| word.text.parse(), |digits| i64::from_str_radix(digits, 16));
        value.map_err(|_| self.not_a(word, "a number of at most 63 bits", &[]))
    }

    /// A whole expression. Most are one word, which takes no call.
    #[inline(always)]
    fn value(
        &mut self,
        algebra: Algebra,
        names: impl Fn(&Self, Word<'t>) -> Parsed<i64>,
    ) -> Parsed<i64> {
        let start = self.position;
        let first = self.term(algebra, &names)?;
        match self.peek() {
            b'+' | b'-' | b'*' | b'/' => self.sum_from(start, first, algebra, &names),
            _ => Ok(first),
        }
    }

    /// The rest of a sum that began at `start` with the term `first`.
    fn sum_from(
        &mut self,
        start: usize,
        first: i64,
        algebra: Algebra,
        names: Names<'_, 't, 'a>,
    ) -> Parsed<i64> {
        let mut value = self.product_from(start, first, algebra, names)?;
        while let operator @ (b'+' | b'-') = self.peek() {
            self.eat(operator);
            let (operand_start, term) = (self.position, self.term(algebra, names)?);
            let operand = self.product_from(operand_start, term, algebra, names)?;
            let result = match (algebra, operator) {
                (Algebra::Sets, b'+') => Some(value | operand),
                (Algebra::Sets, _) => Some(value & !operand),
                (Algebra::Integers, b'+') => value.checked_add(operand),
                (Algebra::Integers, _) => value.checked_sub(operand),
            };
            value = result.ok_or_else(|| self.no_value(start))?;
        }
        Ok(value)
    }

    #[inline]
    fn product_from(
        &mut self,
        start: usize,
        first: i64,
        algebra: Algebra,
        names: Names<'_, 't, 'a>,
    ) -> Parsed<i64> {
        let mut value = first;
        while let (Algebra::Integers, operator @ (b'*' | b'/')) = (algebra, self.peek()) {
            self.eat(operator);
            let operand = self.term(algebra, names)?;
            let result = if operator == b'*' {
                value.checked_mul(operand)
            } else {
                value.checked_div(operand)
            };
            value = result.ok_or_else(|| self.no_value(start))?;
        }
        Ok(value)
    }

    #[inline(always)]
    fn term(
        &mut self,
        algebra: Algebra,
        names: impl Fn(&Self, Word<'t>) -> Parsed<i64>,
    ) -> Parsed<i64> {
        match self.word() {
            Some(word) if word.text.as_bytes()[0].is_ascii_digit() => self.number(word),
            Some(word) => names(self, word),
            None => self.nested_term(algebra, &names),
        }
    }

    fn nested_term(&mut self, algebra: Algebra, names: Names<'_, 't, 'a>) -> Parsed<i64> {
        let (start, mark) = (self.position, self.peek());
        if !matches!(mark, b'(' | b'+' | b'-' | b'~' | b'!') {
            return Err(self.expected("a value"));
        }
        self.eat(mark);
        self.nested(|parser| match mark {
            b'(' => {
                parser.value(algebra, names).and_then(|value| parser.expect(b')').map(|()| value))
            }
            b'+' => parser.term(algebra, names),
            b'-' => {
                parser.term(algebra, names)?.checked_neg().ok_or_else(|| parser.no_value(start))
            }
            _ => parser.term(algebra, names).map(|value| !value),
        })
    }

    /// Reads something that can hold itself, with a bound on the depth.
    pub(crate) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let (span, depth) =
            (self.position..self.position + 1, usize::from(self.expression_depth) + 1);
        self.check_limit(
            span,
            depth,
            limits::EXPRESSION_DEPTH.into(),
            "brackets and signs inside each other",
        )?;
        self.expression_depth += 1;
        let value = read(self);
        self.expression_depth -= 1;
        value
    }

    #[cold]
    fn no_value(&self, start: usize) -> Reported {
        self.fail(self.span_from(start), Code::InvalidValue, "this overflows or divides by zero")
    }
}
