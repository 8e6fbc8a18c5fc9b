//! Link names, and each framing's decoder on a packet whose symbols the input damages.

#![no_main]

use beaconscope_station::modem::framing::{Deframer, Link, SoftSymbols, csp};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(link) = String::from_utf8_lossy(bytes).parse::<Link>() {
        assert_eq!(link.to_string().parse(), Ok(link));
        let _ = link.encode(bytes, 1, 1);
    }
    csp::find_crc(bytes);
    let [which, len, rest @ ..] = bytes else {
        return;
    };
    let links: Vec<Link> = Link::common().collect();
    let link = links[usize::from(*which) % links.len()];
    let (packet, damage) = rest.split_at(rest.len().min(usize::from(*len)));
    let Ok(encoded) = link.encode(packet, 6, 2) else {
        return;
    };
    let mut llrs: Vec<f32> = encoded.symbols.iter().map(|&one| if one { 8.0 } else { -8.0 }).collect();
    for &[high, low, llr] in damage.as_chunks().0 {
        let at = usize::from(u16::from_be_bytes([high, low])) % llrs.len();
        llrs[at] = f32::from(llr as i8) / 8.0;
    }
    Deframer::new(&[link], true).decode_all(SoftSymbols::new(0, llrs));
});
