//! Frames right and wrong, and speed, for each decoder on each clip.

use std::collections::HashSet;

use anyhow::Result;

use super::corpus::Clip;
use super::decoders::{Decoded, Decoders};
use super::plot::{self, Chart};
use super::report::{ABSENT, Table, real_time};
use super::score::Score;

struct Trial {
    score: Score,
    seconds: f64,
}

/// Each decoder as it comes, and with its repair switched the other way.
pub struct Trials<'a> {
    clip: &'a Clip,
    multimon: Option<Trial>,
    atest: Trial,
    atest_repairing: Trial,
    auto: Trial,
    unrepaired: Trial,
    tab: Option<Trial>,
    /// With the mode given.
    told: Trial,
}

pub fn measure<'a>(decoders: &Decoders, clips: &'a [Clip]) -> Result<Vec<Trials<'a>>> {
    clips
        .iter()
        .map(|clip| measure_clip(decoders, clip))
        .collect()
}

fn measure_clip<'a>(decoders: &Decoders, clip: &'a Clip) -> Result<Trials<'a>> {
    eprintln!("Decoding {}", clip.name);
    let (wav, mode, sent) = (&clip.path, clip.mode(), &clip.truth.frames);
    let trial = |decoded: Decoded| Trial {
        score: Score::of_frames(sent, &decoded.lines),
        seconds: decoded.seconds,
    };
    let native = |options: &str| {
        decoders
            .native(wav, &format!("--format hex --mode {options}"))
            .map(trial)
    };
    Ok(Trials {
        clip,
        multimon: decoders.multimon(wav, clip.baud())?.map(|decoded| Trial {
            score: Score::of_texts(sent, &decoded.lines),
            seconds: decoded.seconds,
        }),
        atest: trial(decoders.atest(wav, clip.baud(), false)?),
        atest_repairing: trial(decoders.atest(wav, clip.baud(), true)?),
        auto: native("auto")?,
        unrepaired: native("auto --no-repair")?,
        tab: decoders.tab(wav, "auto")?.map(trial),
        told: native(&mode)?,
    })
}

pub fn tables(results: &[Trials]) -> String {
    let mut frames = Table::new(
        "audio|sent|multimon-ng|`atest -P+`|`--no-repair`|gain|`atest -P+ -F1`|Beaconscope|in Chromium|gain",
    );
    let mut speed =
        Table::new("audio|length|multimon-ng|`atest -P+`|Beaconscope|in Chromium|with `--mode`");
    for trials in results {
        let Trials {
            clip,
            atest,
            atest_repairing,
            auto,
            unrepaired,
            ..
        } = trials;
        let count = |trial: &Trial| trial.score.to_string();
        let gain = |ours: &Trial, peer: &Trial| {
            let more = ours.score.right() as f64 - peer.score.right() as f64;
            let per_db = clip.truth.frames_per_db();
            per_db.map_or(ABSENT.into(), |per_db| {
                format!("**{:+.1} dB**", more / per_db)
            })
        };
        let mut row = vec![clip.name.clone(), clip.truth.frames.len().to_string()];
        row.extend(cells(
            &[trials.multimon.as_ref(), Some(atest), Some(unrepaired)],
            count,
        ));
        row.push(gain(unrepaired, atest));
        row.extend(cells(
            &[Some(atest_repairing), Some(auto), trials.tab.as_ref()],
            count,
        ));
        row.push(gain(auto, atest_repairing));
        frames.push(row);

        let pace = |trial: &Trial| real_time(clip.seconds, trial.seconds);
        let against_atest =
            |trial: &Trial| format!("{} ({:.1})", pace(trial), atest.seconds / trial.seconds);
        let mut row = vec![clip.name.clone(), format!("{:.0} s", clip.seconds)];
        row.extend(cells(&[trials.multimon.as_ref(), Some(atest)], pace));
        row.extend(cells(
            &[Some(auto), trials.tab.as_ref(), Some(&trials.told)],
            against_atest,
        ));
        speed.push(row);
    }
    format!(
        "Frames right / wrong. The first gain is with neither decoder repairing, and the second with both.\n\n{frames}\n\
         Speed as a multiple of real time, and in brackets as a multiple of the speed of `atest -P+`.\n\n{speed}"
    )
}

/// A chart for each clip whose noise rises from frame to frame, if there is one.
pub fn plot(results: &[Trials]) -> Option<String> {
    const LEGEND: [(&str, &str); 4] = [
        ("ours", "Beaconscope"),
        ("unrepaired", "Beaconscope, no repair"),
        ("peer", "Dire Wolf (atest -P+)"),
        ("multimon", "multimon-ng"),
    ];
    let chart = |trials: &Trials| {
        let sent = &trials.clip.truth.frames;
        // Where a frame is sent twice, nothing tells under which noise it was heard.
        let all_differ = sent.iter().collect::<HashSet<_>>().len() == sent.len();
        let lines = [
            Some(&trials.auto),
            Some(&trials.unrepaired),
            Some(&trials.atest),
            trials.multimon.as_ref(),
        ];
        let line =
            |(trial, (class, _)): (Option<&Trial>, _)| Some((class, trial?.score.heard.clone()));
        Some(Chart {
            name: trials.clip.name.clone(),
            span_db: trials
                .clip
                .truth
                .span_db
                .filter(|&span_db| all_differ && span_db <= sent.len())?,
            lines: lines.into_iter().zip(LEGEND).filter_map(line).collect(),
        })
    };
    let charts: Vec<Chart> = results.iter().filter_map(chart).collect();
    (!charts.is_empty()).then(|| plot::against_noise(&LEGEND, &charts))
}

fn cells(
    trials: &[Option<&Trial>],
    cell: impl Fn(&Trial) -> String,
) -> impl Iterator<Item = String> {
    trials
        .iter()
        .map(move |trial| trial.map_or(ABSENT.into(), &cell))
}
