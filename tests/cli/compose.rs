//! Compose in `simulate` and `how-to-type`.
