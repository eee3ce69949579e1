//! The default search path. Each test runs the program, since the path comes from the environment.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, chown, symlink};
use std::process::Command;

use test_support::SYSTEM_DATABASE;

use crate::fixture::Folder;

const PROGRAM: &str = env!("CARGO_BIN_EXE_keyloom");

fn layout_named(name: &str) -> String {
    format!("default xkb_symbols {{ name[1] = \"{name}\"; key <AC01> {{ [ a ] }}; }};")
}

/// The name of the layout `us` that the program finds.
fn us_found_by(command: &mut Command) -> String {
    let output = command.args(["compile", "--layout", "us"]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    text.split("\tname[1] = \"").nth(1).unwrap().split('"').next().unwrap().into()
}

#[test]
fn each_folder_comes_before_the_next() {
    let order = [
        ".config/xkb",
        ".xkb",
        "extra",
        "xkeyboard-config-2.d/a",
        "xkeyboard-config-2.d/b",
        "xkeyboard-config.d/a",
        "xkeyboard-config.d/b",
    ];
    let home = Folder::new();
    let (root, file) = (home.path().join("xkeyboard-config-2"), |it| format!("{it}/symbols/us"));
    symlink(SYSTEM_DATABASE, &root).unwrap();
    order.iter().for_each(|folder| home.write(&file(folder), &layout_named(folder)));
    let command = || {
        let mut command = Command::new(PROGRAM);
        command.env_clear().env("HOME", home.path()).env("XKB_CONFIG_ROOT", &root);
        command.env("XKB_CONFIG_EXTRA_PATH", home.path().join("extra"));
        command
    };
    for folder in &order {
        assert_eq!(us_found_by(&mut command()), *folder);
        fs::remove_file(home.path().join(file(folder))).unwrap();
    }
    assert_eq!(us_found_by(&mut command()), "English (US)");

    home.write("elsewhere/package/symbols/us", &layout_named("elsewhere"));
    for kind in ["VERSIONED", "UNVERSIONED"] {
        let variable = format!("XKB_CONFIG_{kind}_EXTENSIONS_PATH");
        assert_eq!(
            us_found_by(command().env(variable, home.path().join("elsewhere"))),
            "elsewhere"
        );
    }
}

#[test]
#[ignore = "needs root"]
fn ci_a_privileged_process_takes_no_folder_from_the_environment() {
    let home = Folder::new();
    for folder in [".xkb", "config/xkb", "extra", "extensions/package"] {
        home.write(&format!("{folder}/symbols/us"), &layout_named("mine"));
    }
    // A temporary folder is often mounted with `nosuid`.
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let copy = folder.path().join("keyloom");
    assert!(Command::new("cp").arg(PROGRAM).arg(&copy).status().unwrap().success());
    let found = || {
        let folders = [
            ("HOME", ""),
            ("XDG_CONFIG_HOME", "config"),
            ("XKB_CONFIG_EXTRA_PATH", "extra"),
            ("XKB_CONFIG_VERSIONED_EXTENSIONS_PATH", "extensions"),
            ("XKB_CONFIG_UNVERSIONED_EXTENSIONS_PATH", "extensions"),
        ];
        us_found_by(
            Command::new(&copy).envs(folders.map(|(it, path)| (it, home.path().join(path)))),
        )
    };
    assert_eq!(found(), "mine");
    // Set-gid marks a process as set-uid does, and leaves it able to read the test's files.
    chown(&copy, None, Some(65534)).expect("this test runs as root");
    fs::set_permissions(&copy, Permissions::from_mode(0o2755)).unwrap();
    assert_eq!(found(), "English (US)");
}
