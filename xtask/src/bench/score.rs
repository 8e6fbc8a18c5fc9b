//! Holds what a decoder heard against what was sent.

/// Which of the frames sent were heard, and how much else was.
#[derive(Debug, PartialEq)]
pub struct Score {
    pub heard: Vec<bool>,
    /// Frames never sent, and repeats beyond those sent.
    pub wrong: usize,
}

impl Score {
    pub fn of_frames(sent: &[String], decoded: &[String]) -> Self {
        Self::new(sent.len(), decoded, |index, frame| sent[index] == frame)
    }

    /// For a decoder that prints only a frame's text, and that not faithfully: a frame counts if its
    /// letters and digits end with those printed.
    pub fn of_texts(sent: &[String], texts: &[String]) -> Self {
        let sent: Vec<_> = sent
            .iter()
            .map(|hex| letters_and_digits(bytes(hex)))
            .collect();
        Self::new(sent.len(), texts, |index, text| {
            sent[index].ends_with(&letters_and_digits(text.bytes()))
        })
    }

    fn new(count: usize, decoded: &[String], is_frame: impl Fn(usize, &str) -> bool) -> Self {
        let mut score = Self {
            heard: vec![false; count],
            wrong: 0,
        };
        for line in decoded {
            match (0..count).find(|&index| !score.heard[index] && is_frame(index, line)) {
                Some(index) => score.heard[index] = true,
                None => score.wrong += 1,
            }
        }
        score
    }

    pub fn right(&self) -> usize {
        self.heard.iter().filter(|&&heard| heard).count()
    }
}

/// Right and wrong, as a table shows them.
impl std::fmt::Display for Score {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} / {}", self.right(), self.wrong)
    }
}

fn bytes(hex: &str) -> impl Iterator<Item = u8> {
    (0..hex.len() / 2).filter_map(|index| u8::from_str_radix(&hex[2 * index..][..2], 16).ok())
}

fn letters_and_digits(bytes: impl Iterator<Item = u8>) -> Vec<u8> {
    bytes.filter(u8::is_ascii_alphanumeric).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(text: &str) -> Vec<String> {
        text.split(' ').map(String::from).collect()
    }

    #[test]
    fn a_frame_is_right_only_as_often_as_it_was_sent() {
        let score = Score::of_frames(&lines("aa aa bb cc"), &lines("aa aa aa cc dd"));
        assert_eq!(
            score,
            Score {
                heard: vec![true, true, false, true],
                wrong: 2
            }
        );
    }

    #[test]
    fn text_is_matched_past_unprintable_bytes() {
        let score = Score::of_texts(&lines("03f04869000d21 03f0486f"), &lines("Hi..! Ha"));
        assert_eq!(
            score,
            Score {
                heard: vec![true, false],
                wrong: 1
            }
        );
    }
}
