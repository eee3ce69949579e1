//! The bridge to a live Xwayland.
