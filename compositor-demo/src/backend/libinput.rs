//! `--input libinput`: keyboards go to keyloom, and mice move the pointer.

use anyhow::Result;
use keyloom::backend::libinput::{DirectAccess, LibinputSource};
use smithay::backend::input::Axis;
use smithay::backend::libinput::LibinputSessionInterface;
use smithay::backend::session::Session;
use smithay::reexports::input::Event;
use smithay::reexports::input::event::pointer::{self, PointerEvent, PointerScrollEvent};

use crate::state::Demo;

pub fn start(demo: &mut Demo) -> Result<()> {
    let source = match demo.session.clone() {
        Some(session) => {
            let seat = session.seat();
            LibinputSource::udev(LibinputSessionInterface::from(session), &seat)?
        }
        None => LibinputSource::udev(DirectAccess, "seat0")?,
    };
    demo.libinput = Some(source.context());
    let inserted = demo.event_loop.insert_source(source, |event, _, demo| {
        // The pointer comes first, so that a click still carries the sticky modifier that it ends.
        if let Event::Pointer(event) = &event {
            handle_pointer(demo, event);
        }
        demo.feed_keyboard(&event);
    });
    inserted.map_err(|error| error.error)?;
    Ok(())
}

fn handle_pointer(demo: &mut Demo, event: &PointerEvent) {
    match event {
        PointerEvent::Motion(motion) => demo.move_pointer_by((motion.dx(), motion.dy()).into()),
        PointerEvent::MotionAbsolute(motion) => {
            let x = motion.absolute_x_transformed(demo.size().w.unsigned_abs());
            let y = motion.absolute_y_transformed(demo.size().h.unsigned_abs());
            demo.move_pointer_to((x, y).into());
        }
        PointerEvent::Button(button) => demo.button(button.button(), button.button_state().into()),
        PointerEvent::ScrollWheel(scroll) => handle_scroll(demo, scroll),
        PointerEvent::ScrollFinger(scroll) => handle_scroll(demo, scroll),
        _ => {}
    }
}

fn handle_scroll(demo: &mut Demo, scroll: &impl PointerScrollEvent) {
    for axis in [pointer::Axis::Horizontal, pointer::Axis::Vertical] {
        if scroll.has_axis(axis) {
            demo.scroll(Axis::from(axis), scroll.scroll_value(axis));
        }
    }
}
