//! When an entry was heard, how it was sent, and what checked it.

use beaconscope_modem::{Link, Mode};
use beaconscope_station::{Content, Description, Dissection, FrameRecord, PartKind, Record};
use yew::prelude::*;

use crate::listen::log::{dissect, signal_bars};
use crate::ui::Term;
use crate::words;

fn fact(name: impl Into<Html>, value: impl Into<Html>) -> Html {
    html! { <><dt>{ name.into() }</dt><dd>{ value.into() }</dd></> }
}

fn term(word: &'static str, text: &'static str) -> Html {
    html! { <Term {word}>{ text }</Term> }
}

pub fn view(record: &Record, description: &Description) -> Html {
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
            if length.is_some() {
                "In the audio"
            } else {
                "In the pass"
            },
            format!("at {}{}", words::offset(from_s), length.unwrap_or_default()),
        )
    }));
    facts.extend(
        record
            .frequency_hz
            .map(|hz| fact("Frequency", format!("{:.4} MHz", hz / 1e6))),
    );
    facts.extend(record.mode_label().map(|label| {
        let word = match (record.link(), record.mode) {
            (Some(link), _) => glossary_word(link),
            (_, Some(Mode::Cw)) => "CW".into(),
            (_, Some(Mode::Sstv)) => "SSTV".into(),
            _ => String::new(),
        };
        fact("Sent as", html! { <Term {word}>{ label }</Term> })
    }));
    facts.extend(
        record
            .snr_db()
            .map(|snr_db| fact(term("SNR", "SNR"), signal_bars(snr_db))),
    );
    match &record.content {
        Content::Frame(frame) => {
            facts.extend(signal_facts(frame, record.frequency_hz.is_some()));
            facts.extend(
                dissect(record, description)
                    .iter()
                    .flat_map(|packet| packet_facts(frame, packet)),
            );
        }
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

fn signal_facts(frame: &FrameRecord, has_frequency: bool) -> Vec<Html> {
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
        facts.extend(
            signal
                .carrier_hz
                .filter(|_| !has_frequency)
                .map(|hz| fact("Measured carrier", format!("{hz:.0} Hz"))),
        );
    }
    facts
}

fn glossary_word(link: Link) -> String {
    match link.framing().name() {
        "g3ruh" => "G3RUH".into(),
        _ => link.modulation().label(),
    }
}

fn packet_facts(frame: &FrameRecord, packet: &Dissection) -> Vec<Html> {
    let csp = packet
        .parts()
        .into_iter()
        .filter(|part| part.kind == PartKind::Csp);
    let mut facts: Vec<_> = csp
        .map(|part| fact(term("CSP", "CSP header"), part.value))
        .collect();
    if frame.corrected_bytes > 0 {
        let bytes = words::count(frame.corrected_bytes as usize, "byte", "bytes");
        facts.push(fact(term("corrected", "Corrected"), bytes));
    }
    let has_fcs = packet.bytes_with_fcs().len() > frame.bytes.len();
    facts.extend(packet.checksum().map(|checksum| {
        let verdict = match frame.repaired_bits {
            0 if has_fcs && frame.signal.is_none() => "worked out from the bytes".to_owned(),
            0 => "good".to_owned(),
            bits => format!(
                "good after repairing {}",
                words::count(bits as usize, "bit", "bits")
            ),
        };
        let value = format!("0x{}, {verdict}", checksum.hex.to_uppercase());
        fact(html! { <Term word={checksum.name} /> }, value)
    }));
    let length = words::count(frame.bytes.len(), "byte", "bytes");
    facts.push(fact(
        "Length",
        length + if has_fcs { " and the FCS" } else { "" },
    ));
    facts
}
