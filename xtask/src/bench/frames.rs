//! Frames right and wrong, and speed, for each decoder on each clip.

use anyhow::Result;

use super::corpus::Clip;
use super::decoders::{Decoded, Decoders};
use super::report::{ABSENT, Table, real_time};
use super::score::Score;

pub struct Trial {
    pub score: Score,
    seconds: f64,
}

pub struct Trials<'a> {
    pub clip: &'a Clip,
    pub multimon: Option<Trial>,
    pub atest: Trial,
    pub native: Trial,
    pub unrepaired: Trial,
    auto: Trial,
    tab: Option<Trial>,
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
        atest: trial(decoders.atest(wav, clip.baud())?),
        native: native(&mode)?,
        unrepaired: native(&format!("{mode} --no-repair"))?,
        auto: native("auto")?,
        tab: decoders.tab(wav, &mode)?.map(trial),
    })
}

pub fn tables(results: &[Trials]) -> String {
    let mut frames = Table::new(
        "audio|sent|multimon-ng|`atest -P+`|Beaconscope|in Chromium|`auto`|`--no-repair`|gain",
    );
    let mut speed =
        Table::new("audio|length|multimon-ng|`atest -P+`|Beaconscope|in Chromium|`auto`");
    for trials in results {
        let Trials {
            clip,
            atest,
            native,
            ..
        } = trials;
        let peers = [trials.multimon.as_ref(), Some(atest)];
        let ours = [Some(native), trials.tab.as_ref(), Some(&trials.auto)];

        let count = |trial: &Trial| format!("{} / {}", trial.score.right(), trial.score.wrong);
        let more = native.score.right() as f64 - atest.score.right() as f64;
        let gain = clip
            .truth
            .frames_per_db()
            .map(|per_db| format!("**{:+.1} dB**", more / per_db));
        let mut row = vec![clip.name.clone(), clip.truth.frames.len().to_string()];
        row.extend(cells(&peers, count).chain(cells(&ours, count)));
        row.extend([count(&trials.unrepaired), gain.unwrap_or(ABSENT.into())]);
        frames.push(row);

        let pace = |trial: &Trial| real_time(clip.seconds, trial.seconds);
        let against_atest =
            |trial: &Trial| format!("{} ({:.1})", pace(trial), atest.seconds / trial.seconds);
        let mut row = vec![clip.name.clone(), format!("{:.0} s", clip.seconds)];
        row.extend(cells(&peers, pace).chain(cells(&ours, against_atest)));
        speed.push(row);
    }
    format!(
        "Frames right / wrong. The gain is Beaconscope's over `atest -P+`.\n\n{frames}\n\
         Speed as a multiple of real time, and in brackets as a multiple of the speed of `atest -P+`.\n\n{speed}"
    )
}

fn cells(
    trials: &[Option<&Trial>],
    cell: impl Fn(&Trial) -> String,
) -> impl Iterator<Item = String> {
    trials
        .iter()
        .map(move |trial| trial.map_or(ABSENT.into(), &cell))
}
