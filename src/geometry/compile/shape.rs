//! `shape "NAME" { … }`.

use super::scope::Scope;
use super::value::{length, text};
use crate::compile::session::Parsed;
use crate::compile::syntax::{Field, Parser};
use crate::diagnostic::Code;
use crate::geometry::{Outline, OutlineRole, Point, Shape};

pub(super) fn is_corner_radius(field: Field<'_>) -> bool {
    matches!(&*field.name.folded(), b"cornerradius" | b"corner" | b"radius")
}

pub(super) fn read(
    parser: &mut Parser<'_, '_>,
    scope: &mut Scope,
    mut corner_radius: f32,
) -> Parsed<Shape> {
    let start = parser.position();
    let name = text(parser)?;
    let name_span = parser.span_from(start);
    let mut outlines = Vec::new();
    parser.expect(b'{')?;
    if parser.peek() == b'[' {
        outlines.push(Outline {
            points: points(parser, scope)?,
            corner_radius,
            role: OutlineRole::Detail,
        });
    } else {
        parser.list(b'}', |parser| {
            let mut role = OutlineRole::Detail;
            if parser.peek() != b'{' {
                let field = parser.field()?;
                parser.equals(field)?;
                role = match &*field.name.folded() {
                    b"approx" | b"approximation" => OutlineRole::Approximation,
                    b"primary" => OutlineRole::Primary,
                    _ if is_corner_radius(field) => {
                        return length(parser).map(|it| corner_radius = it);
                    }
                    _ => {
                        return Err(parser.unknown_field(
                            field,
                            "a shape",
                            &["cornerRadius", "approx", "primary"],
                        ));
                    }
                };
            }
            parser.expect(b'{')?;
            outlines.push(Outline { points: points(parser, scope)?, corner_radius, role });
            Ok(())
        })?;
    }
    if outlines.is_empty() {
        return Err(parser.fail(name_span, Code::InvalidValue, "a shape needs an outline"));
    }
    Ok(Shape { name, outlines })
}

/// Reads one or more points, and the `}` after them.
fn points(parser: &mut Parser<'_, '_>, scope: &mut Scope) -> Parsed<Vec<Point>> {
    if parser.peek() != b'[' {
        return Err(parser.expected("a point such as `[18, 18]`"));
    }
    let mut points = Vec::new();
    parser.list(b'}', |parser| {
        scope.count_part(parser)?;
        parser.expect(b'[')?;
        let x = length(parser)?;
        parser.expect(b',')?;
        points.push(Point { x, y: length(parser)? });
        parser.expect(b']')
    })?;
    Ok(points)
}
