//! The one output, and its frames.

use std::time::Duration;

use smithay::backend::session::Session;
use smithay::desktop::utils::send_frames_surface_tree;
use smithay::output::{Output, PhysicalProperties, Subpixel};
use smithay::utils::{Logical, Point, Size};
use tracing::warn;
use wayland_server::DisplayHandle;

use crate::parts::layers::{self, ABOVE_WINDOWS, BELOW_WINDOWS};
use crate::parts::screen::{Label, Scene, Screen, SurfaceAt};
use crate::state::Demo;

const FRAME_TIME: Duration = Duration::from_millis(16);

pub fn new_output(display: &DisplayHandle) -> Output {
    let properties = PhysicalProperties {
        size: (0, 0).into(),
        subpixel: Subpixel::Unknown,
        make: "keyloom".into(),
        model: "demo".into(),
    };
    let output = Output::new("demo".into(), properties);
    output.create_global::<Demo>(display);
    output
}

impl Demo {
    pub fn size(&self) -> Size<i32, Logical> {
        self.output.current_mode().map(|mode| mode.size.to_logical(1)).unwrap_or_default()
    }

    /// What is shown in front of the windows. On a locked session it is all that is shown.
    fn front(&self) -> Vec<SurfaceAt> {
        match &self.lock {
            Some(lock) => Vec::from_iter(lock.surface().map(|it| (it.clone(), Point::default()))),
            None => layers::surfaces(&self.output, ABOVE_WINDOWS),
        }
    }

    /// Everything that is shown, the topmost first.
    pub(super) fn surfaces(&self) -> Vec<SurfaceAt> {
        let mut surfaces = self.front();
        if self.lock.is_none() {
            surfaces.extend(self.windows.surfaces());
            surfaces.extend(layers::surfaces(&self.output, BELOW_WINDOWS));
        }
        surfaces
    }

    /// For when the monitor has lost its picture, or must not keep it.
    pub fn redraw_everything(&mut self) {
        self.screen.iter_mut().for_each(Screen::invalidate);
        self.schedule_frame();
    }

    pub fn show_status(&mut self, labels: Vec<Label>) {
        if labels != self.status {
            self.status = labels;
            self.schedule_frame();
        }
    }

    pub fn schedule_frame(&mut self) {
        if !std::mem::replace(&mut self.frame_is_scheduled, true) {
            self.after(FRAME_TIME, |demo| {
                demo.frame_is_scheduled = false;
                demo.draw_frame();
            });
        }
    }

    pub fn draw_frame(&mut self) {
        let (surfaces, size) = (self.surfaces(), self.size());
        for (surface, _) in &surfaces {
            let shown_on = |_: &_, _: &_| Some(self.output.clone());
            send_frames_surface_tree(surface, &self.output, self.clock.now(), None, shown_on);
        }
        if let Some(screen) = &mut self.screen
            && self.session.as_ref().is_none_or(Session::is_active)
        {
            let focused = self.windows.focused().filter(|_| self.lock.is_none());
            let scene = Scene {
                surfaces,
                focused: focused.map(|window| (window.surface.clone(), window.area)),
                cursor: self.pointer.current_location(),
                labels: &self.status,
            };
            if let Err(error) = screen.draw(scene, size) {
                warn!("cannot draw: {error:#}");
            }
        }
    }

    /// Does nothing but on a console.
    pub fn switch_vt(&mut self, number: i32) {
        if let Some(Err(error)) = self.session.as_mut().map(|session| session.change_vt(number)) {
            warn!("cannot switch to VT {number}: {error}");
        }
    }
}
