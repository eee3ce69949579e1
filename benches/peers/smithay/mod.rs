//! The Wayland backend beside Smithay's stock keyboard.

mod compositor;

use std::env;
use std::os::unix::process::CommandExt;
use std::process::Command;

use ::smithay::input::keyboard::XkbConfig;
use keyloom::machine::Direction;
use keyloom::seat::{DeviceId, DeviceInfo, DeviceRule};
use keyloom::{Keycode, Keymap};

use self::compositor::{Compositor, Step};
use crate::measure::Contender;
use crate::subject::Subject;

const CLIENTS: usize = 20;
const LETTER: Keycode = Keycode::new(38);

/// Smithay links libxkbcommon, so only starting again gives it the one that is to be the peer.
pub fn use_newest_libxkbcommon() {
    let Some(library) = env::var_os("XKBCOMMON_NEWEST") else { return };
    if env::var_os("LD_PRELOAD").as_ref() != Some(&library) {
        let mut again = Command::new(env::current_exe().unwrap());
        again.args(env::args_os().skip(1)).env("LD_PRELOAD", library);
        // It would read a database of its own.
        let root = env::var_os("XKB_CONFIG_ROOT").unwrap_or(test_support::SYSTEM_DATABASE.into());
        panic!("cannot start again: {}", again.env("XKB_CONFIG_ROOT", root).exec());
    }
}

fn config(subject: &Subject, further_option: &str) -> XkbConfig<'static> {
    let options =
        Some(format!("{},{further_option}", subject.options).trim_matches(',').to_owned());
    XkbConfig { rules: "evdev", model: "pc105", layout: subject.layouts, variant: "", options }
}

fn with_clients(subject: &Subject, step: Step) -> (Compositor, Vec<DeviceId>) {
    let mut compositor = Compositor::new();
    compositor.start(step, config(subject, ""));
    (0..CLIENTS).for_each(|_| compositor.add_client());
    let add = |name| {
        Some(compositor.stage.as_ref()?.with_seat(|seat| seat.add_device(DeviceInfo::new(name))))
    };
    let devices = ["first", "second"].into_iter().filter_map(add).collect();
    (compositor, devices)
}

fn key(compositor: &mut Compositor, device: DeviceId, direction: Direction) {
    let stage = compositor.stage.as_ref().unwrap();
    stage.update(&mut compositor.state, |seat| seat.key(device, seat.now(), LETTER, direction));
    compositor.flush();
}

/// A key has keyloom do at once what it leaves for an idle moment.
fn finish(compositor: &mut Compositor) {
    let Some(stage) = &compositor.stage else { return };
    let device = stage.with_seat(|seat| seat.add_device(DeviceInfo::new("passing")));
    key(compositor, device, Direction::Down);
    compositor
        .stage
        .clone()
        .unwrap()
        .update(&mut compositor.state, |seat| seat.remove_device(device));
}

/// Whether the time includes the work that keyloom leaves for an idle moment.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Until {
    ClientsAreServed,
    AllIsDone,
}

fn reloading<'s>(
    name: &'static str,
    subject: &'s Subject,
    step: Step,
    until: Until,
) -> Contender<'s> {
    let mut options = ["compose:ralt", ""].into_iter().cycle();
    let run = move |compositor: &mut Compositor| {
        compositor.set_xkb_config(config(subject, options.next().unwrap()));
        compositor.flush();
        if until == Until::AllIsDone {
            finish(compositor);
        }
    };
    let (mut compositor, _) = with_clients(subject, step);
    compositor.drain();
    Contender::with_reset(name, compositor, run, |compositor| {
        assert_eq!(compositor.drain(), CLIENTS);
        finish(compositor);
        compositor.turn();
        compositor.drain();
    })
}

fn starting<'s>(
    name: &'static str,
    subject: &'s Subject,
    step: Step,
    until: Until,
) -> Contender<'s> {
    let run = move |compositor: &mut Compositor| {
        compositor.start(step, config(subject, ""));
        if until == Until::AllIsDone {
            finish(compositor);
        }
    };
    Contender::with_reset(name, Compositor::new(), run, |compositor| {
        compositor.add_client();
        *compositor = Compositor::new();
    })
}

type Work = for<'s> fn(&'static str, &'s Subject, Step, Until) -> Contender<'s>;

fn beside_smithay(subject: &Subject, work: Work) -> Vec<Contender<'_>> {
    let steps = [("keyloom", Step::Served), ("smithay", Step::Stock)];
    steps.map(|(name, step)| work(name, subject, step, Until::ClientsAreServed)).into()
}

fn at_each_step(subject: &Subject, work: Work) -> Vec<Contender<'_>> {
    let steps = [("smithay", Step::Stock), ("stage", Step::Stage), ("served", Step::Served)];
    steps.map(|(name, step)| work(name, subject, step, Until::AllIsDone)).into()
}

/// From new names until every client has been sent the keymap.
pub fn reload(subject: &Subject) -> Vec<Contender<'_>> {
    beside_smithay(subject, reloading)
}

/// From names to a keyboard that a client can bind.
pub fn start(subject: &Subject) -> Vec<Contender<'_>> {
    beside_smithay(subject, starting)
}

/// [`reload`] and a first key, at each step of adoption.
pub fn reload_steps(subject: &Subject) -> Vec<Contender<'_>> {
    at_each_step(subject, reloading)
}

/// [`start`] and a first key, at each step of adoption.
pub fn start_steps(subject: &Subject) -> Vec<Contender<'_>> {
    at_each_step(subject, starting)
}

/// A press, until it has been written to the client, with and without a change of device before it.
pub fn device_change(subject: &Subject) -> Vec<Contender<'_>> {
    let press = |name, step, changes: bool| {
        let (mut compositor, devices) = with_clients(subject, step);
        let other = Keymap::from_names(&config(subject, "compose:ralt").into()).unwrap();
        let rule = DeviceRule::new().device(devices[1]).keymap(other);
        compositor
            .stage
            .clone()
            .unwrap()
            .update(&mut compositor.state, |seat| seat.set_device_rules([rule]));
        let run =
            |(compositor, devices): &mut (_, Vec<_>)| key(compositor, devices[0], Direction::Down);
        Contender::with_reset(name, (compositor, devices), run, move |(compositor, devices)| {
            key(compositor, devices[0], Direction::Up);
            compositor.turn();
            compositor.drain();
            devices.rotate_left(changes.into());
        })
    };
    vec![
        press("next key", Step::Served, false),
        press("first key", Step::Served, true),
        press("stage's first", Step::Stage, true),
    ]
}
