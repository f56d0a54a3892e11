// Names, one cycle later, the first waiting master after the one that was served last.
module round_robin #(
    parameter int MASTERS = 2
) (
    input logic clk,
    input logic [MASTERS-1:0] waiting,
    input logic [$clog2(MASTERS)-1:0] last,
    output logic found,
    output logic [$clog2(MASTERS)-1:0] next
);
  always_ff @(posedge clk) begin
    found <= |waiting;
    if (|waiting) begin
      automatic logic [MASTERS-1:0] later = waiting & ({MASTERS{1'b1}} << last << 1);
      automatic logic [MASTERS-1:0] candidates = |later ? later : waiting;
      for (int master = MASTERS - 1; master >= 0; master--) begin
        if (candidates[master]) next <= $bits(next)'(master);
      end
    end
  end
endmodule
