//! The paper's engine: every follower harmonic k meets every synced harmonic n.
//!
//! With x = kP (2kP when mirrored), each mode's sums come down to two channels:
//!
//! ```text
//! odd(n)  = 2/π · Σ x·u_k / (n² − x²)        even(n) = 2/π · n · Σ v_k / (n² − x²)
//! ```
//!
//! The pre-processor makes u and v, and a column adds up the quotients. A term with x within 1/16
//! of n would be 0/0, so the column skips it and the drain adds it back as a true sinc.

pub mod column;
pub mod drain;
pub mod near;
pub mod preprocessor;

use crate::{Follower, Harmonic, Mode};
use preprocessor::Term;

/// The first `count` synced harmonics, and whether any was out of range.
pub fn transform(
    follower: &Follower,
    mode: Mode,
    ratio: u64,
    count: usize,
) -> (Vec<Harmonic<i32>>, bool) {
    let terms = [false, true].map(|odd_n| {
        let term = |(k, &harmonic)| preprocessor::term(harmonic, k, mode, ratio, odd_n);
        (1..).zip(&follower.0).map(term).collect::<Vec<Term>>()
    });
    let mut drain = drain::Drain::new(mode, ratio);
    let harmonic = |n: u32| {
        let terms = &terms[n as usize % 2];
        let near = terms
            .iter()
            .find_map(|term| term.near.filter(|near| near.n == n));
        drain.harmonic(n, column::sums(terms, n), near)
    };
    ((1..=count as u32).map(harmonic).collect(), drain.saturated)
}
