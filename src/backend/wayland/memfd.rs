//! Text in memory files, which is how keymaps travel.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileExt;

use rustix::fs::{MemfdFlags, SealFlags, fcntl_add_seals, memfd_create};

/// A file that its one receiver may do anything to.
pub(super) fn writable_file(text: &[u8]) -> io::Result<File> {
    let flags = MemfdFlags::CLOEXEC | MemfdFlags::ALLOW_SEALING;
    let file = File::from(memfd_create("keyloom-keymap", flags)?);
    // The offset stays at 0, for the clients that read the file.
    file.write_all_at(text, 0)?;
    Ok(file)
}

/// A file that nobody can change.
pub(crate) fn sealed_file(text: &[u8]) -> io::Result<File> {
    let file = writable_file(text)?;
    let seals = SealFlags::WRITE | SealFlags::SHRINK | SealFlags::GROW | SealFlags::SEAL;
    fcntl_add_seals(&file, seals)?;
    Ok(file)
}

/// The same file with an offset of its own, which a duplicate would not have.
pub(super) fn reopen(file: &File) -> io::Result<File> {
    File::open(format!("/proc/self/fd/{}", file.as_raw_fd()))
}
