//! A parsed format.

use std::sync::Arc;

use crate::expr::Expr;
use crate::kaitai::Kaitai;
use crate::layout::{Node, Size};
use crate::read::{self, Fault, Reading};
use crate::recognise::{Evidence, Lengths, Match};
use crate::rules::{Level, Rule};
use crate::syntax::{self, FieldNames, without_indices};
use crate::write::{self, EXTRA_KEYS, Goal};
use crate::{
    ByteOrder, Carrier, Check, Decoded, DefinitionError, EncodeError, Encoded, FormField, Header,
    Problem, Transmit, Tree, Values,
};

/// A telemetry format, which both decodes and encodes. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Definition {
    pub(crate) format: Arc<Format>,
    /// For the fields whose order the definition only assumes.
    pub(crate) byte_order: ByteOrder,
}

#[derive(Debug)]
pub(crate) struct Format {
    pub source: String,
    pub id: String,
    pub name: String,
    pub satellite: String,
    pub description: String,
    pub assumptions: Vec<String>,
    pub carrier: Carrier,
    pub assumed_byte_order: Option<ByteOrder>,
    /// More packets may follow this one in a payload.
    pub several: bool,
    pub period_s: Option<f64>,
    /// It is all text, so a line ending after it is no part of it.
    pub textual: bool,
    pub lengths: Lengths,
    pub matches: Vec<Match>,
    pub transmit: Transmit,
    pub nodes: Vec<Node>,
    pub rules: Vec<Rule>,
    pub names: FieldNames,
    pub has_keys: bool,
    pub norads: Vec<u32>,
    /// A Kaitai file has this in place of `matches`, `nodes` and `rules`.
    pub kaitai: Option<Kaitai>,
}

/// A payload that a format recognised.
pub(crate) struct Claim<'a> {
    pub outcome: Result<Reading<'a>, Fault>,
    pub evidence: Evidence,
    pub specificity: usize,
}

impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        let same_text = Arc::ptr_eq(&self.format, &other.format) || self.source() == other.source();
        same_text && self.byte_order == other.byte_order
    }
}

impl Definition {
    /// Reads a definition: TOML, or a Kaitai Struct file.
    pub fn parse(source: &str) -> Result<Self, DefinitionError> {
        syntax::parse(source)
    }

    /// Reads a definition as an editor saved it: UTF-8 or UTF-16, with or without a byte-order mark.
    pub fn from_bytes(file: &[u8]) -> Result<Self, DefinitionError> {
        Self::parse(&syntax::file_text(file)?)
    }

    /// The name by which programs know it, such as `genesat-1`.
    pub fn id(&self) -> &str {
        &self.format.id
    }

    /// Its name for people.
    pub fn name(&self) -> &str {
        &self.format.name
    }

    /// The satellite that it belongs to.
    pub fn satellite(&self) -> &str {
        &self.format.satellite
    }

    /// The NORAD numbers of the satellites that it says it belongs to. The catalogue may name more.
    pub fn norads(&self) -> &[u32] {
        &self.format.norads
    }

    /// Whether it builds packets too. A Kaitai file only reads them.
    pub fn can_encode(&self) -> bool {
        !self.is_kaitai()
    }

    /// What it is for, or `""`.
    pub fn description(&self) -> &str {
        &self.format.description
    }

    /// The text that it was read from.
    pub fn source(&self) -> &str {
        &self.format.source
    }

    /// What it takes for granted where the mission's document is silent.
    pub fn assumptions(&self) -> &[String] {
        &self.format.assumptions
    }

    /// What carries its payloads.
    pub fn carrier(&self) -> Carrier {
        self.format.carrier
    }

    /// How its payloads are sent.
    pub fn transmit(&self) -> &Transmit {
        &self.format.transmit
    }

    /// The longest time between two of its beacons, in seconds, if it states one.
    pub fn period_s(&self) -> Option<f64> {
        self.format.period_s
    }

    /// The most bytes that one of its payloads has, where the definition settles that.
    pub fn longest_payload(&self) -> Option<usize> {
        let size = Some(Size::of(&self.format.nodes))
            .filter(|size| size.fixed && self.carrier() != Carrier::Morse && self.can_encode());
        let stated = self.format.lengths.0.iter().map(|(_, max)| *max).max();
        self.transmit()
            .max_bytes
            .or(stated)
            .or(size.map(|size| size.bits.div_ceil(8)))
    }

    /// Whether its byte order is a guess that the user may overrule.
    pub fn byte_order_is_assumed(&self) -> bool {
        self.format.assumed_byte_order.is_some()
    }

    /// This format in another byte order. Only an assumed order changes.
    #[must_use]
    pub fn with_byte_order(&self, order: ByteOrder) -> Self {
        Self {
            format: self.format.clone(),
            byte_order: if self.byte_order_is_assumed() {
                order
            } else {
                self.byte_order
            },
        }
    }

    /// Reads `payload` as this format, whether or not the format would recognise it.
    pub fn decode(&self, payload: &[u8], header: Option<&Header>) -> Decoded {
        if let Some(kaitai) = &self.format.kaitai {
            return kaitai.decode(self, payload);
        }
        let mut decoded = self.report(
            read::read(self, payload, header),
            payload.len(),
            Level::Warning,
        );
        decoded.warn_of_leftover(payload.len());
        decoded
    }

    /// Reads a whole packet as this format, without any AX.25 header that the format does not cover.
    pub fn decode_packet(&self, packet: &[u8]) -> Decoded {
        let framed = Header::split(packet).filter(|_| self.carrier() == Carrier::Packet);
        let Some((header, payload)) = framed else {
            return self.decode(packet, None);
        };
        Decoded {
            offset: packet.len() - payload.len(),
            ..self.decode(payload, Some(&header))
        }
    }

    /// Everything in a packet, nested as the format nests it.
    ///
    /// A format for AX.25 payloads takes the packet with or without its header.
    pub fn dissect(&self, packet: &[u8]) -> Result<Tree, String> {
        if let Some(kaitai) = &self.format.kaitai {
            return kaitai.dissect(packet);
        }
        let decoded = self.decode_packet(packet);
        match (decoded.error, self.decode(packet, None)) {
            (None, _) => Ok(Tree::of(&decoded.fields)),
            (_, bare) if bare.error.is_none() => Ok(Tree::of(&bare.fields)),
            (Some(error), _) => Err(error),
        }
    }

    /// Whether a [`Library`](crate::Library) would take `payload` for this format, and if not, why not.
    pub fn recognise(&self, payload: &[u8], header: Option<&Header>) -> Result<(), String> {
        if self.is_kaitai() {
            return self.decode(payload, None).error.map_or(Ok(()), Err);
        }
        if self.claim(payload, header).is_some() {
            return Ok(());
        }
        let body = read::significant(&self.format, payload);
        let first = self
            .format
            .matches
            .first()
            .and_then(|first| first.test(&body, header).err());
        Err(match (first, read::read(self, payload, header)) {
            (Some(mismatch), _) => mismatch.to_string(),
            (_, Err(fault)) => fault.message,
            (_, Ok(reading)) if reading.has_malformed_field => {
                "some of its fields cannot be read".into()
            }
            _ => "the `when` of its [match] does not hold".into(),
        })
    }

    /// Reads `payload` if this format recognises it.
    pub(crate) fn claim<'a>(
        &self,
        payload: &[u8],
        header: Option<&'a Header>,
    ) -> Option<Claim<'a>> {
        let body = read::significant(&self.format, payload);
        let tests = self.format.matches.iter();
        let met: Vec<_> = tests
            .filter_map(|test| Some((test.test(&body, header).ok()?, test)))
            .collect();
        if met.is_empty() {
            return None;
        }
        let outcome = read::read(self, payload, header);
        let is_confirmed = |test: &Match| {
            outcome.as_ref().is_ok_and(|reading| {
                let holds = |when: &Expr| when.holds(&reading.env).unwrap_or(false);
                !reading.has_malformed_field && test.when.as_ref().is_none_or(holds)
            })
        };
        let (specificity, evidence) = met
            .into_iter()
            .filter(|(evidence, test)| *evidence == Evidence::Firm || is_confirmed(test))
            .map(|(evidence, test)| (test.specificity(&body, header.is_some()), evidence))
            .max()?;
        Some(Claim {
            outcome,
            evidence,
            specificity,
        })
    }

    /// Puts a reading in its public form, with a warning for each broken rule from `lowest` up.
    pub(crate) fn report(
        &self,
        outcome: Result<Reading, Fault>,
        payload_length: usize,
        lowest: Level,
    ) -> Decoded {
        let mut decoded = Decoded {
            format: self.id().into(),
            name: self.name().into(),
            satellite: self.satellite().into(),
            bytes: 0..payload_length,
            ..Decoded::default()
        };
        match outcome {
            Err(fault) => decoded.error = Some(fault.message),
            Ok(reading) => {
                let rules = self.format.rules.iter().filter(|rule| rule.level >= lowest);
                let broken = rules.filter(|rule| rule.holds(&reading.env) == Some(false));
                decoded.warnings = reading
                    .warnings
                    .into_iter()
                    .chain(broken.map(Rule::breach))
                    .collect();
                if let Some(max) = self
                    .transmit()
                    .max_bytes
                    .filter(|max| reading.length > *max)
                {
                    decoded.warnings.push(format!(
                        "The payload has {} bytes, over its limit of {max}",
                        reading.length
                    ));
                }
                decoded.notes = reading.notes;
                decoded.bytes.end = reading.length;
                decoded.fields = reading.env.fields;
                decoded.gather_warnings();
            }
        }
        decoded
    }

    /// The format's checklist for `payload`. Rules that do not apply to it are left out.
    pub fn check(&self, payload: &[u8], header: Option<&Header>) -> Vec<Check> {
        let line = |rule: String, passed| Check { rule, passed };
        if self.is_kaitai() {
            let passed = self.recognise(payload, None).is_ok();
            return vec![line("The packet has the format's layout".into(), passed)];
        }
        let reading = match read::read(self, payload, header) {
            Ok(reading) => reading,
            Err(fault) => {
                return vec![line(
                    format!("The payload has the format's layout ({})", fault.message),
                    false,
                )];
            }
        };
        let in_range = reading
            .env
            .fields
            .iter()
            .all(|field| field.warning.is_none());
        let mut checks = vec![
            line(
                "The payload has the format's layout".into(),
                !reading.has_malformed_field,
            ),
            line("Every value is within its range".into(), in_range),
        ];
        if let Some(max) = self.transmit().max_bytes {
            checks.push(line(
                format!("The payload is at most {max} bytes"),
                payload.len() <= max,
            ));
        }
        let rules = self.format.rules.iter();
        checks.extend(
            rules.filter_map(|rule| Some(line(rule.text.clone(), rule.holds(&reading.env)?))),
        );
        checks
    }

    /// Builds a payload. Values for fields that do not apply are ignored.
    pub fn encode(&self, values: &Values) -> Result<Encoded, EncodeError> {
        if !self.can_encode() {
            let message =
                "a Kaitai file only reads packets; to build them, describe them in TOML".into();
            return Err(EncodeError {
                problems: vec![Problem {
                    field: None,
                    message,
                }],
            });
        }
        write::encode(self, values)
    }

    /// The fields that apply given `values`, in order. A value that is missing counts as its example.
    pub fn form(&self, values: &Values) -> Vec<FormField> {
        write::dry_run(self, values, Goal::Form).form
    }

    /// `values`, with the example of each field that is needed and has none.
    pub fn complete(&self, values: &Values) -> Values {
        write::dry_run(self, values, Goal::Form).completed
    }

    /// Values for a typical payload.
    pub fn example(&self) -> Values {
        write::dry_run(self, &Values::new(), Goal::Example).completed
    }

    /// The names in `values` that no field of this format has.
    pub fn unknown_names(&self, values: &Values) -> Vec<String> {
        let is_extra = |name: &str| self.format.has_keys && name.contains(EXTRA_KEYS);
        let names = values.iter().map(|(name, _)| name);
        let unknown = names.filter(|name| {
            !is_extra(name) && !self.format.names.all.contains(&without_indices(name))
        });
        unknown.map(Into::into).collect()
    }
}
