//! JSON input: one object, an array of them, or one a line.

use serde_json::{Deserializer, Map, Value};

use super::Composer;
use crate::logs::json_problem;
use crate::text::is_filler;

fn is_punctuation(character: char) -> bool {
    character.is_whitespace() || matches!(character, '[' | ']' | ',')
}

pub(super) fn is_json(text: &str) -> bool {
    let lines = text.lines().filter(|line| !is_filler(line));
    let mut characters = lines
        .flat_map(str::chars)
        .filter(|character| !is_punctuation(*character));
    characters.next() == Some('{') && matches!(characters.next(), Some('"' | '\'' | '}'))
}

impl Composer<'_> {
    pub(super) fn read_json(&mut self, text: &str) -> Result<(), String> {
        let is_remark = |line: &str| {
            ["#", "//", "```"]
                .iter()
                .any(|start| line.trim_start().starts_with(start))
        };
        let lines: Vec<_> = text
            .lines()
            .map(|line| if is_remark(line) { "" } else { line })
            .collect();
        let text = lines.join("\n");
        let (mut rest, mut line) = (text.as_str(), 1);
        loop {
            let start = rest.trim_start_matches(is_punctuation);
            if start.is_empty() {
                return Ok(());
            }
            line += rest[..rest.len() - start.len()].matches('\n').count();
            let mut objects = Deserializer::from_str(start).into_iter::<Map<String, Value>>();
            let object = objects.next().transpose().map_err(|error| {
                format!(
                    "line {}: {}",
                    line + error.line().saturating_sub(1),
                    json_problem(&error)
                )
            })?;
            self.line = Some(line);
            let outcome = self.send_object(object.unwrap_or_default());
            self.settle(outcome);
            let (read, unread) = start.split_at(objects.byte_offset());
            line += read.matches('\n').count();
            rest = unread;
        }
    }

    fn send_object(&mut self, mut object: Map<String, Value>) -> Result<(), String> {
        let is_export = object.get("telemetry").is_some_and(Value::is_array)
            || (object.contains_key("hex") && object.contains_key("warnings"));
        // One entry of an export's "telemetry" names its own format.
        let own_format = object
            .get("format")
            .and_then(Value::as_str)
            .filter(|_| object.get("fields").is_some_and(Value::is_object));
        let own_format = own_format.map(|id| self.format_named(id)).transpose()?;
        match own_format
            .as_ref()
            .or(self.options.format.as_ref())
            .filter(|_| !is_export)
        {
            Some(format) => match object.remove("fields") {
                Some(Value::Object(fields)) => self.send_values(fields, format, false),
                other => {
                    object.extend(other.map(|value| ("fields".into(), value)));
                    self.send_values(object, format, false)
                }
            },
            None => self.send_exported(&object),
        }
    }
}
