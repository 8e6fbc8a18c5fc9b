//! What may be uploaded, and in what form. Nothing here opens a connection.

use beaconscope_station::sids::{self, Observer, Origin, Report, Sent, Server, Withheld};
use beaconscope_station::telemetry::Library;
use beaconscope_station::telemetry::sky::{Catalogue, Corrections};
use beaconscope_station::{Content, FrameRecord, Record, Timestamp, wav};

use crate::support::*;

fn at(time: &str, line: &str) -> Record {
    let mut record = Record::packet(frame(line), "afsk1200".parse().unwrap());
    record.time = time.parse().ok();
    record
}

fn iss() -> Record {
    at("2026-03-01T12:34:56Z", "RS0ISS>CQ:hi")
}

fn server() -> Server {
    Server::parse("https://sids.invalid/in").unwrap()
}

fn judge(record: &Record, origin: Origin, sent: &Sent) -> Result<Report, Withheld> {
    let mine =
        "version = 1\n[[satellite]]\nname = \"MySat\"\nnorad = 99123\ncallsigns = [\"N0SAT\"]";
    let mut library = Library::new();
    library.set_catalogue(
        Catalogue::builtin().corrected(&Corrections::from_bytes(mine.as_bytes()).unwrap()),
    );
    let now: Timestamp = "2026-03-02T00:00Z".parse().unwrap();
    let mut selection = sids::select([record], origin, &server(), sent, &library, now);
    assert_eq!(selection.reports.len() + selection.withheld.len(), 1);
    selection
        .reports
        .pop()
        .ok_or_else(|| selection.withheld.pop_first().unwrap().0)
}

fn live(record: &Record) -> Result<Report, Withheld> {
    judge(record, Origin::Live, &Sent::default())
}

#[test]
fn each_fault_withholds_a_packet() {
    let changed = |change: fn(&mut Record)| {
        let mut record = iss();
        change(&mut record);
        record
    };
    let with_frame = |change: fn(&mut FrameRecord)| {
        let mut record = iss();
        if let Content::Frame(frame) = &mut record.content {
            change(frame);
        }
        record
    };
    let faulty = [
        (
            changed(|record| record.simulated = true),
            Withheld::Simulated,
        ),
        (changed(|record| record.built = true), Withheld::Built),
        (
            with_frame(|frame| frame.repaired_bits = 1),
            Withheld::Repaired,
        ),
        (
            with_frame(|frame| frame.doubtful = true),
            Withheld::Doubtful,
        ),
        (at("", "RS0ISS>CQ:hi"), Withheld::Undated),
        (at("1970-01-01T00:05Z", "RS0ISS>CQ:hi"), Withheld::Undated),
        (at("2026-03-02T01:00Z", "RS0ISS>CQ:hi"), Withheld::Future),
        (at("2026-03-01T12:00Z", "N0CALL>CQ:hi"), Withheld::Unnamed),
        (
            at("2026-03-01T12:00Z", "N0SAT>CQ:hi"),
            Withheld::Provisional,
        ),
    ];
    for (record, reason) in faulty {
        assert_eq!(live(&record), Err(reason));
    }
    let origins = [
        (Origin::Log, Err(Withheld::Imported)),
        (Origin::Built, Err(Withheld::Built)),
        (Origin::Recording, Err(Withheld::Unconfirmed)),
        (Origin::ConfirmedRecording, Ok(25544)),
    ];
    for (origin, outcome) in origins {
        assert_eq!(
            judge(&iss(), origin, &Sent::default()).map(|report| report.norad()),
            outcome
        );
    }
    assert!(live(&with_frame(|frame| frame.corrected_bytes = 9)).is_ok());
}

#[test]
fn a_chosen_satellite_is_not_credited_with_what_does_not_fit_it() {
    const IT_SPINS: u32 = 49017;
    let chosen = |mut record: Record, norad, link: &str| {
        record.satellite = Some(norad);
        record.set_link(link.parse().unwrap());
        live(&record).map(|report| report.norad())
    };
    let from = |line| at("2026-03-01T12:00Z", line);
    let mut inferred = from("SAT>CQ:beacon");
    inferred.set_link("fsk19200".parse().unwrap());
    inferred.overhead = Some(IT_SPINS);
    assert!(inferred.sender(&Library::new()).satellite().is_some());
    assert_eq!(live(&inferred), Err(Withheld::Unnamed));
    assert_eq!(
        chosen(from("N0CALL>CQ:next door"), 25544, "afsk1200"),
        Err(Withheld::Unnamed)
    );
    assert_eq!(
        chosen(from("N0CALL>CQ,RS0ISS*:far off"), 25544, "afsk1200"),
        Ok(25544)
    );
    assert_eq!(
        chosen(from("SAT>CQ:beacon"), IT_SPINS, "fsk19200"),
        Ok(IT_SPINS)
    );
    assert_eq!(
        chosen(from("SAT>CQ:beacon"), IT_SPINS, "fsk9600"),
        Err(Withheld::Unnamed)
    );
}

#[test]
fn audio_that_was_made_here_is_known_even_when_cut_short() {
    let audio = audio_of(&hello());
    let is_built = |samples: Vec<u8>| {
        let file = [wav::header(samples.len() as u64 / 2, RATE_HZ), samples].concat();
        let record = serde_json::to_string(&decode(file).records[0]).unwrap();
        serde_json::from_str::<Record>(&record).unwrap().built
    };
    assert!(is_built(wav::pcm16_marked(&audio).split_off(1234)));
    assert!(!is_built(wav::pcm16(&audio)));
    assert_eq!(wav::pcm16_marked(&[0.0; 100]), [0; 200]);
}

#[test]
fn the_form_is_as_satnogs_reads_it() {
    let report = live(&iss()).unwrap();
    let form = report.form(&Observer::new(" N0CALL/P&x ", -0.00001, -3.7).unwrap());
    let expected = "noradID=25544&source=N0CALL%2FP%26x&timestamp=2026-03-01T12%3A34%3A56.000Z\
        &frame=86A240404040E0A4A66092A6A66103F06869&locator=longLat&longitude=3.70000W&latitude=0.00001S&version=Beaconscope+";
    assert_eq!(form, expected.to_owned() + env!("CARGO_PKG_VERSION"));
    for (callsign, north, east) in [
        ("", 1.0, 1.0),
        (&"A".repeat(46), 1.0, 1.0),
        ("A", 0.0, 0.0),
        ("A", 91.0, 0.0),
        ("A", 1.0, f64::NAN),
    ] {
        assert!(Observer::new(callsign, north, east).is_err());
    }
}

#[test]
fn a_server_is_named_by_its_true_host() {
    assert_eq!(
        Server::parse("SatNOGS").unwrap().url(),
        "https://db.satnogs.org/api/telemetry/"
    );
    assert_eq!(
        Server::parse("http://db.satnogs.org/api/telemetry").unwrap(),
        Server::satnogs()
    );
    assert_eq!(
        Server::parse("http://Team.invalid:81/a?b").unwrap().host(),
        "team.invalid:81"
    );
    for wrong in [
        "",
        "team.invalid",
        "ftp://a.invalid",
        "https://",
        "https://a.invalid@b.invalid/",
        "https://a.invalid\\.b.invalid",
        "https://a.invalid/ b",
    ] {
        assert!(Server::parse(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn what_was_sent_is_remembered_for_each_server() {
    let (report, mut sent) = (live(&iss()).unwrap(), Sent::default());
    sent.insert(&server(), &report);
    let text = sent.to_string();
    assert_eq!(text, "beaconscope-sent 1\n939dd4d92c30d708 1772368496000\n");
    let sent = Sent::parse(&text.replace('\n', "\r\n").repeat(2)).unwrap();
    let again = |time| judge(&at(time, "RS0ISS>CQ:hi"), Origin::Live, &sent).err();
    assert_eq!(again("2026-03-01T12:34:55.2Z"), Some(Withheld::AlreadySent));
    assert_eq!(again("2026-03-01T12:35:06Z"), None);
    assert!(!sent.contains(&Server::parse("https://other.invalid").unwrap(), &report));
    assert_says(
        &Sent::parse("beaconscope-sent 2\n").unwrap_err().to_string(),
        "later Beaconscope",
    );
    assert_says(&Sent::parse("12 34\n").unwrap_err().to_string(), "damaged");
}

proptest::proptest! {
    #[test]
    fn whatever_is_read_as_a_list_or_a_server_reads_back(
        list in "(beaconscope-sent [12]\n)?(-?[0-9a-fé]{0,18} -?[0-9]{0,20}\r?\n){0,4}",
        url in "(https?://)?[a-cé:@/?.\\[\\] ]{0,12}",
    ) {
        if let Ok(sent) = Sent::parse(&list) {
            assert_eq!(Sent::parse(&sent.to_string()).unwrap(), sent);
        }
        if let Ok(server) = Server::parse(&url) {
            assert!(url.contains(&format!("://{}", server.host())) && !server.host().contains('@'));
        }
    }
}
