// Two blocks assign `fought_over`.
module two_drivers (input a, input b, output reg fought_over);
    always @(*) fought_over = a & b;
    always @(*) fought_over = a | b;
endmodule
