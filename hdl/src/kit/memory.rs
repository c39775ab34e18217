//! Block RAMs of 2^`A` words of `W` bits.
//!
//! A read takes two clocks, because the ECP5's RAM output is too slow to feed anything but a
//! register. Reading a word on the clock that writes it gives an undefined value on the FPGA.

use super::*;

fn declaration(address_bits: usize, width: usize) -> String {
    format!(
        "(* no_rw_check *) reg [{}:0] mem [0:{}];",
        width - 1,
        (1 << address_bits) - 1
    )
}

fn read_port(width: usize, address: &str, data: &str) -> String {
    format!(
        "reg [{}:0] {data}_early; initial {data} = 0; \
         always @(posedge clock) begin {data}_early <= mem[{address}]; {data} <= {data}_early; end",
        width - 1
    )
}

fn write_port<const W: usize>(address: &str, stuck_high: Word<W>) -> String {
    let fault = if stuck_high.any() {
        format!(" | {}", stuck_high.verilog())
    } else {
        String::new()
    };
    format!("always @(posedge clock) if (write) mem[{address}] <= write_data{fault};")
}

/// A table.
#[derive(LogicBlock, Default)]
pub struct Rom<const A: usize, const W: usize> {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Word<A>>,
    pub data: Signal<Out, Word<W>>,
    _words: Vec<Word<W>>,
    _early: Word<W>,
}

impl<const A: usize, const W: usize> Rom<A, W> {
    /// Takes exactly 2^`A` words.
    pub fn new(words: impl IntoIterator<Item = u64>) -> Self {
        let _words: Vec<_> = words.into_iter().map(Word::from).collect();
        assert_eq!(_words.len(), 1 << A);
        Self {
            _words,
            ..Self::default()
        }
    }
}

impl<const A: usize, const W: usize> Logic for Rom<A, W> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.data.next = self._early;
            self._early = self._words[self.address.val().raw() as usize];
        }
    }

    fn connect(&mut self) {
        self.data.connect();
    }

    fn hdl(&self) -> Verilog {
        let words = self._words.iter().enumerate();
        let contents: String = words
            .map(|(i, word)| format!("mem[{i}] = {};\n", word.verilog()))
            .collect();
        let (memory, port) = (declaration(A, W), read_port(W, "address", "data"));
        Verilog::Custom(format!("{memory}\n{port}\ninitial begin\n{contents}end"))
    }
}

/// The words of a simulated RAM.
struct Cells<const A: usize, const W: usize> {
    words: Vec<Word<W>>,
    stuck_high: Word<W>,
}

impl<const A: usize, const W: usize> Default for Cells<A, W> {
    fn default() -> Self {
        Self {
            words: vec![Word::default(); 1 << A],
            stuck_high: Word::default(),
        }
    }
}

impl<const A: usize, const W: usize> Cells<A, W> {
    fn read(&self, address: Word<A>) -> Word<W> {
        self.words[address.raw() as usize]
    }

    fn write(&mut self, address: Word<A>, word: Word<W>) {
        self.words[address.raw() as usize] = word | self.stuck_high;
    }
}

/// One port that writes and one that reads.
#[derive(LogicBlock, Default)]
pub struct Ram<const A: usize, const W: usize> {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, bool>,
    pub write_address: Signal<In, Word<A>>,
    pub write_data: Signal<In, Word<W>>,
    pub read_address: Signal<In, Word<A>>,
    pub read_data: Signal<Out, Word<W>>,
    _cells: Cells<A, W>,
    _early: Word<W>,
}

impl<const A: usize, const W: usize> Logic for Ram<A, W> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.read_data.next = self._early;
            self._early = self._cells.read(self.read_address.val());
            if self.write.val() {
                self._cells
                    .write(self.write_address.val(), self.write_data.val());
            }
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let write = write_port("write_address", self._cells.stuck_high);
        let read = read_port(W, "read_address", "read_data");
        Verilog::Custom([declaration(A, W), write, read].join("\n"))
    }
}

/// One port that writes and reads back at `address`, and a second that reads.
#[derive(LogicBlock, Default)]
pub struct DualPortRam<const A: usize, const W: usize> {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Word<A>>,
    pub write: Signal<In, bool>,
    pub write_data: Signal<In, Word<W>>,
    pub read_back: Signal<Out, Word<W>>,
    pub read_address: Signal<In, Word<A>>,
    pub read_data: Signal<Out, Word<W>>,
    _cells: Cells<A, W>,
    _early: [Word<W>; 2],
}

impl<const A: usize, const W: usize> DualPortRam<A, W> {
    /// Breaks the memory, to show that a check can fail.
    pub fn stick_bit_high(&mut self, bit: usize) {
        self._cells.stuck_high = (1 << bit).into();
    }
}

impl<const A: usize, const W: usize> Logic for DualPortRam<A, W> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            [self.read_back.next, self.read_data.next] = self._early;
            self._early =
                [self.address.val(), self.read_address.val()].map(|at| self._cells.read(at));
            if self.write.val() {
                self._cells.write(self.address.val(), self.write_data.val());
            }
        }
    }

    fn connect(&mut self) {
        self.read_back.connect();
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let write = write_port("address", self._cells.stuck_high);
        let back = read_port(W, "address", "read_back");
        let read = read_port(W, "read_address", "read_data");
        Verilog::Custom([declaration(A, W), write, back, read].join("\n"))
    }
}
