//! XKB and the core X protocol.
