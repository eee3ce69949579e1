//! Software rendering of the windows, the status strip and the cursor.

mod scene;
mod status;

use anyhow::{Context, Result, ensure};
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
use smithay::reexports::wayland_protocols_wlr::screencopy::v1::server::zwlr_screencopy_frame_v1::ZwlrScreencopyFrameV1;
use smithay::utils::{Logical, Physical, Point, Rectangle, Size, Transform};
use wayland_server::protocol::wl_buffer::WlBuffer;

pub use scene::{Scene, SurfaceAt, has_buffer, with_popups};
pub use status::{HEIGHT as STATUS_HEIGHT, Label};

/// The title of a [`Monitor`] that is a window.
pub const TITLE: &str = "keyloom-demo";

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

/// A client's buffer that waits for a picture of the screen.
pub struct Capture {
    pub frame: ZwlrScreencopyFrameV1,
    pub buffer: WlBuffer,
    pub waits_for_damage: bool,
}

/// Draws scenes for a monitor.
pub struct Screen {
    monitor: Option<Box<dyn Monitor>>,
    renderer: PixmanRenderer,
    cursor: MemoryRenderBuffer,
    focus_frame: SolidColorBuffer,
    canvas: Option<Canvas>,
    /// How many different pictures have been drawn.
    pictures: u64,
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
        Ok(Self { monitor: Some(Box::new(monitor)), ..Self::without_monitor()? })
    }

    pub fn without_monitor() -> Result<Self> {
        Ok(Self {
            monitor: None,
            renderer: PixmanRenderer::new()?,
            cursor: arrow(),
            focus_frame: SolidColorBuffer::new((0, 0), FOCUS_COLOUR),
            canvas: None,
            pictures: 0,
        })
    }

    /// Makes the next frame reach the monitor even if nothing in it has changed.
    pub fn invalidate(&mut self) {
        self.canvas = None;
    }

    /// Tells the current picture from all earlier ones, if there is one.
    pub fn picture_number(&self) -> Option<u64> {
        self.canvas.as_ref().map(|_| self.pictures)
    }

    /// A part of the current picture, in the form that a [`Monitor`] gets.
    pub fn read(&mut self, region: Rectangle<i32, Logical>) -> Result<Vec<u8>> {
        let canvas = self.canvas.as_mut().context("nothing has been drawn")?;
        ensure!(Rectangle::from_size(canvas.size).contains_rect(region), "the screen has shrunk");
        let region = region.to_buffer(1, Transform::Normal, &canvas.size);
        let target = self.renderer.bind(&mut canvas.image)?;
        let copy = self.renderer.copy_framebuffer(&target, region, Fourcc::Xrgb8888)?;
        Ok(self.renderer.map_texture(&copy)?.to_vec())
    }

    pub fn draw(&mut self, scene: Scene<'_>, size: Size<i32, Logical>) -> Result<()> {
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
            canvas.strip = status::paint(scene.labels, size.w);
            canvas.labels = scene.labels.to_vec();
        }

        let mut elements = vec![
            picture(renderer, &self.cursor, scene.cursor.to_physical(1.0))?,
            picture(renderer, &canvas.strip, Point::default())?,
        ];
        let kind = Kind::Unspecified;
        for (surface, origin) in &scene.surfaces {
            let at = origin.to_physical(1);
            elements.extend(render_elements_from_surface_tree(renderer, surface, at, 1., 1., kind));
            if let Some((_, area)) = scene.focused.as_ref().filter(|(it, _)| it == surface) {
                self.focus_frame.resize(area.size + (2 * FOCUS_BORDER, 2 * FOCUS_BORDER).into());
                let (frame, at) =
                    (&self.focus_frame, area.loc - Point::from((FOCUS_BORDER, FOCUS_BORDER)));
                let at = at.to_physical(1);
                elements.push(SolidColorRenderElement::from_buffer(frame, at, 1., 1., kind).into());
            }
        }

        let mut target = renderer.bind(&mut canvas.image)?;
        let drawn = canvas.damage.render_output(renderer, &mut target, 1, &elements, BACKGROUND)?;
        self.pictures += u64::from(drawn.damage.is_some());
        if let Some(monitor) = self.monitor.as_mut().filter(|_| drawn.damage.is_some()) {
            let copy = renderer.copy_framebuffer(&target, whole, Fourcc::Xrgb8888)?;
            monitor.show(renderer.map_texture(&copy)?, size)?;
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
