/* Types its argument through libei, in whatever keymap the compositor gives it. Then it holds
 * Control, prints "holding", and waits to be killed. */
#include <libei.h>
#include <linux/input-event-codes.h>
#include <locale.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <wchar.h>
#include <xkbcommon/xkbcommon.h>

enum { EVDEV_OFFSET = 8 };

static struct ei *ei;
static struct ei_device *device;
static struct xkb_keymap *keymap;
static xkb_layout_index_t layout;

static _Noreturn void fail(const char *reason) {
    fprintf(stderr, "error: %s\n", reason);
    exit(1);
}

static void read_keymap(struct ei_keymap *given) {
    if (!given) fail("the keyboard has no keymap");
    char *text = mmap(NULL, ei_keymap_get_size(given), PROT_READ, MAP_PRIVATE, ei_keymap_get_fd(given), 0);
    if (text == MAP_FAILED) fail("the keymap cannot be mapped");
    keymap = xkb_keymap_new_from_string(xkb_context_new(0), text, XKB_KEYMAP_FORMAT_TEXT_V1, 0);
    if (!keymap) fail("the keymap does not compile");
}

static void handle_next_event(void) {
    struct ei_event *event;
    while (!(event = ei_get_event(ei))) {
        poll(&(struct pollfd){.fd = ei_get_fd(ei), .events = POLLIN}, 1, -1);
        ei_dispatch(ei);
    }
    switch (ei_event_get_type(event)) {
    case EI_EVENT_SEAT_ADDED:
        ei_seat_bind_capabilities(ei_event_get_seat(event), EI_DEVICE_CAP_KEYBOARD, NULL);
        break;
    case EI_EVENT_DEVICE_RESUMED:
        device = ei_device_ref(ei_event_get_device(event));
        read_keymap(ei_device_keyboard_get_keymap(device));
        ei_device_start_emulating(device, 1);
        break;
    case EI_EVENT_KEYBOARD_MODIFIERS:
        layout = ei_event_keyboard_get_xkb_group(event);
        break;
    case EI_EVENT_DISCONNECT:
        fail("disconnected");
    default:
        break;
    }
    ei_event_unref(event);
}

static void key(uint32_t code, bool is_down) {
    ei_device_keyboard_key(device, code, is_down);
    ei_device_frame(device, ei_now(ei));
}

/* Types a keysym that one of the first two levels of the present layout has. */
static bool type(xkb_keysym_t keysym) {
    for (xkb_keycode_t keycode = EVDEV_OFFSET; keycode < 256; keycode++) {
        for (xkb_level_index_t level = 0; level < 2; level++) {
            const xkb_keysym_t *found;
            if (xkb_keymap_key_get_syms_by_level(keymap, keycode, layout, level, &found) != 1 || *found != keysym) continue;
            if (level) key(KEY_LEFTSHIFT, true);
            key(keycode - EVDEV_OFFSET, true);
            key(keycode - EVDEV_OFFSET, false);
            if (level) key(KEY_LEFTSHIFT, false);
            return true;
        }
    }
    return false;
}

static void next_layout(void) {
    xkb_layout_index_t before = layout;
    if (!type(XKB_KEY_ISO_Next_Group)) fail("no key switches the layout");
    while (layout == before) handle_next_event();
}

int main(int count, char **arguments) {
    setlocale(LC_ALL, "C.UTF-8");
    wchar_t text[64] = {0};
    if (count != 2 || mbstowcs(text, arguments[1], 63) == (size_t)-1) fail("usage: sender TEXT");
    ei = ei_new_sender(NULL);
    ei_configure_name(ei, "sender");
    if (ei_setup_backend_socket(ei, NULL) != 0) fail("nothing listens on LIBEI_SOCKET");
    while (!device) handle_next_event();

    for (wchar_t *character = text; *character; character++) {
        for (xkb_layout_index_t tried = 1; !type(xkb_utf32_to_keysym(*character)); tried++) {
            if (tried == xkb_keymap_num_layouts(keymap)) fail("no layout has the character");
            next_layout();
        }
    }
    while (layout != 0) next_layout();
    key(KEY_LEFTCTRL, true);
    puts("holding");
    fflush(stdout);
    for (;;) handle_next_event();
}
