//! A use of every released path, with its signature. `ci/check-release paths` writes this file from
//! the releases' own code, and `ci/check-release api` fails if it has been edited.

macro_rules! uses {
    ($($item:item)*) => { const _: () = { $($item)* }; };
}

uses! { use hasy::Board as _; }
uses! { fn call<'this, L, E>(this: &'this mut hasy::Board<L>, waves: &[hasy_golden::Follower], events: E, samples: u32) -> std::result::Result<hasy::Run<'this, L, <E as std::iter::IntoIterator>::IntoIter>, hasy::Error> where L: hasy::link::Link, E: std::iter::IntoIterator<Item = hasy_golden::protocol::Event> { <hasy::Board<L>>::stream(this, waves, events, samples) } }
uses! { fn call<'this, L>(this: &'this hasy::Board<L>) -> hasy::Identity where L: hasy::link::Link { <hasy::Board<L>>::identity(this) } }
uses! { fn call<'this, L>(this: &'this hasy::Board<L>, samples: u32) -> bool where L: hasy::link::Link { <hasy::Board<L>>::can_capture(this, samples) } }
uses! { fn call<'this, L>(this: &'this mut hasy::Board<L>) -> std::result::Result<(), hasy::Error> where L: hasy::link::Link { <hasy::Board<L>>::stop(this) } }
uses! { fn call<'this, L>(this: &'this mut hasy::Board<L>, motion: hasy_golden::Motion) -> std::result::Result<(), hasy::Error> where L: hasy::link::Link { <hasy::Board<L>>::set_motion(this, motion) } }
uses! { fn call<'this, L>(this: &'this mut hasy::Board<L>, patch: &hasy_golden::Patch) -> std::result::Result<(), hasy::Error> where L: hasy::link::Link { <hasy::Board<L>>::play(this, patch) } }
uses! { fn call<'this, L>(this: &'this mut hasy::Board<L>, patch: &hasy_golden::Patch) -> std::result::Result<hasy::Run<'this, L>, hasy::Error> where L: hasy::link::Link { <hasy::Board<L>>::capture(this, patch) } }
uses! { fn call<'this, L>(this: &'this mut hasy::Board<L>, samples: u32) -> std::result::Result<(), hasy::Error> where L: hasy::link::Link { <hasy::Board<L>>::wait(this, samples) } }
uses! { fn call<'this, L>(this: &'this mut hasy::Board<L>, wave: &hasy_golden::Follower, events: impl std::iter::IntoIterator<Item = hasy_golden::protocol::Event>, samples: u32) -> std::result::Result<hasy::Run<'this, L>, hasy::Error> where L: hasy::link::Link { <hasy::Board<L>>::start(this, wave, events, samples) } }
uses! { fn call<'this, L>(this: &'this mut hasy::Board<L>, waves: &[hasy_golden::Follower], events: impl std::iter::IntoIterator<Item = hasy_golden::protocol::Event>, samples: u32) -> std::result::Result<hasy::Run<'this, L>, hasy::Error> where L: hasy::link::Link { <hasy::Board<L>>::start_voices(this, waves, events, samples) } }
uses! { fn call<L>(link: L) -> std::result::Result<hasy::Board<L>, hasy::Error> where L: hasy::link::Link { <hasy::Board<L>>::open(link) } }
uses! { fn needs<L>() where L: std::marker::Send, hasy::Board<L>: std::marker::Send {} fn has<L>() where L: std::marker::Send, { needs::<L>() } }
uses! { fn needs<L>() where L: std::marker::Sync, hasy::Board<L>: std::marker::Sync {} fn has<L>() where L: std::marker::Sync, { needs::<L>() } }
uses! { fn needs<L>() where L: std::marker::Unpin, hasy::Board<L>: std::marker::Unpin {} fn has<L>() where L: std::marker::Unpin, { needs::<L>() } }
uses! { fn needs<L>() where L: std::panic::RefUnwindSafe, hasy::Board<L>: std::panic::RefUnwindSafe {} fn has<L>() where L: std::panic::RefUnwindSafe, { needs::<L>() } }
uses! { fn needs<L>() where L: std::panic::UnwindSafe, hasy::Board<L>: std::panic::UnwindSafe {} fn has<L>() where L: std::panic::UnwindSafe, { needs::<L>() } }
uses! { use hasy::Checkpoint as _; }
uses! { fn field(it: hasy::Checkpoint) -> u32 { it.crc } }
uses! { fn field(it: hasy::Checkpoint) -> u32 { it.samples } }
uses! { fn needs() where hasy::Checkpoint: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy::Error as _; }
uses! { fn make() -> hasy::Error { hasy::Error::LostEvents {  } } }
uses! { fn make(_0: hasy::Heard) -> hasy::Error { hasy::Error::NoBoard { 0: _0 } } }
uses! { fn make(_0: hasy::Summary) -> hasy::Error { hasy::Error::Flawed { 0: _0 } } }
uses! { fn make(_0: hasy::link::LinkError) -> hasy::Error { hasy::Error::Link { 0: _0 } } }
uses! { fn make(_0: hasy_golden::RangeError) -> hasy::Error { hasy::Error::Range { 0: _0 } } }
uses! { fn make(_0: hasy_golden::protocol::Bank) -> hasy::Error { hasy::Error::BankInUse { 0: _0 } } }
uses! { fn make(_0: hasy_golden::protocol::Features) -> hasy::Error { hasy::Error::Lacks { 0: _0 } } }
uses! { fn make(_address: u32) -> hasy::Error { hasy::Error::Refused { address: _address } } }
uses! { fn make(_attempts: u32, _heard: hasy::Heard) -> hasy::Error { hasy::Error::NoReply { attempts: _attempts, heard: _heard } } }
uses! { fn make(_captured: u32) -> hasy::Error { hasy::Error::Interrupted { captured: _captured } } }
uses! { fn make(_captured: u32) -> hasy::Error { hasy::Error::Stalled { captured: _captured } } }
uses! { fn make(_found: u32) -> hasy::Error { hasy::Error::Magic { found: _found } } }
uses! { fn make(_found: u32) -> hasy::Error { hasy::Error::ProtocolVersion { found: _found } } }
uses! { fn make(_found: u32, _expected: u32) -> hasy::Error { hasy::Error::ArithmeticRevision { found: _found, expected: _expected } } }
uses! { fn make(_index: u32, _depth: u32) -> hasy::Error { hasy::Error::Overrun { index: _index, depth: _depth } } }
uses! { fn make(_received: u32, _captured: u32) -> hasy::Error { hasy::Error::CaptureCrc { received: _received, captured: _captured } } }
uses! { fn make(_register: &'static str, _found: u32) -> hasy::Error { hasy::Error::Unsupported { register: _register, found: _found } } }
uses! { fn needs() where hasy::Error: std::convert::From<hasy::link::LinkError> + std::convert::From<hasy_golden::RangeError> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} }
uses! { use hasy::Heard as _; }
uses! { fn make() -> hasy::Heard { hasy::Heard::Complaint {  } } }
uses! { fn make() -> hasy::Heard { hasy::Heard::Noise {  } } }
uses! { fn make() -> hasy::Heard { hasy::Heard::Nothing {  } } }
uses! { fn make() -> hasy::Heard { hasy::Heard::OnlyHigh {  } } }
uses! { fn make() -> hasy::Heard { hasy::Heard::OnlyLow {  } } }
uses! { fn needs() where hasy::Heard: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy::Identity as _; }
uses! { fn field(it: hasy::Identity) -> hasy_golden::Build { it.build } }
uses! { fn field(it: hasy::Identity) -> hasy_golden::protocol::Features { it.features } }
uses! { fn field(it: hasy::Identity) -> u32 { it.capture_depth } }
uses! { fn field(it: hasy::Identity) -> u32 { it.event_depth } }
uses! { fn field(it: hasy::Identity) -> u32 { it.voices } }
uses! { fn needs() where hasy::Identity: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy::Run as _; }
uses! { fn call<'a, L, E>(this: hasy::Run<'a, L, E>) -> std::result::Result<hasy::Summary, hasy::Error> where L: hasy::link::Link, E: std::iter::Iterator<Item = hasy_golden::protocol::Event> { <hasy::Run<'a, L, E>>::finish(this) } }
uses! { fn call<'a, L>(this: hasy::Run<'a, L>) -> std::result::Result<hasy::Summary, hasy::Error> where L: hasy::link::Link { <hasy::Run<'a, L>>::finish(this) } }
uses! { fn call<'this, 'a, L, E>(this: &'this hasy::Run<'a, L, E>) -> u32 where L: hasy::link::Link, E: std::iter::Iterator<Item = hasy_golden::protocol::Event> { <hasy::Run<'a, L, E>>::time(this) } }
uses! { fn call<'this, 'a, L, E>(this: &'this mut hasy::Run<'a, L, E>) -> std::result::Result<std::option::Option<hasy::Checkpoint>, hasy::Error> where L: hasy::link::Link, E: std::iter::Iterator<Item = hasy_golden::protocol::Event> { <hasy::Run<'a, L, E>>::next_checkpoint(this) } }
uses! { fn call<'this, 'a, L, E>(this: &'this mut hasy::Run<'a, L, E>) -> std::result::Result<std::option::Option<std::vec::Vec<hasy_golden::Sample>>, hasy::Error> where L: hasy::link::Link, E: std::iter::Iterator<Item = hasy_golden::protocol::Event> { <hasy::Run<'a, L, E>>::next_block(this) } }
uses! { fn call<'this, 'a, L, E>(this: &'this mut hasy::Run<'a, L, E>, bank: hasy_golden::protocol::Bank, wave: &hasy_golden::Follower) -> std::result::Result<(), hasy::Error> where L: hasy::link::Link, E: std::iter::Iterator<Item = hasy_golden::protocol::Event> { <hasy::Run<'a, L, E>>::load(this, bank, wave) } }
uses! { fn call<'this, 'a, L>(this: &'this hasy::Run<'a, L>) -> u32 where L: hasy::link::Link { <hasy::Run<'a, L>>::time(this) } }
uses! { fn call<'this, 'a, L>(this: &'this mut hasy::Run<'a, L>) -> std::result::Result<std::option::Option<hasy::Checkpoint>, hasy::Error> where L: hasy::link::Link { <hasy::Run<'a, L>>::next_checkpoint(this) } }
uses! { fn call<'this, 'a, L>(this: &'this mut hasy::Run<'a, L>) -> std::result::Result<std::option::Option<std::vec::Vec<hasy_golden::Sample>>, hasy::Error> where L: hasy::link::Link { <hasy::Run<'a, L>>::next_block(this) } }
uses! { fn call<'this, 'a, L>(this: &'this mut hasy::Run<'a, L>, bank: hasy_golden::protocol::Bank, wave: &hasy_golden::Follower) -> std::result::Result<(), hasy::Error> where L: hasy::link::Link { <hasy::Run<'a, L>>::load(this, bank, wave) } }
uses! { fn call<'this, 'a, L>(this: &'this mut hasy::Run<'a, L>, events: impl std::iter::IntoIterator<Item = hasy_golden::protocol::Event>) -> std::result::Result<(), hasy::Error> where L: hasy::link::Link { <hasy::Run<'a, L>>::queue(this, events) } }
uses! { fn call<'this, L>(this: &'this mut hasy::Run<'_, L>, events: impl std::iter::IntoIterator<Item = hasy_golden::protocol::Event>) -> std::result::Result<(), hasy::Error> where L: hasy::link::Link { <hasy::Run<'_, L>>::queue(this, events) } }
uses! { fn needs<'a, L, E>() where E: std::marker::Unpin, L: 'a, E: 'a, hasy::Run<'a, L, E>: std::marker::Unpin {} fn has<'a, L, E>() where E: std::marker::Unpin, L: 'a, E: 'a, { needs::<L, E>() } }
uses! { fn needs<'a, L, E>() where L: std::marker::Send, E: std::marker::Send, L: 'a, E: 'a, hasy::Run<'a, L, E>: std::marker::Send {} fn has<'a, L, E>() where L: std::marker::Send, E: std::marker::Send, L: 'a, E: 'a, { needs::<L, E>() } }
uses! { fn needs<'a, L, E>() where L: std::marker::Sync, E: std::marker::Sync, L: 'a, E: 'a, hasy::Run<'a, L, E>: std::marker::Sync {} fn has<'a, L, E>() where L: std::marker::Sync, E: std::marker::Sync, L: 'a, E: 'a, { needs::<L, E>() } }
uses! { fn needs<'a, L, E>() where L: std::panic::RefUnwindSafe, E: std::panic::RefUnwindSafe, L: 'a, E: 'a, hasy::Run<'a, L, E>: std::panic::RefUnwindSafe {} fn has<'a, L, E>() where L: std::panic::RefUnwindSafe, E: std::panic::RefUnwindSafe, L: 'a, E: 'a, { needs::<L, E>() } }
uses! { fn needs<'a, L>() where L: 'a, hasy::Run<'a, L>: std::marker::Unpin {} fn has<'a, L>() where L: 'a, { needs::<L>() } }
uses! { fn needs<'a, L>() where L: std::marker::Send, L: 'a, hasy::Run<'a, L>: std::marker::Send {} fn has<'a, L>() where L: std::marker::Send, L: 'a, { needs::<L>() } }
uses! { fn needs<'a, L>() where L: std::marker::Sync, L: 'a, hasy::Run<'a, L>: std::marker::Sync {} fn has<'a, L>() where L: std::marker::Sync, L: 'a, { needs::<L>() } }
uses! { fn needs<'a, L>() where L: std::panic::RefUnwindSafe, L: 'a, hasy::Run<'a, L>: std::panic::RefUnwindSafe {} fn has<'a, L>() where L: std::panic::RefUnwindSafe, L: 'a, { needs::<L>() } }
uses! { use hasy::Summary as _; }
uses! { fn field(it: hasy::Summary) -> u32 { it.bad_events } }
uses! { fn field(it: hasy::Summary) -> u32 { it.clipped } }
uses! { fn field(it: hasy::Summary) -> u32 { it.i2s_errors } }
uses! { fn field(it: hasy::Summary) -> u32 { it.late_events } }
uses! { fn field(it: hasy::Summary) -> u32 { it.late_steps } }
uses! { fn field(it: hasy::Summary) -> u32 { it.transform_cycles } }
uses! { fn needs() where hasy::Summary: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy::golden as _; }
uses! { use hasy::golden::Build as _; }
uses! { use hasy::golden::Coefficient as _; }
uses! { use hasy::golden::Curve as _; }
uses! { use hasy::golden::Engine as _; }
uses! { use hasy::golden::Follower as _; }
uses! { use hasy::golden::Following as _; }
uses! { use hasy::golden::Gain as _; }
uses! { use hasy::golden::HARMONICS as _; }
uses! { use hasy::golden::Harmonic as _; }
uses! { use hasy::golden::Level as _; }
uses! { use hasy::golden::Lfo as _; }
uses! { use hasy::golden::Mode as _; }
uses! { use hasy::golden::Motion as _; }
uses! { use hasy::golden::Patch as _; }
uses! { use hasy::golden::Pitch as _; }
uses! { use hasy::golden::RangeError as _; }
uses! { use hasy::golden::Ratio as _; }
uses! { use hasy::golden::Sample as _; }
uses! { use hasy::golden::Spectrum as _; }
uses! { use hasy::golden::Sweep as _; }
uses! { use hasy::golden::Waveform as _; }
uses! { use hasy::golden::analytic as _; }
uses! { use hasy::golden::fixed as _; }
uses! { use hasy::golden::float as _; }
uses! { use hasy::golden::protocol as _; }
uses! { use hasy::link as _; }
uses! { use hasy::link::Link as _; }
uses! { fn erased(_: &dyn hasy::link::Link) {} }
uses! { fn needs() where hasy::link::ftdi::FtdiLink: hasy::link::Link {} }
uses! { fn needs() where hasy::link::serial::SerialLink: hasy::link::Link {} }
uses! { fn needs() where hasy::link::sim::SimLink: hasy::link::Link {} }
uses! { fn needs<L>() where L: hasy::link::Link + ?std::marker::Sized, std::boxed::Box<L>: hasy::link::Link {} fn has<L>() where L: hasy::link::Link + ?std::marker::Sized, { needs::<L>() } }
uses! { struct Own; impl hasy::link::Link for Own { fn exchange(self: &mut Self, requests: &[hasy_golden::protocol::frame::Request]) -> std::result::Result<std::vec::Vec<std::vec::Vec<u8>>, hasy::link::LinkError> { unreachable!() } fn wait(self: &mut Self, time: std::time::Duration) -> std::result::Result<(), hasy::link::LinkError> { unreachable!() } fn elapsed(self: &Self) -> std::time::Duration { unreachable!() } fn bytes_per_second(self: &Self) -> f64 { unreachable!() } } }
uses! { struct Own; impl hasy::link::Link for Own { fn exchange(self: &mut Self, requests: &[hasy_golden::protocol::frame::Request]) -> std::result::Result<std::vec::Vec<std::vec::Vec<u8>>, hasy::link::LinkError> { unreachable!() } fn wait(self: &mut Self, time: std::time::Duration) -> std::result::Result<(), hasy::link::LinkError> { unreachable!() } fn elapsed(self: &Self) -> std::time::Duration { unreachable!() } } }
uses! { use hasy::link::LinkError as _; }
uses! { fn make() -> hasy::link::LinkError { hasy::link::LinkError::AdapterUnresponsive {  } } }
uses! { fn make(_0: std::io::Error) -> hasy::link::LinkError { hasy::link::LinkError::Io { 0: _0 } } }
uses! { fn make(_0: std::io::Error) -> hasy::link::LinkError { hasy::link::LinkError::Lost { 0: _0 } } }
uses! { fn make(_0: std::io::Error) -> hasy::link::LinkError { hasy::link::LinkError::NoUsb { 0: _0 } } }
uses! { fn make(_0: std::io::Error) -> hasy::link::LinkError { hasy::link::LinkError::Trace { 0: _0 } } }
uses! { fn make(_0: std::vec::Vec<std::string::String>) -> hasy::link::LinkError { hasy::link::LinkError::SeveralAdapters { 0: _0 } } }
uses! { fn make(_device: std::string::String) -> hasy::link::LinkError { hasy::link::LinkError::Busy { device: _device } } }
uses! { fn make(_device: std::string::String) -> hasy::link::LinkError { hasy::link::LinkError::NoPermission { device: _device } } }
uses! { fn make(_path: std::string::String, _cause: std::io::Error) -> hasy::link::LinkError { hasy::link::LinkError::NoPort { path: _path, cause: _cause } } }
uses! { fn make(_wanted: std::string::String, _others: std::vec::Vec<std::string::String>) -> hasy::link::LinkError { hasy::link::LinkError::NoAdapter { wanted: _wanted, others: _others } } }
uses! { fn needs() where hasy::Error: std::convert::From<hasy::link::LinkError> {} }
uses! { fn needs() where hasy::link::LinkError: std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} }
uses! { use hasy::link::ftdi as _; }
uses! { use hasy::link::ftdi::Adapter as _; }
uses! { fn call<'this>(this: &'this hasy::link::ftdi::Adapter) -> &'static str { <hasy::link::ftdi::Adapter>::chip(this) } }
uses! { fn call<'this>(this: &'this hasy::link::ftdi::Adapter) -> bool { <hasy::link::ftdi::Adapter>::is_automatic(this) } }
uses! { fn call<'this>(this: &'this hasy::link::ftdi::Adapter) -> bool { <hasy::link::ftdi::Adapter>::is_permitted(this) } }
uses! { fn call<'this>(this: &'this hasy::link::ftdi::Adapter) -> std::option::Option<&'this str> { <hasy::link::ftdi::Adapter>::product(this) } }
uses! { fn call<'this>(this: &'this hasy::link::ftdi::Adapter, attached: &[hasy::link::ftdi::Adapter]) -> hasy::link::ftdi::Selector { <hasy::link::ftdi::Adapter>::selector(this, attached) } }
uses! { fn needs() where hasy::link::ftdi::Adapter: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy::link::ftdi::FtdiLink as _; }
uses! { fn call(selector: &hasy::link::ftdi::Selector, clock: hasy::link::ftdi::SpiClock) -> std::result::Result<hasy::link::ftdi::FtdiLink, hasy::link::LinkError> { <hasy::link::ftdi::FtdiLink>::open(selector, clock) } }
uses! { fn needs() where hasy::link::ftdi::FtdiLink: hasy::link::Link + std::marker::Unpin {} }
uses! { use hasy::link::ftdi::Selector as _; }
uses! { fn call(text: &str) -> std::option::Option<hasy::link::ftdi::Selector> { <hasy::link::ftdi::Selector>::parse(text) } }
uses! { fn needs() where hasy::link::ftdi::Selector: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy::link::ftdi::SpiClock as _; }
uses! { fn call(hz: f64) -> std::option::Option<hasy::link::ftdi::SpiClock> { <hasy::link::ftdi::SpiClock>::at_most(hz) } }
uses! { fn call(this: hasy::link::ftdi::SpiClock) -> f64 { <hasy::link::ftdi::SpiClock>::hz(this) } }
uses! { fn needs() where hasy::link::ftdi::SpiClock: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy::link::ftdi::adapters as _; }
uses! { fn call() -> std::result::Result<std::vec::Vec<hasy::link::ftdi::Adapter>, hasy::link::LinkError> { hasy::link::ftdi::adapters() } }
uses! { use hasy::link::serial as _; }
uses! { use hasy::link::serial::Port as _; }
uses! { fn field(it: hasy::link::serial::Port) -> std::option::Option<std::string::String> { it.product } }
uses! { fn field(it: hasy::link::serial::Port) -> std::string::String { it.path } }
uses! { fn needs() where hasy::link::serial::Port: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy::link::serial::SerialLink as _; }
uses! { fn call(path: &str) -> std::result::Result<hasy::link::serial::SerialLink, hasy::link::LinkError> { <hasy::link::serial::SerialLink>::open(path) } }
uses! { fn needs() where hasy::link::serial::SerialLink: hasy::link::Link + std::marker::Send + std::marker::Unpin {} }
uses! { use hasy::link::serial::ports as _; }
uses! { fn call() -> std::vec::Vec<hasy::link::serial::Port> { hasy::link::serial::ports() } }
uses! { use hasy::link::sim as _; }
uses! { use hasy::link::sim::Fault as _; }
uses! { fn same(it: hasy::link::sim::Fault) -> hasy_hdl::sim::Fault { it } }
uses! { use hasy::link::sim::SimLink as _; }
uses! { fn call(build: hasy_golden::Build, fault: std::option::Option<hasy_hdl::sim::Fault>) -> hasy::link::sim::SimLink { <hasy::link::sim::SimLink>::in_process(build, fault) } }
uses! { fn call(build: hasy_golden::Build, fault: std::option::Option<hasy_hdl::sim::Fault>, verilator: &hasy_hdl::sim::Verilator, before_compiling: impl std::ops::FnOnce()) -> std::result::Result<hasy::link::sim::SimLink, hasy_hdl::sim::VerilatorError> { <hasy::link::sim::SimLink>::verilated(build, fault, verilator, before_compiling) } }
uses! { fn call<'this>(this: &'this mut hasy::link::sim::SimLink, bytes: &[u8]) -> std::result::Result<std::vec::Vec<u8>, hasy::link::LinkError> { <hasy::link::sim::SimLink>::transfer(this, bytes) } }
uses! { fn call<'this>(this: &'this mut hasy::link::sim::SimLink, vcd: impl std::io::Write + std::marker::Send + 'static) -> std::result::Result<(), hasy::link::LinkError> { <hasy::link::sim::SimLink>::record_pins(this, vcd) } }
uses! { fn needs() where hasy::link::sim::SimLink: hasy::link::Link + std::marker::Send + std::marker::Unpin {} }
uses! { use hasy::link::sim::Verilator as _; }
uses! { fn same(it: hasy::link::sim::Verilator) -> hasy_hdl::sim::Verilator { it } }
uses! { use hasy::link::sim::VerilatorError as _; }
uses! { fn same(it: hasy::link::sim::VerilatorError) -> hasy_hdl::sim::VerilatorError { it } }
uses! { use hasy::wave as _; }
uses! { use hasy::wave::LoadOptions as _; }
uses! { fn field(it: hasy::wave::LoadOptions) -> std::option::Option<usize> { it.frame } }
uses! { fn field(it: hasy::wave::LoadOptions) -> std::option::Option<usize> { it.frame_size } }
uses! { fn needs() where hasy::wave::LoadOptions: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy::wave::Wave as _; }
uses! { fn field(it: hasy::wave::Wave) -> hasy_golden::Spectrum { it.spectrum } }
uses! { fn field(it: hasy::wave::Wave) -> std::option::Option<hasy_golden::Waveform> { it.named } }
uses! { fn field(it: hasy::wave::Wave) -> std::vec::Vec<std::string::String> { it.notes } }
uses! { fn field(it: hasy::wave::Wave) -> std::vec::Vec<std::string::String> { it.warnings } }
uses! { fn needs() where hasy::wave::Wave: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy::wave::WaveError as _; }
uses! { fn call<'this>(this: &'this hasy::wave::WaveError) -> &'this hasy::wave::WaveErrorKind { <hasy::wave::WaveError>::kind(this) } }
uses! { fn needs() where hasy::wave::WaveError: std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} }
uses! { use hasy::wave::WaveErrorKind as _; }
uses! { fn make() -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::Directory {  } } }
uses! { fn make() -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::Empty {  } } }
uses! { fn make() -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::FileTooLarge {  } } }
uses! { fn make() -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::NoFrames {  } } }
uses! { fn make() -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::NoHeader {  } } }
uses! { fn make() -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::NotAFile {  } } }
uses! { fn make() -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::Terminal {  } } }
uses! { fn make() -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::Unrecognised {  } } }
uses! { fn make() -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::Workbook {  } } }
uses! { fn make(_0: hasy_golden::RangeError) -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::TooLoud { 0: _0 } } }
uses! { fn make(_0: std::io::Error) -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::Io { 0: _0 } } }
uses! { fn make(_0: std::string::String) -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::Damaged { 0: _0 } } }
uses! { fn make(_0: std::string::String) -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::Truncated { 0: _0 } } }
uses! { fn make(_0: std::string::String) -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::Unsupported { 0: _0 } } }
uses! { fn make(_0: usize) -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::NotFinite { 0: _0 } } }
uses! { fn make(_0: usize) -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::UnknownFrameSize { 0: _0 } } }
uses! { fn make(_frame: usize, _last: usize) -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::FramePastEnd { frame: _frame, last: _last } } }
uses! { fn make(_line: usize, _fault: std::string::String) -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::Row { line: _line, fault: _fault } } }
uses! { fn make(_nearest: std::option::Option<hasy_golden::Waveform>) -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::NotFound { nearest: _nearest } } }
uses! { fn make(_size: usize, _samples: usize) -> hasy::wave::WaveErrorKind { hasy::wave::WaveErrorKind::FrameSize { size: _size, samples: _samples } } }
uses! { fn needs() where hasy::wave::WaveErrorKind: std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} }
uses! { use hasy::wave::load as _; }
uses! { fn call(name_or_path: &std::ffi::OsStr, options: hasy::wave::LoadOptions) -> std::result::Result<hasy::wave::Wave, hasy::wave::WaveError> { hasy::wave::load(name_or_path, options) } }
uses! { use hasy::wave::write_csv as _; }
uses! { fn call(spectrum: &hasy_golden::Spectrum, out: impl std::io::Write) -> std::io::Result<()> { hasy::wave::write_csv(spectrum, out) } }
uses! { use hasy_golden::Build as _; }
uses! { const _: u32 = <hasy_golden::Build>::MAX_VOICES; }
uses! { fn call(this: hasy_golden::Build) -> [u32; 3] { <hasy_golden::Build>::periods_per_transform(this) } }
uses! { fn call(this: hasy_golden::Build) -> bool { <hasy_golden::Build>::folded(this) } }
uses! { fn call(this: hasy_golden::Build) -> f64 { <hasy_golden::Build>::sample_rate(this) } }
uses! { fn call(this: hasy_golden::Build) -> hasy_golden::Engine { <hasy_golden::Build>::engine(this) } }
uses! { fn call(this: hasy_golden::Build) -> hasy_golden::protocol::Features { <hasy_golden::Build>::features(this) } }
uses! { fn call(this: hasy_golden::Build) -> u32 { <hasy_golden::Build>::clocks_per_sample(this) } }
uses! { fn call(this: hasy_golden::Build) -> u32 { <hasy_golden::Build>::columns(this) } }
uses! { fn call(this: hasy_golden::Build) -> u32 { <hasy_golden::Build>::fold(this) } }
uses! { fn call(this: hasy_golden::Build) -> u32 { <hasy_golden::Build>::transform_cycles(this) } }
uses! { fn call(this: hasy_golden::Build) -> u32 { <hasy_golden::Build>::update_period(this) } }
uses! { fn call(this: hasy_golden::Build) -> u32 { <hasy_golden::Build>::voices(this) } }
uses! { fn call(this: hasy_golden::Build, clocks_per_sample: u32) -> std::result::Result<hasy_golden::Build, hasy_golden::RangeError> { <hasy_golden::Build>::with_clocks_per_sample(this, clocks_per_sample) } }
uses! { fn call(this: hasy_golden::Build, columns: u32) -> std::result::Result<hasy_golden::Build, hasy_golden::RangeError> { <hasy_golden::Build>::with_columns(this, columns) } }
uses! { fn call(this: hasy_golden::Build, engine: hasy_golden::Engine) -> hasy_golden::Build { <hasy_golden::Build>::with_engine(this, engine) } }
uses! { fn call(this: hasy_golden::Build, folded: bool) -> hasy_golden::Build { <hasy_golden::Build>::with_folded(this, folded) } }
uses! { fn call(this: hasy_golden::Build, hz: f64) -> std::result::Result<hasy_golden::Build, hasy_golden::RangeError> { <hasy_golden::Build>::with_sample_rate(this, hz) } }
uses! { fn call(this: hasy_golden::Build, voices: u32) -> std::result::Result<hasy_golden::Build, hasy_golden::RangeError> { <hasy_golden::Build>::with_voices(this, voices) } }
uses! { fn needs() where hasy_golden::Build: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Coefficient as _; }
uses! { const fn call(this: hasy_golden::Coefficient) -> i32 { <hasy_golden::Coefficient>::to_bits(this) } }
uses! { fn call(bits: i32) -> std::option::Option<hasy_golden::Coefficient> { <hasy_golden::Coefficient>::from_bits(bits) } }
uses! { fn call(value: f64) -> std::option::Option<hasy_golden::Coefficient> { <hasy_golden::Coefficient>::new(value) } }
uses! { fn needs() where hasy_golden::Coefficient: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Curve as _; }
uses! { fn make() -> hasy_golden::Curve { hasy_golden::Curve::Exponential {  } } }
uses! { fn make() -> hasy_golden::Curve { hasy_golden::Curve::Linear {  } } }
uses! { fn needs() where hasy_golden::Curve: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Engine as _; }
uses! { const _: &[hasy_golden::Engine] = <hasy_golden::Engine>::ALL; }
uses! { const _: () = assert!(hasy_golden::Engine::Columns as i64 == 1); }
uses! { const _: () = assert!(hasy_golden::Engine::Scan as i64 == 2); }
uses! { fn call(this: hasy_golden::Engine) -> &'static str { <hasy_golden::Engine>::name(this) } }
uses! { fn call(this: hasy_golden::Engine) -> u32 { <hasy_golden::Engine>::arithmetic_revision(this) } }
uses! { fn make() -> hasy_golden::Engine { hasy_golden::Engine::Columns {  } } }
uses! { fn make() -> hasy_golden::Engine { hasy_golden::Engine::Scan {  } } }
uses! { fn needs() where hasy_golden::Engine: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Follower as _; }
uses! { fn call(wave: &hasy_golden::Spectrum) -> std::result::Result<hasy_golden::Follower, hasy_golden::RangeError> { <hasy_golden::Follower>::new(wave) } }
uses! { fn field(it: hasy_golden::Follower) -> [hasy_golden::Harmonic<hasy_golden::Coefficient>; 512] { it.0 } }
uses! { fn make(_0: [hasy_golden::Harmonic<hasy_golden::Coefficient>; 512]) -> hasy_golden::Follower { hasy_golden::Follower { 0: _0 } } }
uses! { fn needs() where hasy_golden::Follower: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Following as _; }
uses! { fn every(it: hasy_golden::Following) { let (hasy_golden::Following::Ratio { .. } | hasy_golden::Following::Pitch { .. }) = it; } }
uses! { fn make(_0: hasy_golden::Sweep) -> hasy_golden::Following { hasy_golden::Following::Pitch { 0: _0 } } }
uses! { fn make(_0: hasy_golden::Sweep) -> hasy_golden::Following { hasy_golden::Following::Ratio { 0: _0 } } }
uses! { fn needs() where hasy_golden::Following: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Gain as _; }
uses! { const _: hasy_golden::Gain = <hasy_golden::Gain>::MUTE; }
uses! { const fn call(this: hasy_golden::Gain) -> u64 { <hasy_golden::Gain>::to_bits(this) } }
uses! { fn call(db: f64) -> std::result::Result<hasy_golden::Gain, hasy_golden::RangeError> { <hasy_golden::Gain>::from_db(db) } }
uses! { fn needs() where hasy_golden::Gain: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::HARMONICS as _; }
uses! { const _: usize = hasy_golden::HARMONICS; }
uses! { use hasy_golden::Harmonic as _; }
uses! { fn field<T>(it: hasy_golden::Harmonic<T>) -> T { it.a } }
uses! { fn field<T>(it: hasy_golden::Harmonic<T>) -> T { it.b } }
uses! { fn make<T>(_a: T, _b: T) -> hasy_golden::Harmonic<T> { hasy_golden::Harmonic { a: _a, b: _b } } }
uses! { fn needs<T>() where T: std::clone::Clone, hasy_golden::Harmonic<T>: std::clone::Clone {} fn has<T>() where T: std::clone::Clone, { needs::<T>() } }
uses! { fn needs<T>() where T: std::cmp::PartialEq, hasy_golden::Harmonic<T>: std::cmp::PartialEq {} fn has<T>() where T: std::cmp::PartialEq, { needs::<T>() } }
uses! { fn needs<T>() where T: std::default::Default, hasy_golden::Harmonic<T>: std::default::Default {} fn has<T>() where T: std::default::Default, { needs::<T>() } }
uses! { fn needs<T>() where T: std::fmt::Debug, hasy_golden::Harmonic<T>: std::fmt::Debug {} fn has<T>() where T: std::fmt::Debug, { needs::<T>() } }
uses! { fn needs<T>() where T: std::marker::Copy, hasy_golden::Harmonic<T>: std::marker::Copy {} fn has<T>() where T: std::marker::Copy, { needs::<T>() } }
uses! { fn needs<T>() where T: std::marker::Send, hasy_golden::Harmonic<T>: std::marker::Send {} fn has<T>() where T: std::marker::Send, { needs::<T>() } }
uses! { fn needs<T>() where T: std::marker::Sync, hasy_golden::Harmonic<T>: std::marker::Sync {} fn has<T>() where T: std::marker::Sync, { needs::<T>() } }
uses! { fn needs<T>() where T: std::marker::Unpin, hasy_golden::Harmonic<T>: std::marker::Unpin {} fn has<T>() where T: std::marker::Unpin, { needs::<T>() } }
uses! { fn needs<T>() where T: std::panic::RefUnwindSafe, hasy_golden::Harmonic<T>: std::panic::RefUnwindSafe {} fn has<T>() where T: std::panic::RefUnwindSafe, { needs::<T>() } }
uses! { fn needs<T>() where T: std::panic::UnwindSafe, hasy_golden::Harmonic<T>: std::panic::UnwindSafe {} fn has<T>() where T: std::panic::UnwindSafe, { needs::<T>() } }
uses! { use hasy_golden::Level as _; }
uses! { fn call(this: hasy_golden::Level) -> hasy_golden::protocol::Setting { <hasy_golden::Level>::setting(this) } }
uses! { fn call(this: hasy_golden::Level) -> u64 { <hasy_golden::Level>::to_bits(this) } }
uses! { fn make(_0: hasy_golden::Gain) -> hasy_golden::Level { hasy_golden::Level::Gain { 0: _0 } } }
uses! { fn make(_0: hasy_golden::Pitch) -> hasy_golden::Level { hasy_golden::Level::Pitch { 0: _0 } } }
uses! { fn make(_0: hasy_golden::Ratio) -> hasy_golden::Level { hasy_golden::Level::Ratio { 0: _0 } } }
uses! { fn needs() where hasy_golden::Level: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { fn needs() where hasy_golden::protocol::Change: std::convert::From<hasy_golden::Level> {} }
uses! { use hasy_golden::Lfo as _; }
uses! { const fn call(this: hasy_golden::Lfo) -> u64 { <hasy_golden::Lfo>::to_bits(this) } }
uses! { fn call(hz: f64, sample_rate: f64) -> std::result::Result<hasy_golden::Lfo, hasy_golden::RangeError> { <hasy_golden::Lfo>::new(hz, sample_rate) } }
uses! { fn call(this: hasy_golden::Lfo) -> f64 { <hasy_golden::Lfo>::one_way(this) } }
uses! { fn call(this: hasy_golden::Lfo, from: hasy_golden::Level, to: hasy_golden::Level, curve: hasy_golden::Curve) -> std::result::Result<std::vec::Vec<hasy_golden::protocol::Change>, hasy_golden::RangeError> { <hasy_golden::Lfo>::swing(this, from, to, curve) } }
uses! { fn needs() where hasy_golden::Lfo: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Mode as _; }
uses! { const _: &[hasy_golden::Mode] = <hasy_golden::Mode>::ALL; }
uses! { const _: () = assert!(hasy_golden::Mode::Hard as i64 == 1); }
uses! { const _: () = assert!(hasy_golden::Mode::Mirrored as i64 == 2); }
uses! { const _: () = assert!(hasy_golden::Mode::Off as i64 == 0); }
uses! { const _: () = assert!(hasy_golden::Mode::Pulsar as i64 == 3); }
uses! { fn call(this: hasy_golden::Mode) -> &'static str { <hasy_golden::Mode>::name(this) } }
uses! { fn call(this: hasy_golden::Mode, lead: f64) -> f64 { <hasy_golden::Mode>::fundamental(this, lead) } }
uses! { fn make() -> hasy_golden::Mode { hasy_golden::Mode::Hard {  } } }
uses! { fn make() -> hasy_golden::Mode { hasy_golden::Mode::Mirrored {  } } }
uses! { fn make() -> hasy_golden::Mode { hasy_golden::Mode::Off {  } } }
uses! { fn make() -> hasy_golden::Mode { hasy_golden::Mode::Pulsar {  } } }
uses! { fn needs() where hasy_golden::Mode: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Motion as _; }
uses! { const _: &[hasy_golden::Motion] = <hasy_golden::Motion>::ALL; }
uses! { fn call(this: hasy_golden::Motion) -> &'static str { <hasy_golden::Motion>::name(this) } }
uses! { fn call(this: hasy_golden::Motion) -> hasy_golden::protocol::Features { <hasy_golden::Motion>::needs(this) } }
uses! { fn make() -> hasy_golden::Motion { hasy_golden::Motion::Smooth {  } } }
uses! { fn make() -> hasy_golden::Motion { hasy_golden::Motion::Stepped {  } } }
uses! { fn needs() where hasy_golden::Motion: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Patch as _; }
uses! { const _: u32 = <hasy_golden::Patch>::MAX_SAMPLES; }
uses! { fn call(wave: hasy_golden::Spectrum, samples: u32) -> hasy_golden::Patch { <hasy_golden::Patch>::new(wave, samples) } }
uses! { fn call<'this>(this: &'this hasy_golden::Patch) -> bool { <hasy_golden::Patch>::moves(this) } }
uses! { fn call<'this>(this: &'this hasy_golden::Patch, sample: u32) -> f64 { <hasy_golden::Patch>::lead_at(this, sample) } }
uses! { fn call<'this>(this: &'this hasy_golden::Patch, sample: u32) -> f64 { <hasy_golden::Patch>::ratio_at(this, sample) } }
uses! { fn call<'this>(this: &'this hasy_golden::Patch, sample_rate: f64) -> std::result::Result<(), hasy_golden::RangeError> { <hasy_golden::Patch>::check(this, sample_rate) } }
uses! { fn call<'this>(this: &'this hasy_golden::Patch, sample_rate: f64) -> std::result::Result<std::vec::Vec<hasy_golden::protocol::Event>, hasy_golden::RangeError> { <hasy_golden::Patch>::events(this, sample_rate) } }
uses! { fn field(it: hasy_golden::Patch) -> f64 { it.gain_db } }
uses! { fn field(it: hasy_golden::Patch) -> hasy_golden::Curve { it.curve } }
uses! { fn field(it: hasy_golden::Patch) -> hasy_golden::Following { it.following } }
uses! { fn field(it: hasy_golden::Patch) -> hasy_golden::Mode { it.mode } }
uses! { fn field(it: hasy_golden::Patch) -> hasy_golden::Motion { it.motion } }
uses! { fn field(it: hasy_golden::Patch) -> hasy_golden::Spectrum { it.wave } }
uses! { fn field(it: hasy_golden::Patch) -> hasy_golden::Sweep { it.lead } }
uses! { fn field(it: hasy_golden::Patch) -> std::option::Option<f64> { it.lfo_hz } }
uses! { fn field(it: hasy_golden::Patch) -> u32 { it.samples } }
uses! { fn needs() where hasy_golden::Patch: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Pitch as _; }
uses! { const fn call(this: hasy_golden::Pitch) -> u64 { <hasy_golden::Pitch>::to_bits(this) } }
uses! { fn call(hz: f64, sample_rate: f64) -> std::result::Result<hasy_golden::Pitch, hasy_golden::RangeError> { <hasy_golden::Pitch>::new(hz, sample_rate) } }
uses! { fn needs() where hasy_golden::Pitch: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::RangeError as _; }
uses! { fn needs() where hasy_golden::RangeError: std::clone::Clone + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Ratio as _; }
uses! { const _: hasy_golden::Ratio = <hasy_golden::Ratio>::MIN; }
uses! { const _: hasy_golden::Ratio = <hasy_golden::Ratio>::ONE; }
uses! { const fn call(this: hasy_golden::Ratio) -> u64 { <hasy_golden::Ratio>::to_bits(this) } }
uses! { fn call(ratio: f64) -> std::result::Result<hasy_golden::Ratio, hasy_golden::RangeError> { <hasy_golden::Ratio>::new(ratio) } }
uses! { fn needs() where hasy_golden::Ratio: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Sample as _; }
uses! { const fn call(bits: i32) -> hasy_golden::Sample { <hasy_golden::Sample>::from_bits(bits) } }
uses! { const fn call(this: hasy_golden::Sample) -> i32 { <hasy_golden::Sample>::to_bits(this) } }
uses! { fn call(this: hasy_golden::Sample) -> f64 { <hasy_golden::Sample>::to_f64(this) } }
uses! { fn needs() where hasy_golden::Sample: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Spectrum as _; }
uses! { fn same(it: hasy_golden::Spectrum) -> [hasy_golden::Harmonic; 512] { it } }
uses! { use hasy_golden::Sweep as _; }
uses! { fn call(this: hasy_golden::Sweep) -> bool { <hasy_golden::Sweep>::is_steady(this) } }
uses! { fn call(this: hasy_golden::Sweep, progress: f64, curve: hasy_golden::Curve) -> f64 { <hasy_golden::Sweep>::at(this, progress, curve) } }
uses! { fn call(value: f64) -> hasy_golden::Sweep { <hasy_golden::Sweep>::steady(value) } }
uses! { fn field(it: hasy_golden::Sweep) -> f64 { it.from } }
uses! { fn field(it: hasy_golden::Sweep) -> f64 { it.to } }
uses! { fn make(_from: f64, _to: f64) -> hasy_golden::Sweep { hasy_golden::Sweep { from: _from, to: _to } } }
uses! { fn needs() where hasy_golden::Sweep: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::Waveform as _; }
uses! { const _: &[hasy_golden::Waveform] = <hasy_golden::Waveform>::ALL; }
uses! { fn call(this: hasy_golden::Waveform) -> &'static str { <hasy_golden::Waveform>::name(this) } }
uses! { fn call(this: hasy_golden::Waveform) -> hasy_golden::Spectrum { <hasy_golden::Waveform>::spectrum(this) } }
uses! { fn make() -> hasy_golden::Waveform { hasy_golden::Waveform::Cosine {  } } }
uses! { fn make() -> hasy_golden::Waveform { hasy_golden::Waveform::Heart {  } } }
uses! { fn make() -> hasy_golden::Waveform { hasy_golden::Waveform::Pulse {  } } }
uses! { fn make() -> hasy_golden::Waveform { hasy_golden::Waveform::Sandstorm {  } } }
uses! { fn make() -> hasy_golden::Waveform { hasy_golden::Waveform::Saw {  } } }
uses! { fn make() -> hasy_golden::Waveform { hasy_golden::Waveform::Sine {  } } }
uses! { fn make() -> hasy_golden::Waveform { hasy_golden::Waveform::Square {  } } }
uses! { fn make() -> hasy_golden::Waveform { hasy_golden::Waveform::Triangle {  } } }
uses! { fn needs() where hasy_golden::Waveform: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::analytic as _; }
uses! { use hasy_golden::analytic::oscillator as _; }
uses! { fn call(waveform: hasy_golden::Waveform, build: hasy_golden::Build, motion: hasy_golden::Motion) -> std::option::Option<hasy_golden::float::Oscillator> { hasy_golden::analytic::oscillator(waveform, build, motion) } }
uses! { use hasy_golden::analytic::render as _; }
uses! { fn call(waveform: hasy_golden::Waveform, patch: &hasy_golden::Patch, build: hasy_golden::Build) -> std::option::Option<impl std::iter::Iterator<Item = f64> + use<>> { hasy_golden::analytic::render(waveform, patch, build) } }
uses! { use hasy_golden::analytic::transform as _; }
uses! { fn call(waveform: hasy_golden::Waveform, mode: hasy_golden::Mode, ratio: f64) -> std::option::Option<hasy_golden::Spectrum> { hasy_golden::analytic::transform(waveform, mode, ratio) } }
uses! { use hasy_golden::fixed as _; }
uses! { use hasy_golden::fixed::Oscillator as _; }
uses! { const _: usize = <hasy_golden::fixed::Oscillator>::BLOCK; }
uses! { fn call(build: hasy_golden::Build) -> hasy_golden::fixed::Oscillator { <hasy_golden::fixed::Oscillator>::new(build) } }
uses! { fn call(build: hasy_golden::Build, motion: hasy_golden::Motion) -> hasy_golden::fixed::Oscillator { <hasy_golden::fixed::Oscillator>::with_motion(build, motion) } }
uses! { fn call<'this>(this: &'this mut hasy_golden::fixed::Oscillator) -> hasy_golden::fixed::Output { <hasy_golden::fixed::Oscillator>::next_sample(this) } }
uses! { fn call<'this>(this: &'this mut hasy_golden::fixed::Oscillator, bank: hasy_golden::protocol::Bank, follower: &hasy_golden::Follower) { <hasy_golden::fixed::Oscillator>::load(this, bank, follower) } }
uses! { fn call<'this>(this: &'this mut hasy_golden::fixed::Oscillator, count: usize) -> std::vec::Vec<hasy_golden::fixed::Output> { <hasy_golden::fixed::Oscillator>::next_samples(this, count) } }
uses! { fn call<'this>(this: &'this mut hasy_golden::fixed::Oscillator, event: hasy_golden::protocol::Event) { <hasy_golden::fixed::Oscillator>::queue(this, event) } }
uses! { fn call<'this>(this: &'this mut hasy_golden::fixed::Oscillator, voice: u8, bank: hasy_golden::protocol::Bank, follower: &hasy_golden::Follower) { <hasy_golden::fixed::Oscillator>::load_voice(this, voice, bank, follower) } }
uses! { fn needs() where hasy_golden::fixed::Oscillator: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::fixed::Output as _; }
uses! { fn field(it: hasy_golden::fixed::Output) -> bool { it.clipped } }
uses! { fn field(it: hasy_golden::fixed::Output) -> hasy_golden::Sample { it.sample } }
uses! { fn field(it: hasy_golden::fixed::Output) -> u8 { it.late_steps } }
uses! { fn needs() where hasy_golden::fixed::Output: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::fixed::Synced as _; }
uses! { fn call<'this>(this: &'this hasy_golden::fixed::Synced) -> bool { <hasy_golden::fixed::Synced>::saturated(this) } }
uses! { fn call<'this>(this: &'this hasy_golden::fixed::Synced) -> hasy_golden::Spectrum { <hasy_golden::fixed::Synced>::to_spectrum(this) } }
uses! { fn needs() where hasy_golden::fixed::Synced: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::fixed::render as _; }
uses! { fn call(patch: &hasy_golden::Patch, build: hasy_golden::Build) -> std::result::Result<impl std::iter::Iterator<Item = hasy_golden::fixed::Output> + use<>, hasy_golden::RangeError> { hasy_golden::fixed::render(patch, build) } }
uses! { use hasy_golden::fixed::transform as _; }
uses! { fn call(engine: hasy_golden::Engine, follower: &hasy_golden::Follower, mode: hasy_golden::Mode, ratio: hasy_golden::Ratio) -> hasy_golden::fixed::Synced { hasy_golden::fixed::transform(engine, follower, mode, ratio) } }
uses! { use hasy_golden::float as _; }
uses! { use hasy_golden::float::Oscillator as _; }
uses! { fn call(build: hasy_golden::Build, motion: hasy_golden::Motion) -> hasy_golden::float::Oscillator { <hasy_golden::float::Oscillator>::new(build, motion) } }
uses! { fn call<'this>(this: &'this mut hasy_golden::float::Oscillator) -> f64 { <hasy_golden::float::Oscillator>::next_sample(this) } }
uses! { fn call<'this>(this: &'this mut hasy_golden::float::Oscillator, event: hasy_golden::protocol::Event) { <hasy_golden::float::Oscillator>::queue(this, event) } }
uses! { fn call<'this>(this: &'this mut hasy_golden::float::Oscillator, voice: u8, bank: hasy_golden::protocol::Bank, wave: &hasy_golden::Spectrum) { <hasy_golden::float::Oscillator>::load_voice(this, voice, bank, wave) } }
uses! { fn needs() where hasy_golden::float::Oscillator: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::float::render as _; }
uses! { fn call(patch: &hasy_golden::Patch, build: hasy_golden::Build) -> impl std::iter::Iterator<Item = f64> + use<> { hasy_golden::float::render(patch, build) } }
uses! { use hasy_golden::float::transform as _; }
uses! { fn call(wave: &hasy_golden::Spectrum, mode: hasy_golden::Mode, ratio: f64) -> hasy_golden::Spectrum { hasy_golden::float::transform(wave, mode, ratio) } }
uses! { use hasy_golden::protocol as _; }
uses! { use hasy_golden::protocol::Bank as _; }
uses! { const _: () = assert!(hasy_golden::protocol::Bank::First as i64 == 0); }
uses! { const _: () = assert!(hasy_golden::protocol::Bank::Second as i64 == 1); }
uses! { fn every(it: hasy_golden::protocol::Bank) { let (hasy_golden::protocol::Bank::First { .. } | hasy_golden::protocol::Bank::Second { .. }) = it; } }
uses! { fn make() -> hasy_golden::protocol::Bank { hasy_golden::protocol::Bank::First {  } } }
uses! { fn make() -> hasy_golden::protocol::Bank { hasy_golden::protocol::Bank::Second {  } } }
uses! { fn needs() where hasy_golden::protocol::Bank: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::protocol::Change as _; }
uses! { fn call(this: hasy_golden::protocol::Change) -> hasy_golden::protocol::Features { <hasy_golden::protocol::Change>::needs(this) } }
uses! { fn call(this: hasy_golden::protocol::Change) -> std::option::Option<hasy_golden::protocol::Setting> { <hasy_golden::protocol::Change>::setting(this) } }
uses! { fn make() -> hasy_golden::protocol::Change { hasy_golden::protocol::Change::ResetPhase {  } } }
uses! { fn make(_0: hasy_golden::Gain) -> hasy_golden::protocol::Change { hasy_golden::protocol::Change::Gain { 0: _0 } } }
uses! { fn make(_0: hasy_golden::Level) -> hasy_golden::protocol::Change { hasy_golden::protocol::Change::End { 0: _0 } } }
uses! { fn make(_0: hasy_golden::Level) -> hasy_golden::protocol::Change { hasy_golden::protocol::Change::Home { 0: _0 } } }
uses! { fn make(_0: hasy_golden::Lfo) -> hasy_golden::protocol::Change { hasy_golden::protocol::Change::Lfo { 0: _0 } } }
uses! { fn make(_0: hasy_golden::Mode) -> hasy_golden::protocol::Change { hasy_golden::protocol::Change::Mode { 0: _0 } } }
uses! { fn make(_0: hasy_golden::Pitch) -> hasy_golden::protocol::Change { hasy_golden::protocol::Change::Pitch { 0: _0 } } }
uses! { fn make(_0: hasy_golden::Ratio) -> hasy_golden::protocol::Change { hasy_golden::protocol::Change::Ratio { 0: _0 } } }
uses! { fn make(_0: hasy_golden::protocol::Bank) -> hasy_golden::protocol::Change { hasy_golden::protocol::Change::Bank { 0: _0 } } }
uses! { fn make(_0: hasy_golden::protocol::Setting, _1: hasy_golden::protocol::Glide) -> hasy_golden::protocol::Change { hasy_golden::protocol::Change::Glide { 0: _0, 1: _1 } } }
uses! { fn make(_0: hasy_golden::protocol::Setting, _1: hasy_golden::protocol::Glide) -> hasy_golden::protocol::Change { hasy_golden::protocol::Change::Swing { 0: _0, 1: _1 } } }
uses! { fn make(_0: u16) -> hasy_golden::protocol::Change { hasy_golden::protocol::Change::Instrument { 0: _0 } } }
uses! { fn needs() where hasy_golden::protocol::Change: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::convert::From<hasy_golden::Level> + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { fn needs() where hasy_golden::protocol::Change: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::protocol::EVENTS_PER_SAMPLE as _; }
uses! { const _: usize = hasy_golden::protocol::EVENTS_PER_SAMPLE; }
uses! { use hasy_golden::protocol::Event as _; }
uses! { const _: usize = <hasy_golden::protocol::Event>::WORDS; }
uses! { fn call(change: hasy_golden::protocol::Change) -> hasy_golden::protocol::Event { <hasy_golden::protocol::Event>::immediate(change) } }
uses! { fn call(this: hasy_golden::protocol::Event) -> [u32; 4] { <hasy_golden::protocol::Event>::to_words(this) } }
uses! { fn call(this: hasy_golden::protocol::Event, voice: u8) -> hasy_golden::protocol::Event { <hasy_golden::protocol::Event>::for_voice(this, voice) } }
uses! { fn call(time: u32, change: hasy_golden::protocol::Change) -> hasy_golden::protocol::Event { <hasy_golden::protocol::Event>::at(time, change) } }
uses! { fn field(it: hasy_golden::protocol::Event) -> hasy_golden::protocol::Change { it.change } }
uses! { fn field(it: hasy_golden::protocol::Event) -> std::option::Option<u32> { it.time } }
uses! { fn field(it: hasy_golden::protocol::Event) -> u8 { it.voice } }
uses! { fn needs() where hasy_golden::protocol::Event: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::protocol::Features as _; }
uses! { const _: hasy_golden::protocol::Features = <hasy_golden::protocol::Features>::INSTRUMENT; }
uses! { const _: hasy_golden::protocol::Features = <hasy_golden::protocol::Features>::LFO; }
uses! { const _: hasy_golden::protocol::Features = <hasy_golden::protocol::Features>::NONE; }
uses! { const _: hasy_golden::protocol::Features = <hasy_golden::protocol::Features>::RAMPS; }
uses! { const _: hasy_golden::protocol::Features = <hasy_golden::protocol::Features>::SMOOTH; }
uses! { const fn call(this: hasy_golden::protocol::Features) -> u32 { <hasy_golden::protocol::Features>::to_bits(this) } }
uses! { fn call(bits: u32) -> hasy_golden::protocol::Features { <hasy_golden::protocol::Features>::from_bits(bits) } }
uses! { fn call(this: hasy_golden::protocol::Features) -> impl std::iter::Iterator<Item = &'static str> { <hasy_golden::protocol::Features>::names(this) } }
uses! { fn call(this: hasy_golden::protocol::Features, others: hasy_golden::protocol::Features) -> bool { <hasy_golden::protocol::Features>::contains(this, others) } }
uses! { fn call(this: hasy_golden::protocol::Features, others: hasy_golden::protocol::Features) -> hasy_golden::protocol::Features { <hasy_golden::protocol::Features>::without(this, others) } }
uses! { fn needs() where hasy_golden::protocol::Features: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::ops::BitOr + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::protocol::Glide as _; }
uses! { fn call(curve: hasy_golden::Curve, step: i64) -> std::option::Option<hasy_golden::protocol::Glide> { <hasy_golden::protocol::Glide>::new(curve, step) } }
uses! { fn call(from: u64, to: u64, samples: u32, curve: hasy_golden::Curve) -> std::option::Option<hasy_golden::protocol::Glide> { <hasy_golden::protocol::Glide>::between(from, to, samples, curve) } }
uses! { fn call(this: hasy_golden::protocol::Glide) -> hasy_golden::Curve { <hasy_golden::protocol::Glide>::curve(this) } }
uses! { fn call(this: hasy_golden::protocol::Glide) -> i64 { <hasy_golden::protocol::Glide>::step(this) } }
uses! { fn needs() where hasy_golden::protocol::Glide: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::protocol::INSTRUMENT_REVISION as _; }
uses! { const _: u32 = hasy_golden::protocol::INSTRUMENT_REVISION; }
uses! { use hasy_golden::protocol::MAGIC as _; }
uses! { const _: u32 = hasy_golden::protocol::MAGIC; }
uses! { use hasy_golden::protocol::MOTION_REVISION as _; }
uses! { const _: u32 = hasy_golden::protocol::MOTION_REVISION; }
uses! { use hasy_golden::protocol::Setting as _; }
uses! { const _: () = assert!(hasy_golden::protocol::Setting::Gain as i64 == 2); }
uses! { const _: () = assert!(hasy_golden::protocol::Setting::Pitch as i64 == 0); }
uses! { const _: () = assert!(hasy_golden::protocol::Setting::Ratio as i64 == 1); }
uses! { fn make() -> hasy_golden::protocol::Setting { hasy_golden::protocol::Setting::Gain {  } } }
uses! { fn make() -> hasy_golden::protocol::Setting { hasy_golden::protocol::Setting::Pitch {  } } }
uses! { fn make() -> hasy_golden::protocol::Setting { hasy_golden::protocol::Setting::Ratio {  } } }
uses! { fn needs() where hasy_golden::protocol::Setting: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::protocol::VERSION as _; }
uses! { const _: u32 = hasy_golden::protocol::VERSION; }
uses! { use hasy_golden::protocol::extend_capture_crc as _; }
uses! { fn call(crc: u32, sample: hasy_golden::Sample) -> u32 { hasy_golden::protocol::extend_capture_crc(crc, sample) } }
uses! { use hasy_golden::protocol::frame as _; }
uses! { use hasy_golden::protocol::frame::FILL as _; }
uses! { const _: u8 = hasy_golden::protocol::frame::FILL; }
uses! { use hasy_golden::protocol::frame::MAX_WORDS as _; }
uses! { const _: usize = hasy_golden::protocol::frame::MAX_WORDS; }
uses! { use hasy_golden::protocol::frame::MIN_CLOCKS_PER_SPI_BIT as _; }
uses! { const _: u32 = hasy_golden::protocol::frame::MIN_CLOCKS_PER_SPI_BIT; }
uses! { use hasy_golden::protocol::frame::READ as _; }
uses! { const _: u8 = hasy_golden::protocol::frame::READ; }
uses! { use hasy_golden::protocol::frame::ReplyError as _; }
uses! { fn make() -> hasy_golden::protocol::frame::ReplyError { hasy_golden::protocol::frame::ReplyError::Corrupt {  } } }
uses! { fn make() -> hasy_golden::protocol::frame::ReplyError { hasy_golden::protocol::frame::ReplyError::Incomplete {  } } }
uses! { fn make() -> hasy_golden::protocol::frame::ReplyError { hasy_golden::protocol::frame::ReplyError::Missing {  } } }
uses! { fn make() -> hasy_golden::protocol::frame::ReplyError { hasy_golden::protocol::frame::ReplyError::Refused {  } } }
uses! { fn make() -> hasy_golden::protocol::frame::ReplyError { hasy_golden::protocol::frame::ReplyError::RequestCorrupt {  } } }
uses! { fn needs() where hasy_golden::protocol::frame::ReplyError: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::protocol::frame::Request as _; }
uses! { fn call(address: u32, count: usize) -> hasy_golden::protocol::frame::Request { <hasy_golden::protocol::frame::Request>::read(address, count) } }
uses! { fn call(address: u32, words: &[u32]) -> hasy_golden::protocol::frame::Request { <hasy_golden::protocol::frame::Request>::write(address, words) } }
uses! { fn call<'this>(this: &'this hasy_golden::protocol::frame::Request) -> &'this [u8] { <hasy_golden::protocol::frame::Request>::bytes(this) } }
uses! { fn call<'this>(this: &'this hasy_golden::protocol::frame::Request) -> usize { <hasy_golden::protocol::frame::Request>::reply_len(this) } }
uses! { fn call<'this>(this: &'this hasy_golden::protocol::frame::Request) -> usize { <hasy_golden::protocol::frame::Request>::turnaround(this) } }
uses! { fn call<'this>(this: &'this hasy_golden::protocol::frame::Request, received: &[u8]) -> std::result::Result<std::vec::Vec<u32>, hasy_golden::protocol::frame::ReplyError> { <hasy_golden::protocol::frame::Request>::parse_reply(this, received) } }
uses! { fn needs() where hasy_golden::protocol::frame::Request: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::protocol::frame::Status as _; }
uses! { const _: () = assert!(hasy_golden::protocol::frame::Status::Corrupt as i64 == 195); }
uses! { const _: () = assert!(hasy_golden::protocol::frame::Status::Ok as i64 == 165); }
uses! { const _: () = assert!(hasy_golden::protocol::frame::Status::Refused as i64 == 150); }
uses! { fn make() -> hasy_golden::protocol::frame::Status { hasy_golden::protocol::frame::Status::Corrupt {  } } }
uses! { fn make() -> hasy_golden::protocol::frame::Status { hasy_golden::protocol::frame::Status::Ok {  } } }
uses! { fn make() -> hasy_golden::protocol::frame::Status { hasy_golden::protocol::frame::Status::Refused {  } } }
uses! { fn needs() where hasy_golden::protocol::frame::Status: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::protocol::frame::UART_BAUD as _; }
uses! { const _: u32 = hasy_golden::protocol::frame::UART_BAUD; }
uses! { use hasy_golden::protocol::frame::UART_BREAK_BITS as _; }
uses! { const _: u32 = hasy_golden::protocol::frame::UART_BREAK_BITS; }
uses! { use hasy_golden::protocol::frame::UART_GAP as _; }
uses! { const _: std::time::Duration = hasy_golden::protocol::frame::UART_GAP; }
uses! { use hasy_golden::protocol::frame::WRITE as _; }
uses! { const _: u8 = hasy_golden::protocol::frame::WRITE; }
uses! { use hasy_golden::protocol::map as _; }
uses! { use hasy_golden::protocol::map::ARITHMETIC_REVISION as _; }
uses! { const _: u32 = hasy_golden::protocol::map::ARITHMETIC_REVISION; }
uses! { use hasy_golden::protocol::map::Access as _; }
uses! { fn every(it: hasy_golden::protocol::map::Access) { let (hasy_golden::protocol::map::Access::ReadOnly { .. } | hasy_golden::protocol::map::Access::ReadWrite { .. }) = it; } }
uses! { fn make() -> hasy_golden::protocol::map::Access { hasy_golden::protocol::map::Access::ReadOnly {  } } }
uses! { fn make() -> hasy_golden::protocol::map::Access { hasy_golden::protocol::map::Access::ReadWrite {  } } }
uses! { fn needs() where hasy_golden::protocol::map::Access: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::protocol::map::BAD_EVENTS as _; }
uses! { const _: u32 = hasy_golden::protocol::map::BAD_EVENTS; }
uses! { use hasy_golden::protocol::map::BAKED_INSTRUMENT as _; }
uses! { const _: u32 = hasy_golden::protocol::map::BAKED_INSTRUMENT; }
uses! { use hasy_golden::protocol::map::BANK as _; }
uses! { const _: u32 = hasy_golden::protocol::map::BANK; }
uses! { use hasy_golden::protocol::map::BANKS_IN_USE as _; }
uses! { const _: u32 = hasy_golden::protocol::map::BANKS_IN_USE; }
uses! { use hasy_golden::protocol::map::CAPTURE as _; }
uses! { const _: u32 = hasy_golden::protocol::map::CAPTURE; }
uses! { use hasy_golden::protocol::map::CAPTURE_COUNT as _; }
uses! { const _: u32 = hasy_golden::protocol::map::CAPTURE_COUNT; }
uses! { use hasy_golden::protocol::map::CAPTURE_CRC as _; }
uses! { const _: u32 = hasy_golden::protocol::map::CAPTURE_CRC; }
uses! { use hasy_golden::protocol::map::CAPTURE_DEPTH as _; }
uses! { const _: u32 = hasy_golden::protocol::map::CAPTURE_DEPTH; }
uses! { use hasy_golden::protocol::map::CAPTURE_LIMIT as _; }
uses! { const _: u32 = hasy_golden::protocol::map::CAPTURE_LIMIT; }
uses! { use hasy_golden::protocol::map::CLIPPED as _; }
uses! { const _: u32 = hasy_golden::protocol::map::CLIPPED; }
uses! { use hasy_golden::protocol::map::CLOCKS_PER_SAMPLE as _; }
uses! { const _: u32 = hasy_golden::protocol::map::CLOCKS_PER_SAMPLE; }
uses! { use hasy_golden::protocol::map::COLUMNS as _; }
uses! { const _: u32 = hasy_golden::protocol::map::COLUMNS; }
uses! { use hasy_golden::protocol::map::ENABLED as _; }
uses! { const _: u32 = hasy_golden::protocol::map::ENABLED; }
uses! { use hasy_golden::protocol::map::ENGINE as _; }
uses! { const _: u32 = hasy_golden::protocol::map::ENGINE; }
uses! { use hasy_golden::protocol::map::EVENTS as _; }
uses! { const _: u32 = hasy_golden::protocol::map::EVENTS; }
uses! { use hasy_golden::protocol::map::EVENT_DEPTH as _; }
uses! { const _: u32 = hasy_golden::protocol::map::EVENT_DEPTH; }
uses! { use hasy_golden::protocol::map::EVENT_HEAD as _; }
uses! { const _: u32 = hasy_golden::protocol::map::EVENT_HEAD; }
uses! { use hasy_golden::protocol::map::EVENT_TAIL as _; }
uses! { const _: u32 = hasy_golden::protocol::map::EVENT_TAIL; }
uses! { use hasy_golden::protocol::map::FEATURES as _; }
uses! { const _: u32 = hasy_golden::protocol::map::FEATURES; }
uses! { use hasy_golden::protocol::map::FOLD as _; }
uses! { const _: u32 = hasy_golden::protocol::map::FOLD; }
uses! { use hasy_golden::protocol::map::FOLLOWER as _; }
uses! { const _: u32 = hasy_golden::protocol::map::FOLLOWER; }
uses! { use hasy_golden::protocol::map::FOLLOWER_BANK_STRIDE as _; }
uses! { const _: u32 = hasy_golden::protocol::map::FOLLOWER_BANK_STRIDE; }
uses! { use hasy_golden::protocol::map::FOLLOWER_VOICE_STRIDE as _; }
uses! { const _: u32 = hasy_golden::protocol::map::FOLLOWER_VOICE_STRIDE; }
uses! { use hasy_golden::protocol::map::FRAME_ERRORS as _; }
uses! { const _: u32 = hasy_golden::protocol::map::FRAME_ERRORS; }
uses! { use hasy_golden::protocol::map::GAIN_ACTION as _; }
uses! { const _: u32 = hasy_golden::protocol::map::GAIN_ACTION; }
uses! { use hasy_golden::protocol::map::GAIN_HIGH as _; }
uses! { const _: u32 = hasy_golden::protocol::map::GAIN_HIGH; }
uses! { use hasy_golden::protocol::map::GAIN_LOW as _; }
uses! { const _: u32 = hasy_golden::protocol::map::GAIN_LOW; }
uses! { use hasy_golden::protocol::map::GAIN_STEP_HIGH as _; }
uses! { const _: u32 = hasy_golden::protocol::map::GAIN_STEP_HIGH; }
uses! { use hasy_golden::protocol::map::GAIN_STEP_LOW as _; }
uses! { const _: u32 = hasy_golden::protocol::map::GAIN_STEP_LOW; }
uses! { use hasy_golden::protocol::map::HARMONICS as _; }
uses! { const _: u32 = hasy_golden::protocol::map::HARMONICS; }
uses! { use hasy_golden::protocol::map::I2S_ERRORS as _; }
uses! { const _: u32 = hasy_golden::protocol::map::I2S_ERRORS; }
uses! { use hasy_golden::protocol::map::INSTRUMENT as _; }
uses! { const _: u32 = hasy_golden::protocol::map::INSTRUMENT; }
uses! { use hasy_golden::protocol::map::INSTRUMENT_REVISION as _; }
uses! { const _: u32 = hasy_golden::protocol::map::INSTRUMENT_REVISION; }
uses! { use hasy_golden::protocol::map::LATE_EVENTS as _; }
uses! { const _: u32 = hasy_golden::protocol::map::LATE_EVENTS; }
uses! { use hasy_golden::protocol::map::LATE_STEPS as _; }
uses! { const _: u32 = hasy_golden::protocol::map::LATE_STEPS; }
uses! { use hasy_golden::protocol::map::MAGIC as _; }
uses! { const _: u32 = hasy_golden::protocol::map::MAGIC; }
uses! { use hasy_golden::protocol::map::MODE as _; }
uses! { const _: u32 = hasy_golden::protocol::map::MODE; }
uses! { use hasy_golden::protocol::map::MOTION_REVISION as _; }
uses! { const _: u32 = hasy_golden::protocol::map::MOTION_REVISION; }
uses! { use hasy_golden::protocol::map::PITCH_ACTION as _; }
uses! { const _: u32 = hasy_golden::protocol::map::PITCH_ACTION; }
uses! { use hasy_golden::protocol::map::PITCH_HIGH as _; }
uses! { const _: u32 = hasy_golden::protocol::map::PITCH_HIGH; }
uses! { use hasy_golden::protocol::map::PITCH_LOW as _; }
uses! { const _: u32 = hasy_golden::protocol::map::PITCH_LOW; }
uses! { use hasy_golden::protocol::map::PITCH_STEP_HIGH as _; }
uses! { const _: u32 = hasy_golden::protocol::map::PITCH_STEP_HIGH; }
uses! { use hasy_golden::protocol::map::PITCH_STEP_LOW as _; }
uses! { const _: u32 = hasy_golden::protocol::map::PITCH_STEP_LOW; }
uses! { use hasy_golden::protocol::map::PROTOCOL_VERSION as _; }
uses! { const _: u32 = hasy_golden::protocol::map::PROTOCOL_VERSION; }
uses! { use hasy_golden::protocol::map::QUEUED_INSTRUMENT as _; }
uses! { const _: u32 = hasy_golden::protocol::map::QUEUED_INSTRUMENT; }
uses! { use hasy_golden::protocol::map::RATIO_ACTION as _; }
uses! { const _: u32 = hasy_golden::protocol::map::RATIO_ACTION; }
uses! { use hasy_golden::protocol::map::RATIO_HIGH as _; }
uses! { const _: u32 = hasy_golden::protocol::map::RATIO_HIGH; }
uses! { use hasy_golden::protocol::map::RATIO_LOW as _; }
uses! { const _: u32 = hasy_golden::protocol::map::RATIO_LOW; }
uses! { use hasy_golden::protocol::map::RATIO_STEP_HIGH as _; }
uses! { const _: u32 = hasy_golden::protocol::map::RATIO_STEP_HIGH; }
uses! { use hasy_golden::protocol::map::RATIO_STEP_LOW as _; }
uses! { const _: u32 = hasy_golden::protocol::map::RATIO_STEP_LOW; }
uses! { use hasy_golden::protocol::map::REGISTERS as _; }
uses! { const _: &[hasy_golden::protocol::map::Register] = hasy_golden::protocol::map::REGISTERS; }
uses! { use hasy_golden::protocol::map::RUN as _; }
uses! { const _: u32 = hasy_golden::protocol::map::RUN; }
uses! { use hasy_golden::protocol::map::Register as _; }
uses! { fn field(it: hasy_golden::protocol::map::Register) -> &'static str { it.meaning } }
uses! { fn field(it: hasy_golden::protocol::map::Register) -> &'static str { it.name } }
uses! { fn field(it: hasy_golden::protocol::map::Register) -> hasy_golden::protocol::map::Access { it.access } }
uses! { fn field(it: hasy_golden::protocol::map::Register) -> u32 { it.address } }
uses! { fn needs() where hasy_golden::protocol::map::Register: std::clone::Clone + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_golden::protocol::map::SAMPLE_RATE as _; }
uses! { const _: u32 = hasy_golden::protocol::map::SAMPLE_RATE; }
uses! { use hasy_golden::protocol::map::SCRATCH as _; }
uses! { const _: u32 = hasy_golden::protocol::map::SCRATCH; }
uses! { use hasy_golden::protocol::map::TIME as _; }
uses! { const _: u32 = hasy_golden::protocol::map::TIME; }
uses! { use hasy_golden::protocol::map::TRANSFORM_CYCLES as _; }
uses! { const _: u32 = hasy_golden::protocol::map::TRANSFORM_CYCLES; }
uses! { use hasy_golden::protocol::map::UPDATE_PERIOD as _; }
uses! { const _: u32 = hasy_golden::protocol::map::UPDATE_PERIOD; }
uses! { use hasy_golden::protocol::map::VOICES as _; }
uses! { const _: u32 = hasy_golden::protocol::map::VOICES; }
uses! { use hasy_golden::protocol::map::VOICE_STRIDE as _; }
uses! { const _: u32 = hasy_golden::protocol::map::VOICE_STRIDE; }
uses! { use hasy_golden::protocol::map::WATCHDOG as _; }
uses! { const _: u32 = hasy_golden::protocol::map::WATCHDOG; }
uses! { use hasy_golden::protocol::map::capture_address as _; }
uses! { fn call(index: u32, depth: u32) -> u32 { hasy_golden::protocol::map::capture_address(index, depth) } }
uses! { use hasy_golden::protocol::map::event_address as _; }
uses! { fn call(number: u32, depth: u32) -> u32 { hasy_golden::protocol::map::event_address(number, depth) } }
uses! { use hasy_golden::protocol::map::follower_address as _; }
uses! { fn call(bank: hasy_golden::protocol::Bank) -> u32 { hasy_golden::protocol::map::follower_address(bank) } }
uses! { use hasy_hdl::Board as _; }
uses! { const _: &[hasy_hdl::Board] = <hasy_hdl::Board>::ALL; }
uses! { fn call(this: hasy_hdl::Board) -> &'static str { <hasy_hdl::Board>::name(this) } }
uses! { fn call(this: hasy_hdl::Board, build: hasy_golden::Build) -> std::string::String { <hasy_hdl::Board>::verilog(this, build) } }
uses! { fn call(this: hasy_hdl::Board, engine: hasy_golden::Engine) -> hasy_golden::Build { <hasy_hdl::Board>::default_build(this, engine) } }
uses! { fn make() -> hasy_hdl::Board { hasy_hdl::Board::Ecp5Evn {  } } }
uses! { fn make() -> hasy_hdl::Board { hasy_hdl::Board::Ulx3s25f {  } } }
uses! { fn make() -> hasy_hdl::Board { hasy_hdl::Board::Ulx3s85f {  } } }
uses! { fn needs() where hasy_hdl::Board: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_hdl::sim as _; }
uses! { use hasy_hdl::sim::Fault as _; }
uses! { const _: &[hasy_hdl::sim::Fault] = <hasy_hdl::sim::Fault>::ALL; }
uses! { fn call(this: hasy_hdl::sim::Fault) -> &'static str { <hasy_hdl::sim::Fault>::name(this) } }
uses! { fn make() -> hasy_hdl::sim::Fault { hasy_hdl::sim::Fault::BrokenMultiplier {  } } }
uses! { fn make() -> hasy_hdl::sim::Fault { hasy_hdl::sim::Fault::StuckMemoryBit {  } } }
uses! { fn make() -> hasy_hdl::sim::Fault { hasy_hdl::sim::Fault::SwappedI2s {  } } }
uses! { fn needs() where hasy_hdl::sim::Fault: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_hdl::sim::Pins as _; }
uses! { fn field(it: hasy_hdl::sim::Pins) -> bool { it.i2s_bclk } }
uses! { fn field(it: hasy_hdl::sim::Pins) -> bool { it.i2s_data } }
uses! { fn field(it: hasy_hdl::sim::Pins) -> bool { it.i2s_ws } }
uses! { fn field(it: hasy_hdl::sim::Pins) -> bool { it.miso } }
uses! { fn field(it: hasy_hdl::sim::Pins) -> bool { it.miso_driven } }
uses! { fn field(it: hasy_hdl::sim::Pins) -> bool { it.uart_tx } }
uses! { fn needs() where hasy_hdl::sim::Pins: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_hdl::sim::SimulatedChip as _; }
uses! { fn call(build: hasy_golden::Build, fault: std::option::Option<hasy_hdl::sim::Fault>) -> hasy_hdl::sim::SimulatedChip { <hasy_hdl::sim::SimulatedChip>::in_process(build, fault) } }
uses! { fn call(build: hasy_golden::Build, fault: std::option::Option<hasy_hdl::sim::Fault>, verilator: &hasy_hdl::sim::Verilator, before_compiling: impl std::ops::FnOnce()) -> std::result::Result<hasy_hdl::sim::SimulatedChip, hasy_hdl::sim::VerilatorError> { <hasy_hdl::sim::SimulatedChip>::verilated(build, fault, verilator, before_compiling) } }
uses! { fn call<'this>(this: &'this mut hasy_hdl::sim::SimulatedChip, level: bool) { <hasy_hdl::sim::SimulatedChip>::set_uart_rx(this, level) } }
uses! { fn call<'this>(this: &'this mut hasy_hdl::sim::SimulatedChip, spi: hasy_hdl::sim::SpiPins) -> hasy_hdl::sim::Pins { <hasy_hdl::sim::SimulatedChip>::clock(this, spi) } }
uses! { fn needs() where hasy_hdl::sim::SimulatedChip: std::marker::Send + std::marker::Unpin {} }
uses! { use hasy_hdl::sim::SpiPins as _; }
uses! { fn field(it: hasy_hdl::sim::SpiPins) -> bool { it.cs_n } }
uses! { fn field(it: hasy_hdl::sim::SpiPins) -> bool { it.mosi } }
uses! { fn field(it: hasy_hdl::sim::SpiPins) -> bool { it.sck } }
uses! { fn make(_sck: bool, _mosi: bool, _cs_n: bool) -> hasy_hdl::sim::SpiPins { hasy_hdl::sim::SpiPins { sck: _sck, mosi: _mosi, cs_n: _cs_n } } }
uses! { fn needs() where hasy_hdl::sim::SpiPins: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_hdl::sim::Verilator as _; }
uses! { fn call() -> std::option::Option<hasy_hdl::sim::Verilator> { <hasy_hdl::sim::Verilator>::find() } }
uses! { fn needs() where hasy_hdl::sim::Verilator: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} }
uses! { use hasy_hdl::sim::VerilatorError as _; }
uses! { fn make(_0: std::string::String) -> hasy_hdl::sim::VerilatorError { hasy_hdl::sim::VerilatorError::Load { 0: _0 } } }
uses! { fn make(_folder: std::path::PathBuf, _cause: std::io::Error) -> hasy_hdl::sim::VerilatorError { hasy_hdl::sim::VerilatorError::Cache { folder: _folder, cause: _cause } } }
uses! { fn make(_program: std::string::String, _message: std::string::String) -> hasy_hdl::sim::VerilatorError { hasy_hdl::sim::VerilatorError::Tool { program: _program, message: _message } } }
uses! { fn needs() where hasy_hdl::sim::VerilatorError: std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} }
uses! { use hasy_hdl::verilog as _; }
uses! { fn call(build: hasy_golden::Build) -> std::string::String { hasy_hdl::verilog(build) } }
