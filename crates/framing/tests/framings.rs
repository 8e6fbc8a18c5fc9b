//! Each framing against published examples, and through symbols alone. The modem's tests add audio.

use beaconscope_framing::{
    Deframer, Framing, Link, Modulation, Packet, SoftSymbols, SpanKind, csp,
};
use fastrand::Rng;

/// From N0CALL to CQ: "Hi".
const FRAME: &str = "86a240404040e09c60868298986103f04869";

fn link(text: &str) -> Link {
    text.parse().unwrap()
}

fn counting(len: usize) -> String {
    hex::encode(Vec::from_iter((0..len).map(|at| at as u8)))
}

fn frame(len: usize, random: &mut Rng) -> Vec<u8> {
    let header = hex::decode(FRAME).unwrap().into_iter().take(16);
    header
        .chain(std::iter::repeat_with(|| random.u8(..)))
        .take(len)
        .collect()
}

fn llrs(symbols: &[bool]) -> Vec<f32> {
    symbols
        .iter()
        .map(|&one| if one { 12.0 } else { -12.0 })
        .collect()
}

/// What a deframer that tries every framing finds.
fn search(llrs: Vec<f32>, baud: u32) -> Vec<Packet> {
    let links =
        Vec::from_iter(Framing::all().map(|framing| Link::new(Modulation::Fsk, baud, framing)));
    Deframer::new(&links, true).decode_all(SoftSymbols::new(0, llrs))
}

#[test]
fn each_framing_begins_as_its_published_example() {
    let (short, long) = ("01020304".to_owned(), FRAME.to_owned());
    for (name, packet, expected) in [
        ("fsk9600/ax100", &short, "930b51de17c024fe4a0dc42fe50b8d"),
        ("fsk9600/ax100-rs", &short, "9302287db6e4b73a2c8a369d"),
        ("afsk4800/u482c", &short, "c3aa6655312624fe4a0dc42fe5"),
        (
            "afsk4800/u482c:convolutional",
            &short,
            "c3aa66551ce74ae68c52d9",
        ),
        (
            "fsk9600/usp",
            &long,
            "5072f64b2d90b1f5719d83c953422dfa8cf58d826c8d2a8e",
        ),
        ("fsk9600/cc11xx", &short, "352e352efbe01f99e9bee3"),
        ("fsk9600/geoscan", &counting(64), "930b51deffe01f99e980"),
        ("fsk9600/ccsds-rs", &counting(223), "1acffc1dff490cc3"),
        ("fsk1250/ao40", &counting(256), "e392fd1cdc8b6edfd64cb028"),
        ("fsk1250/ao40:short", &counting(128), "f3172523bf939fbd"),
        (
            "afsk1200/il2p",
            &long,
            "f15e48e222761ae34595828a8c28b36fd33c43f7648293c85e473ff9872c3d2174fffe14387f257f",
        ),
        // With every bit inverted, since a one is the lower frequency.
        (
            "fsk4800/mobitex",
            &format!("200244503042454d4df7{}", counting(18)),
            "f10fdffd49bbafcfbdbab2b208007c00e8ccf6b12e",
        ),
    ] {
        let encoded = link(name)
            .encode(&hex::decode(packet).unwrap(), 0, 0)
            .unwrap();
        let start = encoded
            .spans
            .iter()
            .find(|span| span.kind != SpanKind::Preamble)
            .unwrap();
        let byte = |bits: &[bool]| {
            bits.iter()
                .fold(0u8, |byte, &bit| byte << 1 | u8::from(bit))
        };
        let sent = hex::encode(Vec::from_iter(
            encoded.symbols[start.symbols.start..].chunks(8).map(byte),
        ));
        assert_eq!(&sent[..expected.len()], expected, "{name}");
    }
}

#[test]
fn every_framing_with_every_option_is_found_unasked_at_any_size_and_polarity() {
    let mut random = Rng::with_seed(1);
    for framing in Framing::all() {
        let words = framing
            .options()
            .iter()
            .filter(|option| !option.ends_with('='));
        for option in words
            .map(|option| format!(":{option}"))
            .chain([String::new()])
        {
            let link = link(&format!("fsk9600/{framing}{option}"));
            for len in [17, 44, 64, 93, 114, 128, 190, 219, 256, 892, 1115] {
                let sent = frame(len, &mut random);
                let Ok(encoded) = link.encode(&sent, 8, 4) else {
                    assert!(len > 72, "{link} refuses {len} bytes");
                    continue;
                };
                assert!(encoded.packet.starts_with(&sent));
                assert_eq!(
                    encoded.spans.last().unwrap().symbols.end,
                    encoded.symbols.len()
                );
                let sign = if random.bool() { 1.0 } else { -1.0 };
                let noise = (0..21_000).map(|_| random.f32() - 0.5);
                let heard = search(
                    llrs(&encoded.symbols)
                        .iter()
                        .map(|llr| llr * sign)
                        .chain(noise)
                        .collect(),
                    9600,
                );
                let heard: Vec<_> = heard
                    .iter()
                    .map(|packet| (packet.framing, &packet.bytes))
                    .collect();
                assert_eq!(heard, [(framing, &encoded.packet)], "{link}, {len} bytes");
            }
        }
    }
}

#[test]
fn sixteen_wrong_bytes_are_corrected_and_counted_and_seventeen_give_nothing() {
    let sent = frame(200, &mut Rng::with_seed(2));
    let encoded = link("fsk9600/ax100").encode(&sent, 8, 4).unwrap();
    let heard = |wrong: usize| {
        let mut llrs = llrs(&encoded.symbols);
        (0..wrong).for_each(|byte| llrs[500 + 80 * byte] *= -1.0);
        Vec::from_iter(
            search(llrs, 9600)
                .into_iter()
                .map(|packet| (packet.bytes, packet.corrected_bytes, packet.repaired.len())),
        )
    };
    assert_eq!(heard(16), [(sent, 16, 0)]);
    assert_eq!(heard(17), []);
}

/// Silence, zeros and the randomiser are codewords, and so is a short codeword with zeros after it.
#[test]
fn the_blind_spots_of_reed_solomon_invent_nothing() {
    let ccsds = link("fsk9600/ccsds-rs");
    let zeros = ccsds.encode(&[0; 223], 8, 4).unwrap();
    let marker_end = zeros.spans[1].symbols.end;
    let (marker, block) = zeros.symbols.split_at(marker_end);
    for after in [
        vec![false; 2100],
        [true, false].repeat(1050),
        [&block[5..2040], &block[..99]].concat(),
    ] {
        assert_eq!(search(llrs(&[marker, &after].concat()), 9600), []);
    }
    let mut sparse = vec![0; 1115];
    sparse[..4].copy_from_slice(b"data");
    for sent in [
        sparse,
        frame(113, &mut Rng::with_seed(3)),
        frame(222, &mut Rng::with_seed(4)),
    ] {
        let heard = search(llrs(&ccsds.encode(&sent, 8, 200).unwrap().symbols), 9600);
        assert_eq!(
            Vec::from_iter(heard.into_iter().map(|packet| packet.bytes)),
            [sent]
        );
    }
}

#[test]
fn random_symbols_after_any_sync_word_give_no_packet_and_no_panic() {
    let mut random = Rng::with_seed(5);
    for link in Link::common() {
        let encoded = link.encode(&frame(60, &mut random), 8, 4).unwrap();
        let keep = encoded
            .spans
            .iter()
            .find(|span| span.kind == SpanKind::Sync)
            .map_or(64, |span| span.symbols.end);
        let mut stream = Vec::new();
        for _ in 0..8 {
            stream.extend(llrs(&encoded.symbols[..keep]));
            stream
                .extend((0..2500).map(|_| (4.0 + 8.0 * random.f32()).copysign(random.f32() - 0.5)));
        }
        assert_eq!(search(stream, link.baud()), [], "{link}");
    }
}

#[test]
fn a_link_reads_back_from_its_text_and_a_wrong_one_says_why() {
    for common in Link::common() {
        assert_eq!(common.to_string().parse(), Ok(common));
    }
    for (typed, spelt) in [
        (" FSK9600/G3RUH", "fsk9600"),
        ("afsk1200/ax25", "afsk1200"),
        ("bpsk9600", "bpsk9600/g3ruh"),
        ("fsk2400/ax25", "fsk2400/ax25"),
        (
            "fsk2400/cc11xx:sync=0xD391D391",
            "fsk2400/cc11xx:sync=d391d391",
        ),
        (
            "bpsk9600/ccsds:size=114:conventional",
            "bpsk9600/ccsds:conventional:size=114",
        ),
    ] {
        assert_eq!(link(typed).to_string(), spelt);
    }
    for (typed, cause) in [
        ("qpsk1200", "not a link"),
        ("fsk7", "from 50"),
        ("fsk9600/x", "ax100"),
        ("fsk9600/usp:x", "has none"),
    ] {
        assert!(
            typed
                .parse::<Link>()
                .unwrap_err()
                .to_string()
                .contains(cause),
            "{typed}"
        );
    }
    let error = link("fsk9600/ax100").encode(&[0; 224], 1, 1).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the packet has 224 bytes, and ax100 carries 1 to 223"
    );
}

#[test]
fn a_csp_header_and_either_crc_read_as_published() {
    let packet = hex::decode("82a7800101020304").unwrap();
    let header = csp::Header::read(&packet).unwrap();
    assert_eq!(
        (header.priority, header.source, header.destination),
        (2, 1, 10)
    );
    assert_eq!(
        (header.source_port, header.destination_port, header.flags),
        (0, 30, 1)
    );
    assert_eq!(header.to_bytes(), packet[..4]);
    for (crc, coverage) in [
        ("bacffc29", Some(csp::Coverage::HeaderAndData)),
        ("29308cf4", Some(csp::Coverage::Data)),
        ("29308cf5", None),
    ] {
        assert_eq!(
            csp::find_crc(&[packet.clone(), hex::decode(crc).unwrap()].concat()),
            coverage
        );
    }
}

#[test]
fn a_damaged_last_byte_that_was_zero_does_not_shorten_the_packet() {
    for name in ["fsk4800/ax100", "fsk4800/u482c"] {
        // One of these has parity that ends in a zero.
        for last in 0..=u8::MAX {
            let packet = [1, 2, 3, 4, 5, 6, 7, last];
            let encoded = link(name).encode(&packet, 8, 8).unwrap();
            let mut spans = encoded.spans.iter();
            let parity = spans.rfind(|span| span.kind == SpanKind::Parity).unwrap();
            let mut heard = llrs(&encoded.symbols);
            heard[parity.symbols.end - 3] *= -1.0;
            let found = Deframer::new(&[link(name)], true).decode_all(SoftSymbols::new(0, heard));
            assert_eq!(found[0].bytes, packet, "{name}");
        }
    }
}
