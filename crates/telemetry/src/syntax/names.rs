//! Field names: where each is declared, and whether each use can reach it.

use std::collections::{BTreeMap, BTreeSet};

use super::table::{Item, Result, mistake};
use crate::calibration::RAW_NAMES;
use crate::environment::BUILT_IN_NAMES;
use crate::expr::Expr;
use crate::wording::{nearest, one_of};

/// What a use of a name asks of the field.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    Anywhere,
    Calibration,
    /// It must come earlier.
    Condition,
    /// It must come earlier, and is filled in on encoding if it is the formula's only name.
    Amount {
        sole: bool,
    },
    /// It may come later if all the cases are of one size.
    Selector {
        even: bool,
    },
}

/// The case taken in each switch around an entry, by the switch's place in the source.
pub(super) type Branch = Vec<(usize, usize)>;

struct Declaration {
    /// How many declarations came before its first.
    order: usize,
    branch: Branch,
    conditional: bool,
    /// It can be written first and overwritten later.
    fillable: bool,
}

struct Use {
    name: String,
    key: String,
    at: usize,
    scope: String,
    order: usize,
    need: Need,
}

#[derive(Default)]
pub(super) struct Names {
    declared: BTreeMap<String, Declaration>,
    count: usize,
    uses: Vec<Use>,
}

/// Fields by their full names, without indices.
#[derive(Debug, Default)]
pub(crate) struct FieldNames {
    pub all: BTreeSet<String>,
    /// Those that give another's size or count, and so are filled in on encoding.
    pub length_fields: BTreeSet<String>,
    /// Those that a condition, a switch or a size depends on, and that the user gives.
    pub selectors: BTreeSet<String>,
}

/// `cell.voltage` for `cell[2].voltage`.
pub(crate) fn without_indices(name: &str) -> String {
    let mut parts = name.split('[');
    let head = parts.next().unwrap_or_default();
    parts.fold(head.to_owned(), |path, part| {
        path + part.split_once(']').map_or(part, |(_, rest)| rest)
    })
}

impl Names {
    /// A name may be declared again only where the two cannot both be read.
    pub fn declare(
        &mut self,
        path: &str,
        at: usize,
        branch: &Branch,
        conditional: bool,
        fillable: bool,
    ) -> Result<()> {
        let mut declaration = Declaration {
            order: self.count,
            branch: branch.clone(),
            conditional,
            fillable,
        };
        if let Some(earlier) = self.declared.get(path) {
            let exclusive = earlier
                .branch
                .iter()
                .zip(branch)
                .any(|(a, b)| a.0 == b.0 && a.1 != b.1);
            if !(exclusive || earlier.conditional && conditional) {
                return mistake(
                    at,
                    format!("there is already a field `{path}`; give this one another name"),
                );
            }
            declaration.order = earlier.order;
            declaration.fillable &= earlier.fillable;
        }
        self.declared.insert(path.into(), declaration);
        self.count += 1;
        Ok(())
    }

    pub fn mention(&mut self, name: &str, item: Item, scope: &str, need: Need) {
        let (name, key) = (without_indices(name), item.key.into());
        self.uses.push(Use {
            name,
            key,
            at: item.at,
            scope: scope.into(),
            order: self.count,
            need,
        });
    }

    /// Reads a formula, and notes its names for `check`.
    pub fn formula(&mut self, item: Item, scope: &str, need: Need) -> Result<Expr> {
        let formula = item.formula()?;
        let need = match need {
            Need::Amount { .. } => Need::Amount {
                sole: formula.sole_name().is_some(),
            },
            other => other,
        };
        for name in formula.names() {
            item.spend(scope.len())?;
            self.mention(name, item, scope, need);
        }
        Ok(formula)
    }

    /// Marks the switch written at `at` as having cases of one size.
    pub fn allow_looking_ahead(&mut self, at: usize, since: usize) {
        let uses = self.uses[since..]
            .iter_mut()
            .take_while(|used| used.at == at);
        uses.for_each(|used| used.need = Need::Selector { even: true });
    }

    pub fn use_count(&self) -> usize {
        self.uses.len()
    }

    fn resolve(&self, used: &Use) -> Option<(&String, &Declaration)> {
        let mut ends = used
            .scope
            .rmatch_indices('.')
            .map(|(dot, _)| dot + 1)
            .chain([0]);
        ends.find_map(|end| {
            self.declared
                .get_key_value(&format!("{}{}", &used.scope[..end], used.name))
        })
    }

    /// Checks that every use can reach its field.
    pub fn check(&self) -> Result<FieldNames> {
        let (mut length_fields, mut selectors) = (BTreeSet::new(), BTreeSet::new());
        for used in &self.uses {
            let name = used.name.as_str();
            if used.need == Need::Calibration && RAW_NAMES.contains(&name) {
                continue;
            }
            let Some((path, declaration)) = self.resolve(used) else {
                match BUILT_IN_NAMES.contains(&name) {
                    true => continue,
                    false => return mistake(used.at, self.unknown(used)),
                }
            };
            let advice = match used.need {
                Need::Condition => {
                    "to depend on a later field, write a `switch` whose cases are all of one size"
                }
                Need::Amount { .. } => "a size or a count can use only earlier fields",
                Need::Selector { even: false } => {
                    "then all the cases must be of one fixed size, so pad the shorter ones"
                }
                _ => "",
            };
            if declaration.order >= used.order && !advice.is_empty() {
                return mistake(
                    used.at,
                    format!("`{}` uses `{name}`, which comes later; {advice}", used.key),
                );
            }
            match used.need {
                Need::Amount { sole: true } if declaration.fillable => {
                    length_fields.insert(path.clone())
                }
                Need::Anywhere | Need::Calibration => false,
                _ => selectors.insert(path.clone()),
            };
        }
        Ok(FieldNames {
            all: self.declared.keys().cloned().collect(),
            length_fields: &length_fields - &selectors,
            selectors,
        })
    }

    fn unknown(&self, used: &Use) -> String {
        let Use { name, key, .. } = used;
        let paths = || {
            self.declared
                .keys()
                .map(|path| path.strip_prefix(&used.scope).unwrap_or(path))
        };
        let nested = paths().find(|path| path.ends_with(&format!(".{name}")));
        let advice =
            match nested.or_else(|| nearest(name, paths().chain(BUILT_IN_NAMES.iter().copied()))) {
                _ if RAW_NAMES.contains(&name.as_str()) => {
                    "only the formula of a field with a `type` has a raw value".into()
                }
                Some(near) => format!("write `{near}`"),
                None if used.need == Need::Calibration => {
                    "write `raw` for this field's own count".into()
                }
                None => format!("write text in single quotes, or use {}", one_of(paths())),
            };
        format!("`{key}` uses `{name}`, which is no field; {advice}")
    }
}
