//! Standard output, with JSON and tables.

use std::io::{self, BufWriter, StdoutLock, Write};

use keyloom::cli::printable;
use serde::Serialize;

use crate::failure::Outcome;

pub type Output = BufWriter<StdoutLock<'static>>;

/// A longer cell pushes the rest of its row aside, instead of widening the whole column.
const WIDEST_COLUMN: usize = 32;

pub fn standard() -> Output {
    BufWriter::with_capacity(64 << 10, io::stdout().lock())
}

/// Writes a value as one line.
pub fn json(out: &mut Output, value: &impl Serialize) -> Outcome {
    serde_json::to_writer(&mut *out, value).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}

/// Writes rows with their columns lined up.
pub fn table<const N: usize>(out: &mut Output, rows: &[[String; N]]) -> Outcome {
    let widths: [usize; N] = std::array::from_fn(|column| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0)
    });
    for row in rows {
        let cells =
            row.iter().zip(widths).map(|(cell, width)| format!("{:width$}  ", printable(cell)));
        writeln!(out, "{}", cells.collect::<String>().trim_end())?;
    }
    Ok(())
}
