//! The file in which clients get the keymap.

use std::fs::{File, OpenOptions};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileExt, MetadataExt};

use keyloom::serialize::Format;
use keyloom::{Keymap, Names};
use rustix::fs::{FallocateFlags, SealFlags, fallocate, fcntl_get_seals};

use crate::fixture::{Client, Demo};

fn inode(client: &Client) -> u64 {
    client.keymap().0.metadata().unwrap().ino()
}

fn is_untouched(file: &File, text: &str) -> bool {
    let mut bytes = vec![0; text.len()];
    file.read_exact_at(&mut bytes, 0).is_ok()
        && bytes == text.as_bytes()
        && file.metadata().unwrap().len() == text.len() as u64 + 1
}

#[test]
fn clients_share_one_file_of_our_text_that_none_can_write_shrink_or_grow() {
    let mut demo = Demo::with("--layout de").start();
    let (first, second) = (Client::start(&mut demo), Client::start(&mut demo));
    assert_eq!(inode(&first), inode(&second));
    let (file, text) = first.keymap();
    let keymap = Keymap::from_names(&Names::new().layout("de").variant("").options("")).unwrap();
    assert_eq!(*text, keymap.to_text(Format::Client));

    // The seal on writing also rules out a shared, writable mapping.
    let seals = SealFlags::WRITE | SealFlags::SHRINK | SealFlags::GROW | SealFlags::SEAL;
    assert!(fcntl_get_seals(file).unwrap().contains(seals));
    let path = format!("/proc/self/fd/{}", file.as_raw_fd());
    let reopened = OpenOptions::new().write(true).open(path).unwrap();
    for file in [file, &reopened] {
        assert!(file.write_at(b"x", 0).is_err());
        assert!(file.set_len(10).is_err());
        assert!(file.set_len(1 << 20).is_err());
        assert!(
            fallocate(file, FallocateFlags::PUNCH_HOLE | FallocateFlags::KEEP_SIZE, 0, 4096)
                .is_err()
        );
    }
    assert!(is_untouched(&second.keymap().0, text));
}

#[test]
fn a_client_below_version_7_gets_a_copy_of_its_own() {
    let mut demo = Demo::with("").start();
    let new = Client::start(&mut demo);
    let [old, mut other] =
        [6, 4].map(|version| Client::start_with_seat_version(&mut demo, version));
    assert!(inode(&old) != inode(&new) && inode(&old) != inode(&other));
    old.keymap().0.write_all_at(b"spoilt", 0).unwrap();
    for (file, text) in [new.keymap(), other.keymap()] {
        assert!(is_untouched(file, text));
    }
    assert_eq!(demo.type_into(&mut other, "AC01").presses(), "a");
}
