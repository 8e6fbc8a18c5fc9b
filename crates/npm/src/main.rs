//! The npm package's WebAssembly. `package/index.d.ts` describes what it exports.
//!
//! It is a program and not a `cdylib`, so that Cargo builds its dependencies just as the page's, once.

mod options;
mod records;

use beaconscope_station::compose::{self, Message};
use beaconscope_station::iq::IqOptions;
use beaconscope_station::modem::iq::{Sample, Tuning};
use beaconscope_station::modem::{Link, Transmission, packet};
use beaconscope_station::telemetry::Library;
use beaconscope_station::{
    Event, FileDecoder, FileOptions, IqDecoder, LiveDecoder, Record, Source, limits, wav,
};
use js_sys::{Array, ArrayBuffer, Float32Array, Uint8Array};
use wasm_bindgen::prelude::*;

use options::{EncodeOptions, Options};
use records::Records;

const USUAL_RATE_HZ: u32 = 48_000;
/// Silence before and after each frame.
const MARGIN_S: f32 = 0.25;
const LEVEL: f32 = 0.5;

fn main() {}

fn bytes_of(value: &JsValue) -> Result<Vec<u8>, JsError> {
    match value.is_instance_of::<Uint8Array>() || value.is_instance_of::<ArrayBuffer>() {
        true => Ok(Uint8Array::new(value).to_vec()),
        false => Err(JsError::new(
            "expected bytes, as a Uint8Array or an ArrayBuffer",
        )),
    }
}

fn samples_of(value: &JsValue) -> Result<Vec<f32>, JsError> {
    let samples = value.dyn_ref::<Float32Array>();
    let mut samples = samples
        .ok_or_else(|| JsError::new("expected samples, as a Float32Array"))?
        .to_vec();
    // One NaN would stay in a recursive filter for good.
    samples
        .iter_mut()
        .filter(|sample| !sample.is_finite())
        .for_each(|sample| *sample = 0.0);
    Ok(samples)
}

#[wasm_bindgen]
pub fn decode(file: &JsValue, options: &JsValue) -> Result<Array, JsValue> {
    let bytes = file
        .as_string()
        .map_or_else(|| bytes_of(file), |text| Ok(text.into()))?;
    let (given, mut records) = Records::with_options(options)?;
    let file_options = FileOptions {
        settings: records.settings(&given)?,
        start: given.start()?,
    };
    let mut iq = IqOptions::default();
    (iq.is_iq, iq.format, iq.rate_hz) = (given.iq, given.iq_format, given.rate_hz);
    (iq.centre_hz, iq.frequency_hz) = (given.centre_hz, given.frequency_hz);
    let mut decoder = FileDecoder::open_with(Source::bytes(bytes), &given.name, &file_options, &iq)
        .map_err(JsError::from)?;
    let all = Array::new();
    while let Some(events) = decoder.step(&records.library).map_err(JsError::from)? {
        records.add(events, &all)?;
    }
    Ok(all)
}

#[wasm_bindgen(js_name = decodePacket)]
pub fn decode_packet(packet: &JsValue, options: &JsValue) -> Result<JsValue, JsValue> {
    let (bytes, (given, mut records)) = (bytes_of(packet)?, Records::with_options(options)?);
    if !(1..=limits::MAX_FRAME_BYTES).contains(&bytes.len()) {
        return Err(JsError::new(&format!(
            "a packet has 1 to {} bytes",
            limits::MAX_FRAME_BYTES
        ))
        .into());
    }
    let mut record = Record::frame(bytes);
    record.time = given.start()?;
    if given.mode != options::AUTO {
        record.set_link(given.mode.parse().map_err(JsError::from)?);
    }
    Ok(records.all(vec![Event::Record(record)])?.get(0))
}

#[wasm_bindgen]
pub struct Decoder {
    input: Input,
    records: Records,
}

enum Input {
    Audio(Box<LiveDecoder>),
    /// With an I whose Q has not come yet.
    Iq(Box<IqDecoder>, Option<f32>),
}

#[wasm_bindgen]
impl Decoder {
    #[wasm_bindgen(constructor)]
    pub fn new(rate_hz: u32, options: &JsValue) -> Result<Decoder, JsError> {
        let (given, records) = Records::with_options(options)?;
        let (settings, start) = (records.settings(&given)?, given.start()?);
        let input = if given.iq {
            let mut decoder = IqDecoder::new(rate_hz, given.centre_hz, &settings)?;
            start.inspect(|start| decoder.set_start(*start));
            if let Some(offset_hz) = offset_hz(&given, rate_hz)? {
                decoder.tune(Tuning::at(offset_hz));
            }
            Input::Iq(decoder.into(), None)
        } else {
            let mut decoder = LiveDecoder::new(rate_hz, &settings)?;
            start.inspect(|start| decoder.set_start(*start));
            Input::Audio(decoder.into())
        };
        Ok(Self { input, records })
    }

    pub fn push(&mut self, samples: &JsValue) -> Result<Array, JsValue> {
        let samples = samples_of(samples)?;
        self.records.all(match &mut self.input {
            Input::Audio(decoder) => decoder.push(&samples),
            Input::Iq(decoder, waiting) => {
                let parts: Vec<_> = waiting.take().into_iter().chain(samples).collect();
                let (pairs, rest) = parts.as_chunks();
                *waiting = rest.first().copied();
                decoder.push(&Vec::from_iter(
                    pairs.iter().map(|[i, q]| Sample::new(*i, *q)),
                ))
            }
        })
    }

    pub fn finish(&mut self) -> Result<Array, JsValue> {
        self.records.all(match &mut self.input {
            Input::Audio(decoder) => decoder.finish(),
            Input::Iq(decoder, _) => decoder.finish(),
        })
    }
}

fn offset_hz(given: &Options, rate_hz: u32) -> Result<Option<f64>, JsError> {
    let Some(frequency_hz) = given.frequency_hz else {
        return Ok(None);
    };
    let offsets_hz = [frequency_hz - given.centre_hz.unwrap_or(0.0), frequency_hz];
    let offset_hz = offsets_hz
        .into_iter()
        .find(|hz| hz.abs() <= f64::from(rate_hz) / 2.0);
    offset_hz
        .map(Some)
        .ok_or_else(|| JsError::new("frequencyHz is outside the band around centreHz"))
}

#[wasm_bindgen]
pub fn encode(frames: &JsValue, options: &JsValue) -> Result<Vec<f32>, JsError> {
    let given: EncodeOptions = options::read(options)?;
    let (link, rate_hz) = (given.mode.parse::<Link>()?, given.rate_hz);
    let frames = frames
        .dyn_ref::<Array>()
        .ok_or_else(|| JsError::new("expected an array of frames"))?;
    let transmitter = packet::Transmitter::for_link(link, rate_hz)?;
    let (margin, library) = (
        vec![0.0; (MARGIN_S * rate_hz as f32) as usize],
        Library::new(),
    );
    let mut audio = Vec::new();
    for (index, frame) in frames.iter().enumerate() {
        let problem = |problem: String| JsError::new(&format!("frame {index}: {problem}"));
        let packets = match frame.as_string() {
            Some(text) => packets_in(&text, link, &library).map_err(problem)?,
            None => vec![bytes_of(&frame)?],
        };
        for packet in packets {
            let sent = Transmission::packet(transmitter.clone(), &packet)
                .map_err(|error| problem(error.to_string()))?;
            audio.extend(
                margin
                    .iter()
                    .copied()
                    .chain(sent.with_level(LEVEL).samples())
                    .chain(margin.iter().copied()),
            );
        }
    }
    Ok(audio)
}

fn packets_in(text: &str, link: Link, library: &Library) -> Result<Vec<Vec<u8>>, String> {
    let mut options = compose::Options::default();
    options.link = Some(link);
    let composed = compose::messages(text.as_bytes(), library, &options)
        .map_err(|problems| problems.join("; "))?;
    let packet = |message| match message {
        Message::Frame(bytes) | Message::Packet(bytes, _) => Ok(bytes),
        _ => Err("it is not a packet".into()),
    };
    composed.messages.into_iter().map(packet).collect()
}

#[wasm_bindgen(js_name = toWav)]
pub fn to_wav(samples: &JsValue, rate_hz: Option<u32>) -> Result<Vec<u8>, JsError> {
    let (samples, rate_hz) = (samples_of(samples)?, rate_hz.unwrap_or(USUAL_RATE_HZ));
    limits::check_rate(rate_hz)?;
    Ok([
        wav::header(samples.len() as u64, rate_hz),
        wav::pcm16_marked(&samples),
    ]
    .concat())
}
