//! The physical layout of a keyboard, and its picture with a keymap's symbols on the keys.
//!
//! A [`Keymap`](crate::Keymap) holds no geometry, because no key event needs one. It is compiled
//! here, on request.
//!
//! ```
//! use keyloom::compile::Context;
//! use keyloom::geometry::Geometry;
//! use keyloom::{Group, Keymap, Names};
//!
//! let keymap = Keymap::from_names(&Names::new().layout("de"))?;
//! let geometry = Geometry::compile(&Context::new(), &keymap.section_names().geometry)?.geometry;
//! assert_eq!(geometry.sections.iter().flat_map(|section| section.keys()).count(), 105);
//! assert!(geometry.svg(&keymap, &[Group::FIRST]).to_string().contains("Ä"));
//! # Ok::<(), keyloom::compile::CompileError>(())
//! ```

mod arrange;
mod compile;
mod draw;
mod model;
mod plain;

pub use compile::CompiledGeometry;
pub use model::{
    Bounds, Doodad, DoodadKind, Font, Geometry, KeyCap, Outline, OutlineRole, Overlay, Placement,
    Point, Row, Section, Shape, ShapeIndex,
};
