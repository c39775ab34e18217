//! The method in `f64`: what the gateware would give if it never rounded.

pub(crate) mod oscillator;
mod transform;

pub use transform::transform;

use crate::{Build, Patch};

/// The samples of a patch, with the gateware's timing and no saturation.
///
/// The patch should have passed [`Patch::check`]. The samples of any other mean nothing.
pub fn render(patch: &Patch, build: Build) -> impl Iterator<Item = f64> + use<> {
    let (wave, mode) = (patch.wave, patch.mode);
    oscillator::play(
        patch.clone(),
        build.sample_rate(),
        build.update_period(),
        move |ratio| transform(&wave, mode, ratio),
    )
}
