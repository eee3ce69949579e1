//! A geometry with a keymap's symbols on its keys, as SVG.

mod color;
mod label;
mod legend;
mod markup;

use std::fmt::{self, Write};

use super::{
    Bounds, Doodad, DoodadKind, Font, Geometry, KeyCap, Outline, OutlineRole, Placement, Point,
    Section, Shape, ShapeIndex,
};
use crate::keymap::{Group, Key, KeyGroup, Keymap};
use crate::keysym;
use color::Color;
use legend::Ink;
use markup::{Escaped, Length, Pair, PathData, Transform};

const MARGIN: f32 = 4.0;
const CAPTION_HEIGHT: f32 = 10.0;
const PIXELS_PER_MILLIMETRE: f32 = 3.0;
const MILLIMETRES_PER_POINT: f32 = 25.4 / 72.0;
/// How many keysyms a key's tooltip names.
const TOOLTIP_KEYSYMS: usize = 16;
/// How many lines of a text are drawn.
const LETTERING_LINES: usize = 16;

impl Geometry {
    /// An SVG picture with one keyboard for each of `groups`, each with that group's symbols.
    ///
    /// A key shows up to six levels in columns, the shifted level above the unshifted one. Levels
    /// past the second are blue and dead keys are red. Each key's tooltip names its keysyms.
    pub fn svg(&self, keymap: &Keymap, groups: &[Group]) -> impl fmt::Display {
        fmt::from_fn(move |out| {
            let faces = self.shapes.iter().map(legend::face).collect();
            Picture { geometry: self, keymap, faces, out }.write(groups)
        })
    }

    /// The case, and whatever keys stick out of it.
    fn extent(&self) -> Bounds {
        let bounds: Vec<_> = self.shapes.iter().map(Shape::bounds).collect();
        let sections = self.sections.iter().flat_map(|section| {
            let keys = section.keys().flat_map(|key| {
                let shape = bounds.get(key.shape).copied();
                let placement = Placement { origin: key.origin, ..Placement::default() };
                shape.unwrap_or_default().corners().map(|corner| placement.apply(corner))
            });
            keys.map(|corner| section.placement.apply(corner))
        });
        let case = [Point::default(), Point { x: self.width, y: self.height }];
        Bounds::around(sections.chain(case))
    }
}

struct Picture<'a> {
    geometry: &'a Geometry,
    keymap: &'a Keymap,
    /// Where each shape takes labels.
    faces: Vec<Bounds>,
    out: &'a mut dyn Write,
}

enum Layer<'a> {
    Section(&'a Section),
    Doodad(&'a Doodad),
}

impl<'a> Picture<'a> {
    fn write(&mut self, groups: &[Group]) -> fmt::Result {
        let extent = self.geometry.extent();
        let step = CAPTION_HEIGHT + extent.height() + MARGIN;
        let width = extent.width() + 2.0 * MARGIN;
        let height = step * groups.len() as f32 + MARGIN;
        writeln!(
            self.out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{}" height="{}" viewBox="0 0 {}" font-family="'Noto Sans', 'DejaVu Sans', sans-serif" text-anchor="middle">"#,
            (width * PIXELS_PER_MILLIMETRE).ceil(),
            (height * PIXELS_PER_MILLIMETRE).ceil(),
            Pair(Point { x: width, y: height }),
        )?;
        let title = self.geometry.property("description").unwrap_or("Keyboard");
        writeln!(self.out, "<title>{}</title>", Escaped(title))?;
        self.write_shapes()?;
        writeln!(self.out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        for (index, &group) in groups.iter().enumerate() {
            let top = MARGIN + CAPTION_HEIGHT + step * index as f32;
            if let Some(name) = self.keymap.group_name(group) {
                writeln!(
                    self.out,
                    r#"<text x="{MARGIN}" y="{}" font-size="6" text-anchor="start">{}</text>"#,
                    Length(top - 3.5),
                    Escaped(name),
                )?;
            }
            let corner = Point { x: MARGIN, y: top };
            self.write_keyboard(group, extent, corner)?;
        }
        writeln!(self.out, "</svg>")
    }

    fn write_shapes(&mut self) -> fmt::Result {
        writeln!(self.out, "<defs>")?;
        for (index, shape) in self.geometry.shapes.iter().enumerate() {
            write!(self.out, r#"<g id="shape{index}" stroke-width="0.3">"#)?;
            let is_part = |outline: &&Outline| {
                outline.role != OutlineRole::Approximation || shape.outlines.len() == 1
            };
            for (depth, outline) in shape.outlines.iter().filter(is_part).enumerate() {
                let faint = if depth == 0 { "" } else { r#" stroke-opacity="0.3""# };
                write!(self.out, r#"<path d="{}"{faint}/>"#, PathData(outline))?;
            }
            writeln!(self.out, "</g>")?;
        }
        writeln!(self.out, "</defs>")
    }

    fn write_keyboard(&mut self, group: Group, extent: Bounds, corner: Point) -> fmt::Result {
        let geometry = self.geometry;
        let origin = Point { x: corner.x - extent.min.x, y: corner.y - extent.min.y };
        let case = Color::named(&geometry.base_color);
        writeln!(
            self.out,
            r#"<g transform="translate({})"><rect x="{}" y="{}" width="{}" height="{}" rx="4" fill="{case}" stroke="{}" stroke-width="0.4"/>"#,
            Pair(origin),
            Length(extent.min.x),
            Length(extent.min.y),
            Length(extent.width()),
            Length(extent.height()),
            edge(case),
        )?;
        let sections = geometry.sections.iter().map(|it| (it.placement, Layer::Section(it)));
        let doodads = geometry.doodads.iter().map(|it| (it.placement, Layer::Doodad(it)));
        let mut layers: Vec<_> = doodads.chain(sections).collect();
        layers.sort_by_key(|(placement, _)| placement.priority);
        for (_, layer) in layers {
            match layer {
                Layer::Section(section) => self.write_section(section, group)?,
                Layer::Doodad(doodad) => self.write_doodad(doodad)?,
            }
        }
        writeln!(self.out, "</g>")
    }

    fn write_section(&mut self, section: &Section, group: Group) -> fmt::Result {
        writeln!(self.out, r#"<g transform="{}">"#, Transform(section.placement))?;
        section.keys().try_for_each(|cap| self.write_key(cap, group))?;
        let mut doodads: Vec<_> = section.doodads.iter().collect();
        doodads.sort_by_key(|doodad| doodad.placement.priority);
        doodads.into_iter().try_for_each(|doodad| self.write_doodad(doodad))?;
        writeln!(self.out, "</g>")
    }

    fn write_key(&mut self, cap: &KeyCap, group: Group) -> fmt::Result {
        let symbols = self.key_named(&cap.name).and_then(|key| key.group(group));
        let color = Color::named(&cap.color);
        write!(self.out, r#"<g transform="translate({})">"#, Pair(cap.origin))?;
        self.write_tooltip(&cap.name, symbols)?;
        self.write_filled(cap.shape, color)?;
        if let (Some(symbols), Some(&face)) = (symbols, self.faces.get(cap.shape)) {
            let ink = Ink::new(Color::named(&self.geometry.label_color), color);
            legend::write(self.out, symbols, face, &ink)?;
        }
        writeln!(self.out, "</g>")
    }

    fn key_named(&self, name: &str) -> Option<Key<'a>> {
        self.keymap.key_named(name).or_else(|| {
            let (_, key) = self.geometry.aliases.iter().find(|(alias, _)| alias == name)?;
            self.keymap.key_named(key)
        })
    }

    fn write_tooltip(&mut self, name: &str, symbols: Option<KeyGroup<'_>>) -> fmt::Result {
        write!(self.out, "<title>{}", Escaped(name))?;
        let levels = symbols.into_iter().flat_map(KeyGroup::levels);
        for &keysym in levels.flat_map(|level| level.keysyms()).take(TOOLTIP_KEYSYMS) {
            write!(self.out, " {}", keysym::name(keysym))?;
        }
        write!(self.out, "</title>")
    }

    fn write_doodad(&mut self, doodad: &Doodad) -> fmt::Result {
        let color = Color::named(&doodad.color);
        write!(self.out, r#"<g transform="{}">"#, Transform(doodad.placement))?;
        match doodad.kind {
            DoodadKind::Solid(shape) => self.write_filled(shape, color)?,
            DoodadKind::Indicator { shape, .. } => {
                write!(self.out, "<title>{}</title>", Escaped(&doodad.name))?;
                self.write_filled(shape, color)?;
            }
            DoodadKind::Outline(shape) | DoodadKind::Logo { shape, .. } => {
                write!(
                    self.out,
                    r##"<use xlink:href="#shape{shape}" fill="none" stroke="{color}"/>"##
                )?;
            }
            DoodadKind::Text { ref text, ref font, width, .. } => {
                self.write_lettering(text, font, width, color)?;
            }
        }
        writeln!(self.out, "</g>")
    }

    fn write_filled(&mut self, shape: ShapeIndex, color: Color) -> fmt::Result {
        let edge = edge(color);
        write!(self.out, r##"<use xlink:href="#shape{shape}" fill="{color}" stroke="{edge}"/>"##)
    }

    fn write_lettering(
        &mut self,
        text: &str,
        font: &Font,
        width: f32,
        color: Color,
    ) -> fmt::Result {
        let mut size = font.size.unwrap_or(12.0).max(0.0) * MILLIMETRES_PER_POINT;
        if width > 0.0 {
            let letters = text.lines().map(|line| line.chars().count()).max().unwrap_or(0);
            size = size.min(width / (letters as f32 * legend::LETTER_WIDTH));
        }
        let is = |part: &Option<String>, any: &[&str]| {
            part.as_deref().is_some_and(|it| any.contains(&it))
        };
        let weight =
            if is(&font.weight, &["bold", "demibold", "black"]) { "bold" } else { "normal" };
        let style = if is(&font.slant, &["i", "o"]) { "italic" } else { "normal" };
        for (index, line) in text.lines().take(LETTERING_LINES).enumerate() {
            write!(
                self.out,
                r#"<text y="{}" font-family="Helvetica, Arial, sans-serif" font-size="{}" font-weight="{weight}" font-style="{style}" text-anchor="start" fill="{color}">{}</text>"#,
                Length(size * (0.8 + 1.1 * index as f32)),
                Length(size),
                Escaped(line),
            )?;
        }
        Ok(())
    }
}

/// The colour of the line around an area.
fn edge(fill: Color) -> Color {
    fill.mixed(if fill.is_dark() { Color::WHITE } else { Color::BLACK }, 42)
}
