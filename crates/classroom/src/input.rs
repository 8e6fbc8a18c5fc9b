//! Keys, drags and pinches, turned into actions.

use crate::Action;

/// A press that strays less than this is a tap.
const TAP_SLOP_PX: f64 = 6.0;
/// Fingers closer than this give a ratio that jumps about.
const LEAST_PINCH_PX: f64 = 20.0;
/// How much a zoom key or button magnifies.
pub const ZOOM_STEP: f64 = 2.0;

/// What a key does in the layers. `key` is named as a browser names it.
pub fn action_of_key(key: &str, may_flip: bool) -> Option<Action> {
    Some(match key {
        "ArrowLeft" => Action::Along(-1),
        "ArrowRight" => Action::Along(1),
        "PageUp" => Action::Along(-8),
        "PageDown" => Action::Along(8),
        "Home" => Action::Along(isize::MIN),
        "End" => Action::Along(isize::MAX),
        "ArrowUp" => Action::Across { down: false },
        "ArrowDown" => Action::Across { down: true },
        "+" | "=" => Action::Zoom(ZOOM_STEP, None),
        "-" | "_" => Action::Zoom(1.0 / ZOOM_STEP, None),
        "0" => Action::ShowAll,
        "t" | "T" if may_flip => Action::FlipTone,
        "b" | "B" if may_flip => Action::FlipBit,
        "u" | "U" if may_flip => Action::Undo,
        _ => return None,
    })
}

/// The fingers or mouse button that are down on the axis. Places are px from its left end.
#[derive(Debug, Default)]
pub struct Gesture {
    pointers: Vec<(i32, f64)>,
    moving: bool,
}

impl Gesture {
    /// Whether any pointer is down.
    pub fn is_held(&self) -> bool {
        !self.pointers.is_empty()
    }

    /// A pointer goes down.
    pub fn press(&mut self, id: i32, x: f64) {
        self.pointers.retain(|pointer| pointer.0 != id);
        self.moving = self.is_held();
        self.pointers.push((id, x));
    }

    /// A pointer moves on an axis `width` px wide. What is under each finger stays under it.
    pub fn drag(&mut self, id: i32, x: f64, width: f64) -> Option<Action> {
        let index = self.pointers.iter().position(|pointer| pointer.0 == id)?;
        let before = self.pointers[index].1;
        self.moving |= (x - before).abs() > TAP_SLOP_PX;
        if !self.moving {
            return None;
        }
        self.pointers[index].1 = x;
        let Some(&(_, other)) = self.pointers.iter().find(|pointer| pointer.0 != id) else {
            return Some(Action::Pan((before - x) / width));
        };
        let gap = |x: f64| (x - other).abs().max(LEAST_PINCH_PX);
        Some(Action::Zoom(gap(x) / gap(before), Some(other / width)))
    }

    /// A pointer lifts. True if that completes a tap.
    pub fn release(&mut self, id: i32) -> bool {
        let was_down = self.pointers.iter().any(|pointer| pointer.0 == id);
        self.pointers.retain(|pointer| pointer.0 != id);
        was_down && !self.moving
    }
}
