//! Sends a pass's packets to SatNOGS DB, or to a team's own server.

mod courier;

use std::cell::Cell;
use std::rc::Rc;

use beaconscope_station::sids::{self, Observer, Origin, Report, Selection, Server, Withheld};
use gloo::events::EventListener;
use gloo::utils::window;
use yew::platform::spawn_local;
use yew::prelude::*;

use crate::browser;
use crate::state::listener::sentence;
use crate::state::sky::{self, Home, Sky, use_sky};
use crate::state::{Pass, PassId, Shared, upload, use_formats, use_log, use_watch};
use crate::ui::{Button, Checkbox, Help, Kind, Notice, TextField, Tone};
use crate::words::{self, count};

/// The latest upload. It goes on when its pass is no longer on show.
#[derive(Clone, Default)]
struct Job {
    pass: PassId,
    host: String,
    total: usize,
    sent: usize,
    running: bool,
    stopping: Rc<Cell<bool>>,
    problem: Option<String>,
}

thread_local! {
    static JOB: Shared<Job> = Shared::default();
}

fn start(pass: PassId, reports: Vec<Report>, server: Server, observer: Observer) {
    let job = JOB.with(Shared::clone);
    if job.read().running {
        return;
    }
    job.set(Job {
        pass,
        host: server.host().into(),
        total: reports.len(),
        running: true,
        ..Job::default()
    });
    spawn_local(async move {
        let on_sent = || {
            job.update(|job| job.sent += 1);
            !job.read().stopping.get()
        };
        let problem = courier::send(&reports, &server, &observer, on_sent)
            .await
            .err();
        job.update(|job| (job.running, job.problem) = (false, problem));
    });
}

fn origin(pass: &Pass) -> Origin {
    match () {
        () if pass.simulated => Origin::Built,
        () if pass.restored => Origin::Log,
        () if pass.live => Origin::Live,
        () if pass.duration_s > 0.0 => Origin::ConfirmedRecording,
        () => Origin::Log,
    }
}

fn server(home: &Home) -> Result<Server, String> {
    match home.server.trim() {
        "" => Ok(Server::satnogs()),
        address => Server::parse(address).map_err(|error| sentence(&error.to_string())),
    }
}

fn observer(sky: &Sky) -> Result<Observer, String> {
    let place = sky.place().ok_or("Give your place under Sky first.")?;
    match sky::callsign().as_str() {
        "" => Err("Give your callsign first.".into()),
        callsign => Observer::new(callsign, place.latitude_deg(), place.longitude_deg())
            .map_err(|error| sentence(&error.to_string())),
    }
}

fn packets(number: usize) -> String {
    count(number, "packet", "packets")
}

#[component]
pub fn Upload(props: &super::PassProps) -> Html {
    let (sky, log, formats, job) = (use_sky(), use_log(), use_formats(), JOB.with(Shared::clone));
    use_watch(&job);
    // Another tab may send some of these.
    use_memo((), |()| {
        let job = job.clone();
        EventListener::new(&window(), "storage", move |_| job.update(|_| ()))
    });
    let pass = log.pass(&props.pass).unwrap_or_default();
    let (server, observer, origin) = (server(&sky.home), observer(&sky), origin(&pass));
    let changes = (
        pass.entries().len(),
        log.epoch(),
        formats.revision(),
        job.revision(),
    );
    let selection = use_memo(
        (props.pass.clone(), server.clone(), origin, changes),
        |_| {
            let sent = upload::load().map_err(|problem| sentence(&problem))?;
            let server = server.as_ref().map_err(|_| String::new())?;
            Ok::<_, String>(sids::select(
                pass.records(),
                origin,
                server,
                &sent,
                &formats.library(),
                browser::now(),
            ))
        },
    );
    // The user vouches for one pass with one start time.
    let (vouched, subject) = (use_state(|| None), Some((props.pass.clone(), pass.start)));
    let needs_word = origin == Origin::ConfirmedRecording;
    let is_vouched = *vouched == subject;

    let nothing = Selection::default();
    let Selection {
        reports, withheld, ..
    } = selection.as_ref().as_ref().unwrap_or(&nothing);
    let job = job.read().clone();
    let ready = server.clone().ok().zip(observer.clone().ok());
    let ready =
        ready.filter(|_| !reports.is_empty() && !job.running && (is_vouched || !needs_word));
    let host = server.as_ref().map_or("your server", Server::host);
    let disabled = ready.is_none();
    let send = {
        let (id, reports) = (props.pass.clone(), reports.clone());
        move |_| {
            if let Some((server, observer)) = ready.clone() {
                start(id.clone(), reports.clone(), server, observer);
            }
        }
    };
    let withheld = withheld.iter().map(|(reason, number)| {
        // It is the pass that is marked as simulated, and not each of its records.
        let reason = if pass.simulated {
            &Withheld::Simulated
        } else {
            reason
        };
        format!("{} {reason}", words::grouped(*number as usize))
    });
    let withheld = withheld.collect::<Vec<_>>().join("; ");
    html! {
        <section class="sky-upload stack" aria-label="Upload">
            <div class="spread"><h3 class="label">{ "Share it" }</h3><Help to="sky#send-to-satnogs" /></div>
            if !pass.simulated {
                <div class="grid">
                    <TextField label="Your callsign" value={sky.home.callsign.clone()} mono=true
                        on_input={|text| sky::change_home(|home| home.callsign = text)} />
                    <TextField label="A team's own server" value={sky.home.server.clone()} kind="url"
                        placeholder="None: SatNOGS DB" error={server.as_ref().err().cloned()}
                        on_input={|text| sky::change_home(|home| home.server = text)} />
                </div>
            }
            if let Some(first) = reports.first().filter(|_| needs_word) {
                <Checkbox label="This recording is my own, made at my place, and its time is right" checked={is_vouched}
                    hint={format!("Its first packet to send is dated {}.", words::utc(first.time()))}
                    on_change={move |on| vouched.set(subject.clone().filter(|_| on))} />
            }
            <div class="row">
                <Button kind={if disabled { Kind::Plain } else { Kind::Primary }} {disabled} onclick={send}>
                    { format!("Send {} to {host}", packets(reports.len())) }
                </Button>
                if job.running {
                    <Button onclick={{ let stopping = job.stopping.clone(); move |_| stopping.set(true) }}>{ "Stop sending" }</Button>
                }
            </div>
            if job.pass == props.pass { { outcome(&job) } }
            if let Some(problem) = selection.as_ref().as_ref().err().filter(|problem| !problem.is_empty()) {
                <Notice tone={Tone::Bad} title="Nothing can be sent">{ problem }</Notice>
            }
            if !withheld.is_empty() { <p class="small">{ format!("Not sent: {withheld}.") }</p> }
            <p class="muted small">
                if pass.simulated {
                    { "A real pass could be sent from here. A simulated one never is." }
                } else if let Err(problem) = &observer {
                    { problem }
                } else {
                    { format!("{host} gets each packet with its time, your callsign and your coordinates. What is sent cannot be taken back.") }
                }
            </p>
        </section>
    }
}

fn outcome(job: &Job) -> Html {
    let Job {
        host, sent, total, ..
    } = job;
    if job.running {
        return html! {
            <progress max={total.to_string()} value={sent.to_string()} aria-label={format!("Sending to {host}")} />
        };
    }
    let title = format!("Sent {} to {host}", packets(*sent));
    let unknown = "The page cannot read the server's answer, so it knows that they were sent, not that they were accepted.";
    html! {
        <Notice tone={if job.problem.is_some() { Tone::Bad } else { Tone::Good }} {title}>
            if let Some(problem) = &job.problem {
                <p>{ sentence(problem) }{ " Try again later, or save the packets as a file with Export, under Listen." }</p>
            }
            if *sent > 0 { <p>{ unknown }</p> }
        </Notice>
    }
}
