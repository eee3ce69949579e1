//! The plain form of a list of keysyms, such as `[ a, A ]`.

use super::lists::{Lists, Span};
use crate::compile::syntax::{Parser, Plain};
use crate::keysym::Keysym;

pub(super) const MOST_LEVELS: usize = 8;

/// Takes the list that is next, if it is plain.
#[inline]
pub(super) fn take_list(parser: &mut Parser<'_, '_>, lists: &mut Lists) -> Option<Span> {
    let (mut plain, mut keysyms) = (parser.plain()?, [Keysym::NoSymbol; MOST_LEVELS]);
    let keysyms = read_list(&mut plain, &mut keysyms)?;
    parser.advance_to(plain.end()?);
    Some(lists.push_one_on_each_level(keysyms))
}

/// Reads a list in which each level has one known keysym.
#[inline(always)]
pub(super) fn read_list<'k>(
    plain: &mut Plain<'_>,
    keysyms: &'k mut [Keysym],
) -> Option<&'k [Keysym]> {
    plain.mark(b'[')?;
    for count in 1..=keysyms.len() {
        keysyms[count - 1] = plain.keysym()?;
        match plain.next_byte() {
            b',' => {}
            b']' => return Some(&keysyms[..count]),
            _ => break,
        }
    }
    None
}
