//! The picture that SSTV sends: the user's, or the test card.

use std::sync::Arc;

use beaconscope_modem::sstv::{Mode, Picture};
use beaconscope_workbench::{Edit, PictureChoice, Spot};
use gloo::file::ObjectUrl;
use gloo::utils::document;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{CanvasRenderingContext2d, File, HtmlCanvasElement, HtmlImageElement};
use yew::platform::spawn_local;
use yew::prelude::*;

use crate::build::bench::{BenchProps, latest_draft};
use crate::ui::{self, Button, FileButton, Notice, Panel, TextField, Tone};

#[component]
pub fn PicturePanel(BenchProps { bench }: &BenchProps) -> Html {
    let choice = &bench.draft.picture;
    let failure = use_state(|| None);
    let on_files = {
        let (bench, failure) = (bench.clone(), failure.setter());
        move |files: Vec<File>| {
            let (bench, failure) = (bench.clone(), failure.clone());
            spawn_local(async move {
                let picture = read(&files[0]).await.ok().map(Arc::new);
                let name = ui::text(&files[0].name());
                failure.set(picture.is_none().then(|| {
                    format!(
                        "{name} is not a picture that this browser can open. Try a JPEG or a PNG."
                    )
                }));
                if picture.is_some() {
                    bench.apply(Edit::Picture(PictureChoice {
                        own: picture,
                        ..latest_draft().picture.clone()
                    }));
                }
            });
        }
    };
    html! {
        <Panel title="Picture">
            <div class="row">
                <FileButton accept="image/*" test_id="open-picture" {on_files}>{ "Choose a picture" }</FileButton>
                if choice.own.is_some() {
                    <Button onclick={bench.on_change(choice, Edit::Picture, |choice, _| choice.own = None)}>
                        { "Use the test card" }
                    </Button>
                }
            </div>
            if let Some(failure) = &*failure { <Notice tone={Tone::Bad}>{ ui::text(failure) }</Notice> }
            if choice.own.is_none() {
                <TextField label="Caption on the test card" value={choice.caption.clone()} mono=true
                    on_input={bench.on_change(choice, Edit::Picture, |choice, text| choice.caption = text)}
                    error={bench.error(&Spot::Caption)} />
            }
            <p class="control-hint">{ "A picture is scaled to fit whole, and stays on this device." }</p>
        </Panel>
    }
}

/// The browser decodes the file, and shrinks it to what the largest mode can carry.
async fn read(file: &File) -> Result<Picture, JsValue> {
    let url = ObjectUrl::from(gloo::file::File::from(file.clone()));
    let image = HtmlImageElement::new()?;
    image.set_src(&url);
    JsFuture::from(image.decode()).await?;

    let (width, height) = (
        f64::from(image.natural_width()),
        f64::from(image.natural_height()),
    );
    let fit = |mode: Mode| (mode.width() as f64 / width).min(mode.height() as f64 / height);
    let scale = Mode::all().map(fit).fold(0.0, f64::max).min(1.0);
    let [width, height] = [width, height].map(|side| (side * scale).round().max(1.0));
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    canvas.set_width(width as u32);
    canvas.set_height(height as u32);
    let context: CanvasRenderingContext2d = canvas
        .get_context("2d")?
        .ok_or("no canvas")?
        .unchecked_into();
    js_sys::Reflect::set(&context, &"imageSmoothingQuality".into(), &"high".into())?;
    context.draw_image_with_html_image_element_and_dw_and_dh(&image, 0.0, 0.0, width, height)?;
    let rgba = context.get_image_data(0.0, 0.0, width, height)?.data();
    Picture::from_rgba(width as usize, height as usize, &rgba)
        .map_err(|error| error.to_string().into())
}
