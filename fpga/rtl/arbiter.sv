// Lets several masters take turns at one target. Both directions are registered, since the masters
// lie all over the chip.
module arbiter
  import fabric::*;
#(
    parameter int MASTERS = 2
) (
    input logic clk,
    input logic reset,

    input logic [MASTERS-1:0] valid,
    input request_t requests[MASTERS],
    output logic [MASTERS-1:0] done,
    output word_t result,

    output logic target_valid,
    output request_t target_request,
    input logic target_done,
    input logic target_last,  // with `target_done`: no more words follow
    input word_t target_result
);
  logic [$clog2(MASTERS)-1:0] owner, next;
  logic found;
  // The owner's `valid` is stale until it has seen `done`, so it is masked for one cycle more.
  logic [MASTERS-1:0] serving;

  round_robin #(.MASTERS(MASTERS)) turns (.clk, .waiting(valid & ~serving), .last(owner), .found, .next);

  always_ff @(posedge clk) begin
    done <= target_done ? serving : '0;
    result <= target_result;
    if (target_valid) begin
      if (target_done && target_last) target_valid <= 1'b0;
    end else if (found) begin
      target_valid <= 1'b1;
      target_request <= requests[next];
      owner <= next;
      serving <= MASTERS'(1) << next;
    end else begin
      serving <= '0;
    end
    if (reset) begin
      target_valid <= 1'b0;
      serving <= '0;
    end
  end
endmodule
