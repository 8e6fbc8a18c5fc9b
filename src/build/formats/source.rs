//! A format's TOML, with its lines numbered and its mistake marked.

use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

use crate::ui::{Button, Glyph, Icon, Kind, use_id};

const CRIB: [(&str, &str); 8] = [
    (
        r#"type = "u16""#,
        "Also i8, u12, f32, text, bytes and padding.",
    ),
    ("at = 12", "Starts at this byte of the payload."),
    (
        "size = 4",
        "The bytes of text or padding. Without it, the rest.",
    ),
    (
        r#"scale = 0.001, offset = -40, unit = "V""#,
        "A straight calibration.",
    ),
    (r#"formula = "raw * raw / 1000""#, "Any other."),
    (r#"enum = { 0 = "Off", 1 = "On" }"#, "Names for states."),
    ("repeat = 4", "An array."),
    (
        r#"checksum = "CRC-16/X-25""#,
        "Checks all that comes before it.",
    ),
];

#[derive(PartialEq, Properties)]
pub struct SourceProps {
    pub text: AttrValue,
    /// The line, from 1, and what is wrong on it.
    pub mistake: Option<(usize, String)>,
    pub on_input: Callback<String>,
}

#[component]
pub fn Source(props: &SourceProps) -> Html {
    let (area, id) = (use_node_ref(), use_id());
    let count = props.text.split('\n').count();
    let numbers: String = (1..=count).map(|number| format!("{number}\n")).collect();
    let oninput = props
        .on_input
        .reform(|event: InputEvent| event.target_unchecked_into::<HtmlTextAreaElement>().value());
    let go_to = |line: usize| {
        let area = area.clone();
        move |_| _ = area.cast().map(|area| put_caret(&area, line))
    };
    html! {
        <div class="control">
            <div class="build-source">
                <div class="build-source-lines">
                    <pre aria-hidden="true">{ numbers }</pre>
                    if let Some((line, _)) = props.mistake {
                        <div class="build-source-mark" style={format!("--line-number: {}", line.clamp(1, count))} />
                    }
                    <textarea ref={&area} value={&props.text} {oninput} rows={(count + 1).to_string()} wrap="off"
                        spellcheck="false" autocapitalize="off" aria-label="Definition in TOML"
                        aria-describedby={&id} aria-invalid={props.mistake.is_some().then_some("true")} />
                </div>
            </div>
            <div id={&id} class="spread">
                if let Some((line, message)) = &props.mistake {
                    <p class="control-error" role="alert">
                        <Glyph icon={Icon::Warning} />{ format!(" Line {line}: {message}") }
                    </p>
                    <Button small=true kind={Kind::Quiet} onclick={go_to(*line)}>{ "Go to the line" }</Button>
                } else {
                    <p class="control-hint"><Glyph icon={Icon::Check} />{ " This is a valid definition." }</p>
                }
            </div>
            <details class="small">
                <summary>{ "Common keys of a [[field]]" }</summary>
                <dl class="build-crib">
                    for (keys, meaning) in CRIB { <dt><code>{ keys }</code></dt><dd>{ meaning }</dd> }
                </dl>
                <p class="muted">{ "The whole language is in the project's docs/definitions.md." }</p>
            </details>
        </div>
    }
}

fn put_caret(area: &HtmlTextAreaElement, line: usize) {
    let text = area.value();
    let before = text.split_inclusive('\n').take(line.saturating_sub(1));
    let at = before.map(|line| line.encode_utf16().count() as u32).sum();
    let _ = area.set_selection_range(at, at);
    crate::browser::focus(area);
    if let Some(mark) = area.previous_element_sibling() {
        let options = web_sys::ScrollIntoViewOptions::new();
        options.set_block(web_sys::ScrollLogicalPosition::Center);
        mark.scroll_into_view_with_scroll_into_view_options(&options);
    }
}
