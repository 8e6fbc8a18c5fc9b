//! Small pieces of wording that many sentences share.

/// "1 bit", "2 bits".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "+0.82", "−1.04".
pub(crate) fn signed(value: f32) -> String {
    format!("{value:+.2}").replace('-', "−")
}

pub(crate) fn digit(bit: bool) -> char {
    if bit { '1' } else { '0' }
}

pub(crate) fn digits(bits: impl IntoIterator<Item = bool>) -> String {
    bits.into_iter().map(digit).collect()
}

/// The ASCII character, if it can be printed.
pub(crate) fn printable(code: u8) -> Option<char> {
    (b' '..=b'~').contains(&code).then_some(char::from(code))
}

/// "'K'", or "a space".
pub(crate) fn quoted(character: char) -> String {
    match character {
        ' ' => "a space".into(),
        _ => format!("'{character}'"),
    }
}

/// `text`, cut to at most `most` characters with an ellipsis.
pub(crate) fn shorten(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        return text.into();
    }
    let kept = text.chars().take(most.saturating_sub(1));
    kept.chain(['…']).collect()
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    let first = characters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(characters).collect()
}

/// "128 + 16 + 4 + 2 = 150": the place values of a byte's ones.
pub(crate) fn sum_of_places(byte: u8) -> String {
    let places = (0..8).rev().map(|place| byte & 1 << place);
    let terms: Vec<String> = places.filter(|&p| p > 0).map(|p| p.to_string()).collect();
    match terms.len() {
        0 | 1 => byte.to_string(),
        _ => format!("{} = {byte}", terms.join(" + ")),
    }
}
