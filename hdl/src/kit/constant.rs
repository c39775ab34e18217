//! Rust constants as fields, since a kernel can name only its block's fields.

use super::{Block, Constant, Logic, Raw, Synth, Word, probe::Probe};

/// The constant `V` as an `N`-bit word.
#[derive(Default)]
pub struct Value<const N: usize, const V: u64>;

/// The constant `V` as a bit position or a shift distance.
#[derive(Default)]
pub struct Offset<const V: usize>;

/// A constant that is chosen when the block is made. Unlike `Constant`, it has a default.
#[derive(Default)]
pub struct Parameter<T>(T);

impl<T: Raw> Parameter<T> {
    /// Takes the low bits.
    pub fn new(value: impl Into<u64>) -> Self {
        Self(T::from_raw(value.into()))
    }
}

impl<T: Synth> Parameter<T> {
    /// The constant.
    pub fn val(&self) -> T {
        self.0
    }
}

impl<const N: usize, const V: u64> Value<N, V> {
    /// The constant.
    pub fn val(&self) -> Word<N> {
        V.into()
    }
}

impl<const V: usize> Offset<V> {
    /// The constant.
    pub fn val(&self) -> usize {
        V
    }
}

macro_rules! constant_block {
    ([$($generics:tt)*] $type:ty, $as_word:expr) => {
        impl<$($generics)*> Logic for $type {
            fn update(&mut self) {}
        }

        impl<$($generics)*> Block for $type {
            fn connect_all(&mut self) {}
            fn update_all(&mut self) {}
            fn has_changed(&self) -> bool {
                false
            }
            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                let as_word: fn(&Self) -> _ = $as_word;
                Constant::new(as_word(self)).accept(name, probe);
            }
        }
    };
}

constant_block!([const N: usize, const V: u64] Value<N, V>, Self::val);
constant_block!([T: Synth] Parameter<T>, Self::val);
constant_block!([const V: usize] Offset<V>, |_| Word::<32>::from(V as u64));
