//! `zwlr_screencopy_v1`, for VNC servers and screenshots. The cursor is always in the picture.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use smithay::reexports::wayland_protocols_wlr::screencopy::v1::server::{
    zwlr_screencopy_frame_v1::{Error, Flags, Request, ZwlrScreencopyFrameV1},
    zwlr_screencopy_manager_v1::{self as manager, ZwlrScreencopyManagerV1},
};
use smithay::utils::{Logical, Rectangle};
use smithay::wayland::shm::{BufferData, with_buffer_contents, with_buffer_contents_mut};
use wayland_server::protocol::wl_buffer::WlBuffer;
use wayland_server::protocol::wl_shm::Format;
use wayland_server::{DataInit, DisplayHandle, New, Resource};

use super::dispatch::{on_request, open_global};
use crate::parts::screen::{Capture, Screen};
use crate::state::Demo;

pub fn create_global(display: &DisplayHandle) {
    display.create_global::<Demo, ZwlrScreencopyManagerV1, _>(3, ());
}

/// The number of the picture that a client has last been given.
type LastPicture = Arc<AtomicU64>;

struct Frame {
    region: Rectangle<i32, Logical>,
    last_picture: LastPicture,
}

open_global!(ZwlrScreencopyManagerV1, LastPicture);
on_request!(ZwlrScreencopyManagerV1, LastPicture, |demo, _, last_picture, data_init|
    manager::Request::CaptureOutput { frame, .. } => {
        offer(frame, Some(Rectangle::from_size(demo.size())), last_picture, data_init);
    }
    manager::Request::CaptureOutputRegion { frame, x, y, width, height, .. } => {
        let region = Rectangle::new((x, y).into(), (width.max(0), height.max(0)).into());
        offer(frame, region.intersection(Rectangle::from_size(demo.size())), last_picture, data_init);
    }
);

on_request!(ZwlrScreencopyFrameV1, Frame, |demo, frame, Frame { region, .. }, _|
    Request::Copy { buffer } => {
        demo.capture(Capture { frame: frame.clone(), buffer, waits_for_damage: false }, *region);
    }
    Request::CopyWithDamage { buffer } => {
        demo.capture(Capture { frame: frame.clone(), buffer, waits_for_damage: true }, *region);
    }
);

/// Tells the client which buffer to bring.
fn offer(
    frame: New<ZwlrScreencopyFrameV1>,
    region: Option<Rectangle<i32, Logical>>,
    last_picture: &LastPicture,
    data_init: &mut DataInit<'_, Demo>,
) {
    let region = region.unwrap_or_default();
    let frame = data_init.init(frame, Frame { region, last_picture: last_picture.clone() });
    if region.is_empty() {
        return frame.failed();
    }
    let (width, height) = (region.size.w.unsigned_abs(), region.size.h.unsigned_abs());
    frame.buffer(Format::Xrgb8888, width, height, 4 * width);
    if frame.version() >= 3 {
        frame.buffer_done();
    }
}

impl Demo {
    fn capture(&mut self, capture: Capture, region: Rectangle<i32, Logical>) {
        let fits = |data: BufferData| {
            (data.format, data.width, data.height, data.stride)
                == (Format::Xrgb8888, region.size.w, region.size.h, 4 * region.size.w)
        };
        if !with_buffer_contents(&capture.buffer, |_, _, data| fits(data)).unwrap_or(false) {
            return capture
                .frame
                .post_error(Error::InvalidBuffer, "not the buffer that was asked for");
        }
        if self.screen.is_none() {
            self.screen = Screen::without_monitor().ok();
            self.schedule_frame();
        }
        self.captures.retain(|earlier| earlier.frame != capture.frame);
        self.captures.push(capture);
    }

    /// Serves the clients that wait for a picture which has now been drawn.
    pub fn refresh_captures(&mut self) {
        let Some(screen) = &mut self.screen else { return };
        let now = Duration::from(self.clock.now());
        self.captures.retain(|Capture { frame, buffer, waits_for_damage }| {
            let Some(Frame { region, last_picture }) = frame.data().filter(|_| frame.is_alive())
            else {
                return false;
            };
            let Some(number) = screen.picture_number() else { return true };
            if last_picture.swap(number, Ordering::Relaxed) == number && *waits_for_damage {
                return true;
            }
            if screen.read(*region).is_ok_and(|pixels| fill(buffer, &pixels)) {
                frame.flags(Flags::empty());
                if *waits_for_damage {
                    frame.damage(0, 0, region.size.w.unsigned_abs(), region.size.h.unsigned_abs());
                }
                frame.ready((now.as_secs() >> 32) as u32, now.as_secs() as u32, now.subsec_nanos());
            } else {
                frame.failed();
            }
            false
        });
    }
}

#[expect(unsafe_code, reason = "a client's memory is reached only through a pointer")]
fn fill(buffer: &WlBuffer, pixels: &[u8]) -> bool {
    let copy = |pool: *mut u8, length: usize, data: BufferData| {
        let offset = usize::try_from(data.offset).ok().filter(|it| it + pixels.len() <= length)?;
        // SAFETY: the range is inside the pool, which Smithay keeps mapped during this call.
        unsafe { pool.add(offset).copy_from_nonoverlapping(pixels.as_ptr(), pixels.len()) };
        Some(())
    };
    matches!(with_buffer_contents_mut(buffer, copy), Ok(Some(())))
}
