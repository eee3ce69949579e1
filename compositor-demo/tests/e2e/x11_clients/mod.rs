//! X11 programs under Xwayland.
