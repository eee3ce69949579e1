//! The labels of one key, fitted onto its top.

use std::fmt::{self, Write};

use super::color::Color;
use super::label::{Kind, Label};
use super::markup::{Escaped, Length};
use crate::geometry::{Bounds, Outline, OutlineRole, Point, Shape};
use crate::keymap::KeyGroup;

/// Three columns of two. The tooltip has the rest.
const LEVELS_SHOWN: usize = 6;
const CHARACTER_SIZE: f32 = 5.4;
const WORD_SIZE: f32 = 3.5;
/// The width of an average letter, as a share of the font's size.
pub(super) const LETTER_WIDTH: f32 = 0.6;
/// On a larger key, labels stay as close together as on a letter key.
const LARGEST_GRID: f32 = 16.0;

/// The colours of the labels on one key.
pub(super) struct Ink {
    pub(super) plain: Color,
    pub(super) upper_levels: Color,
    pub(super) dead: Color,
}

impl Ink {
    pub(super) fn new(label: Color, key: Color) -> Self {
        let [upper_levels, dead] =
            if key.is_dark() { ["#9cc4ff", "#ffb38a"] } else { ["#1856b8", "#c2330a"] }
                .map(Color::named);
        Self { plain: label.legible_on(key), upper_levels, dead }
    }
}

/// The rectangle of a key's top that labels may take.
pub(super) fn face(shape: &Shape) -> Bounds {
    let top = shape.outlines.iter().rfind(|outline| outline.role != OutlineRole::Approximation);
    let Bounds { min, max } = top.map_or_else(|| shape.bounds(), without_notch);
    let margin = (max.x - min.x).min(max.y - min.y) / 20.0;
    Bounds {
        min: Point { x: min.x + margin, y: min.y + margin },
        max: Point { x: max.x - margin, y: max.y - margin },
    }
}

/// The larger arm of an L-shaped key, or the whole of any other.
fn without_notch(outline: &Outline) -> Bounds {
    let corners = outline.corners();
    let all = Bounds::around(corners.iter().copied());
    let outer = all.corners();
    let is_inside = |point: &&Point| {
        all.min.x < point.x && point.x < all.max.x && all.min.y < point.y && point.y < all.max.y
    };
    let Some(&notch) = corners.iter().find(is_inside).filter(|_| corners.len() == 6) else {
        return all;
    };
    let sides = (0..4).map(|side| [outer[side], outer[(side + 1) % 4]]);
    let whole_sides = sides.filter(|ends| ends.iter().all(|end| corners.contains(end)));
    let arms = whole_sides.map(|[start, end]| Bounds::around([start, end, notch]));
    let area = |arm: &Bounds| arm.width() * arm.height();
    arms.max_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or(all)
}

/// Writes the labels in columns of two, as keyboards have them: the shifted level above the other.
pub(super) fn write(
    out: &mut dyn Write,
    group: KeyGroup<'_>,
    face: Bounds,
    ink: &Ink,
) -> fmt::Result {
    let first = group.levels().next().map(|level| level.keysym());
    let is_keypad_or_cursor = first.is_some_and(|it| it.is_keypad_key() || it.is_cursor_key());
    let labels = labels(group, is_keypad_or_cursor);
    if let [Some(only)] = &labels[..]
        && (only.kind == Kind::Word || is_keypad_or_cursor)
    {
        return write_label(out, only, face, ink.plain);
    }
    let is_word = |label: &Option<Label>| label.as_ref().is_some_and(|it| it.kind == Kind::Word);
    let columns = labels.len().div_ceil(2);
    let is_centered = is_keypad_or_cursor || labels.iter().any(is_word);
    let width = if is_centered {
        face.width() / columns as f32
    } else {
        face.width().min(LARGEST_GRID) / columns.max(2) as f32
    };
    let height = face.height().min(LARGEST_GRID) / 2.0;
    for (level, label) in labels.iter().enumerate() {
        let Some(label) = label else { continue };
        let min = Point {
            x: face.min.x + width * (level / 2) as f32,
            y: face.min.y + if level % 2 == 0 { height } else { 0.0 },
        };
        let cell = Bounds { min, max: Point { x: min.x + width, y: min.y + height } };
        let color = match label.kind {
            Kind::Dead => ink.dead,
            _ if level >= 2 => ink.upper_levels,
            _ => ink.plain,
        };
        write_label(out, label, cell, color)?;
    }
    Ok(())
}

/// A label for each level, without those that would only repeat or crowd the first.
fn labels(group: KeyGroup<'_>, is_keypad_or_cursor: bool) -> Vec<Option<Label>> {
    let all: Vec<_> =
        group.levels().take(LEVELS_SHOWN).map(|level| Label::of(level.keysyms())).collect();
    let is_command =
        is_keypad_or_cursor || matches!(all.first(), Some(Some(Label { kind: Kind::Word, .. })));
    let mut shown: Vec<_> = (0..all.len())
        .map(|level| {
            let label = all[level].as_ref()?;
            let repeats = (level % 2 == 1 && all[level - 1] == all[level])
                || (level >= 2 && all[level % 2] == all[level]);
            let crowds = level >= 2 && is_command && label.kind == Kind::Word;
            (!repeats && !crowds).then(|| label.clone())
        })
        .collect();
    shown.truncate(shown.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
    shown
}

/// Writes the label in the middle of `cell`, on two lines if that lets it be larger.
fn write_label(out: &mut dyn Write, label: &Label, cell: Bounds, color: Color) -> fmt::Result {
    let largest = if label.kind == Kind::Word { WORD_SIZE } else { CHARACTER_SIZE };
    let size_for = |lines: &[&str]| {
        let letters = lines.iter().map(|line| line.replace('◌', "").chars().count()).max();
        // A lone character may be a wide one.
        let needed = (letters.unwrap_or(0) as f32 * LETTER_WIDTH).max(1.1);
        largest.min(cell.width() / needed).min(cell.height() * 0.8 / lines.len() as f32)
    };
    let text = label.text.as_str();
    let breaks = text.match_indices(' ').map(|(at, _)| vec![&text[..at], &text[at + 1..]]);
    let lines =
        breaks.fold(
            vec![text],
            |best, lines| {
                if size_for(&lines) > size_for(&best) { lines } else { best }
            },
        );
    let size = size_for(&lines);
    let middle = cell.min.y.midpoint(cell.max.y);
    for (index, line) in lines.iter().enumerate() {
        let baseline =
            middle + size * (0.34 + 1.15 * (index as f32 - (lines.len() - 1) as f32 / 2.0));
        write!(
            out,
            r#"<text x="{}" y="{}" font-size="{}" fill="{color}">{}</text>"#,
            Length(cell.min.x.midpoint(cell.max.x)),
            Length(baseline),
            Length(size),
            Escaped(line),
        )?;
    }
    Ok(())
}
