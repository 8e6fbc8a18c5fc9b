//! `beaconscope encode`. All of the input is checked before the output is touched.

use std::error::Error;
use std::fs;
use std::io::{self, BufWriter, Cursor, IsTerminal, Write};

use beaconscope_station::compose::{self, Message};
use beaconscope_station::modem::{Content, Link, Modulation, Transmission, cw, packet, sstv};
use beaconscope_station::telemetry::{Definition, Library, Transmit};
use beaconscope_station::wav;
use image::{DynamicImage, ImageDecoder, ImageReader};

use crate::arguments::Encode;
use crate::failure::{Failure, is_standard, name, say};
use crate::modes::Sending;
use crate::output::{self, Replacement};
use crate::{formats, input, library};

/// A photograph fits, and text this long would be days of audio.
const MAX_INPUT_BYTES: u64 = 64 << 20;
const MAX_PROBLEMS_SHOWN: usize = 20;
/// Before the first transmission and after the last, for a decoder's filters to settle.
const EDGE_S: f32 = 0.25;
const PACKET_GAP_S: f32 = 0.5;
/// Long enough that a decoder hears two transmissions, not one with a pause.
const MORSE_GAP_S: f32 = 4.0;
const WORD_GAP_AT_1_WPM_S: f32 = 7.0 * 1.2;

pub fn run(arguments: &Encode) -> Result<(), Failure> {
    let library = library::formats(&arguments.definitions)?;
    let format = arguments
        .format
        .as_ref()
        .map(|name| formats::find(&library, name))
        .transpose()?;
    let sending = arguments
        .mode
        .or_else(|| Sending::named(&format.as_ref()?.transmit().mode).ok());
    check(arguments, sending)?;
    let of_input = |problem: Box<dyn Error>| Failure::of_file(&arguments.file, problem);
    let input = input::read_whole(&arguments.file, MAX_INPUT_BYTES)?;
    if input.is_empty() {
        return Err(Failure::of_file(&arguments.file, "the file is empty"));
    }
    let transmissions = match sending {
        Some(Sending::Picture(mode)) => {
            let picture = picture(&input).map_err(of_input)?;
            let sent = Transmission::picture(picture.into(), mode, arguments.rate);
            vec![sent.map_err(|error| of_input(error.into()))?]
        }
        _ => messages(arguments, sending, &input, &library, format.clone())?
            .into_iter()
            .map(|message| transmission(arguments, sending, format.as_ref(), message))
            .collect::<Result<_, _>>()?,
    };
    // The header needs the length. Making the audio twice is quick, and holds none of it for long.
    let length = audio(arguments, &transmissions)
        .map(|samples| samples.len() as u64)
        .sum();
    let write = |out: &mut dyn Write| -> Result<(), Failure> {
        out.write_all(&wav::header(length, arguments.rate))?;
        for samples in audio(arguments, &transmissions) {
            out.write_all(&wav::pcm16_marked(&samples))?;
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
            && !matches!(sending, Some(Sending::Packets(link)) if link.modulation() != Modulation::Afsk && link.framing().is_hdlc()) =>
        {
            "--scramble is for AX.25 as FSK or BPSK, such as --mode fsk1200"
        }
        _ => return Ok(()),
    };
    Err(Failure::Usage(problem.into()))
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
    if let Some(Sending::Packets(link)) = sending {
        options.link = Some(link);
    }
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

fn transmission(
    arguments: &Encode,
    sending: Option<Sending>,
    format: Option<&Definition>,
    message: Message,
) -> Result<Transmission, Failure> {
    let mismatch = |problem: &str| Err(Failure::Usage(problem.into()));
    let (link, bytes) = match (message, sending) {
        (Message::Morse(text), None | Some(Sending::Morse)) => {
            let keying = cw::Keying {
                wpm: arguments.wpm,
                tone_hz: arguments.tone,
            };
            return Transmission::morse(&text, keying, arguments.rate)
                .map_err(|error| Failure::of_file(&arguments.file, error));
        }
        (Message::Frame(bytes) | Message::Packet(bytes, _), Some(Sending::Packets(link)))
        | (Message::Packet(bytes, link), None) => (link, bytes),
        (Message::Frame(bytes), None) => (Link::ax25(Modulation::Afsk, 1200), bytes),
        (Message::Morse(_), _) => {
            return mismatch("the input holds Morse, which only --mode cw can send");
        }
        _ => return mismatch("the input holds frames, which only a packet mode can send"),
    };
    Transmission::packet(
        transmitter(arguments, link, format.map(Definition::transmit))?,
        &bytes,
    )
    .map_err(|error| Failure::of_file(&arguments.file, error))
}

fn transmitter(
    arguments: &Encode,
    link: Link,
    usual: Option<&Transmit>,
) -> Result<packet::Transmitter, Failure> {
    let mut transmitter = packet::Transmitter::for_link(link, arguments.rate)
        .map_err(|error| Failure::Usage(error.to_string()))?;
    transmitter.scrambled |= arguments.scramble;
    if let Some(usual) = usual {
        transmitter.set_preamble(usual.preamble_flags, usual.preamble_ms.map(f64::from));
        transmitter.set_tail(usual.tail_flags, usual.tail_ms.map(f64::from));
    }
    transmitter.set_preamble(None, arguments.preamble.map(f64::from));
    transmitter.set_tail(None, arguments.tail.map(f64::from));
    Ok(transmitter)
}

/// The transmissions at the chosen level, and the silences around them.
fn audio<'a>(
    arguments: &'a Encode,
    all: &'a [Transmission],
) -> impl Iterator<Item = Vec<f32>> + 'a {
    let silence = |seconds: f32| vec![0.0; (seconds * arguments.rate as f32) as usize];
    let is_packet = |sent: &Transmission| matches!(sent.content(), Content::Packet { .. });
    let with_pauses = all.iter().enumerate().flat_map(move |(index, sent)| {
        let pause_s = match all.get(index + 1) {
            None => EDGE_S,
            Some(next) if is_packet(sent) && is_packet(next) => {
                arguments.gap.unwrap_or(PACKET_GAP_S)
            }
            Some(_) => arguments.gap.unwrap_or(MORSE_GAP_S),
        };
        // Only a word gap tells a listener that Morse has begun or ended.
        let margin_s = match sent.content() {
            Content::Morse { keying, .. } => WORD_GAP_AT_1_WPM_S / keying.wpm,
            _ => 0.0,
        };
        let samples = sent.clone().with_level(arguments.level).samples().collect();
        [silence(margin_s), samples, silence(margin_s + pause_s)]
    });
    std::iter::once(silence(EDGE_S)).chain(with_pauses)
}
