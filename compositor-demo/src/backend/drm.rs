//! A monitor driven through one DRM dumb buffer.

use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

use anyhow::{Context, Result};
use smithay::reexports::drm::buffer::{Buffer, DrmFourcc};
use smithay::reexports::drm::control::dumbbuffer::DumbBuffer;
use smithay::reexports::drm::control::{ClipRect, Device, Mode, connector, crtc, framebuffer};
use smithay::reexports::drm::{self};
use smithay::utils::{Logical, Size};

use crate::parts::screen::Monitor;

struct Card(OwnedFd);

impl AsFd for Card {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl drm::Device for Card {}
impl Device for Card {}

/// The first connected monitor of a card, in its preferred mode.
pub struct DrmMonitor {
    card: Card,
    connector: connector::Handle,
    crtc: crtc::Handle,
    mode: Mode,
    buffer: DumbBuffer,
    framebuffer: framebuffer::Handle,
}

impl DrmMonitor {
    pub fn new(device: OwnedFd) -> Result<Self> {
        let card = Card(device);
        let resources = card.resource_handles()?;
        let (connector, mode) = (resources.connectors().iter())
            .filter_map(|&handle| card.get_connector(handle, true).ok())
            .filter(|connector| connector.state() == connector::State::Connected)
            // The kernel lists the preferred mode first.
            .find_map(|connector| connector.modes().first().copied().map(|mode| (connector, mode)))
            .context("no monitor is connected")?;
        let crtc = (connector.encoders().iter())
            .filter_map(|&handle| card.get_encoder(handle).ok())
            .flat_map(|encoder| resources.filter_crtcs(encoder.possible_crtcs()))
            .next()
            .context("no CRTC can drive the monitor")?;
        let size = (mode.size().0.into(), mode.size().1.into());
        let buffer = card.create_dumb_buffer(size, DrmFourcc::Xrgb8888, 32)?;
        let framebuffer = card.add_framebuffer(&buffer, 24, 32)?;
        Ok(Self { card, connector: connector.handle(), crtc, mode, buffer, framebuffer })
    }

    pub fn size(&self) -> Size<i32, Logical> {
        (self.mode.size().0.into(), self.mode.size().1.into()).into()
    }
}

impl Monitor for DrmMonitor {
    fn show(&mut self, pixels: &[u8], size: Size<i32, Logical>) -> Result<()> {
        let pitch = self.buffer.pitch() as usize;
        let mut mapping = self.card.map_dumb_buffer(&mut self.buffer)?;
        for (to, from) in mapping.chunks_mut(pitch).zip(pixels.chunks(4 * size.w as usize)) {
            to[..from.len()].copy_from_slice(from);
        }
        // At the start, and whenever another VT has had the monitor.
        let framebuffer = Some(self.framebuffer);
        if self.card.get_crtc(self.crtc)?.framebuffer() != framebuffer {
            let (connectors, mode) = ([self.connector], Some(self.mode));
            self.card.set_crtc(self.crtc, framebuffer, (0, 0), &connectors, mode)?;
        }
        // Only drivers that copy the buffer need this, and the others refuse it.
        let (width, height) = self.mode.size();
        let _ =
            self.card.dirty_framebuffer(self.framebuffer, &[ClipRect::new(0, 0, width, height)]);
        Ok(())
    }
}
