//! The colours that geometries name.

use std::fmt::{self, Display};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Color([u8; 3]);

impl Color {
    pub(super) const WHITE: Self = Self([255; 3]);
    pub(super) const BLACK: Self = Self([0; 3]);
    const GREY: Self = Self([190; 3]);

    /// Reads `#rgb`, `#rrggbb`, or a basic name with an optional percentage. Any other is grey.
    pub(super) fn named(name: &str) -> Self {
        let name = name.trim().to_ascii_lowercase();
        name.strip_prefix('#').map_or_else(|| basic(&name), hexadecimal).unwrap_or(Self::GREY)
    }

    /// This colour with `percent` of `other` stirred in.
    pub(super) fn mixed(self, other: Self, percent: u8) -> Self {
        let share = u16::from(percent.min(100));
        Self([0, 1, 2].map(|channel| {
            let (own, other) = (u16::from(self.0[channel]), u16::from(other.0[channel]));
            ((own * (100 - share) + other * share) / 100) as u8
        }))
    }

    pub(super) fn is_dark(self) -> bool {
        self.brightness() < 110
    }

    /// This colour if it can be read on `background`, and otherwise black or white.
    pub(super) fn legible_on(self, background: Self) -> Self {
        match self.brightness().abs_diff(background.brightness()) {
            100.. => self,
            _ if background.is_dark() => Self::WHITE,
            _ => Self::BLACK,
        }
    }

    fn brightness(self) -> u32 {
        let [red, green, blue] = self.0.map(u32::from);
        (3 * red + 6 * green + blue) / 10
    }
}

fn hexadecimal(digits: &str) -> Option<Color> {
    let [_, red, green, blue] = match (digits.len(), u32::from_str_radix(digits, 16).ok()?) {
        (6, value) => value.to_be_bytes(),
        (3, value) => [0, 8, 4, 0].map(|shift| (value >> shift & 0xf) as u8 * 0x11),
        _ => return None,
    };
    Some(Color([red, green, blue]))
}

fn basic(name: &str) -> Option<Color> {
    let hue = name.trim_end_matches(|digit: char| digit.is_ascii_digit());
    let percent = name[hue.len()..].parse().ok();
    let full = match hue {
        // Geometries were written for printers: `grey10` is a tenth of the ink, so nearly white.
        "grey" | "gray" => return percent.map(|ink| Color::WHITE.mixed(Color::BLACK, ink)),
        "white" => Color::WHITE,
        "black" => Color::BLACK,
        "red" => Color([220, 50, 47]),
        "green" => Color([40, 200, 70]),
        "blue" => Color([40, 90, 220]),
        "yellow" => Color([245, 215, 50]),
        "orange" => Color([245, 150, 30]),
        "cyan" => Color([40, 200, 210]),
        "magenta" => Color([210, 60, 190]),
        _ => return None,
    };
    Some(Color::BLACK.mixed(full, percent.unwrap_or(100)))
}

impl Display for Color {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(out, "#{red:02x}{green:02x}{blue:02x}")
    }
}
