// `held` keeps its value while `enable` is low, with no clock.
module latch (input enable, input value, output reg held);
    always @(*) if (enable) held = value;
endmodule
