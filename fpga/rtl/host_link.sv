// Makes the host a master of the interconnect. A request is a heading, an address and any words to
// write; the reply is the heading again, then the words read, their digest or the last write's result.
// A damaged request is ignored, as is one that comes during another, and the host repeats it.
module host_link
  import fabric::*;
  import contract::*;
(
    input logic clk,
    input logic reset,

    input logic received_valid,
    input logic [7:0] received_data,
    output logic send_valid,
    output logic [7:0] send_data,
    input logic send_taken,

    output logic valid,
    output request_t request,
    input logic done,
    input word_t result,

    output logic clear,
    output logic busy
);
  enum logic [2:0] {LISTEN, BEGIN, NEXT, ACCESS, REPLY} state;
  struct packed {
    logic [15:0] count;
    operation_t operation;
    logic [7:0] sequence_number;
  } heading;
  address_t address;
  word_t reply, to_write;
  (* no_rw_check *) word_t frame[FRAME_WORDS];
  logic [$clog2(FRAME_WORDS)-1:0] index, cursor;
  logic word_valid, intact, sender_ready, writing;
  word_t word;

  frame_receiver receiver (.byte_valid(received_valid && state == LISTEN), .byte_data(received_data), .*);
  frame_sender sender (
      .clk,
      .reset,
      .ready(sender_ready),
      .valid(state == BEGIN || state == REPLY),
      .word(state == BEGIN ? heading : reply),
      .last(state == REPLY && heading.count == 0),
      .byte_valid(send_valid),
      .byte_data(send_data),
      .byte_taken(send_taken)
  );

  assign writing = heading.operation == OPERATION_WRITE;
  assign valid = state == ACCESS;
  assign request = writing ? write_of(address, 4'hF, to_write) : read_of(address);
  assign busy = state != LISTEN || !sender_ready;

  always_ff @(posedge clk) begin
    if (word_valid) frame[index] <= word;
    to_write <= frame[cursor];
  end

  always_ff @(posedge clk) begin
    case (state)
      LISTEN: begin
        if (word_valid && index == 0) heading <= word;
        if (word_valid && index == 1) address <= word[31:2];
        cursor <= 2;
        reply <= '0;
        clear <= intact && heading.operation == OPERATION_CLEAR;
        if (intact) state <= BEGIN;
      end
      BEGIN: if (sender_ready) state <= NEXT;
      NEXT: state <= heading.count == 0 ? REPLY : ACCESS;
      ACCESS:
      if (done) begin
        reply <= heading.operation == OPERATION_DIGEST ? {reply[30:0], reply[31]} + result : result;
        address.offset <= address.offset + 1'b1;
        cursor <= cursor + 1'b1;
        // A refused write ends the request, so that a message never follows a refused offer.
        heading.count <= writing && result != 0 ? '0 : heading.count - 1'b1;
        state <= heading.operation == OPERATION_READ ? REPLY : NEXT;
      end
      default: if (sender_ready) state <= heading.count == 0 ? LISTEN : NEXT;
    endcase
    if (reset) state <= LISTEN;
  end
endmodule
