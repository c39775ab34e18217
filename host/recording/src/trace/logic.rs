//! A trace in any format: named wires, and their levels over time.

use crate::error::Result;
use std::ops::ControlFlow;

/// As many wires as can be followed at once.
pub const MOST_LANES: usize = 64;

/// The levels from a time on. Bit n is that of the nth wire that was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    pub ticks: u64,
    pub levels: u64,
}

pub trait Logic {
    /// Each wire's name, after any scopes and a dot.
    fn names(&self) -> &[String];

    /// A tick in seconds, if the file says.
    fn tick(&self) -> Option<f64>;

    /// Goes through the file from its start, and shows the first state of these wires and each change.
    /// It gives the time that it got to.
    fn read(
        &mut self,
        wires: &[usize],
        visit: &mut dyn FnMut(State) -> ControlFlow<()>,
    ) -> Result<u64>;
}

/// A number with a unit, such as "24 MHz" or "10ns", in hertz or seconds.
pub fn quantity(text: &str, unit: &str) -> Option<f64> {
    let text = text.replace(' ', "").to_lowercase();
    let text = text.strip_suffix(unit).unwrap_or(&text);
    let number = text.trim_end_matches(char::is_alphabetic);
    let exponent = match (&text[number.len()..], unit) {
        ("", _) => 0,
        ("g", "hz") => 9,
        ("m", "hz") => 6,
        ("k", "hz") => 3,
        ("m", _) => -3,
        ("u" | "µ" | "μ", _) => -6,
        ("n", _) => -9,
        ("p", _) => -12,
        ("f", _) => -15,
        _ => return None,
    };
    let value = number.parse::<f64>().ok()? * 10f64.powi(exponent);
    (1e-18..1e18).contains(&value).then_some(value)
}
