//! The speed of each mode on a signal of its own kind.

use anyhow::Result;

use super::corpus::duration_s;
use super::decoders::{Decoded, Decoders};
use super::report::{ABSENT, Table, real_time};
use super::signal;

const MORSE: &str =
    "CQ CQ DE N0CALL BEACON 1 BATTERY 7R8 V PANELS 412 MA RADIO 21 C ALL NOMINAL 73";
/// About half a minute of each.
const PACKET_MODES: [(&str, usize); 4] = [
    ("afsk1200", 25),
    ("fsk1200", 25),
    ("fsk4800", 60),
    ("fsk9600", 80),
];

pub fn measure(decoders: &Decoders) -> Result<String> {
    let mut table =
        Table::new("mode|length|sent|heard|in `auto`|alone|`auto`|`auto` in Chromium|`atest -P+`");
    let mut add = |mode: &str, sending: &str, input: &std::path::Path, sent: usize| -> Result<()> {
        eprintln!("Decoding {mode}");
        let wav = signal::noisy(decoders, sending, input, 0.0)?;
        let seconds = duration_s(decoders.shell, &wav)?;
        let alone = decoders.native(&wav, &format!("--format json --mode {mode}"))?;
        let auto = decoders.native(&wav, "--format json --mode auto")?;
        let pace = |decoded: &Decoded| real_time(seconds, decoded.seconds);
        table.push(vec![
            format!("`{mode}`"),
            format!("{seconds:.0} s"),
            sent.to_string(),
            alone.lines.len().to_string(),
            auto.lines.len().to_string(),
            pace(&alone),
            pace(&auto),
            decoders
                .tab(&wav, "auto")?
                .as_ref()
                .map_or(ABSENT.into(), pace),
            pace(&decoders.atest(&wav, 1200, false)?),
        ]);
        Ok(())
    };
    for (mode, count) in PACKET_MODES {
        add(
            mode,
            mode,
            &signal::text_file(decoders, &signal::packets(count))?,
            count,
        )?;
    }
    add("cw", "cw", &signal::text_file(decoders, MORSE)?, 1)?;
    add(
        "sstv",
        "martin2",
        &decoders.shell.root.join("www/icons/icon-512.png"),
        1,
    )?;
    Ok(format!(
        "Records (frames, messages or pictures), and speed as a multiple of real time.\n\n{table}"
    ))
}
