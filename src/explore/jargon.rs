//! Sentences whose jargon explains itself.

use yew::prelude::*;

use crate::ui::Term;
use crate::words::isolate;

/// Words that the site's glossary knows.
const WORDS: [&str; 7] = [
    "AX.25",
    "FCS",
    "NRZI",
    "SSID",
    "callsign",
    "payload",
    "telemetry",
];
const ASCII: &str =
    "The table that gives every letter, digit and sign a number: A is 65, B is 66, and so on.";
const HEX: &str = "A number that starts with 0x is in hex, or base 16. After 9 come A to F, for 10 to 15, \
                   so 0x4B is 4 × 16 + 11 = 75.";

/// `text`, with the first use of each piece of jargon made a term.
pub fn with_terms(text: &str) -> Html {
    let mut seen = Vec::new();
    let piece = |piece: &str| {
        let word = piece.trim_end_matches([' ', '.', ',', ':']);
        let (name, meaning) = match WORDS.into_iter().find(|known| *known == word) {
            Some(known) => (known, None),
            None if word == "ASCII" => ("ASCII", Some(ASCII)),
            None if word.starts_with("0x") => ("hex", Some(HEX)),
            None => return Html::from(piece),
        };
        if seen.contains(&name) {
            return Html::from(piece);
        }
        seen.push(name);
        html! { <><Term word={name} meaning={meaning.map(AttrValue::from)}>{ word }</Term>{ &piece[word.len()..] }</> }
    };
    isolate(text).split_inclusive(' ').map(piece).collect()
}
