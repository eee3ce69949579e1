//! The desktop's services, on private buses and sockets.

mod embedded;
mod libei;
mod locale1;
mod screen_reader;
mod sender;
mod vnc;
