//! Whether an entry is there, how often, and where it ends.

use super::{Fault, Reader, Window};
use crate::environment::TOO_MUCH_WORK;
use crate::expr::Expr;
use crate::layout::{Body, Extent, List, MAX_PAYLOAD_BYTES, Node, Repeat, Size};
use crate::wording::quote;

impl<'f> Reader<'f, '_> {
    pub(super) fn entries(&mut self, nodes: &'f [Node], window: Window<'f>) -> Result<(), Fault> {
        nodes
            .iter()
            .try_for_each(|node| self.entry(node, window.before(node.after)))
    }

    pub(super) fn entry(&mut self, node: &'f Node, window: Window<'f>) -> Result<(), Fault> {
        self.step(window)?;
        if node
            .when
            .as_ref()
            .is_some_and(|when| !when.holds(&self.out.env).unwrap_or(false))
        {
            return Ok(());
        }
        let Some(repeat) = &node.repeat else {
            return self.once(node, None, window).map(drop);
        };
        let (start, outer_index) = (self.position, self.out.env.index);
        let times = match repeat {
            Repeat::Count(times) => Some(self.amount(times, node, "repeat")?),
            Repeat::Rest => None,
        };
        for index in 0..times.unwrap_or(usize::MAX) {
            let before = self.position;
            if times.is_none() && self.is_used_up(window) {
                break;
            }
            self.step(window)?;
            self.out.env.index = Some(index);
            let later = times.map_or(Size::ZERO, |times| node.once.times(times - 1 - index));
            let later = if node.optional { Size::UNKNOWN } else { later };
            if !self.once(node, Some(index), window.before(later))?
                || times.is_none() && self.position == before
            {
                break;
            }
        }
        self.out.env.index = outer_index;
        let name = self.out.env.name_of(node, None);
        self.out.env.spans.push((name, start..self.position));
        Ok(())
    }

    fn step(&mut self, window: Window) -> Result<(), Fault> {
        self.out.env.position = self.position;
        self.out.env.end = Some(window.end);
        if self.out.env.step() {
            Ok(())
        } else {
            Err(TOO_MUCH_WORK.to_owned().into())
        }
    }

    /// Whether a repeat to the end has reached it.
    fn is_used_up(&self, window: Window) -> bool {
        let rest = self.rest(window.limit());
        match self.list.filter(|list| list.started) {
            Some(list) => rest
                .strip_prefix(list.separator.as_bytes())
                .is_none_or(|item| item.trim_ascii().is_empty()),
            None => self.position >= window.limit(),
        }
    }

    /// A size or a count.
    fn amount(&self, formula: &Expr, node: &Node, key: &str) -> Result<usize, Fault> {
        match formula.number(&self.out.env) {
            Ok(number)
                if number.fract() == 0.0
                    && (0.0..=8.0 * MAX_PAYLOAD_BYTES as f64).contains(&number) =>
            {
                Ok(number as usize)
            }
            Ok(number) => Err(format!(
                "wrong length: the {key} of {} comes to {number}",
                node.title()
            )
            .into()),
            Err(_) => {
                Err(format!("the {key} of {} needs a field that is absent", node.title()).into())
            }
        }
    }

    /// Reads one occurrence, and says whether it was there.
    fn once(
        &mut self,
        node: &'f Node,
        index: Option<usize>,
        mut window: Window<'f>,
    ) -> Result<bool, Fault> {
        let (start, list) = (self.position, self.list);
        let mut tight = false;
        if let Some(list) = list.filter(|_| node.is_item()) {
            if list.started && !self.eat(list.separator.as_bytes(), window.end) {
                return self.absent(node, list.separator, window);
            }
            self.skip_spaces(list.separator == " " || !node.prefix.is_empty(), window.end);
            if matches!(node.extent, Extent::Natural) {
                let separator = self.find(list.separator, false, window.limit());
                let end = separator.unwrap_or(window.limit()).max(self.position);
                window = Window {
                    end,
                    after: Size::ZERO,
                    owner: Some((node, self.position)),
                };
                tight = separator.is_some();
            }
            self.list = None;
        }
        let present = self.framed(node, index, window, tight);
        if let Some(list) = list.filter(|_| node.is_item()) {
            // An item that lacks an optional field's prefix belongs to the next field.
            let is_anothers = matches!(present, Ok(false)) && self.position < window.limit();
            self.list = Some(List {
                started: list.started || !is_anothers,
                ..list
            });
            if is_anothers {
                self.position = start;
            }
        }
        present
    }

    fn absent(&self, node: &Node, mark: &str, window: Window) -> Result<bool, Fault> {
        match node.optional {
            true => Ok(false),
            false => Err(self.lacks(
                mark.as_bytes(),
                &format!(" before {}", node.title()),
                window,
            )),
        }
    }

    pub(super) fn lacks(&self, mark: &[u8], place: &str, window: Window) -> Fault {
        let rest = self.rest(window.end);
        let got = match &rest[..rest.len().min(mark.len())] {
            [] => "the end".into(),
            found => quote(found),
        };
        format!(
            "expected {}{place} at byte {}, got {got}",
            quote(mark),
            self.position / 8
        )
        .into()
    }

    /// Reads an occurrence with its prefix, its size or end mark, and its suffix.
    ///
    /// `tight` says that it must fill `window`.
    pub(super) fn framed(
        &mut self,
        node: &'f Node,
        index: Option<usize>,
        window: Window<'f>,
        tight: bool,
    ) -> Result<bool, Fault> {
        if node.optional && self.position >= window.limit() {
            return Ok(false);
        }
        if !node.prefix.is_empty()
            && !node
                .prefix
                .iter()
                .any(|prefix| self.eat(prefix.as_bytes(), window.end))
        {
            return self.absent(node, &node.prefix[0], window);
        }
        let room = window.before(node.suffix_size);
        if self.skip_blank(node, room) {
            return Ok(false);
        }
        let end = match &node.extent {
            Extent::Natural => None,
            Extent::Rest => Some(room.limit().max(self.position)),
            Extent::Size(size) => {
                let bits = self.amount(size, node, "size")? * node.unit_bits();
                self.need(bits, room)?;
                Some(self.position + bits)
            }
            Extent::Until { mark, last } => {
                let missing = || {
                    format!(
                        "expected {} after {}, got the end",
                        quote(mark),
                        node.title()
                    )
                };
                Some(self.find(mark, *last, room.end).ok_or_else(missing)?)
            }
        };
        let own = end.map(|end| Window {
            end,
            after: Size::ZERO,
            owner: Some((node, self.position)),
        });
        self.content(node, index, own.unwrap_or(room), tight || own.is_some())?;
        if let Some(own) = own {
            self.finish(own)?;
        }
        if let Extent::Until { mark, .. } = &node.extent {
            self.position += mark.len() * 8;
        }
        if !node.suffix.is_empty()
            && !node
                .suffix
                .iter()
                .any(|suffix| self.eat(suffix.as_bytes(), window.end))
        {
            return Err(self.lacks(
                node.suffix[0].as_bytes(),
                &format!(" after {}", node.title()),
                window,
            ));
        }
        if let Some(warning) = &node.warning {
            self.warn(warning);
        }
        Ok(true)
    }

    /// Steps over a group that is all filler. At the end of a payload the filler may have been cut off.
    fn skip_blank(&mut self, node: &Node, window: Window) -> bool {
        let Body::Group(group) = &node.body else {
            return false;
        };
        let end = self
            .position
            .saturating_add(Size::of(&group.nodes).bits)
            .min(window.end);
        let blank = group
            .blank
            .is_some_and(|filler| self.rest(end).iter().all(|byte| *byte == filler));
        if blank {
            self.position = end.max(self.position);
        }
        blank
    }
}
