// A whole board but for its clock and its pins: tiles, the interconnect, the image cache, the SDRAM
// controller and the serial link. The simulator and the bitstream both start here.
module machine
  import fabric::*;
#(
    parameter int TILES = 4,
    parameter int CLOCK_MHZ = 40,
    // In simulation: how far the clocks advance in one cycle while every core has long to sleep.
    parameter int LEAP = 0
) (
    input logic clk,
    input logic reset,

    input logic serial_rx,
    output logic serial_tx,
    output logic link_busy,
    output logic run,

    // The SDRAM's pins, before the registers in the FPGA's I/O cells.
    output logic sdram_ready,
    output logic sdram_ras_n,
    output logic sdram_cas_n,
    output logic sdram_we_n,
    output logic [1:0] sdram_bank,
    output logic [12:0] sdram_address,
    output logic sdram_wrdata_en,
    output logic [15:0] sdram_wrdata,
    input logic [15:0] sdram_rddata
);
  // Each bus numbers the tiles' ports first; the last port is the hub's, the host's or the image's.
  localparam int MASTERS = 2 * TILES + 1;

  logic clear, clearing;
  always_ff @(posedge clk) clearing <= reset || clear;

  logic [MASTERS-1:0] bus_valid, bus_done;
  request_t bus_requests[MASTERS];
  request_t visit;
  logic visit_valid;
  logic [TILES:0] served;
  word_t served_results[TILES+1];
  word_t bus_result, served_result;

  always_comb begin
    served_result = '0;
    for (int target = 0; target <= TILES; target++) served_result |= served_results[target];
  end

  arbiter #(.MASTERS(MASTERS)) interconnect_bus (
      .clk,
      .reset(clearing),
      .valid(bus_valid),
      .requests(bus_requests),
      .done(bus_done),
      .result(bus_result),
      .target_valid(visit_valid),
      .target_request(visit),
      .target_done(|served),
      .target_last(1'b1),
      .target_result(served_result)
  );

  logic [MASTERS-1:0] image_valid, image_done;
  request_t image_requests[MASTERS];
  request_t image_request;
  logic image_asked, image_hit, image_last;
  word_t image_word, image_result;
  assign image_requests[MASTERS-1] = visit;

  arbiter #(.MASTERS(MASTERS)) image_bus (
      .clk,
      .reset(clearing),
      .valid(image_valid),
      .requests(image_requests),
      .done(image_done),
      .result(image_result),
      .target_valid(image_asked),
      .target_request(image_request),
      .target_done(image_hit),
      .target_last(image_last),
      .target_result(image_word)
  );

  logic [TILES:0] burst_valid, fill, burst_done;
  burst_t bursts[TILES+1];
  word_t evicted[TILES+1];
  line_word_t burst_word;
  word_t filling;

  cache #(.BYTES(64 << 10)) image (
      .reset(clearing),
      .base('0),
      .ready(),
      .valid(image_asked),
      .request(image_request),
      .done(image_hit),
      .last(image_last),
      .result(image_word),
      .burst_valid(burst_valid[TILES]),
      .burst(bursts[TILES]),
      .evicted(evicted[TILES]),
      .fill(fill[TILES]),
      .burst_done(burst_done[TILES]),
      .*
  );

  limits_t limits;
  logic [TILES-1:0] stopped, asleep, dozing;
  logic leap;
  assign leap = LEAP != 0 && &dozing && !(&asleep);

  hub #(.TILES(TILES), .CLOCK_MHZ(CLOCK_MHZ)) hub (
      .reset(clearing),
      .served(served[TILES]),
      .served_result(served_results[TILES]),
      .image_valid(image_valid[MASTERS-1]),
      .image_done(image_done[MASTERS-1]),
      .*
  );

  for (genvar n = 0; n < TILES; n++) begin : tiles
    tile #(.LEAP(LEAP)) tile (
        .reset(clearing),
        .number(target_t'(n)),
        .stopped(stopped[n]),
        .asleep(asleep[n]),
        .dozing(dozing[n]),
        .image_valid(image_valid[2*n+:2]),
        .fetch_request(image_requests[2*n]),
        .load_request(image_requests[2*n+1]),
        .image_done(image_done[2*n+:2]),
        .bus_valid(bus_valid[2*n+:2]),
        .command_request(bus_requests[2*n]),
        .dma_request(bus_requests[2*n+1]),
        .bus_done(bus_done[2*n+:2]),
        .served(served[n]),
        .served_result(served_results[n]),
        .burst_valid(burst_valid[n]),
        .burst(bursts[n]),
        .evicted(evicted[n]),
        .fill(fill[n]),
        .burst_done(burst_done[n]),
        .*
    );
  end

  logic command_valid, command_write, command_ready, write_taken, read_valid;
  logic [$bits(line_t)+$bits(line_word_t):0] command_address;
  logic [15:0] write_data, read_data;

  sdram_port #(.CACHES(TILES + 1)) sdram_port (.valid(burst_valid), .word(burst_word), .done(burst_done), .*);
  sdram_controller sdram_controller (.sys_clk(clk), .sys_rst(reset), .*);

  logic received_valid, send_valid, send_taken;
  logic [7:0] received_data, send_data;

  uart uart (.sys_clk(clk), .sys_rst(reset), .*);
  host_link host_link (
      .valid(bus_valid[MASTERS-1]),
      .request(bus_requests[MASTERS-1]),
      .done(bus_done[MASTERS-1]),
      .result(bus_result),
      .busy(link_busy),
      .*
  );
endmodule
