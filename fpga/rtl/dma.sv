// Copies one byte range between two scratchpads while the core runs on. Each step reads a word and
// writes as many of its bytes as fall in one word of the destination, so aligned words never tear.
module dma
  import fabric::*;
  import contract::*;
(
    input logic clk,
    input logic reset,
    input target_t core,

    input logic start,  // only while not busy
    input logic start_put,
    input target_t peer,
    input size_t local_offset,
    input size_t remote_offset,
    input size_t length,
    output logic busy,
    output logic putting,
    output word_t gets,
    output word_t puts,
    output logic [63:0] bytes,

    output logic valid,
    output request_t request,
    input logic done,
    input word_t result
);
  enum logic [1:0] {IDLE, READ, WRITE} state;
  target_t other;
  size_t source, destination, remaining;
  word_t data;
  logic [2:0] step;

  assign busy = state != IDLE;
  assign valid = busy && remaining != 0;

  always_comb begin
    automatic logic writing = state == WRITE;
    automatic size_t offset = writing ? destination : source;
    request = write_of(
        '{target: writing == putting ? other : core, space: SPACE_MEMORY, offset: offset_t'(offset >> 2)},
        ~(4'hF << step) << destination[1:0],
        data
    );
    request.write = writing;
  end

  always_ff @(posedge clk) begin
    case (state)
      IDLE:
      if (start) begin
        putting <= start_put;
        other <= peer;
        source <= start_put ? local_offset : remote_offset;
        destination <= start_put ? remote_offset : local_offset;
        remaining <= length;
        bytes <= bytes + 64'(length);
        state <= READ;
      end
      READ:
      if (remaining == 0) begin
        if (putting) puts <= puts + 1;
        else gets <= gets + 1;
        state <= IDLE;
      end else if (done) begin
        automatic logic [1:0] skew = source[1:0] - destination[1:0];
        automatic logic [1:0] further = source[1:0] > destination[1:0] ? source[1:0] : destination[1:0];
        automatic logic [2:0] fits = 3'd4 - 3'(further);
        data <= word_t'({result, result} >> {skew, 3'b000});
        step <= remaining < size_t'(fits) ? remaining[2:0] : fits;
        state <= WRITE;
      end
      default:
      if (done) begin
        source <= source + size_t'(step);
        destination <= destination + size_t'(step);
        remaining <= remaining - size_t'(step);
        state <= READ;
      end
    endcase
    if (reset) begin
      state <= IDLE;
      gets <= '0;
      puts <= '0;
      bytes <= '0;
    end
  end
endmodule
