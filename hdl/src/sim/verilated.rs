//! A block compiled by Verilator into a shared library, and loaded into this process.
#![allow(unsafe_code)]

use super::{Ports, Simulator, Verilator, VerilatorError};
use crate::kit::verilog;
use libloading::Library;
use std::ffi::c_void;

type Create = unsafe extern "C" fn() -> *mut c_void;
type MakeEdge = unsafe extern "C" fn(*mut c_void, *const u64, *mut u64);
type Destroy = unsafe extern "C" fn(*mut c_void);

/// A block's library, which can run any number of instances.
#[derive(Clone, Copy)]
pub struct Compiled {
    create: Create,
    clock: MakeEdge,
    destroy: Destroy,
    port_counts: (usize, usize),
}

pub struct Verilated {
    instance: *mut c_void,
    compiled: Compiled,
}

// SAFETY: an instance has a context of its own, and is reached only through `&mut self`.
unsafe impl Send for Verilated {}

impl Compiled {
    /// `before_compiling` runs only if the cache does not have this block yet.
    pub fn new(
        mut block: impl Ports,
        verilator: &Verilator,
        before_compiling: impl FnOnce(),
    ) -> Result<Self, VerilatorError> {
        block.connect_all();
        let mut design = verilog::generate_unchecked(&block, "dut");
        design += &wrapper(&block, &design);
        // A design that is in the cache passed its checks before it was compiled.
        let path = verilator.library(&design, &harness(&block), || {
            verilog::check(&block);
            before_compiling();
        })?;
        let unloadable = |error: libloading::Error| VerilatorError::Load(error.to_string());
        // SAFETY: the library was compiled from `harness`, which defines these three functions.
        unsafe {
            // Never unloaded, because Verilator's runtime registers thread-exit handlers.
            let library = Box::leak(Box::new(Library::new(path).map_err(unloadable)?));
            Ok(Self {
                clock: *library.get(b"hasy_clock").map_err(unloadable)?,
                destroy: *library.get(b"hasy_destroy").map_err(unloadable)?,
                create: *library.get(b"hasy_create").map_err(unloadable)?,
                port_counts: (block.inputs().len(), block.outputs().len()),
            })
        }
    }

    pub fn start(self) -> Verilated {
        // SAFETY: the library is never unloaded.
        let instance = unsafe { (self.create)() };
        Verilated {
            instance,
            compiled: self,
        }
    }
}

impl Simulator for Verilated {
    fn clock(&mut self, inputs: &[u64], outputs: &mut [u64]) {
        assert_eq!((inputs.len(), outputs.len()), self.compiled.port_counts);
        // SAFETY: the instance is live, and the harness touches one element for each port.
        unsafe { (self.compiled.clock)(self.instance, inputs.as_ptr(), outputs.as_mut_ptr()) }
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        // SAFETY: the instance is live, and is not used again.
        unsafe { (self.compiled.destroy)(self.instance) }
    }
}

/// Numbers the ports, so that the harness needs none of Verilator's name mangling.
fn wrapper(block: &impl Ports, design: &str) -> String {
    // A board's top module lacks the ports of the peripherals that it has not got.
    let header = design.lines().find(|line| line.starts_with("module dut("));
    let present: Vec<_> = header.unwrap_or_default().split(['(', ',', ')']).collect();
    let (mut declarations, mut connections) = (String::new(), String::new());
    for (direction, ports) in [("input", block.inputs()), ("output", block.outputs())] {
        for (index, (path, width)) in ports.into_iter().enumerate() {
            let name = path.replace(' ', "").replace('.', "$");
            declarations += &format!(", {direction} wire [{}:0] {direction}{index}", width - 1);
            if present.contains(&name.as_str()) {
                connections += &format!(", .{name}({direction}{index})");
            }
        }
    }
    format!(
        "module wrapper(input wire clock{declarations}); dut dut(.clock(clock){connections}); endmodule\n"
    )
}

fn harness(block: &impl Ports) -> String {
    let set = (block.inputs().into_iter().enumerate()).map(|(i, (_, width))| {
        format!("top.input{i} = inputs[{i}] & (~0ull >> {});\n", 64 - width)
    });
    let get = (0..block.outputs().len()).map(|i| format!("outputs[{i}] = top.output{i};\n"));
    include_str!("harness.cpp")
        .replace("SET_INPUTS", &set.collect::<String>())
        .replace("GET_OUTPUTS", &get.collect::<String>())
}
