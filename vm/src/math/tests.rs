extern crate std;

use super::*;
use core::f64::consts::{FRAC_PI_2, PI};

const NAN: f64 = f64::NAN;
const INFINITY: f64 = f64::INFINITY;

#[track_caller]
fn same(actual: f64, expected: f64) {
    let agree = actual.to_bits() == expected.to_bits() || actual.is_nan() && expected.is_nan();
    assert!(agree, "{actual:e} should be {expected:e}");
}

#[test]
fn results_are_within_an_ulp_of_the_hosts_over_all_exponents() {
    let mut bits = 1_u64;
    for round in 0..100_000 {
        bits = bits.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
        let moderate = (bits >> 11) as f64 / (1_u64 << 48) as f64;
        let x = if round % 2 == 0 { f64::from_bits(bits) } else { moderate };
        let y = moderate - 16.0;
        let pairs = [
            ("sin", sin(x), x.sin()),
            ("cos", cos(x), x.cos()),
            ("tan", tan(x), x.tan()),
            ("exp", exp(x), x.exp()),
            ("exp", exp(y * 48.0), (y * 48.0).exp()),
            ("log", log(x), x.ln()),
            ("pow", pow(x, y), x.powf(y)),
        ];
        for (name, ours, theirs) in pairs {
            let close = ours.to_bits().abs_diff(theirs.to_bits()) <= 1 || ours.is_nan() && theirs.is_nan();
            assert!(close, "{name} of {x:e}, {y:e} is {ours:e}, not {theirs:e}");
        }
    }
}

#[test]
fn exact_results_are_exact() {
    for power in 0..=22 {
        let exact = 10_u128.pow(power) as f64;
        same(pow(10.0, power.into()), exact);
        same(log10(exact), power.into());
    }
    same(pow(2.0, -1074.0), 5e-324);
    same(pow(-3.0, 5.0), -243.0);
    same(pow(81.0, 0.25), 3.0);
}

#[test]
fn hard_cases_are_as_on_hotspot() {
    same(sin(PI), 1.2246467991473532e-16);
    same(tan(FRAC_PI_2), 1.633123935319537e16);
    same(sin(1e22), -0.8522008497671888);
    same(pow(10.0, 23.0), 1e23);
    same(exp(1.0), core::f64::consts::E);
    same(log(1.0 + f64::EPSILON), 2.2204460492503128e-16);
}

#[test]
fn special_values_follow_the_specification() {
    let powers = [
        (NAN, 0.0, 1.0),
        (1.0, NAN, NAN),
        (-1.0, INFINITY, NAN),
        (-0.5, INFINITY, 0.0),
        (-2.0, INFINITY, INFINITY),
        (-0.0, -3.0, -INFINITY),
        (-0.0, 0.5, 0.0),
        (-INFINITY, -3.0, -0.0),
        (-8.0, 1.0 / 3.0, NAN),
        (2.0, 1024.0, INFINITY),
    ];
    for (x, y, expected) in powers {
        same(pow(x, y), expected);
    }
    same(exp(-INFINITY), 0.0);
    same(log(-0.0), -INFINITY);
    same(log(-1.0), NAN);
    same(sin(-0.0), -0.0);
    same(cos(INFINITY), NAN);
}

#[test]
fn division_by_words_agrees_with_the_hosts_at_all_sizes() {
    let mut bits = 1_u64;
    let mut next = || {
        bits = bits.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
        // Runs of equal bits reach the corrections that random digits seldom need.
        let pattern = [bits, bits & bits << 17 & bits << 31, bits | bits << 17 | bits << 31, 1 << 63]
            [(bits >> 40) as usize % 4];
        (pattern.rotate_left(32) as i64 >> (bits >> 58)).wrapping_add((bits >> 50) as i64 % 3 - 1)
    };
    let corners = [(i64::MIN, -1), (i64::MIN, i64::MIN), (i64::MAX, 1 << 32), (-1, i64::MIN)];
    for (a, b) in (0..2_000_000).map(|_| (next(), next())).filter(|pair| pair.1 != 0).chain(corners) {
        assert_eq!(division::divide_by_words(a, b), (a.wrapping_div(b), a.wrapping_rem(b)), "{a} over {b}");
    }
}
