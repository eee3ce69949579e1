//! The `xkb_geometry` section: its own statements, merging, and the finished geometry.

mod block;
mod defaults;
mod doodad;
mod scope;
mod shape;
mod value;

use super::{Doodad, Font, Geometry, Section as Block, Shape};
use crate::compile::section::{Merge, Section};
use crate::compile::session::{Parsed, Session};
use crate::compile::syntax::{Field, Parser, SectionKind};
use crate::compile::{CompileError, Context};
use crate::diagnostic::Diagnostic;
use crate::keymap::Group;
use defaults::Defaults;
use scope::Scope;
use value::{length, text};

/// A geometry, and what was wrong with its source without being fatal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompiledGeometry {
    /// The geometry. It [is empty](Geometry::is_empty) if the source has none.
    pub geometry: Geometry,
    /// For example, a key whose shape is not defined.
    pub warnings: Vec<Diagnostic>,
}

impl Geometry {
    /// Compiles a component expression, such as `pc(pc105)`.
    pub fn compile(context: &Context, expression: &str) -> Result<CompiledGeometry, CompileError> {
        compile(context, None, expression)
    }

    /// Compiles the `xkb_geometry` section of keymap text. Diagnostics call the text `label`.
    pub fn compile_text(
        context: &Context,
        label: &str,
        text: &[u8],
    ) -> Result<CompiledGeometry, CompileError> {
        compile(context, Some((label, text)), "")
    }

    /// Whether there is nothing to draw.
    pub fn is_empty(&self) -> bool {
        self.sections.is_empty() && self.doodads.is_empty()
    }
}

fn compile(
    context: &Context,
    text: Option<(&str, &[u8])>,
    expression: &str,
) -> Result<CompiledGeometry, CompileError> {
    let (geometry, warnings) =
        context.compile_section(text, expression, &mut Scope::default(), Draft::finish)?;
    Ok(CompiledGeometry { geometry, warnings })
}

/// Definitions by name, in the order of their first appearance.
struct Named<T>(Vec<(String, Merge, T)>);

impl<T> Default for Named<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Named<T> {
    /// A definition is never merged field by field: one of two namesakes wins whole.
    fn add(&mut self, name: String, merge: Merge, definition: T) {
        match self.0.iter_mut().find(|earlier| earlier.0 == name) {
            Some(earlier) if merge.overrides() => *earlier = (name, merge, definition),
            Some(_) => {}
            None => self.0.push((name, merge, definition)),
        }
    }

    fn merge(&mut self, included: Self, merge: Merge) {
        for (name, own, definition) in included.0 {
            self.add(name, merge.or(own), definition);
        }
    }

    fn into_pairs(self) -> Vec<(String, T)> {
        self.0.into_iter().map(|(name, _, definition)| (name, definition)).collect()
    }

    fn into_values(self) -> Vec<T> {
        self.0.into_iter().map(|(_, _, definition)| definition).collect()
    }
}

/// Hands out priorities, so that what is written later is drawn over what is written earlier.
#[derive(Clone, Copy, Default)]
struct Priorities(u8);

impl Priorities {
    fn take(&mut self) -> u8 {
        let next = Self(self.0.saturating_add(1));
        std::mem::replace(self, next).0
    }
}

#[derive(Default)]
struct Draft {
    width: Option<f32>,
    height: Option<f32>,
    base_color: Option<String>,
    label_color: Option<String>,
    label_font: Font,
    properties: Named<String>,
    shapes: Named<Shape>,
    blocks: Named<Block>,
    doodads: Named<Doodad>,
    aliases: Named<String>,
    defaults: Defaults,
    priorities: Priorities,
}

impl Section for Draft {
    const KIND: SectionKind = SectionKind::Geometry;
    type Scope = Scope;

    fn nested(&self, _: Option<Group>) -> Self {
        Self { defaults: self.defaults.clone(), priorities: self.priorities, ..Self::default() }
    }

    fn statement<'t>(
        &mut self,
        parser: &mut Parser<'t, '_>,
        scope: &mut Scope,
        merge: Merge,
        head: Option<Field<'t>>,
    ) -> Parsed<()> {
        let head =
            head.ok_or_else(|| parser.expected("`shape`, `section`, a doodad or a field"))?;
        scope.count_part(parser)?;
        if parser.peek() == b'.' {
            return self.defaults.read(parser, scope, head);
        }
        if head.name.is("alias") {
            let alias = parser.key_name()?.text.to_owned();
            parser.expect(b'=')?;
            self.aliases.add(alias, merge, parser.key_name()?.text.to_owned());
        } else if parser.peek() != b'"' {
            self.assign(parser, merge, head)?;
        } else if head.name.is("shape") {
            let shape = shape::read(parser, scope, self.defaults.corner_radius)?;
            self.shapes.add(shape.name.clone(), merge, shape);
        } else if head.name.is("section") {
            let block = block::read(parser, scope, self.defaults.clone(), self.priorities.take())?;
            self.blocks.add(block.name.clone(), merge, block);
        } else {
            let defaults = self.defaults.doodad(parser, head, &["shape", "section"])?;
            let doodad = defaults.clone().read(parser, scope, self.priorities.take())?;
            self.doodads.add(doodad.name.clone(), merge, doodad);
        }
        Ok(())
    }

    fn merge(&mut self, included: Self, merge: Merge, _: &mut Scope) {
        merge.field(&mut self.width, included.width);
        merge.field(&mut self.height, included.height);
        merge.field(&mut self.base_color, included.base_color);
        merge.field(&mut self.label_color, included.label_color);
        self.priorities.0 = self.priorities.0.max(included.priorities.0);
        self.label_font.merge(included.label_font, merge);
        self.properties.merge(included.properties, merge);
        self.shapes.merge(included.shapes, merge);
        self.blocks.merge(included.blocks, merge);
        self.doodads.merge(included.doodads, merge);
        self.aliases.merge(included.aliases, merge);
    }
}

impl Draft {
    fn assign<'t>(
        &mut self,
        parser: &mut Parser<'t, '_>,
        merge: Merge,
        field: Field<'t>,
    ) -> Parsed<()> {
        let parser = parser.equals(field)?;
        let mut font = Font::default();
        match &*field.name.folded() {
            b"width" | b"widthmm" => merge.field(&mut self.width, Some(length(parser)?)),
            b"height" | b"heightmm" => merge.field(&mut self.height, Some(length(parser)?)),
            b"basecolor" | b"color" => merge.field(&mut self.base_color, Some(text(parser)?)),
            b"labelcolor" => merge.field(&mut self.label_color, Some(text(parser)?)),
            _ if font.assign(parser, field)? => self.label_font.merge(font, merge),
            // Any other name with a string is a property, such as `description`.
            _ if parser.peek() == b'"' => {
                self.properties.add(field.name.text.into(), merge, parser.string()?.into_owned());
            }
            _ => {
                return Err(parser.unknown_field(
                    field,
                    "`xkb_geometry`",
                    &["width", "height", "fontSize"],
                ));
            }
        }
        Ok(())
    }

    fn finish(self, scope: &mut Scope, session: &Session<'_>) -> Parsed<Geometry> {
        let mut geometry = Geometry {
            width: self.width.unwrap_or_default(),
            height: self.height.unwrap_or_default(),
            base_color: self.base_color.unwrap_or_else(|| "white".into()),
            label_color: self.label_color.unwrap_or_else(|| "black".into()),
            label_font: self.label_font,
            properties: self.properties.into_pairs(),
            shapes: self.shapes.into_values(),
            sections: self.blocks.into_values(),
            doodads: self.doodads.into_values(),
            aliases: self.aliases.into_pairs(),
        };
        scope.link_shapes(&mut geometry, session);
        geometry.arrange_keys();
        Ok(geometry)
    }
}
