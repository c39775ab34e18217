use crate::kit::*;
use hasy_golden::fixed::table;

pub const TABLE_LATENCY: usize = 4;

/// Interpolates in a table, as `Table::at` does.
#[derive(LogicBlock, Default)]
pub struct Table {
    pub clock: Signal<In, Clock>,
    pub position: Signal<In, Word<20>>,
    pub value: Signal<Out, Word<18>>,
    segments: Rom<9, 36>,
    fraction: Delay<Word<11>, 2>,
    fallen: Multiplier,
    start: Reg<Word<22>>,
    guarded: Reg<Word<22>>,
}

impl Table {
    pub fn new(table: &table::Table) -> Self {
        Self {
            segments: Rom::new(table.0),
            ..Self::default()
        }
    }
}

impl Logic for Table {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, segments, fraction, fallen, start, guarded);
        self.segments.address.next = self.position.val().get_bits::<9>(11);
        self.fraction.d.next = self.position.val().get_bits::<11>(0);

        self.fallen.a.next = bits::<18>(self.segments.data.val().get_bits::<14>(22));
        self.fallen.b.next = bits::<18>(self.fraction.q.val());
        self.start.d.next = self.segments.data.val().get_bits::<22>(0);

        self.guarded.d.next =
            self.start.q.val() - bits::<22>(self.fallen.product.val().get_bits::<14>(11));
        self.value.next = self.guarded.q.val().get_bits::<18>(4);
    }
}
