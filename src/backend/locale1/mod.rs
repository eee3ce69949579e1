//! Follows the system's layout.
