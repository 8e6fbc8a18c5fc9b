//! The kinds of export.

/// A kind of export.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Frames and their values, for people.
    #[default]
    Text,
    /// A frame a line, without its FCS, and nothing else.
    Hex,
    /// TNC2 monitor lines.
    Tnc2,
    /// JSON Lines: an object for each record.
    Json,
    /// A table with a row for each telemetry value.
    Csv,
    /// KISS, with time stamps as gr-satellites writes them.
    Kiss,
    /// `time|HEX` lines, as the SatNOGS database exports them.
    Satnogs,
    /// A packet capture of link type AX.25.
    Pcap,
    /// InfluxDB's line protocol, for Grafana.
    Influx,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Text,
        Self::Hex,
        Self::Tnc2,
        Self::Json,
        Self::Csv,
        Self::Kiss,
        Self::Satnogs,
        Self::Pcap,
        Self::Influx,
    ];

    /// The name, label, extension and media type.
    fn facts(self) -> [&'static str; 4] {
        match self {
            Self::Text => ["text", "Readable text", "txt", "text/plain"],
            Self::Hex => ["hex", "Hex", "txt", "text/plain"],
            Self::Tnc2 => ["tnc2", "TNC2", "txt", "text/plain"],
            Self::Json => ["json", "JSON Lines", "jsonl", "application/jsonl"],
            Self::Csv => ["csv", "Telemetry CSV", "csv", "text/csv"],
            Self::Kiss => ["kiss", "KISS", "kiss", "application/octet-stream"],
            Self::Satnogs => ["satnogs", "SatNOGS CSV", "csv", "text/csv"],
            Self::Pcap => ["pcap", "pcap", "pcap", "application/vnd.tcpdump.pcap"],
            Self::Influx => ["influx", "InfluxDB", "lp", "text/plain"],
        }
    }

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        self.facts()[0]
    }

    /// The name in a menu.
    pub fn label(self) -> &'static str {
        self.facts()[1]
    }

    /// The usual file extension, without its dot.
    pub fn extension(self) -> &'static str {
        self.facts()[2]
    }

    /// The media type.
    pub fn mime(self) -> &'static str {
        self.facts()[3]
    }

    /// A name for an export of what was heard from `time` on.
    pub fn file_name(self, time: crate::Timestamp) -> String {
        let time = time.strftime("%Y%m%dT%H%M%SZ");
        format!("beaconscope-{time}-{}.{}", self.name(), self.extension())
    }

    /// The format with this [`name`](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// Whether the format is not text, and so must not be sent to a terminal.
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Kiss | Self::Pcap)
    }

    /// Whether the format uses a record's [`Description`](crate::Description). If not, an empty one will do.
    pub fn describes(self) -> bool {
        matches!(self, Self::Text | Self::Json | Self::Csv | Self::Influx)
    }
}
