//! The page's side of a decoding worker.

mod connection;
mod dial;
pub(crate) mod protocol;

use std::cell::Cell;
use std::rc::Rc;

use beaconscope_modem::{Channel, Settings};
use beaconscope_station::Record;
pub use beaconscope_station::Rows;
pub(crate) use connection::Connection;
pub use dial::{Course, Dial};
use js_sys::Float32Array;
pub use protocol::{Clip, Outline, Report};
use protocol::{Job, Request, StreamOptions};
use yew::Callback;

/// Decodes a stream of samples in a worker of its own, which ends when this is dropped.
///
/// After [`Report::Died`], the next stream gets a new worker.
pub struct Decoder {
    connection: Connection,
    on_report: Callback<Report>,
    stream: Cell<Option<Job>>,
}

impl Decoder {
    pub fn spawn(on_report: Callback<Report>) -> Self {
        let connection = Connection::new(on_report.reform(Report::Died));
        connection.warm_up();
        Self {
            connection,
            on_report,
            stream: Cell::new(None),
        }
    }

    /// Starts afresh. Nothing more is reported of an earlier stream.
    pub fn open_stream(&self, rate_hz: u32, settings: &Settings) {
        if let Some(earlier) = self.stream.take() {
            self.connection.forget(earlier);
        }
        let settings = settings.clone();
        let options = StreamOptions {
            rate_hz,
            settings,
            pinned_hz: None,
            channel: None,
            offset_s: 0.0,
            start: None,
            clips: false,
        };
        let request = Request::OpenStream(options);
        self.stream.set(Some(self.connection.start(
            &request,
            &Default::default(),
            self.on_report.clone(),
        )));
    }

    pub fn push(&self, samples: &[f32]) {
        self.connection.push(samples);
    }

    /// Ends the stream: what was under way is reported, then [`Report::Finished`].
    pub fn finish(&self) {
        self.connection.tell(&Request::Finish);
    }
}

/// Decodes whole clips, one after another, in a worker that its clones share.
#[derive(Clone)]
pub struct BatchDecoder(Rc<Connection>);

impl Default for BatchDecoder {
    fn default() -> Self {
        Self(Rc::new(Connection::new(Callback::noop())))
    }
}

impl PartialEq for BatchDecoder {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl BatchDecoder {
    pub async fn decode(
        &self,
        samples: &[f32],
        rate_hz: u32,
        settings: &Settings,
    ) -> Result<Vec<Record>, String> {
        let request = Request::DecodeAll {
            rate_hz,
            settings: settings.clone(),
        };
        match self.0.ask(&request, &Float32Array::from(samples)).await? {
            Some(Report::Records(records)) => Ok(records),
            _ => Ok(Vec::new()),
        }
    }

    /// [`Channel::apply`], away from the page's thread.
    pub async fn impair(
        &self,
        samples: &[f32],
        rate_hz: u32,
        channel: &Channel,
    ) -> Result<Vec<f32>, String> {
        let request = Request::Impair {
            rate_hz,
            channel: channel.clone(),
        };
        Ok(self
            .0
            .ask_audio(&request, &Float32Array::from(samples))
            .await?
            .samples)
    }
}
