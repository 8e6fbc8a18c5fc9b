//! Pictures as files: one or all, as they came or with a caption.

use std::io::{self, Write};
use std::rc::Rc;

use gloo::file::{Blob, ObjectUrl};
use gloo::utils::document;
use js_sys::Promise;
use rawzip::ZipArchiveWriter;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, HtmlImageElement};

use super::album::Item;
use crate::browser::{self, FileWriter};
use crate::words;

/// A smaller picture is enlarged by a whole factor, so that its caption can be read.
const LEAST_WIDTH: u32 = 480;

/// Who received it, and then what it is and when.
fn caption(item: &Item, callsign: &str) -> Vec<String> {
    let what = [
        item.simulated.then(|| "Simulated".into()),
        item.satellite.clone(),
        Some(item.mode()),
        item.time().map(words::utc),
    ];
    let what = what.into_iter().flatten().collect::<Vec<_>>().join(" · ");
    let who = (!callsign.is_empty()).then(|| format!("Received by {callsign}"));
    who.into_iter().chain([what]).collect()
}

/// A PNG with the lines in a band below the picture, which they do not cover.
async fn captioned(item: &Item, lines: &[String]) -> Result<Vec<u8>, JsValue> {
    let (bytes, mime, _) = item.file();
    let (url, image) = (
        ObjectUrl::from(Blob::new_with_options(bytes, Some(mime))),
        HtmlImageElement::new()?,
    );
    // Unlike `decode`, loading takes a JPEG that breaks off.
    let loaded = Promise::new(&mut |resolve, reject| {
        image.set_onload(Some(&resolve));
        image.set_onerror(Some(&reject));
    });
    image.set_src(&url);
    JsFuture::from(loaded)
        .await
        .map_err(|_| "it is too damaged to be drawn")?;

    let scale = LEAST_WIDTH.div_ceil(image.natural_width().max(1));
    let [width, height] =
        [image.natural_width(), image.natural_height()].map(|side| f64::from(side * scale));
    let size = (width / 34.0).round();
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    canvas.set_width(width as u32);
    canvas.set_height((height + size * (1.4 * lines.len() as f64 + 0.8)) as u32);
    let context: CanvasRenderingContext2d = canvas
        .get_context("2d")?
        .ok_or("there is no canvas")?
        .unchecked_into();
    context.fill_rect(0.0, 0.0, width, canvas.height().into());
    context.draw_image_with_html_image_element_and_dw_and_dh(&image, 0.0, 0.0, width, height)?;
    context.set_fill_style_str("#fff");
    for (row, line) in (1..).zip(lines) {
        let weight = if row < lines.len() { "bold" } else { "normal" };
        context.set_font(&format!("{weight} {size}px sans-serif"));
        context.fill_text_with_max_width(
            line,
            size / 2.0,
            height + 1.4 * size * row as f64,
            width - size,
        )?;
    }
    let encoded = Promise::new(&mut |resolve, reject| {
        let _ = canvas
            .to_blob(&resolve)
            .map_err(|error| reject.call1(&JsValue::NULL, &error));
    });
    let png: web_sys::Blob = JsFuture::from(encoded).await?.dyn_into()?;
    Ok(browser::read_part(&png, 0, png.size() as u64).await?)
}

struct File {
    bytes: Vec<u8>,
    mime: &'static str,
    extension: &'static str,
    /// Whether it lacks a caption that was asked for.
    bare: bool,
}

/// With `callsign`, which may be empty, it gets a caption if it can be drawn.
async fn file(item: &Item, callsign: Option<&str>) -> File {
    if let Some(callsign) = callsign
        && let Ok(bytes) = captioned(item, &caption(item, callsign)).await
    {
        return File {
            bytes,
            mime: "image/png",
            extension: "png",
            bare: false,
        };
    }
    let (bytes, mime, extension) = item.file();
    File {
        bytes: bytes.into(),
        mime,
        extension,
        bare: callsign.is_some(),
    }
}

/// Returns how many pictures were saved without the caption that was asked for.
pub async fn one(item: &Item, callsign: Option<&str>) -> usize {
    let file = file(item, callsign).await;
    browser::download(
        &format!("{}.{}", item.stem(), file.extension),
        file.mime,
        &file.bytes,
    );
    file.bare.into()
}

/// The same for all, as one ZIP archive.
pub async fn all(items: &[Rc<Item>], callsign: Option<&str>) -> io::Result<usize> {
    let mut archive = ZipArchiveWriter::new(FileWriter::default());
    let (mut stems, mut bare) = (Vec::<String>::new(), 0);
    for item in items.iter().rev() {
        let (file, stem) = (file(item, callsign).await, item.stem());
        // Some systems take names that differ only in case for the same.
        let name = match stems
            .iter()
            .filter(|other| stem.eq_ignore_ascii_case(other))
            .count()
        {
            0 => format!("{stem}.{}", file.extension),
            before => format!("{stem}.{}.{}", before + 1, file.extension),
        };
        stems.push(stem);
        bare += usize::from(file.bare);
        let (mut entry, config) = archive
            .new_file(name.as_str())
            .start()
            .map_err(io::Error::other)?;
        let mut writer = config.wrap(&mut entry);
        writer.write_all(&file.bytes)?;
        let (_, descriptor) = writer.finish().map_err(io::Error::other)?;
        entry.finish(descriptor).map_err(io::Error::other)?;
    }
    let name = format!("beaconscope-pictures-{}.zip", words::stamp(browser::now()));
    archive
        .finish()
        .map_err(io::Error::other)?
        .download(&name, "application/zip")
        .await?;
    Ok(bare)
}
