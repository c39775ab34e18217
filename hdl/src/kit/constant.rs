//! Rust constants as fields, since a kernel can name only its block's fields.

use super::{Block, Constant, Logic, Word, probe::Probe};

/// The constant `V` as an `N`-bit word.
#[derive(Default)]
pub struct Value<const N: usize, const V: u64>;

/// The constant `V` as a bit position or a shift distance.
#[derive(Default)]
pub struct Offset<const V: usize>;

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
    ([$($generics:tt)*] $type:ty, $word:expr) => {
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
                Constant::new($word).accept(name, probe);
            }
        }
    };
}

constant_block!([const N: usize, const V: u64] Value<N, V>, Word::<N>::from(V));
constant_block!([const V: usize] Offset<V>, Word::<32>::from(V as u64));
