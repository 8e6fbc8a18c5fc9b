//! What the jargon means.

#[rustfmt::skip]
const TERMS: &[(&str, &str)] = &[
    ("AFSK", "Audio frequency-shift keying: bits sent as two tones, 1200 and 2200 Hz, which any FM radio can carry."),
    ("APRS", "Automatic Packet Reporting System: positions, weather and short messages in AX.25 frames. The ISS relays it."),
    ("AX.25", "The envelope of amateur packet radio: who a frame is for, who sent it, its contents and a checksum."),
    ("baud", "Symbols a second. In these modes a symbol is one bit."),
    ("beacon", "A short message that a satellite repeats for anyone who listens, usually about its own health."),
    ("bit stuffing", "The sender adds a 0 after five 1s in a row, so that data never looks like a flag. The receiver takes it out again."),
    ("BPSK", "Binary phase-shift keying: bits turn the carrier's phase by half a cycle. It is heard with a sideband receiver."),
    ("callsign", "The name that a radio station is licensed under."),
    ("corrected", "Bytes that arrived wrong, and that the packet's error-correcting code put right. The code vouches for the result."),
    ("CRC", "Cyclic redundancy check: a number worked out from a message, which changes if the message is damaged."),
    ("CRC-32C", "A 32-bit checksum, by Castagnoli's polynomial, at the end of a CSP packet."),
    ("CSP", "CubeSat Space Protocol: a four-byte header that names the parts of a satellite and its ground station by number."),
    ("CW", "Continuous wave: Morse code, sent by switching a carrier on and off."),
    ("digipeater", "A station that hears a frame and sends it on, so that it reaches further."),
    ("doubtful", "It passed its checksum, but only after so many guesses that it may be wrong."),
    ("FCS", "Frame check sequence: a 16-bit checksum at the end of a frame. If it does not match, the frame was damaged."),
    ("flag", "The bits 01111110, which mark where a frame starts and ends."),
    ("frame", "One packet: addresses, a payload and a checksum, between two flags."),
    ("FSK", "Frequency-shift keying: bits move the radio's carrier itself up and down, with no audio tones."),
    ("G3RUH", "The usual way to send 4800 and 9600 bit/s: FSK, with the bits scrambled so that the level keeps changing."),
    ("HDLC", "The framing that AX.25 borrows: flags, bit stuffing and the checksum."),
    ("KISS", "A simple way to pass frames between a modem and a program, or to keep them in a file."),
    ("mark", "The lower of the two AFSK tones, 1200 Hz."),
    ("NRZI", "Non-return-to-zero inverted: a 0 is sent as a change of level, and a 1 as no change."),
    ("payload", "What a frame carries: the part after the addresses and before the checksum."),
    ("PID", "Protocol identifier: a byte that says what kind of payload follows. F0 means plain data."),
    ("preamble", "Flags sent ahead of a frame, to give the receiver time to lock on."),
    ("repaired", "The checksum failed at first, and passed once the least certain bits were flipped. Rarely, a repair is wrong."),
    ("SNR", "Signal-to-noise ratio, in decibels. Each 3 dB more is twice the signal's power against the noise."),
    ("space", "The higher of the two AFSK tones, 2200 Hz."),
    ("SSID", "A number from 0 to 15 after a callsign, which tells one owner's stations apart."),
    ("SSTV", "Slow-scan television: a picture sent line by line, with pitch for brightness."),
    ("telemetry", "Measurements sent from afar, such as a satellite's battery voltage and temperatures."),
    ("tilt", "How much louder the high tone arrives than the low one. A radio's audio filters cause it."),
    ("TNC2", "A frame as one line of text: SOURCE>DESTINATION,PATH:payload."),
    ("UTC", "Coordinated Universal Time, the same everywhere on Earth."),
    ("waterfall", "A picture of sound: pitch runs left to right, time runs downwards, and louder is brighter."),
    ("WPM", "Words a minute, the speed of Morse. A word is 50 dots long."),
];

pub(super) fn meaning(word: &str) -> Option<&'static str> {
    let (_, meaning) = TERMS
        .iter()
        .find(|(term, _)| term.eq_ignore_ascii_case(word))?;
    Some(meaning)
}
