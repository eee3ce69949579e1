"""A screen reader in small, on at-spi2-core's client library: Caps Lock is its modifier."""

import gi

gi.require_version("Atspi", "2.0")
from gi.repository import Atspi, GLib

CAPS_LOCK, SPACE = 0xFFE5, 0x20

device = Atspi.Device.new_full("org.example.Reader")
caps = device.map_keysym_modifier(CAPS_LOCK)
chord = Atspi.KeyDefinition()
chord.keysym = SPACE
chord.modifiers = caps | 1 << Atspi.ModifierType.CONTROL
device.add_key_grab(chord, None)


def on_key(_device, is_press, _keycode, keysym, modifiers, _text):
    if is_press and (keysym, modifiers) == (chord.keysym, chord.modifiers):
        print("heard Caps+Ctrl+Space", flush=True)


device.add_key_watcher(on_key)
# The library sends its grabs when the loop is idle.
GLib.timeout_add(500, lambda: print("ready with", device.__gtype__.name, flush=True))
GLib.MainLoop().run()
