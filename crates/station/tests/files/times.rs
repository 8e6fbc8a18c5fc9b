use beaconscope_station::time;

#[test]
fn recorders_file_names_give_their_start() {
    let cases = [
        (
            "satnogs_1848305_2020-03-11T17-16-41.ogg",
            Some("2020-03-11T17:16:41Z"),
        ),
        (
            "passes/Copy of satnogs_1_2020-03-11T17-16-41 (1).OGG",
            Some("2020-03-11T17:16:41Z"),
        ),
        (
            "gqrx_20230503_073856_437500000.wav",
            Some("2023-05-03T07:38:56Z"),
        ),
        (
            "C:\\sdr\\SDRSharp_20230503_073856Z_437500000Hz_AF.wav",
            Some("2023-05-03T07:38:56Z"),
        ),
        ("20240210T180507Z.wav", Some("2024-02-10T18:05:07Z")),
        (
            "iss-2024-02-10_18-05-07_UTC.flac",
            Some("2024-02-10T18:05:07Z"),
        ),
        ("HDSDR 2024-02-10 1805Z.wav", Some("2024-02-10T18:05:00Z")),
        (
            "03-May-2023 07h38m56sZ, 145.825 MHz.wav",
            Some("2023-05-03T07:38:56Z"),
        ),
        (
            "beaconscope_20230503_073856.977Z.wav",
            Some("2023-05-03T07:38:56.977Z"),
        ),
        ("20240210_180507_Zurich.wav", None),
        ("20240210T18057Z.wav", None),
        // Local time, no time, an impossible time, and the folder's time.
        ("recording_20230503_073856.wav", None),
        ("satnogs-9284942.ogg", None),
        ("gqrx_20231303_073856_437500000.wav", None),
        ("gqrx_20230503_073856_437500000/pass.wav", None),
        ("gqrx_№№№№№№№№№№№№_№№№№№№№.wav", None),
    ];
    for (name, expected) in cases {
        assert_eq!(
            time::start_from_name(name)
                .map(|time| time.to_string())
                .as_deref(),
            expected,
            "{name}"
        );
    }
}

#[test]
fn times_are_read_in_every_layout_that_is_not_ambiguous() {
    let layouts = [
        "2023-05-03T07:38:56Z",
        "2023-05-03t07:38:56z",
        " 2023-05-03 07:38:56 ",
        "2023-05-03 07:38:56.000 UTC",
        "2023-05-03T09:38:56+02:00",
        "2023-05-03 13:08:56 +0530",
        "2023/05/03 07:38:56",
        "2023/05/02 23:38:56 UTC-8",
        "May 3, 2023 07:38:56 am",
        "03.05.2023 07:38:56",
        "3 May 2023 07:38:56",
        "2023-05-03T07-38-56",
        "1683099536",
        "1683099536000",
    ];
    for text in layouts {
        assert_eq!(
            time::parse(text).ok().map(|time| time.as_second()),
            Some(1_683_099_536),
            "{text}"
        );
    }
    let fraction = time::parse("2023-05-03 07:38:56.077").unwrap();
    assert_eq!(fraction.as_millisecond(), 1_683_099_536_077);
    for text in ["13/05/2023 19:38", "5/13/2023 7:38:00 PM"] {
        assert_eq!(
            time::parse(text).unwrap().to_string(),
            "2023-05-13T19:38:00Z"
        );
    }
    for text in [
        "03/05/2023 07:38:56",
        "23/05/03 07:38",
        "2023-05-03",
        "07:38:56",
        "45049.3",
        "2023-02-30 07:38:56",
        "2023-05-03 07:38:56 CEST",
        "",
    ] {
        assert!(time::parse(text).is_err(), "{text}");
    }
}
