//! Numbers and times as people read them.

use jiff::Timestamp;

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

// These cut up the ISO form, since `strftime` would add 12 kB to the site.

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
    format!("{time:.0}").split('T').skip(1).collect()
}

/// "20230503_073856Z", for a file's name.
pub fn stamp(time: Timestamp) -> String {
    format!("{time:.0}")
        .replace('T', "_")
        .replace(['-', ':'], "")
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
