//! An interpreter for Kaitai Struct files (<https://doc.kaitai.io/user_guide.html>), with the
//! additions that SatNOGS's telemetry formats use.
//!
//! A file goes from YAML (`yaml`) to a checked description (`compile`, `spec`), which is then run on
//! each packet (`machine`). `values` picks the telemetry out of the result.

mod compile;
mod expr;
mod machine;
mod process;
mod spec;
mod values;
mod yaml;

use std::sync::Arc;

use crate::definition::Format;
use crate::header::{NO_LAYER_3, UI_CONTROL};
use crate::syntax::Settings;
use crate::wording::quote;
use crate::{ByteOrder, Carrier, Decoded, Definition, DefinitionError, Scale, Transmit, Tree};
use machine::Machine;
use spec::Spec;
use values::Selection;

/// The largest Kaitai file that is read.
pub const MAX_KAITAI_BYTES: usize = 1024 * 1024;

type Result<T> = std::result::Result<T, DefinitionError>;

fn mistake<T>(line: usize, message: impl Into<String>) -> Result<T> {
    Err(DefinitionError::on_line(line, message))
}

#[derive(Debug)]
pub(crate) struct Kaitai {
    spec: Spec,
    settings: Settings,
    selection: Selection,
}

/// Whether the first line that says anything is YAML, which no TOML file begins with.
pub(crate) fn is_kaitai(source: &str) -> bool {
    let mut lines = source.lines().map(str::trim);
    let first = lines
        .find(|line| !line.is_empty() && !line.starts_with('#'))
        .unwrap_or_default();
    let is_key = |c: char| c.is_ascii_alphanumeric() || "-_\"' ".contains(c);
    let has_meta = || source.contains("meta") || source.contains("seq:");
    let is_yaml = ["---", "%YAML", "{"]
        .iter()
        .any(|start| first.starts_with(start))
        || first.trim_start_matches(is_key).starts_with(':');
    is_yaml && has_meta()
}

pub(crate) fn parse(source: String) -> Result<Definition> {
    if source.len() > MAX_KAITAI_BYTES {
        return Err(DefinitionError::too_large(MAX_KAITAI_BYTES));
    }
    let spec = compile::compile(&yaml::parse(&source)?)?;
    let settings = Settings::parse(&source)?;
    let selection = Selection::new(&spec, &settings);
    let name = spec.title.clone().unwrap_or_else(|| spec.id.clone());
    let prose = spec
        .doc
        .lines()
        .take_while(|line| !line.trim_start().starts_with(":field"));
    let format = Format {
        id: spec.id.clone(),
        satellite: name.clone(),
        name,
        description: values::one_line(prose),
        assumptions: Vec::new(),
        carrier: Carrier::Raw,
        assumed_byte_order: None,
        several: false,
        period_s: None,
        textual: false,
        lengths: Default::default(),
        matches: Vec::new(),
        transmit: Transmit {
            source: "N0CALL".into(),
            destination: "CQ".into(),
            path: Vec::new(),
            control: UI_CONTROL,
            pid: NO_LAYER_3,
            mode: "afsk1200".into(),
            preamble_flags: None,
            tail_flags: None,
            preamble_ms: None,
            tail_ms: None,
            max_bytes: None,
        },
        nodes: Vec::new(),
        rules: Vec::new(),
        names: Default::default(),
        has_keys: false,
        norads: settings.norads.clone(),
        kaitai: Some(Kaitai {
            spec,
            settings,
            selection,
        }),
        source,
    };
    Ok(Definition {
        format: Arc::new(format),
        byte_order: ByteOrder::Big,
    })
}

impl Kaitai {
    pub fn decode(&self, definition: &Definition, packet: &[u8]) -> Decoded {
        let fields = Machine::run(&self.spec, packet)
            .and_then(|mut machine| self.selection.fields(&mut machine));
        let (fields, error) = match fields {
            Ok(fields) => (fields, None),
            Err(fault) => (Vec::new(), Some(fault.to_string())),
        };
        Decoded {
            format: definition.id().into(),
            name: definition.name().into(),
            satellite: definition.satellite().into(),
            fields,
            error,
            bytes: 0..packet.len(),
            ..Decoded::default()
        }
    }

    pub fn dissect(&self, packet: &[u8]) -> std::result::Result<Tree, String> {
        let tree =
            Machine::run(&self.spec, packet).and_then(|mut machine| values::tree(&mut machine));
        tree.map_err(|fault| fault.to_string())
    }
}

impl Definition {
    /// Whether it was read from a Kaitai Struct file.
    pub fn is_kaitai(&self) -> bool {
        self.format.kaitai.is_some()
    }

    /// The names that a Kaitai file's `:field` lines give its values.
    pub fn value_names(&self) -> Vec<String> {
        let kaitai = self.format.kaitai.iter();
        kaitai.flat_map(|kaitai| kaitai.selection.names()).collect()
    }

    /// The scale that the user has given to one of a Kaitai file's values.
    pub fn scale(&self, name: &str) -> Option<&Scale> {
        self.format.kaitai.as_ref()?.settings.scales.get(name)
    }

    /// This Kaitai file with a scale for one of its values, or without. Its source records it.
    pub fn with_scale(&self, name: &str, scale: Option<Scale>) -> Result<Self> {
        let Some(kaitai) = &self.format.kaitai else {
            return mistake(
                1,
                "only a Kaitai file takes scales this way; edit the field's `scale`",
            );
        };
        if !kaitai.selection.may_have(name) {
            return mistake(1, format!("the file has no value called {}", quote(name)));
        }
        let mut settings = kaitai.settings.clone();
        match scale {
            Some(scale) => settings.scales.insert(name.into(), scale),
            None => settings.scales.remove(name),
        };
        parse(settings.written_into(self.source()))
    }

    /// This Kaitai file, bound to one more satellite. Its source records it.
    ///
    /// A TOML definition comes back as it is, since it has its own `norad` key.
    #[must_use]
    pub fn bound_to(&self, norad: u32) -> Self {
        let unbound = self
            .format
            .kaitai
            .as_ref()
            .filter(|_| !self.norads().contains(&norad));
        let bound = unbound.and_then(|kaitai| {
            let mut settings = kaitai.settings.clone();
            settings.norads.push(norad);
            parse(settings.written_into(self.source())).ok()
        });
        bound.unwrap_or_else(|| self.clone())
    }
}
