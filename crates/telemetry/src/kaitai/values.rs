//! What is shown of a packet that was read: its telemetry, or its whole tree.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::machine::{Machine, Outcome};
use super::spec::{Datum, Kind, Member, Placed, Spec, Symbol};
use crate::calibration::clean;
use crate::field::Info;
use crate::layout::MAX_FIELDS;
use crate::syntax::{Settings, decimals_for, without_indices};
use crate::wording::label_for;
use crate::{BitOrder, Field, Scale, Tree, Value};

const MAX_DOC_CHARS: usize = 400;
/// Bounds the search for the `doc` of all of a file's values.
const MAX_SEARCH_WORK: usize = 10_000_000;
const MAX_PATH_STEPS: usize = 32;
/// In SatNOGS's paths, this stands for every element of an array.
const EVERY: &str = "___";
/// Going one level into the tree takes this many levels' worth of stack.
const LEVEL_DEPTH: usize = 4;
/// What one value that is shown is taken to cost in memory besides its text.
const VALUE_BYTES: usize = 128;

/// The values that a file calls its telemetry.
#[derive(Debug)]
pub(super) enum Selection {
    /// By its `:field NAME: a.b.c` lines.
    Named(Vec<Named>),
    /// With no such lines, every value, under its path.
    All(Settings),
}

#[derive(Debug)]
pub(super) struct Named {
    /// `None` if no packet can reach it.
    path: Option<Vec<Step>>,
    info: Arc<Info>,
    scale: Option<Scale>,
    /// An earlier line has the same name, and counts if the packet reaches it.
    is_repeat: bool,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Member(Symbol),
    Element(usize),
    Every,
}

pub(super) fn one_line<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let words: Vec<_> = lines
        .flat_map(str::split_whitespace)
        .take(MAX_DOC_CHARS)
        .collect();
    let text = words.join(" ").replace(char::is_control, "");
    text.chars().take(MAX_DOC_CHARS).collect()
}

fn steps(path: &str, spec: &Spec) -> Option<Vec<Step>> {
    let words = path
        .split(['.', '['])
        .map(|word| word.trim_end_matches(']'));
    let steps = words.map(|word| match word.parse() {
        Ok(index) => Some(Step::Element(index)),
        Err(_) if word == EVERY => Some(Step::Every),
        Err(_) => spec.symbols.get(word).copied().map(Step::Member),
    });
    steps
        .collect::<Option<Vec<_>>>()
        .filter(|steps| steps.len() <= MAX_PATH_STEPS)
}

/// The member that `path` ends at. Where a switch leaves several, the first.
fn member_at<'s>(spec: &'s Spec, path: &[Step], work_left: &mut usize) -> Option<&'s Member> {
    let (mut types, mut found) = (BTreeSet::from([0]), None);
    for step in path {
        let Step::Member(symbol) = step else { continue };
        let own = |id: &usize| Some(&spec.types[*id].members[spec.types[*id].place_of(*symbol)?]);
        let members: Vec<_> = types.iter().filter_map(own).collect();
        found = Some(*members.first()?);
        let kinds: Vec<_> = members
            .iter()
            .flat_map(|member| member.layout.kind.alternatives())
            .collect();
        *work_left = work_left.checked_sub(kinds.len() + types.len())?;
        let inner = kinds.into_iter().filter_map(|kind| match kind {
            Kind::Object(id, _) => Some(*id),
            _ => None,
        });
        types = inner.collect();
    }
    found
}

/// A file marks no value as main, so the first battery voltage, current and temperature are, by name.
fn mark_main(named: &mut [Named]) {
    let has = |name: &str, stems: &[&str]| {
        name.split('_')
            .any(|word| stems.iter().any(|stem| word.starts_with(stem)))
    };
    let kinds: [&dyn Fn(&str) -> bool; 3] = [
        &|name| {
            has(name, &["vbat"])
                || has(name, &["bat"])
                    && (has(name, &["volt"]) || name.split('_').any(|word| word == "v"))
        },
        &|name| has(name, &["cur", "ibat"]),
        &|name| has(name, &["temp"]),
    ];
    for is_of_kind in kinds {
        if let Some(first) = named.iter_mut().find(|one| is_of_kind(&one.info.name)) {
            Arc::make_mut(&mut first.info).main = true;
        }
    }
}

fn info(name: &str, path: &str, member: Option<&Member>, scale: Option<&Scale>) -> Arc<Info> {
    let path = without_indices(path);
    let is_header = path.contains("ax25_header") || path.contains("csp_header") || name == "pid";
    let owner = path
        .rsplit('.')
        .skip(1)
        .find(|word| *word != EVERY && word.parse::<usize>().is_err());
    Arc::new(Info {
        name: name.into(),
        label: label_for(without_indices(name).rsplit('.').next().unwrap_or_default()),
        help: member.map(|member| member.doc.clone()).unwrap_or_default(),
        group: if is_header {
            "Header".into()
        } else {
            label_for(owner.unwrap_or_default())
        },
        framing: is_header,
        state: member.is_some_and(|member| member.enumeration.is_some()),
        unit: scale.map(|scale| scale.unit.clone()).unwrap_or_default(),
        decimals: scale.map(|scale| decimals_for(scale.scale, scale.offset)),
        // What the user has scaled is what the user wants to see.
        main: scale.is_some(),
        raw: scale.is_none(),
        ..Info::default()
    })
}

impl Selection {
    pub fn new(spec: &Spec, settings: &Settings) -> Self {
        let lines = spec.doc.split(":field ").skip(1).filter_map(|rest| {
            let (name, rest) = rest.split_once(':')?;
            Some((
                name.trim().trim_end_matches(EVERY),
                rest.lines().next()?.split_whitespace().next()?,
            ))
        });
        let is_name = |name: &str| {
            (1..=128).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_graphic())
        };
        let (mut work_left, mut seen) = (MAX_SEARCH_WORK, BTreeSet::new());
        let named = lines
            .filter(|(name, _)| is_name(name))
            .take(MAX_FIELDS)
            .map(|(name, text)| {
                let (path, scale) = (steps(text, spec), settings.scales.get(name));
                let member = path
                    .as_ref()
                    .and_then(|path| member_at(spec, path, &mut work_left));
                Named {
                    info: info(name, text, member, scale),
                    scale: scale.cloned(),
                    path,
                    is_repeat: !seen.insert(name),
                }
            });
        let mut named: Vec<_> = named.collect();
        mark_main(&mut named);
        match named.is_empty() {
            true => Self::All(settings.clone()),
            false => Self::Named(named),
        }
    }

    pub fn names(&self) -> Vec<String> {
        let Self::Named(named) = self else {
            return Vec::new();
        };
        let firsts = named.iter().filter(|one| !one.is_repeat);
        firsts.map(|one| one.info.name.to_string()).collect()
    }

    pub fn may_have(&self, name: &str) -> bool {
        matches!(self, Self::All(_)) || self.names().iter().any(|own| own == name)
    }

    pub fn fields(&self, machine: &mut Machine) -> Outcome<Vec<Field>> {
        let mut out = Collector {
            fields: Vec::new(),
            open: Vec::new(),
        };
        let root = Placed {
            datum: Datum::Object(Machine::ROOT),
            ..Placed::default()
        };
        match self {
            Self::All(settings) => out.everything(machine, &root, "", None, settings)?,
            Self::Named(named) => {
                out.fields.reserve(named.len().min(256));
                for one in named {
                    let is_taken =
                        one.is_repeat && out.fields.iter().any(|field| field.name == one.info.name);
                    if let (Some(path), false) = (&one.path, is_taken) {
                        out.follow(machine, root.clone(), path, &one.info.name, one)?;
                    }
                }
            }
        }
        Ok(out.fields)
    }
}

/// A member, or nothing if this packet cannot give it. Only a limit is an error.
fn reach(machine: &mut Machine, object: usize, place: usize) -> Outcome<Placed> {
    machine.step(1)?;
    match machine.member(object, place) {
        Err(fault) if !fault.is_limit() => Ok(Placed::default()),
        outcome => outcome,
    }
}

/// The raw value and the value of a datum that has no parts.
fn plain(datum: &Datum, machine: &mut Machine) -> Outcome<Option<(Value, Option<Value>)>> {
    machine.allocate(VALUE_BYTES + datum.length() * 2)?;
    Ok(Some(match datum {
        Datum::Integer(number) => ((*number).into(), None),
        // A float that came from four bytes is shown with the digits that those hold.
        Datum::Float(float) if float.fract() != 0.0 && f64::from(*float as f32) == *float => {
            ((*float as f32).into(), None)
        }
        Datum::Float(float) => ((*float).into(), None),
        Datum::Bool(on) => (u8::from(*on).into(), Some((*on).into())),
        Datum::Text(text) => ((**text).into(), None),
        Datum::Bytes(bytes) => ((**bytes).into(), None),
        Datum::Enum(id, number) => (
            (*number).into(),
            machine.spec.enums[*id].get(number).map(Into::into),
        ),
        _ => return Ok(None),
    }))
}

struct Collector {
    fields: Vec<Field>,
    /// The objects that the walk is inside.
    open: Vec<usize>,
}

impl Collector {
    fn follow(
        &mut self,
        machine: &mut Machine,
        mut at: Placed,
        mut path: &[Step],
        name: &Arc<str>,
        named: &Named,
    ) -> Outcome<()> {
        loop {
            at = match (path.first(), &at.datum) {
                (Some(Step::Member(symbol)), Datum::Object(object)) => {
                    match machine.type_of(*object).place_of(*symbol) {
                        Some(place) => reach(machine, *object, place)?,
                        None => return Ok(()),
                    }
                }
                (Some(Step::Element(index)), Datum::Array(elements)) => {
                    elements.get(*index).cloned().unwrap_or_default()
                }
                (None | Some(Step::Every), Datum::Array(elements)) => {
                    for (index, element) in elements.iter().enumerate() {
                        let (name, rest) = (
                            format!("{name}[{index}]").into(),
                            path.get(1..).unwrap_or_default(),
                        );
                        machine.deeper(LEVEL_DEPTH, |machine| {
                            self.follow(machine, element.clone(), rest, &name, named)
                        })?;
                    }
                    return Ok(());
                }
                (None, _) => {
                    return self.push(
                        machine,
                        &at,
                        name.clone(),
                        &named.info,
                        named.scale.as_ref(),
                    );
                }
                _ => return Ok(()),
            };
            path = &path[1..];
        }
    }

    fn everything(
        &mut self,
        machine: &mut Machine,
        at: &Placed,
        name: &str,
        member: Option<&Member>,
        settings: &Settings,
    ) -> Outcome<()> {
        machine.allocate(name.len())?;
        machine.deeper(LEVEL_DEPTH, |machine| match &at.datum {
            Datum::Object(object) if self.open.contains(object) => Ok(()),
            Datum::Object(object) => {
                self.open.push(*object);
                let kind = machine.type_of(*object);
                for (place, member) in kind.members.iter().enumerate().skip(kind.parameters) {
                    let name = [name, &member.id].join(if name.is_empty() { "" } else { "." });
                    let inner = reach(machine, *object, place)?;
                    self.everything(machine, &inner, &name, Some(member), settings)?;
                }
                self.open.pop();
                Ok(())
            }
            Datum::Array(elements) => {
                elements
                    .iter()
                    .enumerate()
                    .try_for_each(|(index, element)| {
                        self.everything(
                            machine,
                            element,
                            &format!("{name}[{index}]"),
                            member,
                            settings,
                        )
                    })
            }
            _ => {
                let scale = settings.scales.get(name);
                self.push(
                    machine,
                    at,
                    name.into(),
                    &info(name, name, member, scale),
                    scale,
                )
            }
        })
    }

    fn push(
        &mut self,
        machine: &mut Machine,
        at: &Placed,
        name: Arc<str>,
        info: &Arc<Info>,
        scale: Option<&Scale>,
    ) -> Outcome<()> {
        let Some((raw, value)) =
            plain(&at.datum, machine)?.filter(|_| self.fields.len() < MAX_FIELDS)
        else {
            return Ok(());
        };
        let mut field = Field::new(name, info.clone(), raw);
        match (value, scale, field.number) {
            (Some(value), ..) => field.value = value,
            (None, Some(scale), Some(raw)) => {
                let number = clean(raw * scale.scale + scale.offset);
                let is_whole = scale.scale.fract() == 0.0 && scale.offset.fract() == 0.0;
                field.value = if is_whole {
                    Value::from_number(number)
                } else {
                    number.into()
                };
                field.number = Some(number);
            }
            _ => {}
        }
        field.place(at.span.start as usize..at.span.end as usize);
        if at.span.low_first {
            field.bit_order = BitOrder::LsbFirst;
        }
        self.fields.push(field);
        Ok(())
    }
}

/// Every `seq` field and instance. One that the packet cannot give is left out.
pub(super) fn tree(machine: &mut Machine) -> Outcome<Tree> {
    branch(machine, &Datum::Object(Machine::ROOT), &mut Vec::new())
}

fn branch(machine: &mut Machine, datum: &Datum, open: &mut Vec<usize>) -> Outcome<Tree> {
    machine.deeper(LEVEL_DEPTH, |machine| match datum {
        // An instance may lead back to an object around it.
        Datum::Object(object) if open.contains(object) => Ok(Tree::Absent),
        Datum::Object(object) => {
            open.push(*object);
            let (kind, mut parts) = (machine.type_of(*object), Vec::new());
            for (place, member) in kind.members.iter().enumerate().skip(kind.parameters) {
                let inner = reach(machine, *object, place)?;
                machine.allocate(VALUE_BYTES)?;
                match branch(machine, &inner.datum, open)? {
                    Tree::Absent => {}
                    part => parts.push((member.id.clone(), part)),
                }
            }
            open.pop();
            Ok(Tree::Object(parts))
        }
        Datum::Array(elements) => {
            machine.allocate(elements.len() * size_of::<Tree>())?;
            let elements = elements
                .iter()
                .map(|element| branch(machine, &element.datum, open));
            elements.collect::<Outcome<_>>().map(Tree::Array)
        }
        _ => Ok(plain(datum, machine)?.map_or(Tree::Absent, |(raw, value)| {
            Tree::Value(value.unwrap_or(raw))
        })),
    })
}
