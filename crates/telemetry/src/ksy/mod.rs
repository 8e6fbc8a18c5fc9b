//! A definition as a Kaitai Struct file, in the form that SatNOGS's decoders have: it reads the whole
//! packet, and names its values in `:field` lines.

mod entries;
mod formula;
mod groups;
mod record;
mod scalar;

use std::fmt::Write;

use crate::layout::{Body, Extent, Node, Size};
use crate::meaning::Meaning;
use crate::{ByteOrder, Carrier, Definition};
use formula::Typed;
use record::{Ids, Keys, Output, Record, identifier, prose, quoted};

/// In SatNOGS's names and paths, this stands for the index of every element of an array.
const EVERY: &str = "___";
const HEADER_VALUES: [(&str, &str); 4] = [
    ("dest_callsign", "destination.shifted.callsign"),
    ("dest_ssid", "destination.ssid"),
    ("src_callsign", "source.shifted.callsign"),
    ("src_ssid", "source.ssid"),
];

/// The error says why something cannot be carried.
type Outcome<T> = Result<T, String>;

/// A format as a Kaitai Struct file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ksy {
    /// The name that the compiler expects the file to have.
    pub file_name: String,
    /// The file.
    pub text: String,
    /// What the file could not carry, a sentence each. Its `doc` repeats them.
    pub left_out: Vec<String>,
}

/// A value that formulas can use.
#[derive(Clone)]
struct Symbol<'f> {
    name: String,
    /// Which of the open types its paths start from.
    depth: usize,
    branch: Vec<usize>,
    raw: Typed,
    /// `None` if its calibration could not be carried.
    value: Option<Typed>,
    meaning: &'f Meaning,
}

/// Where an entry stands.
#[derive(Clone)]
struct Place {
    /// The instance of the present type that is true when the entry is there.
    guard: Option<String>,
    /// Numbers every condition that it is under, in all the types around it.
    branch: Vec<usize>,
    /// What its name in the definition begins with, and its name for SatNOGS before that.
    scope: String,
    stem: String,
    /// What must still fit in its stream.
    after: Size,
    /// The separator of the list that it is in.
    separator: Option<u8>,
    /// It must be read as bit fields, even where it begins a byte.
    is_bitwise: bool,
}

impl Place {
    const TOP: Self = Self {
        guard: None,
        branch: Vec::new(),
        scope: String::new(),
        stem: String::new(),
        after: Size::ZERO,
        separator: None,
        is_bitwise: false,
    };

    fn before(&self, more: Size) -> Self {
        Self {
            after: self.after + more,
            ..self.clone()
        }
    }

    /// The name for SatNOGS: `record___type` for `record.type` in the repeat `record`.
    fn output_name(&self, name: &str) -> String {
        let (name, repeat) = (
            identifier(name),
            self.stem.rsplit(EVERY).nth(1).unwrap_or_default(),
        );
        format!(
            "{}{}",
            self.stem,
            name.strip_prefix(&format!("{repeat}_")).unwrap_or(&name)
        )
    }

    fn name_of(&self, node: &Node, index: Option<usize>) -> String {
        let is_top_level = matches!(&node.body, Body::Group(group) if group.top_level);
        let scope = if is_top_level || node.name().is_empty() {
            ""
        } else {
            &self.scope
        };
        let index = index
            .filter(|_| !node.name().is_empty())
            .map(|index| format!("[{index}]"));
        format!("{scope}{}{}", node.name(), index.unwrap_or_default())
    }
}

/// How much of each list had been written.
struct Mark {
    records: Vec<[usize; 3]>,
    others: [usize; 3],
}

struct Exporter<'f> {
    nodes: &'f [Node],
    byte_order: ByteOrder,
    /// The types that are open, from the payload inwards, and those that are done.
    records: Vec<Record>,
    types: Vec<(String, Record)>,
    type_names: Ids,
    symbols: Vec<Symbol<'f>>,
    left_out: Vec<String>,
    /// How many conditions and entries there have been.
    conditions: usize,
    entries: usize,
    is_looking_ahead: bool,
}

impl Definition {
    /// This format as a Kaitai Struct file for SatNOGS, or why there can be none.
    pub fn to_ksy(&self) -> Result<Ksy, String> {
        let id = identifier(self.id());
        let file_name = format!("{id}.ksy");
        if self.is_kaitai() {
            return Ok(Ksy {
                file_name,
                text: self.source().into(),
                left_out: Vec::new(),
            });
        }
        if self.carrier() == Carrier::Morse {
            return Err("a Kaitai file reads packets, and this format is Morse text, whose spaces come anywhere".into());
        }
        let mut exporter = Exporter {
            nodes: &self.format.nodes,
            byte_order: self.byte_order,
            records: vec![Record::new()],
            types: Vec::new(),
            type_names: Ids::default(),
            symbols: Vec::new(),
            left_out: Vec::new(),
            conditions: 0,
            entries: 0,
            is_looking_ahead: false,
        };
        exporter.type_names.free(&id);
        exporter.entries(&self.format.nodes, &Place::TOP);
        let outputs = exporter.record().merge_outputs();
        if outputs.is_empty() {
            return Err(format!(
                "none of its values can be carried. {}",
                exporter.left_out.join(" ")
            )
            .trim_end_matches(['.', ' '])
            .into());
        }
        if self.format.several {
            exporter.note("Only the first packet of a frame is read.");
        }
        if !self.format.rules.is_empty() {
            exporter.note("Rules are not checked.");
        }
        exporter.note("[match] is not carried: the file refuses a packet only if it is too short or lacks a constant.");
        Ok(Ksy {
            text: exporter.yaml(self, &id, &outputs),
            file_name,
            left_out: exporter.left_out,
        })
    }
}

impl<'f> Exporter<'f> {
    fn yaml(&mut self, definition: &Definition, id: &str, outputs: &[Output]) -> String {
        let mut yaml = format!(
            "meta:\n  id: {id}\n  title: {}\ndoc: |\n",
            quoted(&prose(definition.name()))
        );
        let about = [
            definition.description(),
            "Exported from Beaconscope. Not carried:",
        ];
        for line in about.into_iter().filter(|line| !line.trim().is_empty()) {
            _ = writeln!(yaml, "  {}", prose(line));
        }
        for line in &self.left_out {
            _ = writeln!(yaml, "  - {}", prose(line));
        }
        let has_header = definition.carrier() == Carrier::Packet;
        let header = HEADER_VALUES.iter().filter(|_| has_header);
        let header = header.map(|(name, path)| (*name, format!("ax25_header.{path}")));
        let own = outputs
            .iter()
            .map(|output| (&*output.name, format!("payload.{}", output.path)));
        let mut names = std::collections::BTreeMap::new();
        for (name, path) in header.chain(own) {
            let count = names
                .entry(name)
                .and_modify(|count| *count += 1)
                .or_insert(1);
            let suffix = if *count > 1 {
                format!("_v{count}")
            } else {
                String::new()
            };
            _ = writeln!(yaml, "  :field {name}{suffix}: {path}");
        }
        let (mut top, payload) = (Record::new(), self.type_names.free("payload_type"));
        if has_header {
            top.field("ax25_header", vec![("type", "ax25_header".into())], None);
        }
        top.field(
            "payload",
            vec![("type", payload.clone()), ("size-eos", "true".into())],
            None,
        );
        top.write("", &mut yaml);
        yaml += "types:\n";
        let types = self.types.iter().map(|(name, record)| (name, record));
        for (name, record) in [(&payload, &self.records[0])].into_iter().chain(types) {
            _ = writeln!(yaml, "  {name}:");
            record.write("    ", &mut yaml);
        }
        if has_header {
            yaml += include_str!("ax25.ksy");
        }
        yaml
    }

    fn record(&mut self) -> &mut Record {
        self.records
            .last_mut()
            .expect("the payload's type stays open")
    }

    fn note(&mut self, sentence: &str) {
        if self.left_out.iter().all(|other| other != sentence) {
            self.left_out.push(sentence.into());
        }
    }

    fn mark(&self) -> Mark {
        let lengths = |record: &Record| {
            [
                record.seq.len(),
                record.instances.len(),
                record.outputs.len(),
            ]
        };
        Mark {
            records: self.records.iter().map(lengths).collect(),
            others: [self.types.len(), self.symbols.len(), self.left_out.len()],
        }
    }

    fn go_back(&mut self, Mark { records, others }: Mark) {
        for (record, [seq, instances, outputs]) in self.records.iter_mut().zip(records) {
            record.seq.truncate(seq);
            record.instances.truncate(instances);
            record.outputs.truncate(outputs);
        }
        self.types.truncate(others[0]);
        self.symbols.truncate(others[1]);
        self.left_out.truncate(others[2]);
    }

    fn is_aligned(&mut self, place: &Place) -> bool {
        self.record().odd_bits == Some(0) && !place.is_bitwise
    }

    fn require_alignment(&mut self, place: &Place) -> Outcome<()> {
        self.is_aligned(place)
            .then_some(())
            .ok_or("it may begin inside a byte".into())
    }

    /// `place` under one more condition. Kaitai works an instance out when it is first used and then
    /// keeps it, so a condition on the position in the stream stays as it was there.
    fn guarded(&mut self, place: &Place, name: &str, test: &str) -> Place {
        let test = place
            .guard
            .as_ref()
            .map_or(test.into(), |outer| format!("{outer} and ({test})"));
        let mut place = place.clone();
        self.conditions += 1;
        place.branch.push(self.conditions);
        place.guard = Some(self.record().value(name, &test, None));
        place
    }

    /// Adds a field with `keys` and a type of its own, which `fill` writes. Gives the field's id.
    fn nested(
        &mut self,
        name: &str,
        mut keys: Keys,
        place: &Place,
        fill: impl FnOnce(&mut Self, &Place) -> Outcome<()>,
    ) -> Outcome<String> {
        self.require_alignment(place)?;
        let has = |keys: &Keys, wanted: &[&str]| keys.iter().any(|(key, _)| wanted.contains(key));
        let (is_bounded, is_repeated) = (
            has(&keys, &["size", "size-eos", "terminator"]),
            has(&keys, &["repeat"]),
        );
        let mut inner = Place {
            guard: None,
            ..place.clone()
        };
        if is_bounded {
            (inner.after, inner.separator) = (Size::ZERO, None);
        } else {
            inner.after.fixed = false;
        }
        if is_repeated {
            inner.stem += &(identifier(name) + EVERY);
        }
        let first_symbol = self.symbols.len();
        self.records.push(Record::new());
        let filled = fill(self, &inner);
        let mut record = self.records.pop().unwrap_or_default();
        filled?;
        if !is_bounded && (record.is_lost || record.odd_bits != Some(0)) {
            return Err("the end of its elements cannot be found".into());
        }
        let kind = self.type_names.free(&format!("{name}_type"));
        keys.insert(0, ("type", kind.clone()));
        let id = self.record().field(name, keys, place.guard.as_ref());
        let inside = |path: &str| format!("{id}.{path}");
        let outputs = if is_repeated {
            record.merge_outputs()
        } else {
            std::mem::take(&mut record.outputs)
        };
        for mut output in outputs {
            output.guards = place
                .guard
                .iter()
                .cloned()
                .chain(output.guards.iter().map(|guard| inside(guard)))
                .collect();
            if is_repeated {
                (output.path, output.kind) = (format!("{EVERY}.{}", output.path), None);
            }
            output.path = inside(&output.path);
            self.record().outputs.push(output);
        }
        let depth = self.records.len();
        for mut symbol in self.symbols.split_off(first_symbol) {
            if symbol.depth == depth {
                symbol.depth -= 1;
                for typed in symbol.value.iter_mut().chain([&mut symbol.raw]) {
                    typed.text = inside(&typed.text);
                }
            }
            self.symbols.extend((!is_repeated).then_some(symbol));
        }
        self.types.push((kind, record));
        Ok(id)
    }

    /// `path` in the open type at `depth`, as seen from the present one.
    fn path_to(&self, depth: usize, path: &str) -> String {
        "_parent.".repeat(self.records.len() - 1 - depth) + path
    }

    /// The field that `name` means at `place`, if it is always there when `place` is.
    fn symbol(&mut self, name: &str, place: &Place) -> Outcome<Symbol<'f>> {
        let ends = place
            .scope
            .rmatch_indices('.')
            .map(|(dot, _)| dot + 1)
            .chain([0]);
        let names: Vec<_> = ends
            .map(|end| format!("{}{name}", &place.scope[..end]))
            .collect();
        let find = |symbols: &[Symbol<'f>]| {
            let is_there = |symbol: &&Symbol| place.branch.starts_with(&symbol.branch);
            names.iter().find_map(|name| {
                symbols
                    .iter()
                    .rev()
                    .filter(is_there)
                    .find(|symbol| symbol.name == *name)
                    .cloned()
            })
        };
        let found = find(&self.symbols).or_else(|| {
            names.iter().find_map(|name| self.look_ahead(name))?;
            find(&self.symbols)
        });
        let mut symbol = found
            .ok_or_else(|| format!("it uses `{name}`, which Kaitai cannot reach from there"))?;
        for typed in symbol.value.iter_mut().chain([&mut symbol.raw]) {
            typed.text = self.path_to(symbol.depth, &typed.text);
        }
        Ok(symbol)
    }

    /// Reads a later field from its fixed place in the payload. It seeks in the packet's stream and not in
    /// the payload's, where Python's runtime would lose the rest of a byte that is half read.
    fn look_ahead(&mut self, name: &str) -> Option<()> {
        let (node, bits) = fixed_place(self.nodes, name, 0).filter(|_| !self.is_looking_ahead)?;
        let (open, mark) = (self.records.split_off(1), self.mark());
        let before = (
            self.record().odd_bits.replace(0),
            self.record().outputs.len(),
        );
        self.is_looking_ahead = true;
        let keys = vec![
            ("io", "_root._io".into()),
            (
                "pos",
                quoted(&format!("_root._io.size - _io.size + {}", bits / 8)),
            ),
            ("size", (bits % 8 + node.size.bits).div_ceil(8).to_string()),
        ];
        let read = self.nested(
            &format!("later_{name}"),
            keys,
            &Place::TOP,
            |exporter, inner| {
                exporter.skip(bits % 8, node, inner);
                exporter.framed(node, name, inner)
            },
        );
        let payload = self.record();
        payload.odd_bits = before.0;
        payload.outputs.truncate(before.1);
        match read {
            Ok(_) => payload.instances.extend(payload.seq.pop()),
            Err(_) => self.go_back(mark),
        }
        self.is_looking_ahead = false;
        self.records.extend(open);
        read.ok().map(drop)
    }
}

/// The value called `name` and its first bit, if every packet has it there.
fn fixed_place<'f>(nodes: &'f [Node], name: &str, mut bits: usize) -> Option<(&'f Node, usize)> {
    for node in nodes {
        let is_plain = node.when.is_none()
            && node.repeat.is_none()
            && !node.optional
            && node.prefix.is_empty();
        match &node.body {
            Body::Scalar(_) if is_plain && node.size.fixed && node.path == name => {
                return Some((node, bits));
            }
            Body::Group(group)
                if is_plain && node.size.fixed && matches!(node.extent, Extent::Natural) =>
            {
                if let Some(found) = fixed_place(&group.nodes, name, bits) {
                    return Some(found);
                }
            }
            _ => {}
        }
        bits += node.size.fixed.then_some(node.size.bits)?;
    }
    None
}
