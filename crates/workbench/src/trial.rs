//! Which of some copies got through the channel.

use crate::Verdict;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trial {
    /// From `done` on, these are the last trial's, which stay in sight until they are replaced.
    verdicts: Vec<Option<Verdict>>,
    done: usize,
}

impl Trial {
    #[must_use]
    pub fn restarted(&self, copies: usize) -> Self {
        let mut verdicts = self.verdicts.clone();
        verdicts.resize(copies, None);
        Self { verdicts, done: 0 }
    }

    pub fn next_copy(&self) -> Option<usize> {
        (self.done < self.verdicts.len()).then_some(self.done)
    }

    pub fn record(&mut self, verdict: Verdict) {
        if let Some(copy) = self.next_copy() {
            self.verdicts[copy] = Some(verdict);
            self.done += 1;
        }
    }

    /// Each copy's verdict, and whether it is of this trial.
    pub fn lamps(&self) -> impl Iterator<Item = (Option<Verdict>, bool)> {
        self.verdicts
            .iter()
            .enumerate()
            .map(|(copy, &verdict)| (verdict, copy < self.done))
    }

    /// `noun` is what is sent, in the singular.
    pub fn summary(&self, noun: &str) -> String {
        if self.done == 0 {
            return "Listening…".into();
        }
        let count = |wanted| {
            self.verdicts[..self.done]
                .iter()
                .filter(|&&it| it == Some(wanted))
                .count()
        };
        let received = count(Verdict::Received) + count(Verdict::Repaired);
        let plural = if self.done == 1 { "" } else { "s" };
        let mut summary = format!("{received} of {} {noun}{plural} received", self.done);
        for verdict in [Verdict::Repaired, Verdict::Garbled] {
            if count(verdict) > 0 {
                summary += &format!(", {} {}", count(verdict), verdict.label());
            }
        }
        summary
    }
}
