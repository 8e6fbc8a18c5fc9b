//! Places, elements, passes and calendars.

mod elements;
mod passes;
mod places;
