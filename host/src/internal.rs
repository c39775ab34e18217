//! What the `hasy` command and its tests use of this library. It may change in any release.

pub use crate::connection::{build_json, merged_json};
pub use crate::junit::junit_of_an_error;
pub use crate::selftest::series::{Series, Station};
pub use hasy_synth::internal::is_standard_stream;

macro_rules! share {
    ($($module:ident),*) => {$(
        pub mod $module {
            pub use crate::$module::*;
        }
    )*};
}

share!(
    audio,
    bitstream,
    description,
    eval,
    export,
    live,
    netlist,
    output,
    playback,
    plot,
    recording
);
