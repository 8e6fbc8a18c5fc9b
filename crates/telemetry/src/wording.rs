//! Small pieces of the sentences that errors and warnings are made of.

/// How many choices a message lists before it trails off.
const MAX_LISTED: usize = 12;
/// How much of a stranger's text a message repeats.
const MAX_QUOTED_CHARS: usize = 40;

/// `a, b or c`.
pub(crate) fn one_of<T: ToString>(choices: impl IntoIterator<Item = T>) -> String {
    let choices = choices.into_iter().take(MAX_LISTED + 1);
    let mut words: Vec<_> = choices.map(|choice| choice.to_string()).collect();
    if let Some(overflow) = words.get_mut(MAX_LISTED) {
        *overflow = "another".into();
    }
    match words.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => String::new(),
    }
}

/// `1 byte`, `2 bytes`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Text in quotes, shortened, with control characters escaped.
pub(crate) fn quote(text: impl AsRef<[u8]>) -> String {
    let text = String::from_utf8_lossy(text.as_ref());
    let mut chars = text.chars();
    let shown: String = chars.by_ref().take(MAX_QUOTED_CHARS).collect();
    format!(
        "{shown:?}{}",
        if chars.next().is_some() { "..." } else { "" }
    )
}

/// The choice that `word` most likely misspells.
pub(crate) fn nearest<'a>(
    word: &str,
    choices: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word: String = word
        .to_lowercase()
        .chars()
        .take(MAX_QUOTED_CHARS * 2)
        .collect();
    let distance = |choice: &str| strsim::osa_distance(&word, &choice.to_lowercase());
    let scored = choices.into_iter().map(|choice| (distance(choice), choice));
    let (edits, choice) = scored.min()?;
    (edits <= word.len().div_ceil(4)).then_some(choice)
}

/// `Battery voltage` for `battery_voltage`.
pub(crate) fn label_for(name: &str) -> String {
    let mut label = name.replace('_', " ");
    if let Some(first) = label.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    label
}

/// A number followed by its unit, if it has one.
pub(crate) fn with_unit(number: impl std::fmt::Display, unit: &str) -> String {
    match unit {
        "" | "°" => format!("{number}{unit}"),
        _ => format!("{number} {unit}"),
    }
}
