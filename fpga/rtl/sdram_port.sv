// Moves lines between the caches, in turn, and the SDRAM controller's 16-bit port.
module sdram_port
  import fabric::*;
#(
    parameter int CACHES = 2
) (
    input logic clk,
    input logic reset,

    input logic [CACHES-1:0] valid,
    input burst_t bursts[CACHES],
    input word_t evicted[CACHES],
    output line_word_t word,
    output logic [CACHES-1:0] fill,
    output word_t filling,
    output logic [CACHES-1:0] done,

    output logic command_valid,
    output logic command_write,
    output logic [$bits(line_t)+$bits(line_word_t):0] command_address,
    input logic command_ready,
    output logic [15:0] write_data,
    input logic write_taken,
    input logic [15:0] read_data,
    input logic read_valid
);
  enum logic [1:0] {IDLE, START, MOVE, FINISH} state;
  logic [$clog2(CACHES)-1:0] owner, next;
  logic found;
  logic [CACHES-1:0] serving;
  line_t line;
  logic [$bits(line_word_t):0] halves_asked, halves_moved;
  word_t outgoing;

  round_robin #(.MASTERS(CACHES)) turns (.clk, .waiting(valid & ~serving), .last(owner), .found, .next);

  assign command_address = {line, halves_asked};
  assign write_data = halves_moved[0] ? outgoing[31:16] : outgoing[15:0];

  always_ff @(posedge clk) begin
    fill <= '0;
    done <= '0;
    if (command_valid && command_ready) begin
      halves_asked <= halves_asked + 1'b1;
      if (&halves_asked) command_valid <= 1'b0;
    end
    case (state)
      IDLE:
      if (found) begin
        owner <= next;
        serving <= CACHES'(1) << next;
        {command_write, line} <= bursts[next];
        command_valid <= 1'b1;
        state <= START;
      end
      START: begin
        // The controller takes write data without asking, so `word` runs one ahead of it.
        outgoing <= evicted[owner];
        word <= command_write ? 1 : '1;
        state <= MOVE;
      end
      MOVE:
      if (write_taken || read_valid) begin
        halves_moved <= halves_moved + 1'b1;
        filling <= {read_data, filling[31:16]};
        if (halves_moved[0]) begin
          outgoing <= evicted[owner];
          word <= word + 1'b1;
          if (read_valid) fill <= serving;
        end
        if (&halves_moved) begin
          done <= serving;
          state <= FINISH;
        end
      end
      FINISH: begin
        serving <= '0;
        word <= '0;
        state <= IDLE;
      end
    endcase
    if (reset) begin
      state <= FINISH;
      command_valid <= 1'b0;
      halves_asked <= '0;
      halves_moved <= '0;
    end
  end
endmodule
