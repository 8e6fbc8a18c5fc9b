//! A YAML document whose every node knows its line, with limits on depth and on aliases.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use saphyr_parser::{Event, Parser, ScalarStyle};

use super::{MAX_KAITAI_BYTES, Result, mistake};
use crate::wording::{nearest, quote};

const MAX_DEPTH: usize = 64;
/// The most that a document may hold with its aliases written out.
const MAX_EXPANDED_BYTES: usize = 8 * MAX_KAITAI_BYTES;
/// What a node is taken to cost besides its text.
const NODE_BYTES: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub line: usize,
    pub content: Rc<Content>,
    /// Its size and its depth, with aliases written out.
    bytes: usize,
    depth: usize,
}

#[derive(Debug)]
pub(super) enum Content {
    /// The text, and whether it was written without quotes.
    Scalar(String, bool),
    List(Vec<Node>),
    Map(Vec<(Node, Node)>),
}

/// A list or map whose end has not come yet.
struct Open {
    line: usize,
    anchor: usize,
    is_map: bool,
    children: Vec<Node>,
}

pub(super) fn parse(source: &str) -> Result<Node> {
    let (mut open, mut anchors, mut total) =
        (Vec::<Open>::new(), BTreeMap::<usize, Node>::new(), 0);
    for event in Parser::new_from_str(source) {
        let (event, span) = event.or_else(|error| {
            mistake(
                error.marker().line(),
                format!("this is not YAML: {}", error.info()),
            )
        })?;
        let line = span.start.line();
        let (node, anchor) = match event {
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                if open.len() == MAX_DEPTH {
                    return too_deep(line);
                }
                let is_map = matches!(event, Event::MappingStart(..));
                open.push(Open {
                    line,
                    anchor,
                    is_map,
                    children: Vec::new(),
                });
                total += NODE_BYTES;
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => match open.pop() {
                Some(ended) => (ended.close()?, ended.anchor),
                None => continue,
            },
            Event::Scalar(text, style, anchor, _) => {
                let bytes = text.len() + NODE_BYTES;
                let content = Rc::new(Content::Scalar(text.into(), style == ScalarStyle::Plain));
                total += bytes;
                (
                    Node {
                        line,
                        content,
                        bytes,
                        depth: 0,
                    },
                    anchor,
                )
            }
            Event::Alias(anchor) => {
                let Some(node) = anchors.get(&anchor) else {
                    return mistake(line, "this alias is inside the thing that it names");
                };
                total += node.bytes;
                (node.clone(), 0)
            }
            _ => continue,
        };
        if total > MAX_EXPANDED_BYTES {
            return mistake(
                line,
                "the file is too large once its aliases are written out",
            );
        }
        if node.depth > MAX_DEPTH {
            return too_deep(line);
        }
        if anchor > 0 {
            anchors.insert(anchor, node.clone());
        }
        match open.last_mut() {
            Some(parent) => parent.children.push(node),
            None => return Ok(node),
        }
    }
    mistake(1, "the file is empty")
}

fn too_deep<T>(line: usize) -> Result<T> {
    mistake(line, format!("this is nested over {MAX_DEPTH} deep"))
}

impl Open {
    fn close(&self) -> Result<Node> {
        let children = self.children.iter();
        Ok(Node {
            line: self.line,
            bytes: NODE_BYTES + children.clone().map(|child| child.bytes).sum::<usize>(),
            depth: 1 + children.map(|child| child.depth).max().unwrap_or(0),
            content: Rc::new(match self.is_map {
                true => Content::Map(self.pairs()?),
                false => Content::List(self.children.clone()),
            }),
        })
    }

    /// A map's own entries, then those that `<<` merges in.
    fn pairs(&self) -> Result<Vec<(Node, Node)>> {
        let (mut pairs, mut merged, mut seen) = (Vec::new(), Vec::new(), BTreeSet::new());
        for [key, value] in self.children.as_chunks().0 {
            match (&*key.content, &*value.content) {
                (Content::Scalar(name, true), Content::List(maps)) if name == "<<" => {
                    merged.extend(maps)
                }
                (Content::Scalar(name, true), _) if name == "<<" => merged.push(value),
                (Content::Scalar(name, _), _) if !seen.insert(name.as_str()) => {
                    return mistake(key.line, format!("the key {} is given twice", quote(name)));
                }
                _ => pairs.push((key.clone(), value.clone())),
            }
        }
        for map in merged {
            for (key, value) in map.entries()? {
                if seen.insert(key.text()?) {
                    pairs.push((key.clone(), value.clone()));
                }
            }
        }
        Ok(pairs)
    }
}

impl Node {
    fn is_null(&self) -> bool {
        matches!(&*self.content, Content::Scalar(text, true) if ["", "~", "null"].contains(&text.as_str()))
    }

    pub fn is_map(&self) -> bool {
        matches!(*self.content, Content::Map(_))
    }

    pub fn text(&self) -> Result<&str> {
        match &*self.content {
            Content::Scalar(text, _) => Ok(text),
            _ => mistake(self.line, "one value is expected here, not a list or a map"),
        }
    }

    pub fn boolean(&self) -> Result<bool> {
        match self.text()?.to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" => Ok(true),
            "false" | "no" | "off" => Ok(false),
            _ => mistake(self.line, "`true` or `false` is expected here"),
        }
    }

    /// A whole number, if it was written as one. As in YAML 1.1, a leading zero means octal.
    pub fn integer(&self) -> Option<i128> {
        let Content::Scalar(text, true) = &*self.content else {
            return None;
        };
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let octal = digits
            .strip_prefix('0')
            .and_then(|digits| u64::from_str_radix(digits, 8).ok());
        let magnitude = octal
            .map(i128::from)
            .or_else(|| super::expr::integer(digits))?;
        Some(if text.starts_with('-') {
            -magnitude
        } else {
            magnitude
        })
    }

    pub fn list(&self) -> Result<&[Node]> {
        match &*self.content {
            Content::List(items) => Ok(items),
            _ if self.is_null() => Ok(&[]),
            _ => mistake(self.line, "a list is expected here"),
        }
    }

    /// A list's items, or else this node alone.
    pub fn one_or_many(&self) -> &[Node] {
        match &*self.content {
            Content::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn entries(&self) -> Result<&[(Node, Node)]> {
        match &*self.content {
            Content::Map(entries) => Ok(entries),
            _ if self.is_null() => Ok(&[]),
            _ => mistake(self.line, "a map of keys and values is expected here"),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        let is_key = |(name, _): &&(Node, Node)| name.text().is_ok_and(|name| name == key);
        self.entries()
            .ok()?
            .iter()
            .find(is_key)
            .map(|(_, value)| value)
    }

    /// The value of a key that must be there.
    pub fn need(&self, key: &str) -> Result<&Node> {
        self.get(key).map_or_else(
            || mistake(self.line, format!("`{key}` is missing here")),
            Ok,
        )
    }

    /// Refuses any key but `keys` and those that begin with `-`, which the language leaves to other tools.
    pub fn allow(&self, keys: &[&str]) -> Result<()> {
        for (key, _) in self.entries()? {
            let name = key.text()?;
            if !name.starts_with('-') && !keys.contains(&name) {
                let advice =
                    nearest(name, keys.iter().copied()).map(|near| format!("; write `{near}`"));
                let message = format!(
                    "the key {} is not supported here{}",
                    quote(name),
                    advice.unwrap_or_default()
                );
                return mistake(key.line, message);
            }
        }
        Ok(())
    }
}
