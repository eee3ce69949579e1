//! The ends of runs of bytes, found sixteen at a time.
//!
//! Words and gaps have every length, so a loop over single bytes would mispredict once for each.

use wide::u8x16;

use crate::keysym::{self, Keysym};

const LANES: usize = 16;
/// The length of a [`Window`], less the slack for its last block.
pub(crate) const WINDOW: usize = 256;

/// Text that is read with no checks of bounds. Offsets wrap, so what ends past [`WINDOW`] is void.
pub(crate) type Window = [u8; WINDOW + LANES];

/// The first offset from `start` on whose byte `is_inside` does not select. NUL must not be selected.
#[inline(always)]
fn end_of_run(bytes: &[u8], start: usize, is_inside: impl Fn(u8x16) -> u8x16) -> usize {
    let mut position = start;
    loop {
        let length = is_inside(block_at(bytes, position)).to_bitmask().trailing_ones() as usize;
        position += length;
        if length < LANES {
            return position;
        }
    }
}

/// The same in a window.
#[inline(always)]
fn end_of_run_in(window: &Window, start: usize, is_inside: impl Fn(u8x16) -> u8x16) -> usize {
    let mut offset = start;
    loop {
        let mask = is_inside(block_at(window, offset % WINDOW)).to_bitmask();
        let length = mask.trailing_ones() as usize;
        offset += length;
        if length < LANES || offset >= WINDOW {
            return offset;
        }
    }
}

/// Past the end, it is padded with NULs.
#[inline(always)]
fn block_at(bytes: &[u8], start: usize) -> u8x16 {
    match bytes.get(start..).and_then(|rest| rest.first_chunk()) {
        Some(block) => u8x16::from_array(*block),
        None => last_block(bytes, start),
    }
}

#[cold]
fn last_block(bytes: &[u8], start: usize) -> u8x16 {
    let (mut block, rest) = ([0; LANES], bytes.get(start..).unwrap_or_default());
    block[..rest.len()].copy_from_slice(rest);
    u8x16::from_array(block)
}

#[inline(always)]
fn is(block: u8x16, byte: u8) -> u8x16 {
    block.simd_eq(u8x16::splat(byte))
}

#[inline(always)]
fn is_within(block: u8x16, first: u8, last: u8) -> u8x16 {
    let offset = block - u8x16::splat(first);
    offset.min(u8x16::splat(last - first)).simd_eq(offset)
}

#[inline(always)]
fn in_lower_case(block: u8x16) -> u8x16 {
    block | u8x16::splat(0x20)
}

#[inline(always)]
fn is_space(block: u8x16) -> u8x16 {
    is(block, b' ') | is_within(block, b'\t', b'\r')
}

#[inline(always)]
fn is_blank(block: u8x16) -> u8x16 {
    is(block, b' ') | is(block, b'\t') | is(block, b'\r')
}

#[inline(always)]
fn is_of_word(block: u8x16) -> u8x16 {
    is_within(in_lower_case(block), b'a', b'z') | is_within(block, b'0', b'9') | is(block, b'_')
}

#[inline(always)]
fn is_of_key_name(block: u8x16) -> u8x16 {
    is_within(block, b'!', b'~') & !is(block, b'>')
}

/// The end of white space, line ends included.
#[inline(always)]
pub(crate) fn end_of_space(bytes: &[u8], start: usize) -> usize {
    end_of_run(bytes, start, is_space)
}

#[inline(always)]
pub(crate) fn end_of_space_in(window: &Window, start: usize) -> usize {
    end_of_run_in(window, start, is_space)
}

/// The end of white space and of the comments that start with `//`, if they are not near the end.
#[inline(always)]
pub(crate) fn end_of_gap(bytes: &[u8], start: usize) -> Option<usize> {
    let block = |rest: &[u8]| rest.first_chunk().copied().map(u8x16::from_array);
    let mut rest = bytes.get(start..)?;
    loop {
        let length = is_space(block(rest)?).to_bitmask().trailing_ones() as usize;
        rest = &rest[length.min(LANES)..];
        if rest.starts_with(b"//") {
            let mut line_ends = 0;
            while line_ends == 0 {
                line_ends = is(block(rest)?, b'\n').to_bitmask();
                rest = &rest[(line_ends.trailing_zeros() as usize).min(LANES)..];
            }
        } else if length < LANES {
            return Some(bytes.len() - rest.len());
        }
    }
}

/// The end of white space within a line.
#[inline(always)]
pub(crate) fn end_of_blanks(bytes: &[u8], start: usize) -> usize {
    end_of_run(bytes, start, is_blank)
}

#[inline(always)]
pub(crate) fn end_of_blanks_in(window: &Window, start: usize) -> usize {
    end_of_run_in(window, start, is_blank)
}

/// The end of letters, digits and underscores.
#[inline(always)]
pub(crate) fn end_of_word(bytes: &[u8], start: usize) -> usize {
    end_of_run(bytes, start, is_of_word)
}

#[inline(always)]
pub(crate) fn end_of_word_in(window: &Window, start: usize) -> usize {
    end_of_run_in(window, start, is_of_word)
}

/// The keysym that the word at `start` names, unless that is `NoSymbol`, and the end of the word.
#[inline(always)]
pub(crate) fn keysym_in(window: &Window, start: usize) -> Option<(Keysym, usize)> {
    let end = end_of_word_in(window, start);
    let block = *window[start % WINDOW..].first_chunk()?;
    let keysym = keysym::from_name_in_text(window.get(start..end)?, block)?;
    (keysym != Keysym::NoSymbol).then_some((keysym, end))
}

/// The end of what may stand between `<` and `>`.
#[inline(always)]
pub(crate) fn end_of_key_name(bytes: &[u8], start: usize) -> usize {
    end_of_run(bytes, start, is_of_key_name)
}

#[inline(always)]
pub(crate) fn end_of_key_name_in(window: &Window, start: usize) -> usize {
    end_of_run_in(window, start, is_of_key_name)
}

/// The end of a word of a rules file, which may hold any mark but `=` and `\`.
#[inline(always)]
pub(crate) fn end_of_rules_word(bytes: &[u8], start: usize) -> usize {
    end_of_run(bytes, start, |block| {
        is_within(block, b'!', 0xff) & !(is(block, b'=') | is(block, b'\\'))
    })
}

/// The first quote, backslash, line feed or NUL, or else the end.
#[inline(always)]
pub(crate) fn end_of_plain_string(bytes: &[u8], start: usize) -> usize {
    end_of_run(bytes, start, |block| {
        !(is(block, b'"') | is(block, b'\\') | is(block, b'\n') | is(block, 0))
    })
}

/// The first `]`, or the first byte of a kind that a list of keysym names has not.
#[inline(always)]
pub(crate) fn end_of_plain_list(bytes: &[u8], start: usize) -> usize {
    end_of_run(bytes, start, |block| {
        !(is(block, b']') | is_within(block, b'"', b'(') | is(block, b'/') | is(block, 0))
    })
}

/// The offset of the next line feed, or else the end.
#[inline]
pub(crate) fn end_of_line(bytes: &[u8], start: usize) -> usize {
    let (blocks, tail) = bytes.get(start..).unwrap_or_default().as_chunks();
    for (index, block) in blocks.iter().enumerate() {
        let found = is(u8x16::from_array(*block), b'\n').to_bitmask();
        if found != 0 {
            return start + index * LANES + found.trailing_zeros() as usize;
        }
    }
    bytes.len() - tail.iter().skip_while(|&&byte| byte != b'\n').count()
}

/// The same, with no branch on the length if it is a usual one for a comment.
#[inline(always)]
pub(crate) fn end_of_comment(bytes: &[u8], start: usize) -> usize {
    let Some(ahead) = bytes.get(start..).and_then(|rest| rest.first_chunk::<{ 4 * LANES }>())
    else {
        return end_of_line(bytes, start);
    };
    let blocks = ahead.as_chunks().0.iter().map(|block| is(u8x16::from_array(*block), b'\n'));
    match blocks.rev().fold(0, |mask, it| mask << LANES | u64::from(it.to_bitmask())) {
        0 => end_of_line(bytes, start + ahead.len()),
        mask => start + mask.trailing_zeros() as usize,
    }
}

/// The first `xkb_`, in any case, from `start` on.
pub(crate) fn find_xkb_prefix(bytes: &[u8], start: usize) -> Option<usize> {
    const STEP: usize = 4 * LANES;
    let is_prefix =
        |&at: &usize| bytes.get(at..at + 4).is_some_and(|it| it.eq_ignore_ascii_case(b"xkb_"));
    let mut position = start;
    while let Some(window) =
        bytes.get(position..).and_then(|rest| rest.first_chunk::<{ STEP + 3 }>())
    {
        let candidates = |at| {
            is(in_lower_case(block_at(window, at + 2)), b'b') & is(block_at(window, at + 3), b'_')
        };
        let blocks: [u8x16; 4] = std::array::from_fn(|index| candidates(index * LANES));
        if (blocks[0] | blocks[1] | blocks[2] | blocks[3]).to_bitmask() != 0 {
            let mut mask = blocks
                .iter()
                .rev()
                .fold(0_u64, |mask, it| mask << LANES | u64::from(it.to_bitmask()));
            while mask != 0 {
                let at = position + mask.trailing_zeros() as usize;
                if is_prefix(&at) {
                    return Some(at);
                }
                mask &= mask - 1;
            }
        }
        position += STEP;
    }
    (position..bytes.len()).find(is_prefix)
}

/// The offset of the quote that closes a string, or else the end of the line.
pub(crate) fn string_end(bytes: &[u8], start: usize) -> Result<usize, usize> {
    let mut first_escaped_quote = None;
    let mut position = start;
    loop {
        match bytes.get(position) {
            Some(b'"') => return Ok(position),
            // Before `\"` was an escape, a string could end in a backslash.
            None | Some(b'\n') => return first_escaped_quote.ok_or(position),
            Some(b'\\') if matches!(bytes.get(position + 1), Some(b'"' | b'\\')) => {
                position += 1;
                if bytes[position] == b'"' {
                    first_escaped_quote.get_or_insert(position);
                }
            }
            _ => {}
        }
        position += 1;
    }
}
