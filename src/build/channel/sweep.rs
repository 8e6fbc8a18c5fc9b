//! Sweeps of the noise, kept side by side so that links and channels can be compared.

use beaconscope_workbench::{Knob, Sweep};
use yew::prelude::*;

use super::path::Path;
use super::plot::{Plot, STYLES, sample};
use crate::browser;
use crate::build::job::use_job;
use crate::decoding::BatchDecoder;
use crate::state::{Shared, use_watch};
use crate::ui::{Button, Icon, Kind, Notice, Panel, Tone};

thread_local! {
    /// Oldest first. They outlive the tab, since the editor is where a link or a packet is changed.
    static SWEEPS: Shared<Vec<(Path, Sweep)>> = Shared::default();
}

#[derive(PartialEq, Properties)]
pub struct SweepPanelProps {
    pub path: Path,
}

fn at_snr(path: &Path, snr_db: i32) -> Path {
    let mut path = path.clone();
    path.channel = path.channel.with(Knob::Noise, snr_db.into());
    path
}

/// Makes `sweep` the newest, in place of any under the same conditions.
fn keep(path: &Path, sweep: &Sweep) {
    SWEEPS.with(|sweeps| {
        sweeps.update(|sweeps| {
            sweeps.retain(|(other, _)| other != path);
            sweeps.push((path.clone(), sweep.clone()));
            sweeps.drain(..sweeps.len().saturating_sub(STYLES));
        })
    });
}

#[component]
pub fn SweepPanel(SweepPanelProps { path }: &SweepPanelProps) -> Html {
    let (running, failure) = (use_state_eq(|| None::<Path>), use_state_eq(|| None));
    let shared = SWEEPS.with(Shared::clone);
    use_watch(&shared);
    {
        let (done, failure) = (running.setter(), failure.setter());
        use_job((*running).clone(), move |path| async move {
            let Some(path) = path else { return };
            failure.set(run(&path, |sweep| keep(&path, sweep)).await.err());
            done.set(None);
        });
    }
    // A sweep sets the noise itself, so that slider does not make it out of date.
    let conditions = at_snr(path, 0);
    let set_running = |path: Option<Path>| {
        let running = running.setter();
        move |_| running.set(path.clone())
    };
    let sweeps = shared.read();
    let is_picture = path.transmission.is_picture();
    let actions = html! {
        if running.is_some() {
            <Button small=true icon={Icon::Stop} onclick={set_running(None)}>{ "Stop the sweep" }</Button>
        } else {
            if !sweeps.is_empty() {
                <Button small=true kind={Kind::Quiet} onclick={|_| SWEEPS.with(|sweeps| sweeps.set(Vec::new()))}>
                    { "Clear" }
                </Button>
            }
            <Button small=true icon={Icon::Plot} onclick={set_running(Some(conditions.clone()))} disabled={is_picture}>
                { "Sweep the noise" }
            </Button>
        }
    };
    html! {
        <Panel title="How weak can it be?" {actions}>
            if let Some(reason) = &*failure { <Notice tone={Tone::Bad} title="The sweep stopped">{ reason }</Notice> }
            if let Some((swept, sweep)) = sweeps.last() {
                <p role="status" data-testid="sweep-summary">
                    if running.is_some() { { "Sweeping…" } } else { { sweep.summary(swept.transmission.noun()) } }
                    if *swept != conditions {
                        <span class="muted">{ " The signal or the channel has changed since: sweep again to compare." }</span>
                    }
                </p>
                <Plot sweeps={sweeps.iter().map(|(_, sweep)| sweep.clone()).collect::<Vec<_>>()}
                    snr_db={path.channel.get(Knob::Noise)} />
                { comparison(&sweeps) }
                { figures(sweep) }
            } else if is_picture {
                <p class="muted">
                    { "A picture has no threshold to find: it only grows grainy. Move the noise slider and look." }
                </p>
            } else {
                <p class="muted">
                    { format!("Sends {} copies at each noise level, ", path.transmission.copies()) }
                    { "with the other sliders as they are, and plots how many are received. " }
                    { "Then choose another link and sweep again, to see what a code gains." }
                </p>
            }
        </Panel>
    }
}

fn comparison(sweeps: &[(Path, Sweep)]) -> Html {
    let row = |(index, (path, sweep)): (usize, &(Path, Sweep))| {
        let half_way = sweep
            .half_way_db()
            .filter(|_| sweep.next_snr_db().is_none());
        let gain = sweep.gain_db(&sweeps[0].1).filter(|_| index > 0);
        html! {
            <tr>
                <th scope="row">
                    { sample(index) }{ " " }{ path.transmission.mode_label() }
                    <span class="muted small">{ " " }{ path.channel.impairments().join(", ") }</span>
                </th>
                <td>{ half_way.map_or("–".into(), |db| format!("{db:.1}\u{a0}dB")) }</td>
                <td>{ gain.map_or("–".into(), |db| format!("{db:+.1}\u{a0}dB")) }</td>
                <td>{ format!("{:.2}\u{a0}s", path.transmission.on_air_s()) }</td>
            </tr>
        }
    };
    html! {
        <table class="table build-sweeps" aria-label="Sweeps compared">
            <thead>
                <tr>
                    <th>{ "Sweep" }</th><th>{ "Half get through" }</th>
                    <th>{ "Gain over the first" }</th><th>{ "On air" }</th>
                </tr>
            </thead>
            <tbody>{ for sweeps.iter().enumerate().map(row) }</tbody>
        </table>
    }
}

async fn run(path: &Path, show: impl Fn(&Sweep)) -> Result<(), String> {
    let (worker, mut sweep) = (BatchDecoder::default(), Sweep::default());
    show(&sweep);
    let clean = path.clean().await;
    while let Some(snr_db) = sweep.next_snr_db() {
        let (path, mut verdicts) = (at_snr(path, snr_db), Vec::new());
        for copy in 0..path.transmission.copies() {
            let audio = path.impair(&worker, &clean, copy).await?;
            verdicts.push(
                path.transmission
                    .judge(&path.decode(&worker, &audio).await?),
            );
        }
        sweep.record(snr_db, &verdicts);
        show(&sweep);
    }
    Ok(())
}

fn figures(sweep: &Sweep) -> Html {
    let csv = sweep.to_csv();
    html! {
        <details class="build-more">
            <summary>{ "The figures of the latest sweep" }</summary>
            <table class="table" aria-label="Copies received at each SNR">
                <thead><tr><th>{ "SNR" }</th><th>{ "Received" }</th><th>{ "Of those, repaired" }</th></tr></thead>
                <tbody>
                    for point in sweep.points() {
                        <tr>
                            <th scope="row">{ format!("{} dB", point.snr_db) }</th>
                            <td>{ format!("{} of {}", point.received, point.sent) }</td>
                            <td>{ point.repaired }</td>
                        </tr>
                    }
                </tbody>
            </table>
            <Button small=true kind={Kind::Quiet} icon={Icon::Download}
                onclick={move |_| browser::download("sweep.csv", "text/csv", csv.as_bytes())}>
                { "Save as CSV" }
            </Button>
        </details>
    }
}
