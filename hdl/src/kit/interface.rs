//! Bundles of wires.

/// Declares an interface and its mate, whose signals run the other way. A pad runs both ways.
macro_rules! mated_interfaces {
    (
        $(#[$doc:meta])* $name:ident ($name_text:literal), $mate:ident ($mate_text:literal)
        inputs { $($(#[$input_doc:meta])* $input:ident: $input_type:ty,)* }
        outputs { $($(#[$output_doc:meta])* $output:ident: $output_type:ty,)* }
        $(pads { $($(#[$pad_doc:meta])* $pad:ident,)* })?
    ) => {
        $(#[$doc])*
        #[allow(dead_code, reason = "Rust-HDL needs a mate even for an end that is wired by hand")]
        #[derive(LogicInterface, Default)]
        #[join = $mate_text]
        pub struct $name {
            $($(#[$input_doc])* pub $input: Signal<In, $input_type>,)*
            $($(#[$output_doc])* pub $output: Signal<Out, $output_type>,)*
            $($($(#[$pad_doc])* pub $pad: PadSignal,)*)?
        }

        /// The other end.
        #[allow(dead_code, reason = "Rust-HDL needs a mate even for a bundle that is only passed down")]
        #[derive(LogicInterface, Default)]
        #[join = $name_text]
        pub struct $mate {
            $(pub $input: Signal<Out, $input_type>,)*
            $(pub $output: Signal<In, $output_type>,)*
            $($(pub $pad: PadSignal,)*)?
        }
    };
}
pub(crate) use mated_interfaces;
