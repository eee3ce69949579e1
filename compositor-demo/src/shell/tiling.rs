//! Who gets which part of the output.

use smithay::desktop::layer_map_for_output;
use smithay::output::Mode;
use smithay::utils::{Logical, Rectangle, Size};

use crate::parts::screen::STATUS_HEIGHT;
use crate::parts::windows::Window;
use crate::state::Demo;

impl Demo {
    pub fn resize(&mut self, size: Size<i32, Logical>) {
        let mode = Mode { size: size.to_physical(1), refresh: 60_000 };
        let old = self.output.current_mode();
        if old != Some(mode) {
            self.output.change_current_state(Some(mode), None, None, None);
            self.output.set_preferred(mode);
            old.into_iter().for_each(|old| self.output.delete_mode(old));
            self.arrange();
        }
    }

    /// The windows share what the status strip and the layer surfaces leave.
    pub fn arrange(&mut self) {
        let mut layers = layer_map_for_output(&self.output);
        layers.arrange();
        let left_by_layers = layers.non_exclusive_zone();
        drop(layers);
        let below_strip = Rectangle::new((0, STATUS_HEIGHT).into(), self.size());
        self.windows.tile(below_strip.intersection(left_by_layers).unwrap_or_default());
        self.lock.iter().for_each(|lock| lock.configure(self.size()));
        self.schedule_frame();
    }

    pub fn remove_windows(&mut self, is_gone: impl FnMut(&Window) -> bool) {
        self.windows.remove(is_gone);
        self.output.cleanup();
        self.arrange();
    }
}
