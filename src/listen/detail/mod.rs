//! All about one entry: meaning first, then text, then signal and bytes.

mod picture;
mod values;

use std::rc::Rc;

use beaconscope_ax25::fcs;
use beaconscope_modem::Mode;
use beaconscope_station::{Content, Description, FrameRecord, Record};
use yew::prelude::*;

use super::incoming::morse_text;
use super::log::{Reader, addresses, binary_payload, signal_bars, warnings};
use crate::route::{self, Place};
use crate::state::listener::sentence;
use crate::state::{Entry, PassId, use_listener};
use crate::ui::{
    Badge, Button, CopyButton, FrameHex, Glyph, HexView, Icon, Notice, Panel, Term, Tone,
};
use crate::words;

#[derive(Properties)]
pub struct DetailProps {
    pub entry: Option<(PassId, Rc<Entry>)>,
    /// Otherwise it follows the latest.
    pub picked: bool,
    pub reader: Reader,
}

impl PartialEq for DetailProps {
    fn eq(&self, other: &Self) -> bool {
        let identity = |props: &Self| {
            (
                props.entry.as_ref().map(|(_, entry)| Rc::as_ptr(entry)),
                props.picked,
            )
        };
        identity(self) == identity(other) && self.reader == other.reader
    }
}

#[component]
pub fn Detail(props: &DetailProps) -> Html {
    let listener = use_listener();
    let Some((pass, entry)) = &props.entry else {
        return html! { <Panel title="From sound to meaning" class="log-detail">{ introduction() }</Panel> };
    };
    let record = &entry.record;
    let description = props.reader.describe(record);
    // What is being read must not be replaced by the next frame.
    let (id, pass_id) = (entry.id, pass.clone());
    let onfocusin =
        listener.callback(move |listener, _| listener.log.pick(Some((pass_id.clone(), id))));
    let actions = props.picked.then(|| html! {
        <Button small=true icon={Icon::Up} onclick={listener.callback(|listener, _| listener.log.pick(None))}>
            { "Follow the latest" }
        </Button>
    });
    html! {
        <Panel title={if props.picked { "Picked" } else { "Latest" }} class="log-detail" {actions}>
            <div class="log-detail-body stack" {onfocusin}>
                <div class="log-detail-head row">
                    <h3>{ addresses(record, &description) }</h3>
                    if listener.log.pass(pass).is_some_and(|pass| pass.simulated) { <Badge>{ "simulated" }</Badge> }
                    if record.is_repaired() { <Badge tone={Tone::Warn}><Term word="repaired" /></Badge> }
                </div>
                { contents(entry, &description) }
            </div>
        </Panel>
    }
}

fn contents(entry: &Rc<Entry>, description: &Description) -> Html {
    let (record, warnings) = (&entry.record, warnings(description));
    html! {
        <>
            if !warnings.is_empty() {
                <Notice tone={Tone::Warn}>for warning in &warnings { <p>{ sentence(warning) }</p> }</Notice>
            }
            { for description.telemetry.iter().map(values::view) }
            { match &record.content {
                Content::Picture(_) => html! { <picture::PictureView entry={entry.clone()} /> },
                Content::Morse(morse) => html! {
                    <>
                        <p class="code">{ morse_text(morse) }</p>
                        if !morse.doubtful.is_empty() { <p class="muted small">{ "Underlined letters are doubtful." }</p> }
                    </>
                },
                _ if description.text.is_empty() => html! { <p class="muted small">{ "It has no payload." }</p> },
                _ if binary_payload(record).is_some() => html! {
                    <details>
                        <summary class="small">{ "The binary payload as text" }</summary>
                        <p class="code">{ &description.text }</p>
                    </details>
                },
                _ => html! { <p class="code">{ &description.text }</p> },
            } }
            if let Some(frame) = record.frame_bytes() { { onward(frame, record.mode) } }
            <dl class="facts">{ facts(record) }</dl>
            if let Some(frame) = record.frame_bytes() {
                <FrameHex bytes={Rc::<[u8]>::from(frame)} />
            } else if let Content::Payload(payload) = &record.content {
                <HexView bytes={Rc::<[u8]>::from(&payload.bytes[..])} />
            }
        </>
    }
}

fn onward(frame: &[u8], mode: Option<Mode>) -> Html {
    let link =
        |place| route::frame_link(place, frame, mode.unwrap_or(Mode::Afsk1200).name()).href();
    html! {
        <div class="row">
            <a class="button small" href={link(Place::Explore)}><Glyph icon={Icon::Layers} />{ "Open in Explore" }</a>
            <a class="button small" href={link(Place::Build)}><Glyph icon={Icon::Build} />{ "Open in Build" }</a>
            <CopyButton text={hex::encode(frame)}>{ "Copy hex" }</CopyButton>
        </div>
    }
}

fn fact(name: impl Into<Html>, value: impl Into<Html>) -> Html {
    html! { <><dt>{ name.into() }</dt><dd>{ value.into() }</dd></> }
}

fn term(word: &'static str, text: &'static str) -> Html {
    html! { <Term {word}>{ text }</Term> }
}

fn facts(record: &Record) -> Html {
    let mut facts = Vec::new();
    facts.extend(
        record
            .time
            .map(|time| fact("Time", words::date_time(time, 3) + " UTC")),
    );
    facts.extend(record.offset_s.map(|from_s| {
        let length = record
            .end_s
            .map(|to_s| format!(", for {:.2} s", to_s - from_s));
        fact(
            "In the audio",
            format!("at {}{}", words::offset(from_s), length.unwrap_or_default()),
        )
    }));
    facts.extend(record.mode.map(|mode| {
        let word = match mode {
            Mode::Afsk1200 => "AFSK",
            Mode::Fsk1200 => "FSK",
            Mode::Cw => "CW",
            Mode::Sstv => "SSTV",
            _ => "G3RUH",
        };
        fact("Sent as", term(word, mode.label()))
    }));
    facts.extend(
        record
            .snr_db()
            .map(|snr_db| fact(term("SNR", "SNR"), signal_bars(snr_db))),
    );
    match &record.content {
        Content::Frame(frame) => facts.extend(frame_facts(frame)),
        Content::Morse(morse) => {
            facts.push(fact(
                "Speed",
                html! { <>{ format!("{:.0} ", morse.wpm) }<Term word="WPM" /></> },
            ));
            facts.push(fact("Tone", format!("{:.0} Hz", morse.tone_hz)));
        }
        _ => {}
    }
    facts.into_iter().collect()
}

fn frame_facts(frame: &FrameRecord) -> Vec<Html> {
    let mut facts = Vec::new();
    if let Some(signal) = frame.signal {
        facts.push(fact(
            "Measured rate",
            html! { <>{ format!("{:.1} ", signal.baud) }<Term word="baud" /></> },
        ));
        let tones = signal.mark_hz.zip(signal.space_hz);
        facts.extend(tones.map(|(mark_hz, space_hz)| {
            fact(
                "Measured tones",
                format!("{mark_hz:.0} and {space_hz:.0} Hz"),
            )
        }));
        facts.extend(
            signal
                .tilt_db
                .map(|tilt_db| fact(term("tilt", "Tilt"), words::signed_db(tilt_db))),
        );
    }
    let verdict = match frame.repaired_bits {
        0 if frame.signal.is_none() => "worked out from the bytes".to_owned(),
        0 => "good".to_owned(),
        bits => format!(
            "good after repairing {}",
            words::count(bits as usize, "bit", "bits")
        ),
    };
    facts.push(fact(
        term("FCS", "FCS"),
        format!("0x{:04X}, {verdict}", fcs::compute(&frame.bytes)),
    ));
    facts.push(fact(
        "Length",
        words::count(frame.bytes.len(), "byte", "bytes") + " and the FCS",
    ));
    facts
}

fn introduction() -> Html {
    html! {
        <ol class="log-steps">
            <li>
                <strong>{ "Sound" }</strong>
                { "A radio, a recording or the demo brings a satellite's " }<Term word="beacon" />{ " as two quick tones." }
            </li>
            <li>
                <strong>{ "Frames" }</strong>
                { "The tones are bits, and the bits are an " }<Term word="AX.25" />{ " " }<Term word="frame" />
                { ": who sent it, and what they said." }
            </li>
            <li>
                <strong>{ "Meaning" }</strong>
                { "Inside is " }<Term word="telemetry" />
                { ", such as the battery's voltage. It shows here, and leads on to its plot." }
            </li>
        </ol>
    }
}
