//! Uploads by the Simple Downlink Share Convention (SiDS), as SatNOGS DB and teams' servers take them.
//!
//! Such a database is shared and cannot delete. [`select`] is the one rule for what may go to it, and
//! the only way to a [`Report`]. The caller posts each [form](Report::form), and keeps what is [`Sent`].

mod rule;
mod sent;

pub use rule::{Origin, Selection, Withheld, select};
pub use sent::Sent;

use crate::text::excerpt;
use crate::{Error, Timestamp};

/// The type of a [form](Report::form).
pub const CONTENT_TYPE: &str = "application/x-www-form-urlencoded";
const SATNOGS_HOST: &str = "db.satnogs.org";
/// SatNOGS DB refuses a longer `source`.
const MAX_CALLSIGN_CHARS: usize = 45;

/// Where reports go.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Server {
    url: String,
    host: String,
}

impl Server {
    /// SatNOGS DB.
    pub fn satnogs() -> Self {
        Self {
            url: format!("https://{SATNOGS_HOST}/api/telemetry/"),
            host: SATNOGS_HOST.into(),
        }
    }

    /// Reads an `http` or `https` address, or the word `satnogs`.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let url = text.trim();
        if url.eq_ignore_ascii_case("satnogs") {
            return Ok(Self::satnogs());
        }
        let is_host = |host: &&str| {
            host.starts_with(|first: char| first != ':')
                && host
                    .chars()
                    .all(|one| one.is_ascii_alphanumeric() || ".-_:[]".contains(one))
        };
        let host = (url.split_once("://"))
            .filter(|(scheme, _)| matches!(&*scheme.to_ascii_lowercase(), "http" | "https"))
            .and_then(|(_, rest)| rest.split(['/', '?', '#']).next().filter(is_host))
            .filter(|_| url.chars().all(|one| one.is_ascii_graphic()));
        match host.map(str::to_ascii_lowercase) {
            // It takes reports at one address only, and a page cannot see that another has failed.
            Some(host) if host == SATNOGS_HOST => Ok(Self::satnogs()),
            Some(host) => Ok(Self {
                url: url.into(),
                host,
            }),
            None => Err(Error::Malformed(format!(
                "{} is not a server's address, such as https://example.org/sids",
                excerpt(url)
            ))),
        }
    }

    /// The address to post to.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// Its host, with any port, to show to the user.
    pub fn host(&self) -> &str {
        &self.host
    }
}

/// Who heard the packets, and where.
#[derive(Clone, Debug, PartialEq)]
pub struct Observer {
    callsign: String,
    latitude_deg: f64,
    longitude_deg: f64,
}

impl Observer {
    /// North and east are positive. A listener with no licence may give any name as the callsign.
    pub fn new(callsign: &str, latitude_deg: f64, longitude_deg: f64) -> Result<Self, Error> {
        let callsign = callsign.trim();
        let problem = if !(1..=MAX_CALLSIGN_CHARS).contains(&callsign.chars().count())
            || callsign.contains(char::is_control)
        {
            format!("a callsign has 1 to {MAX_CALLSIGN_CHARS} printable characters")
        } else if !(latitude_deg.abs() <= 90.0 && longitude_deg.abs() <= 180.0) {
            "the latitude is at most 90°, and the longitude 180°".into()
        } else if latitude_deg == 0.0 && longitude_deg == 0.0 {
            "0°, 0° is where a station is put that has no place set; give your own".into()
        } else {
            return Ok(Self {
                callsign: callsign.into(),
                latitude_deg,
                longitude_deg,
            });
        };
        Err(Error::Malformed(problem))
    }
}

/// A packet that may be sent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    norad: u32,
    time: Timestamp,
    packet: Vec<u8>,
}

impl Report {
    /// The satellite's NORAD number.
    pub fn norad(&self) -> u32 {
        self.norad
    }

    /// When it was heard.
    pub fn time(&self) -> Timestamp {
        self.time
    }

    /// The body of its POST, of type [`CONTENT_TYPE`].
    pub fn form(&self, observer: &Observer) -> String {
        // SatNOGS DB reads only a capital S or W as a minus, and takes no exponent.
        let coordinate = |degrees: f64, [plus, minus]: [char; 2]| {
            let side = if degrees < 0.0 { minus } else { plus };
            format!("{:.5}{side}", degrees.abs())
        };
        form_urlencoded::Serializer::new(String::new())
            .append_pair("noradID", &self.norad.to_string())
            .append_pair("source", &observer.callsign)
            // Some servers refuse a time without milliseconds.
            .append_pair("timestamp", &format!("{:.3}", self.time))
            .append_pair("frame", &hex::encode_upper(&self.packet))
            .append_pair("locator", "longLat")
            .append_pair("longitude", &coordinate(observer.longitude_deg, ['E', 'W']))
            .append_pair("latitude", &coordinate(observer.latitude_deg, ['N', 'S']))
            .append_pair(
                "version",
                concat!("Beaconscope ", env!("CARGO_PKG_VERSION")),
            )
            .finish()
    }
}
