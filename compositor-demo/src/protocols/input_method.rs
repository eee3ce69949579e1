//! Input methods such as fcitx5, and the text fields that they type into.

use smithay::desktop::PopupManager;
use smithay::utils::{Logical, Rectangle};
use smithay::wayland::input_method::{self, InputMethodHandler};
use wayland_server::protocol::wl_surface::WlSurface;

use crate::state::Demo;

impl InputMethodHandler for Demo {
    fn new_popup(&mut self, popup: input_method::PopupSurface) {
        let _ = self.popups.track_popup(popup.into());
    }

    fn dismiss_popup(&mut self, popup: input_method::PopupSurface) {
        if let Some(parent) = popup.get_parent().map(|parent| parent.surface.clone()) {
            let _ = PopupManager::dismiss_popup(&parent, &popup.into());
        }
        self.schedule_frame();
    }

    fn popup_repositioned(&mut self, _: input_method::PopupSurface) {
        self.schedule_frame();
    }

    fn parent_geometry(&self, parent: &WlSurface) -> Rectangle<i32, Logical> {
        let size = self.windows.find(parent).map(|window| window.area.size);
        Rectangle::from_size(size.unwrap_or_default())
    }
}

smithay::delegate_input_method_manager!(Demo);
smithay::delegate_text_input_manager!(Demo);
