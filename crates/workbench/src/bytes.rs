//! Bytes as people type and paste them.

use std::fmt::Write;

const C_BYTES_PER_LINE: usize = 12;

/// Reads hex with any usual separators, with or without `0x`, so that a C array's body pastes too.
pub(crate) fn parse_hex(text: &str) -> Result<Vec<u8>, String> {
    let is_separator = |c: char| c.is_whitespace() || ",:;-{}[]\u{feff}".contains(c);
    let mut bytes = Vec::new();
    for word in text.split(is_separator) {
        let digits = word.replace("\\x", "");
        let prefixed = digits.strip_prefix("0x").or(digits.strip_prefix("0X"));
        let digits = prefixed.unwrap_or(&digits);
        if let Some(bad) = digits.chars().find(|c| !c.is_ascii_hexdigit()) {
            return Err(format!(
                "{bad:?} is not a hex digit: use 0 to 9 and A to F."
            ));
        }
        let padding = if prefixed.is_some() && digits.len() == 1 {
            "0"
        } else {
            ""
        };
        let run = hex::decode(format!("{padding}{digits}")).map_err(|_| {
            let byte = bytes.len() + digits.len() / 2 + 1;
            format!("Byte {byte} has only one digit: each byte needs two.")
        })?;
        bytes.extend(run);
    }
    Ok(bytes)
}

pub(crate) fn spaced_hex(bytes: &[u8]) -> String {
    let pairs: Vec<_> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    pairs.join(" ")
}

/// Reads one byte in hex, such as `F0` or `0xF0`.
pub(crate) fn parse_byte(text: &str) -> Result<u8, String> {
    let text = text.trim().to_ascii_lowercase();
    u8::from_str_radix(text.strip_prefix("0x").unwrap_or(&text), 16)
        .map_err(|_| "Give one byte in hex, from 00 to FF.".into())
}

/// A frame as C source for flight software.
pub(crate) fn c_array(frame: &[u8], fcs: Option<u16>) -> String {
    let comment = match fcs.map(u16::to_le_bytes) {
        Some([low, high]) => format!(
            "AX.25 frame without flags or FCS. Its FCS is sent as 0x{low:02x}, 0x{high:02x}."
        ),
        None => "The packet, without its framing's sync word, length or parity.".into(),
    };
    let mut source = format!(
        "/* {comment} */\nstatic const unsigned char frame[{}] = {{\n",
        frame.len()
    );
    for line in frame.chunks(C_BYTES_PER_LINE) {
        source += "   ";
        for byte in line {
            let _ = write!(source, " 0x{byte:02x},");
        }
        source.push('\n');
    }
    source + "};\n"
}
