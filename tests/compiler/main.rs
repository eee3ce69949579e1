//! The compiler and the serializer, against libxkbcommon, kbvm and xkbcomp.

mod catalogue;
mod context;
mod current;
mod databases;
mod diagnostics;
mod fields;
mod fixture;
mod keysyms;
mod language;
mod limits;
mod lookup;
mod oracle;
mod outputs;
mod properties;
mod rules;
mod search_path;
