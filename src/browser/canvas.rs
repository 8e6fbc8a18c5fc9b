//! Pixels onto a canvas.

use wasm_bindgen::{Clamped, JsCast};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};
use yew::NodeRef;

/// Makes the canvas the size of the picture, and paints it.
pub fn paint(canvas: &NodeRef, width: u32, rgba: &[u8]) -> Option<()> {
    let canvas: HtmlCanvasElement = canvas.cast()?;
    let image = ImageData::new_with_u8_clamped_array(Clamped(rgba), width).ok()?;
    if (canvas.width(), canvas.height()) != (image.width(), image.height()) {
        canvas.set_width(image.width());
        canvas.set_height(image.height());
    }
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context.put_image_data(&image, 0.0, 0.0).ok()
}
