//! A received picture, and the way to save it.

use std::rc::Rc;

use beaconscope_station::Content;
use gloo::file::{Blob, ObjectUrl};
use yew::prelude::*;

use crate::listen::incoming::picture_mode;
use crate::state::Entry;
use crate::ui::{Glyph, Icon};

#[derive(PartialEq, Properties)]
pub struct PictureProps {
    pub entry: Rc<Entry>,
}

#[component]
pub fn PictureView(props: &PictureProps) -> Html {
    let url = use_memo(props.entry.clone(), |entry| match &entry.record.content {
        Content::Picture(picture) => Some(ObjectUrl::from(Blob::new_with_options(
            &picture.png[..],
            Some("image/png"),
        ))),
        _ => None,
    });
    let record = &props.entry.record;
    let (Content::Picture(picture), Some(url)) = (&record.content, &*url) else {
        return Html::default();
    };
    let when = record
        .time
        .map_or((props.entry.id + 1).to_string(), crate::words::stamp);
    let caption = format!(
        "{}, {} × {}",
        picture_mode(&picture.mode),
        picture.width,
        picture.height
    );
    html! {
        <>
            <img class="listen-picture screen" src={url.to_string()} alt={format!("The received picture: {caption}")}
                width={picture.width.to_string()} height={picture.height.to_string()} />
            <div class="spread">
                <span class="muted small">{ caption }</span>
                { crate::gallery::link() }
                <a class="button small" href={url.to_string()} download={format!("sstv-{when}-{}.png", picture.mode)}>
                    <Glyph icon={Icon::Download} />{ "Save as PNG" }
                </a>
            </div>
        </>
    }
}
