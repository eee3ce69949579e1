//! The positions of keys, which follow from their order, gaps and shapes.

use super::{Geometry, Point, Shape};

impl Geometry {
    /// Gives each key its origin, and each section that has no size the size of its keys.
    pub(super) fn arrange_keys(&mut self) {
        let bounds: Vec<_> = self.shapes.iter().map(Shape::bounds).collect();
        for section in &mut self.sections {
            let mut far = Point::default();
            for row in &mut section.rows {
                let mut next = row.origin;
                for key in &mut row.keys {
                    let size = bounds.get(key.shape).copied().unwrap_or_default().max;
                    if row.vertical {
                        key.origin = Point { y: next.y + key.gap, ..next };
                        next.y = key.origin.y + size.y;
                    } else {
                        key.origin = Point { x: next.x + key.gap, ..next };
                        next.x = key.origin.x + size.x;
                    }
                    far.x = far.x.max(key.origin.x + size.x);
                    far.y = far.y.max(key.origin.y + size.y);
                }
            }
            if section.width == 0.0 {
                section.width = far.x;
            }
            if section.height == 0.0 {
                section.height = far.y;
            }
        }
    }
}
