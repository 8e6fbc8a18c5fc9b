//! One button that sweeps the noise.

use beaconscope_modem::Mode;
use beaconscope_workbench::{Knob, Sweep};
use yew::prelude::*;

use super::path::Path;
use super::plot::Plot;
use crate::browser;
use crate::build::job::use_job;
use crate::decoding::BatchDecoder;
use crate::ui::{Button, Icon, Kind, Notice, Panel, Tone};

#[derive(PartialEq, Properties)]
pub struct SweepPanelProps {
    pub path: Path,
}

/// A sweep sets the noise itself, so that slider does not make it out of date.
fn but_for_noise(path: &Path, snr_db: i32) -> Path {
    let mut path = path.clone();
    path.channel = path.channel.with(Knob::Noise, snr_db.into());
    path
}

#[component]
pub fn SweepPanel(SweepPanelProps { path }: &SweepPanelProps) -> Html {
    let (running, failure) = (use_state_eq(|| None::<Path>), use_state_eq(|| None));
    let (latest, earlier) = (
        use_state(|| None::<(Path, Sweep)>),
        use_state(Sweep::default),
    );
    {
        let (done, latest, failure) = (running.setter(), latest.setter(), failure.setter());
        use_job((*running).clone(), move |path| async move {
            let Some(path) = path else { return };
            let result = run(&path, |sweep| {
                latest.set(Some((path.clone(), sweep.clone())))
            })
            .await;
            failure.set(result.err());
            done.set(None);
        });
    }
    let conditions = but_for_noise(path, 0);
    let start = {
        let (running, latest, earlier, conditions) = (
            running.setter(),
            latest.clone(),
            earlier.setter(),
            conditions.clone(),
        );
        move |_| {
            if let Some((_, sweep)) = latest.as_ref().filter(|(swept, _)| *swept != conditions) {
                earlier.set(sweep.clone());
            }
            running.set(Some(conditions.clone()));
        }
    };
    let is_picture = path.transmission.mode() == Mode::Sstv;
    let actions = html! {
        if running.is_some() {
            <Button small=true icon={Icon::Stop} onclick={let running = running.setter(); move |_| running.set(None)}>
                { "Stop the sweep" }
            </Button>
        } else {
            <Button small=true icon={Icon::Plot} onclick={start} disabled={is_picture}>{ "Sweep the noise" }</Button>
        }
    };
    html! {
        <Panel title="How weak can it be?" {actions}>
            if let Some(reason) = &*failure { <Notice tone={Tone::Bad} title="The sweep stopped">{ reason }</Notice> }
            if let Some((swept, sweep)) = &*latest {
                <p role="status" data-testid="sweep-summary">
                    if running.is_some() { { "Sweeping…" } } else { { sweep.summary(swept.transmission.noun()) } }
                    if *swept != conditions { <span class="muted">{ " The channel has changed since." }</span> }
                </p>
                <Plot sweep={sweep.clone()} earlier={(*earlier).clone()} snr_db={path.channel.get(Knob::Noise)} />
                { figures(sweep) }
            } else if is_picture {
                <p class="muted">
                    { "A picture has no cliff to find: it only grows grainy. Move the noise slider and look." }
                </p>
            } else {
                <p class="muted">
                    { format!("Sends {} copies at each noise level, ", path.transmission.copies()) }
                    { "with the other sliders as they are, and plots how many are received." }
                </p>
            }
        </Panel>
    }
}

async fn run(path: &Path, show: impl Fn(&Sweep)) -> Result<(), String> {
    let (worker, mut sweep) = (BatchDecoder::default(), Sweep::default());
    show(&sweep);
    let clean = path.clean().await;
    while let Some(snr_db) = sweep.next_snr_db() {
        let (path, mut verdicts) = (but_for_noise(path, snr_db), Vec::new());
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
            <summary>{ "The figures" }</summary>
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
