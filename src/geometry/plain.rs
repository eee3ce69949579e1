//! A plain PC keyboard, for keymaps that have no geometry.

use super::{
    Geometry, KeyCap, Outline, OutlineRole, Placement, Point, Row, Section, Shape, ShapeIndex,
};
use crate::keymap::Keymap;

/// The distance from one letter key to the next.
const PITCH: f32 = 19.0;
/// The space between two keys.
const GAP: f32 = 1.0;
/// The rim of the case.
const RIM: f32 = 7.0;
/// Where the rows below the function keys start, in keys.
const MAIN_TOP: f32 = 1.35;

/// A part of a row, measured in letter keys.
#[derive(Clone, Copy)]
enum Part {
    /// Keys of the usual size, separated by spaces.
    Keys(&'static str),
    Wide(&'static str, f32),
    Tall(&'static str),
    Enter,
    Space(f32),
}

use Part::{Enter, Keys, Space, Tall, Wide};

impl Geometry {
    /// A PC keyboard with 105 keys, and with the extra keys of Brazilian and Japanese ones if
    /// `keymap` has symbols on them.
    pub fn plain_pc(keymap: &Keymap) -> Self {
        // An extra key takes its room from the wide key to its right.
        let with_extra = |extra, wide, width| {
            if keymap.key_named(extra).is_some_and(|key| key.group_count() > 0) {
                [Keys(extra), Wide(wide, width - 1.0)]
            } else {
                [Space(0.0), Wide(wide, width)]
            }
        };
        let [yen, backspace] = with_extra("AE13", "BKSP", 2.0);
        let [ro, right_shift] = with_extra("AB11", "RTSH", 2.75);
        let modifier = |name| Wide(name, 1.25);
        #[rustfmt::skip]
        let blocks: [(&str, f32, f32, &[&[Part]]); 4] = [
            ("Function", 0.0, 0.0, &[&[
                Keys("ESC"), Space(1.0), Keys("FK01 FK02 FK03 FK04"), Space(0.5),
                Keys("FK05 FK06 FK07 FK08"), Space(0.5), Keys("FK09 FK10 FK11 FK12"), Space(0.35),
                Keys("PRSC SCLK PAUS"),
            ]]),
            ("Alpha", 0.0, MAIN_TOP, &[
                &[Keys("TLDE AE01 AE02 AE03 AE04 AE05 AE06 AE07 AE08 AE09 AE10 AE11 AE12"), yen, backspace],
                &[Wide("TAB", 1.5), Keys("AD01 AD02 AD03 AD04 AD05 AD06 AD07 AD08 AD09 AD10 AD11 AD12"), Enter],
                &[Wide("CAPS", 1.75), Keys("AC01 AC02 AC03 AC04 AC05 AC06 AC07 AC08 AC09 AC10 AC11 BKSL")],
                &[modifier("LFSH"), Keys("LSGT AB01 AB02 AB03 AB04 AB05 AB06 AB07 AB08 AB09 AB10"), ro, right_shift],
                &[
                    modifier("LCTL"), modifier("LWIN"), modifier("LALT"), Wide("SPCE", 6.25),
                    modifier("RALT"), modifier("RWIN"), modifier("MENU"), modifier("RCTL"),
                ],
            ]),
            ("Editing", 15.35, MAIN_TOP, &[
                &[Keys("INS HOME PGUP")],
                &[Keys("DELE END PGDN")],
                &[],
                &[Space(1.0), Keys("UP")],
                &[Keys("LEFT DOWN RGHT")],
            ]),
            ("Keypad", 18.7, MAIN_TOP, &[
                &[Keys("NMLK KPDV KPMU KPSU")],
                &[Keys("KP7 KP8 KP9"), Tall("KPAD")],
                &[Keys("KP4 KP5 KP6")],
                &[Keys("KP1 KP2 KP3"), Tall("KPEN")],
                &[Wide("KP0", 2.0), Keys("KPDL")],
            ]),
        ];
        let mut geometry = Self {
            width: 2.0 * RIM + span(22.7),
            height: 2.0 * RIM + span(MAIN_TOP + 5.0),
            base_color: "#d5d9e0".into(),
            label_color: "black".into(),
            properties: vec![("description".into(), "PC keyboard".into())],
            ..Self::default()
        };
        for (name, left, top, rows) in blocks {
            let origin = Point { x: RIM + left * PITCH, y: RIM + top * PITCH };
            let rows = rows.iter().zip(0_u8..).map(|(parts, line)| geometry.plain_row(parts, line));
            let section = Section {
                name: name.into(),
                placement: Placement { origin, ..Placement::default() },
                rows: rows.collect(),
                ..Section::default()
            };
            geometry.sections.push(section);
        }
        geometry.arrange_keys();
        geometry
    }

    fn plain_row(&mut self, parts: &[Part], line: u8) -> Row {
        let mut row =
            Row { origin: Point { x: 0.0, y: f32::from(line) * PITCH }, ..Row::default() };
        let mut gap = 0.0;
        for &part in parts {
            let (names, shape) = match part {
                Keys(names) => (names, rectangle(1.0, 1.0)),
                Wide(name, width) => (name, rectangle(width, 1.0)),
                Tall(name) => (name, rectangle(1.0, 2.0)),
                Enter => ("RTRN", enter()),
                Space(width) => {
                    gap += width * PITCH;
                    continue;
                }
            };
            let shape = self.intern(shape);
            for name in names.split(' ') {
                let color = if types_text(name) { "white" } else { "#eceff3" }.into();
                row.keys.push(KeyCap { name: name.into(), gap, origin: row.origin, shape, color });
                gap = GAP;
            }
        }
        row
    }

    fn intern(&mut self, shape: Shape) -> ShapeIndex {
        self.shapes.iter().position(|known| known.name == shape.name).unwrap_or_else(|| {
            self.shapes.push(shape);
            self.shapes.len() - 1
        })
    }
}

fn types_text(name: &str) -> bool {
    let numbered = name.ends_with(|last: char| last.is_ascii_digit()) && !name.starts_with("FK");
    numbered || ["TLDE", "BKSL", "LSGT", "SPCE", "KPDL"].contains(&name)
}

/// The length of a key that takes the room of `keys` letter keys.
fn span(keys: f32) -> f32 {
    keys * PITCH - GAP
}

fn rectangle(width: f32, height: f32) -> Shape {
    shape(format!("{width}x{height}"), &[(span(width), span(height))])
}

fn enter() -> Shape {
    let (right, step, waist, bottom) = (span(1.5), PITCH / 4.0, span(1.0), span(2.0));
    let corners =
        [(0.0, 0.0), (right, 0.0), (right, bottom), (step, bottom), (step, waist), (0.0, waist)];
    shape("Enter".into(), &corners)
}

fn shape(name: String, points: &[(f32, f32)]) -> Shape {
    let points = points.iter().map(|&(x, y)| Point { x, y }).collect();
    Shape {
        name,
        outlines: vec![Outline { points, corner_radius: 2.0, role: OutlineRole::Detail }],
    }
}
