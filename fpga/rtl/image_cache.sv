// The cache of the image that all tiles share. Neighbouring lines lie in different banks, and each bank
// has its own arbiter, so several tiles are served at once and a miss holds up only its own bank.
module image_cache
  import fabric::*;
#(
    parameter int MASTERS = 2,
    parameter int BANKS = 4,
    parameter int BYTES = 64 << 10
) (
    input logic clk,
    input logic reset,

    input logic [MASTERS-1:0] valid,
    input request_t requests[MASTERS],
    output logic [MASTERS-1:0] done,
    output word_t results[MASTERS],

    output logic [BANKS-1:0] burst_valid,
    output burst_t bursts[BANKS],
    output word_t evicted[BANKS],
    input line_word_t burst_word,
    input logic [BANKS-1:0] fill,
    input word_t filling,
    input logic [BANKS-1:0] burst_done
);
  typedef logic [$clog2(BANKS)-1:0] bank_t;
  typedef struct packed {
    logic [$bits(offset_t)-$bits(bank_t)-$bits(line_word_t)-1:0] line;  // within the bank
    bank_t bank;
    line_word_t word;
  } place_t;

  bank_t wanted[MASTERS];
  request_t within_bank[MASTERS];
  logic [MASTERS-1:0] bank_done[BANKS];
  word_t bank_results[BANKS];

  for (genvar master = 0; master < MASTERS; master++) begin : masters
    place_t place;
    bank_t answering;  // a request stands still until it is done, so its bank may be known late
    assign place = requests[master].address.offset;
    assign wanted[master] = place.bank;
    assign results[master] = bank_results[answering];
    always_ff @(posedge clk) answering <= place.bank;

    always_comb begin
      within_bank[master] = requests[master];
      within_bank[master].address.offset = offset_t'({place.line, place.word});
    end
  end

  always_comb begin
    done = '0;
    for (int bank = 0; bank < BANKS; bank++) done |= bank_done[bank];
  end

  for (genvar bank = 0; bank < BANKS; bank++) begin : banks
    logic [MASTERS-1:0] waiting;
    logic asked, hit, last;
    request_t request;
    word_t word;
    burst_t burst;

    always_comb begin
      for (int master = 0; master < MASTERS; master++) begin
        waiting[master] = valid[master] && wanted[master] == bank_t'(bank);
      end
    end

    arbiter #(.MASTERS(MASTERS)) arbiter (
        .clk,
        .reset,
        .valid(waiting),
        .requests(within_bank),
        .done(bank_done[bank]),
        .result(bank_results[bank]),
        .target_valid(asked),
        .target_request(request),
        .target_done(hit),
        .target_last(last),
        .target_result(word)
    );

    cache #(.BYTES(BYTES / BANKS)) cache (
        .base('0),
        .ready(),
        .valid(asked),
        .done(hit),
        .result(word),
        .burst_valid(burst_valid[bank]),
        .evicted(evicted[bank]),
        .fill(fill[bank]),
        .burst_done(burst_done[bank]),
        .*
    );

    assign bursts[bank] = '{write: burst.write, line: line_t'({burst.line, bank_t'(bank)})};
  end
endmodule
