// One multiplier more than an 85F has.
module too_big (input clock, input [17:0] a, input [17:0] b, output [17:0] result);
    localparam MULTIPLIERS = 157;
    wire [17:0] stage[0:MULTIPLIERS];
    assign stage[0] = a ^ b;
    assign result = stage[MULTIPLIERS];

    genvar i;
    for (i = 0; i < MULTIPLIERS; i = i + 1) begin : multiplier
        reg [35:0] product;
        always @(posedge clock) product <= stage[i] * b;
        assign stage[i+1] = product[35:18];
    end
endmodule
