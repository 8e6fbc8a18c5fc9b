//! `beaconscope decode`.

use std::io::{self, BufWriter, IsTerminal, StdoutLock};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use beaconscope_station::export::{self, Exporter, Format, Shortfall};
use beaconscope_station::telemetry::Library;
use beaconscope_station::telemetry::sky::{Satellite, Sender};
use beaconscope_station::text::printable;
use beaconscope_station::{
    Description, Diagnosis, Error, Event, FileDecoder, Finding, Record, Timestamp,
};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::arguments::{Decode, Start};
use crate::failure::{Failure, name, say};
use crate::images::Images;
use crate::kiss_server::KissServer;
use crate::{input, library, output};

const PROGRESS_STEPS: u64 = 1000;
/// Live input that has given nothing by now has its level checked, while there is time to mend it.
const LIVE_CHECK_AFTER: Duration = Duration::from_secs(10);
/// After Ctrl-C, how long the decoder gets to hand over a partial picture or Morse text.
const GRACE: Duration = Duration::from_secs(2);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub fn run(arguments: &Decode) -> Result<(), Failure> {
    check(arguments)?;
    let mut run = Run::new(arguments)?;
    // Without the handler, Ctrl-C still ends the command, only less gently.
    let _ = ctrlc::set_handler(|| {
        INTERRUPTED.store(true, Ordering::Relaxed);
        std::thread::sleep(GRACE);
        output::exit_interrupted();
    });
    let mut any_read = false;
    let tnc = arguments.kiss_from.as_ref().map(Path::new);
    for path in (arguments.files.iter().map(PathBuf::as_path).chain(tnc))
        .take_while(|_| !INTERRUPTED.load(Ordering::Relaxed))
    {
        match run.decode(path)? {
            Ok(()) => any_read = true,
            Err(problem) => run.fail(path, &problem),
        }
    }
    run.images.finish();
    let unmet = run.unmet();
    if any_read {
        if arguments.format.describes() && run.satellite.is_none() {
            run.unused_formats
                .iter()
                .for_each(|(_, note)| say(format_args!("note: {note}")));
        }
        let notes = run.exporter.notes();
        run.exporter.finish()?;
        for note in notes {
            say(format_args!("note: {note}{}", remedy(note.shortfall)));
        }
    }
    match (
        INTERRUPTED.load(Ordering::Relaxed),
        run.failed || run.images.failed,
    ) {
        (true, _) => Err(Failure::Interrupted),
        (_, true) => Err(Failure::Reported),
        _ => unmet.map(Failure::Failed).map_or(Ok(()), Err),
    }
}

fn check(arguments: &Decode) -> Result<(), Failure> {
    let problem = if arguments.format.is_binary() && io::stdout().is_terminal() {
        format!(
            "{} is not text; send it to a file or a pipe",
            arguments.format.name()
        )
    } else if arguments.start.is_some() && arguments.files.len() > 1 {
        "--start is the start of one recording, and several were given".into()
    } else {
        return Ok(());
    };
    Err(Failure::Usage(problem))
}

/// The option that answers an export's note.
fn remedy(shortfall: Shortfall) -> &'static str {
    match shortfall {
        Shortfall::RepairedLeftOut => "; --include-repaired keeps them",
        Shortfall::DoubtfulLeftOut => "; --doubtful keeps them",
        Shortfall::NoStart => "; give it with --start",
        Shortfall::Inexact => "; --exact adds them as comments",
        _ => "",
    }
}

struct Run<'a> {
    arguments: &'a Decode,
    library: Library,
    satellite: Option<Arc<Satellite>>,
    exporter: Exporter<BufWriter<StdoutLock<'static>>>,
    server: Option<KissServer>,
    images: Images<'a>,
    records: u64,
    warnings: u64,
    offered_candidates: bool,
    /// The formats that have read nothing yet, each with what to say of that.
    unused_formats: Vec<(String, String)>,
    failed: bool,
}

impl<'a> Run<'a> {
    fn new(arguments: &'a Decode) -> Result<Self, Failure> {
        let (library, satellite) = library::with_satellite(
            &arguments.definitions,
            &arguments.catalogue,
            arguments.satellite.as_deref(),
        )?;
        let images = Images::new(arguments.images.as_deref())?;
        let server = arguments.kiss_port.map(|port| {
            let address = (arguments.kiss_address, port).into();
            KissServer::start(address, arguments.kiss_wait).map_err(|error| {
                Failure::Failed(format!("cannot serve KISS on {address}: {error}"))
            })
        });
        let options = export::Options {
            include_repaired: arguments.include_repaired,
            exact: arguments.exact,
        };
        let out = BufWriter::new(io::stdout().lock());
        let mut exporter = Exporter::new(out, arguments.format, options);
        exporter.include_doubtful(arguments.doubtful);
        Ok(Self {
            arguments,
            unused_formats: library::binding_notes(&library),
            library,
            satellite,
            exporter,
            server: server.transpose()?,
            images,
            records: 0,
            warnings: 0,
            offered_candidates: false,
            failed: false,
        })
    }

    fn fail(&mut self, path: &Path, problem: &Error) {
        let hint = if matches!(problem, Error::UnknownContent) {
            "; for samples with no header, use --raw --rate HZ"
        } else {
            ""
        };
        say(format_args!("error: {}: {problem}{hint}", name(path)));
        self.failed = true;
    }

    /// The outer error ends the command. The inner one is only this input's.
    fn decode(&mut self, path: &Path) -> Result<Result<(), Error>, Failure> {
        let mut decoder = match input::open(path, self.arguments, self.satellite.as_deref()) {
            Ok(decoder) => decoder,
            Err(problem) => return Ok(Err(problem)),
        };
        self.introduce(path, &decoder);
        let bar = progress_bar(path, &decoder);
        let mut live_check = decoder
            .progress()
            .is_none()
            .then(|| Instant::now() + LIVE_CHECK_AFTER);
        let mut awaits_start = matches!(self.arguments.start, Some(Start::Now));
        loop {
            if INTERRUPTED.load(Ordering::Relaxed) {
                decoder.stop();
            }
            let events = match decoder.step(&self.library) {
                Ok(Some(events)) => events,
                Ok(None) => break,
                Err(problem) => return Ok(Err(problem)),
            };
            // A receiver takes a while to send its first samples.
            if std::mem::take(&mut awaits_start) {
                decoder.set_start(Timestamp::now() - Duration::from_secs_f64(decoder.position_s()));
            }
            for event in events {
                self.handle(path, event, &bar)?;
            }
            if live_check.take_if(|due| *due <= Instant::now()).is_some() {
                diagnose(
                    path,
                    decoder
                        .finding()
                        .filter(|found| found.diagnosis != Diagnosis::OnlyNoise),
                );
            }
            bar.set_position((decoder.progress().unwrap_or(0.0) * PROGRESS_STEPS as f64) as u64);
        }
        bar.finish_and_clear();
        diagnose(path, decoder.finding());
        Ok(Ok(()))
    }

    fn introduce(&self, path: &Path, decoder: &FileDecoder) {
        let several = self.arguments.files.len() > 1;
        match decoder.audio().filter(|_| self.arguments.verbose) {
            Some(audio) => {
                let length = audio
                    .duration_s
                    .map(|seconds| format!(", {seconds:.1} s"))
                    .unwrap_or_default();
                let (encoding, rate_hz, channels) = (audio.encoding, audio.rate_hz, audio.channels);
                say(format_args!(
                    "{}: {encoding}, {channels} × {rate_hz} Hz{length}",
                    name(path)
                ));
            }
            None if several && self.arguments.format == Format::Text => {
                say(format_args!("{}:", name(path)))
            }
            None => {}
        }
    }

    fn handle(&mut self, path: &Path, event: Event, bar: &ProgressBar) -> Result<(), Failure> {
        match event {
            Event::Record(mut record) => {
                if matches!(self.arguments.start, Some(Start::Now))
                    || self.arguments.kiss_from.is_some()
                {
                    record.time.get_or_insert_with(Timestamp::now);
                }
                record.satellite =
                    (self.satellite.as_ref().map(|chosen| chosen.norad)).or(record.satellite);
                return bar.suspend(|| self.write(path, &record));
            }
            Event::Warning(warning) => bar.suspend(|| self.warn(path, &warning)),
            Event::UnreadPicture { offset_s, mode } => {
                let warning = format!(
                    "the SSTV picture at {offset_s:.1} s is in {mode}, which this decoder lacks"
                );
                bar.suspend(|| self.warn(path, &warning));
            }
            Event::Missed(missed) if self.arguments.verbose => {
                bar.suspend(|| {
                    say(format_args!(
                        "missed at {:.1} s: {}",
                        missed.offset_s, missed.summary
                    ))
                });
            }
            _ => {}
        }
        Ok(())
    }

    fn write(&mut self, path: &Path, record: &Record) -> Result<(), Failure> {
        if let (Some(server), Some(frame)) = (&self.server, record.frame_bytes())
            && (self.arguments.doubtful || !record.is_doubtful())
        {
            server.send(frame);
        }
        let mut description = self.exporter.describe(record, &self.library);
        description.file = (self.arguments.files.len() > 1).then(|| name(path));
        description.image_path = self.images.take(path, record, &self.library);
        self.records += u64::from(!record.is_doubtful());
        if self.arguments.strict {
            self.count_warnings(path, record, &description);
        }
        self.exporter.write(record, &description)?;
        self.exporter.flush()?;
        self.unused_formats
            .retain(|(id, _)| description.telemetry.iter().all(|read| read.format != *id));
        self.offer_candidates(&description.sender);
        Ok(())
    }

    fn count_warnings(&mut self, path: &Path, record: &Record, description: &Description) {
        if self.arguments.format.describes() {
            self.warnings += description.all_warnings().len() as u64;
            return;
        }
        // The export has no place for them.
        for warning in record.describe(&self.library).all_warnings() {
            self.warn(path, &warning);
        }
    }

    fn warn(&mut self, path: &Path, warning: &str) {
        say(format_args!("warning: {}: {warning}", name(path)));
        self.warnings += 1;
    }

    /// How the run falls short of `--strict` or `--expect`.
    fn unmet(&self) -> Option<String> {
        match self.arguments.expect {
            Some(expected) if self.records < expected => {
                Some(format!("--expect {expected}, but heard {}", self.records))
            }
            _ if self.arguments.strict && self.warnings > 0 => Some(format!(
                "--strict, and there were warnings: {}",
                self.warnings
            )),
            _ => None,
        }
    }

    fn offer_candidates(&mut self, sender: &Sender) {
        const MOST_NAMED: usize = 6;
        let candidates = sender.candidates();
        if sender.satellite().is_some()
            || candidates.is_empty()
            || std::mem::replace(&mut self.offered_candidates, true)
        {
            return;
        }
        let names: Vec<_> = candidates
            .iter()
            .take(MOST_NAMED)
            .map(|one| one.name.as_str())
            .collect();
        let more = match candidates.len() - names.len() {
            0 => String::new(),
            more => format!(" or {more} more"),
        };
        say(format_args!(
            "note: the sender may be {}{more}; --satellite NAME says which",
            names.join(", ")
        ));
    }
}

fn progress_bar(path: &Path, decoder: &FileDecoder) -> ProgressBar {
    if decoder.progress().is_none() || decoder.audio().is_none() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {eta:>3}")
        .expect("the template is valid");
    ProgressBar::new(PROGRESS_STEPS)
        .with_style(style)
        .with_message(printable(&name(path)))
        .with_finish(ProgressFinish::AndClear)
}

fn diagnose(path: &Path, finding: Option<Finding>) {
    if let Some(Finding { title, advice, .. }) = finding {
        say(format_args!(
            "note: {}: nothing decoded. {title}. {advice}",
            name(path)
        ));
    }
}
