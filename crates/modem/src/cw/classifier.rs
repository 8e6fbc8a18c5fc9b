//! Tells Morse from whatever else makes a tone come and go: speech, music, packets and pictures.

use std::collections::BTreeMap;

use super::mark::{Interference, Mark, SHORT_LONG_DOTS, WORD_GAP_DOTS, letters, mean, median};
use super::pitch::{bends, glides, unsteadiness_hz};
use super::reading::{Rhythm, nominal, read};
use super::spell;

/// The spread of lengths about one dot and three, as a logarithm, that chance alone gives.
const CHANCE_SPREAD: f32 = 0.27;
/// Steps of 5 ms measure no finer.
const FINEST_SPREAD: f32 = 0.05;
/// The log-likelihood of rhythm over chance that opens a transmission: two letters from a machine,
/// or four from a hand.
const SURE_RHYTHM: f32 = 11.0;
/// A call too short for that, such as a lone R, must be keyed this evenly.
const BRIEF_SPREAD: f32 = 0.17;
/// It must also stand this far over the bins beside it, as at -8.5 dB in 2500 Hz.
const BRIEF_SNR: f32 = 12.5;
/// A few letters have this much silence either side; a phrase of a tune has not. Keyed as exactly as
/// only a machine does, they need less.
const CLEARANCE_S: f32 = 0.7;
const EXACT_CLEARANCE_S: f32 = 0.2;
const EXACT_SPREAD: f32 = 0.08;
/// Noise makes a mark with this much energy over its density about once a minute.
pub(super) const STRAY_ENERGY: f32 = 17.0;
/// A tone is faint when some other bin has this share of its power.
pub(super) const FAINT_RIVAL: f32 = 0.1;
/// A bump in the spectrum of FSK data stands no further over the bins beside it.
const BUMP_SNR: f32 = 7.0;
/// A key switches the tone at once. A carrier from a spinning satellite swells and fades.
const LEAST_SHARPNESS: f32 = 0.5;
/// No hand holds a dash this long.
const LONGEST_MARK_DOTS: f32 = 5.5;
/// Morse this fast cannot be read under this SNR. What seems to be is a packet too weak to decode.
const UNREADABLE_WPM: f32 = 45.0;
const UNREADABLE_SNR_DB: f32 = -4.0;

/// What a run of marks on one tone looks like.
#[derive(Debug)]
pub(super) struct Features {
    elements: usize,
    spread: f32,
    roughness: f32,
    /// How far the pitch strays from a steady drift, beyond what the noise explains.
    unsteadiness_hz: f32,
    /// Whether the pitch slides or chirps as one sender's can.
    glides: bool,
    /// The share of the amplitude that comes or goes within 20 ms. A chirp blunts the start of a
    /// mark and an echo its end, so this is of whichever is sharper.
    sharpness: f32,
    energy: f32,
    /// In the tone's bin.
    snr: f32,
    /// Whether the rest of the band ignores the key. Overtones come with it, and other notes against it.
    alone: bool,
    /// Whether it barely stands out from the rest of the band.
    faint: bool,
    /// Whether the rest of the band follows the key a little, as in a picture or a weak packet.
    /// A receiver's gain control can do that to Morse too.
    displaced: bool,
}

impl Features {
    pub fn of(marks: &[Mark]) -> Self {
        let rhythm = Rhythm::of(marks);
        let letter_gap = rhythm.letter_gap();
        let gaps = rhythm
            .gaps
            .iter()
            .filter(|&&gap| gap < letter_gap.min(4.0) * WORD_GAP_DOTS / 3.0);
        let gap_errors = gaps.map(|&gap| {
            gap / if gap < SHORT_LONG_DOTS {
                1.0
            } else {
                letter_gap.min(4.0)
            }
        });
        let errors: Vec<f32> = (rhythm
            .marks
            .iter()
            .map(|&dots| dots / nominal(dots))
            .chain(gap_errors))
        .map(|ratio| ratio.max(0.1).ln().powi(2))
        .collect();
        // The speed and the weight were fitted to these very lengths.
        let elements = errors.len().saturating_sub(2);
        let typical = |measure: fn(&Mark) -> f32| median(marks.iter().map(measure));
        let power = typical(|mark| mark.power);
        let during = Interference {
            rival: typical(|mark| mark.during.rival),
            rest: typical(|mark| mark.during.rest),
        };
        let after = Interference {
            rival: typical(|mark| mark.after.rival),
            rest: typical(|mark| mark.after.rest),
        };
        let spread = (errors.iter().sum::<f32>() / (elements as f32 + 0.5))
            .sqrt()
            .max(FINEST_SPREAD);
        Self {
            elements,
            spread,
            roughness: mean(marks.iter().map(|mark| mark.roughness)),
            unsteadiness_hz: unsteadiness_hz(marks),
            // A hand may turn the dial faster than slow marks can show.
            glides: glides(marks) || (spread < EXACT_SPREAD && bends(marks)),
            sharpness: typical(|mark| mark.edges[0]).max(typical(|mark| mark.edges[1])),
            energy: typical(|mark| mark.energy),
            snr: power / mean(marks.iter().map(|mark| mark.beside)),
            alone: !during.outgrows(after, 0.2 * power, power)
                && !after.outgrows(during, 0.1 * power, power),
            faint: during.rival.max(after.rival) > FAINT_RIVAL * power,
            displaced: (after.rest - during.rest).abs()
                > 0.6 * power + 0.4 * during.rest / (marks.len() as f32).sqrt(),
        }
    }

    fn rhythm(&self) -> f32 {
        self.elements as f32 * (CHANCE_SPREAD / self.spread).ln()
    }

    /// Whether it is one tone, whose pitch is steady or moves smoothly.
    pub fn is_tone(&self) -> bool {
        self.alone && (self.unsteadiness_hz < 12.0 || self.glides)
    }

    /// Whether it could be a pattern in hiss. Packets that repeat give the same pattern each time,
    /// and so a rhythm as even as a machine's.
    fn may_be_hiss(&self) -> bool {
        let is_bump = self.snr < BUMP_SNR && (self.displaced || self.roughness > 0.05);
        self.faint && (self.energy < STRAY_ENERGY || is_bump)
    }

    /// Whether the tone is also cleanly on or off, whatever its rhythm.
    fn is_keyed_tone(&self) -> bool {
        self.is_tone() && self.roughness < 0.08 && self.sharpness > LEAST_SHARPNESS
    }
}

impl Interference {
    /// Whether this has more than `other` by more than the given powers, and than noise would.
    fn outgrows(self, other: Self, rival: f32, rest: f32) -> bool {
        self.rival > 2.0 * other.rival + rival || self.rest > 1.5 * other.rest + rest
    }
}

/// What surrounds a run of marks.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    /// How long before and after it no other tone was keyed.
    pub clear_before_s: f32,
    pub clear_after_s: f32,
    pub is_over: bool,
    /// The user has said that there is Morse on this tone.
    pub pinned: bool,
}

/// Whether marks on one tone are surely Morse.
pub(super) fn is_morse(marks: &[Mark], setting: Setting) -> bool {
    if marks.len() < 3 {
        return false;
    }
    let features = Features::of(marks);
    let long = features.rhythm() > SURE_RHYTHM && marks.len() >= 6;
    let clearance_s = if features.spread < EXACT_SPREAD {
        EXACT_CLEARANCE_S
    } else {
        CLEARANCE_S
    };
    let brief = setting.is_over
        && setting.clear_after_s > clearance_s
        && features.spread < BRIEF_SPREAD
        && features.energy > STRAY_ENERGY;
    if setting.pinned {
        return long || brief;
    }
    let is_one_sender = features.unsteadiness_hz < 4.0 || features.glides && long;
    let pure = (features.roughness < 0.05 || features.spread < EXACT_SPREAD) && is_one_sender;
    // A loose rhythm can be fitted to noise, or to a wavering carrier.
    let distinct =
        !features.faint && features.energy > 2.0 * STRAY_ENERGY && features.roughness < 0.02;
    let is_overfitted = !distinct && features.spread > BRIEF_SPREAD;
    let beyond_doubt = features.rhythm() > 2.0 * SURE_RHYTHM;
    let enough = if features.faint {
        brief && features.snr > BRIEF_SNR
    } else {
        long || brief
    };
    let likely = pure && setting.clear_before_s > clearance_s && enough;
    features.is_keyed_tone()
        && !is_overfitted
        && !features.may_be_hiss()
        && (beyond_doubt || likely)
        && is_varied(
            marks,
            &features,
            brief && setting.clear_before_s.min(setting.clear_after_s) > CLEARANCE_S
                || beyond_doubt && (distinct || features.spread < EXACT_SPREAD),
        )
        && is_readable(marks)
}

fn is_readable(marks: &[Mark]) -> bool {
    let message = read(marks);
    message.wpm <= UNREADABLE_WPM || message.snr_db >= UNREADABLE_SNR_DB
}

/// Alarms and time pips repeat one letter of even beeps, and a picture's lines a few letters of any
/// kind. So the less the sound itself vouches for it, the more the text must.
fn is_varied(marks: &[Mark], features: &Features, plain_will_do: bool) -> bool {
    let text = read(marks).text;
    if 4 * text.matches('*').count() > text.len() {
        return false;
    }
    let letters: Vec<String> = spell(&text.replace('*', ""))
        .into_iter()
        .flatten()
        .map(|symbol| symbol.code)
        .filter(|code| !code.is_empty())
        .collect();
    let mut counts = BTreeMap::<&str, usize>::new();
    letters
        .iter()
        .for_each(|code| *counts.entry(code).or_default() += 1);
    let mixed = counts
        .keys()
        .filter(|code| code.contains('.') && code.contains('-'))
        .count();
    let repetitive =
        letters.len() > 3 && counts.values().any(|&count| 9 * count > 5 * letters.len());
    if features.displaced {
        return mixed >= 4 && !repetitive;
    }
    // Hiss spells E, T and I with ease, and seldom a letter such as R.
    let is_weak = features.faint && features.energy < 2.0 * STRAY_ENERGY;
    let is_doubtful = match letters.len() {
        ..=3 => features.faint && mixed == 0,
        _ => is_weak && mixed < 2,
    };
    if is_doubtful {
        return false;
    }
    let has = |element| letters.iter().any(|code| code.contains(element));
    // The first and the last of an alarm's letters may have been cut short.
    let several = letters.len() > 3
        && letters[1..letters.len() - 1]
            .windows(2)
            .any(|pair| pair[0] != pair[1]);
    (has('.') && has('-') || several || letters == ["....", ".."])
        && (mixed > 0 || plain_will_do)
        && !(features.faint && repetitive)
}

/// Whether `marks` are the sender of `known`, after a retuning.
pub(super) fn is_same_sender(known: &[Mark], marks: &[Mark]) -> bool {
    let ratio = |measure: fn(&Mark) -> f32| {
        (median(marks.iter().map(measure)) / median(known.iter().map(measure)))
            .ln()
            .abs()
    };
    let features = Features::of(marks);
    ratio(|mark| mark.dot_s) < 0.15
        && ratio(|mark| mark.power) < 1.4
        && features.is_keyed_tone()
        && (!features.displaced || marks.len() > 8)
        && features.spread < 1.5 * Features::of(known).spread.max(0.12)
}

/// Leaves off the marks at either end that are not the sender's: noise, a carrier, another signal.
/// `known` are some that are.
pub(super) fn trimmed(marks: &[Mark], known: &[Mark]) -> std::ops::Range<usize> {
    let usual = Interference {
        rival: median(known.iter().map(|mark| mark.during.rival)),
        rest: median(known.iter().map(|mark| mark.during.rest)),
    };
    let power = median(known.iter().map(|mark| mark.power));
    let is_foreign = |mark: &Mark| {
        let noisier = Interference {
            rival: 2.0 * usual.rival,
            rest: 1.5 * usual.rest,
        };
        mark.length_s() > LONGEST_MARK_DOTS * mark.dot_s
            || mark
                .during
                .outgrows(noisier, 0.2 * mark.power, 0.4 * mark.power)
    };
    let is_sound = |letter: &[Mark]| {
        let energy: f32 = letter.iter().map(|mark| mark.energy).sum();
        let faint = letter.iter().all(|mark| mark.power < 0.4 * power);
        energy > if faint { 2.0 } else { 0.7 } * STRAY_ENERGY && !letter.iter().any(is_foreign)
    };

    let before: usize = letters(marks)
        .take_while(|letter| !is_sound(letter))
        .map(<[_]>::len)
        .sum();
    let after: usize = letters(marks)
        .rev()
        .take_while(|letter| !is_sound(letter))
        .map(<[_]>::len)
        .sum();
    before.min(marks.len() - after)..marks.len() - after
}
