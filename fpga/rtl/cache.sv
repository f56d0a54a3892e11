// A direct-mapped write-back cache in front of one private slice of the SDRAM. Nothing else reaches
// that slice, so there is nothing to keep coherent. A hit is answered in the cycle after the request.
module cache
  import fabric::*;
#(
    parameter int BYTES = 8192
) (
    input logic clk,
    input logic reset,  // forgets every line, dirty or not
    input line_t base,

    output logic ready,  // a valid request is taken in this cycle
    input logic valid,
    input request_t request,
    output logic done,
    output logic last,
    output word_t result,

    output logic burst_valid,
    output burst_t burst,
    output word_t evicted,  // word `burst_word` of the line, one cycle later
    input line_word_t burst_word,
    input logic fill,  // `filling` is word `burst_word` of the line
    input word_t filling,
    input logic burst_done
);
  localparam int SETS = BYTES / (4 * LINE_WORDS);
  typedef logic [$clog2(SETS)-1:0] set_t;
  typedef logic [$bits(line_t)-$bits(set_t)-1:0] tag_t;
  typedef struct packed {
    tag_t tag;
    set_t set;
    line_word_t word;
  } place_t;
  typedef struct packed {
    logic present;
    logic dirty;
    tag_t tag;
  } entry_t;

  enum logic [2:0] {CLEAR, IDLE, LOOK_UP, EVICT, FILL, RETRY} state;
  request_t held;
  place_t place, asked;
  assign asked = place_t'(request.address.offset);

  (* no_rw_check *) entry_t entries[SETS];
  (* no_rw_check *) word_t words[SETS*LINE_WORDS];
  entry_t entry;

  assign ready = state == IDLE;
  assign done = state == LOOK_UP && entry.present && entry.tag == place.tag;
  assign last = !held.whole_line || &place.word;
  assign burst_valid = state == EVICT || state == FILL;
  assign evicted = result;

  set_t read_set;
  line_word_t read_word;
  assign read_set = ready ? asked.set : place.set;
  always_comb begin
    case (state)
      IDLE: read_word = asked.word;
      LOOK_UP: read_word = place.word + 1'b1;
      EVICT: read_word = burst_word;
      default: read_word = place.word;
    endcase
  end

  logic storing, filled;
  assign storing = done && held.write;
  assign filled = state == FILL && fill;

  always_ff @(posedge clk) begin
    entry <= entries[read_set];
    result <= words[{read_set, read_word}];
    if (storing || filled || state == CLEAR) begin
      entries[place.set] <= '{present: state != CLEAR, dirty: state == LOOK_UP, tag: place.tag};
    end
    if (storing || filled) begin
      automatic line_word_t word = state == FILL ? burst_word : place.word;
      automatic word_t data = state == FILL ? filling : held.data;
      for (int lane = 0; lane < 4; lane++) begin
        if (state == FILL || held.mask[lane]) words[{place.set, word}][8*lane+:8] <= data[8*lane+:8];
      end
    end
  end

  always_ff @(posedge clk) begin
    case (state)
      CLEAR: begin
        place.set <= place.set + 1'b1;
        if (&place.set) state <= IDLE;
      end
      IDLE:
      if (valid) begin
        held <= request;
        place <= asked;
        state <= LOOK_UP;
      end
      LOOK_UP:
      if (done) begin
        place.word <= place.word + 1'b1;
        if (last) state <= IDLE;
      end else begin
        burst <= '{write: entry.dirty, line: base + {entry.dirty ? entry.tag : place.tag, place.set}};
        state <= entry.dirty ? EVICT : FILL;
      end
      EVICT:
      if (burst_done) begin
        burst <= '{write: 1'b0, line: base + {place.tag, place.set}};
        state <= FILL;
      end
      FILL: if (burst_done) state <= RETRY;
      default: state <= LOOK_UP;
    endcase
    if (reset) begin
      state <= CLEAR;
      place.set <= '0;
    end
  end
endmodule
