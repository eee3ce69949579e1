//! A look at libinput's next event, which the `input` crate does not offer.

use smithay::reexports::input::{AsRaw, Libinput, ffi};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Next {
    Nothing,
    Key,
    DeviceRemoved,
    Other,
}

pub(super) fn peek(context: &Libinput) -> Next {
    #[allow(unsafe_code)]
    // SAFETY: the handle keeps the context alive and on this thread, and the call only reads its queue.
    let kind = unsafe { ffi::libinput_next_event_type(context.as_raw_mut()) };
    match kind {
        ffi::libinput_event_type_LIBINPUT_EVENT_NONE => Next::Nothing,
        ffi::libinput_event_type_LIBINPUT_EVENT_KEYBOARD_KEY => Next::Key,
        ffi::libinput_event_type_LIBINPUT_EVENT_DEVICE_REMOVED => Next::DeviceRemoved,
        _ => Next::Other,
    }
}
