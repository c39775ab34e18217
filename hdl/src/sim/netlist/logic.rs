//! The cells that have no clock, in an order that settles in one pass.

use super::NetlistError;
use super::nets::{HIGH, LOW, MOST_NETS, NOWHERE, Net, NetLevels};

#[derive(Clone)]
pub enum Gate {
    Table(Table),
    Adder(Adder),
    Multiplier(Box<MultiplierCell>),
    Lookup(Lookup),
}

#[derive(Clone)]
pub struct Table {
    pub inputs: [Net; 4],
    /// Bit `n` is the output when the inputs spell `n`.
    pub truth: u16,
    pub output: Net,
}

/// Half of a CCU2C.
#[derive(Clone)]
pub struct Adder {
    pub inputs: [Net; 5],
    /// Bits `2n` and `2n + 1` are the sum and the carry when the inputs spell `n`.
    pub truth: u64,
    pub outputs: [Net; 2],
}

#[derive(Clone)]
pub struct MultiplierCell {
    /// Each has its 18 bits, and then whether it is signed.
    pub factors: [[Net; 19]; 2],
    pub product: [Net; 36],
}

/// The read port of a LUT RAM, which is number `memory` among them.
#[derive(Clone)]
pub struct Lookup {
    pub memory: usize,
    pub address: [Net; 4],
    pub data: [Net; 4],
}

impl Gate {
    fn inputs(&self) -> &[Net] {
        match self {
            Self::Table(cell) => &cell.inputs,
            Self::Adder(cell) => &cell.inputs,
            Self::Multiplier(cell) => cell.factors.as_flattened(),
            Self::Lookup(cell) => &cell.address,
        }
    }

    fn outputs(&self) -> &[Net] {
        match self {
            Self::Table(cell) => std::slice::from_ref(&cell.output),
            Self::Adder(cell) => &cell.outputs,
            Self::Multiplier(cell) => &cell.product,
            Self::Lookup(cell) => &cell.data,
        }
    }
}

/// Gates by their depth: each reads only registers, pins and the layers before its own.
pub struct Layers(Vec<Vec<Gate>>);

impl Layers {
    pub fn of(gates: Vec<Gate>) -> Result<Self, NetlistError> {
        let mut drivers = vec![None; MOST_NETS];
        for (index, gate) in gates.iter().enumerate() {
            for &net in gate.outputs().iter().filter(|&&net| net != NOWHERE) {
                if drivers[net.index()].replace(index).is_some() || [LOW, HIGH].contains(&net) {
                    return Err(NetlistError(format!("net {} has two drivers", net.index())));
                }
            }
        }
        let mut readers = vec![Vec::new(); gates.len()];
        let mut unsettled_inputs = vec![0; gates.len()];
        for (index, gate) in gates.iter().enumerate() {
            for driver in (gate.inputs().iter()).filter_map(|net| drivers[net.index()]) {
                readers[driver].push(index);
                unsettled_inputs[index] += 1;
            }
        }
        let mut layers: Vec<Vec<Gate>> = Vec::new();
        let all = 0..gates.len();
        let mut ready: Vec<_> = all.filter(|&gate| unsettled_inputs[gate] == 0).collect();
        while !ready.is_empty() {
            layers.push(ready.iter().map(|&gate| gates[gate].clone()).collect());
            for gate in std::mem::take(&mut ready) {
                for &reader in &readers[gate] {
                    unsettled_inputs[reader] -= 1;
                    ready.extend((unsettled_inputs[reader] == 0).then_some(reader));
                }
            }
        }
        match layers.iter().map(Vec::len).sum::<usize>() == gates.len() {
            true => Ok(Self(layers)),
            false => Err(NetlistError("it has a loop with no register in it".into())),
        }
    }

    /// The gates that a change on these nets can reach.
    pub fn after(&self, nets: &[Net]) -> Self {
        let mut reached = vec![false; MOST_NETS];
        nets.iter().for_each(|net| reached[net.index()] = true);
        let mut is_reached = |gate: &&Gate| {
            let found = gate.inputs().iter().any(|net| reached[net.index()]);
            (gate.outputs().iter()).for_each(|net| reached[net.index()] |= found);
            found
        };
        let layer = |gates: &Vec<Gate>| gates.iter().filter(&mut is_reached).cloned().collect();
        Self(self.0.iter().map(layer).collect())
    }
}

/// One layer, with a list for each kind of gate, so that no loop has to branch.
#[derive(Default)]
struct Layer {
    tables: Vec<Table>,
    adders: Vec<Adder>,
    multipliers: Vec<MultiplierCell>,
    lookups: Vec<Lookup>,
}

pub struct Logic(Vec<Layer>);

impl Logic {
    pub fn new(layers: Layers) -> Self {
        let by_kind = |gates: Vec<Gate>| {
            let mut layer = Layer::default();
            for gate in gates {
                match gate {
                    Gate::Table(cell) => layer.tables.push(cell),
                    Gate::Adder(cell) => layer.adders.push(cell),
                    Gate::Multiplier(cell) => layer.multipliers.push(*cell),
                    Gate::Lookup(cell) => layer.lookups.push(cell),
                }
            }
            layer
        };
        Self(layers.0.into_iter().map(by_kind).collect())
    }

    /// `lut_rams` has the sixteen words of each, from the lowest bits up.
    pub fn settle(&self, levels: &mut NetLevels, lut_rams: &[u64]) {
        for layer in &self.0 {
            for cell in &layer.tables {
                let row = levels.word(&cell.inputs);
                levels.set(cell.output, u64::from(cell.truth) >> row);
            }
            for cell in &layer.adders {
                let row = levels.word(&cell.inputs);
                levels.set_word(&cell.outputs, cell.truth >> (2 * row));
            }
            for cell in &layer.multipliers {
                let [a, b] = cell.factors.each_ref().map(|nets| {
                    let word = levels.word(nets) as i64;
                    let negative = word >> 17 == 0b11;
                    (word & 0x3FFFF) - (i64::from(negative) << 18)
                });
                levels.set_word(&cell.product, (a * b) as u64);
            }
            for cell in &layer.lookups {
                let word = lut_rams[cell.memory] >> (4 * levels.word(&cell.address));
                levels.set_word(&cell.data, word);
            }
        }
    }
}
