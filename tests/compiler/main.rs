//! The compiler and the serializer, against libxkbcommon, kbvm and xkbcomp.

mod catalogue;
mod databases;
mod oracle;
