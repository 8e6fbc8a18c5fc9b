//! How soon a frame shows after its closing flag.

use anyhow::Result;

use super::decoders::Decoders;
use super::report::Table;
use super::signal;

/// A few seconds of each.
const RUNS: [(&str, usize); 2] = [("afsk1200", 10), ("fsk9600", 40)];

pub fn measure(decoders: &Decoders) -> Result<String> {
    let mut table = Table::new("signal|frames heard|median delay|longest");
    for (mode, count) in RUNS {
        eprintln!("Listening to {mode}");
        let lines = signal::text_file(decoders, &signal::packets(count))?;
        let wav = signal::noisy(decoders, &format!("{mode} --gap 0"), &lines, 0.0)?;
        let mut delays_ms = decoders.live(&wav)?;
        delays_ms.sort_by(f64::total_cmp);
        table.push(vec![
            format!("`{mode}`"),
            format!("{} of {count}", delays_ms.len()),
            format!("{:.0} ms", delays_ms[delays_ms.len() / 2]),
            format!("{:.0} ms", delays_ms[delays_ms.len() - 1]),
        ]);
    }
    Ok(table.to_string())
}
