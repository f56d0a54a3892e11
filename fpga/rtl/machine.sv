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
  // Each bus numbers the tiles' ports first; the rest are the hub's, the host's or the image's.
  localparam int MASTERS = 2 * TILES + 1;
  localparam int IMAGE_BANKS = 4;
  localparam int CACHES = TILES + IMAGE_BANKS;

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

  logic [TILES:0] image_valid, image_done;
  request_t image_requests[TILES+1];
  word_t image_results[TILES+1];
  assign image_requests[TILES] = visit;

  logic [CACHES-1:0] burst_valid, fill, burst_done;
  burst_t bursts[CACHES], image_bursts[IMAGE_BANKS];
  word_t evicted[CACHES], image_evicted[IMAGE_BANKS];
  line_word_t burst_word;
  word_t filling;

  image_cache #(.MASTERS(TILES + 1), .BANKS(IMAGE_BANKS)) image (
      .reset(clearing),
      .valid(image_valid),
      .requests(image_requests),
      .done(image_done),
      .results(image_results),
      .burst_valid(burst_valid[TILES+:IMAGE_BANKS]),
      .bursts(image_bursts),
      .evicted(image_evicted),
      .fill(fill[TILES+:IMAGE_BANKS]),
      .burst_done(burst_done[TILES+:IMAGE_BANKS]),
      .*
  );

  for (genvar bank = 0; bank < IMAGE_BANKS; bank++) begin : image_banks
    assign bursts[TILES+bank] = image_bursts[bank];
    assign evicted[TILES+bank] = image_evicted[bank];
  end

  limits_t limits;
  logic [TILES-1:0] stopped, asleep, dozing;
  logic leap;
  assign leap = LEAP != 0 && &dozing && !(&asleep);

  hub #(.TILES(TILES), .CLOCK_MHZ(CLOCK_MHZ)) hub (
      .reset(clearing),
      .served(served[TILES]),
      .served_result(served_results[TILES]),
      .image_valid(image_valid[TILES]),
      .image_done(image_done[TILES]),
      .image_result(image_results[TILES]),
      .*
  );

  for (genvar n = 0; n < TILES; n++) begin : tiles
    tile #(.LEAP(LEAP)) tile (
        .reset(clearing),
        .number(target_t'(n)),
        .stopped(stopped[n]),
        .asleep(asleep[n]),
        .dozing(dozing[n]),
        .image_valid(image_valid[n]),
        .image_request(image_requests[n]),
        .image_done(image_done[n]),
        .image_result(image_results[n]),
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

  sdram_port #(.CACHES(CACHES)) sdram_port (.valid(burst_valid), .word(burst_word), .done(burst_done), .*);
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
