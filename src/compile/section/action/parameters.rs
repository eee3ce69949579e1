//! The parameters of actions: for each struct of fields, their spellings and where their values go.

use super::values::Parameter;
use crate::keymap::{
    Adjustment, ButtonAction, ControlsAction, GroupAction, IsoLockAction, MessageAction, ModSpec,
    ModsAction, MoveAction, PrivateAction, RedirectAction, ScreenAction, ValuatorAction,
};

pub(super) mod mods {
    use super::*;

    type Of = Parameter<ModsAction>;

    pub(crate) const MODIFIERS: Of = Of::new(&["modifiers", "mods"], |it, value| {
        value.action_mods().map(|read| (it.mods, it.use_modifier_map) = read)
    });
    pub(crate) const AFFECT: Of =
        Of::new(&["affect"], |it, value| value.affect().map(|read| it.affect = read));
    pub(crate) const CLEAR_LOCKS: Of =
        Of::new(&["clearLocks"], |it, value| value.flag().map(|read| it.clear_locks = read));
    pub(crate) const LATCH_TO_LOCK: Of =
        Of::new(&["latchToLock"], |it, value| value.flag().map(|read| it.latch_to_lock = read));
    pub(crate) const LATCH_ON_PRESS: Of =
        Of::new(&["latchOnPress"], |it, value| value.flag().map(|read| it.latch_on_press = read));
    pub(crate) const UNLOCK_ON_PRESS: Of =
        Of::new(&["unlockOnPress"], |it, value| value.flag().map(|read| it.unlock_on_press = read));
}

pub(super) mod group {
    use super::*;

    type Of = Parameter<GroupAction>;

    pub(crate) const GROUP: Of =
        Of::new(&["group"], |it, value| value.group_change().map(|read| it.group = read));
    pub(crate) const CLEAR_LOCKS: Of =
        Of::new(&["clearLocks"], |it, value| value.flag().map(|read| it.clear_locks = read));
    pub(crate) const LATCH_TO_LOCK: Of =
        Of::new(&["latchToLock"], |it, value| value.flag().map(|read| it.latch_to_lock = read));
    pub(crate) const LOCK_ON_RELEASE: Of =
        Of::new(&["lockOnRelease"], |it, value| value.flag().map(|read| it.lock_on_release = read));
}

pub(super) mod motion {
    use super::*;

    type Of = Parameter<MoveAction>;

    pub(crate) const X: Of = Of::new(&["x"], |it, value| {
        value.adjustment(i16::MAX, "a distance").map(|read| it.x = read)
    });
    pub(crate) const Y: Of = Of::new(&["y"], |it, value| {
        value.adjustment(i16::MAX, "a distance").map(|read| it.y = read)
    });
    pub(crate) const ACCELERATE: Of = Of::new(&["accel", "accelerate", "repeat"], |it, value| {
        value.flag().map(|read| it.accelerate = read)
    });
}

pub(super) mod button {
    use super::*;

    type Of = Parameter<ButtonAction>;

    pub(crate) const BUTTON: Of =
        Of::new(&["button"], |it, value| value.button().map(|read| it.button = read));
    pub(crate) const COUNT: Of =
        Of::new(&["count"], |it, value| value.byte().map(|read| it.count = read));
    pub(crate) const DEVICE: Of =
        Of::new(&["device", "dev"], |it, value| value.byte().map(|read| it.device = read));
    pub(crate) const AFFECT: Of =
        Of::new(&["affect"], |it, value| value.affect().map(|read| it.affect = read));
}

pub(super) mod pointer_default {
    use super::*;

    type Of = Parameter<Adjustment>;

    pub(crate) const BUTTON: Of = Of::new(&["button", "value"], |it, value| {
        value.adjustment(i8::MAX.into(), "a button").map(|read| *it = read)
    });
    pub(crate) const AFFECT: Of = Of::new(&["affect"], |_, value| {
        let names = [("defaultButton", ()), ("dfltBtn", ()), ("button", ())];
        value.after_equals()?.choice(&names, "`defaultButton`")
    });
}

pub(super) mod iso_lock {
    use super::*;

    type Of = Parameter<IsoLockAction>;

    pub(crate) const MODIFIERS: Of = Of::new(&["modifiers", "mods"], |it, value| {
        ((it.mods, it.use_modifier_map), it.group) = (value.action_mods()?, None);
        Ok(())
    });
    pub(crate) const GROUP: Of = Of::new(&["group"], |it, value| {
        it.group = Some(value.group_change()?);
        (it.mods, it.use_modifier_map) = (ModSpec::NONE, false);
        Ok(())
    });
    pub(crate) const AFFECT: Of =
        Of::new(&["affect"], |it, value| value.iso_lock_targets().map(|read| it.targets = read));
}

pub(super) mod screen {
    use super::*;

    type Of = Parameter<ScreenAction>;

    pub(crate) const SCREEN: Of = Of::new(&["screen"], |it, value| {
        value.adjustment(u8::MAX.into(), "a screen").map(|read| it.screen = read)
    });
    pub(crate) const SAME_SERVER: Of = Of::new(&["same", "sameServer"], |it, value| {
        value.flag().map(|read| it.same_server = read)
    });
}

pub(super) mod controls {
    use super::*;

    type Of = Parameter<ControlsAction>;

    pub(crate) const CONTROLS: Of = Of::new(&["controls", "ctrls"], |it, value| {
        value.controls().map(|read| it.controls = read)
    });
    pub(crate) const AFFECT: Of =
        Of::new(&["affect"], |it, value| value.affect().map(|read| it.affect = read));
}

pub(super) mod message {
    use super::*;

    type Of = Parameter<MessageAction>;

    pub(crate) const REPORT: Of = Of::new(&["report"], |it, value| {
        value.key_events().map(|read| (it.on_press, it.on_release) = read)
    });
    pub(crate) const DATA: Of = Of::new(&["data"], |it, value| value.data(&mut it.data));
    pub(crate) const GENERATE_KEY_EVENT: Of =
        Of::new(&["genKeyEvent", "generateKeyEvent"], |it, value| {
            value.flag().map(|read| it.generate_key_event = read)
        });
}

pub(super) mod redirect {
    use super::*;

    type Of = Parameter<RedirectAction>;

    pub(crate) const KEY: Of =
        Of::new(&["key", "keycode", "kc"], |it, value| value.key().map(|read| it.key = read));
    pub(crate) const MODIFIERS: Of = Of::new(&["modifiers", "mods"], |it, value| {
        value.mods_taken_from(&mut it.clear).map(|read| it.set = read)
    });
    pub(crate) const CLEAR_MODIFIERS: Of =
        Of::new(&["clearMods", "clearModifiers"], |it, value| {
            value.mods_taken_from(&mut it.set).map(|read| it.clear = read)
        });
}

/// No other compiler reads this action's fields, so the syntax is keyloom's own.
pub(super) mod valuator {
    use super::*;

    type Of = Parameter<ValuatorAction>;

    pub(crate) const DEVICE: Of =
        Of::new(&["device", "dev"], |it, value| value.byte().map(|read| it.device = read));
    pub(crate) const INDEX: Of = Of::new(&["valuator"], |it, value| {
        let valuator = value.valuator_of(it)?;
        value.byte().map(|read| valuator.index = read)
    });
    pub(crate) const VALUE: Of = Of::new(&["value"], |it, value| {
        let valuator = value.valuator_of(it)?;
        value.valuator_change().map(|read| valuator.change = read)
    });
    pub(crate) const SCALE: Of = Of::new(&["scale"], |it, value| {
        let valuator = value.valuator_of(it)?;
        value.after_equals()?.integer(0..=7, "a scale").map(|read| valuator.scale = read)
    });
}

pub(super) mod private {
    use super::*;

    type Of = Parameter<PrivateAction>;

    pub(crate) const TYPE: Of =
        Of::new(&["type"], |it, value| value.byte().map(|read| it.kind = read));
    pub(crate) const DATA: Of = Of::new(&["data"], |it, value| value.data(&mut it.data));
}
