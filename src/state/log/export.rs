//! Exports passes to a file, in bounded memory.

use std::io;
use std::rc::Rc;

use beaconscope_station::export::{Exporter, Format, Options};
use beaconscope_telemetry::Library;

use super::{Pass, Repeats};
use crate::browser::{self, FileWriter, Pacer};
use crate::words::count;

/// What to export, and how.
#[derive(Clone, Copy, PartialEq)]
pub struct Export {
    pub format: Format,
    pub repaired: bool,
    pub doubtful: bool,
}

impl Export {
    /// Offers the file to save, and returns notes on what it lacks. `on_progress` gets a percentage.
    pub async fn save(
        self,
        passes: &[Rc<Pass>],
        library: &Library,
        on_progress: impl Fn(usize),
    ) -> io::Result<Vec<String>> {
        let (mut file, mut notes, mut options) =
            (FileWriter::default(), Vec::new(), Options::default());
        (options.include_repaired, options.exact) = (self.repaired, true);
        let mut exporter = Exporter::new(&mut file, self.format, options);
        exporter.include_doubtful(self.doubtful);
        let is_simulated =
            |pass: &Rc<Pass>| pass.simulated || pass.records().all(|record| record.simulated);
        if self.format == Format::Satnogs && passes.iter().all(is_simulated) {
            exporter.include_simulated(true);
            notes.push("These frames are simulated: do not send them to SatNOGS".to_owned());
        }

        let total: u64 = passes.iter().map(|pass| pass.entries().len() as u64).sum();
        let mut repeats = (passes.len() > 1).then(Repeats::default);
        let (mut pacer, mut done, mut repeated) = (Pacer::default(), 0, 0);
        for (index, pass) in passes.iter().enumerate() {
            exporter.set_simulated(pass.simulated);
            for record in pass.records() {
                if repeats
                    .as_mut()
                    .is_some_and(|repeats| repeats.is_repeat(index, record))
                {
                    repeated += 1;
                } else {
                    exporter.add(record, library)?;
                }
                done += 1;
                if pacer.breathe().await {
                    on_progress((100 * done / total) as usize);
                }
            }
        }
        notes.extend(exporter.finish()?);
        if repeated > 0 {
            let frames = count(repeated, "frame", "frames");
            notes.push(format!(
                "{frames} left out, which another pass has at the same time"
            ));
        }

        if file.is_empty() {
            notes.push("There is nothing to save in this form".into());
        } else {
            let time = match passes {
                [pass] => pass.start.unwrap_or(pass.created),
                _ => browser::now(),
            };
            file.download(&self.format.file_name(time), self.format.mime())
                .await?;
        }
        Ok(notes)
    }
}
