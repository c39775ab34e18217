use super::dot_product::Product;
use super::filters::{FILTERS_LATENCY, Filters};
use crate::kit::*;
use crate::sim::{bench::Bench, ports};
use fastrand::Rng;
use hasy_golden::internal::scan::{PRODUCT_SHIFT, filters};

ports!(Product: value, weight => product);

/// The filters, with one feature at a time on a port.
#[derive(LogicBlock, Default)]
struct Probed {
    clock: Signal<In, Clock>,
    clear: Signal<In, bool>,
    feed: Signal<In, bool>,
    value: Signal<In, Word<29>>,
    choice: Signal<In, Word<4>>,
    feature: Signal<Out, Word<32>>,
    numbers: Vec<Parameter<Word<4>>>,
    filters: Filters,
}

impl Logic for Probed {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, filters);
        self.filters.clear.next = self.clear.val();
        self.filters.feed.next = self.feed.val();
        self.filters.value.next = self.value.val();
        self.feature.next = 0.into();
        for i in 0..self.numbers.len() {
            if self.choice.val() == self.numbers[i].val() {
                self.feature.next = self.filters.features[i].val();
            }
        }
    }
}

ports!(Probed: clear, feed, value, choice => feature);

#[test]
fn a_product_is_exact_to_the_ends_of_both_ranges() {
    let mut rng = Rng::with_seed(1);
    let ends = [i32::MIN, i32::MAX, -1]
        .map(|value| [-1 << 17, (1 << 17) - 1].map(|weight| (value, weight)));
    let random = std::iter::repeat_with(|| (rng.i32(..), rng.i32(-1 << 17..1 << 17)));
    let cases: Vec<_> = ends
        .into_iter()
        .flatten()
        .chain(random.take(1000))
        .collect();
    Bench::new(Product::default).check_pipeline(
        2,
        &cases,
        |bench, &(value, weight)| {
            bench.set("value", value).set("weight", weight);
        },
        |bench, &(value, weight)| {
            let product = i64::from(value) * i64::from(weight);
            assert_eq!(bench.get_signed("product"), product >> PRODUCT_SHIFT);
        },
    );
}

#[test]
fn every_feature_matches_the_model_through_pauses_and_clears() {
    const LOUDEST: i32 = 162_000_000;
    let mut bench = Bench::new(|| Probed {
        numbers: (0..filters::FEATURES as u8).map(Parameter::new).collect(),
        filters: Filters::new(),
        ..Probed::default()
    });
    let mut rng = Rng::with_seed(2);
    for inputs in [LOUDEST..=LOUDEST, -LOUDEST..=LOUDEST] {
        bench.set("feed", 0).pulse("clear").clocks(FILTERS_LATENCY);
        let values: Vec<_> = (0..1200).map(|_| [rng.i32(inputs.clone()), 0]).collect();
        let expected = filters::History::new(&values);
        let mut steps_taken = vec![0; FILTERS_LATENCY];
        for clock in 0..values.len() {
            let (feed, choice) = (rng.u8(..8) > 0, clock % filters::FEATURES);
            let taken = steps_taken[steps_taken.len() - 1];
            steps_taken.push(taken + usize::from(feed));
            bench
                .set("feed", feed)
                .set("value", values[taken][0])
                .set("choice", choice as u8)
                .clock();
            let feature = expected.features(steps_taken[clock], 0)[choice];
            assert_eq!(bench.get_signed("feature"), i64::from(feature), "{clock}");
        }
    }
}
