//! The console backend: a libseat session with one monitor.

use anyhow::{Context, Result, anyhow};
use rustix::fs::OFlags;
use smithay::backend::session::libseat::LibSeatSession;
use smithay::backend::session::{Event, Session};
use smithay::backend::udev::{all_gpus, primary_gpu};

use super::drm::DrmMonitor;
use crate::parts::screen::Screen;
use crate::state::Demo;

/// Takes over the console.
pub fn start(demo: &mut Demo) -> Result<()> {
    let (mut session, notifier) = LibSeatSession::new()
        .context("cannot open a seat; the tty backend needs a console, and logind or seatd")?;
    demo.event_loop
        .insert_source(notifier, |event, _, demo| match event {
            Event::PauseSession => demo.leave_vt(),
            Event::ActivateSession => demo.enter_vt(),
        })
        .map_err(|error| error.error)?;
    let monitor = find_monitor(&mut session)?;
    demo.resize(monitor.size());
    demo.screen = Some(Screen::new(monitor)?);
    demo.session = Some(session);
    Ok(())
}

fn find_monitor(session: &mut LibSeatSession) -> Result<DrmMonitor> {
    let mut failure = anyhow!("there is no graphics card");
    for card in primary_gpu(session.seat())?.into_iter().chain(all_gpus(session.seat())?) {
        let device = session.open(&card, OFlags::RDWR | OFlags::CLOEXEC);
        match device.map_err(Into::into).and_then(DrmMonitor::new) {
            Ok(monitor) => return Ok(monitor),
            Err(error) => failure = error.context(format!("cannot use {}", card.display())),
        }
    }
    Err(failure)
}

impl Demo {
    fn leave_vt(&mut self) {
        self.suspend_keyboard();
        self.libinput.iter().for_each(|libinput| libinput.suspend());
    }

    fn enter_vt(&mut self) {
        self.resume_keyboard();
        if self.libinput.as_mut().is_some_and(|libinput| libinput.resume().is_err()) {
            self.fail(anyhow!("cannot open the input devices again"));
        }
        self.redraw_everything();
    }
}
