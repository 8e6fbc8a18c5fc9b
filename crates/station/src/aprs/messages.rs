//! Messages, paired with their acknowledgements (APRS 1.0.1, chapter 14, and the reply-acks of 1.1).

use std::collections::BTreeMap;

use super::text;
use crate::Timestamp;
use crate::telemetry::Decoded;

/// A station gives up a message within this time. Later, the same number is another message's.
const RETRIES_S: i64 = 3600;

/// A message or a bulletin. Its texts are safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// Its sender.
    pub from: String,
    /// Its addressee.
    pub to: String,
    /// What it says. `None` if only its answer was heard.
    pub text: Option<String>,
    /// Its number, if it asks for an answer.
    pub number: Option<String>,
    /// When it was first heard.
    pub time: Option<Timestamp>,
    /// How often it was heard.
    pub copies: u32,
    /// The addressee's answer, if that was heard.
    pub answer: Option<Answer>,
}

/// What the addressee's radio answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// It has the message.
    Acknowledged,
    /// It cannot take the message.
    Rejected,
}

/// Every message and answer as it was heard, by time and then by order of arrival. An answer is kept
/// as the message that it answers, with no text.
#[derive(Clone, Debug, Default)]
pub(super) struct Messages(BTreeMap<(Option<Timestamp>, u64), Message>);

impl Messages {
    pub fn add(&mut self, sender: String, report: &Decoded, time: Option<Timestamp>, packet: u64) {
        let Some(addressee) = text(report, "addressee") else {
            return;
        };
        // In `12}34`, 12 is this message's number and 34 that of the one that it acknowledges.
        let numbers = text(report, "message_id").unwrap_or_default();
        let (number, replies_to) = numbers.split_once('}').unwrap_or((&numbers, ""));
        let given = |number: &str| (!number.is_empty()).then(|| number.to_owned());
        let answer_to = |number, answer| Message {
            from: addressee.clone(),
            to: sender.clone(),
            text: None,
            number: given(number),
            time,
            copies: 0,
            answer: Some(answer),
        };
        let heard = match text(report, "kind").as_deref() {
            Some("Acknowledgement") => answer_to(number, Answer::Acknowledged),
            Some("Rejection") => answer_to(number, Answer::Rejected),
            Some("Message" | "Bulletin") => {
                if !replies_to.is_empty() {
                    self.0.insert(
                        (time, 2 * packet),
                        answer_to(replies_to, Answer::Acknowledged),
                    );
                }
                Message {
                    from: sender.clone(),
                    to: addressee.clone(),
                    text: text(report, "message").or(Some(String::new())),
                    number: given(number),
                    time,
                    copies: 1,
                    answer: None,
                }
            }
            _ => return,
        };
        self.0.insert((time, 2 * packet + 1), heard);
    }

    pub fn paired(&self) -> Vec<Message> {
        let mut paired = Vec::<Message>::new();
        // The latest message for each pair of stations and number, or text if it has no number.
        let mut latest = BTreeMap::new();
        for heard in self.0.values() {
            let name = heard.number.as_ref().ok_or(&heard.text);
            let key = (heard.from.to_uppercase(), heard.to.to_uppercase(), name);
            let is_same = |known: &&mut Message| {
                let apart_s = heard
                    .time
                    .zip(known.time)
                    .map(|(a, b)| a.as_second() - b.as_second());
                apart_s.is_none_or(|apart_s| apart_s < RETRIES_S)
                    && heard
                        .text
                        .as_ref()
                        .zip(known.text.as_ref())
                        .is_none_or(|(a, b)| a == b)
            };
            let known = latest
                .get(&key)
                .and_then(|place: &usize| paired.get_mut(*place));
            match known.filter(is_same) {
                Some(known) => {
                    known.copies += heard.copies;
                    known.answer = heard.answer.or(known.answer);
                    known.text = known.text.take().or_else(|| heard.text.clone());
                }
                None => {
                    latest.insert(key, paired.len());
                    paired.push(heard.clone());
                }
            }
        }
        paired
    }
}
