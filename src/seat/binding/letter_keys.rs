//! The alphanumeric block of a keymap: which layouts are Latin, and where their digits are.

use crate::keymap::{Group, Key, Keycode, Keymap, Mods};
use crate::keysym::{self, Keysym};

/// The plain and the shifted symbols of a US keyboard, for each row of key names from `AE01` on.
const US_ROWS: [(&str, &[u8], &[u8]); 4] = [
    ("AE", b"1234567890-=", b"!@#$%^&*()_+"),
    ("AD", b"qwertyuiop[]", b"QWERTYUIOP{}"),
    ("AC", b"asdfghjkl;'", b"ASDFGHJKL:\""),
    ("AB", b"zxcvbnm,./", b"ZXCVBNM<>?"),
];

/// The digit of each key of the digit row that has one.
pub(super) type DigitRow = Vec<(Keycode, Keysym)>;

/// The plain and the shifted symbol of a key on a US keyboard.
pub(super) fn us_symbols(key: Key<'_>) -> Option<[Keysym; 2]> {
    let symbols = match key.name() {
        "TLDE" => *b"`~",
        "BKSL" => *b"\\|",
        "SPCE" => *b"  ",
        name => US_ROWS.iter().find_map(|(row, plain, shifted)| {
            let column = name.strip_prefix(row)?.parse::<usize>().ok()?.checked_sub(1)?;
            Some([*plain.get(column)?, *shifted.get(column)?])
        })?,
    };
    Some(symbols.map(|symbol| Keysym::new(symbol.into())))
}

/// The keys that type, which XKB names by their row and column.
pub(super) struct AlphanumericBlock<'a> {
    keymap: &'a Keymap,
    digit_row: Vec<Key<'a>>,
    letter_rows: Vec<Key<'a>>,
}

impl<'a> AlphanumericBlock<'a> {
    pub(super) fn of(keymap: &'a Keymap) -> Self {
        let (mut digit_row, mut letter_rows) = (Vec::with_capacity(16), Vec::with_capacity(40));
        for key in keymap.keys() {
            match key.name().as_bytes() {
                b"TLDE" | [b'A', b'E', b'0' | b'1', _] => digit_row.push(key),
                b"BKSL" | b"LSGT" | [b'A', b'B'..=b'D', b'0' | b'1', _] => letter_rows.push(key),
                _ => {}
            }
        }
        Self { keymap, digit_row, letter_rows }
    }

    /// Whether most letter keys give `a` to `z`, and hardly any gives another script.
    ///
    /// A keymap with no letter keys, as a virtual keyboard may have, is read by its labels too.
    pub(super) fn is_latin(&self, layout: Group) -> bool {
        let (mut all, mut latin, mut foreign) = (0, 0, 0);
        for key in &self.letter_rows {
            let keysym = self.keymap.keysym(key.keycode(), Mods::empty(), layout);
            all += usize::from(key.group_count() > 0);
            latin +=
                usize::from(keysym::to_char(keysym).is_some_and(|it| it.is_ascii_alphabetic()));
            foreign += usize::from(is_of_another_script(keysym));
        }
        self.letter_rows.is_empty() || (2 * latin > all && foreign < 3)
    }

    /// Each digit is on the key that has it on the lowest level, or else where a US keyboard has it.
    pub(super) fn digits(&self, layout: Group) -> DigitRow {
        let mut found = Vec::new();
        for key in &self.digit_row {
            let levels = key.group(layout).into_iter().flat_map(|group| group.levels());
            let labels = levels.map(|level| super::chord::canonical(level.keysym())).enumerate();
            let usual = us_symbols(*key).map(|[plain, _]| (usize::MAX, plain));
            let digits =
                labels.chain(usual).filter(|(_, it)| (Keysym::_0..=Keysym::_9).contains(it));
            found.extend(digits.map(|(level, digit)| (level, key.keycode(), digit)));
        }
        found.sort_by_key(|&(level, ..)| level);
        let mut row = DigitRow::with_capacity(10);
        for (_, keycode, digit) in found {
            if !row.iter().any(|taken| taken.0 == keycode || taken.1 == digit) {
                row.push((keycode, digit));
            }
        }
        row
    }

    /// Whether a key gives `keysym` by itself or with Shift.
    pub(super) fn has_without_alt_gr(&self, keysym: Keysym, layout: Group) -> bool {
        let groups = self.keys().filter_map(|key| key.group(layout));
        groups.flat_map(|group| group.levels().take(2)).any(|level| level.keysym() == keysym)
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = Key<'a>> {
        self.digit_row.iter().chain(&self.letter_rows).copied()
    }
}

fn is_of_another_script(keysym: Keysym) -> bool {
    match keysym::to_char(keysym) {
        Some(
            '\0'..='\u{36f}'
            | '\u{1e00}'..='\u{1eff}'
            | '\u{2c60}'..='\u{2c7f}'
            | '\u{a720}'..='\u{a7ff}',
        ) => false,
        Some(character) => character.is_alphabetic(),
        None => (Keysym::braille_dot_1..=Keysym::braille_dot_10).contains(&keysym),
    }
}
