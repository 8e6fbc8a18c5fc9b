//! `beaconscope encode`. All of the input is checked before the output is touched.

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Cursor, IsTerminal, Read, Write};

use beaconscope_station::compose::{self, Message};
use beaconscope_station::modem::{Mode, cw, packet, sstv};
use beaconscope_station::telemetry::{Definition, Library, Transmit};
use beaconscope_station::wav;
use image::{DynamicImage, ImageDecoder, ImageReader};

use crate::arguments::{Encode, Sending};
use crate::failure::{Failure, is_standard, name, say};
use crate::formats;
use crate::output::{self, Replacement};

/// A photograph fits, and text this long would be days of audio.
const MAX_INPUT_BYTES: u64 = 64 << 20;
const MAX_PROBLEMS_SHOWN: usize = 20;
/// Before the first transmission and after the last, for a decoder's filters to settle.
const EDGE_S: f32 = 0.25;
const PACKET_GAP_S: f32 = 0.5;
/// Long enough that a decoder hears two transmissions, not one with a pause.
const MORSE_GAP_S: f32 = 4.0;

/// One transmission, which can be made again at will.
enum Burst {
    /// With the transmitter's key-up silence before and after it, in seconds.
    Packet(packet::Transmitter, Vec<u8>, [f32; 2]),
    Morse(String, cw::Keying),
    Picture(sstv::Picture, sstv::Mode),
}

impl Burst {
    fn samples(&self, rate_hz: u32) -> Result<Vec<f32>, Box<dyn Error>> {
        Ok(match self {
            Self::Packet(transmitter, frame, [before_s, after_s]) => [
                silence(*before_s, rate_hz),
                transmitter.modulate(frame),
                silence(*after_s, rate_hz),
            ]
            .concat(),
            Self::Morse(text, keying) => cw::Transmitter::new(text, *keying, rate_hz)?.collect(),
            Self::Picture(picture, mode) => {
                sstv::Transmitter::new(picture, *mode, rate_hz)?.collect()
            }
        })
    }
}

pub fn run(arguments: &Encode) -> Result<(), Failure> {
    let library = formats::library(&arguments.definitions)?;
    let format = arguments
        .format
        .as_ref()
        .map(|name| formats::find(&library, name))
        .transpose()?;
    let sending = arguments
        .mode
        .or_else(|| Sending::named(&format.as_ref()?.transmit().mode));
    check(arguments, sending)?;
    let of_input = |problem: Box<dyn Error>| Failure::of_file(&arguments.file, problem);
    let input = read(arguments).map_err(of_input)?;
    let bursts = match sending {
        Some(Sending::Picture(mode)) => {
            vec![Burst::Picture(picture(&input).map_err(of_input)?, mode)]
        }
        _ => {
            let messages = messages(arguments, sending, &input, &library, format.clone())?;
            let bursts = messages
                .into_iter()
                .map(|message| burst(arguments, sending, format.as_ref(), message));
            bursts.collect::<Result<_, _>>()?
        }
    };
    // The header needs the length. Making the audio twice is quick, and holds none of it for long.
    let lengths = audio(arguments, &bursts).map(|samples| Ok(samples?.len() as u64));
    let length = lengths.sum::<Result<u64, _>>().map_err(of_input)?;
    let write = |out: &mut dyn Write| {
        out.write_all(&wav::header(length, arguments.rate))?;
        for samples in audio(arguments, &bursts) {
            out.write_all(&wav::pcm16(&samples.map_err(of_input)?))?;
        }
        Ok(out.flush()?)
    };
    if is_standard(&arguments.output) {
        return write(&mut io::stdout().lock());
    }
    // Without the handler, Ctrl-C still leaves the old file, but also a part of the new one.
    let _ = ctrlc::set_handler(|| output::exit_interrupted());
    let of_output = |error| Failure::of_file(&arguments.output, error);
    let replacement = Replacement::begin(&arguments.output).map_err(of_output)?;
    write(&mut BufWriter::new(replacement.file()))?;
    replacement.finish().map_err(of_output)
}

fn check(arguments: &Encode, sending: Option<Sending>) -> Result<(), Failure> {
    let real_path = |path| fs::canonicalize(path).ok();
    let problem = match sending {
        _ if is_standard(&arguments.output) && io::stdout().is_terminal() => {
            "audio is not text; send it to a file or a pipe"
        }
        _ if real_path(&arguments.output)
            .is_some_and(|output| Some(output) == real_path(&arguments.file)) =>
        {
            "the output would overwrite the input"
        }
        Some(Sending::Picture(_)) if arguments.format.is_some() => {
            "a picture mode cannot carry the values of --format"
        }
        _ if arguments.scramble
            && !matches!(sending, Some(Sending::Packets(mode)) if mode != Mode::Afsk1200) =>
        {
            "--scramble is for --mode fsk1200"
        }
        _ => return Ok(()),
    };
    Err(Failure::Usage(problem.into()))
}

fn read(arguments: &Encode) -> Result<Vec<u8>, Box<dyn Error>> {
    let reader: Box<dyn Read> = match &arguments.file {
        path if is_standard(path) => Box::new(io::stdin()),
        path => Box::new(File::open(path)?),
    };
    let mut input = Vec::new();
    match reader.take(MAX_INPUT_BYTES + 1).read_to_end(&mut input)? as u64 {
        0 => Err("the file is empty".into()),
        1..=MAX_INPUT_BYTES => Ok(input),
        _ => Err(format!("the file is over the limit of {} MB", MAX_INPUT_BYTES >> 20).into()),
    }
}

fn picture(file: &[u8]) -> Result<sstv::Picture, Box<dyn Error>> {
    let read = || -> image::ImageResult<_> {
        let mut decoder = ImageReader::new(Cursor::new(file))
            .with_guessed_format()?
            .into_decoder()?;
        image::Limits::default().reserve(decoder.total_bytes())?;
        let orientation = decoder.orientation()?;
        let mut image = DynamicImage::from_decoder(decoder)?;
        image.apply_orientation(orientation);
        Ok(image.into_rgba8())
    };
    let image = read().map_err(|error| {
        format!("not a PNG, JPEG, BMP or PNM picture that can be read ({error})")
    })?;
    Ok(sstv::Picture::from_rgba(
        image.width() as usize,
        image.height() as usize,
        &image,
    )?)
}

fn messages(
    arguments: &Encode,
    sending: Option<Sending>,
    input: &[u8],
    library: &Library,
    format: Option<Definition>,
) -> Result<Vec<Message>, Failure> {
    let report = |kind, lines: &[String]| {
        for line in lines.iter().take(MAX_PROBLEMS_SHOWN) {
            say(format_args!("{kind}: {}: {line}", name(&arguments.file)));
        }
        if lines.len() > MAX_PROBLEMS_SHOWN {
            say(format_args!(
                "{kind}: and {} more",
                lines.len() - MAX_PROBLEMS_SHOWN
            ));
        }
    };
    let mut options = compose::Options::default();
    options.morse = sending == Some(Sending::Morse);
    options.format = format;
    options.source = arguments.source;
    options.destination = arguments.destination;
    options.path = arguments.path.clone().map(|path| path.0);
    let composed = compose::messages(input, library, &options).map_err(|problems| {
        report("error", &problems);
        Failure::Reported
    })?;
    report("warning", &composed.warnings);
    Ok(composed.messages)
}

fn burst(
    arguments: &Encode,
    sending: Option<Sending>,
    format: Option<&Definition>,
    message: Message,
) -> Result<Burst, Failure> {
    let mismatch = |problem: &str| Err(Failure::Usage(problem.into()));
    match (message, sending) {
        (Message::Morse(text), None | Some(Sending::Morse)) => {
            let mut keying = cw::Keying::default();
            (keying.wpm, keying.tone_hz) = (arguments.wpm, arguments.tone);
            Ok(Burst::Morse(text, keying))
        }
        (Message::Frame(frame), None) => packet(
            arguments,
            Mode::Afsk1200,
            format.map(Definition::transmit),
            frame,
        ),
        (Message::Frame(frame), Some(Sending::Packets(mode))) => {
            packet(arguments, mode, format.map(Definition::transmit), frame)
        }
        (Message::Morse(_), _) => mismatch("the input holds Morse, which only --mode cw can send"),
        _ => mismatch("the input holds frames, which only a packet mode can send"),
    }
}

fn packet(
    arguments: &Encode,
    mode: Mode,
    usual: Option<&Transmit>,
    frame: Vec<u8>,
) -> Result<Burst, Failure> {
    let mut transmitter = packet::Transmitter::new(mode, arguments.rate)
        .map_err(|error| Failure::Usage(error.to_string()))?;
    transmitter.scrambled |= arguments.scramble;
    // A format that gives both a count of flags and a time means the rest as key-up silence.
    let edge = |asked_ms: Option<f32>, flags: Option<u32>, ms: Option<u32>, default: usize| match (
        asked_ms, flags, ms,
    ) {
        (Some(ms), ..) => (transmitter.flags_lasting(ms.into()), 0.0),
        (_, Some(flags), ms) => (
            flags as usize,
            ms.unwrap_or(0) as f32 / 1000.0 - (8.0 * f64::from(flags) / transmitter.baud) as f32,
        ),
        (_, _, Some(ms)) => (transmitter.flags_lasting(ms.into()), 0.0),
        _ => (default, 0.0),
    };
    let of_format = |part: fn(&Transmit) -> Option<u32>| usual.and_then(part);
    let preamble = edge(
        arguments.preamble,
        of_format(|usual| usual.preamble_flags),
        of_format(|usual| usual.preamble_ms),
        transmitter.preamble_flags,
    );
    let tail = edge(
        arguments.tail,
        of_format(|usual| usual.tail_flags),
        of_format(|usual| usual.tail_ms),
        transmitter.tail_flags,
    );
    (transmitter.preamble_flags, transmitter.tail_flags) = (preamble.0, tail.0);
    Ok(Burst::Packet(transmitter, frame, [preamble.1, tail.1]))
}

/// The bursts at the chosen level, and the silences around them.
fn audio<'a>(
    arguments: &'a Encode,
    bursts: &'a [Burst],
) -> impl Iterator<Item = Result<Vec<f32>, Box<dyn Error>>> + 'a {
    let with_pauses = bursts.iter().enumerate().flat_map(|(index, burst)| {
        let pause_s = match (burst, bursts.get(index + 1)) {
            (_, None) => EDGE_S,
            (Burst::Packet(..), Some(Burst::Packet(..))) => arguments.gap.unwrap_or(PACKET_GAP_S),
            _ => arguments.gap.unwrap_or(MORSE_GAP_S),
        };
        let samples = burst.samples(arguments.rate).map(|mut samples| {
            let peak = samples
                .iter()
                .fold(f32::MIN_POSITIVE, |peak, sample| peak.max(sample.abs()));
            samples
                .iter_mut()
                .for_each(|sample| *sample *= arguments.level / peak);
            samples
        });
        [samples, Ok(silence(pause_s, arguments.rate))]
    });
    std::iter::once(Ok(silence(EDGE_S, arguments.rate))).chain(with_pauses)
}

fn silence(seconds: f32, rate_hz: u32) -> Vec<f32> {
    vec![0.0; (seconds * rate_hz as f32) as usize]
}
