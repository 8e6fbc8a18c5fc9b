//! Colours, by what they mean.

use beaconscope_ax25::FieldKind;

use crate::parts::PartKind;

/// Where a drawing will be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    /// On the page, in the colours of its theme.
    Screen,
    /// In print or in a file of its own, dark on white.
    Paper,
}

/// A colour: one of the page's tokens, and its value on paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ink {
    token: &'static str,
    paper: &'static str,
}

const fn ink(token: &'static str, paper: &'static str) -> Ink {
    Ink { token, paper }
}

impl Ink {
    pub(crate) const SURFACE: Self = ink("surface", "#ffffff");
    pub(crate) const LINE: Self = ink("line", "#d9dfe5");
    pub(crate) const TEXT: Self = ink("text", "#101b25");
    pub(crate) const MUTED: Self = ink("muted", "#4f5e6b");
    pub(crate) const ACCENT: Self = ink("accent", "#00666e");
    pub(crate) const WARN: Self = ink("warn", "#805000");
    pub(crate) const BAD: Self = ink("bad", "#b0261c");
    pub(crate) const STUFFED: Self = ink("field-stuffed", "#b0261c");
    const MARK: Self = ink("series-6", "#1a55b8");
    const SPACE: Self = ink("series-2", "#944600");
    const VALUES: [Self; 4] = [
        ink("series-3", "#7238b8"),
        ink("series-4", "#3f6608"),
        Self::SPACE,
        Self::MARK,
    ];

    pub(crate) fn of_level(mark: bool) -> Self {
        if mark { Self::MARK } else { Self::SPACE }
    }

    pub(crate) fn of_value(index: usize) -> Self {
        Self::VALUES[index % Self::VALUES.len()]
    }

    pub(crate) fn of_part(kind: PartKind) -> Self {
        match kind {
            PartKind::Scrap => Self::MUTED,
            PartKind::Flag => ink("field-flag", "#4f5e6b"),
            PartKind::Field(FieldKind::Destination) => ink("field-destination", "#1a55b8"),
            PartKind::Field(FieldKind::Source) => ink("field-source", "#0b6a3c"),
            PartKind::Field(FieldKind::Repeater(_)) => ink("field-path", "#7238b8"),
            PartKind::Field(FieldKind::Control) => ink("field-control", "#944600"),
            PartKind::Field(FieldKind::Pid) => ink("field-pid", "#6e5a00"),
            PartKind::Field(FieldKind::Info) => ink("field-info", "#076074"),
            PartKind::Field(FieldKind::Fcs) => ink("field-fcs", "#ab1f5a"),
        }
    }

    /// The colour as CSS.
    pub fn css(self, medium: Medium) -> String {
        match medium {
            Medium::Screen => format!("var(--{})", self.token),
            Medium::Paper => self.paper.into(),
        }
    }
}
