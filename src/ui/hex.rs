//! Bytes in hex and as text, coloured by the field that they belong to.

use std::ops::Range;
use std::rc::Rc;

use yew::prelude::*;

const BYTES_PER_LINE: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HexSpan {
    pub range: Range<usize>,
    /// A `field-` or `series-` class.
    pub class: &'static str,
    pub label: AttrValue,
}

#[derive(PartialEq, Properties)]
pub struct HexViewProps {
    pub bytes: Rc<[u8]>,
    /// Where spans overlap, the later one shows.
    #[prop_or_default]
    pub spans: Vec<HexSpan>,
}

/// A character for each byte: a dot where it is not printable.
pub fn dotted(bytes: &[u8]) -> String {
    bytes
        .iter()
        .map(|&byte| {
            if (b' '..=b'~').contains(&byte) {
                char::from(byte)
            } else {
                '·'
            }
        })
        .collect()
}

#[component]
pub fn HexView(props: &HexViewProps) -> Html {
    let cell = |at: usize| {
        let span = props.spans.iter().rfind(|span| span.range.contains(&at));
        let class = span.map(|span| {
            classes!(
                "tinted",
                span.class,
                (span.range.start == at).then_some("first")
            )
        });
        html! {
            <span {class} title={span.map(|span| span.label.clone())}>{ format!("{:02x}", props.bytes[at]) }</span>
        }
    };
    let line = |(index, bytes): (usize, &[u8])| {
        let start = index * BYTES_PER_LINE;
        html! {
            <div class="hex-line">
                <span class="hex-offset">{ format!("{start:03x}") }</span>
                <span class="hex-bytes">{ for (start..start + bytes.len()).map(cell) }</span>
                <span class="hex-text">{ dotted(bytes) }</span>
            </div>
        }
    };
    let mut legend: Vec<_> = props
        .spans
        .iter()
        .filter(|span| !span.range.is_empty())
        .collect();
    legend.dedup_by_key(|span| (span.class, span.label.clone()));
    html! {
        <div class="hex">
            <div class="hex-dump">{ for props.bytes.chunks(BYTES_PER_LINE).enumerate().map(line) }</div>
            if !legend.is_empty() {
                <ul class="hex-legend row" aria-label="Fields, in order">
                    for span in legend {
                        <li class={classes!("badge", span.class)}>{ super::text(&span.label) }</li>
                    }
                </ul>
            }
        </div>
    }
}
