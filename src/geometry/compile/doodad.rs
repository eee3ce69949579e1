//! `solid`, `outline`, `text`, `indicator` and `logo`.

use super::scope::Scope;
use super::shape::is_corner_radius;
use super::value::{PlacementDraft, length, text};
use crate::compile::session::Parsed;
use crate::compile::syntax::{Field, Parser};
use crate::geometry::{Doodad, DoodadKind, Font};

#[derive(Clone)]
pub(super) struct DoodadDraft {
    pub(super) keyword: &'static str,
    placement: PlacementDraft,
    color: String,
    kind: DoodadKind,
}

impl DoodadDraft {
    /// One of each kind, with nothing given.
    pub(super) fn blanks() -> [Self; 5] {
        let lettering = DoodadKind::Text {
            text: String::new(),
            font: Font::default(),
            width: 0.0,
            height: 0.0,
        };
        [
            ("outline", DoodadKind::Outline(0)),
            ("solid", DoodadKind::Solid(0)),
            ("text", lettering),
            ("indicator", DoodadKind::Indicator { shape: 0, on_color: "green".into() }),
            ("logo", DoodadKind::Logo { shape: 0, logo: String::new() }),
        ]
        .map(|(keyword, kind)| Self {
            keyword,
            placement: PlacementDraft::default(),
            color: "black".into(),
            kind,
        })
    }

    /// Reads the name and the body of a doodad that has these defaults.
    pub(super) fn read(
        mut self,
        parser: &mut Parser<'_, '_>,
        scope: &mut Scope,
        priority: u8,
    ) -> Parsed<Doodad> {
        let name = text(parser)?;
        self.placement = self.placement.inherited();
        parser.fields(|parser, field| self.assign(parser, scope, field))?;
        Ok(Doodad {
            name,
            placement: self.placement.finish(priority),
            color: self.color,
            kind: self.kind,
        })
    }

    pub(super) fn assign(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &mut Scope,
        field: Field<'_>,
    ) -> Parsed<()> {
        use DoodadKind::{Indicator, Logo, Outline, Solid, Text};

        let parser = parser.equals(field)?;
        if self.placement.assign(parser, field)? {
            return Ok(());
        }
        if let Text { font, .. } = &mut self.kind
            && font.assign(parser, field)?
        {
            return Ok(());
        }
        match (&*field.name.folded(), &mut self.kind) {
            (
                b"shape",
                Outline(shape) | Solid(shape) | Indicator { shape, .. } | Logo { shape, .. },
            ) => {
                *shape = scope.shape_name(parser)?;
            }
            (b"color", _) | (b"offcolor", Indicator { .. }) => self.color = text(parser)?,
            (b"oncolor", Indicator { on_color: value, .. })
            | (b"name" | b"logoname", Logo { logo: value, .. })
            | (b"text", Text { text: value, .. }) => *value = text(parser)?,
            (b"width", Text { width: value, .. }) | (b"height", Text { height: value, .. }) => {
                *value = length(parser)?
            }
            // Stock files have this, but the corners are those of the shape.
            _ if is_corner_radius(field) => drop(length(parser)?),
            (_, kind) => {
                let own: &[&str] = match kind {
                    Outline(_) | Solid(_) => &["shape", "color"],
                    Indicator { .. } => &["shape", "onColor", "offColor"],
                    Logo { .. } => &["shape", "color", "name"],
                    Text { .. } => {
                        &["text", "color", "width", "height", "font", "fontSize", "weight", "slant"]
                    }
                };
                let known = [&["top", "left", "angle", "priority"], own].concat();
                return Err(parser.unknown_field(field, &format!("`{}`", self.keyword), &known));
            }
        }
        Ok(())
    }
}
