//! The interface's messages: calls in, and replies and signals out.

use std::collections::HashMap;

use zbus::message::{Flags, Header};
use zbus::{Message, Variant};

use crate::backend::dbus::Bus;
use crate::keymap::Mods;
use crate::keysym::{self, Keysym};
use crate::machine::Direction;
use crate::seat::{KeyEvent, KeyGrabs};

pub(super) const NAME: &str = "org.freedesktop.a11y.Manager";
const PATH: &str = "/org/freedesktop/a11y/Manager";
const INTERFACE: &str = "org.freedesktop.a11y.KeyboardMonitor";
const PEER: &str = "org.freedesktop.DBus.Peer";

/// In bytes. It leaves room for 100,000 keystrokes, and bounds the time that one call takes.
const CALL_LIMIT: usize = 1 << 20;

const DESCRIPTION: &str = r#"<interface name="org.freedesktop.a11y.KeyboardMonitor">
  <method name="WatchKeyboard"/>
  <method name="UnwatchKeyboard"/>
  <method name="GrabKeyboard"/>
  <method name="UngrabKeyboard"/>
  <method name="SetKeyGrabs">
    <arg name="modifiers" type="au" direction="in"/>
    <arg name="keystrokes" type="a(uu)" direction="in"/>
  </method>
  <signal name="KeyEvent">
    <arg name="released" type="b"/>
    <arg name="state" type="u"/>
    <arg name="keysym" type="u"/>
    <arg name="unichar" type="u"/>
    <arg name="keycode" type="q"/>
  </signal>
</interface>"#;

/// An error of `org.freedesktop.DBus.Error`, and its message.
pub(super) struct ErrorReply(pub(super) &'static str, pub(super) &'static str);

/// Answers a call that anyone may make, or that is wrong. It is false for one of the interface's own.
pub(super) fn answer_standard_call(call: &Message, bus: &Bus) -> bool {
    let header = call.header();
    let path = header.path().map_or("", |path| path.as_str());
    let interface = header.interface().map(|interface| interface.as_str());
    let member = header.member().map_or("", |member| member.as_str());
    let reply = Message::method_return(&header);
    let reply = match (interface, member) {
        (Some(PEER) | None, "Ping") => reply.build(&()),
        (Some("org.freedesktop.DBus.Introspectable") | None, "Introspect") => {
            reply.build(&introspect(path))
        }
        _ if path != PATH => error(&header, ErrorReply("UnknownObject", "there is no such object")),
        (Some("org.freedesktop.DBus.Properties"), "GetAll") => {
            reply.build(&HashMap::<&str, Variant<'_>>::new())
        }
        _ if call.data().len() > CALL_LIMIT => {
            error(&header, ErrorReply("LimitsExceeded", "the call is too long"))
        }
        (Some(INTERFACE) | None, _) => return false,
        _ => error(&header, ErrorReply("UnknownInterface", "there is no such interface")),
    };
    send_reply(&header, reply, bus);
    true
}

fn introspect(path: &str) -> String {
    let below = PATH.strip_prefix(path.trim_end_matches('/')).and_then(|it| it.strip_prefix('/'));
    match below.and_then(|below| below.split('/').next()) {
        Some(child) => format!("<node><node name=\"{child}\"/></node>"),
        None if path == PATH => format!("<node>{DESCRIPTION}</node>"),
        None => "<node/>".into(),
    }
}

/// Makes the change that a call asks for.
pub(super) fn apply(call: &Message, grabs: &mut KeyGrabs) -> Result<(), ErrorReply> {
    match call.header().member().map_or("", |member| member.as_str()) {
        "WatchKeyboard" => grabs.watches_all = true,
        "UnwatchKeyboard" => grabs.watches_all = false,
        "GrabKeyboard" => grabs.takes_all = true,
        "UngrabKeyboard" => grabs.takes_all = false,
        "SetKeyGrabs" => {
            let (modifiers, keystrokes): (Vec<u32>, Vec<(u32, u32)>) = (call.body().deserialize())
                .map_err(|_| ErrorReply("InvalidArgs", "the arguments are `au` and `a(uu)`"))?;
            // No key has a state with more than the eight real modifiers.
            let keystroke = |(keysym, state): (u32, u32)| {
                Some((Keysym::new(keysym), Mods::from_bits_retain(state.try_into().ok()?)))
            };
            grabs.modifiers = modifiers.into_iter().map(Keysym::new).collect();
            grabs.keystrokes = keystrokes.into_iter().filter_map(keystroke).collect();
        }
        _ => return Err(ErrorReply("UnknownMethod", "there is no such method")),
    }
    Ok(())
}

pub(super) fn answer(call: &Message, outcome: Result<(), ErrorReply>, bus: &Bus) {
    let header = call.header();
    let reply = match outcome {
        Ok(()) => Message::method_return(&header).build(&()),
        Err(refusal) => error(&header, refusal),
    };
    send_reply(&header, reply, bus);
}

fn error(call: &Header<'_>, ErrorReply(name, reason): ErrorReply) -> zbus::Result<Message> {
    Message::error(call, format!("org.freedesktop.DBus.Error.{name}")).build(&reason)
}

fn send_reply(call: &Header<'_>, reply: zbus::Result<Message>, bus: &Bus) {
    if !call.primary().flags().contains(Flags::NO_REPLY_EXPECTED) {
        bus.send(reply);
    }
}

pub(super) fn key_event(caller: &str, key: &KeyEvent) -> zbus::Result<Message> {
    let character = keysym::to_char(key.keysym).map_or(0, u32::from);
    let keycode = u16::try_from(key.keycode.raw()).unwrap_or_default();
    let (is_release, state) = (key.direction == Direction::Up, u32::from(key.mods.bits()));
    let signal = Message::signal(PATH, INTERFACE, "KeyEvent").destination(caller);
    signal.build(&(is_release, state, key.keysym.raw(), character, keycode))
}

/// Every D-Bus library answers this by itself, for as long as its program reads.
pub(super) fn ping(caller: &str) -> zbus::Result<Message> {
    Message::method_call("/", "Ping").interface(PEER).destination(caller).build(&())
}
