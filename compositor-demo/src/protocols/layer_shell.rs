//! `zwlr_layer_shell_v1`, for panels, launchers and on-screen keyboards.

use smithay::desktop::{LayerSurface, layer_map_for_output};
use smithay::wayland::compositor::with_states;
use smithay::wayland::shell::wlr_layer::{
    self, Layer, LayerSurfaceData, WlrLayerShellHandler, WlrLayerShellState,
};
use wayland_server::protocol::wl_output::WlOutput;

use crate::parts::layers;
use crate::parts::screen::has_buffer;
use crate::state::Demo;

impl WlrLayerShellHandler for Demo {
    fn shell_state(&mut self) -> &mut WlrLayerShellState {
        &mut self.protocols.layer_shell
    }

    fn new_layer_surface(
        &mut self,
        surface: wlr_layer::LayerSurface,
        _: Option<WlOutput>,
        _: Layer,
        namespace: String,
    ) {
        let _ =
            layer_map_for_output(&self.output).map_layer(&LayerSurface::new(surface, namespace));
    }

    fn layer_destroyed(&mut self, surface: wlr_layer::LayerSurface) {
        if let Some(layer) = layers::find(&self.output, surface.wl_surface()) {
            layer_map_for_output(&self.output).unmap_layer(&layer);
        }
        self.arrange();
    }
}

impl Demo {
    pub(super) fn commit_layer(&mut self, layer: &LayerSurface, had_buffer: bool) {
        self.arrange();
        let surface = layer.wl_surface();
        let is_configured = with_states(surface, |states| {
            let data = states.data_map.get::<LayerSurfaceData>();
            data.and_then(|data| data.lock().ok()).is_some_and(|data| data.initial_configure_sent)
        });
        if !is_configured {
            layer.layer_surface().send_configure();
        } else if has_buffer(surface)
            && !had_buffer
            && layers::ABOVE_WINDOWS.contains(&layer.layer())
        {
            self.focus(surface);
        }
    }
}

smithay::delegate_layer_shell!(Demo);
