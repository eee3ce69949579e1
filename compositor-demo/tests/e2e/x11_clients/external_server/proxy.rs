//! A display that passes one client on to a real server, and has its writes of the keymap refused.

use std::io::{self, Read, Write};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixListener, UnixStream};
use std::thread;

use x11rb::protocol::xkb;

const REFUSED: [u8; 4] = [
    xkb::SET_MAP_REQUEST,
    xkb::SET_COMPAT_MAP_REQUEST,
    xkb::SET_INDICATOR_MAP_REQUEST,
    xkb::SET_NAMES_REQUEST,
];
const NO_SUCH_REQUEST: u8 = 99;

/// A display number that no server has, since they count from 0 or from 32.
pub fn own_display() -> u32 {
    1000 + std::process::id() % 50_000
}

/// Listens on [`own_display`], in the abstract namespace. `xkb` is the extension's opcode.
pub fn start(server: UnixStream, xkb: u8) {
    let name = format!("/tmp/.X11-unix/X{}", own_display());
    let listener = UnixListener::bind_addr(&SocketAddr::from_abstract_name(name).unwrap()).unwrap();
    thread::spawn(move || {
        let (client, _) = listener.accept()?;
        let (mut replies, mut to_client) = (server.try_clone()?, client.try_clone()?);
        thread::spawn(move || {
            let _ = io::copy(&mut replies, &mut to_client);
            to_client.shutdown(std::net::Shutdown::Both)
        });
        pass_requests(client, server, xkb)
    });
}

fn pass_requests(mut client: UnixStream, mut server: UnixStream, xkb: u8) -> io::Result<()> {
    let mut take = |count: usize| {
        let mut bytes = vec![0; count];
        client.read_exact(&mut bytes).map(|()| bytes)
    };
    let number = |bytes: &[u8]| usize::from(u16::from_ne_bytes([bytes[0], bytes[1]]));
    let setup = take(12)?;
    let cookie = take([6, 8].map(|at| number(&setup[at..]).next_multiple_of(4)).iter().sum())?;
    server.write_all(&[setup, cookie].concat())?;
    loop {
        let mut header = take(4)?;
        if header[0] == xkb && REFUSED.contains(&header[1]) {
            header[1] = NO_SUCH_REQUEST;
        }
        let rest = take(number(&header[2..]) * 4 - 4)?;
        server.write_all(&[header, rest].concat())?;
    }
}
