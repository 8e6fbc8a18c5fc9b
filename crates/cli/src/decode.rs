//! `beaconscope decode`.

use std::io::{self, BufWriter, IsTerminal, StdoutLock};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use beaconscope_station::export::{self, Exporter, Format, Shortfall};
use beaconscope_station::modem::Settings;
use beaconscope_station::sids::Origin;
use beaconscope_station::telemetry::Library;
use beaconscope_station::telemetry::sky::{Satellite, Sender};
use beaconscope_station::text::printable;
use beaconscope_station::{
    Description, Diagnosis, Error, Event, FileDecoder, Finding, Record, Timestamp,
};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::aim::Aim;
use crate::arguments::{Decode, Start};
use crate::failure::{Failure, name, say};
use crate::images::Images;
use crate::kiss_server::KissServer;
use crate::radio::Radio;
use crate::upload::Uploader;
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
    if let Some(radio) = Radio::open(arguments, run.settings(), &run.aim)? {
        run.listen(radio)?;
        any_read = true;
    }
    let tnc = arguments.kiss_from.as_ref().map(Path::new);
    for path in (input::files(arguments).into_iter().chain(tnc))
        .take_while(|_| !INTERRUPTED.load(Ordering::Relaxed))
    {
        match run.decode(path)? {
            Ok(()) => any_read = true,
            Err(problem) => run.fail(path, &problem),
        }
    }
    run.images.finish();
    if let Some(uploader) = run.uploader.take() {
        run.failed |= !uploader.finish();
    }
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
    } else if arguments.start.is_some() && input::files(arguments).len() > 1 {
        "--start is the start of one recording, and several were given".into()
    } else {
        return input::check_rate(arguments).map_err(Failure::Usage);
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
    aim: Aim,
    exporter: Exporter<BufWriter<StdoutLock<'static>>>,
    uploader: Option<Uploader>,
    /// Of the input being decoded.
    origin: Origin,
    has_several_files: bool,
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
        let aim = Aim::new(&arguments.band, satellite.clone())?;
        let uploader = Uploader::start(&arguments.upload, arguments.band.at)?;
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
            aim,
            exporter,
            uploader,
            origin: Origin::Log,
            has_several_files: input::files(arguments).len() > 1,
            server: server.transpose()?,
            images,
            records: 0,
            warnings: 0,
            offered_candidates: false,
            failed: false,
        })
    }

    fn fail(&mut self, path: &Path, problem: &Error) {
        let hint = match problem {
            Error::UnknownContent => {
                "; for samples with no header, use --raw --rate HZ, or --iq-format FORMAT --rate HZ"
            }
            Error::IqUnknown {
                needs_format: false,
                ..
            } => "; give it with --rate HZ",
            Error::IqUnknown {
                needs_rate: false, ..
            } => "; give it with --iq-format FORMAT",
            Error::IqUnknown { .. } => "; give them with --iq-format FORMAT --rate HZ",
            _ => "",
        };
        say(format_args!("error: {}: {problem}{hint}", name(path)));
        self.failed = true;
    }

    fn settings(&self) -> Settings {
        input::settings(self.arguments, self.satellite.as_deref())
    }

    fn listen(&mut self, mut radio: Radio) -> Result<(), Failure> {
        self.origin = Origin::Live;
        let (path, bar) = (&radio.name.clone(), ProgressBar::hidden());
        let mut live_check = Some(Instant::now() + LIVE_CHECK_AFTER);
        while let Some(events) = radio.step(INTERRUPTED.load(Ordering::Relaxed)) {
            for event in events {
                self.handle(path, event, &bar)?;
            }
            if live_check.take_if(|due| *due <= Instant::now()).is_some() {
                diagnose(path, radio.finding().filter(is_mendable));
            }
        }
        Ok(())
    }

    /// A pipe that is dated as it comes is a radio. Any other audio is a recording.
    fn origin_of(&self, decoder: &FileDecoder) -> Origin {
        let is_live =
            matches!(self.arguments.start, Some(Start::Now)) && decoder.progress().is_none();
        match decoder.audio() {
            _ if self.arguments.kiss_from.is_some() => Origin::Live,
            None => Origin::Log,
            // A pipe with a header is a file on its way.
            Some(_) if is_live && self.arguments.rate.is_some() => Origin::Live,
            Some(_) if self.arguments.upload.own_recording => Origin::ConfirmedRecording,
            Some(_) => Origin::Recording,
        }
    }

    /// The outer error ends the command. The inner one is only this input's.
    fn decode(&mut self, path: &Path) -> Result<Result<(), Error>, Failure> {
        let mut decoder = match input::open(path, self.arguments, self.settings()) {
            Ok(decoder) => decoder,
            Err(problem) => return Ok(Err(problem)),
        };
        self.introduce(path, &decoder);
        self.origin = self.origin_of(&decoder);
        self.aim.tune_file(path, &mut decoder);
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
                diagnose(path, decoder.finding().filter(is_mendable));
            }
            bar.set_position((decoder.progress().unwrap_or(0.0) * PROGRESS_STEPS as f64) as u64);
        }
        bar.finish_and_clear();
        diagnose(path, decoder.finding());
        Ok(Ok(()))
    }

    fn introduce(&self, path: &Path, decoder: &FileDecoder) {
        let iq = decoder.iq();
        match decoder.audio().filter(|_| self.arguments.verbose) {
            Some(audio) => {
                let length = audio
                    .duration_s
                    .map(|seconds| format!(", {seconds:.1} s"))
                    .unwrap_or_default();
                let (encoding, rate_hz, channels) = (audio.encoding, audio.rate_hz, audio.channels);
                let band = match iq.map(|iq| iq.centre_hz) {
                    Some(Some(centre_hz)) => format!(", IQ around {:.4} MHz", centre_hz / 1e6),
                    Some(None) => ", IQ".into(),
                    None => String::new(),
                };
                say(format_args!(
                    "{}: {encoding}, {channels} × {rate_hz} Hz{length}{band}",
                    name(path)
                ));
            }
            None if self.has_several_files && self.arguments.format == Format::Text => {
                say(format_args!("{}:", name(path)))
            }
            None => {}
        }
        if let Some(local) = iq
            .filter(|iq| iq.start.is_none())
            .and_then(|iq| iq.local_start.as_ref())
        {
            say(format_args!(
                "note: {}: its name says {local}, in no time zone; to date packets, add yours, as in --start '{local}+01:00'",
                name(path)
            ));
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
                record.overhead = self
                    .aim
                    .overhead(&record, &self.library)
                    .or(record.overhead);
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
        if let Some(uploader) = &mut self.uploader {
            uploader.offer(record, self.origin, &self.library);
        }
        let mut description = self.exporter.describe(record, &self.library);
        description.file = self.has_several_files.then(|| name(path));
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
            self.warnings +=
                (description.all_warnings().len() + description.alarms().count()) as u64;
            return;
        }
        // The export has no place for them.
        let description = record.describe(&self.library);
        for warning in description
            .all_warnings()
            .into_iter()
            .chain(description.alarms())
        {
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

/// Noise is all that there is to hear before a pass.
fn is_mendable(finding: &Finding) -> bool {
    !matches!(
        finding.diagnosis,
        Diagnosis::OnlyNoise | Diagnosis::LikelyIq
    )
}

fn diagnose(path: &Path, finding: Option<Finding>) {
    if let Some(Finding { title, advice, .. }) = finding {
        say(format_args!(
            "note: {}: nothing decoded. {title}. {advice}",
            name(path)
        ));
    }
}
