//! `simulate`: a key script on a real seat, under a virtual clock.

mod happening;
mod step;

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use keyloom::cli::{KeymapArgs, read_input};
use keyloom::config::Loaded;
use keyloom::machine::{Direction, EventKinds, Masks};
use keyloom::script::{self, Command, Player, Word};
use keyloom::seat::{Event, KeyEvent, Seat};
use keyloom::{Keymap, keysym};

use crate::compose::{ComposeFile, Composer};
use crate::failure::{Failure, Outcome, config, load};
use crate::output::{self, Output};
use happening::Happening;
use step::{SentKey, Step};

/// Bytes in a script.
const SCRIPT_LIMIT: usize = 16 << 20;
/// Events that one word causes. Only a very long wait with a key held comes near it.
const EVENT_LIMIT: usize = 100_000;

#[derive(Args)]
pub struct Simulate {
    /// A file of words such as `+LFSH AC01 -LFSH 250ms`; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    script: PathBuf,

    /// Print a line of JSON for each word
    #[arg(long)]
    json: bool,

    /// Show the repeats of a held key, which Wayland clients make up by themselves
    #[arg(long)]
    repeats: bool,

    /// Show the text that a client has after dead keys and Compose; --compose-file implies it
    #[arg(long)]
    compose: bool,

    #[command(flatten)]
    compose_file: ComposeFile,

    #[command(flatten)]
    keymap: KeymapArgs,
}

impl Simulate {
    pub fn run(self, out: &mut Output) -> Outcome {
        let uses =
            usize::from(self.script == Path::new("-")) + self.compose_file.standard_input_uses();
        let loaded = load(&config(&self.keymap, uses)?)?;
        let text = read_input(&self.script, SCRIPT_LIMIT)?;
        let words =
            script::parse(&text.label, &text.bytes, &loaded.keymap).map_err(Failure::Refused)?;
        let mut simulation = Simulation::new(loaded, self.repeats);
        if self.compose || self.compose_file.is_given() {
            simulation.composer = Composer::new(self.compose_file.table()?);
        }
        let mut shown_state = simulation.step("").describe_state();
        for word in &words {
            simulation.play(word)?;
            let step = simulation.step(word.text());
            if self.json {
                output::json(out, &step)?;
            } else {
                step.write_text(out, &mut shown_state)?;
            }
        }
        Ok(())
    }
}

/// A seat, and a client that has its focus.
struct Simulation {
    seat: Seat<String>,
    player: Player,
    /// What the client was last sent.
    keymap: Keymap,
    masks: Masks,
    composer: Composer,
    /// What the last word caused.
    keys: Vec<SentKey>,
    events: Vec<Happening>,
}

impl Simulation {
    fn new(loaded: Loaded, shows_repeats: bool) -> Self {
        let mut seat = Seat::new(loaded.keymap.clone(), &loaded.settings);
        if shows_repeats {
            seat.with_machine(|machine, _, _| machine.select(EventKinds::all()));
        }
        loaded.apply(&mut seat, loaded.text_binding_rules());
        let player = Player::new(&mut seat);
        let (keymap, masks) = (loaded.keymap, Masks::default());
        let composer = Composer::new(Default::default());
        let mut simulation =
            Self { seat, player, keymap, masks, composer, keys: Vec::new(), events: Vec::new() };
        simulation.receive();
        simulation
    }

    fn play(&mut self, word: &Word) -> Outcome {
        self.keys.clear();
        self.events.clear();
        if let Command::Wait(duration) = word.command() {
            // One timer at a time, so that each event has its own time and a flood is noticed.
            let end = self.seat.now() + duration;
            while let Some(deadline) = self.seat.next_deadline().filter(|&deadline| deadline <= end)
            {
                self.seat.advance(deadline);
                self.receive();
                if self.events.len() > EVENT_LIMIT {
                    let message = format!(
                        "`{}` causes more than the limit of {EVENT_LIMIT} events",
                        word.text()
                    );
                    return Err(Failure::Unfit(vec![message]));
                }
            }
            self.seat.advance(end);
        } else {
            self.player.play(&mut self.seat, word);
        }
        self.receive();
        Ok(())
    }

    fn receive(&mut self) {
        while let Some(event) = self.seat.next_event() {
            self.events.extend(Happening::of(&event, self.seat.now()));
            match event {
                Event::Keymap(sent) => self.keymap = sent.keymap().clone(),
                Event::Modifiers(masks) => self.masks = masks,
                Event::Key(key) => {
                    let key = self.read(key);
                    self.keys.push(key);
                }
                _ => {}
            }
        }
    }

    /// Reads a key as a client does: with nothing but what it has been sent.
    fn read(&mut self, key: KeyEvent) -> SentKey {
        let lookup = self.keymap.lookup(key.keycode, self.masks.effective(), self.masks.group);
        let keysyms = lookup.iter().flat_map(|lookup| lookup.keysyms());
        SentKey {
            code: key.keycode.raw(),
            down: key.direction == Direction::Down,
            syms: keysyms.map(|each| keysym::name(each).to_string()).collect(),
            text: self.composer.text(key.keycode, key.direction, lookup),
        }
    }

    fn step<'a>(&'a self, input: &'a str) -> Step<'a> {
        Step::new(input, self.seat.now(), &self.keys, self.seat.machine(), &self.events)
    }
}
