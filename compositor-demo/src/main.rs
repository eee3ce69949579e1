//! The `keyloom-demo` program.

fn main() {}
