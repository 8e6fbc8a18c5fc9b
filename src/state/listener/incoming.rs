//! Morse that is still being keyed, and a picture that is still being sent.

use beaconscope_modem::Mode;
use beaconscope_station::{Content, Event, Morse, Picture, Record, picture};

/// A picture of which lines are still coming.
#[derive(Clone, Debug, PartialEq)]
pub struct Painting {
    pub mode: String,
    pub width: u32,
    pub height: u32,
    pub lines: u32,
    pub rgba: Vec<u8>,
}

impl Painting {
    fn so_far(&self) -> Picture {
        let rgb: Vec<u8> = self
            .rgba
            .chunks_exact(4)
            .flat_map(|pixel| &pixel[..3])
            .copied()
            .collect();
        let mut partial = Picture::default();
        partial.mode = self.mode.clone();
        (partial.width, partial.height, partial.lines) = (self.width, self.height, self.lines);
        partial.png = picture::encode_png(self.width, self.height, &rgb);
        partial
    }
}

/// What has begun and is not yet a record.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Incoming {
    pub morse: Option<Morse>,
    pub picture: Option<Painting>,
    /// Where in the audio each was first noticed.
    morse_since_s: f64,
    picture_since_s: f64,
}

impl Incoming {
    pub(super) fn concerns(event: &Event) -> bool {
        matches!(
            event,
            Event::MorseSoFar(_) | Event::PictureStarted { .. } | Event::PictureLines { .. }
        )
    }

    pub(super) fn apply(&mut self, event: Event, position_s: f64) {
        match event {
            Event::MorseSoFar(morse) => {
                if self.morse.is_none() {
                    self.morse_since_s = position_s;
                }
                self.morse = (!morse.text.is_empty()).then_some(morse);
            }
            Event::PictureStarted {
                mode,
                width,
                height,
            } => {
                let rgba = vec![0; 4 * (width * height) as usize];
                self.picture = Some(Painting {
                    mode,
                    width,
                    height,
                    lines: 0,
                    rgba,
                });
                self.picture_since_s = position_s;
            }
            Event::PictureLines { first, rgb } => {
                let Some(picture) = &mut self.picture else {
                    return;
                };
                let pixels = picture
                    .rgba
                    .chunks_exact_mut(4)
                    .skip((first * picture.width) as usize);
                for (pixel, colour) in pixels.zip(rgb.chunks_exact(3)) {
                    pixel.copy_from_slice(&[colour[0], colour[1], colour[2], u8::MAX]);
                }
                picture.lines = picture
                    .lines
                    .max(first + rgb.len() as u32 / (3 * picture.width.max(1)));
            }
            _ => {}
        }
    }

    /// The records that there would be if the audio ended here.
    pub(super) fn drafts(&self, position_s: f64) -> Vec<Record> {
        let draft = |content, mode, since_s| {
            let mut record = Record::new(content);
            (record.mode, record.offset_s, record.end_s) =
                (Some(mode), Some(since_s), Some(position_s));
            record
        };
        let morse = self
            .morse
            .iter()
            .map(|morse| draft(Content::Morse(morse.clone()), Mode::Cw, self.morse_since_s));
        let picture = self.picture.iter().map(|picture| {
            draft(
                Content::Picture(picture.so_far()),
                Mode::Sstv,
                self.picture_since_s,
            )
        });
        morse.chain(picture).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_painted_in_their_place_and_make_a_draft() {
        let mut incoming = Incoming::default();
        incoming.apply(
            Event::PictureStarted {
                mode: "martin1".into(),
                width: 1,
                height: 3,
            },
            4.0,
        );
        incoming.apply(
            Event::PictureLines {
                first: 1,
                rgb: vec![1, 2, 3],
            },
            5.0,
        );
        let [draft] = &incoming.drafts(6.0)[..] else {
            panic!("one draft is expected")
        };
        assert_eq!((draft.offset_s, draft.end_s), (Some(4.0), Some(6.0)));
        assert!(matches!(&draft.content, Content::Picture(picture) if picture.lines == 2));
        assert_eq!(
            incoming.picture.unwrap().rgba,
            [0, 0, 0, 0, 1, 2, 3, 255, 0, 0, 0, 0]
        );
    }

    #[test]
    fn morse_that_is_withdrawn_leaves_no_draft() {
        let (mut incoming, mut morse) = (Incoming::default(), Morse::default());
        morse.text = "CQ".into();
        incoming.apply(Event::MorseSoFar(morse), 1.0);
        assert_eq!(incoming.drafts(2.0).len(), 1);
        incoming.apply(Event::MorseSoFar(Morse::default()), 3.0);
        assert_eq!(incoming.drafts(4.0), []);
    }
}
