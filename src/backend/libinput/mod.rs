//! Keyboards from libinput.
