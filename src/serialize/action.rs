//! Actions.

use super::writer::Writer;
use crate::keymap::{
    Action, Adjustment, Affect, ButtonAction, GroupAction, GroupChange, IsoLockAction,
    IsoLockTargets, MessageAction, ModSpec, ModsAction, RedirectAction, ValuatorAction,
    ValuatorChange,
};

impl Writer<'_> {
    pub(super) fn action(&mut self, action: Action) {
        match action {
            Action::None => self.text("NoAction("),
            Action::Void => self.text("VoidAction("),
            Action::Terminate => self.text("Terminate("),
            Action::SetMods(action) => self.text("SetMods(").mods_fields(action),
            Action::LatchMods(action) => self.text("LatchMods(").mods_fields(action),
            Action::LockMods(action) => self.text("LockMods(").mods_fields(action),
            Action::SetGroup(action) => self.text("SetGroup(").group_fields(action),
            Action::LatchGroup(action) => self.text("LatchGroup(").group_fields(action),
            Action::LockGroup(action) => self.text("LockGroup(").group_fields(action),
            Action::MovePointer(action) => self
                .text("MovePtr(x=")
                .adjustment(action.x)
                .text(",y=")
                .adjustment(action.y)
                .text_if(!action.accelerate, ",!accel"),
            Action::PointerButton(action) => self.text("PtrBtn(").button_fields(action),
            Action::LockPointerButton(action) => self.text("LockPtrBtn(").button_fields(action),
            Action::DeviceButton(action) => {
                self.text("DeviceBtn(").button_fields(action).text(",device=").number(action.device)
            }
            Action::LockDeviceButton(action) => self
                .text("LockDeviceBtn(")
                .button_fields(action)
                .text(",device=")
                .number(action.device),
            Action::SetPointerDefault(button) => {
                self.text("SetPtrDflt(affect=button,button=").adjustment(button)
            }
            Action::IsoLock(action) => self.text("ISOLock(").iso_lock_fields(action),
            Action::SwitchScreen(action) => self
                .text("SwitchScreen(screen=")
                .adjustment(action.screen)
                .text_if(!action.same_server, ",!same"),
            Action::SetControls(action) => {
                self.text("SetControls(controls=").controls(action.controls)
            }
            Action::LockControls(action) => {
                self.text("LockControls(controls=").controls(action.controls).affect(action.affect)
            }
            Action::Message(action) => self.text("ActionMessage(").message_fields(action),
            Action::RedirectKey(action) => self.text("RedirectKey(").redirect_fields(action),
            Action::DeviceValuator(action) => self.text("DeviceValuator(").valuator_fields(action),
            Action::Private(action) => {
                self.text("Private(type=").hex(action.kind.into()).data(&action.data)
            }
        }
        .text(")");
    }

    fn action_mods(&mut self, mods: ModSpec, use_modifier_map: bool) -> &mut Self {
        if use_modifier_map {
            self.text("modifiers=modMapMods")
        } else {
            self.text("modifiers=").mods(mods)
        }
    }

    fn mods_fields(&mut self, action: ModsAction) -> &mut Self {
        self.action_mods(action.mods, action.use_modifier_map).affect(action.affect);
        self.text_if(action.clear_locks, ",clearLocks")
            .text_if(action.latch_to_lock, ",latchToLock");
        self.text_if(action.latch_on_press, ",latchOnPress")
            .text_if(action.unlock_on_press, ",unlockOnPress")
    }

    fn group_change(&mut self, change: GroupChange) -> &mut Self {
        self.text("group=").adjustment(match change {
            GroupChange::Absolute(group) => Adjustment::Absolute(group.index() as i16 + 1),
            GroupChange::Relative(step) => Adjustment::Relative(step.into()),
        })
    }

    fn group_fields(&mut self, action: GroupAction) -> &mut Self {
        self.group_change(action.group).text_if(action.clear_locks, ",clearLocks");
        self.text_if(action.latch_to_lock, ",latchToLock")
            .text_if(action.lock_on_release, ",lockOnRelease")
    }

    fn button_fields(&mut self, action: ButtonAction) -> &mut Self {
        match action.button {
            Some(button) => self.text("button=").number(button),
            None => self.text("button=default"),
        };
        if action.count > 0 {
            self.text(",count=").number(action.count);
        }
        self.affect(action.affect)
    }

    fn iso_lock_fields(&mut self, action: IsoLockAction) -> &mut Self {
        match action.group {
            Some(change) => self.group_change(change),
            None => self.action_mods(action.mods, action.use_modifier_map),
        };
        let targets = [
            (IsoLockTargets::MODS, "mods"),
            (IsoLockTargets::GROUP, "groups"),
            (IsoLockTargets::POINTER, "pointer"),
            (IsoLockTargets::CONTROLS, "controls"),
        ];
        self.text(",affect=").mask(
            targets
                .into_iter()
                .filter(|(target, _)| action.targets.contains(*target))
                .map(|(_, name)| name),
        )
    }

    fn message_fields(&mut self, action: MessageAction) -> &mut Self {
        let events = [action.on_press.then_some("press"), action.on_release.then_some("release")];
        self.text("report=")
            .mask(events.into_iter().flatten())
            .text_if(action.generate_key_event, ",genKeyEvent")
            .data(&action.data)
    }

    fn redirect_fields(&mut self, action: RedirectAction) -> &mut Self {
        match action.key {
            Some(keycode) => self.text("key=").key_with_code(keycode),
            None => self.text("key=auto"),
        };
        self.text(",modifiers=").mods(action.set).text(",clearMods=").mods(action.clear)
    }

    fn valuator_fields(&mut self, action: ValuatorAction) -> &mut Self {
        self.text("device=").number(action.device);
        for (number, valuator) in (1_u8..).zip(action.valuators) {
            self.text(",valuator[").number(number).text("]=").number(valuator.index);
            self.text(",scale[").number(number).text("]=").number(valuator.scale);
            self.text(",value[").number(number).text("]=");
            match valuator.change {
                ValuatorChange::Ignore => self.text("ignore"),
                ValuatorChange::Min => self.text("min"),
                ValuatorChange::Center => self.text("center"),
                ValuatorChange::Max => self.text("max"),
                ValuatorChange::Adjust(value) => self.adjustment(value),
            };
        }
        self
    }

    fn adjustment(&mut self, adjustment: Adjustment) -> &mut Self {
        match adjustment {
            Adjustment::Absolute(value) => self.number(value),
            Adjustment::Relative(step) => self.text_if(step >= 0, "+").number(step),
        }
    }

    fn affect(&mut self, affect: Affect) -> &mut Self {
        self.text(match affect {
            Affect::Both => "",
            Affect::Lock => ",affect=lock",
            Affect::Unlock => ",affect=unlock",
            Affect::Neither => ",affect=neither",
        })
    }

    fn data(&mut self, data: &[u8]) -> &mut Self {
        for (index, &byte) in data.iter().enumerate().filter(|(_, byte)| **byte != 0) {
            self.text(",data[").number(index).text("]=").hex(byte.into());
        }
        self
    }
}
