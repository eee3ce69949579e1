//! The status strip: a row of labels along the top of the screen.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};
use smithay::backend::allocator::Fourcc;
use smithay::backend::renderer::element::memory::MemoryRenderBuffer;
use smithay::utils::Transform;

/// The strip's height in pixels.
pub const HEIGHT: i32 = 36;

const FONT: RasterHeight = RasterHeight::Size20;
const MARGIN: usize = 5;
const PADDING: usize = 10;
const BACKGROUND: Rgb = [0x16, 0x19, 0x22];
const INK: Rgb = [0x10, 0x13, 0x1a];

type Rgb = [u8; 3];

/// One fact about the keyboard.
#[derive(Clone, Debug, PartialEq)]
pub enum Label {
    Layout(String),
    Mode(String),
    Latched(&'static str),
    Locked(&'static str),
    Feature(&'static str),
    /// The first line of an error.
    Problem(String),
}

impl Label {
    fn text_and_colour(&self) -> (String, Rgb) {
        match self {
            Self::Mode(name) => (format!("mode {name}"), [0xc5, 0x8a, 0xf9]),
            Self::Layout(name) => (name.clone(), [0x8a, 0xb4, 0xf8]),
            Self::Latched(name) => (format!("{name} latched"), [0xf2, 0xd4, 0x85]),
            Self::Locked(name) => (format!("{name} locked"), [0xf5, 0xa9, 0x7f]),
            Self::Feature(name) => ((*name).into(), [0xa6, 0xda, 0x95]),
            Self::Problem(text) => (text.clone(), [0xf3, 0x8b, 0x9b]),
        }
    }
}

/// Paints a strip `width` pixels wide. Labels that don't fit are cut off.
pub fn paint(labels: &[Label], width: i32) -> MemoryRenderBuffer {
    let mut rows = vec![vec![BACKGROUND; width as usize]; HEIGHT as usize];
    let mut left = MARGIN;
    for label in labels {
        left += paint_label(&mut rows[MARGIN..HEIGHT as usize - MARGIN], left, label) + MARGIN;
    }
    let bytes: Vec<u8> = rows.iter().flatten().flat_map(|&[r, g, b]| [b, g, r, 0xff]).collect();
    let size = (width, HEIGHT);
    MemoryRenderBuffer::from_slice(&bytes, Fourcc::Xrgb8888, size, 1, Transform::Normal, None)
}

/// Returns the label's width.
fn paint_label(rows: &mut [Vec<Rgb>], left: usize, label: &Label) -> usize {
    let (text, colour) = label.text_and_colour();
    let glyph = |character| get_raster(character, FontWeight::Regular, FONT);
    let glyphs: Vec<_> = text.chars().filter_map(|c| glyph(c).or_else(|| glyph('?'))).collect();
    let width = glyphs.iter().map(|glyph| glyph.width()).sum::<usize>() + 2 * PADDING;
    for row in rows.iter_mut() {
        row.iter_mut().skip(left).take(width).for_each(|pixel| *pixel = colour);
    }
    let top = (rows.len() - FONT.val()) / 2;
    for (y, row) in rows[top..][..FONT.val()].iter_mut().enumerate() {
        let coverage = glyphs.iter().flat_map(|glyph| glyph.rows().nth(y).unwrap_or_default());
        for (pixel, &coverage) in row.iter_mut().skip(left + PADDING).zip(coverage) {
            *pixel = blend(colour, INK, coverage);
        }
    }
    width
}

fn blend(under: Rgb, over: Rgb, coverage: u8) -> Rgb {
    let weigh = |channel: u8, weight: u8| u16::from(channel) * u16::from(weight);
    [0, 1, 2].map(|i| ((weigh(under[i], !coverage) + weigh(over[i], coverage)) / 255) as u8)
}
