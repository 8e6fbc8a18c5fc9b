//! Whether an entry is written, how often, and with what around it.

use super::input::Input;
use super::{Goal, Part, Writer};
use crate::Value;
use crate::environment::{BUILT_IN_NAMES, TOO_MUCH_WORK};
use crate::expr::{Expr, Scope};
use crate::field::indexed_label;
use crate::layout::{Body, Extent, List, MAX_PAYLOAD_BYTES, Node, Repeat, Role, Size};
use crate::wording::count;

/// Elements in the example of an array of any length.
const EXAMPLE_ELEMENTS: usize = 2;

/// A failure that ends the walk.
pub(super) type Walk = Result<(), String>;

impl<'f> Writer<'f> {
    pub(super) fn entries(&mut self, nodes: &'f [Node]) -> Walk {
        nodes.iter().try_for_each(|node| self.entry(node))
    }

    fn step(&mut self) -> Walk {
        self.env.position = self.position;
        match self.env.step() {
            true if self.payload.len() <= MAX_PAYLOAD_BYTES => Ok(()),
            true => Err(format!(
                "the payload would be over {MAX_PAYLOAD_BYTES} bytes"
            )),
            false => Err(TOO_MUCH_WORK.into()),
        }
    }

    fn entry(&mut self, node: &'f Node) -> Walk {
        self.step()?;
        let mut optional = node.optional;
        if let Some(when) = &node.when {
            match when.holds(&self.env) {
                Ok(true) => {}
                // A condition on the finished payload is settled by whether the values are given.
                Err(_) if self.awaits_payload(when) => optional = true,
                _ => return Ok(()),
            }
        }
        match &node.repeat {
            None => self.maybe(node, None, optional),
            Some(repeat) => self.array(node, repeat, optional),
        }
    }

    fn awaits_payload(&self, formula: &Expr) -> bool {
        let names = formula.names();
        names
            .iter()
            .any(|name| BUILT_IN_NAMES.contains(name) || self.pending_index(name).is_some())
    }

    /// A size or a count, unless it follows from the values instead.
    fn amount(&self, formula: &Expr) -> Option<usize> {
        let number = formula.number(&self.env).ok().filter(|_| {
            formula
                .names()
                .iter()
                .all(|name| self.pending_index(name).is_none())
        });
        number.map(|number| number.clamp(0.0, 8.0 * MAX_PAYLOAD_BYTES as f64) as usize)
    }

    fn array(&mut self, node: &'f Node, repeat: &Repeat, optional: bool) -> Walk {
        let (start, outer_index) = (self.position, self.env.index);
        let fixed = match repeat {
            Repeat::Count(times) => self.amount(times),
            Repeat::Rest => None,
        };
        let given = (0..)
            .take_while(|index| self.is_given(node, Some(*index)) == Some(true))
            .count();
        let times = fixed.unwrap_or(if self.goal == Goal::Example {
            EXAMPLE_ELEMENTS
        } else {
            given
        });
        let open = fixed.is_none() && self.goal == Goal::Form;
        if given > times && self.goal == Goal::Payload {
            let name = self.env.name_of(node, Some(times));
            self.problem(
                &name,
                format!("there is room for only {}", count(times, "element")),
            );
        }
        // A form offers to leave out the last element, and to add one more.
        for index in 0..times + usize::from(open) {
            self.step()?;
            self.env.index = Some(index);
            self.maybe(node, Some(index), optional || open && index + 1 >= times)?;
        }
        self.env.index = outer_index;
        self.env
            .spans
            .push((self.env.name_of(node, None), start..self.position));
        if let (Repeat::Count(formula), None) = (repeat, fixed) {
            self.solve(formula, times);
        }
        Ok(())
    }

    /// Whether any value is given for an occurrence. `None` if it takes none.
    fn is_given(&self, node: &Node, index: Option<usize>) -> Option<bool> {
        if !self.env.spend(node.path.len() + 50) {
            return Some(false);
        }
        let name = self.env.name_of(node, index);
        let is_filled = |value: &Value| value.as_str() != Some("");
        match &node.body {
            Body::Scalar(scalar) if matches!(scalar.role, Role::Value) => {
                Some(self.values.get(&name).is_some_and(is_filled))
            }
            _ if node.opens_scope() => Some(
                self.values
                    .under(&format!("{name}."))
                    .any(|(_, value)| is_filled(value)),
            ),
            _ => node
                .children()
                .filter_map(|child| self.is_given(child, child.repeat.as_ref().map(|_| 0)))
                .max(),
        }
    }

    fn maybe(&mut self, node: &'f Node, index: Option<usize>, optional: bool) -> Walk {
        let blank = match &node.body {
            Body::Group(group) => group.blank.map(|filler| {
                vec![filler; (Size::of(&group.nodes).bits / 8).min(MAX_PAYLOAD_BYTES)]
            }),
            _ => None,
        };
        let missing = match &node.body {
            Body::Scalar(scalar) => scalar.missing.first().map(|code| (&**scalar, *code)),
            _ => None,
        };
        if !optional && blank.is_none() && missing.is_none() {
            return self.once(node, index);
        }
        let left_out = match (&node.body, self.goal) {
            (Body::Scalar(scalar), Goal::Example) => {
                scalar.examples.is_empty() && matches!(scalar.role, Role::Value)
            }
            (_, Goal::Example) => false,
            _ => self.is_given(node, index) == Some(false),
        };
        if let Some((scalar, code)) = missing.filter(|_| left_out && self.goal != Goal::Form) {
            let size = node.width();
            return self.put_raw(Input { node, scalar, size }, &code.into());
        }
        if left_out && self.goal != Goal::Form {
            // An empty item keeps the later ones in their places.
            let keeps_place = node.is_item() && node.prefix.is_empty() && node.after != Size::ZERO;
            if let Some(list) = self
                .list
                .filter(|list| keeps_place && list.assign.is_none())
            {
                self.begin_item(list, "");
            }
            self.put(&blank.unwrap_or_default());
            return Ok(());
        }
        let label = if node.info.label.is_empty() {
            node.children().next().map_or("", |first| &first.info.label)
        } else {
            &node.info.label
        };
        let label = indexed_label(label, &node.info.items, &self.env.name_of(node, index))
            .unwrap_or_else(|| label.into());
        let left_out = left_out || self.part.as_ref().is_some_and(|part| part.left_out);
        let outer = self.part.replace(Part { label, left_out });
        let (fields, position) = (self.env.fields.len(), self.position);
        self.once(node, index)?;
        if left_out {
            self.env.fields.truncate(fields);
            self.position = position;
        }
        self.part = outer;
        Ok(())
    }

    pub(super) fn begin_item(&mut self, list: List<'f>, key: &str) {
        if list.started {
            self.put(list.separator.as_bytes());
        }
        if let Some(assign) = list.assign {
            self.put(format!("{key}{assign}").as_bytes());
        }
        self.list = Some(List {
            started: true,
            ..list
        });
    }

    fn once(&mut self, node: &'f Node, index: Option<usize>) -> Walk {
        let marks = self.end_marks.len();
        let item = self.list.filter(|_| node.is_item());
        if let Some(list) = item {
            self.begin_item(list, &node.key);
            self.list = None;
        }
        let mut size = None;
        match &node.extent {
            Extent::Natural => self.end_marks.extend(item.map(|list| list.separator)),
            Extent::Until { mark, last: false } => self.end_marks.push(mark),
            Extent::Size(formula) => size = self.amount(formula),
            _ => {}
        }
        self.put(
            node.prefix
                .first()
                .map_or(&[][..], |prefix| prefix.as_bytes()),
        );
        let start = self.position;
        self.content(node, index, size)?;
        let used = (self.position - start).div_ceil(node.unit_bits());
        match (&node.extent, size) {
            (Extent::Until { mark, .. }, _) => self.put(mark.as_bytes()),
            (Extent::Size(formula), None) => self.solve(formula, used),
            (_, Some(size)) if used > size => {
                let name = self.env.name_of(node, index);
                self.problem(
                    &name,
                    format!("it needs {}, and has room for {size}", count(used, "byte")),
                );
            }
            (_, Some(size)) => self.pad(node, start + size * node.unit_bits() - self.position, 0),
            _ => {}
        }
        self.put(
            node.suffix
                .first()
                .map_or(&[][..], |suffix| suffix.as_bytes()),
        );
        self.end_marks.truncate(marks);
        if let Some(list) = item {
            self.list = Some(List {
                started: true,
                ..list
            });
        }
        Ok(())
    }
}
