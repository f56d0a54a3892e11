// A ring of messages that the interconnect fills. A sender offers a header at offset 0 and, if it
// is accepted, writes the words at any other offset. The reader sees a message only once it is whole.
module mailbox_ring
  import fabric::*;
  import contract::*;
(
    input logic clk,
    input logic reset,

    input logic write,
    input request_t request,
    output offer_t answer,  // in the same cycle

    output cursor_t head,  // just past the last whole message
    input cursor_t tail,  // the first word still needed
    input cursor_t read_at,
    output word_t read_word  // one cycle later
);
  localparam int INDEX_BITS = $clog2(MAILBOX_WORDS);
  (* no_rw_check *) word_t ring[MAILBOX_WORDS];
  cursor_t cursor, room;
  logic [$clog2(MESSAGE_WORDS):0] missing, offered;

  header_t header;
  logic is_offer;
  assign header = request.data;
  assign offered = $bits(offered)'(header.words);
  assign is_offer = request.address.offset == 0;

  always_comb begin
    if (!is_offer) answer = OFFER_ACCEPTED;
    else if (missing != 0) answer = OFFER_BUSY;
    else if (room <= cursor_t'(offered)) answer = OFFER_FULL;
    else answer = OFFER_ACCEPTED;
  end

  always_ff @(posedge clk) begin
    read_word <= ring[read_at[INDEX_BITS-1:0]];
    room <= cursor_t'(MAILBOX_WORDS) - (cursor - tail);
    if (missing == 0) head <= cursor;
    if (write && answer == OFFER_ACCEPTED) begin
      ring[cursor[INDEX_BITS-1:0]] <= request.data;
      cursor <= cursor + 1'b1;
      missing <= is_offer ? offered : missing - 1'b1;
    end
    if (reset) begin
      head <= '0;
      cursor <= '0;
      missing <= '0;
    end
  end
endmodule
