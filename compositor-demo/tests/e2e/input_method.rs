//! The real fcitx5, with Pinyin.

use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};
use test_support::Running;

use crate::fixture::{Client, Demo, Event, Lines, Reader, Setup, Swaylock};

const PROFILE: &str = "[Groups/0]\nName=Default\nDefault Layout=us\nDefaultIM=pinyin\n
[Groups/0/Items/0]\nName=keyboard-us\n\n[Groups/0/Items/1]\nName=pinyin\n\n[GroupOrder]\n0=Default\n";

fn setup() -> Setup {
    let setup = Demo::with("").file(".config/fcitx5/profile", PROFILE);
    setup.file(".config/fcitx5/config", "[Behavior]\nActiveByDefault=True\n")
}

struct Fcitx {
    process: Running,
    /// Every Wayland message that it sends or gets.
    messages: Lines,
}

impl Fcitx {
    fn start(demo: &Demo) -> Self {
        let mut command = demo.command("fcitx5", "fcitx5");
        command.args(["--disable=all", "--enable=keyboard,wayland,waylandim,pinyin,punctuation"]);
        let mut process = Running::spawn(command.env("WAYLAND_DEBUG", "1").stderr(Stdio::piped()));
        let mut messages = Lines::new(process.stderr.take().unwrap());
        messages.wait_for(".get_input_method(");
        Self { process, messages }
    }

    /// Waits until it has grabbed the keyboard anew, and has heard back.
    fn wait_for_grab(&mut self) {
        self.messages.wait_for(".grab_keyboard(");
        self.messages.wait_for(".repeat_info(");
    }
}

/// Types `nihao` and Space, and returns what the input method makes of them.
fn greet(demo: &mut Demo, window: &mut Client) -> String {
    demo.send("AB06 AD08 AC06 AC01 AD09 SPCE");
    window.wait_for(|event| match event {
        Event::Text(text) => Some(text.clone()),
        Event::Key(key) if key.down => Some(key.sym.clone()),
        _ => None,
    })
}

#[test]
fn pinyin_works_before_and_after_a_password_that_only_the_lock_screen_gets() {
    let mut demo = setup().start();
    let mut fcitx = Fcitx::start(&demo);
    let mut window = Client::start(&mut demo);
    window.add_text_field();
    window.sync();
    fcitx.wait_for_grab();
    assert_eq!(greet(&mut demo, &mut window), "你好");

    // While it is stopped, it cannot give up its grab as it otherwise would.
    fcitx.messages.wait_for(", 57, 0)");
    kill_process(Pid::from_child(&fcitx.process), Signal::STOP).unwrap();
    let mut swaylock = Swaylock::start(&mut demo);
    swaylock.unlock(&mut demo);
    assert_eq!(swaylock.attempts(), ["secret"]);
    kill_process(Pid::from_child(&fcitx.process), Signal::CONT).unwrap();

    window.wait_for_enter();
    window.sync();
    window.sync();
    // zwp_input_method_keyboard_grab_v2@9.key(serial, time, key, state)
    let is_key = |line: &str| line.contains("keyboard_grab") && line.contains(".key(");
    let mut messages = std::iter::repeat_with(|| fcitx.messages.read());
    let first = messages.find(|line| is_key(line) || line.contains(".grab_keyboard("));
    assert!(!is_key(&first.unwrap()), "it was sent a key of the password");
    fcitx.messages.wait_for(".repeat_info(");
    assert_eq!(greet(&mut demo, &mut window), "你好");
}

#[test]
fn a_thousand_moves_between_text_fields_disconnect_nobody_and_send_no_keymap() {
    let mut demo = setup().start();
    let mut fcitx = Fcitx::start(&demo);
    let mut windows = [(); 2].map(|()| Client::start(&mut demo));
    windows.iter_mut().for_each(Client::add_text_field);
    windows[1].sync();
    fcitx.wait_for_grab();
    for count in 0..1000 {
        let window = &mut windows[count % 2];
        demo.focus_next();
        window.sync();
        window.sync();
        fcitx.wait_for_grab();
        // It has no use for this key, and passes it on.
        demo.send("FK05");
        while window.next_key().sym != "F5" {}
        window.take_events();
    }
    assert!(fcitx.process.try_wait().unwrap().is_none());
    assert_eq!(windows.map(|mut window| window.keymaps()), [1, 1]);
}
