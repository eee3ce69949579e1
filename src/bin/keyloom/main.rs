//! The `keyloom` program.

fn main() {}
