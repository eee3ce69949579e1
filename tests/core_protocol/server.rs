//! Xvfb, and what it says of its keyboard.

use std::fs;
use std::io::Write;
use std::os::unix::fs::symlink;
use std::process::{Output, Stdio};

use keyloom::core_protocol::CoreMapping;
use keyloom::{Keymap, Keysym, Names};
use tempfile::TempDir;
use test_support::{SYSTEM_DATABASE, Xvfb};
use x11rb::connection::RequestConnection;
use x11rb::protocol::xkb::{self, ConnectionExt as _};
use x11rb::protocol::xproto::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;

use crate::spelled;

pub const CORE_KEYBOARD: xkb::DeviceSpec = 0x100;

pub struct Server {
    pub connection: RustConnection,
    xvfb: Xvfb,
    /// The system's, with room for more files.
    database: TempDir,
}

impl Server {
    pub fn start() -> Self {
        let database = TempDir::new().unwrap();
        for part in ["rules", "keycodes", "types", "compat", "symbols", "geometry"] {
            fs::create_dir(database.path().join(part)).unwrap();
            for entry in
                fs::read_dir(format!("{SYSTEM_DATABASE}/{part}")).unwrap().map(Result::unwrap)
            {
                symlink(entry.path(), database.path().join(part).join(entry.file_name())).unwrap();
            }
        }
        let xvfb = Xvfb::start_with(&["-xkbdir", database.path().to_str().unwrap()]);
        let server = Self { connection: connect(&xvfb), xvfb, database };
        assert!(server.connection.xkb_use_extension(1, 0).unwrap().reply().unwrap().supported);
        server
    }

    pub fn display(&self) -> &str {
        self.xvfb.display()
    }

    /// A new client, which has not asked for XKB.
    pub fn client(&self) -> RustConnection {
        connect(&self.xvfb)
    }

    pub fn run(&self, name: &str, package: &str, arguments: &[&str], input: &[u8]) -> Output {
        let mut command = self.xvfb.client(name, package);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap()
    }

    pub fn xmodmap(&self, arguments: &[&str], input: &[u8]) -> Output {
        self.run("xmodmap", "x11-xserver-utils", arguments, input)
    }

    /// Has the server compile what its own rules engine makes of the names.
    pub fn load_names(&self, names: &Names) {
        let [rules, model, layout, variant, options] =
            [&names.rules, &names.model, &names.layout, &names.variant, &names.options]
                .map(|it| it.as_deref().unwrap());
        let arguments = [
            "-rules", rules, "-model", model, "-layout", layout, "-variant", variant, "-option",
            "", "-option", options,
        ];
        if self.run("setxkbmap", "x11-xkb-utils", &arguments, b"").status.success() {
            return;
        }
        // The request holds at most 255 bytes of a component's name. A file holds more.
        let arguments = [&arguments[..], &["-print"]].concat();
        let printed = self.run("setxkbmap", "x11-xkb-utils", &arguments, b"").stdout;
        let lines = str::from_utf8(&printed).unwrap().lines().map(str::trim);
        let lines: Vec<_> = lines.filter(|line| !line.starts_with("xkb_geometry")).collect();
        assert!(lines.iter().any(|line| line.len() > 255), "the server refuses {names:?}");
        self.load_text(&lines.join("\n"));
    }

    /// Has the server compile a whole keymap, as Xwayland does. Each section must start a line.
    pub fn load_text(&self, text: &str) {
        assert!(self.try_load_text(text), "the server refuses this keymap:\n{text}");
    }

    /// Says whether `setxkbmap` could read the server's answer.
    pub fn try_load_text(&self, text: &str) -> bool {
        let sections = ["keycodes", "types", "compat", "symbols", "geometry"];
        let starts = sections.map(|name| text.find(&format!("\nxkb_{name}")));
        let starts: Vec<_> = starts.into_iter().chain([text.rfind('}')]).flatten().collect();
        let mut arguments = Vec::new();
        for (name, ends) in sections.into_iter().zip(starts.windows(2)) {
            let file = self.database.path().join(name).join("test");
            fs::write(file, &text[ends[0]..ends[1]]).unwrap();
            arguments.extend([format!("-{name}"), "test".into()]);
        }
        let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
        self.run("setxkbmap", "x11-xkb-utils", &arguments, b"").status.success()
    }

    /// The server keeps its old per-key repeat when it loads a keymap.
    pub fn take_repeat_from(&self, keymap: &Keymap) {
        let mut repeating = [0_u8; 32];
        for key in keymap.keys().filter(|key| key.repeats() && key.keycode().raw() < 256) {
            repeating[key.keycode().raw() as usize / 8] |= 1 << (key.keycode().raw() % 8);
        }
        let request = xkb::SetControlsRequest {
            device_spec: CORE_KEYBOARD,
            change_controls: xkb::Control::PER_KEY_REPEAT,
            per_key_repeat: std::borrow::Cow::Borrowed(&repeating),
            ..Default::default()
        };
        self.connection.send_trait_request_without_reply(request).unwrap().check().unwrap();
    }

    /// The core keysyms, from keycode 8.
    pub fn rows(&self) -> Vec<Vec<Keysym>> {
        let keys = self.connection.get_keyboard_mapping(8, 248).unwrap().reply().unwrap();
        let rows = keys.keysyms.chunks(keys.keysyms_per_keycode.into());
        rows.map(|row| row.iter().copied().map(Keysym::new).collect()).collect()
    }

    /// A line for each way in which the server's core mapping is not `ours`.
    pub fn differences(&self, ours: &CoreMapping) -> Vec<String> {
        let mut lines = Vec::new();
        let rows = self.rows();
        let width = rows[0].len();
        if width != ours.keysyms_per_keycode() {
            return vec![format!("width: server {width}, ours {}", ours.keysyms_per_keycode())];
        }
        for ((keycode, row), theirs) in ours.rows().zip(rows) {
            if theirs != row {
                lines.push(format!(
                    "key {}: server [{}], ours [{}]",
                    keycode.raw(),
                    spelled(theirs),
                    spelled(row.iter().copied())
                ));
            }
        }
        let modifiers = self.connection.get_modifier_mapping().unwrap().reply().unwrap().keycodes;
        for (index, ours) in ours.modifiers().iter().enumerate() {
            let theirs = &modifiers[index * modifiers.len() / 8..(index + 1) * modifiers.len() / 8];
            let theirs: Vec<_> =
                theirs.iter().filter(|&&it| it != 0).map(|&it| u32::from(it)).collect();
            let ours: Vec<_> = ours.iter().map(|it| it.raw()).collect();
            if theirs != ours {
                lines.push(format!("modifier {index}: server {theirs:?}, ours {ours:?}"));
            }
        }
        lines
    }
}

fn connect(xvfb: &Xvfb) -> RustConnection {
    x11rb::connect(Some(&format!("unix/{}", xvfb.display()))).unwrap().0
}

/// Fails with the first few of `differences`.
#[track_caller]
pub fn assert_none(differences: &[String]) {
    let shown = differences[..differences.len().min(60)].join("\n");
    assert!(differences.is_empty(), "{} differences:\n{shown}", differences.len());
}
