//! Software rendering of the windows, the status strip and the cursor.

mod status;

use anyhow::Result;
use smithay::backend::allocator::Fourcc;
use smithay::backend::renderer::damage::OutputDamageTracker;
use smithay::backend::renderer::element::memory::{
    MemoryRenderBuffer, MemoryRenderBufferRenderElement,
};
use smithay::backend::renderer::element::solid::{SolidColorBuffer, SolidColorRenderElement};
use smithay::backend::renderer::element::surface::{
    WaylandSurfaceRenderElement, render_elements_from_surface_tree,
};
use smithay::backend::renderer::element::{Kind, render_elements};
use smithay::backend::renderer::pixman::PixmanRenderer;
use smithay::backend::renderer::{Bind, Color32F, ExportMem, Offscreen};
use smithay::reexports::pixman::Image;
use smithay::utils::{Logical, Physical, Point, Rectangle, Size, Transform};
use wayland_server::protocol::wl_surface::WlSurface;

pub use status::{HEIGHT as STATUS_HEIGHT, Label};

const BACKGROUND: Color32F = Color32F::new(0.14, 0.15, 0.2, 1.0);
const FOCUS_COLOUR: Color32F = Color32F::new(0.54, 0.71, 0.97, 1.0);
const FOCUS_BORDER: i32 = 3;
const CURSOR_SIZE: i32 = 16;

render_elements! {
    Element<=PixmanRenderer>;
    Surface=WaylandSurfaceRenderElement<PixmanRenderer>,
    Picture=MemoryRenderBufferRenderElement<PixmanRenderer>,
    Solid=SolidColorRenderElement,
}

/// Something that shows frames: a window on another desktop, or a monitor.
pub trait Monitor {
    /// Shows `pixels`, which are unpadded rows of little-endian XRGB.
    fn show(&mut self, pixels: &[u8], size: Size<i32, Logical>) -> Result<()>;
}

/// Everything that a frame shows.
pub struct Scene {
    /// The topmost comes first.
    pub surfaces: Vec<(WlSurface, Point<i32, Logical>)>,
    pub focused_area: Option<Rectangle<i32, Logical>>,
    pub cursor: Point<f64, Logical>,
    pub labels: Vec<Label>,
}

/// Draws scenes for a monitor.
pub struct Screen {
    monitor: Box<dyn Monitor>,
    renderer: PixmanRenderer,
    cursor: MemoryRenderBuffer,
    focus_frame: SolidColorBuffer,
    canvas: Option<Canvas>,
}

/// What has to be made again when the size changes.
struct Canvas {
    size: Size<i32, Logical>,
    image: Image<'static, 'static>,
    damage: OutputDamageTracker,
    labels: Vec<Label>,
    strip: MemoryRenderBuffer,
}

impl Screen {
    pub fn new(monitor: impl Monitor + 'static) -> Result<Self> {
        Ok(Self {
            monitor: Box::new(monitor),
            renderer: PixmanRenderer::new()?,
            cursor: arrow(),
            focus_frame: SolidColorBuffer::new((0, 0), FOCUS_COLOUR),
            canvas: None,
        })
    }

    /// Makes the next frame reach the monitor even if nothing in it has changed.
    pub fn invalidate(&mut self) {
        self.canvas = None;
    }

    pub fn draw(&mut self, scene: Scene, size: Size<i32, Logical>) -> Result<()> {
        let renderer = &mut self.renderer;
        let whole = Rectangle::from_size(size.to_buffer(1, Transform::Normal));
        let canvas = match &mut self.canvas {
            Some(canvas) if canvas.size == size => canvas,
            other => other.insert(Canvas {
                size,
                image: renderer.create_buffer(Fourcc::Xrgb8888, whole.size)?,
                damage: OutputDamageTracker::new(size.to_physical(1), 1.0, Transform::Normal),
                labels: Vec::new(),
                strip: status::paint(&[], size.w),
            }),
        };
        if canvas.labels != scene.labels {
            canvas.strip = status::paint(&scene.labels, size.w);
            canvas.labels = scene.labels;
        }

        let mut elements = vec![
            picture(renderer, &self.cursor, scene.cursor.to_physical(1.0))?,
            picture(renderer, &canvas.strip, Point::default())?,
        ];
        let kind = Kind::Unspecified;
        for (surface, origin) in &scene.surfaces {
            let at = origin.to_physical(1);
            elements.extend(render_elements_from_surface_tree(renderer, surface, at, 1., 1., kind));
        }
        if let Some(area) = scene.focused_area {
            self.focus_frame.resize(area.size + (2 * FOCUS_BORDER, 2 * FOCUS_BORDER).into());
            let at = (area.loc.x - FOCUS_BORDER, area.loc.y - FOCUS_BORDER);
            let frame = SolidColorRenderElement::from_buffer(&self.focus_frame, at, 1., 1., kind);
            elements.push(frame.into());
        }

        let mut target = renderer.bind(&mut canvas.image)?;
        let drawn = canvas.damage.render_output(renderer, &mut target, 1, &elements, BACKGROUND)?;
        if drawn.damage.is_some() {
            let copy = renderer.copy_framebuffer(&target, whole, Fourcc::Xrgb8888)?;
            self.monitor.show(renderer.map_texture(&copy)?, size)?;
        }
        Ok(())
    }
}

fn picture(
    renderer: &mut PixmanRenderer,
    buffer: &MemoryRenderBuffer,
    at: Point<f64, Physical>,
) -> Result<Element> {
    let kind = Kind::Unspecified;
    Ok(MemoryRenderBufferRenderElement::from_buffer(renderer, at, buffer, None, None, None, kind)?
        .into())
}

/// A white arrowhead with a black outline.
fn arrow() -> MemoryRenderBuffer {
    let pixel = |x: i32, y: i32| match x.min(y - x).min((2 * (CURSOR_SIZE - 1 - y) - x) / 2) {
        ..0 => [0, 0, 0, 0],
        0 => [0, 0, 0, 0xff],
        1.. => [0xff; 4],
    };
    let row = |y| (0..CURSOR_SIZE).flat_map(move |x| pixel(x, y));
    let bytes: Vec<u8> = (0..CURSOR_SIZE).flat_map(row).collect();
    let size = (CURSOR_SIZE, CURSOR_SIZE);
    MemoryRenderBuffer::from_slice(&bytes, Fourcc::Argb8888, size, 1, Transform::Normal, None)
}
