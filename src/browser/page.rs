//! Focus, scrolling and copying, done so that they also suit a page inside another's frame.

use gloo::utils::{body, document, window};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Element, FocusOptions, HtmlDocument, HtmlElement, HtmlTextAreaElement};

use super::css_value;

fn is_framed() -> bool {
    window().parent().ok().flatten() != Some(window())
}

/// Moves the keyboard's focus. In a frame it takes none from the host page, and scrolls nothing.
pub fn focus(element: &HtmlElement) {
    if !is_framed() || document().has_focus().unwrap_or_default() {
        let options = FocusOptions::new();
        options.set_prevent_scroll(is_framed());
        let _ = element.focus_with_options(&options);
    }
}

/// Scrolls an element to the top of this page. `scrollIntoView` would scroll a host page as well.
pub fn reveal(element: &Element) {
    let padding = css_value("scroll-padding-top");
    let padding_px: f64 = padding.trim_end_matches("px").parse().unwrap_or_default();
    window().scroll_by_with_x_and_y(0.0, element.get_bounding_client_rect().top() - padding_px);
}

/// False if the browser refused.
pub async fn copy_text(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    let written =
        !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(text)).await.is_ok();
    written || copy_selection(text).unwrap_or_default()
}

/// The older way to copy, which works without HTTPS and in a frame that lacks `clipboard-write`.
fn copy_selection(text: &str) -> Option<bool> {
    let focused = document().active_element();
    let area: HtmlTextAreaElement = document().create_element("textarea").ok()?.unchecked_into();
    area.set_value(text);
    area.style().set_css_text("position:fixed;top:0;opacity:0");
    body().append_child(&area).ok()?;
    area.select();
    let copied = document()
        .unchecked_into::<HtmlDocument>()
        .exec_command("copy");
    area.remove();
    if let Some(focused) = focused {
        focus(focused.unchecked_ref());
    }
    copied.ok()
}
