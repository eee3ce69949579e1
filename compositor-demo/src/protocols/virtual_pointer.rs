//! `zwlr_virtual_pointer_v1`, for VNC servers such as wayvnc.

use std::sync::Mutex;

use smithay::backend::input::{Axis, ButtonState};
use smithay::reexports::wayland_protocols_wlr::virtual_pointer::v1::server::{
    zwlr_virtual_pointer_manager_v1::{self as manager, ZwlrVirtualPointerManagerV1},
    zwlr_virtual_pointer_v1::{Request, ZwlrVirtualPointerV1},
};
use wayland_server::backend::ClientId;
use wayland_server::protocol::wl_pointer;
use wayland_server::{Client, DataInit, Dispatch, DisplayHandle, WEnum};

use super::dispatch::{on_request, open_global};
use crate::shell::X11Button;
use crate::state::Demo;

pub fn create_global(display: &DisplayHandle) {
    display.create_global::<Demo, ZwlrVirtualPointerManagerV1, _>(2, ());
}

/// The buttons that a pointer holds, which come up when it goes.
#[derive(Default)]
struct Held(Mutex<Vec<X11Button>>);

open_global!(ZwlrVirtualPointerManagerV1, ());
on_request!(ZwlrVirtualPointerManagerV1, (), |_, _, _, data_init|
    manager::Request::CreateVirtualPointer { id, .. }
    | manager::Request::CreateVirtualPointerWithOutput { id, .. } => {
        data_init.init(id, Held::default());
    }
);

impl Dispatch<ZwlrVirtualPointerV1, Held> for Demo {
    fn request(
        demo: &mut Self,
        _: &Client,
        _: &ZwlrVirtualPointerV1,
        request: Request,
        Held(held): &Held,
        _: &DisplayHandle,
        _: &mut DataInit<'_, Self>,
    ) {
        match request {
            Request::Motion { dx, dy, .. } => demo.move_pointer_by((dx, dy).into()),
            Request::MotionAbsolute {
                x, y, x_extent: width @ 1.., y_extent: height @ 1.., ..
            } => {
                let size = demo.size().to_f64();
                let (x, y) = (f64::from(x) / f64::from(width), f64::from(y) / f64::from(height));
                demo.move_pointer_to((x * size.w, y * size.h).into());
            }
            Request::Button { button, state, .. } => {
                let (button, mut held) = (X11Button::from_evdev(button), held.lock().unwrap());
                let is_press = state == WEnum::Value(wl_pointer::ButtonState::Pressed);
                if is_press && !held.contains(&button) {
                    held.push(button);
                    demo.host_button(button, ButtonState::Pressed);
                } else if !is_press && held.extract_if(.., |it| *it == button).count() > 0 {
                    demo.host_button(button, ButtonState::Released);
                }
            }
            Request::Axis { axis, value, .. } | Request::AxisDiscrete { axis, value, .. } => {
                let is_sideways = axis == WEnum::Value(wl_pointer::Axis::HorizontalScroll);
                demo.host_scroll(
                    if is_sideways { Axis::Horizontal } else { Axis::Vertical },
                    value,
                );
            }
            _ => {}
        }
    }

    fn destroyed(demo: &mut Self, _: ClientId, _: &ZwlrVirtualPointerV1, Held(held): &Held) {
        for button in held.lock().unwrap().drain(..) {
            demo.host_button(button, ButtonState::Released);
        }
    }
}
