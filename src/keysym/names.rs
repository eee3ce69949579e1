//! From names to keysyms and back.

use std::fmt;

use smallvec::SmallVec;

use super::table::NAMES;
use super::{Keysym, code_point, from_char, from_code_point};

/// The protocol keeps the top three bits of a keysym clear.
pub(crate) const GREATEST_KEYSYM: u32 = 0x1fff_ffff;

pub(super) struct Entry {
    name: &'static str,
    value: u32,
    is_classic: bool,
}

/// A name that Debian 12's libxkbcommon and Xlib know.
pub(super) const fn classic(value: u32, name: &'static str) -> Entry {
    Entry { name, value, is_classic: true }
}

/// A name that older clients do not know.
pub(super) const fn recent(value: u32, name: &'static str) -> Entry {
    Entry { name, value, is_classic: false }
}

const SLOT_BITS: u32 = 14;
const EMPTY: u16 = u16::MAX;

static SLOTS: [u16; 1 << SLOT_BITS] = hash_table(HashedBy::Name);
/// Of the names of one keysym, the first is found.
static VALUE_SLOTS: [u16; 1 << SLOT_BITS] = hash_table(HashedBy::Value);

#[derive(Clone, Copy)]
enum HashedBy {
    Name,
    Value,
}

/// A hash table with linear probing, built at compile time. A slot holds an index in `NAMES`.
const fn hash_table(key: HashedBy) -> [u16; 1 << SLOT_BITS] {
    let mut slots = [EMPTY; 1 << SLOT_BITS];
    let mut index = 0;
    while index < NAMES.len() {
        let Digest { head, length, value } = DIGESTS[index];
        let mut slot = match key {
            HashedBy::Name => first_slot(head, length),
            HashedBy::Value => first_slot([0; 2], value),
        };
        while slots[slot] != EMPTY {
            slot = (slot + 1) % slots.len();
        }
        slots[slot] = index as u16;
        index += 1;
    }
    slots
}

/// The first 16 bytes of a name, padded with NULs. A look-up by it has no branch on the length,
/// which a processor cannot predict.
type Head = [u64; 2];

/// What tells a name of up to 16 bytes from any other, with no look at its text.
#[derive(Clone, Copy)]
struct Digest {
    head: Head,
    length: u32,
    value: u32,
}

static DIGESTS: [Digest; NAMES.len()] = {
    let mut digests = [Digest { head: [0; 2], length: 0, value: 0 }; NAMES.len()];
    let mut index = 0;
    while index < NAMES.len() {
        let Entry { name, value, .. } = NAMES[index];
        digests[index] =
            Digest { head: head_of(name.as_bytes()), length: name.len() as u32, value };
        index += 1;
    }
    digests
};

const fn halves(bytes: [u8; 16]) -> Head {
    let whole = u128::from_le_bytes(bytes);
    [whole as u64, (whole >> 64) as u64]
}

const fn head_of(name: &[u8]) -> Head {
    let mut bytes = [0; 16];
    match name.first_chunk() {
        Some(head) => bytes = *head,
        None => bytes.split_at_mut(name.len()).0.copy_from_slice(name),
    }
    halves(bytes)
}

#[inline(always)]
const fn first_slot([low, high]: Head, length: u32) -> usize {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = low.wrapping_mul(ODD).rotate_left(29) ^ high.wrapping_add(length as u64);
    (mixed.wrapping_mul(ODD) >> (u64::BITS - SLOT_BITS)) as usize
}

#[inline(always)]
fn from_known_name(name: &[u8], head: Head) -> Option<Keysym> {
    let mut slot = first_slot(head, name.len() as u32);
    loop {
        let index = usize::from(SLOTS[slot]);
        let known = DIGESTS.get(index)?;
        if (known.head, known.length as usize) == (head, name.len())
            && (name.len() <= 16 || NAMES[index].name.as_bytes() == name)
        {
            return Some(Keysym::new(known.value));
        }
        slot = (slot + 1) % SLOTS.len();
    }
}

/// The keysym for a name such as `Return`, `U20AC` or `0x1008ff13`. `NoSymbol` is a name too.
#[doc(alias = "xkb_keysym_from_name", alias = "XStringToKeysym")]
pub fn from_name(name: &str) -> Option<Keysym> {
    from_known_name(name.as_bytes(), head_of(name.as_bytes()))
        .or_else(|| from_other_spelling(name.as_bytes()))
}

/// The same for a name in a longer text. `block` is the text from the start of the name on.
#[inline(always)]
pub(crate) fn from_name_in_text(name: &[u8], block: [u8; 16]) -> Option<Keysym> {
    static MASKS: [Head; 17] = {
        let (mut masks, mut length) = ([[0; 2]; 17], 0);
        while length < masks.len() {
            masks[length] = head_of([0xff; 16].split_at(length).0);
            length += 1;
        }
        masks
    };
    let (block, mask) = (halves(block), MASKS[name.len().min(16)]);
    let head = [block[0] & mask[0], block[1] & mask[1]];
    match head[0].to_le_bytes() {
        [b'0', b'x', ..] => from_number(&name[2..]),
        [b'U', b'0'..=b'9', ..] => from_unicode(&name[1..]),
        _ => from_known_name(name, head).or_else(|| from_other_spelling(name)),
    }
}

#[inline]
fn from_number(digits: &[u8]) -> Option<Keysym> {
    hex(digits).filter(|&value| value <= GREATEST_KEYSYM).map(Keysym::new)
}

#[inline(always)]
fn hex(digits: &[u8]) -> Option<u32> {
    static VALUES: [u8; 256] = {
        let (mut values, mut value) = ([u8::MAX; 256], 0);
        while value < 16 {
            values[b"0123456789abcdef"[value] as usize] = value as u8;
            values[b"0123456789ABCDEF"[value] as usize] = value as u8;
            value += 1;
        }
        values
    };
    let (zeros, digits) = digits.split_at(digits.len().saturating_sub(8));
    let add = |(value, all_bits), &digit: &u8| {
        let digit = u32::from(VALUES[usize::from(digit)]);
        (value << 4 | digit, all_bits | digit)
    };
    // For the usual lengths, the loop is unrolled.
    let (value, all_bits) = match (digits.as_array::<4>(), digits.as_array::<8>()) {
        (Some(digits), _) => digits.iter().fold((0, 0), add),
        (_, Some(digits)) => digits.iter().fold((0, 0), add),
        _ => digits.iter().fold((0, 0), add),
    };
    (!digits.is_empty() && all_bits < 16 && zeros.iter().all(|&it| it == b'0')).then_some(value)
}

#[inline(always)]
fn from_unicode(digits: &[u8]) -> Option<Keysym> {
    match hex(digits)? {
        // `U0008` is BackSpace.
        ascii @ ..0x80 => Some(from_char(char::from(ascii as u8))),
        code_point => (code_point <= char::MAX.into()).then(|| from_code_point(code_point)),
    }
}

fn from_other_spelling(name: &[u8]) -> Option<Keysym> {
    match name {
        b"NoSymbol" => Some(Keysym::NoSymbol),
        [b'U', digits @ ..] => from_unicode(digits),
        [b'0', b'x', digits @ ..] => from_number(digits),
        _ => {
            // X's old keysym database spelt these with an underscore, and layouts still do.
            let rest = name.strip_prefix(b"XF86_")?;
            let mut joined = SmallVec::<[u8; 32]>::from_slice(b"XF86");
            joined.extend_from_slice(rest);
            from_known_name(&joined, head_of(&joined))
        }
    }
}

/// Like [`from_name`], but in any case. Where names differ only in case, the lower-case keysym wins.
#[doc(alias = "XKB_KEYSYM_CASE_INSENSITIVE")]
pub fn from_name_ignoring_case(name: &str) -> Option<Keysym> {
    let matching = NAMES.iter().filter(|entry| entry.name.eq_ignore_ascii_case(name));
    let most_lower_case =
        matching.max_by_key(|entry| entry.name).map(|entry| Keysym::new(entry.value));
    let other = || from_other_spelling(name.as_bytes());
    most_lower_case.or_else(other).or_else(|| match name.strip_prefix('u') {
        Some(digits) => from_unicode(digits.as_bytes()),
        None => name.eq_ignore_ascii_case("NoSymbol").then_some(Keysym::NoSymbol),
    })
}

fn entry(keysym: Keysym) -> Option<&'static Entry> {
    let slots = (first_slot([0; 2], keysym.raw())..).map(|slot| VALUE_SLOTS[slot % SLOTS.len()]);
    let mut entries = slots.map_while(|index| NAMES.get(usize::from(index)));
    entries.find(|entry| entry.value == keysym.raw())
}

/// The name that the keysym headers give a keysym, if they give it one.
pub fn known_name(keysym: Keysym) -> Option<&'static str> {
    entry(keysym).map(|entry| entry.name)
}

/// The name of a keysym, unless it is too new for older clients.
pub(crate) fn classic_name(keysym: Keysym) -> Option<&'static str> {
    entry(keysym).filter(|entry| entry.is_classic).map(|entry| entry.name)
}

/// Every name of the keysym headers, with its keysym.
pub fn all_names() -> impl Iterator<Item = (&'static str, Keysym)> + Clone {
    NAMES.iter().map(|entry| (entry.name, Keysym::new(entry.value)))
}

/// A printable name for any keysym, which [`from_name`] reads back.
#[doc(alias = "xkb_keysym_get_name", alias = "XKeysymToString")]
pub fn name(keysym: Keysym) -> Name {
    Name(keysym)
}

/// What [`name`] gives.
#[derive(Clone, Copy, Debug)]
pub struct Name(Keysym);

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (known_name(self.0), code_point(self.0)) {
            (Some(name), _) => formatter.pad(name),
            _ if self.0 == Keysym::NoSymbol => formatter.pad("NoSymbol"),
            (_, Some(code_point @ 0x100..)) => formatter.pad(&format!("U{code_point:04X}")),
            _ => formatter.pad(&format!("{:#010x}", self.0.raw())),
        }
    }
}
