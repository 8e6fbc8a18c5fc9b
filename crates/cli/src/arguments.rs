//! The command's arguments, and its help.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use beaconscope_station::ax25::Address;
use beaconscope_station::export::Format;
use beaconscope_station::iq::IqFormat;
use beaconscope_station::modem::cw;
use beaconscope_station::sids::Server;
use beaconscope_station::{Timestamp, compose, limits, time};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};

use crate::modes::{self, Listening, Sending};

const EXAMPLES: &str = "\
Examples:
  beaconscope decode pass.wav
  echo 'N0CALL>CQ:hello' | beaconscope encode -o hello.wav -
  beaconscope formats genesat-1

Exit status: 0 when the input was read, even with nothing heard; 1 when it was not; 2 for a wrong call.";

const DECODE_EXAMPLES: &str = "\
Examples:
  beaconscope decode pass.wav
  beaconscope decode --format json --definition mysat.toml *.ogg
  beaconscope decode --images pictures iss.flac
  beaconscope decode --format pcap frames.kiss > frames.pcap
  beaconscope decode --iq --frequency 437.5M baseband.wav
  beaconscope decode --rtl-tcp 127.0.0.1:1234 --satellite ISS --elements amateur.tle --at JO62qm
  beaconscope decode --udp 7355 --upload satnogs --callsign N0CALL --at JO62qm
  rtl_fm -f 145.825M -s 48k | beaconscope decode --raw --rate 48000 --start now --kiss-port 8001 -";

const ENCODE_EXAMPLES: &str = "\
Examples:
  echo 'N0CALL>CQ:hello' | beaconscope encode -o hello.wav -
  beaconscope encode --mode fsk9600 -o frames.wav frames.txt
  beaconscope encode --mode fsk4800/ax100 -o csp.wav packets.hex
  beaconscope encode --format genesat-1 -o beacons.wav values.csv
  echo 'CQ DE N0CALL' | beaconscope encode --mode cw --wpm 25 -o morse.wav -
  beaconscope encode --mode martin1 -o picture.wav photo.jpg

Transmitting needs a licence and your own callsign.";

const FORMATS_EXAMPLES: &str = "\
Examples:
  beaconscope formats
  beaconscope formats genesat-1
  beaconscope formats genesat-1 --example > values.csv
  beaconscope formats genesat-1 --toml > mysat.toml";

/// Decode and build amateur satellite beacons: packets and their telemetry, Morse and SSTV.
#[derive(Parser)]
#[command(name = "beaconscope", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Decode audio, IQ, a radio or frame logs
    #[command(after_help = DECODE_EXAMPLES)]
    Decode(Box<Decode>),
    /// Make audio from frames, telemetry values, text or a picture
    #[command(after_help = ENCODE_EXAMPLES)]
    Encode(Encode),
    /// List the telemetry formats, or the fields of one
    #[command(after_help = FORMATS_EXAMPLES)]
    Formats(Formats),
    /// Print all that a definition reads in one packet, as JSON
    #[command(after_help = "Example:\n  beaconscope dissect --definition mysat.ksy packet.bin")]
    Dissect(Dissect),
    /// List the satellites that can be named, or search them
    #[command(after_help = "Examples:\n  beaconscope satellites\n  beaconscope satellites funcube")]
    Satellites(Satellites),
    /// List the coming passes over a place
    #[command(after_help = crate::passes::EXAMPLES)]
    Passes(crate::passes::Passes),
    /// Print the completions for a shell
    #[command(after_help = "Example:\n  source <(beaconscope completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Decode {
    /// Audio (WAV, FLAC, Ogg Vorbis, MP3, M4A, AIFF), IQ (WAV, SigMF, cu8, cs8, cs16, cf32) or a log (TNC2, hex, payloads, SatNOGS, JSON, KISS, pcap); - is standard input
    #[arg(value_name = "FILE", required_unless_present_any = ["kiss_from", "rtl_tcp", "udp"], value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Take frames from a TNC's KISS port, such as Dire Wolf's, and date them as they arrive; nothing is sent to it
    #[arg(long, value_name = "HOST:PORT", conflicts_with_all = ["files", "raw", "start", "iq", "rtl_tcp", "udp"])]
    pub kiss_from: Option<String>,
    /// What to listen for: any link, MODULATION BAUD[/FRAMING], or one of these; separate several with commas
    #[arg(short, long, default_value = "auto", value_delimiter = ',', ignore_case = true, value_parser = modes::listening())]
    pub mode: Vec<Listening>,
    /// How to write what is heard
    #[arg(short, long, default_value = "text", ignore_case = true, value_parser = formats())]
    pub format: Format,
    /// Save pictures in this folder: SSTV as PNG, and photographs sent in packets as JPEG
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub images: Option<PathBuf>,
    /// Do not mend frames whose checksum is wrong
    #[arg(long)]
    pub no_repair: bool,
    /// Also give frames whose checksum may have passed by chance
    #[arg(long)]
    pub doubtful: bool,
    /// Read Morse at this tone only
    #[arg(long, value_name = "HZ", value_parser = within(300.0..=3000.0))]
    pub tone: Option<f32>,
    /// The input has no header: signed 16-bit samples, mono as from rtl_fm, or with --iq in pairs
    #[arg(long, requires = "rate")]
    pub raw: bool,
    /// The sample rate of input with no header, or of a radio [default: 960k for --rtl-tcp, 48k for --udp]
    #[arg(long, value_name = "HZ", value_parser = any_rate)]
    pub rate: Option<u32>,
    /// When the recording began, such as 2023-05-03T07:38:56Z, or "now" for live input [default: from the file's name]
    #[arg(long, value_name = "TIME", value_parser = start)]
    pub start: Option<Start>,
    /// Put repaired frames in a SatNOGS export too
    #[arg(long)]
    pub include_repaired: bool,
    /// Put a comment with the frame's bytes before each TNC2 line that cannot hold them all
    #[arg(long)]
    pub exact: bool,
    /// Exit with 1 if there is any warning, about an input, a frame or its values, or any alarm
    #[arg(long)]
    pub strict: bool,
    /// Exit with 1 if fewer than this many packets, Morse texts and pictures are heard
    #[arg(long, value_name = "N")]
    pub expect: Option<u64>,
    /// Also report each file's encoding, and each burst that gave no frame
    #[arg(short, long)]
    pub verbose: bool,
    /// The sender, by name, NORAD number or callsign, for packets that do not tell
    #[arg(short, long, value_name = "NAME")]
    pub satellite: Option<String>,
    #[command(flatten)]
    pub catalogue: CatalogueFile,
    #[command(flatten)]
    pub definitions: Definitions,
    /// Serve frames over KISS TCP on this port
    #[arg(long, value_name = "N", help_heading = "KISS server")]
    pub kiss_port: Option<u16>,
    /// The address to serve on; 0.0.0.0 lets other machines connect
    #[arg(long, value_name = "IP", default_value_t = Ipv4Addr::LOCALHOST.into(), requires = "kiss_port", help_heading = "KISS server")]
    pub kiss_address: IpAddr,
    /// Wait for a client before decoding
    #[arg(long, requires = "kiss_port", help_heading = "KISS server")]
    pub kiss_wait: bool,
    #[command(flatten)]
    pub band: Band,
    #[command(flatten)]
    pub radio: Radio,
    #[command(flatten)]
    pub upload: Upload,
}

#[derive(Args)]
#[command(next_help_heading = "IQ")]
pub struct Band {
    /// The input is I and Q, though its header and name do not say so
    #[arg(long)]
    pub iq: bool,
    /// How IQ with no header is stored [default: from the file's name]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = iq_formats())]
    pub iq_format: Option<IqFormat>,
    /// The signal's frequency, such as 437.5M, or its offset from the centre [default: search the band]
    #[arg(long, value_name = "HZ", allow_hyphen_values = true, value_parser = hertz)]
    pub frequency: Option<f64>,
    /// The frequency at the centre of the band [default: from the file; for a radio, beside the signal]
    #[arg(long, alias = "center", value_name = "HZ", value_parser = centre)]
    pub centre: Option<f64>,
    /// Orbital elements, as TLE or OMM, to predict the Doppler shift of --satellite, or to name a packet by who was overhead
    #[arg(long, value_name = "FILE", requires = "at", value_hint = ValueHint::FilePath)]
    pub elements: Vec<PathBuf>,
    /// Where the station is, for --elements and --upload
    #[arg(long, value_name = "LAT,LON|LOCATOR", allow_hyphen_values = true)]
    pub at: Option<beaconscope_station::telemetry::sky::Place>,
}

#[derive(Args)]
#[command(next_help_heading = "Radios")]
pub struct Radio {
    /// Take IQ from an RTL-SDR through rtl_tcp, tuned by --frequency, --satellite or --centre
    #[arg(long, value_name = "HOST:PORT", group = "live", conflicts_with_all = ["files", "raw", "start", "iq_format"])]
    pub rtl_tcp: Option<String>,
    /// The tuner's gain [default: automatic]
    #[arg(long, value_name = "DB", requires = "rtl_tcp", conflicts_with_all = ["files", "udp"], value_parser = within(0.0..=60.0))]
    pub gain: Option<f32>,
    /// The error of the dongle's crystal, in parts per million
    #[arg(long, requires = "rtl_tcp", conflicts_with_all = ["files", "udp"], allow_hyphen_values = true, value_parser = clap::value_parser!(i32).range(-1000..=1000))]
    pub ppm: Option<i32>,
    /// Put DC on the antenna socket, to power an amplifier; it can harm an antenna that is a short circuit
    #[arg(long, requires = "rtl_tcp", conflicts_with_all = ["files", "udp"])]
    pub bias_tee: bool,
    /// Take mono audio that GQRX or SDR++ sends to this port, on loopback unless an address is given
    #[arg(long, value_name = "[IP:]PORT", group = "live", conflicts_with_all = ["files", "raw", "start", "iq", "iq_format"], value_parser = udp_address)]
    pub udp: Option<SocketAddr>,
    /// Stop after this much of the radio's signal [default: at Ctrl-C]
    #[arg(long, value_name = "SECONDS", requires = "live", conflicts_with = "files", value_parser = within(0.1..=1e8))]
    pub duration: Option<f32>,
}

#[derive(Args)]
#[command(next_help_heading = "Upload")]
#[group(skip)]
pub struct Upload {
    /// Send packets by SiDS to "satnogs" (db.satnogs.org, which cannot delete them) or to a server's URL
    #[arg(long, value_name = "SERVER", requires_all = ["callsign", "at"], value_parser = |text: &str| Server::parse(text).map_err(|error| error.to_string()))]
    pub upload: Option<Server>,
    /// Who heard them
    #[arg(long, value_name = "CALL", requires = "upload")]
    pub callsign: Option<String>,
    /// Confirm that you made the recording yourself, and that its time is right
    #[arg(long, requires = "upload")]
    pub own_recording: bool,
    /// The list of packets sent, which keeps them from being sent twice [default: in your folder for application state]
    #[arg(long, value_name = "FILE", requires = "upload", value_hint = ValueHint::FilePath)]
    pub sent_list: Option<PathBuf>,
}

#[derive(Args)]
pub struct Encode {
    /// TNC2 lines, packets in hex or another log, values as JSON or CSV, text for cw, or a picture for SSTV; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The WAV file to write; - is standard output
    #[arg(short, long, value_name = "OUT.wav", value_hint = ValueHint::FilePath)]
    pub output: PathBuf,
    /// How to send it: any link, MODULATION BAUD[/FRAMING], or one of these [default: afsk1200, or the format's own]
    #[arg(short, long, ignore_case = true, value_parser = modes::sending())]
    pub mode: Option<Sending>,
    /// The sample rate
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = rate)]
    pub rate: u32,
    /// FILE holds values of this telemetry format, a frame in each row or object
    #[arg(short, long, value_name = "NAME", alias = "telemetry")]
    pub format: Option<String>,
    /// The peak, where 1 is full scale
    #[arg(long, default_value_t = 0.5, value_parser = within(0.001..=1.0))]
    pub level: f32,
    /// Silence between transmissions [default: 0.5, or 4 around Morse]
    #[arg(long, value_name = "SECONDS", value_parser = within(0.0..=600.0))]
    pub gap: Option<f32>,
    #[command(flatten)]
    pub definitions: Definitions,
    /// Replace each frame's source
    #[arg(long, value_name = "CALL", help_heading = "Packets")]
    pub source: Option<Address>,
    /// Replace each frame's destination
    #[arg(long, value_name = "CALL", help_heading = "Packets")]
    pub destination: Option<Address>,
    /// Replace each frame's repeaters
    #[arg(long, value_name = "CALL,...", value_parser = |text: &str| compose::parse_path(text).map(Path), help_heading = "Packets")]
    pub path: Option<Path>,
    /// Flags before each frame [default: 250, or the format's own]
    #[arg(long, value_name = "MS", value_parser = within(0.0..=10_000.0), help_heading = "Packets")]
    pub preamble: Option<f32>,
    /// Flags after each frame [default: 30, or the format's own]
    #[arg(long, value_name = "MS", value_parser = within(0.0..=10_000.0), help_heading = "Packets")]
    pub tail: Option<f32>,
    /// Scramble AX.25 at 1200 baud as the faster modes do
    #[arg(long, help_heading = "Packets")]
    pub scramble: bool,
    /// The speed, in words a minute
    #[arg(long, default_value_t = cw::Keying::default().wpm, value_parser = within(cw::Keying::WPM), help_heading = "Morse")]
    pub wpm: f32,
    /// The tone
    #[arg(long, value_name = "HZ", default_value_t = cw::Keying::default().tone_hz, value_parser = within(300.0..=3000.0), help_heading = "Morse")]
    pub tone: f32,
}

#[derive(Args)]
pub struct Formats {
    /// A format, to show its fields
    pub name: Option<String>,
    /// Print example values as CSV, to edit and give to encode
    #[arg(long, requires = "name", conflicts_with = "toml")]
    pub example: bool,
    /// Print the definition, to start your own from
    #[arg(long, requires = "name")]
    pub toml: bool,
    /// Print it as a Kaitai Struct file for SatNOGS, and say what that cannot carry
    #[arg(long, requires = "name", conflicts_with_all = ["toml", "example"])]
    pub ksy: bool,
    #[command(flatten)]
    pub definitions: Definitions,
}

#[derive(Args)]
pub struct Dissect {
    /// The bytes of one packet; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// A Kaitai Struct file (.ksy), or a format in TOML
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub definition: PathBuf,
}

#[derive(Args)]
pub struct Satellites {
    /// Part of a name, a NORAD number or a callsign
    #[arg(value_name = "WORD")]
    pub words: Vec<String>,
    /// Print an object of JSON for each
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub catalogue: CatalogueFile,
}

#[derive(Args)]
pub struct CatalogueFile {
    /// Satellites of your own, and corrections, in TOML
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub catalogue: Option<PathBuf>,
}

#[derive(Args)]
pub struct Definitions {
    /// A telemetry format of your own, in TOML or Kaitai Struct (.ksy); may be repeated
    #[arg(short, long = "definition", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub definition_files: Vec<PathBuf>,
    /// Use big-endian fields in formats whose byte order is only assumed (SMART-QSO)
    #[arg(long)]
    pub big_endian: bool,
}

#[derive(Clone)]
pub struct Path(pub Vec<Address>);

#[derive(Clone, Copy)]
pub enum Start {
    Now,
    At(Timestamp),
}

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| Format::named(&name).ok_or("no such format"))
}

fn iq_formats() -> impl TypedValueParser<Value = IqFormat> {
    PossibleValuesParser::new(IqFormat::ALL.iter().map(|format| format.name()))
        .try_map(|name| IqFormat::named(&name).ok_or("no such format"))
}

/// `437500000`, `437.5e6` or `437.5MHz`, and `48k` as rtl_fm and sox take it.
fn hertz(text: &str) -> Result<f64, String> {
    let text = text.to_ascii_lowercase();
    let text = text.trim_end_matches("hz").trim();
    let with_prefix = |(prefix, hz)| Some((text.strip_suffix(prefix)?, hz));
    let prefixes = [('k', 1e3), ('m', 1e6), ('g', 1e9)];
    let (number, unit_hz) = (prefixes.into_iter().find_map(with_prefix)).unwrap_or((text, 1.0));
    let hz = number
        .trim()
        .parse()
        .map(|number: f64| (number * unit_hz).round());
    (hz.ok().filter(|hz| hz.abs() < 1e12))
        .ok_or_else(|| "expected a number of Hz, such as 48000, 48k or 437.5M".into())
}

fn centre(text: &str) -> Result<f64, String> {
    let hz = Some(hertz(text)?).filter(|hz| *hz > 0.0);
    hz.ok_or_else(|| "expected a frequency above 0".into())
}

/// Whether it suits audio or IQ is checked once the input is known.
fn any_rate(text: &str) -> Result<u32, String> {
    Ok(hertz(text)? as u32)
}

fn rate(text: &str) -> Result<u32, String> {
    let rate_hz = any_rate(text)?;
    limits::check_rate(rate_hz)
        .map(|()| rate_hz)
        .map_err(|error| error.to_string())
}

fn udp_address(text: &str) -> Result<SocketAddr, String> {
    let port = text.strip_prefix("localhost:").unwrap_or(text);
    (port.parse().map(|port| (Ipv4Addr::LOCALHOST, port).into()))
        .or_else(|_| text.parse())
        .map_err(|_| "expected a port, such as 7355, or an address, such as 0.0.0.0:7355".into())
}

pub fn start(text: &str) -> Result<Start, String> {
    if text.eq_ignore_ascii_case("now") {
        return Ok(Start::Now);
    }
    time::parse(text)
        .map(Start::At)
        .map_err(|error| error.to_string())
}

pub fn within(range: RangeInclusive<f32>) -> impl Fn(&str) -> Result<f32, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| {
            format!(
                "expected a number from {} to {}",
                range.start(),
                range.end()
            )
        })
    }
}
