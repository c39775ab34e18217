use super::*;
use crate::sim::{bench::Bench, ports};
use fastrand::Rng;
use hasy_golden::internal::arithmetic::{TWO_OVER_PI, inverse, round_shift, saturate, scale};
use hasy_golden::internal::columns::{column::RECIPROCALS, near::NEAR_CORRECTIONS};
use hasy_golden::internal::cordic::{cordic, rotate};

ports!(ShiftAdd<28, 36>: base, other, subtract => result);
ports!(Scaler<32>: value => scaled);
ports!(Saturator<33, 27>: value => limited, saturated);
ports!(Cordic: x, y, angle => rotated_x, rotated_y);
ports!(Rotator: x, y, angle => rotated_x, rotated_y);
ports!(Normaliser<61>: value => normalised, zeros);
ports!(Table: position => value);
ports!(SerialMultiplier<61, 60>: start, multiplicand, multiplier => high, low, done);
ports!(SerialDivider<37, 30>: start, dividend, divisor => quotient);
ports!(SerialInverse: start, ratio => inverse);

/// Signed values of every size up to `bits`, starting with both extremes and 0.
fn values(bits: u32, seed: u64) -> Vec<i64> {
    let mut rng = Rng::with_seed(seed);
    let random = (0..2000).map(|_| rng.i64(..) >> (64 - rng.u32(1..=bits)));
    [-1 << (bits - 1), (1 << (bits - 1)) - 1, 0]
        .into_iter()
        .chain(random)
        .collect()
}

fn set_value(bench: &mut Bench, value: &i64) {
    bench.set("value", *value);
}

#[test]
fn shift_add_rounds_the_same_way_in_both_directions() {
    let cases: Vec<_> = values(27, 1)
        .into_iter()
        .zip(values(36, 2))
        .enumerate()
        .collect();
    Bench::new(|| ShiftAdd::<28, 36>::new(11)).check_pipeline(
        1,
        &cases,
        |bench, &(index, (base, other))| {
            bench
                .set("base", base)
                .set("other", other)
                .set("subtract", index % 2 == 1);
        },
        |bench, &(index, (base, other))| {
            let sign = if index % 2 == 1 { -1 } else { 1 };
            assert_eq!(
                bench.get_signed("result"),
                base + sign * round_shift(other, 11)
            );
        },
    );
}

#[test]
fn scaler_matches_the_model() {
    let mut bench = Bench::new(|| Scaler::<32>::new(&TWO_OVER_PI));
    bench.check_pipeline(
        TWO_OVER_PI.len(),
        &values(32, 3),
        set_value,
        |bench, &value| {
            assert_eq!(bench.get_signed("scaled"), scale(value, &TWO_OVER_PI));
        },
    );
}

#[test]
fn saturator_limits_and_says_so() {
    let cases = [
        values(33, 4),
        vec![(1 << 26) - 1, 1 << 26, -1 << 26, (-1 << 26) - 1],
    ]
    .concat();
    Bench::new(Saturator::<33, 27>::default).check_pipeline(
        1,
        &cases,
        set_value,
        |bench, &value| {
            assert_eq!(bench.get_signed("limited"), saturate(value, 27));
            assert_eq!(bench.is_set("saturated"), saturate(value, 27) != value);
        },
    );
}

#[test]
fn cordic_and_rotator_match_the_model() {
    let mut rng = Rng::with_seed(5);
    let octant_edges = (0..8u32).flat_map(|octant| [octant << 27, (octant << 27).wrapping_sub(1)]);
    let angles = octant_edges.chain(std::iter::repeat_with(|| rng.u32(..)));
    let cases: Vec<_> = values(31, 6)
        .into_iter()
        .zip(values(31, 7))
        .zip(angles)
        .collect();
    let apply = |bench: &mut Bench, &((x, y), angle): &((i64, i64), u32)| {
        bench.set("x", x).set("y", y).set("angle", angle);
    };
    let rotated = |bench: &Bench| (bench.get_signed("rotated_x"), bench.get_signed("rotated_y"));
    Bench::new(Cordic::new).check_pipeline(
        CORDIC_LATENCY,
        &cases,
        apply,
        |bench, &((x, y), angle)| {
            let (x, y) = cordic(x as i32, y as i32, angle);
            assert_eq!(rotated(bench), (x.into(), y.into()));
        },
    );
    Bench::new(Rotator::new).check_pipeline(
        ROTATOR_LATENCY,
        &cases,
        apply,
        |bench, &((x, y), angle)| {
            assert_eq!(rotated(bench), rotate(x, y, angle));
        },
    );
}

#[test]
fn normaliser_counts_leading_zeros() {
    let cases: Vec<i64> = values(62, 8)
        .into_iter()
        .filter(|&value| value >= 0)
        .collect();
    let mut bench = Bench::new(Normaliser::<61>::new);
    bench.check_pipeline(NORMALISER_LATENCY, &cases, set_value, |bench, &value| {
        let zeros = if value == 0 {
            63
        } else {
            value.leading_zeros() - 3
        };
        assert_eq!(
            (bench.get("zeros"), bench.get("normalised")),
            (zeros.into(), (value << zeros) as u64)
        );
    });
}

#[test]
fn both_tables_match_the_model_in_every_segment() {
    let mut rng = Rng::with_seed(9);
    let in_segment =
        |segment: u32| [0, 2047, rng.u32(..2048)].map(|fraction| segment << 11 | fraction);
    let cases: Vec<u32> = (0..512).flat_map(in_segment).collect();
    for table in [&RECIPROCALS, &NEAR_CORRECTIONS] {
        Bench::new(|| Table::new(table)).check_pipeline(
            TABLE_LATENCY,
            &cases,
            |bench, &position| {
                bench.set("position", position);
            },
            |bench, &position| {
                assert_eq!(bench.get("value"), table.at(position) as u64 % (1 << 18))
            },
        );
    }
}

#[test]
fn serial_multiplier_is_exact() {
    let mut bench = Bench::new(SerialMultiplier::<61, 60>::new);
    for (multiplicand, multiplier) in values(61, 10).into_iter().zip(values(61, 11)).take(200) {
        let multiplier = multiplier.clamp(1 - (1 << 60), 1 << 60).abs();
        bench
            .set("multiplicand", multiplicand)
            .set("multiplier", multiplier)
            .pulse("start");
        assert_eq!(bench.wait_for("done", 100), 60);
        bench.clocks(2);
        let product = i128::from(bench.get_signed("high")) << 60 | i128::from(bench.get("low"));
        assert_eq!(product, i128::from(multiplicand) * i128::from(multiplier));
    }
}

#[test]
fn serial_divider_rounds_down_and_stops_under_1() {
    let mut bench = Bench::new(SerialDivider::<37, 30>::new);
    for (dividend, divisor) in values(38, 13).into_iter().zip(values(37, 14)).take(300) {
        let (dividend, divisor) = (
            dividend.abs().min((1 << 37) - 1),
            divisor.abs().clamp(1, (1 << 36) - 1),
        );
        let quotient = ((i128::from(dividend) << 30) / i128::from(divisor)).min((1 << 30) - 1);
        bench
            .set("dividend", dividend)
            .set("divisor", divisor)
            .pulse("start");
        for clocks in [divider_latency(30) - 1, 70] {
            assert_eq!(bench.clocks(clocks).get("quotient"), quotient as u64);
        }
    }
}

#[test]
fn serial_inverse_matches_the_model() {
    let mut rng = Rng::with_seed(12);
    let mut bench = Bench::new(SerialInverse::default);
    let random = std::iter::repeat_with(|| rng.u64(1 << 35..1 << 36) >> rng.u32(..=10));
    for ratio in [1 << 25, 1 << 28, (1 << 36) - 1]
        .into_iter()
        .chain(random.take(200))
    {
        assert_eq!(
            bench
                .set("ratio", ratio)
                .pulse("start")
                .clocks(43)
                .get("inverse"),
            inverse(ratio)
        );
        assert_eq!(bench.clocks(3).get("inverse"), inverse(ratio));
    }
}
