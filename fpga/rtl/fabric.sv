// The types that the parts of a board exchange.
//
// Every bus works alike. A master holds `valid` and its request until `done` pulses, and `result`
// is meaningful in that cycle only.
package fabric;
  typedef logic [31:0] word_t;

  localparam int LINE_WORDS = 8;
  typedef logic [$clog2(LINE_WORDS)-1:0] line_word_t;
  typedef logic [$clog2(contract::SDRAM_BYTES / (4 * LINE_WORDS))-1:0] line_t;

  typedef logic [contract::TARGET_BITS-1:0] target_t;
  typedef logic [contract::OFFSET_BITS-3:0] offset_t;  // in words
  typedef logic [24:0] size_t;  // in bytes, up to a whole 16 MiB scratchpad or the largest image

  typedef struct packed {
    target_t target;  // a tile, or the hub
    contract::space_t space;
    offset_t offset;
  } address_t;

  typedef struct packed {
    logic write;
    logic whole_line;  // a read that is answered LINE_WORDS times
    logic [3:0] mask;
    address_t address;
    word_t data;
  } request_t;

  // A cache's request to move one line to or from the SDRAM.
  typedef struct packed {
    logic write;
    line_t line;
  } burst_t;

  // What the host chooses for each run.
  typedef struct packed {
    target_t cores;
    size_t scratchpad_bytes;
    size_t image_bytes;
  } limits_t;

  // The first word of a message. Between cores only `words` is used.
  typedef struct packed {
    logic [7:0] core;
    logic [7:0] channel;
    logic [7:0] bytes;
    logic [7:0] words;
  } header_t;

  // A place in a mailbox, with one more bit to tell a full ring from an empty one.
  typedef logic [$clog2(contract::MAILBOX_WORDS):0] cursor_t;

  function automatic request_t read_of(address_t address);
    return '{write: 1'b0, whole_line: 1'b0, mask: 4'hF, address: address, data: '0};
  endfunction

  function automatic request_t write_of(address_t address, logic [3:0] mask, word_t data);
    return '{write: 1'b1, whole_line: 1'b0, mask: mask, address: address, data: data};
  endfunction
endpackage
