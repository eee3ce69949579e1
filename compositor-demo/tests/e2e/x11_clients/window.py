"""A window of one toolkit. Usage: window.py gtk|qt|sdl|terminal FILE

It adds a line to FILE when it has the keyboard, and then one for the text up to each full stop.
The toolkit's shortcut for copying stands in the text as <copy>.
"""

import os
import sys


def report(line):
    with open(sys.argv[2], "a", encoding="utf-8") as file:
        file.write(line + "\n")


typed = ""


def add(text):
    global typed
    typed += text
    while "." in typed:
        line, typed = typed.split(".", 1)
        report(line)


def gtk():
    import gi

    gi.require_version("Gtk", "3.0")
    from gi.repository import Gtk

    window, entry = Gtk.Window(), Gtk.Entry()
    entry.get_buffer().connect("inserted-text", lambda _, at, text, count: add(text))
    entry.connect("copy-clipboard", lambda _: add("<copy>"))
    entry.connect("focus-in-event", lambda *_: report("ready"))
    window.add(entry)
    window.show_all()
    Gtk.main()


def qt():
    from PyQt6.QtGui import QKeySequence
    from PyQt6.QtWidgets import QApplication, QLineEdit

    class Entry(QLineEdit):
        def focusInEvent(self, event):
            super().focusInEvent(event)
            report("ready")

        def keyPressEvent(self, event):
            if event.matches(QKeySequence.StandardKey.Copy):
                add("<copy>")
            super().keyPressEvent(event)

    application = QApplication([])
    entry = Entry()
    entry.textEdited.connect(lambda text: (add(text), entry.clear()))
    entry.show()
    application.exec()


def sdl():
    import ctypes
    import struct

    video, window_event, key_down, text_input = 0x20, 0x200, 0x300, 0x303
    focus_gained, scancode_c, control = 12, 6, 0xC0
    library = ctypes.CDLL("libSDL2-2.0.so.0")
    library.SDL_CreateWindow.restype = ctypes.c_void_p
    assert library.SDL_Init(video) == 0
    window = ctypes.c_void_p(library.SDL_CreateWindow(b"SDL", 0, 0, 200, 100, 0))
    library.SDL_GetWindowSurface(window)
    library.SDL_UpdateWindowSurface(window)
    library.SDL_StartTextInput()
    event = ctypes.create_string_buffer(56)
    while library.SDL_WaitEvent(event):
        (kind,) = struct.unpack_from("I", event)
        if kind == window_event and event.raw[12] == focus_gained:
            report("ready")
        elif kind == text_input:
            add(event.raw[12:44].split(b"\0")[0].decode())
        elif kind == key_down:
            # SDL has no shortcuts. Its programs look at the key's position and the modifiers.
            scancode, _, modifiers = struct.unpack_from("iiH", event, 16)
            if scancode == scancode_c and modifiers & control:
                add("<copy>")


def terminal():
    import codecs
    import tty

    tty.setraw(0)
    report("ready")
    decoder = codecs.getincrementaldecoder("utf-8")()
    while data := os.read(0, 1024):
        add(decoder.decode(data).replace("\x03", "<copy>"))


{"gtk": gtk, "qt": qt, "sdl": sdl, "terminal": terminal}[sys.argv[1]]()
