//! From a file, as an editor saved it, to a TOML document.

use toml::Spanned;
use toml::de::DeTable;
use toml_parser::lexer::TokenKind;

use super::entry::MAX_DEPTH;
use super::table::{self, Mistake, mistake};
use crate::{DefinitionError, MAX_KAITAI_BYTES};

/// A switch takes four levels of TOML when written with dots, and a field's own keys a few more.
const MAX_TOML_LEVELS: usize = 4 * MAX_DEPTH + 8;

pub(crate) fn file_text(file: &[u8]) -> Result<String, DefinitionError> {
    if file.len() > MAX_KAITAI_BYTES * 2 + 2 {
        return Err(DefinitionError::too_large(MAX_KAITAI_BYTES));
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

/// A definition copied from a chat or a manual may still be in its Markdown fence. The lines keep their numbers.
pub(super) fn without_fences(source: &str) -> String {
    let is_fenced = source.trim_start().starts_with("```");
    let lines = source.split('\n').map(|line| {
        if is_fenced && line.trim().starts_with("```") {
            ""
        } else {
            line
        }
    });
    lines.collect::<Vec<_>>().join("\n")
}

pub(super) fn document(source: &str) -> table::Result<Spanned<DeTable<'_>>> {
    check_depth(source)?;
    DeTable::parse(source).map_err(|error| toml_mistake(source, &error))
}

/// The TOML parser limits brackets and dotted keys apart, and the two together can overflow the stack.
fn check_depth(source: &str) -> table::Result<()> {
    let (mut levels, mut level) = (Vec::new(), 0);
    for token in toml_parser::Source::new(source).lex() {
        match token.kind() {
            TokenKind::Dot => level += 1,
            TokenKind::LeftCurlyBracket | TokenKind::LeftSquareBracket => {
                level += 1;
                levels.push(level);
            }
            TokenKind::RightCurlyBracket | TokenKind::RightSquareBracket => drop(levels.pop()),
            TokenKind::Comma | TokenKind::Newline => level = levels.last().copied().unwrap_or(0),
            _ => {}
        }
        if level > MAX_TOML_LEVELS {
            return mistake(
                token.span().start(),
                format!("this is nested over {MAX_DEPTH} deep"),
            );
        }
    }
    Ok(())
}

fn toml_mistake(source: &str, error: &toml::de::Error) -> Mistake {
    let at = error.span().map_or(0, |span| span.start);
    let line = source
        .split('\n')
        .nth(DefinitionError::at(source, at, String::new()).line - 1)
        .unwrap_or_default();
    let reason = error.message();
    let message = if line.contains(['“', '”', '‘', '’']) {
        format!("this is not TOML ({reason}); write straight quotes (\") for the curly ones")
    } else if line.contains('\u{a0}') {
        format!("this is not TOML ({reason}); write plain spaces for the no-break ones")
    } else if reason.contains("duplicate key") {
        "this key is given twice; a new field begins with [[field]]".into()
    } else {
        format!("this is not TOML: {reason}")
    };
    Mistake { at, message }
}
