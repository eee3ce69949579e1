//! What the status strip says.

use keyloom::keymap::Mods;
use keyloom::seat::Mode;

use super::Keys;
use super::actions::FEATURES;
use crate::parts::screen::Label;

/// The real modifiers, by what they do in stock keymaps.
const MODIFIERS: [&str; 8] = ["Shift", "Caps", "Ctrl", "Alt", "Num", "Level5", "Super", "AltGr"];

impl Keys {
    pub fn labels(&self) -> Vec<Label> {
        let names = |mods: Mods| {
            (0..).zip(MODIFIERS).filter(move |(bit, _)| mods.bits() >> bit & 1 == 1).map(|it| it.1)
        };
        self.keyboard.with_seat(|seat| {
            let (masks, controls) = (seat.machine().masks(), seat.machine().controls());
            let features = FEATURES.iter().filter(|(_, control)| controls.contains(*control));
            (seat.layout_name().map(|name| Label::Layout(name.into())).into_iter())
                .chain(
                    (*seat.mode() != Mode::DEFAULT).then(|| Label::Mode(seat.mode().to_string())),
                )
                .chain(names(masks.latched).map(Label::Latched))
                .chain(names(masks.locked).map(Label::Locked))
                .chain(features.map(|(name, _)| Label::Feature(name)))
                .chain(self.problem.clone().map(Label::Problem))
                .collect()
        })
    }
}
