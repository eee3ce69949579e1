//! The names that the system's keyboard is set to.
