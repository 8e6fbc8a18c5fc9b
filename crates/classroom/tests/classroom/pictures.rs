use beaconscope_classroom::scene::{Medium, Scene, slide};
use beaconscope_classroom::{Draft, worksheet};

use super::*;

fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    texts.filter_map(|node| Some(node.text()?.into())).collect()
}

#[test]
fn a_slide_stands_alone_in_the_pages_own_light_colours() {
    let svg = slide(&after(kite(), [Action::ShowAll, Action::FlipBit]));
    assert!(texts(&svg).contains(&"FCS fails".into()));
    assert!(!svg.contains("var(--"));
    let tokens = include_str!("../../../../www/css/tokens.css");
    for colour in svg.split('"').filter(|value| value.starts_with('#')) {
        assert_has(tokens, &format!("var(--light, {colour})"));
    }
}

#[test]
fn a_frames_text_stays_text() {
    let message = "</text><script>&amp;\"";
    let draft = Draft {
        message: message.into(),
        ..Draft::default()
    };
    let session = open(Subject::new(&draft.to_frame().unwrap(), Mode::Afsk1200).unwrap());
    let session = after(session, [Action::Frame(Spot::new(Layer::Fields, 5))]);
    let scene = Scene::new(session.trace(), session.lens(), session.view(), 1200.0);
    for svg in [slide(&session), scene.layers(Medium::Screen)] {
        assert!(texts(&svg).contains(&message.into()));
    }
}

#[test]
fn the_longest_frame_is_no_bigger_a_picture_than_fits_the_screen() {
    let frame: Vec<u8> = (0..2048_u32).map(|index| (index * 37) as u8).collect();
    let mut session = after(
        open(Subject::new(&frame, Mode::Afsk1200).unwrap()),
        [Action::ShowAll],
    );
    while session.view().bits() > 1.0 {
        let svg = Scene::new(session.trace(), session.lens(), session.view(), 1200.0)
            .layers(Medium::Screen);
        assert!(
            svg.len() < 200_000 && svg.matches('<').count() < 600,
            "{} bits",
            session.view().bits()
        );
        session.apply(Action::Zoom(1.5, Some(0.5)));
    }
}

#[test]
fn a_worksheet_has_its_answers_only_when_asked() {
    let sheet = |with_answers| worksheet::exercises(&examples::kite(), &library(), with_answers);
    let answers: Vec<String> = sheet(true)
        .into_iter()
        .filter_map(|exercise| exercise.answer)
        .collect();
    assert_eq!(answers[0], "0101000101000001");
    assert_eq!(
        answers[1],
        "150, 146, 168, 138; halved: 75, 73, 84, 69: “KITE”"
    );
    assert_eq!(
        answers[2],
        sheet(false)[2]
            .given
            .as_ref()
            .unwrap()
            .replace(' ', "")
            .replace("111110", "11111")
    );
    assert_eq!(answers[3], "72, 105, 33: “Hi!”");
    assert_has(&answers[4], "156, which means 7.8");
    assert_eq!(answers[5], "7 bytes: bytes 17 to 23");
    assert_eq!(answers[6], "25 × 8 + 1 + 16 = 217 bits, which take 0.181 s");

    assert!(
        sheet(false)
            .iter()
            .all(|exercise| exercise.answer.is_none())
    );
    let tells = |with_answers| {
        texts(&sheet(with_answers)[1].figures[0])
            .concat()
            .contains("'K'")
    };
    assert!(tells(true) && !tells(false));
}

#[test]
fn a_worksheet_says_what_it_leaves_out_of_the_message() {
    let omission = |message: &str| {
        let draft = Draft {
            message: message.into(),
            ..Draft::default()
        };
        worksheet::omission(&Subject::new(&draft.to_frame().unwrap(), Mode::Afsk1200).unwrap())
    };
    assert_has(&omission("Grüße").unwrap(), "only for “Gr”. “ü” is not");
    assert_has(&omission("Привет").unwrap(), "no question on the message");
    assert_has(
        &omission("The quick brown fox").unwrap(),
        "at most 12 letters",
    );
    assert_eq!(omission("Twelve chars"), None);
    assert_eq!(worksheet::omission(&examples::kite()), None);
}
