//! A connection to a message bus, on calloop.
