//! A definition's text, from a file as an editor saved it.

use super::{DefinitionError, MAX_DEFINITION_BYTES};

pub(crate) fn file_text(file: &[u8]) -> Result<String, DefinitionError> {
    if file.len() > MAX_DEFINITION_BYTES * 2 + 2 {
        return Err(DefinitionError::too_large());
    }
    // A definition begins with ASCII, so a zero in its first two bytes gives UTF-16 away.
    let unit: fn([u8; 2]) -> u16 = match file {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => u16::from_be_bytes,
        _ => return utf_8(file),
    };
    let units: Vec<_> = file.as_chunks().0.iter().copied().map(unit).collect();
    Ok(String::from_utf16_lossy(&units))
}

fn utf_8(file: &[u8]) -> Result<String, DefinitionError> {
    String::from_utf8(file.to_vec()).map_err(|error| {
        let good = String::from_utf8_lossy(&file[..error.utf8_error().valid_up_to()]);
        let message = format!(
            "the byte 0x{:02X} is not UTF-8; save the file as UTF-8",
            file[good.len()]
        );
        DefinitionError::at(&good, good.len(), message)
    })
}
