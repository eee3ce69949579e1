//! What a frame shows.

use smithay::backend::renderer::utils::with_renderer_surface_state;
use smithay::desktop::PopupManager;
use smithay::utils::{Logical, Point, Rectangle};
use wayland_server::protocol::wl_surface::WlSurface;

use super::status::Label;

/// A surface, and where its corner is.
pub type SurfaceAt = (WlSurface, Point<i32, Logical>);

pub struct Scene<'a> {
    /// The topmost comes first.
    pub surfaces: Vec<SurfaceAt>,
    /// The window that gets a frame, and its tile.
    pub focused: Option<(WlSurface, Rectangle<i32, Logical>)>,
    pub cursor: Point<f64, Logical>,
    pub labels: &'a [Label],
}

/// The popups of a surface, which are placed from `origin`, and then the surface.
pub fn with_popups(
    surface: WlSurface,
    corner: Point<i32, Logical>,
    origin: Point<i32, Logical>,
) -> impl Iterator<Item = SurfaceAt> {
    let popups: Vec<_> = PopupManager::popups_for_surface(&surface)
        .map(|(popup, at)| (popup.wl_surface().clone(), origin + at - popup.geometry().loc))
        .collect();
    popups.into_iter().chain([(surface, corner)])
}

pub fn has_buffer(surface: &WlSurface) -> bool {
    with_renderer_surface_state(surface, |state| state.buffer().is_some()) == Some(true)
}
