//! `section "NAME" { … }`: a block of keys, with its rows and overlays.

use super::defaults::Defaults;
use super::scope::Scope;
use super::value::{PlacementDraft, length, text};
use super::{Named, Priorities};
use crate::compile::section::Merge;
use crate::compile::session::Parsed;
use crate::compile::syntax::{Field, Parser};
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{KeyCap, Overlay, Row, Section};

/// The fields of a section.
#[derive(Clone, Copy, Default)]
pub(super) struct BlockHead {
    placement: PlacementDraft,
    width: f32,
    height: f32,
}

impl BlockHead {
    pub(super) fn assign(&mut self, parser: &mut Parser<'_, '_>, field: Field<'_>) -> Parsed<()> {
        const KNOWN: &[&str] = &["top", "left", "width", "height", "angle", "priority"];
        let parser = parser.equals(field)?;
        match &*field.name.folded() {
            b"width" => self.width = length(parser)?,
            b"height" => self.height = length(parser)?,
            _ if self.placement.assign(parser, field)? => {}
            _ => return Err(parser.unknown_field(field, "a section", KNOWN)),
        }
        Ok(())
    }
}

pub(super) fn read(
    parser: &mut Parser<'_, '_>,
    scope: &mut Scope,
    mut defaults: Defaults,
    priority: u8,
) -> Parsed<Section> {
    let start = parser.position();
    let name = text(parser)?;
    let name_span = parser.span_from(start);
    let (mut rows, mut doodads, mut overlays) = (Vec::new(), Named::default(), Named::default());
    let mut priorities = Priorities::default();
    defaults.block.placement = defaults.block.placement.inherited();
    parser.fields(|parser, field| {
        scope.count_part(parser)?;
        match parser.peek() {
            b'.' => defaults.read(parser, scope, field)?,
            b'{' if field.name.is("row") => rows.push(read_row(parser, scope, defaults.clone())?),
            b'"' if field.name.is("overlay") => {
                let overlay = read_overlay(parser, scope)?;
                overlays.add(overlay.name.clone(), Merge::Default, overlay);
            }
            b'"' => {
                let draft = defaults.doodad(parser, field, &["overlay"])?.clone();
                let doodad = draft.read(parser, scope, priorities.take())?;
                doodads.add(doodad.name.clone(), Merge::Default, doodad);
            }
            b'{' => return Err(parser.unknown_field(field, "a section", &["row"])),
            _ => defaults.block.assign(parser, field)?,
        }
        Ok(())
    })?;
    let mut overlays = overlays.into_values();
    for overlay in &mut overlays {
        overlay.keys.retain(|(under, _)| {
            let is_here = rows.iter().flat_map(|row| &row.keys).any(|key| key.name == *under);
            if !is_here {
                let message =
                    || format!("an overlay covers `<{under}>`, which is not in this section");
                parser.warn(name_span.clone(), || Diagnostic::warning(Code::Ignored, message()));
            }
            is_here
        });
    }
    let BlockHead { placement, width, height } = defaults.block;
    Ok(Section {
        name,
        placement: placement.finish(priority),
        width,
        height,
        rows,
        doodads: doodads.into_values(),
        overlays,
    })
}

fn read_overlay(parser: &mut Parser<'_, '_>, scope: &mut Scope) -> Parsed<Overlay> {
    let mut overlay = Overlay { name: text(parser)?, keys: Vec::new() };
    parser.expect(b'{')?;
    parser.list(b'}', |parser| {
        scope.count_part(parser)?;
        let under = parser.key_name()?.text.to_owned();
        parser.expect(b'=')?;
        overlay.keys.push((under, parser.key_name()?.text.to_owned()));
        Ok(())
    })?;
    Ok(overlay)
}

fn read_row(parser: &mut Parser<'_, '_>, scope: &mut Scope, mut defaults: Defaults) -> Parsed<Row> {
    let mut keys = Vec::new();
    parser.fields(|parser, field| match parser.peek() {
        b'.' => defaults.read(parser, scope, field),
        b'{' if field.name.is("keys") => {
            parser.expect(b'{')?;
            parser.list(b'}', |parser| {
                read_key(parser, scope, defaults.key.clone()).map(|key| keys.push(key))
            })
        }
        _ => defaults.row.assign(parser, field),
    })?;
    Ok(Row { keys, ..defaults.row })
}

/// Reads `<NAME>`, or a list in braces where a number is the gap and a string is the shape.
fn read_key(parser: &mut Parser<'_, '_>, scope: &mut Scope, mut key: KeyCap) -> Parsed<KeyCap> {
    scope.count_part(parser)?;
    let start = parser.position();
    if !parser.eat(b'{') {
        return Ok(KeyCap { name: parser.key_name()?.text.to_owned(), ..key });
    }
    parser.list(b'}', |parser| {
        match parser.peek() {
            b'<' => key.name = parser.key_name()?.text.to_owned(),
            b'"' => key.shape = scope.shape_name(parser)?,
            b'0'..=b'9' | b'-' | b'+' | b'(' => key.gap = length(parser)?,
            _ => {
                if parser.eat_keyword(&["key"]) {
                    parser.expect(b'.')?;
                }
                parser.field().and_then(|field| key.assign(parser, scope, field))?;
            }
        }
        Ok(())
    })?;
    if key.name.is_empty() {
        return Err(parser.fail(
            parser.span_from(start),
            Code::InvalidValue,
            "this key has no name",
        ));
    }
    Ok(key)
}

impl Row {
    pub(super) fn assign(&mut self, parser: &mut Parser<'_, '_>, field: Field<'_>) -> Parsed<()> {
        match &*field.name.folded() {
            b"left" => self.origin.x = length(parser.equals(field)?)?,
            b"top" => self.origin.y = length(parser.equals(field)?)?,
            b"vertical" => self.vertical = parser.flag(field)?,
            _ => {
                return Err(parser.unknown_field(
                    field,
                    "a row",
                    &["top", "left", "vertical", "keys"],
                ));
            }
        }
        Ok(())
    }
}

impl KeyCap {
    pub(super) fn assign(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &mut Scope,
        field: Field<'_>,
    ) -> Parsed<()> {
        let parser = parser.equals(field)?;
        match &*field.name.folded() {
            b"name" | b"keyname" => self.name = parser.key_name()?.text.to_owned(),
            b"gap" => self.gap = length(parser)?,
            b"shape" => self.shape = scope.shape_name(parser)?,
            b"color" => self.color = text(parser)?,
            _ => {
                return Err(parser.unknown_field(
                    field,
                    "a key",
                    &["name", "gap", "shape", "color"],
                ));
            }
        }
        Ok(())
    }
}
