//! What all the files of one geometry share: the budget, and the shapes that they ask for.

use rustc_hash::FxHashMap;

use super::value::text;
use crate::compile::session::{Parsed, Place, Session};
use crate::compile::syntax::Parser;
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::geometry::{
    Doodad, DoodadKind, Geometry, Outline, OutlineRole, Point, Shape, ShapeIndex,
};

/// The side of a letter key, in millimetres.
const KEY_SIZE: f32 = 18.0;
/// Statements, keys and points.
const PART_LIMIT: usize = 8192;

/// A shape may be defined after its use. So until [`Scope::link_shapes`], a [`ShapeIndex`] counts
/// the mentions of shapes from 1, and 0 means that none was given.
#[derive(Default)]
pub(super) struct Scope {
    mentions: Vec<(String, Place)>,
    parts: usize,
}

impl Scope {
    pub(super) fn count_part(&mut self, parser: &Parser<'_, '_>) -> Parsed<()> {
        self.parts += 1;
        let here = parser.position()..parser.position();
        parser.check_limit(
            here,
            self.parts,
            PART_LIMIT,
            "statements, keys and points in a geometry",
        )
    }

    pub(super) fn shape_name(&mut self, parser: &mut Parser<'_, '_>) -> Parsed<ShapeIndex> {
        self.count_part(parser)?;
        let start = parser.position();
        let name = text(parser)?;
        self.mentions.push((name, parser.place(parser.span_from(start))));
        Ok(self.mentions.len())
    }

    /// Where a shape is unknown or not given, the one called `default` serves, or else the first,
    /// or else a square.
    pub(super) fn link_shapes(&self, geometry: &mut Geometry, session: &Session<'_>) {
        if geometry.shapes.is_empty() && !geometry.is_empty() {
            let points = vec![Point { x: KEY_SIZE, y: KEY_SIZE }];
            let outline = Outline { points, corner_radius: 1.0, role: OutlineRole::Detail };
            geometry.shapes.push(Shape { name: "default".into(), outlines: vec![outline] });
        }
        let Geometry { shapes, sections, doodads, .. } = geometry;
        let names = || shapes.iter().map(|shape| shape.name.as_str());
        let fallback = names().position(|name| name.eq_ignore_ascii_case("default")).unwrap_or(0);
        let mut indices: FxHashMap<_, _> = names().zip(0..).collect();
        let mut link = |shape: &mut ShapeIndex| {
            let mention = shape.checked_sub(1).and_then(|index| self.mentions.get(index));
            *shape = mention.map_or(fallback, |(name, place)| {
                *indices.entry(name).or_insert_with(|| {
                    session.warn(Some(*place), || {
                        Diagnostic::warning(
                            Code::UnknownShape,
                            format!("there is no shape `{name}`"),
                        )
                        .suggesting(closest(name, names()))
                        .noting(format!("`{}` is used instead", shapes[fallback].name))
                    });
                    fallback
                })
            });
        };
        for section in sections {
            let keys = section.rows.iter_mut().flat_map(|row| &mut row.keys);
            keys.map(|key| &mut key.shape).for_each(&mut link);
            section.doodads.iter_mut().filter_map(shape_of).for_each(&mut link);
        }
        doodads.iter_mut().filter_map(shape_of).for_each(link);
    }
}

fn shape_of(doodad: &mut Doodad) -> Option<&mut ShapeIndex> {
    match &mut doodad.kind {
        DoodadKind::Outline(shape)
        | DoodadKind::Solid(shape)
        | DoodadKind::Indicator { shape, .. }
        | DoodadKind::Logo { shape, .. } => Some(shape),
        DoodadKind::Text { .. } => None,
    }
}
