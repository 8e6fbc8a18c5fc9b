//! The Stensat beacon's generator keeps its style rules and its byte limits.

use beaconscope_sim::{Forecast, PowerMode, Satellite, Setting};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;

#[derive(Clone, Debug)]
struct State {
    callsign: String,
    mode: PowerMode,
    soc: u8,
    sunlit: bool,
    rf: bool,
    forecast: Forecast,
    contacts: u8,
}

impl State {
    fn healthy() -> Self {
        let (mode, forecast) = (PowerMode::Active, Forecast::Good);
        Self {
            callsign: "SMARTQ-1".into(),
            mode,
            soc: 78,
            sunlit: true,
            rf: false,
            forecast,
            contacts: 0,
        }
    }

    /// The text that is sent, once the limits of the whole payload have been checked.
    fn text(&self, typed: &str) -> String {
        let settings = [
            Setting::Callsign(self.callsign.clone()),
            Setting::Mode(self.mode),
            Setting::Charge(self.soc),
            Setting::Sunlit(self.sunlit),
            Setting::Transponder(self.rf),
            Setting::Forecast(self.forecast),
            Setting::Contacts(self.contacts),
            Setting::Text(typed.into()),
        ];
        let simulator = run(Satellite::SmartQsoStensat, settings, 0.0);
        let info = sent(&simulator)[0].text();
        let (text, tail) = info.rsplit_once(" | ").unwrap();
        assert!(
            text.len() <= 120 && tail.len() <= 80 && info.len() <= 200,
            "{info}"
        );
        assert!(
            info.bytes().all(|byte| (0x20..=0x7E).contains(&byte)),
            "{info}"
        );
        assert_eq!(
            simulator.text_problems().is_empty(),
            text != self.fallback(),
            "{info}"
        );
        text.into()
    }

    fn fallback(&self) -> String {
        let (light, rf) = (
            ["ECLIPSE", "SUN"][usize::from(self.sunlit)],
            ["OFF", "ON"][usize::from(self.rf)],
        );
        format!(
            "de {}: SOC={} {light} RF={rf}. 73!",
            self.callsign, self.soc
        )
    }

    fn check_generator(&self) {
        let (text, is_safe) = (self.text(""), self.mode == PowerMode::Safe);
        let lower = text.to_lowercase();
        assert!(
            text.starts_with(&format!("de {}: ", self.callsign)),
            "{text}"
        );
        assert!(text.contains(&format!("SOC {}%", self.soc)), "{text}");
        assert_eq!(lower.contains("eclipse"), !self.sunlit, "{text}");
        assert!(
            ["sunlit", "eclipse", "power budget"]
                .iter()
                .any(|words| lower.contains(words)),
            "{text}"
        );
        assert!(
            lower.contains("conserving") || !(is_safe || self.soc < 25),
            "{text}"
        );
        assert_eq!(text.contains("transponder ACTIVE"), self.rf, "{text}");
        assert_eq!(text.ends_with("73!"), !is_safe, "{text}");
    }
}

fn states() -> impl Strategy<Value = State> {
    let parts = (
        "[A-Z0-9]{1,6}(-[1-9]|-1[0-5])?",
        select(PowerMode::ALL),
        0..=100u8,
        any::<(bool, bool, u8)>(),
        select(Forecast::ALL),
    );
    parts.prop_map(
        |(callsign, mode, soc, (sunlit, rf, contacts), forecast)| State {
            callsign,
            mode,
            soc,
            sunlit,
            rf,
            forecast,
            contacts,
        },
    )
}

#[test]
fn the_generator_keeps_its_rules_in_every_state_with_the_longest_callsign() {
    for (&mode, &forecast) in PowerMode::ALL
        .iter()
        .flat_map(|mode| Forecast::ALL.iter().map(move |forecast| (mode, forecast)))
    {
        for (sunlit, rf) in [(false, false), (false, true), (true, false), (true, true)] {
            for soc in 0..=100 {
                State {
                    callsign: "KK6XXX-15".into(),
                    mode,
                    soc,
                    sunlit,
                    rf,
                    forecast,
                    contacts: 255,
                }
                .check_generator();
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn the_generator_keeps_its_rules_for_any_state(state in states()) {
        state.check_generator();
    }

    #[test]
    fn typed_text_goes_whole_if_it_keeps_the_rules_and_else_the_fallback_does(
        state in states(),
        filler in "[!-~é\t]{1,90}",
        [opens, conserves, names_transponder, signs_off] in [(); 4].map(|()| prop::bool::weighted(0.8)),
    ) {
        let part = |present, text| if present { text } else { "" };
        let typed = format!(
            "{}{}: {}({filler}){}{}",
            part(opens, "de "),
            state.callsign,
            part(conserves, "Conserving "),
            part(names_transponder, " transponder ACTIVE"),
            part(signs_off, " 73!"),
        );
        let is_safe = state.mode == PowerMode::Safe;
        let keeps_rules = opens
            && typed.len() <= 120
            && !filler.contains(['é', '\t'])
            && (conserves || !(is_safe || state.soc < 25))
            && (names_transponder || !state.rf)
            && (signs_off || is_safe);
        prop_assert_eq!(state.text(&typed), if keeps_rules { typed.clone() } else { state.fallback() });
    }
}

#[test]
fn the_templates_are_the_documents() {
    let healthy = State::healthy;
    let cases = [
        (
            State {
                soc: 24,
                ..healthy()
            },
            "Sunlit but conserving-SOC 24%. RF OFF. 73!",
        ),
        (
            State {
                soc: 25,
                ..healthy()
            },
            "I'm sunlit and feeling energetic-SOC 25%. 73!",
        ),
        (
            State {
                soc: 34,
                sunlit: false,
                ..healthy()
            },
            "Coasting in eclipse, conserving power-SOC 34%. 73!",
        ),
        (
            State {
                sunlit: false,
                mode: PowerMode::Safe,
                ..healthy()
            },
            "Coasting in eclipse, conserving power-SOC 78%.",
        ),
        (
            State {
                forecast: Forecast::Low,
                ..healthy()
            },
            "Clouds ahead in the power budget-SOC 78%, planning lighter ops. 73!",
        ),
    ];
    for (state, sentence) in cases {
        assert_eq!(state.text(""), format!("de SMARTQ-1: {sentence}"));
    }
}

#[test]
fn typed_text_may_have_120_bytes_and_typographic_marks() {
    let state = State::healthy();
    let of_length = |bytes: usize| format!("de SMARTQ-1: {} 73!", "x".repeat(bytes - 17));
    assert_eq!(state.text(&of_length(120)), of_length(120));
    assert_eq!(
        state.text(&of_length(121)),
        "de SMARTQ-1: SOC=78 SUN RF=OFF. 73!"
    );
    assert_eq!(
        state.text("de SMARTQ-1: I’m up—here | now. 73!"),
        "de SMARTQ-1: I'm up-here | now. 73!"
    );
}
