//! The scrolling list, which draws only the rows in view.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::utils::{document, document_element};
use web_sys::Element;
use yew::prelude::*;

use super::entry::EntryView;
use super::rows::{Listing, Row, Rows};
use super::viewport::Viewport;
use super::{Names, Reader, pass_contents};
use crate::browser;
use crate::state::{Listener, PassId, use_listener};
use crate::ui::{Badge, Glyph, Icon, use_width};
use crate::words;

const ROW_REM: f64 = 5.0;
const ROWS_PER_PAGE: usize = 8;
/// The list is never taller than the window, and no window is much taller than this.
const FIRST_GUESS_PX: f64 = 1200.0;

/// Never equal, since the rows change in place.
#[derive(Clone)]
pub struct RowSource {
    pub rows: Rc<RefCell<Rows>>,
    pub names: Rc<RefCell<Names>>,
    pub playhead: Option<(PassId, f64)>,
}

impl PartialEq for RowSource {
    fn eq(&self, _: &Self) -> bool {
        false
    }
}

impl RowSource {
    fn with<R>(&self, read: impl FnOnce(&Listing) -> R) -> R {
        read(
            &self
                .rows
                .borrow()
                .listing(self.playhead.as_ref().map(|(pass, at_s)| (pass, *at_s))),
        )
    }
}

#[derive(PartialEq, Properties)]
pub struct ListProps {
    pub source: RowSource,
    pub picked: Option<usize>,
    pub reader: Reader,
    /// Whether rows show their date.
    pub dated: bool,
}

/// The rows in which a key looks for the next entry, nearest first.
fn rows_for_key(
    key: &str,
    picked: Option<usize>,
    count: usize,
) -> Option<Box<dyn Iterator<Item = usize>>> {
    let last = count.checked_sub(1)?;
    let down = |by: usize| Box::new(picked.map_or(0, |row| (row + by).min(last))..count);
    Some(match (key, picked) {
        ("ArrowDown", _) => down(1),
        ("PageDown", _) => down(ROWS_PER_PAGE),
        ("Enter" | " ", _) => down(0),
        ("ArrowUp", Some(row)) => Box::new((0..row).rev()),
        ("PageUp", Some(row)) => Box::new(row.saturating_sub(ROWS_PER_PAGE)..count),
        ("Home" | "ArrowUp" | "PageUp", _) => Box::new(0..count),
        ("End", _) => Box::new((0..count).rev()),
        _ => return None,
    })
}

/// Where the detail is below the list, brings it up.
fn show_detail() {
    if let Some(detail) = document().query_selector(".log-detail").ok().flatten()
        && detail.get_bounding_client_rect().top()
            > 0.7 * f64::from(document_element().client_height())
    {
        browser::reveal(&detail);
    }
}

/// On a small screen the first frame of a pass would arrive out of sight, below the buttons.
fn show_first_frame(list: &Element) -> Option<()> {
    const NEEDED_PX: f64 = 150.0;
    let room_px =
        f64::from(document_element().client_height()) - list.get_bounding_client_rect().top();
    if room_px < NEEDED_PX && document_element().scroll_top() as f64 == 0.0 {
        browser::reveal(&document().query_selector(".listen-scope").ok()??);
    }
    Some(())
}

#[component]
pub fn List(props: &ListProps) -> Html {
    let listener = use_listener();
    let (node, redraw) = (use_node_ref(), use_force_update());
    // Rows are measured in rem, which changes with the window's width.
    use_width(&node);
    use_effect_with((), {
        let (node, status) = (node.clone(), listener.status.read());
        let awaited = status.activity() != "idle" && status.notes.is_empty();
        move |()| {
            _ = node
                .cast()
                .filter(|_| awaited)
                .as_ref()
                .and_then(show_first_frame)
        }
    });
    let before = use_mut_ref(|| (0, None));

    let element = node.cast::<Element>();
    let count = props.source.with(|listing| listing.len());
    let height_px = element
        .as_ref()
        .map_or(FIRST_GUESS_PX, |element| element.client_height().into());
    let viewport = Viewport {
        rows: count,
        row_px: ROW_REM * browser::rem_px(),
        height_px,
    };
    let actual_px = element.map_or(0.0, |element| element.scroll_top() as f64);
    let (count_before, picked_before) = before.replace((count, props.picked));
    let added = count.saturating_sub(count_before);
    // New rows come in at the top. They must not push away what the user has scrolled to.
    let mut scroll_px = if actual_px > 0.0 {
        actual_px + viewport.distance_px(added)
    } else {
        0.0
    };
    if let Some(row) = props
        .picked
        .filter(|&row| picked_before.map(|before| before + added) != Some(row))
    {
        scroll_px = viewport.reveal(row, scroll_px);
    }
    use_effect({
        let (node, redraw) = (node.clone(), redraw.clone());
        move || {
            let Some(element) = node.cast::<Element>() else {
                return;
            };
            if scroll_px != actual_px {
                element.scroll_to_with_x_and_y(0.0, scroll_px);
            }
            if f64::from(element.client_height()) > height_px {
                redraw.force_update();
            }
        }
    });

    let (source, picked) = (props.source.clone(), props.picked);
    let onkeydown = listener.callback(move |listener, event: KeyboardEvent| {
        if event.key() == "Escape" {
            listener.log.pick(None);
        } else if let Some(rows) = rows_for_key(&event.key(), picked, count) {
            event.prevent_default();
            if let Some((pass, entry)) = source.with(|listing| listing.first_entry(rows)) {
                listener.pick(&pass, entry.id);
            }
        }
    });
    let (window, top_px) = viewport.window(scroll_px);
    let active = picked.filter(|row| window.contains(row)).map(row_id);
    let rows: Html = props.source.with(|listing| {
        window
            .filter_map(|index| Some(row(&listener, props, listing.get(index)?, index, count)))
            .collect()
    });
    html! {
        <div ref={node} class="log-list" role="listbox" aria-label="Heard, newest first" tabindex="0"
            aria-activedescendant={active} {onkeydown} onscroll={move |_| redraw.force_update()}>
            <div class="log-rows" style={format!("height:{}px;--row:{ROW_REM}rem", viewport.content_px())}>
                <div style={format!("transform:translateY({top_px}px)")}>{ rows }</div>
            </div>
        </div>
    }
}

fn row_id(index: usize) -> String {
    format!("log-row-{index}")
}

fn row(listener: &Listener, props: &ListProps, row: Row, index: usize, count: usize) -> Html {
    let (class, key, onclick, content) = match row {
        Row::Entry(pass, entry) => {
            let (key, id) = (format!("{}/{}", pass.0, entry.id), entry.id);
            let pick = listener.callback(move |listener, _| {
                listener.pick(&pass, id);
                show_detail();
            });
            (
                "entry",
                key,
                Some(pick),
                html! { <EntryView {entry} reader={props.reader.clone()} dated={props.dated} /> },
            )
        }
        Row::Gap(gap) => {
            let text = format!(
                "Gap: no audio for {:.1} s from {}",
                gap.length_s,
                words::offset(gap.offset_s)
            );
            (
                "log-gap",
                format!("gap{index}"),
                None,
                html! { <span><Glyph icon={Icon::Warning} />{ " " }{ text }</span> },
            )
        }
        Row::Heading(id) => {
            let heading = listener.log.pass(&id).map(|pass| {
                html! {
                    <>
                        <strong>{ props.source.names.borrow().of(&pass) }</strong>
                        <span class="muted small">{ pass_contents(&pass) }</span>
                        if pass.simulated { <Badge>{ "simulated" }</Badge> }
                    </>
                }
            });
            ("log-heading", id.0, None, heading.unwrap_or_default())
        }
    };
    html! {
        <div {key} {class} id={row_id(index)} role="option" aria-selected={(props.picked == Some(index)).to_string()}
            aria-disabled={onclick.is_none().then_some("true")} {onclick}
            aria-posinset={(index + 1).to_string()} aria-setsize={count.to_string()}>
            { content }
        </div>
    }
}
