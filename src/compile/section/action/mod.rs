//! Actions, with all their fields and synonyms.

use std::mem::discriminant;

use crate::compile::limits;
use crate::compile::section::scope::{Scope, numbered};
use crate::compile::session::Parsed;
use crate::compile::syntax::{Field, Parser, Sign, Word};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::keymap::{
    Action, Adjustment, Affect, ButtonAction, Controls, Group, GroupAction, GroupChange,
    IsoLockAction, IsoLockTargets, MessageAction, ModSpec, Mods, ModsAction, RedirectAction,
    ValuatorAction, ValuatorChange,
};

const NAMES: [&str; 23] = [
    "NoAction",
    "VoidAction",
    "SetMods",
    "LatchMods",
    "LockMods",
    "SetGroup",
    "LatchGroup",
    "LockGroup",
    "MovePtr",
    "PtrBtn",
    "LockPtrBtn",
    "SetPtrDflt",
    "ISOLock",
    "Terminate",
    "SwitchScreen",
    "SetControls",
    "LockControls",
    "ActionMessage",
    "RedirectKey",
    "DeviceBtn",
    "LockDeviceBtn",
    "DeviceValuator",
    "Private",
];

/// The action that `name` names, with no field set.
pub(super) fn blank_action(name: Word<'_>) -> Option<Action> {
    fn blank<T: Default>(variant: fn(T) -> Action) -> Action {
        variant(T::default())
    }
    Some(match &*name.folded() {
        b"noaction" => Action::None,
        b"voidaction" => Action::Void,
        b"setmods" => blank(Action::SetMods),
        b"latchmods" => blank(Action::LatchMods),
        b"lockmods" => blank(Action::LockMods),
        b"setgroup" => blank(Action::SetGroup),
        b"latchgroup" => blank(Action::LatchGroup),
        b"lockgroup" => blank(Action::LockGroup),
        b"moveptr" | b"movepointer" => blank(Action::MovePointer),
        b"ptrbtn" | b"pointerbutton" => blank(Action::PointerButton),
        b"lockptrbtn" | b"lockpointerbutton" | b"lockptrbutton" | b"lockpointerbtn" => {
            blank(Action::LockPointerButton)
        }
        b"setptrdflt" | b"setpointerdefault" => Action::SetPointerDefault(Adjustment::Relative(1)),
        b"isolock" => {
            Action::IsoLock(IsoLockAction { mods: Mods::LOCK.into(), ..IsoLockAction::default() })
        }
        b"terminate" | b"terminateserver" => Action::Terminate,
        b"switchscreen" => blank(Action::SwitchScreen),
        b"setcontrols" => blank(Action::SetControls),
        b"lockcontrols" => blank(Action::LockControls),
        b"actionmessage" | b"messageaction" | b"message" => blank(Action::Message),
        b"redirectkey" | b"redirect" => blank(Action::RedirectKey),
        b"devbtn" | b"devicebtn" | b"devbutton" | b"devicebutton" => blank(Action::DeviceButton),
        b"lockdevbtn" | b"lockdevicebtn" | b"lockdevbutton" | b"lockdevicebutton" => {
            blank(Action::LockDeviceButton)
        }
        b"devval" | b"deviceval" | b"devvaluator" | b"devicevaluator" => {
            blank(Action::DeviceValuator)
        }
        b"private" => blank(Action::Private),
        _ => return None,
    })
}

/// What declarations such as `setMods.clearLocks = true;` have said, for each kind of action.
#[derive(Clone, Default)]
pub(super) struct ActionDefaults(Vec<Action>);

impl ActionDefaults {
    fn position(&self, blank: &Action) -> Option<usize> {
        self.0.iter().position(|default| discriminant(default) == discriminant(blank))
    }

    /// Reads what follows the `.` in a declaration for the kind of `blank`.
    pub(super) fn declare(
        &mut self,
        parser: &mut Parser<'_, '_>,
        scope: &mut Scope,
        name: Word<'_>,
        blank: Action,
    ) -> Parsed<()> {
        let position = self.position(&blank).unwrap_or_else(|| {
            self.0.push(blank);
            self.0.len() - 1
        });
        assign(&mut self.0[position], parser, scope, name)
    }

    /// Reads one action, or several in braces, and appends all but `NoAction()`.
    pub(super) fn read_level(
        &self,
        parser: &mut Parser<'_, '_>,
        scope: &mut Scope,
        actions: &mut Vec<Action>,
    ) -> Parsed<()> {
        let (start, first) = (parser.position(), actions.len());
        let mut read_one = |parser: &mut Parser<'_, '_>| {
            let action = self.read_action(parser, scope)?;
            if !matches!(action, Action::None) {
                actions.push(action);
            }
            parser.check_limit(
                parser.span_from(start),
                actions.len() - first,
                limits::PER_LEVEL,
                "actions on one level",
            )
        };
        if parser.eat(b'{') { parser.list(b'}', read_one) } else { read_one(parser) }
    }

    /// Reads an action such as `SetMods(modifiers = Shift, clearLocks)`.
    fn read_action(&self, parser: &mut Parser<'_, '_>, scope: &mut Scope) -> Parsed<Action> {
        let name = parser.expect_word("an action")?;
        let blank = blank_action(name).ok_or_else(|| {
            let error = Diagnostic::error(
                Code::UnknownAction,
                format!("there is no action `{}`", name.text),
            );
            parser.report(name.span(), error.suggesting(closest(name.text, NAMES)))
        })?;
        let mut action = self.position(&blank).map_or(blank, |position| self.0[position]);
        parser.expect(b'(')?;
        parser.list(b')', |parser| assign(&mut action, parser, scope, name))?;
        Ok(action)
    }
}

/// Reads one field of the action called `name`.
fn assign(
    action: &mut Action,
    parser: &mut Parser<'_, '_>,
    scope: &mut Scope,
    name: Word<'_>,
) -> Parsed<()> {
    let field = parser.field()?;
    let known = fields_of(action);
    let Some(canonical) = canonical_field(field.name).filter(|canonical| known.contains(canonical))
    else {
        return Err(parser.unknown_field(field, &format!("`{}`", name.text), known));
    };
    match action {
        Action::SetMods(action) | Action::LatchMods(action) | Action::LockMods(action) => {
            assign_mods(action, parser, scope, field, canonical)?;
        }
        Action::SetGroup(action) | Action::LatchGroup(action) | Action::LockGroup(action) => {
            assign_group(action, parser, scope, field, canonical)?;
        }
        Action::PointerButton(action)
        | Action::LockPointerButton(action)
        | Action::DeviceButton(action)
        | Action::LockDeviceButton(action) => {
            assign_button(action, parser.equals(field)?, canonical)?
        }
        Action::MovePointer(action) => match canonical {
            "x" => action.x = adjustment(parser.equals(field)?, i16::MAX, "a distance")?,
            "y" => action.y = adjustment(parser.equals(field)?, i16::MAX, "a distance")?,
            _ => action.accelerate = parser.flag(field)?,
        },
        Action::SetPointerDefault(button) => match canonical {
            "affect" => parser.equals(field)?.choice(
                &[("defaultButton", ()), ("dfltBtn", ()), ("button", ())],
                "`defaultButton`",
            )?,
            _ => *button = adjustment(parser.equals(field)?, i8::MAX.into(), "a button")?,
        },
        Action::IsoLock(action) => {
            assign_iso_lock(action, parser.equals(field)?, scope, canonical)?
        }
        Action::SwitchScreen(action) => match canonical {
            "screen" => {
                action.screen = adjustment(parser.equals(field)?, u8::MAX.into(), "a screen")?
            }
            _ => action.same_server = parser.flag(field)?,
        },
        Action::SetControls(action) | Action::LockControls(action) => match canonical {
            "controls" => action.controls = controls(parser.equals(field)?)?,
            _ => action.affect = affect(parser.equals(field)?)?,
        },
        Action::Message(action) => assign_message(action, parser, field, canonical)?,
        Action::RedirectKey(action) => {
            assign_redirect(action, parser.equals(field)?, scope, canonical)?
        }
        Action::DeviceValuator(action) => assign_valuator(action, parser, field, canonical)?,
        Action::Private(action) => match canonical {
            "type" => action.kind = byte(parser.equals(field)?)?,
            _ => data(&mut action.data, parser, field)?,
        },
        Action::None | Action::Void | Action::Terminate => {}
    }
    Ok(())
}

fn fields_of(action: &Action) -> &'static [&'static str] {
    match action {
        Action::None | Action::Void | Action::Terminate => &[],
        Action::SetMods(_) => &["modifiers", "clearLocks", "unlockOnPress"],
        Action::LatchMods(_) => {
            &["modifiers", "clearLocks", "latchToLock", "latchOnPress", "unlockOnPress"]
        }
        Action::LockMods(_) => &["modifiers", "affect", "unlockOnPress"],
        Action::SetGroup(_) => &["group", "clearLocks"],
        Action::LatchGroup(_) => &["group", "clearLocks", "latchToLock"],
        Action::LockGroup(_) => &["group", "lockOnRelease"],
        Action::MovePointer(_) => &["x", "y", "accel"],
        Action::PointerButton(_) => &["button", "count"],
        Action::LockPointerButton(_) => &["button", "count", "affect"],
        Action::SetPointerDefault(_) => &["button", "value", "affect"],
        Action::IsoLock(_) => &["modifiers", "group", "affect"],
        Action::SwitchScreen(_) => &["screen", "same"],
        Action::SetControls(_) => &["controls"],
        Action::LockControls(_) => &["controls", "affect"],
        Action::Message(_) => &["report", "data", "genKeyEvent"],
        Action::RedirectKey(_) => &["key", "modifiers", "clearMods"],
        Action::DeviceButton(_) => &["device", "button", "count"],
        Action::LockDeviceButton(_) => &["device", "button", "count", "affect"],
        Action::DeviceValuator(_) => &["device", "valuator", "value", "scale"],
        Action::Private(_) => &["type", "data"],
    }
}

/// The spelling of a field that [`fields_of`] uses.
fn canonical_field(name: Word<'_>) -> Option<&'static str> {
    Some(match &*name.folded() {
        b"modifiers" | b"mods" => "modifiers",
        b"clearlocks" => "clearLocks",
        b"latchtolock" => "latchToLock",
        b"latchonpress" => "latchOnPress",
        b"unlockonpress" => "unlockOnPress",
        b"lockonrelease" => "lockOnRelease",
        b"affect" => "affect",
        b"group" => "group",
        b"x" => "x",
        b"y" => "y",
        b"accel" | b"accelerate" | b"repeat" => "accel",
        b"button" => "button",
        b"value" => "value",
        b"count" => "count",
        b"screen" => "screen",
        b"same" | b"sameserver" => "same",
        b"controls" | b"ctrls" => "controls",
        b"report" => "report",
        b"data" => "data",
        b"genkeyevent" | b"generatekeyevent" => "genKeyEvent",
        b"key" | b"keycode" | b"kc" => "key",
        b"clearmods" | b"clearmodifiers" => "clearMods",
        b"device" | b"dev" => "device",
        b"valuator" => "valuator",
        b"scale" => "scale",
        b"type" => "type",
        _ => return None,
    })
}

fn assign_mods(
    action: &mut ModsAction,
    parser: &mut Parser<'_, '_>,
    scope: &Scope,
    field: Field<'_>,
    name: &str,
) -> Parsed<()> {
    match name {
        "modifiers" => {
            (action.mods, action.use_modifier_map) = action_mods(parser.equals(field)?, scope)?
        }
        "affect" => action.affect = affect(parser.equals(field)?)?,
        "clearLocks" => action.clear_locks = parser.flag(field)?,
        "latchToLock" => action.latch_to_lock = parser.flag(field)?,
        "latchOnPress" => action.latch_on_press = parser.flag(field)?,
        _ => action.unlock_on_press = parser.flag(field)?,
    }
    Ok(())
}

fn assign_group(
    action: &mut GroupAction,
    parser: &mut Parser<'_, '_>,
    scope: &Scope,
    field: Field<'_>,
    name: &str,
) -> Parsed<()> {
    match name {
        "group" => action.group = group_change(parser.equals(field)?, scope)?,
        "clearLocks" => action.clear_locks = parser.flag(field)?,
        "latchToLock" => action.latch_to_lock = parser.flag(field)?,
        _ => action.lock_on_release = parser.flag(field)?,
    }
    Ok(())
}

fn assign_button(action: &mut ButtonAction, parser: &mut Parser<'_, '_>, name: &str) -> Parsed<()> {
    match name {
        "button" => {
            action.button = Some(parser.named_integer(0..=u8::MAX, "a button", button_number)?)
                .filter(|&button| button > 0)
        }
        "count" => action.count = byte(parser)?,
        "device" => action.device = byte(parser)?,
        _ => action.affect = affect(parser)?,
    }
    Ok(())
}

fn assign_iso_lock(
    action: &mut IsoLockAction,
    parser: &mut Parser<'_, '_>,
    scope: &Scope,
    name: &str,
) -> Parsed<()> {
    const TARGETS: [(&str, u32); 11] = [
        ("mods", 1),
        ("modifiers", 1),
        ("group", 2),
        ("groups", 2),
        ("ptr", 4),
        ("pointer", 4),
        ("pointers", 4),
        ("ctrls", 8),
        ("controls", 8),
        ("all", 15),
        ("none", 0),
    ];
    match name {
        "modifiers" => {
            ((action.mods, action.use_modifier_map), action.group) =
                (action_mods(parser, scope)?, None)
        }
        "group" => {
            (action.group, action.mods, action.use_modifier_map) =
                (Some(group_change(parser, scope)?), ModSpec::NONE, false)
        }
        _ => {
            action.targets = IsoLockTargets::from_bits_truncate(
                parser.mask_of(&TARGETS, "a kind of action")? as u8,
            )
        }
    }
    Ok(())
}

fn assign_message(
    action: &mut MessageAction,
    parser: &mut Parser<'_, '_>,
    field: Field<'_>,
    name: &str,
) -> Parsed<()> {
    const EVENTS: [(&str, u32); 6] =
        [("press", 1), ("keyPress", 1), ("release", 2), ("keyRelease", 2), ("all", 3), ("none", 0)];
    match name {
        "report" => {
            let events = parser.equals(field)?.mask_of(&EVENTS, "a key event")?;
            (action.on_press, action.on_release) = (events & 1 != 0, events & 2 != 0);
        }
        "data" => data(&mut action.data, parser, field)?,
        _ => action.generate_key_event = parser.flag(field)?,
    }
    Ok(())
}

fn assign_redirect(
    action: &mut RedirectAction,
    parser: &mut Parser<'_, '_>,
    scope: &mut Scope,
    name: &str,
) -> Parsed<()> {
    if name == "key" {
        let name = if parser.eat_keyword(&["auto"]) { None } else { Some(parser.key_name()?) };
        let position = name.and_then(|name| scope.key_names.find(parser, name, &scope.description));
        action.key = position.map(|position| scope.description.keys[position.index()].keycode);
        return Ok(());
    }
    // A modifier that both fields name goes to the later one.
    let mods = scope.mods(parser)?;
    let (own, other) = if name == "modifiers" {
        (&mut action.set, &mut action.clear)
    } else {
        (&mut action.clear, &mut action.set)
    };
    (*own, *other) = (mods, ModSpec::from_mask(other.mask() & !mods.mask()));
    Ok(())
}

/// No other compiler reads this action's fields, so the syntax is keyloom's own.
fn assign_valuator(
    action: &mut ValuatorAction,
    parser: &mut Parser<'_, '_>,
    field: Field<'_>,
    name: &str,
) -> Parsed<()> {
    const CHANGES: [(&str, ValuatorChange); 4] = [
        ("ignore", ValuatorChange::Ignore),
        ("min", ValuatorChange::Min),
        ("center", ValuatorChange::Center),
        ("max", ValuatorChange::Max),
    ];
    let which =
        parser.optional_index(|parser| parser.integer(1..=2_u8, "the number of a change"))?;
    let valuator = &mut action.valuators[usize::from(which.unwrap_or(1)) - 1];
    parser.equals(field)?;
    match name {
        "device" => action.device = byte(parser)?,
        "valuator" => valuator.index = byte(parser)?,
        "scale" => valuator.scale = parser.integer(0..=7, "a scale")?,
        _ if parser.peek().is_ascii_alphabetic() => {
            valuator.change = parser.choice(&CHANGES, "a change of an axis")?
        }
        _ => {
            valuator.change = ValuatorChange::Adjust(adjustment(parser, u8::MAX.into(), "a value")?)
        }
    }
    Ok(())
}

/// The modifiers, and whether they are those of the key's modifier map.
fn action_mods(parser: &mut Parser<'_, '_>, scope: &Scope) -> Parsed<(ModSpec, bool)> {
    if parser.eat_keyword(&["modMapMods", "useModMapMods"]) {
        Ok((ModSpec::NONE, true))
    } else {
        Ok((scope.mods(parser)?, false))
    }
}

fn group_change(parser: &mut Parser<'_, '_>, scope: &Scope) -> Parsed<GroupChange> {
    const MOST: i8 = Group::LIMIT as i8;
    match parser.sign() {
        Sign::Absent => scope.group(parser).map(GroupChange::Absolute),
        Sign::Present => parser
            .named_integer(-MOST..=MOST, "a change of group", |name| scope.group_number(name))
            .map(GroupChange::Relative),
    }
}

fn adjustment(parser: &mut Parser<'_, '_>, most: i16, what: &str) -> Parsed<Adjustment> {
    match parser.sign() {
        Sign::Absent => {
            parser.named_integer(0..=most, what, button_number).map(Adjustment::Absolute)
        }
        Sign::Present => {
            parser.named_integer(-most - 1..=most, what, button_number).map(Adjustment::Relative)
        }
    }
}

fn button_number(name: Word<'_>) -> Option<i64> {
    numbered(name, "button").or_else(|| name.is("default").then_some(0))
}

fn byte(parser: &mut Parser<'_, '_>) -> Parsed<u8> {
    parser.integer(0..=u8::MAX, "a byte")
}

fn affect(parser: &mut Parser<'_, '_>) -> Parsed<Affect> {
    let names = [
        ("lock", Affect::Lock),
        ("unlock", Affect::Unlock),
        ("both", Affect::Both),
        ("neither", Affect::Neither),
    ];
    parser.choice(&names, "a value of `affect`")
}

pub(super) fn controls(parser: &mut Parser<'_, '_>) -> Parsed<Controls> {
    let mask = parser.mask(|parser, name| match Controls::named(name.text) {
        Some(control) => Ok(control.bits()),
        None if name.is("all") => Ok(Controls::all().bits()),
        None if name.is("none") => Ok(0),
        None => Err(parser.not_a(name, "a control", &Controls::all().names().collect::<Vec<_>>())),
    });
    mask.map(Controls::from_bits_truncate)
}

/// Reads `data = "text"` or `data[0] = 0x12`.
fn data(bytes: &mut [u8], parser: &mut Parser<'_, '_>, field: Field<'_>) -> Parsed<()> {
    let last = bytes.len() as u8 - 1;
    if let Some(index) =
        parser.optional_index(|parser| parser.integer(0..=last, "an index into `data`"))?
    {
        bytes[usize::from(index)] = byte(parser.equals(field)?)?;
        return Ok(());
    }
    let start = parser.equals(field)?.position();
    let text = parser.string()?;
    if text.len() > bytes.len() {
        let message = format!("`data` holds at most {} bytes, not {}", bytes.len(), text.len());
        return Err(parser.fail(parser.span_from(start), Code::InvalidValue, message));
    }
    bytes.fill(0);
    bytes[..text.len()].copy_from_slice(text.as_bytes());
    Ok(())
}
