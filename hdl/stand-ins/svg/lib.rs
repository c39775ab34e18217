//! Empty on purpose. rust-hdl-core 0.46 requires `svg` 0.10 and never uses it, and that version has
//! code which Rust warns that it will stop accepting.
