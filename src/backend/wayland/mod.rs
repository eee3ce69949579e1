//! `wl_keyboard` on Smithay.
