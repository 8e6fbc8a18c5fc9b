//! The state of the live view, and how each action changes it.

use std::rc::Rc;

use beaconscope_ax25::FieldKind;
use beaconscope_telemetry::Library;

use crate::damage::toggle;
use crate::parts::PartKind;
use crate::viewport::middle;
use crate::{Action, CloseUp, Damage, Layer, Lens, Span, Spot, Subject, Trace, Viewport};

/// A laptop's plot, until the real one has been measured.
const ASSUMED_WIDTH_PX: f64 = 900.0;

/// What a session starts from.
#[derive(Clone, Debug)]
pub struct Opening {
    /// The frame.
    pub subject: Subject,
    /// What has already been done to it.
    pub damage: Damage,
    /// What is selected. Without it, the first letter of the sender's callsign is.
    pub selected: Option<Spot>,
    /// What may be seen.
    pub lens: Lens,
}

impl From<Subject> for Opening {
    fn from(subject: Subject) -> Self {
        Self {
            subject,
            damage: Damage::default(),
            selected: None,
            lens: Lens::default(),
        }
    }
}

/// A transmission on view.
#[derive(Clone)]
pub struct Session {
    trace: Rc<Trace>,
    library: Rc<Library>,
    history: Vec<Damage>,
    lens: Lens,
    selected: Spot,
    hovered: Option<Spot>,
    /// The bit that moves between layers keep to, so that down and up again comes back.
    anchor: usize,
    view: Viewport,
    width_px: Option<f64>,
    close_up: CloseUp,
}

impl Session {
    /// Opens on the selection, at a size where bits can be read.
    pub fn new(opening: Opening, library: Rc<Library>) -> Self {
        let trace = Trace::new(&opening.subject, &opening.damage, &library);
        let source = PartKind::Field(FieldKind::Source);
        let sender = trace.parts.iter().find(|part| part.kind == source);
        let first_letter = Spot::new(Layer::Bytes, sender.map_or(0, |part| part.bytes.start));
        // A rebuilt sound has no soft values, so the tone at that place stands in.
        let soft = opening.selected.filter(|spot| spot.layer == Layer::Soft);
        let tone = soft.map(|spot| Spot::new(Layer::Tones, spot.index));
        let mut spots = opening
            .selected
            .into_iter()
            .chain(tone)
            .chain([first_letter]);
        let selected = spots.find(|spot| spot.index < trace.count(spot.layer));
        let selected = selected.unwrap_or(Spot::new(Layer::Air, 0));
        let mut session = Self {
            view: Viewport::reading(&trace.span(selected), trace.length(), ASSUMED_WIDTH_PX),
            trace: Rc::new(trace),
            library,
            history: Vec::new(),
            lens: opening.lens,
            selected,
            hovered: None,
            anchor: 0,
            width_px: None,
            close_up: CloseUp::Byte,
        };
        session.select(selected);
        session
    }

    /// The transmission as it now stands.
    pub fn trace(&self) -> &Rc<Trace> {
        &self.trace
    }

    /// What may be seen.
    pub fn lens(&self) -> &Lens {
        &self.lens
    }

    /// The selected cell.
    pub fn selected(&self) -> Spot {
        self.selected
    }

    /// Where the selected cell lies.
    pub fn selected_span(&self) -> Span {
        self.trace.span(self.selected)
    }

    /// The cell to light and explain: the one under the mouse, or else the selected one.
    pub fn pointed(&self) -> Spot {
        self.hovered.unwrap_or(self.selected)
    }

    /// What is in view.
    pub fn view(&self) -> Viewport {
        self.view
    }

    /// Which close-up is open.
    pub fn close_up(&self) -> CloseUp {
        self.close_up
    }

    /// Whether there is damage to take back.
    pub fn can_undo(&self) -> bool {
        !self.history.is_empty()
    }

    /// This session, on a plot as wide as `other`'s.
    #[must_use]
    pub fn sized_like(mut self, other: &Self) -> Self {
        self.resize(other.width_px.unwrap_or_default());
        self
    }

    /// The bit that a step leads to. From a wider selection, a step on goes to its first bit.
    pub fn bit_after_step(&self, forward: bool) -> usize {
        let span = self.selected_span();
        match forward {
            true => (span.start + usize::from(span.len() == 1)).min(self.trace.length() - 1),
            false => span.start.saturating_sub(1),
        }
    }

    /// Does what the student asked.
    pub fn apply(&mut self, action: Action) {
        let length = self.trace.length();
        let exists = |spot: &Spot| spot.index < self.trace.count(spot.layer);
        match action {
            Action::Resize(width_px) => self.resize(width_px),
            Action::Hover(spot) => self.hovered = spot.filter(exists),
            Action::Pick(spot) | Action::Visit(spot) | Action::Frame(spot) if !exists(&spot) => {}
            Action::Pick(spot) => self.select(spot),
            Action::Visit(spot) => self.visit(spot),
            Action::Frame(spot) => {
                self.select(spot);
                self.view = Viewport::of(&self.selected_span(), length).zoomed(0.8, 0.5);
            }
            Action::Along(cells) => {
                let Spot { layer, index } = self.selected;
                let last = self.trace.count(layer) - 1;
                self.visit(Spot::new(
                    layer,
                    index.saturating_add_signed(cells).min(last),
                ));
            }
            Action::Across { down } => self.cross(down),
            Action::Sounding(at) => self.follow(at.min(length - 1)),
            Action::Pan(share) => self.view = self.view.panned(share),
            Action::Centre(share) => self.view = self.view.centred(share * length as f64),
            Action::Zoom(factor, about) => self.zoom(factor, about),
            Action::ShowAll => self.view = Viewport::of(&(0..length), length),
            Action::Open(close_up) => self.close_up = close_up,
            Action::FlipTone => self.damage(|damage, at| toggle(&mut damage.tones, at)),
            Action::FlipBit => self.damage(|damage, at| toggle(&mut damage.bits, at)),
            // Without its stuffed zeros the frame is shorter, and flips would land on other bits.
            Action::Stuffing(on) => self.damage(|damage, _| {
                *damage = Damage {
                    stuffing_off: !on,
                    snr_db: damage.snr_db,
                    ..Damage::default()
                }
            }),
            Action::Noise(snr_db) => self.set_noise(snr_db),
            Action::Mend => self.damage(|damage, _| *damage = Damage::default()),
            Action::Uncover => self.lens.covered = &[],
            Action::Undo => {
                if let Some(earlier) = self.history.pop() {
                    self.retrace(&earlier);
                }
            }
        }
    }

    /// The first measurement sets the zoom. Later ones keep the size of a bit.
    fn resize(&mut self, width_px: f64) {
        if width_px < 1.0 {
            return;
        }
        match self.width_px.replace(width_px) {
            None => {
                self.view = Viewport::reading(&self.selected_span(), self.trace.length(), width_px)
            }
            Some(before) if !self.view.is_whole() => self.zoom(before / width_px, None),
            Some(_) => {}
        }
    }

    fn select(&mut self, spot: Spot) {
        (self.selected, self.hovered) = (spot, None);
        self.anchor = self.selected_span().start;
        if spot.layer >= Layer::Bytes {
            self.close_up = match self.trace.part_at(self.anchor).map(|part| part.kind) {
                Some(PartKind::Field(FieldKind::Fcs)) => CloseUp::Register,
                _ => CloseUp::Byte,
            };
        }
    }

    fn visit(&mut self, spot: Spot) {
        self.select(spot);
        self.view = self.view.showing(&self.selected_span());
    }

    fn cross(&mut self, down: bool) {
        let (from, anchor) = (self.selected.layer, self.anchor);
        let mut layers = self.trace.layers_in(&self.lens);
        layers.retain(|&layer| if down { layer > from } else { layer < from });
        if !down {
            layers.reverse();
        }
        if let Some(spot) = layers
            .into_iter()
            .find_map(|layer| self.trace.nearest(layer, anchor))
        {
            self.select(spot);
            if self.selected_span().contains(&anchor) {
                self.anchor = anchor;
            }
            self.view = self.view.showing(&(self.anchor..self.anchor + 1));
        }
    }

    fn follow(&mut self, at: usize) {
        let layer = match self.selected.layer {
            layer if layer.is_per_bit() => layer,
            _ => Layer::Air,
        };
        self.visit(Spot::new(layer, at));
    }

    fn zoom(&mut self, factor: f64, about: Option<f64>) {
        let selection = self.view.fraction(middle(&self.selected_span()));
        let in_view = (0.0..=1.0).contains(&selection);
        self.view = self.view.zoomed(
            factor,
            about.unwrap_or(if in_view { selection } else { 0.5 }),
        );
        if about.is_none() && in_view && self.view.bits() >= self.selected_span().len() as f64 {
            self.view = self.view.showing(&self.selected_span());
        }
    }

    fn damage(&mut self, change: impl FnOnce(&mut Damage, usize)) {
        let mut damage = self.trace.damage().clone();
        change(&mut damage, middle(&self.selected_span()) as usize);
        if damage != *self.trace.damage() {
            self.history.push(self.trace.damage().clone());
            self.retrace(&damage);
        }
    }

    /// One drag of the slider is one thing to undo.
    fn set_noise(&mut self, snr_db: Option<i8>) {
        let damage = Damage {
            snr_db,
            ..self.trace.damage().clone()
        };
        match self.history.last() {
            Some(before) if *before == damage => self.apply(Action::Undo),
            Some(before)
                if Damage {
                    snr_db,
                    ..before.clone()
                } == damage =>
            {
                self.retrace(&damage)
            }
            _ => self.damage(|old, _| *old = damage),
        }
    }

    fn retrace(&mut self, damage: &Damage) {
        let trace = Trace::new(self.trace.subject(), damage, &self.library);
        let at = self.selected_span().start.min(trace.length() - 1);
        self.selected = trace
            .spot_at(self.selected.layer, at)
            .unwrap_or(Spot::new(Layer::Air, at));
        (self.hovered, self.anchor) = (None, at);
        self.view = self.view.with_total(trace.length());
        self.trace = Rc::new(trace);
    }
}
