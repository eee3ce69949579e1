//! What `check` tells layout authors.
