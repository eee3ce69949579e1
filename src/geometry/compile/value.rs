//! The values that only geometries have: lengths with fractions, positions and fonts.

use crate::compile::section::Merge;
use crate::compile::session::Parsed;
use crate::compile::syntax::{Field, Parser};
use crate::diagnostic::Code;
use crate::geometry::{Font, Placement};

/// The X protocol holds tenths of a millimetre in 16 bits.
const GREATEST_LENGTH: f64 = 3276.7;
/// Bytes in a name, a colour or a text. A default is copied to everything that inherits it.
const TEXT_LIMIT: usize = 256;

pub(super) fn text(parser: &mut Parser<'_, '_>) -> Parsed<String> {
    let start = parser.position();
    let mut text = String::new();
    loop {
        text += &parser.string()?;
        parser.check_limit(
            parser.span_from(start),
            text.len(),
            TEXT_LIMIT,
            "bytes in a geometry's string",
        )?;
        if !parser.eat(b'+') {
            return Ok(text);
        }
    }
}

/// Millimetres, degrees or points.
pub(super) fn length(parser: &mut Parser<'_, '_>) -> Parsed<f32> {
    let start = parser.position();
    let value = sum(parser)?;
    if value.abs() <= GREATEST_LENGTH {
        return Ok(value as f32);
    }
    let message = format!("this must be from -{GREATEST_LENGTH} to {GREATEST_LENGTH}");
    Err(parser.fail(parser.span_from(start), Code::InvalidValue, message))
}

fn sum(parser: &mut Parser<'_, '_>) -> Parsed<f64> {
    let mut value = product(parser)?;
    // A sign is read as a part of the next term.
    while matches!(parser.peek(), b'+' | b'-') {
        value += product(parser)?;
    }
    Ok(value)
}

fn product(parser: &mut Parser<'_, '_>) -> Parsed<f64> {
    let mut value = term(parser)?;
    loop {
        if parser.eat(b'*') {
            value *= term(parser)?;
        } else if parser.eat(b'/') {
            value /= term(parser)?;
        } else {
            return Ok(value);
        }
    }
}

fn term(parser: &mut Parser<'_, '_>) -> Parsed<f64> {
    if parser.eat(b'-') {
        parser.nested(term).map(|value| -value)
    } else if parser.eat(b'+') {
        parser.nested(term)
    } else if parser.eat(b'(') {
        parser.nested(sum).and_then(|value| parser.expect(b')').map(|()| value))
    } else {
        decimal(parser)
    }
}

fn decimal(parser: &mut Parser<'_, '_>) -> Parsed<f64> {
    let word = parser.expect_word("a number")?;
    let whole = parser.number(word)? as f64;
    if !parser.eat(b'.') {
        return Ok(whole);
    }
    let Some(digits) = parser.word() else { return Ok(whole) };
    if !digits.text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(parser.not_a(digits, "a fraction", &[]));
    }
    // Geometries were measured out with xkbcomp, which keeps only tenths.
    Ok(whole + f64::from(digits.text.as_bytes()[0] - b'0') / 10.0)
}

/// A [`Placement`] whose priority may be left to the order of the source.
#[derive(Clone, Copy, Default)]
pub(super) struct PlacementDraft {
    placement: Placement,
    priority: Option<u8>,
}

impl PlacementDraft {
    /// Reads the value if the field is one of a placement, and says whether it is.
    pub(super) fn assign(&mut self, parser: &mut Parser<'_, '_>, field: Field<'_>) -> Parsed<bool> {
        match &*field.name.folded() {
            b"left" => self.placement.origin.x = length(parser)?,
            b"top" => self.placement.origin.y = length(parser)?,
            b"angle" => self.placement.angle = length(parser)?,
            b"priority" => self.priority = Some(parser.integer(0..=u8::MAX, "a priority")?),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// What a default passes on. As in xkbcomp, that is never the priority.
    pub(super) fn inherited(self) -> Self {
        Self { priority: None, ..self }
    }

    pub(super) fn finish(self, usual_priority: u8) -> Placement {
        Placement { priority: self.priority.unwrap_or(usual_priority), ..self.placement }
    }
}

impl Font {
    /// Reads the value if the field is one of a font, and says whether it is.
    pub(super) fn assign(&mut self, parser: &mut Parser<'_, '_>, field: Field<'_>) -> Parsed<bool> {
        let part = match &*field.name.folded() {
            b"font" => &mut self.family,
            b"weight" | b"fontweight" => &mut self.weight,
            b"slant" | b"fontslant" => &mut self.slant,
            b"setwidth" | b"fontwidth" => &mut self.set_width,
            b"variant" | b"fontvariant" => &mut self.variant,
            b"encoding" | b"fontencoding" => &mut self.encoding,
            b"xfont" | b"xfontname" => &mut self.x_name,
            b"fontsize" => {
                self.size = Some(length(parser)?);
                return Ok(true);
            }
            _ => return Ok(false),
        };
        *part = Some(text(parser)?);
        Ok(true)
    }

    pub(super) fn merge(&mut self, later: Self, merge: Merge) {
        merge.field(&mut self.family, later.family);
        merge.field(&mut self.weight, later.weight);
        merge.field(&mut self.slant, later.slant);
        merge.field(&mut self.set_width, later.set_width);
        merge.field(&mut self.variant, later.variant);
        merge.field(&mut self.encoding, later.encoding);
        merge.field(&mut self.size, later.size);
        merge.field(&mut self.x_name, later.x_name);
    }
}
