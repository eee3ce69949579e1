/* Reads the keymap of $DISPLAY as X11 clients do, and writes what each key gives.
 *
 * The argument is a number of groups. For each group, each of the 256 sets of modifiers and each
 * keycode from 8 to 255, the output has four native 32-bit words: the keysym and the consumed
 * modifiers in libxkbcommon-x11, and the same in Xlib. */

#include <X11/XKBlib.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <xkbcommon/xkbcommon-x11.h>

static void require(int holds, const char *complaint) {
    if (!holds) {
        fprintf(stderr, "%s\n", complaint);
        exit(1);
    }
}

int main(int count, char **arguments) {
    require(count == 2, "usage: probe GROUPS");
    xcb_connection_t *connection = xcb_connect(NULL, NULL);
    require(xkb_x11_setup_xkb_extension(connection, 1, 0, 0, NULL, NULL, NULL, NULL), "no XKB");
    struct xkb_keymap *keymap = xkb_x11_keymap_new_from_device(
        xkb_context_new(XKB_CONTEXT_NO_DEFAULT_INCLUDES), connection,
        xkb_x11_get_core_keyboard_device_id(connection), 0);
    require(keymap != NULL, "libxkbcommon-x11 refuses the keymap");
    struct xkb_state *state = xkb_state_new(keymap);

    Display *display = XOpenDisplay(NULL);
    require(display != NULL, "Xlib cannot connect");
    XkbDescPtr map = XkbGetMap(display, XkbAllClientInfoMask, XkbUseCoreKbd);
    require(map != NULL, "Xlib refuses the keymap");
    if (getenv("PROBE_WHOLE_KEYBOARD"))
        require(XkbGetKeyboard(display, XkbAllComponentsMask, XkbUseCoreKbd) != NULL,
                "XkbGetKeyboard fails");

    for (int group = 0; group < atoi(arguments[1]); group++) {
        for (unsigned mods = 0; mods < 256; mods++) {
            xkb_state_update_mask(state, mods, 0, 0, 0, 0, group);
            uint32_t words[248][4];
            for (unsigned keycode = 8; keycode < 256; keycode++) {
                const xkb_keysym_t *keysyms;
                uint32_t *word = words[keycode - 8];
                word[0] = xkb_state_key_get_syms(state, keycode, &keysyms) == 1 ? keysyms[0] : 0;
                word[1] = xkb_state_key_get_consumed_mods(state, keycode) & mods;
                KeySym keysym = NoSymbol;
                unsigned consumed = 0;
                XkbTranslateKeyCode(map, keycode, XkbBuildCoreState(mods, group), &consumed, &keysym);
                word[2] = keysym;
                word[3] = consumed & mods;
            }
            require(fwrite(words, sizeof words, 1, stdout) == 1, "cannot write");
        }
    }
    return 0;
}
