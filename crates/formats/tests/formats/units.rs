//! Units, in values, in keys and in options.

use dagrta_formats::{Options, Unit, read_bytes};

use crate::{load, load_with, numbers, refusal};

#[test]
fn results_are_in_the_only_unit_or_else_in_milliseconds() {
    let cases = [
        ("period: 900 µs\nnodes: { a: 2.5us, b: 0 }", Unit::Microseconds, "2 0 2.5 2.5 900 900"),
        ("periodNs: 900\nnodes: { a: { WCET (ns): 2 } }", Unit::Nanoseconds, "1 0 2 2 900 900"),
        ("time_unit: s\nperiod: 9\nnodes: { a: 2 }", Unit::Seconds, "1 0 2 2 9 9"),
        ("period: 1s\nnodes: { a: 2ns }", Unit::Milliseconds, "1 0 0.000002 0.000002 1000 1000"),
    ];
    for (text, unit, expected) in cases {
        let loaded = load(text);
        assert_eq!((loaded.unit(), numbers(&loaded)), (Some(unit), vec![expected.into()]));
        for written in [loaded.to_yaml(), loaded.to_dot(0).unwrap()] {
            assert_eq!(
                (load(&written).unit(), numbers(&load(&written))),
                (Some(unit), numbers(&loaded))
            );
        }
    }
}

#[test]
fn a_bare_number_beside_units_needs_the_option() {
    let text = "period: 5ms\nnodes: { a: 250 }";
    assert!(refusal(text).to_string().contains("--unit"));
    assert!(
        refusal("period: 5ms\nnodes: { a: 1ms }\n---\nperiod: 5\nnodes: { a: 1 }")
            .to_string()
            .contains("--unit")
    );
    assert!(refusal("period_ms: 5s\nnodes: { a: 1ms }").to_string().contains("another unit"));
    let mut options = Options::default();
    options.unit = Some(Unit::Microseconds);
    assert_eq!(numbers(&load_with(text, &options)), ["1 0 0.25 0.25 5 5"]);
}

#[test]
fn the_tick_and_the_period_take_units() {
    let mut options = Options::default();
    options.tick = "500".parse().ok();
    options.tick_unit = Some(Unit::Microseconds);
    options.period = "0.1".parse().ok();
    options.period_unit = Some(Unit::Seconds);
    assert_eq!(numbers(&load_with("nodes: { a: 1.2ms }", &options)), ["1 0 1.5 1.5 100 100"]);
    assert!(
        read_bytes("set", b"nodes: { a: 1 }", &options).unwrap_err().to_string().contains("--unit")
    );
}
