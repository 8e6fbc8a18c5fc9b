//! `decode --upload`. Reports are posted from a thread, so that a slow server cannot stall a radio.

mod sent_list;

use std::collections::BTreeMap;
use std::io::Read;
use std::sync::mpsc::{Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use beaconscope_station::sids::{self, Observer, Origin, Report, Sent, Server, Withheld};
use beaconscope_station::telemetry::Library;
use beaconscope_station::telemetry::sky::Place;
use beaconscope_station::{Record, Timestamp};
use ureq::{Agent, Timeout};

use crate::arguments::Upload;
use crate::failure::{Failure, say};
use sent_list::SentList;

const TIMEOUT: Duration = Duration::from_secs(15);
/// After so many failures in a row, the rest of a recording is left for another run.
const MOST_FAILURES: u32 = 3;

pub struct Uploader {
    server: Server,
    /// As at the start. The poster looks again before each report.
    sent: Sent,
    withheld: BTreeMap<Withheld, u64>,
    queue: Sender<(Report, Origin)>,
    poster: JoinHandle<Tally>,
}

#[derive(Default)]
struct Tally {
    accepted: u64,
    already_sent: u64,
    failed: u64,
}

struct Poster {
    agent: Agent,
    server: Server,
    observer: Observer,
    list: SentList,
}

/// Why a report was not accepted.
struct Refusal {
    reason: String,
    may_be_stored: bool,
}

impl Uploader {
    /// `None` unless the arguments ask for uploads.
    pub fn start(arguments: &Upload, place: Option<Place>) -> Result<Option<Self>, Failure> {
        let (Some(server), Some(callsign), Some(place)) =
            (&arguments.upload, &arguments.callsign, place)
        else {
            return Ok(None);
        };
        let observer = Observer::new(callsign, place.latitude_deg(), place.longitude_deg())
            .map_err(|error| Failure::Usage(error.to_string()))?;
        let list = SentList::open(arguments.sent_list.clone())?;
        let sent = list.sent().clone();
        let poster = Poster {
            agent: agent(server),
            server: server.clone(),
            observer,
            list,
        };
        let (queue, reports) = channel();
        Ok(Some(Self {
            server: server.clone(),
            sent,
            withheld: BTreeMap::new(),
            queue,
            poster: thread::spawn(move || poster.post_all(reports)),
        }))
    }

    pub fn offer(&mut self, record: &Record, origin: Origin, library: &Library) {
        let selection = sids::select(
            [record],
            origin,
            &self.server,
            &self.sent,
            library,
            Timestamp::now(),
        );
        for (reason, count) in selection.withheld {
            *self.withheld.entry(reason).or_default() += count;
        }
        for report in selection.reports {
            // If the poster has ended, `finish` says so.
            let _ = self.queue.send((report, origin));
        }
    }

    /// Waits for the last report, and tells the user. Returns whether all went well.
    pub fn finish(mut self) -> bool {
        drop(self.queue);
        let Ok(tally) = self.poster.join() else {
            return false;
        };
        let host = self.server.host();
        say(format_args!(
            "note: packets accepted by {host}: {}",
            tally.accepted
        ));
        *self.withheld.entry(Withheld::AlreadySent).or_default() += tally.already_sent;
        for (reason, count) in self.withheld.into_iter().filter(|(_, count)| *count > 0) {
            let remedy = match reason {
                Withheld::Unconfirmed => {
                    "; if you made it and its time is right, add --own-recording"
                }
                Withheld::Undated => "; give the start with --start",
                _ => "",
            };
            say(format_args!("note: {count} withheld: {reason}{remedy}"));
        }
        if tally.failed > 0 {
            say(format_args!(
                "error: packets not accepted by {host}: {}",
                tally.failed
            ));
        }
        tally.failed == 0
    }
}

fn agent(server: &Server) -> Agent {
    // Deprecated for lacking post-quantum key exchange, which public packets do not need.
    #[allow(deprecated)]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let is_local = ["localhost", "127.", "[::1]"]
        .iter()
        .any(|name| server.host().starts_with(name));
    let config = Agent::config_builder()
        .timeout_connect(Some(TIMEOUT))
        .timeout_global(Some(2 * TIMEOUT))
        .http_status_as_error(false)
        // A redirect would turn the POST into a GET, or lead to a host that the user never named.
        .max_redirects(0)
        .proxy(ureq::Proxy::try_from_env().filter(|_| !is_local))
        .user_agent(concat!("Beaconscope/", env!("CARGO_PKG_VERSION")));
    config.build().into()
}

impl Poster {
    fn post_all(mut self, reports: impl IntoIterator<Item = (Report, Origin)>) -> Tally {
        let (mut tally, mut failures) = (Tally::default(), 0);
        for (report, origin) in reports {
            if failures >= MOST_FAILURES && origin != Origin::Live {
                tally.failed += 1;
                continue;
            }
            match self.post_once(&report) {
                Ok(true) => (tally.accepted, failures) = (tally.accepted + 1, 0),
                Ok(false) => tally.already_sent += 1,
                Err(reason) => {
                    (tally.failed, failures) = (tally.failed + 1, failures + 1);
                    let (host, time) = (self.server.host(), report.time());
                    say(format_args!(
                        "warning: {host}: the packet of {time:.1}: {reason}"
                    ));
                }
            }
        }
        tally
    }

    /// `false` if it had been sent before. It is listed first, so that no crash can send it twice.
    fn post_once(&mut self, report: &Report) -> Result<bool, String> {
        let Some(claim) = self.list.claim(&self.server, report)? else {
            return Ok(false);
        };
        let form = report.form(&self.observer);
        match post(&self.agent, &self.server, &form) {
            Ok(()) => Ok(true),
            Err(refusal) if refusal.may_be_stored => Err(format!(
                "{}; it may have been stored, so it will not be sent again",
                refusal.reason
            )),
            Err(refusal) => claim.withdraw().and(Err(refusal.reason)),
        }
    }
}

fn post(agent: &Agent, server: &Server, form: &str) -> Result<(), Refusal> {
    use std::io::ErrorKind::{ConnectionRefused, HostUnreachable, NetworkUnreachable};
    use std::net::ToSocketAddrs;
    const MOST_ANSWER_BYTES: u64 = 300;
    let request = agent.post(server.url()).content_type(sids::CONTENT_TYPE);
    let mut response = request.send(form).map_err(|error| {
        let never_left = match &error {
            ureq::Error::Io(error) => {
                matches!(error.kind(), ConnectionRefused | HostUnreachable | NetworkUnreachable)
                    || error.get_ref().is_some_and(|cause| cause.is::<rustls::Error>())
                    // A failed look-up has no kind of its own.
                    || !server.host().contains(':') && (server.host(), 0).to_socket_addrs().is_err()
            }
            ureq::Error::Timeout(stage) => matches!(stage, Timeout::Resolve | Timeout::Connect),
            ureq::Error::Protocol(_) => false,
            _ => true,
        };
        Refusal {
            reason: format!("not delivered ({error})"),
            may_be_stored: !never_left,
        }
    })?;
    let status = response.status();
    let mut answer = Vec::new();
    let _ = (response.body_mut().as_reader().take(MOST_ANSWER_BYTES)).read_to_end(&mut answer);
    match status.is_success() {
        true => Ok(()),
        false => Err(Refusal {
            reason: format!("refused with {status} {}", String::from_utf8_lossy(&answer))
                .trim_end()
                .into(),
            // A gateway that gave up waiting does not know what became of it.
            may_be_stored: status.as_u16() == 504,
        }),
    }
}
