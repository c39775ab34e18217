//! Bundles of wires.

/// Declares an interface and its mate, whose signals run the other way.
macro_rules! mated_interfaces {
    (
        $(#[$doc:meta])* $name:ident ($name_text:literal), $mate:ident ($mate_text:literal)
        inputs { $($(#[$input_doc:meta])* $input:ident: $input_type:ty,)* }
        outputs { $($(#[$output_doc:meta])* $output:ident: $output_type:ty,)* }
    ) => {
        $(#[$doc])*
        #[allow(dead_code, reason = "Rust-HDL needs a mate even for an end that is wired by hand")]
        #[derive(LogicInterface, Default)]
        #[join = $mate_text]
        pub struct $name {
            $($(#[$input_doc])* pub $input: Signal<In, $input_type>,)*
            $($(#[$output_doc])* pub $output: Signal<Out, $output_type>,)*
        }

        /// The other end.
        #[derive(LogicInterface, Default)]
        #[join = $name_text]
        pub struct $mate {
            $(pub $input: Signal<Out, $input_type>,)*
            $(pub $output: Signal<In, $output_type>,)*
        }
    };
}
pub(crate) use mated_interfaces;
