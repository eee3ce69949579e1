//! Statements such as `key.gap = 1`, which hold to the end of the block that they stand in.

use super::block::BlockHead;
use super::doodad::DoodadDraft;
use super::scope::Scope;
use super::shape::is_corner_radius;
use super::value::length;
use crate::compile::session::Parsed;
use crate::compile::syntax::{Field, Parser};
use crate::geometry::{KeyCap, Point, Row};

#[derive(Clone)]
pub(super) struct Defaults {
    pub(super) corner_radius: f32,
    pub(super) block: BlockHead,
    pub(super) row: Row,
    pub(super) key: KeyCap,
    doodads: [DoodadDraft; 5],
}

impl Default for Defaults {
    fn default() -> Self {
        Self {
            corner_radius: 0.0,
            block: BlockHead::default(),
            row: Row::default(),
            key: KeyCap {
                name: String::new(),
                gap: 0.0,
                origin: Point::default(),
                shape: 0,
                color: "white".into(),
            },
            doodads: DoodadDraft::blanks(),
        }
    }
}

impl Defaults {
    /// Reads from the `.` after `element`.
    pub(super) fn read(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &mut Scope,
        element: Field<'_>,
    ) -> Parsed<()> {
        parser.expect(b'.')?;
        let field = parser.field()?;
        match &*element.name.folded() {
            b"shape" if is_corner_radius(field) => {
                length(parser.equals(field)?).map(|it| self.corner_radius = it)
            }
            b"shape" => Err(parser.unknown_field(field, "`shape`", &["cornerRadius"])),
            b"section" => self.block.assign(parser, field),
            b"row" => self.row.assign(parser, field),
            b"key" => self.key.assign(parser, scope, field),
            _ => self
                .doodad(parser, element, &["shape", "section", "row", "key"])?
                .assign(parser, scope, field),
        }
    }

    /// The defaults of the doodads that `keyword` names. `others` may also stand in its place.
    pub(super) fn doodad(
        &mut self,
        parser: &Parser<'_, '_>,
        keyword: Field<'_>,
        others: &[&str],
    ) -> Parsed<&mut DoodadDraft> {
        let keywords = self.doodads.each_ref().map(|doodad| doodad.keyword);
        let found = self.doodads.iter_mut().find(|doodad| keyword.name.is(doodad.keyword));
        found.ok_or_else(|| {
            parser.unknown_field(keyword, "this part of a geometry", &[others, &keywords].concat())
        })
    }
}
