//! Puts a patch where a netlist has the placeholder, as `hasy bitstream` does to a routed design.

use super::NetlistError;
use super::block_ram::{WIDEST, initial_bits, set_initial_bits};
use super::file::Module;
use crate::instrument::Baked;

pub fn patch(module: &mut Module, baked: &Baked) -> Result<(), NetlistError> {
    let placeholder = Baked::placeholder();
    let sought: Vec<_> = (0..u64::BITS).map(|bit| placeholder.column(bit)).collect();
    let mut found = 0u64;
    for cell in (module.cells.values_mut()).filter(|cell| cell.kind == "DP16KD") {
        let mut bits = initial_bits(cell);
        for place in 0..WIDEST {
            let held: Vec<bool> = bits[place..].iter().step_by(WIDEST).copied().collect();
            if let Some(bit) = sought.iter().position(|column| *column == held) {
                found |= 1 << bit;
                let places = bits[place..].iter_mut().step_by(WIDEST);
                (places.zip(baked.column(bit as u32))).for_each(|(old, new)| *old = new);
            }
        }
        set_initial_bits(cell, &bits);
    }
    match found {
        u64::MAX => Ok(()),
        _ => Err(NetlistError(
            "it has no room for a patch; build it with hasy bitstream --instrument".into(),
        )),
    }
}
