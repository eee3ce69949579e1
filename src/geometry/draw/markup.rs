//! Pieces of SVG text.

use std::fmt::{self, Display, Write};

use crate::geometry::{Outline, Placement, Point};

/// Text as it can stand in an element or an attribute.
pub(super) struct Escaped<'a>(pub(super) &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '&' => out.write_str("&amp;"),
            '"' => out.write_str("&quot;"),
            '\t' | '\n' | '\r' | '\x7f'..='\u{9f}' => write!(out, "&#{};", u32::from(character)),
            // XML cannot hold these in any form, so their Unicode pictures stand in.
            '\0'..' ' => write!(out, "&#{};", 0x2400 + u32::from(character)),
            '\u{fffe}' | '\u{ffff}' => out.write_char(char::REPLACEMENT_CHARACTER),
            _ => out.write_char(character),
        })
    }
}

/// A length, to a hundredth of a millimetre.
pub(super) struct Length(pub(super) f32);

impl Display for Length {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        write!(out, "{}", (self.0 * 100.0).round() / 100.0 + 0.0)
    }
}

/// The two coordinates of a point.
pub(super) struct Pair(pub(super) Point);

impl Display for Pair {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", Length(self.0.x), Length(self.0.y))
    }
}

/// The value of a `transform` attribute.
pub(super) struct Transform(pub(super) Placement);

impl Display for Transform {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "translate({})", Pair(self.0.origin))?;
        if self.0.angle != 0.0 {
            write!(out, " rotate({})", Length(self.0.angle))?;
        }
        Ok(())
    }
}

/// The value of a path's `d` attribute.
pub(super) struct PathData<'a>(pub(super) &'a Outline);

impl Display for PathData<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (corners, radius) = (self.0.corners(), self.0.corner_radius);
        for (index, &corner) in corners.iter().enumerate() {
            let command = if index == 0 { 'M' } else { 'L' };
            if radius > 0.0 {
                let neighbor =
                    |step| towards(corner, corners[(index + step) % corners.len()], radius);
                let (before, after) = (neighbor(corners.len() - 1), neighbor(1));
                write!(out, "{command}{}Q{} {}", Pair(before), Pair(corner), Pair(after))?;
            } else {
                write!(out, "{command}{}", Pair(corner))?;
            }
        }
        out.write_char('Z')
    }
}

/// The point at `distance` from `start` on the way to `end`, but no further than half of the way.
fn towards(start: Point, end: Point, distance: f32) -> Point {
    let (dx, dy) = (end.x - start.x, end.y - start.y);
    let share = (distance / dx.hypot(dy)).min(0.5);
    Point { x: start.x + dx * share, y: start.y + dy * share }
}
