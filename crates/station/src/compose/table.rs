//! CSV input: a row of field names, then a message a row.

use serde_json::Value;

use super::Composer;
use super::values::Names;
use crate::export::csv_cell;
use crate::telemetry::Definition;
use crate::text::{SEPARATORS, cells, is_filler};

/// Titles and notes may stand above the names, within this many rows.
const MAX_ROWS_ABOVE_NAMES: usize = 20;

impl Composer<'_> {
    pub(super) fn read_table(&mut self, text: &str, format: &Definition) -> Result<(), String> {
        let rows = rows(text);
        let known = Names::new(format, &format.example());
        let candidates =
            rows.iter()
                .enumerate()
                .take(MAX_ROWS_ABOVE_NAMES)
                .flat_map(|(index, (_, row))| {
                    let known = &known;
                    SEPARATORS.map(|separator| {
                        let names = cells(row, separator);
                        (
                            names
                                .iter()
                                .filter(|name| known.resolve(name).is_some())
                                .count(),
                            index,
                            separator,
                            names,
                        )
                    })
                });
        // The first of the best.
        let best = candidates
            .filter(|(count, ..)| *count > 0)
            .min_by_key(|(count, ..)| usize::MAX - count);
        let (_, title, separator, names) = best.ok_or_else(|| {
            format!(
                "no row names the fields of {}, such as {}",
                format.id(),
                known.some()
            )
        })?;
        let has_twin =
            |(index, name): &(usize, &String)| !name.is_empty() && names[..*index].contains(name);
        if let Some((_, name)) = names.iter().enumerate().find(has_twin) {
            return Err(format!(
                "line {}: two columns are named {}",
                rows[title].0,
                crate::text::excerpt(name)
            ));
        }
        let has_decimal_comma =
            |cell: &String| cell.contains(',') && cell.replacen(',', ".", 1).parse::<f64>().is_ok();
        let decimal_comma = separator == ';'
            && rows[title + 1..]
                .iter()
                .any(|(_, row)| cells(row, ';').iter().any(has_decimal_comma));
        for (line, row) in &rows[title + 1..] {
            self.line = Some(*line);
            let cells = cells(row, separator);
            let filled = || {
                names
                    .iter()
                    .zip(&cells)
                    .filter(|(name, cell)| !name.is_empty() && !cell.is_empty())
            };
            let outcome = if cells.iter().skip(names.len()).any(|cell| !cell.is_empty()) {
                Err(format!(
                    "the row has {} cells for {} names; quote any text with a '{separator}' in it",
                    cells.len(),
                    names.len()
                ))
            } else if cells == names || filled().all(|(name, cell)| known.is_unit(name, cell)) {
                Ok(())
            } else {
                let values =
                    filled().map(|(name, cell)| (name.clone(), Value::from(unguarded(cell))));
                self.send_values(values.collect(), format, decimal_comma)
            };
            self.settle(outcome);
        }
        Ok(())
    }
}

/// The rows, each with the number of its first line. A quoted cell may span lines.
fn rows(text: &str) -> Vec<(usize, String)> {
    let mut rows: Vec<(usize, String)> = Vec::new();
    let mut in_quotes = false;
    for (index, line) in text.lines().enumerate() {
        match rows.last_mut() {
            Some((_, row)) if in_quotes => row.extend(["\n", line]),
            _ if is_filler(line) => continue,
            _ => rows.push((index + 1, line.into())),
        }
        // An odd quote in the middle of a cell, as in 5" dish, opens nothing.
        let starts_cell = |(at, _)| {
            line[..at]
                .trim_end()
                .chars()
                .next_back()
                .is_none_or(|before| SEPARATORS.contains(&before))
        };
        let is_odd = line.matches('"').count() % 2 == 1;
        in_quotes ^= is_odd && (in_quotes || line.match_indices('"').any(starts_cell));
    }
    rows
}

/// A cell without the apostrophe that keeps a spreadsheet from running it.
fn unguarded(cell: &str) -> &str {
    let text = cell.strip_prefix('\'');
    text.filter(|text| csv_cell(text) == cell).unwrap_or(cell)
}
