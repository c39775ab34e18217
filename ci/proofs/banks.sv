// The voices and the follower memory, with any host and any engine that keeps its port's rules:
// no follower bank is written while it is committed or read, and no synthesis bank while it sounds.
module banks (
    input clock, run, event_valid, engine_write, done, write,
    input [127:0] front,
    input [23:0] address
);
    // The default build: eight voices, and the shortest sample period.
    reg [9:0] clocks = 0;
    reg first_period = 1;
    wire [9:0] since_step = clocks - 868;
    always @(posedge clock) begin
        clocks <= clocks + 1;
        if (clocks == '1) first_period <= 0;
    end

    wire start, enable;
    wire [3:0] engine_bank;
    wire [15:0] banks_in_use;
    hasy__voices voices (
        .clock, .port$run(run), .port$tick(clocks == 0), .port$event_valid(event_valid),
        .port$event_time(front[31:0]), .port$event_control(front[63:32]), .port$event_value(front[127:64]),
        .port$follower_bank(engine_bank), .port$banks_in_use(banks_in_use),
        .engine$enable(enable), .engine$start(start), .engine$write(engine_write), .engine$done(done)
    );
    hasy__control__follower follower (.clock, .address, .write, .banks_in_use, .bank(engine_bank));

    // The engine writes nothing in its first 256 clocks, and is done before its turn ends.
    reg busy = 0, was_enabled = 0, new_turn = 0;
    reg [8:0] age = 0;
    reg [7:0] committed = 0;
    wire turn_ends = voices.round.step && voices.scheduler.free.q;
    always @(posedge clock) begin
        busy <= enable && (start || (busy && !done));
        age <= start ? 1 : age + !age[8];
        {was_enabled, committed} <= {enable, voices.settings.banks};
        if (voices.round.step) new_turn <= turn_ends;
    end
    always_comb begin
        if (engine_write && enable) assume (busy && age[8]);
        if (turn_ends) assume (!busy);
    end

    wire follower_written = follower.halves$0.write || follower.halves$1.write;
    wire [3:0] written_bank = follower.halves$0.address[12:9];

`define EACH_OSCILLATOR(name) {voices.oscillators$3.name, voices.oscillators$2.name, voices.oscillators$1.name, voices.oscillators$0.name}
    wire [3:0] reading = `EACH_OSCILLATOR(reading.q), writing = `EACH_OSCILLATOR(memory.write);
    wire [3:0][10:0] read_at = `EACH_OSCILLATOR(memory.read_address), written_at = `EACH_OSCILLATOR(memory.write_address);
    logic [3:0] clashes, on_time, current;
    always_comb for (int i = 0; i < 4; i++) begin
        clashes[i] = reading[i] && writing[i] && read_at[i][10:9] == written_at[i][10:9];
        on_time[i] = reading[i] ? 10'(since_step - read_at[i][8:0]) == 7 + 64 * i + 512 * read_at[i][10] : read_at[i][8:0] == 0;
        current[i] = !reading[i] || (new_turn && since_step < read_at[i][8:0])
            || read_at[i][9] == voices.scheduler.sounding_halves[2 * i + read_at[i][10]];
    end

    always_comb begin
        if (follower_written && was_enabled)
            a_committed_bank_is_not_written: assert (written_bank[0] != committed[written_bank[3:1]]);
        if (follower_written && busy) a_bank_being_transformed_is_not_written: assert (written_bank != engine_bank);
        if (was_enabled) a_sounding_bank_is_not_written: assert (clashes == 0);
    end

    wire [3:0] turn = voices.round.turn.q + 4;
    always_comb begin
        if (first_period) lemma_first: assert (!enable && !voices.launcher.launching.q && (clocks != 0 || !voices.rested.q));
        if (clocks >= 2 && clocks <= 866)
            lemma_round: assert (voices.round.beat.q < 72 && 72 * turn + voices.round.beat.q + 2 == clocks);
        else if (!first_period || clocks > 866) lemma_rest: assert (turn == 12 && voices.round.beat.q == 0);
        else lemma_power_up: assert (turn == 4 && voices.round.beat.q == clocks);
        lemma_dispatch: assert (voices.dispatcher.elapsed.q == (voices.dispatcher.dispatching.q ? clocks - 2 : 0));
        if (voices.scheduler.found.q) lemma_found: assert (clocks > 290 && clocks <= 867
            && voices.scheduler.next_bank.q == voices.settings.banks[voices.scheduler.next_voice.q]);
        if (voices.launcher.launching.q) lemma_beat: assert (voices.launcher.beat.q == since_step);
        lemma_busy: assert (busy == voices.transforming.q && age <= 256);
        if (busy && new_turn) lemma_age: assert (age <= since_step);
        lemma_on_time: assert (on_time == '1);
        lemma_current: assert (current == '1);
    end

`ifdef TRACE
    always_comb begin
        the_shadow_bank_is_written: cover (follower_written && busy && written_bank[3:1] == engine_bank[3:1]);
        the_silent_bank_is_written: cover (was_enabled && reading[0] && writing[0] && read_at[0][10] == written_at[0][10]);
    end
`endif
endmodule
