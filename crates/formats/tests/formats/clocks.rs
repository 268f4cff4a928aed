//! What states a clock, and the finer tick that is needed if nothing does.

use dagrta_formats::{LoadedSet, Options};

use crate::{load, load_with};

fn ticks(loaded: &LoadedSet) -> String {
    let finer = loaded.finer_tick().map(|finer| format!(" {}", finer.tick));
    format!("{}{}", loaded.tick(), finer.unwrap_or_default())
}

#[test]
fn a_clock_is_stated_only_by_what_no_time_contradicts_and_stays_so_when_written() {
    let cases = [
        ("", "10", None, "1"),
        ("unit: ms", "10", None, "1 0.000001"),
        ("unit: ns", "10", None, "1"),
        ("unit: s", "1000000", None, "1 0.00000001"),
        ("unit: ms", "10", Some("1"), "1"),
        ("unit: ms\nclock: 1", "10", None, "1"),
        ("unit: ms\nclock: 1us", "10", Some("1"), "1 0.000001"),
        ("unit: ms\ntick: 1", "10", None, "1 0.000001"),
        ("unit: ms\ntick: 0.1", "10", None, "0.1"),
        ("unit: ms\ntick: 0.1", "10.5", None, "0.1 0.000001"),
        ("unit: ms\ntick: 1", "10.5", None, "1 0.000001"),
        ("", "10.5", Some("1"), "1 0.1"),
        ("", "10", Some("0.4"), "0.4 0.1"),
        ("", "10", Some("5"), "5 1"),
        ("clock: 0.5", "10.5", None, "0.5"),
    ];
    for (top, period, tick, expected) in cases {
        let mut options = Options::default();
        options.tick = tick.map(|tick| tick.parse().unwrap());
        let loaded = load_with(&format!("{top}\ntasks: [{{ t: {period}, c: 1 }}]"), &options);
        assert_eq!(ticks(&loaded), expected, "{top} {period} {tick:?}");
        let written = loaded.to_yaml_assuming(&[]);
        assert_eq!(ticks(&load(&written)), expected, "{written}");
    }
}
