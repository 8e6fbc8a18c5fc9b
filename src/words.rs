//! Numbers, times and foreign text as people read them.

use std::borrow::Cow;

use jiff::Timestamp;

/// Text from a frame, a file name, a format or a link, made unable to reorder what stands beside it.
///
/// The embeddings, overrides and isolates of Unicode's bidirectional algorithm (UAX #9) are dropped,
/// and right-to-left writing is closed with a left-to-right mark. Unlike `<bdi>`, this also works
/// in an option, an attribute, a drawing and the middle of a sentence.
pub fn isolate(text: &str) -> Cow<'_, str> {
    const LEFT_TO_RIGHT_MARK: char = '\u{200e}';
    let is_control = |letter| matches!(letter, '\u{61c}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_right_to_left = |letter| matches!(letter, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}' | '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}');
    if !text.contains(is_control) && !text.contains(is_right_to_left) {
        return text.into();
    }
    let mut text = text.replace(is_control, "");
    if text.contains(is_right_to_left) && !text.ends_with(LEFT_TO_RIGHT_MARK) {
        text.push(LEFT_TO_RIGHT_MARK);
    }
    text.into()
}

/// "1 frame", "12,345 frames".
pub fn count(number: usize, one: &str, many: &str) -> String {
    format!(
        "{} {}",
        grouped(number),
        if number == 1 { one } else { many }
    )
}

pub fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// "1:05", or "2:01:05" from an hour on.
pub fn duration(seconds: f64) -> String {
    let seconds = seconds as u64;
    match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}

/// A place in audio, to a tenth of a second: "1:05.3".
pub fn offset(seconds: f64) -> String {
    let tenths = (seconds * 10.0).round() as u64;
    format!("{}.{}", duration((tenths / 10) as f64), tenths % 10)
}

/// "2023-05-03 07:38:56", with this many decimals.
pub fn date_time(time: Timestamp, decimals: usize) -> String {
    format!("{time:.decimals$}")
        .replace('T', " ")
        .replace('Z', "")
}

/// "2023-05-03 07:38:56 UTC".
pub fn utc(time: Timestamp) -> String {
    date_time(time, 0) + " UTC"
}

/// "07:38:56Z".
pub fn time_of_day(time: Timestamp) -> String {
    time.strftime("%H:%M:%SZ").to_string()
}

/// "20230503_073856Z", for a file's name.
pub fn stamp(time: Timestamp) -> String {
    time.strftime("%Y%m%d_%H%M%SZ").to_string()
}

/// "20230503_073856.977Z", for the name of a recording, whose frames take their times from it.
pub fn exact_stamp(time: Timestamp) -> String {
    time.strftime("%Y%m%d_%H%M%S%.3fZ").to_string()
}

/// A number as people type it, with a decimal point or comma.
pub fn number(text: &str) -> Option<f64> {
    let number: f64 = text
        .trim()
        .replace(',', ".")
        .replace('−', "-")
        .parse()
        .ok()?;
    number.is_finite().then_some(number)
}

/// A place in a band: a radio frequency, or an offset from a centre that is not known.
pub fn frequency(hz: f64) -> String {
    if hz >= 1e6 {
        megahertz(hz)
    } else {
        format!("{:+.0} kHz", hz / 1e3)
    }
}

/// A frequency, to the nearest kilohertz.
pub fn megahertz(frequency_hz: f64) -> String {
    format!("{:.3} MHz", frequency_hz / 1e6)
}

/// With its sign, which is a plus for what rounds to zero.
pub fn signed_db(db: f32) -> String {
    format!("{:+.1} dB", (db * 10.0).round() / 10.0 + 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_carries_into_the_minutes() {
        assert_eq!(
            [0.04, 59.96, 3725.25].map(offset),
            ["0:00.0", "1:00.0", "1:02:05.3"]
        );
    }

    #[test]
    fn a_time_is_cut_and_never_rounded_up() {
        let time = "2023-05-03T07:38:56.977Z".parse().unwrap();
        assert_eq!(utc(time), "2023-05-03 07:38:56 UTC");
        assert_eq!(date_time(time, 3), "2023-05-03 07:38:56.977");
        assert_eq!(
            [time_of_day(time), stamp(time)],
            ["07:38:56Z", "20230503_073856Z"]
        );
    }

    #[test]
    fn isolated_text_has_no_override_and_ends_left_to_right() {
        for (text, isolated) in [
            ("Батарея", "Батарея"),
            ("Volts\u{202e}", "Volts"),
            ("\u{2069}\u{2067}a\u{200f}", "a"),
            ("מתח", "מתח\u{200e}"),
        ] {
            assert_eq!(isolate(text), isolated);
            assert_eq!(isolate(isolated), isolated);
        }
    }

    #[test]
    fn no_level_is_minus_zero() {
        assert_eq!(
            [-0.04, -0.06, 5.0].map(signed_db),
            ["+0.0 dB", "-0.1 dB", "+5.0 dB"]
        );
    }

    #[test]
    fn counts_are_grouped() {
        let counts = [0, 1, 1_000_050].map(|number| count(number, "pass", "passes"));
        assert_eq!(counts, ["0 passes", "1 pass", "1,000,050 passes"]);
    }
}
