//! SigMF 1.2: samples in a `.sigmf-data` file, described by JSON in a `.sigmf-meta`; or both in a tar.

use serde_json::Value;

use super::{Facts, tar};
use crate::audio::{Headerless, Pcm};
use crate::text::{self, excerpt};
use crate::{Error, Source, time};

/// The longest `.sigmf-meta`. Annotations can make one long.
pub const MAX_SIGMF_META_BYTES: u64 = 16 << 20;
const META: &str = ".sigmf-meta";
const DATA: &str = ".sigmf-data";

/// The name of the `.sigmf-meta`, given the name of either half of a pair.
pub fn sigmf_meta_name(name: &str) -> Option<String> {
    match stem(name, META) {
        Some(_) => Some(name.into()),
        None => Some(format!("{}{META}", stem(name, DATA)?)),
    }
}

/// The name of the file with the samples, given the name and contents of a `.sigmf-meta`. It is in
/// the same folder.
pub fn sigmf_data_name(meta_name: &str, meta: &[u8]) -> String {
    let json = json(meta).unwrap_or_default();
    match json["global"]["core:dataset"].as_str() {
        Some(dataset) if !dataset.contains(['/', '\\', ':']) => {
            let folder = meta_name.trim_end_matches(|letter| !matches!(letter, '/' | '\\'));
            format!("{folder}{dataset}")
        }
        _ => format!("{}{DATA}", stem(meta_name, META).unwrap_or(meta_name)),
    }
}

fn stem<'a>(name: &'a str, extension: &str) -> Option<&'a str> {
    let (stem, ending) = name.split_at_checked(name.len().checked_sub(extension.len())?)?;
    ending.eq_ignore_ascii_case(extension).then_some(stem)
}

pub(super) fn names_meta(name: &str) -> bool {
    stem(name, META).is_some()
}

fn json(meta: &[u8]) -> Result<Value, Error> {
    serde_json::from_str(&text::decode(meta))
        .map_err(|error| Error::Malformed(format!("the SigMF metadata is not JSON: {error}")))
}

/// Some scripts write numbers as text.
fn number(value: &Value) -> Option<f64> {
    value
        .as_f64()
        .or_else(|| value.as_str()?.trim().parse().ok())
}

pub(super) struct Meta {
    pub facts: Facts,
    /// Its rate is left at 0, for the caller to fill in.
    pub stored: Headerless,
    pub warning: Option<String>,
}

/// Reads `meta`, and leaves `source` at the first sample. `data_bytes` is the length of the data file.
pub(super) fn open(
    source: &mut Source,
    meta: &[u8],
    data_bytes: Option<u64>,
) -> Result<Meta, Error> {
    let json = json(meta)?;
    let (global, first) = (&json["global"], &json["captures"][0]);
    let datatype = global["core:datatype"].as_str();
    let datatype =
        datatype.ok_or_else(|| Error::malformed("the SigMF metadata has no core:datatype"))?;
    let (is_complex, pcm, big_endian) = read_datatype(datatype).ok_or_else(|| {
        Error::Malformed(format!("{} is not a datatype of SigMF", excerpt(datatype)))
    })?;
    let count = |value: &Value| value.as_u64().unwrap_or(0);
    let header_bytes = source.skip(count(&first["core:header_bytes"]))?;
    let other_bytes = header_bytes.saturating_add(count(&global["core:trailing_bytes"]));
    let channels = usize::from(count(&global["core:num_channels"]).clamp(1, 255) as u8);
    let rate_hz = number(&global["core:sample_rate"]);
    let start_by = |capture: &Value| {
        let first_sample =
            count(&capture["core:sample_start"]).saturating_sub(count(&global["core:offset"]));
        let elapsed_s = rate_hz.map_or(0.0, |rate_hz| first_sample as f64 / rate_hz);
        time::after(time::read(capture["core:datetime"].as_str()?)?, -elapsed_s)
    };
    let (start, centre_hz) = (start_by(first), number(&first["core:frequency"]));
    let differs = |capture: &Value| {
        let apart = start_by(capture)
            .zip(start)
            .map(|(a, b)| a.duration_since(b).as_secs());
        apart.is_some_and(|apart_s| apart_s != 0)
            || number(&capture["core:frequency"]).is_some_and(|hz| Some(hz) != centre_hz)
    };
    let is_broken = (json["captures"].as_array()).is_some_and(|all| all.iter().any(differs));
    Ok(Meta {
        facts: Facts {
            is_iq: Some(is_complex),
            rate_hz: rate_hz.map(|rate_hz| rate_hz.round() as u32),
            centre_hz,
            start,
            local_start: None,
        },
        stored: Headerless {
            container: "SigMF",
            pcm,
            big_endian,
            channels: if is_complex { 2 * channels } else { channels },
            rate_hz: 0,
            bytes: data_bytes.map(|bytes| bytes.saturating_sub(other_bytes)),
        },
        warning: is_broken.then(|| {
            "the recording was paused or retuned; times and frequencies are reckoned from its first capture".into()
        }),
    })
}

/// `ci16_le` is complex, of 16-bit integers, and not big-endian.
fn read_datatype(datatype: &str) -> Option<(bool, Pcm, bool)> {
    let (kind, order) = datatype.split_once('_').unwrap_or((datatype, "le"));
    let pcm = match kind.strip_prefix(['c', 'r'])? {
        "u8" => Pcm::U8,
        "i8" => Pcm::I8,
        "u16" => Pcm::U16,
        "i16" => Pcm::I16,
        "u32" => Pcm::U32,
        "i32" => Pcm::I32,
        "f32" => Pcm::F32,
        "f64" => Pcm::F64,
        _ => return None,
    };
    matches!(order, "le" | "be").then_some((kind.starts_with('c'), pcm, order == "be"))
}

/// As [`open`], for the first recording in an archive.
pub(super) fn open_archive(source: &mut Source) -> Result<Meta, Error> {
    let (mut meta, mut data) = (None::<(String, Vec<u8>)>, None::<tar::Entry>);
    while let Some(entry) = tar::next(source)? {
        let next = entry.end();
        let pairs_with = |other: &str| sigmf_meta_name(other) == sigmf_meta_name(&entry.name);
        // macOS adds a `._` file beside each.
        if entry.name.starts_with("._") || entry.name.contains("/._") {
        } else if names_meta(&entry.name) {
            if meta.is_none() && data.as_ref().is_none_or(|data| pairs_with(&data.name)) {
                let contents = entry.read(source, MAX_SIGMF_META_BYTES)?;
                meta = Some((entry.name, contents));
            }
        } else if stem(&entry.name, DATA).is_some()
            && data.is_none()
            && meta.as_ref().is_none_or(|(name, _)| pairs_with(name))
        {
            data = Some(entry);
        }
        if let (Some((_, meta)), Some(data)) = (&meta, &data) {
            source.go_to(data.start).map_err(|_| {
                Error::malformed(
                    "the archive's samples come first, so it cannot be read from a pipe",
                )
            })?;
            return open(source, meta, Some(data.bytes));
        }
        source.go_to(next)?;
    }
    Err(Error::NotRecognised(
        "the file is a tar archive with no whole SigMF recording in it".into(),
    ))
}
