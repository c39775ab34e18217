//! Checks what other equipment recorded against HASY's model, for `hasy verify --recording`.
//!
//! It has no public items. It is a crate of its own so that its long loops are compiled for speed.

mod error;
mod evidence;
#[doc(hidden)]
pub mod internal;
mod model;
mod take;
mod trace;
