//! Reading a keymap from a descriptor that a client sent.

use std::fs::File;
use std::io;
use std::ops::Deref;
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;

use memmap2::{Mmap, MmapOptions};
use rustix::fs::{SealFlags, fcntl_get_seals};

/// The longest keymap that a client may send. Stock keymaps with four layouts are under 100 KiB.
const SIZE_LIMIT: u32 = 1 << 20;

pub(super) enum KeymapBytes {
    Mapped(Mmap),
    Read(Vec<u8>),
}

impl KeymapBytes {
    /// Up to `size` bytes from the start of the file.
    pub(super) fn from_client(descriptor: OwnedFd, size: u32) -> io::Result<Self> {
        if size > SIZE_LIMIT {
            return Err(io::Error::other(format!(
                "it has {size} bytes; the limit is {SIZE_LIMIT}"
            )));
        }
        let file = File::from(descriptor);
        // Asked before the length, which only the seals keep from changing.
        let is_frozen = fcntl_get_seals(&file)
            .is_ok_and(|seals| seals.contains(SealFlags::SHRINK | SealFlags::WRITE));
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            // A pipe, a socket or a device could keep the compositor waiting.
            return Err(io::Error::other("it is not in a regular file"));
        }
        let length = metadata.len().min(size.into()) as usize;
        if length == 0 {
            return Err(io::Error::other("it is empty"));
        }
        if is_frozen {
            #[allow(unsafe_code)]
            // SAFETY: the seals keep everyone from changing these bytes and from cutting them off.
            let mapped = unsafe { MmapOptions::new().len(length).map_copy_read_only(&file) };
            return mapped.map(Self::Mapped);
        }
        let mut bytes = vec![0; length];
        file.read_exact_at(&mut bytes, 0)?;
        Ok(Self::Read(bytes))
    }
}

impl Deref for KeymapBytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Mapped(mapped) => mapped,
            Self::Read(bytes) => bytes,
        }
    }
}
