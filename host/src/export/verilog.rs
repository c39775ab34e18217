//! The gateware as one Verilog file, with a comment on each port.

use super::{GENERATED, LICENCE};
use hasy_golden::Build;
use hasy_golden::protocol::frame::{MIN_CLOCKS_PER_SPI_BIT, UART_BAUD};
use hasy_hdl::internal::Baked;

const TOP: &str = "module hasy(";

/// The whole core, with the top module `hasy` first.
pub fn verilog(build: Build) -> String {
    annotated(&hasy_hdl::verilog(build), build)
}

/// The same with the instrument.
pub fn instrument_verilog(build: Build, baked: &Baked) -> String {
    annotated(&hasy_hdl::internal::instrument_verilog(build, baked), build)
}

fn annotated(design: &str, build: Build) -> String {
    let (parts, top) = design.split_at(design.rfind(TOP).expect("the top module is `hasy`"));
    let annotate = |line: &str| match port_of(line).and_then(|port| describe(port, build)) {
        Some(meaning) => format!("{line:<32}// {meaning}\n"),
        None => format!("{line}\n"),
    };
    let top: String = top.lines().map(annotate).collect();
    format!(
        "// The HASY alias-free synced oscillator.\n// {GENERATED}\n// {LICENCE}\n//\n\
         // Build: {build}\n//\n\
         // Registers and memories rely on their initial values, as an FPGA gives them.\n\n\
         {top}{parts}"
    )
}

fn port_of(line: &str) -> Option<&str> {
    let mut words = line.strip_suffix(';')?.split_whitespace();
    matches!(words.next()?, "input" | "output").then(|| words.last())?
}

fn describe(port: &str, build: Build) -> Option<String> {
    let rate = build.sample_rate();
    let megahertz = f64::from(build.clocks_per_sample()) * rate / 1e6;
    let clock = format!("The only clock: {megahertz} MHz, for {rate} samples a second");
    let spi = format!(
        "SPI mode 0, MSB first, at most 1/{MIN_CLOCKS_PER_SPI_BIT} of the clock. Asynchronous"
    );
    let uart = format!("Frames at {UART_BAUD} baud, 8N1. Asynchronous. Tie high if unused");
    let meaning = match port {
        "clock" => &clock,
        "reset" => "Synchronous, active high. Stops the run and ends any frame. May be tied low",
        "spi_sck" => &spi,
        "spi_mosi" => "SPI data from the host. Asynchronous",
        "spi_cs_n" => "Low for one request and its reply. Asynchronous. Tie high if unused",
        "spi_miso" => "SPI data to the host. Its pad must float unless spi_miso_oe is high",
        "spi_miso_oe" => "The output enable of spi_miso's pad: high while spi_cs_n is low",
        "uart_rx" => &uart,
        "uart_tx" => "Replies to frames from uart_rx. Idles high",
        "i2s_bclk" => "Philips I2S bit clock, 64 a frame. Never stops",
        "i2s_ws" => "I2S word select, low for the left channel",
        "i2s_data" => "I2S data: 24 bits, the same on both channels",
        "i2s_in_bclk" => "The capture receiver's bit clock. Connect to i2s_bclk, or to its pin",
        "i2s_in_ws" => "The capture receiver's word select. Connect to i2s_ws, or to its pin",
        "i2s_in_data" => "The capture receiver's data. Connect to i2s_data, or to its pin",
        "midi_rx" => "MIDI from an opto-coupler. Asynchronous. It idles high",
        "sample" => "The sample that I2S is sending, in two's complement, held for its period",
        "clipped" => "That sample was saturated",
        "running" => "A run is in progress",
        "link_active" => "A host is using SPI or the UART",
        _ => return None,
    };
    Some(meaning.into())
}
