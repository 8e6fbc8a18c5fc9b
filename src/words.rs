//! Numbers and times as people read them.

use jiff::Timestamp;

/// "1 frame", "12,345 frames".
pub fn count(number: usize, one: &str, many: &str) -> String {
    format!("{} {}", grouped(number), if number == 1 { one } else { many })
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

/// "2023-05-03 07:38:56 UTC".
pub fn utc(time: Timestamp) -> String {
    time.strftime("%Y-%m-%d %H:%M:%S UTC").to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_carries_into_the_minutes() {
        assert_eq!([0.04, 59.96, 3725.25].map(offset), ["0:00.0", "1:00.0", "1:02:05.3"]);
    }

    #[test]
    fn counts_are_grouped() {
        let counts = [0, 1, 1_000_050].map(|number| count(number, "pass", "passes"));
        assert_eq!(counts, ["0 passes", "1 pass", "1,000,050 passes"]);
    }
}
