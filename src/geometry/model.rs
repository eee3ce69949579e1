//! The parts of a keyboard's picture. Lengths are millimetres, and `y` grows downwards.

/// A position, relative to whatever holds it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    /// The distance from the left.
    pub x: f32,
    /// The distance from the top.
    pub y: f32,
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    /// The top left corner.
    pub min: Point,
    /// The bottom right corner.
    pub max: Point,
}

/// The physical layout of a keyboard: an `xkb_geometry` section, compiled.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Geometry {
    /// The width of the case.
    pub width: f32,
    /// The height of the case.
    pub height: f32,
    /// The colour of the case.
    pub base_color: String,
    /// The colour of the labels on the keys.
    pub label_color: String,
    /// The font of the labels on the keys.
    pub label_font: Font,
    /// Further names and values, such as `description`.
    pub properties: Vec<(String, String)>,
    /// The shapes that keys and doodads have.
    pub shapes: Vec<Shape>,
    /// The blocks of keys.
    pub sections: Vec<Section>,
    /// Everything else that is outside the sections.
    pub doodads: Vec<Doodad>,
    /// Further names for keys: the alias, then the key.
    pub aliases: Vec<(String, String)>,
}

/// The form of a key or a doodad.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// The name that keys and doodads give.
    pub name: String,
    /// Its outlines, usually the base of a key and then its top.
    pub outlines: Vec<Outline>,
}

/// A shape, by its index in [`Geometry::shapes`].
pub type ShapeIndex = usize;

/// One closed line of a [`Shape`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// The far corner of a rectangle at the origin, two corners of a rectangle, or a polygon.
    pub points: Vec<Point>,
    /// How round the corners are.
    pub corner_radius: f32,
    /// What the outline is for.
    pub role: OutlineRole,
}

/// What an [`Outline`] is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutlineRole {
    /// A part of the picture.
    Detail,
    /// The part to draw if only one is drawn.
    Primary,
    /// A rectangle that can stand in for the shape, and is no part of it.
    Approximation,
}

/// A block of keys, which is placed and turned as a whole.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// Its name, such as `Keypad`.
    pub name: String,
    /// Its position on the keyboard.
    pub placement: Placement,
    /// Its width, as given or else as its keys need.
    pub width: f32,
    /// Its height, as given or else as its keys need.
    pub height: f32,
    /// Its rows of keys.
    pub rows: Vec<Row>,
    /// Its doodads.
    pub doodads: Vec<Doodad>,
    /// Other meanings of its keys, such as a keypad among the letters.
    pub overlays: Vec<Overlay>,
}

/// Where a section or a doodad is drawn, and when.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The top left corner.
    pub origin: Point,
    /// Degrees, clockwise around the origin.
    pub angle: f32,
    /// Higher ones are drawn over lower ones.
    pub priority: u8,
}

/// Keys side by side.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// Where it starts in its section.
    pub origin: Point,
    /// Whether it runs downwards instead of to the right.
    pub vertical: bool,
    /// Its keys, in order.
    pub keys: Vec<KeyCap>,
}

/// One key of a [`Row`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct KeyCap {
    /// The key's name without the angle brackets.
    pub name: String,
    /// The space before it.
    pub gap: f32,
    /// Where that puts it in its section.
    pub origin: Point,
    /// Its shape.
    pub shape: ShapeIndex,
    /// Its colour.
    pub color: String,
}

/// Other names for some keys of a section.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overlay {
    /// Its name.
    pub name: String,
    /// The key underneath, then the key that it stands for.
    pub keys: Vec<(String, String)>,
}

/// A part of the picture that is no key.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Doodad {
    /// Its name. That of an indicator is the keymap's name for it.
    pub name: String,
    /// Its position on the keyboard, or in its section.
    pub placement: Placement,
    /// Its colour, which for an indicator is the colour while it is off.
    pub color: String,
    /// What it is.
    pub kind: DoodadKind,
}

/// What a [`Doodad`] is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum DoodadKind {
    /// The lines of a shape.
    Outline(ShapeIndex),
    /// A filled shape.
    Solid(ShapeIndex),
    /// A light.
    #[non_exhaustive]
    Indicator {
        /// Its shape.
        shape: ShapeIndex,
        /// Its colour while it is on.
        on_color: String,
    },
    /// A maker's mark.
    #[non_exhaustive]
    Logo {
        /// What to draw if the mark is unknown.
        shape: ShapeIndex,
        /// The name of the mark.
        logo: String,
    },
    /// Lettering.
    #[non_exhaustive]
    Text {
        /// Its lines.
        text: String,
        /// Its font.
        font: Font,
        /// The width that it takes, or 0 if that is not given.
        width: f32,
        /// The height that it takes, or 0 if that is not given.
        height: f32,
    },
}

/// A font, in the terms of an X logical font description. A part that is not given is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Font {
    /// Such as `helvetica`.
    pub family: Option<String>,
    /// Such as `bold`.
    pub weight: Option<String>,
    /// `r` for upright, `i` or `o` for slanted.
    pub slant: Option<String>,
    /// Such as `narrow`.
    pub set_width: Option<String>,
    /// Such as `sans`.
    pub variant: Option<String>,
    /// Such as `iso8859-1`.
    pub encoding: Option<String>,
    /// The size in points.
    pub size: Option<f32>,
    /// A whole X font name, which stands in for the other parts.
    pub x_name: Option<String>,
}

impl Bounds {
    /// The least rectangle that holds the points.
    pub(super) fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let each = points.into_iter().map(|point| Self { min: point, max: point });
        let all = each.reduce(|a, b| Self {
            min: Point { x: a.min.x.min(b.min.x), y: a.min.y.min(b.min.y) },
            max: Point { x: a.max.x.max(b.max.x), y: a.max.y.max(b.max.y) },
        });
        all.unwrap_or_default()
    }

    /// From left to right.
    pub fn width(self) -> f32 {
        self.max.x - self.min.x
    }

    /// From top to bottom.
    pub fn height(self) -> f32 {
        self.max.y - self.min.y
    }

    pub(super) fn corners(self) -> [Point; 4] {
        let Self { min, max } = self;
        [min, Point { x: max.x, y: min.y }, max, Point { x: min.x, y: max.y }]
    }
}

impl Outline {
    /// Its corners in order, with rectangles spelt out.
    pub fn corners(&self) -> Vec<Point> {
        match self.points[..] {
            [far] => Bounds::around([Point::default(), far]).corners().into(),
            [near, far] => Bounds::around([near, far]).corners().into(),
            _ => self.points.clone(),
        }
    }
}

impl Shape {
    /// The least rectangle that holds all its outlines.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.outlines.iter().flat_map(Outline::corners))
    }
}

impl Placement {
    /// Where a point of the placed thing comes to lie.
    pub fn apply(self, point: Point) -> Point {
        let (sin, cos) = self.angle.to_radians().sin_cos();
        Point {
            x: self.origin.x + point.x * cos - point.y * sin,
            y: self.origin.y + point.x * sin + point.y * cos,
        }
    }
}

impl Section {
    /// The keys of all its rows.
    pub fn keys(&self) -> impl Iterator<Item = &KeyCap> {
        self.rows.iter().flat_map(|row| &row.keys)
    }
}

impl Geometry {
    /// The value of a property, such as `description`.
    pub fn property(&self, name: &str) -> Option<&str> {
        let found = self.properties.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.as_str())
    }
}
