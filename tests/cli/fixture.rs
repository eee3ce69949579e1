//! Runs the program in an empty home folder, under a cap on memory and processor time.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, thread};

use serde_json::Value;
use tempfile::TempDir;
use test_support::program;

pub const TOML: &str = include_str!("files/keyboard.toml");
pub const X0_CONFIG: &str = include_str!("files/X0-config.keyboard");

/// A home folder, which is also the working folder.
pub struct Home {
    folder: TempDir,
    variables: Vec<(&'static str, &'static str)>,
}

pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

/// Runs `keyloom` with arguments that are separated by spaces.
pub fn keyloom(arguments: &str) -> Run {
    Home::new().run(arguments)
}

/// A keymap with the stock keycodes, types and compatibility map, and these statements after `us`.
pub fn keymap_with(symbols: &str) -> String {
    format!(
        "xkb_keymap {{\nxkb_keycodes {{ include \"evdev\" }};\nxkb_types {{ include \"complete\" }};\n\
         xkb_compat {{ include \"complete\" }};\nxkb_symbols {{ include \"pc+us\"\n{symbols}\n}};\n}};\n"
    )
}

impl Home {
    pub fn new() -> Self {
        Self { folder: TempDir::new().unwrap(), variables: Vec::new() }
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub fn file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn variable(mut self, name: &'static str, value: &'static str) -> Self {
        self.variables.push((name, value));
        self
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = program("prlimit", "util-linux");
        command.args(["--as=536870912", "--cpu=30", env!("CARGO_BIN_EXE_keyloom")]);
        command.args(arguments.split(' ').filter(|argument| !argument.is_empty()));
        command.current_dir(self.path()).env_clear().envs(self.variables.clone());
        command.env("HOME", self.path()).env("XKB_CONFIG_EXTRA_PATH", self.path().join("extra"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.pipe("", arguments)
    }

    pub fn pipe(&self, input: impl AsRef<[u8]>, arguments: &str) -> Run {
        finish(&mut self.command(arguments), input.as_ref())
    }
}

pub fn finish(command: &mut Command, input: &[u8]) -> Run {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // The program may rightly end before it has read everything.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

impl Run {
    /// The output of a run that succeeded without a word on standard error.
    #[track_caller]
    pub fn quiet(self) -> String {
        assert_eq!((self.status, self.err.as_str()), (Some(0), ""));
        self.out
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.quiet()).unwrap()
    }

    #[track_caller]
    pub fn json_lines(self) -> Vec<Value> {
        self.quiet().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Checks the exit status, and that standard error has each of the texts.
    #[track_caller]
    pub fn says(self, status: i32, texts: &[&str]) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.err);
        for text in texts {
            assert!(self.err.contains(text), "no {text:?} in:\n{}", self.err);
        }
        self
    }

    /// Checks that the input was refused, with these texts and no output.
    #[track_caller]
    pub fn refuses(self, texts: &[&str]) {
        assert_eq!(self.says(1, texts).out, "");
    }
}

/// The text of the keys that the lines of `simulate --json` press.
pub fn typed(steps: &[Value]) -> String {
    let keys = steps.iter().flat_map(|step| step["keys"].as_array().unwrap());
    keys.filter(|key| key["down"] == true).map(|key| key["text"].as_str().unwrap()).collect()
}

/// What the script types with these keymap flags.
#[track_caller]
pub fn types(home: &Home, flags: &str, script: &str) -> String {
    typed(&home.pipe(script, &format!("simulate --json - {flags}")).json_lines())
}
