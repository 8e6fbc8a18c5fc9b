//! What is typed into a cell, as a TOML value.

use super::{Column, FieldType, TableField};
use crate::format::quoted;

/// The most bytes that a field of a fixed size has.
pub(super) const MAX_SIZE: usize = 2000;

pub(super) fn size(field: &TableField) -> Result<u32, String> {
    let (most, or_rest) = match field.kind {
        FieldType::Bits => (64, ""),
        _ => (MAX_SIZE as u32, ". Only the last field can take the rest"),
    };
    let size = field.get(Column::Size).trim().parse().ok();
    size.filter(|size| (1..=most).contains(size))
        .ok_or_else(|| format!("Give 1 to {most}{or_rest}"))
}

/// A number, or a fraction such as `3.3/4096`, which is how data sheets give a scale.
pub fn parse_number(text: &str) -> Result<f64, &'static str> {
    if text.contains(',') {
        return Err("Write a decimal point, and no comma");
    }
    let text = text.replace('\u{2212}', "-");
    let (above, below) = text.split_once('/').unwrap_or((&text, "1"));
    let [above, below] = [above, below].map(|part| part.trim().parse().unwrap_or(f64::NAN));
    let quotient: f64 = above / below;
    quotient
        .is_finite()
        .then_some(quotient)
        .ok_or("Give a number, such as 0.01 or 1/256")
}

/// The same as TOML, where a whole number keeps all of its digits.
pub(super) fn number(text: &str) -> Result<String, &'static str> {
    match text.replace('\u{2212}', "-").parse::<i64>() {
        Ok(whole) => Ok(whole.to_string()),
        Err(_) => parse_number(text).map(|number| format!("{number:?}")),
    }
}

/// A comment that keeps a fraction as it was typed, since TOML has only its quotient.
pub(super) fn fraction_comment(text: &str) -> String {
    match number(text) {
        Ok(_) if text.contains('/') => format!(" # {}", text.replace(char::is_whitespace, "")),
        _ => String::new(),
    }
}

/// A message of the definition language, in the table's words.
pub(super) fn in_table_words(message: &str) -> String {
    const WORDS: [(&str, &str); 15] = [
        (
            "`example` does not suit its field",
            "the example does not fit",
        ),
        (
            "`range` has its lowest value first",
            "the lowest value is above the highest",
        ),
        (
            "`yellow` has its lowest value first",
            "“Yellow below” is over “Yellow above”",
        ),
        (
            "`red` has its lowest value first",
            "“Red below” is over “Red above”",
        ),
        ("`red`", "a red limit"),
        ("`yellow`", "the yellow one"),
        ("`range`", "the lowest and highest values"),
        ("`enum`", "the list of named states"),
        ("`label`", "the name"),
        ("`id`", "the format's name"),
        ("`source`", "the callsign"),
        ("`prefix`", "“Starts with”"),
        ("`constant`", "“Starts with”"),
        ("`sync`", "“Starts with”"),
        ("`mode`", "the link"),
    ];
    // What follows the semicolon says what to write in TOML.
    let fault = match message.split_once("; ") {
        Some((fault, advice)) if advice.starts_with("write") || advice.contains('`') => fault,
        _ => message,
    };
    let text = WORDS.iter().fold(fault.to_owned(), |text, (key, words)| {
        text.replace(key, words)
    });
    let article = if text.starts_with('`') { "the " } else { "" };
    format!("{article}{}", text.replace('`', ""))
}

/// `0=Off, 1=On`. A name with no number follows the one before.
pub(super) fn states(text: &str) -> Result<String, String> {
    let mut entries: Vec<(i64, &str)> = Vec::new();
    for entry in text
        .split([',', ';'])
        .map(str::trim)
        .filter(|entry| !entry.is_empty())
    {
        let next = entries.last().map_or(0, |(code, _)| code.saturating_add(1));
        let (code, name) = match entry.split_once(['=', ':']) {
            Some((code, name)) => (code.trim().parse().ok(), name.trim()),
            None => (Some(next), entry),
        };
        match code.filter(|_| !name.is_empty()) {
            None => {
                return Err(format!(
                    "Write {entry:?} as a number and a name, such as 1=On"
                ));
            }
            Some(code) if entries.iter().any(|(other, _)| *other == code) => {
                return Err(format!("{code} is named twice"));
            }
            Some(code) => entries.push((code, name)),
        }
    }
    let entries: Vec<_> = entries
        .into_iter()
        .map(|(code, name)| format!("{code} = {}", quoted(name)))
        .collect();
    Ok(format!("{{ {} }}", entries.join(", ")))
}

/// What is not plainly of the field's kind goes as text, for the definition's own reader to judge.
pub(super) fn example(kind: FieldType, text: &str) -> String {
    match (kind, text.to_ascii_lowercase().as_str()) {
        (FieldType::Bool | FieldType::Flag, "yes" | "true" | "on" | "1") => "true".into(),
        (FieldType::Bool | FieldType::Flag, "no" | "false" | "off" | "0") => "false".into(),
        _ if kind.has(Column::Scale) => number(text).unwrap_or_else(|_| quoted(text)),
        _ => quoted(text),
    }
}
