//! Layer surfaces: panels, launchers, wallpapers and on-screen keyboards.

use smithay::desktop::{LayerSurface, WindowSurfaceType, layer_map_for_output};
use smithay::output::Output;
use smithay::wayland::shell::wlr_layer::{KeyboardInteractivity, Layer};
use wayland_server::protocol::wl_surface::WlSurface;

use super::screen::{SurfaceAt, has_buffer, with_popups};

pub const ABOVE_WINDOWS: [Layer; 2] = [Layer::Overlay, Layer::Top];
pub const BELOW_WINDOWS: [Layer; 2] = [Layer::Bottom, Layer::Background];

pub fn find(output: &Output, surface: &WlSurface) -> Option<LayerSurface> {
    layer_map_for_output(output).layer_for_surface(surface, WindowSurfaceType::TOPLEVEL).cloned()
}

/// What to draw of these layers, the topmost first.
pub fn surfaces(output: &Output, layers: [Layer; 2]) -> Vec<SurfaceAt> {
    let map = layer_map_for_output(output);
    let stack = layers.into_iter().flat_map(|layer| map.layers_on(layer).rev());
    let place = |it: &LayerSurface| Some((it.wl_surface().clone(), map.layer_geometry(it)?.loc));
    stack.filter_map(place).flat_map(|(surface, at)| with_popups(surface, at, at)).collect()
}

/// The topmost surface that demands the keyboard, as a launcher does.
pub fn exclusive(output: &Output) -> Option<LayerSurface> {
    let map = layer_map_for_output(output);
    let mut stack = ABOVE_WINDOWS.into_iter().flat_map(|layer| map.layers_on(layer).rev());
    let demands = |it: &&LayerSurface| {
        it.cached_state().keyboard_interactivity == KeyboardInteractivity::Exclusive
    };
    stack.find(|it| demands(it) && takes_keyboard(it)).cloned()
}

/// Whether it is shown, and has a use for keys.
pub fn takes_keyboard(layer: &LayerSurface) -> bool {
    layer.layer_surface().alive()
        && layer.can_receive_keyboard_focus()
        && has_buffer(layer.wl_surface())
}
