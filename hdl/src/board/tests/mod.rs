mod clocks;
mod dac;
mod descriptions;
mod lpf;
mod panel;
mod pins;

use super::*;

fn described(name: &str) -> BoardDescription {
    BoardDescription::built_in(name).unwrap().unwrap()
}
