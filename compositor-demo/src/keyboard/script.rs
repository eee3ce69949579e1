//! `--input script`: a key script from standard input, played as it arrives.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};
use std::rc::Rc;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use anyhow::Result;
use calloop::channel::{self, Event, Sender};
use keyloom::cli::report;
use keyloom::script::{Command, Parser, Player, Word};
use smithay::backend::input::{Axis, ButtonState};

use crate::parts::report::complain;
use crate::shell::{NOTCH, X11Button};
use crate::state::Demo;

struct Script {
    player: Player,
    words: VecDeque<Word>,
    /// Asks the reader for more, which it does not send unasked: a script may be endless.
    more: mpsc::Sender<()>,
}

impl Demo {
    pub fn play_standard_input(&mut self) -> Result<()> {
        let ((sender, chunks), (more, requests)) = (channel::channel(), mpsc::channel());
        // A thread, because standard input may be a file, which cannot be polled.
        thread::Builder::new().spawn(move || read_standard_input(&sender, &requests))?;
        let player = self.update_seat(Player::new);
        let script = Rc::new(RefCell::new(Script { player, words: VecDeque::new(), more }));
        let mut parser = Parser::new("<stdin>");
        let inserted = self.event_loop.insert_source(chunks, move |event, _, demo| {
            let keymap = demo.keys.keyboard.with_seat(|seat| seat.keymap().clone());
            let words = match event {
                Event::Msg(bytes) => parser.feed(&bytes, &keymap),
                Event::Closed => parser.finish(&keymap),
            };
            for word in words {
                match word {
                    Ok(word) => script.borrow_mut().words.push_back(word),
                    Err(error) => report(&[error]),
                }
            }
            demo.play(&script);
        });
        inserted.map_err(|error| error.error)?;
        Ok(())
    }

    fn play(&mut self, shared: &Rc<RefCell<Script>>) {
        let mut script = shared.borrow_mut();
        while let Some(word) = script.words.pop_front() {
            match word.command() {
                Command::Wait(time) => {
                    let shared = shared.clone();
                    return self.after(time, move |demo| demo.play(&shared));
                }
                Command::Click => {
                    self.host_button(X11Button(1), ButtonState::Pressed);
                    self.host_button(X11Button(1), ButtonState::Released);
                }
                Command::Scroll => self.host_scroll(Axis::Vertical, NOTCH),
                Command::Lock => self.lock_by_script(true),
                Command::Unlock => self.lock_by_script(false),
                _ => self.update_seat(|seat| script.player.play(seat, &word)),
            }
        }
        let _ = script.more.send(());
    }
}

fn read_standard_input(chunks: &Sender<Vec<u8>>, requests: &mpsc::Receiver<()>) {
    let mut buffer = [0; 1024];
    loop {
        match io::stdin().read(&mut buffer) {
            Ok(0) => return,
            Ok(length) => {
                if chunks.send(buffer[..length].into()).is_err() || requests.recv().is_err() {
                    return;
                }
            }
            // Whoever shares standard input may have made it non-blocking.
            Err(error)
                if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock) =>
            {
                thread::sleep(Duration::from_millis(1));
            }
            Err(error) => return complain(&anyhow::anyhow!("cannot read standard input: {error}")),
        }
    }
}
