use beaconscope_classroom::input::{Gesture, action_of_key};

use super::*;
use Layer::*;

fn keys(session: Session, keys: &[&str]) -> Session {
    after(
        session,
        keys.iter().map(|key| action_of_key(key, true).unwrap()),
    )
}

fn window(session: &Session) -> (f64, f64) {
    (session.view().start(), session.view().bits())
}

#[test]
fn arrows_walk_along_and_between_the_layers() {
    let up = keys(kite(), &["ArrowRight", "ArrowUp", "ArrowRight", "ArrowUp"]);
    assert_eq!(up.selected(), Spot::new(Air, 73));
    let down = keys(up, &["ArrowDown"; 3]);
    assert_eq!(down.selected(), Spot::new(Fields, 2));
    assert_eq!(
        keys(down.clone(), &["ArrowUp"; 9]).selected(),
        Spot::new(Sound, 73)
    );
    assert_eq!(keys(down, &["ArrowDown"]).selected(), Spot::new(Values, 0));
    assert!(action_of_key("b", false).is_none());
}

#[test]
fn the_view_follows_the_selection_and_stays_on_the_frame() {
    let phone = after(kite(), [Action::Resize(270.0)]);
    assert_eq!(window(&phone), (60.0, 16.0));
    assert_eq!(
        window(&keys(phone.clone(), &["ArrowUp", "ArrowUp", "End"])),
        (201.0, 16.0)
    );
    assert_eq!(
        window(&after(phone.clone(), [Action::Pan(-99.0)])),
        (0.0, 16.0)
    );
    assert_eq!(window(&keys(phone.clone(), &["-"; 9])), (0.0, 217.0));
    assert_eq!(
        window(&keys(after(phone, [visit(Air, 70)]), &["+"; 9])),
        (70.0, 1.0)
    );
}

#[test]
fn a_press_is_a_tap_until_it_strays_and_two_fingers_zoom() {
    let mut gesture = Gesture::default();
    gesture.press(1, 100.0);
    assert!(gesture.drag(1, 103.0, 320.0).is_none());
    assert!(gesture.release(1));

    let session = after(kite(), [Action::Resize(320.0)]);
    gesture.press(1, 100.0);
    let session = after(session, gesture.drag(1, 160.0, 320.0));
    assert_eq!(window(&session), (57.0, 16.0));
    gesture.press(2, 200.0);
    let session = after(session, gesture.drag(2, 240.0, 320.0));
    assert_eq!(window(&session), (61.0, 8.0));
    assert!(!gesture.release(1) && !gesture.release(2));
}
