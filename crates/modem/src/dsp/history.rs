use std::borrow::Cow;
use std::ops::Range;

/// The recent part of an endless stream, addressed by position in the whole.
#[derive(Default)]
pub(crate) struct History<T> {
    /// Append to this to carry the stream on.
    pub recent: Vec<T>,
    forgotten: i64,
}

impl<T: Copy + Default> History<T> {
    /// How many items the stream has had.
    pub fn end(&self) -> i64 {
        self.forgotten + self.recent.len() as i64
    }

    /// A copy of a span, with zeros for what is forgotten or still to come.
    pub fn copy(&self, span: Range<i64>) -> Vec<T> {
        let len = (span.end - span.start).max(0) as usize;
        let mut items = Vec::with_capacity(len);
        items.resize(
            ((self.forgotten - span.start).max(0) as usize).min(len),
            T::default(),
        );
        let index =
            |position: i64| (position.clamp(self.forgotten, self.end()) - self.forgotten) as usize;
        items.extend_from_slice(&self.recent[index(span.start)..index(span.end.max(span.start))]);
        items.resize(len, T::default());
        items
    }

    /// The same, without a copy where the span is all there.
    pub fn view(&self, span: Range<i64>) -> Cow<'_, [T]> {
        let index = |position: i64| usize::try_from(position - self.forgotten).ok();
        let there = index(span.start)
            .zip(index(span.end))
            .and_then(|(start, end)| self.recent.get(start..end));
        there.map_or_else(|| self.copy(span).into(), Cow::from)
    }

    pub fn forget_before(&mut self, position: i64) {
        let stale = (position.min(self.end()) - self.forgotten).max(0) as usize;
        // Waiting until half is stale makes the copying cost a constant for each item.
        if stale > self.recent.len() / 2 {
            self.recent.drain(..stale);
            self.forgotten += stale as i64;
        }
    }
}
