// Every pair keeps to the timetable of a sample period, whatever the events and the run do.
module visits (
    input clock, run, event_valid,
    input [4:0] enabled,
    input [127:0] front
);
`include "timetable.svh"
    hasy__voices voices (
        .clock, .port$run(run), .port$enabled(enabled), .port$tick(clocks == 0), .port$event_valid(event_valid),
        .port$event_time(front[31:0]), .port$event_control(front[63:32]), .port$event_value(front[127:64])
    );

    // A visit is five jobs, and the first begins a clock before `job` shows it.
    localparam JOB = VISIT / 5;
    logic job_starts;
    logic [2:0] job;
    always_comb begin
        {job_starts, job} = 0;
        for (int i = 0; i < 10; i++) begin
            automatic int start = (i < 5 ? FIRST_VISIT : SECOND_VISIT) + i % 5 * JOB;
            if (clocks == start) job_starts = 1;
            if (between(start + (i % 5 == 0), start + JOB - 1)) job = 3'(1 + i % 5);
        end
    end

    always_comb begin
        every_pulse_is_on_time: assert (pulses_are_on_time);
        lemma_starts: assert (`EACH_PAIR(settings.glide.start) == {PAIRS{job_starts}});
        lemma_jobs: assert (`EACH_PAIR(settings.job.q) == {PAIRS{job}});
    end

`ifdef TRACE
    always_comb a_step_is_taken: cover (may_swap != 0);
`endif
endmodule
