//! The manual: `docs/`, as the build rendered it. It is a place in the page, so a pass goes on behind it.

use std::rc::Rc;

use gloo::utils::{document, window};
use serde::Deserialize;
use wasm_bindgen::JsCast;
use yew::platform::spawn_local;
use yew::prelude::*;

use crate::browser;
use crate::route::{Place, Route, use_route};
use crate::ui::{Button, Glyph, Icon, Notice, PageHead, Tone};

const FOLDER: &str = "on-demand/manual/";

#[derive(Deserialize)]
struct Manual {
    pages: Vec<Chapter>,
    figures: Vec<String>,
}

#[derive(Deserialize)]
struct Chapter {
    name: String,
    title: String,
    covers: String,
    html: String,
    /// Each with its anchor and its heading.
    sections: Vec<(String, String)>,
}

/// Fetches the figures too, so that opening any page keeps the whole manual for use offline.
async fn load() -> Result<Rc<Manual>, String> {
    let json = browser::fetch_asset(&format!("{FOLDER}manual.json")).await?;
    let manual: Manual =
        serde_json::from_str(&String::from_utf8_lossy(&json)).map_err(|error| error.to_string())?;
    for figure in &manual.figures {
        let name = format!("{FOLDER}{figure}");
        spawn_local(async move { _ = browser::fetch_asset(&name).await });
    }
    Ok(Rc::new(manual))
}

fn href(path: &[&str]) -> String {
    (path
        .iter()
        .fold(Route::to(Place::Manual), Route::with_segment))
    .href()
}

/// Takes the eye and the keyboard to a heading, or else to the top.
fn go_to(anchor: Option<&str>) {
    let heading =
        anchor.and_then(|anchor| document().get_element_by_id(&format!("manual-{anchor}")));
    let title = || document().query_selector(".manual-text h1").ok().flatten();
    if let Some(heading) = heading.clone().or_else(title) {
        browser::focus(heading.unchecked_ref());
    }
    match heading {
        Some(heading) => browser::reveal(&heading),
        None => window().scroll_to_with_x_and_y(0.0, 0.0),
    }
}

#[component]
pub fn Page() -> Html {
    let route = use_route();
    let (manual, attempts) = (use_state(|| None), use_state(|| 0));
    let set = manual.setter();
    use_effect_with(*attempts, |_| {
        spawn_local(async move { set.set(Some(load().await)) })
    });
    use_effect_with((route.path.clone(), manual.is_some()), |(path, _)| {
        go_to(path.get(1).map(String::as_str));
    });

    let head = html! { <PageHead title="Manual" /> };
    let manual = match &*manual {
        Some(Ok(manual)) => manual,
        Some(Err(reason)) => {
            return html! {
                <>
                    { head }
                    <Notice tone={Tone::Bad} title="The manual could not be fetched">
                        { format!("It needs the network once, and is then kept on this device. The cause: {reason}.") }
                        <div class="row">
                            <Button small=true onclick={move |_| attempts.set(*attempts + 1)}>{ "Try again" }</Button>
                        </div>
                    </Notice>
                </>
            };
        }
        None => return html! { <p class="muted" role="status">{ "Fetching the manual…" }</p> },
    };
    match manual
        .pages
        .iter()
        .find(|page| Some(&*page.name) == route.segment(0))
    {
        Some(chapter) => show(chapter),
        None => html! {
            <>
                { head }
                if route.segment(0).is_some() { <Notice>{ "The manual has no such page. These are all that it has." }</Notice> }
                <ul class="manual-contents grid">
                    for page in &manual.pages {
                        <li class="panel"><a href={href(&[&page.name])}>{ &page.title }</a><span class="muted small">{ &page.covers }</span></li>
                    }
                </ul>
            </>
        },
    }
}

fn show(chapter: &Chapter) -> Html {
    // The build made this from the project's own files.
    let html = chapter
        .html
        .replace("{figures}", &browser::asset_url(FOLDER));
    html! {
        <div class="manual">
            <nav class="manual-nav small no-print" aria-label="This page of the manual">
                <a class="help" href={href(&[])}><Glyph icon={Icon::Left} />{ "All pages" }</a>
                for (anchor, heading) in &chapter.sections {
                    <a href={href(&[&chapter.name, anchor])}>{ heading }</a>
                }
            </nav>
            <article class="manual-text panel">{ Html::from_html_unchecked(html.into()) }</article>
        </div>
    }
}
