// A VexRiscv and its guard, with its two Wishbone buses sorted by what they address.
module core
  import fabric::*;
  import contract::*;
(
    input logic clk,
    input logic reset,
    input logic running,
    input limits_t limits,

    output logic image_valid,
    output request_t image_request,
    input logic image_done,
    input word_t image_result,

    output request_t data_request,  // for whichever of the next two is valid
    output logic scratchpad_valid,
    input logic scratchpad_done,
    input word_t scratchpad_result,
    output logic register_valid,
    input logic register_done,
    input word_t register_result,

    input logic bad_command,
    input logic exited,
    output stop_t stop,
    output fault_t fault,
    output word_t fault_pc,
    output word_t fault_address,
    output logic [63:0] instructions
);
  logic fetching, accessing, writing;
  logic [29:0] fetch_word, data_word;
  logic [3:0] mask;
  word_t data;

  // A fetch may be speculative, so a forbidden one gets zeros, which trap if they are executed.
  logic executable, fetch_valid;
  assign executable = fetch_word[29:$bits(offset_t)] == IMAGE[31:OFFSET_BITS]
      && offset_t'(fetch_word) < offset_t'(limits.image_bytes >> 2);
  assign fetch_valid = fetching && executable;

  // The guard has checked the rest of a data address.
  logic allowed, in_image, in_registers, load_valid;
  assign allowed = accessing && stop == STOP_NONE;
  assign in_image = data_word[29] == IMAGE[31];
  assign in_registers = data_word[29:28] == PARAMETERS[31:30];
  assign load_valid = allowed && in_image;
  assign register_valid = allowed && in_registers;
  assign scratchpad_valid = allowed && !in_image && !in_registers;

  // The CPU's two caches take turns at one port, which halves the wires that cross the chip.
  logic loading, fetch_done, load_done;
  always_ff @(posedge clk) loading <= load_valid && (loading || !fetch_valid);
  assign image_valid = loading ? load_valid : fetch_valid;
  assign fetch_done = image_done && !loading;
  assign load_done = image_done && loading;

  always_comb begin
    // Both caches ask only for whole lines, from their first word.
    automatic offset_t wanted = offset_t'(loading ? data_word : fetch_word) & ~offset_t'(LINE_WORDS - 1);
    image_request = read_of('{target: HUB, space: SPACE_MEMORY, offset: wanted});
    image_request.whole_line = 1'b1;
    data_request = write_of('{target: HUB, space: SPACE_MEMORY, offset: offset_t'(data_word)}, mask, data);
    data_request.write = writing;
  end

  logic valid, retired, trapped;
  logic [3:0] trap_cause;
  word_t pc, instruction, address, trap_address;

  VexRiscv cpu (
      .clk,
      .reset(!running),
      .externalResetVector(IMAGE),
      .timerInterrupt(1'b0),
      .softwareInterrupt(1'b0),
      .externalInterruptArray('0),
      .iBusWishbone_CYC(),
      .iBusWishbone_STB(fetching),
      .iBusWishbone_ACK(fetch_done || fetching && !executable),
      .iBusWishbone_WE(),
      .iBusWishbone_ADR(fetch_word),
      .iBusWishbone_DAT_MISO(fetch_done ? image_result : '0),
      .iBusWishbone_DAT_MOSI(),
      .iBusWishbone_SEL(),
      .iBusWishbone_ERR(1'b0),
      .iBusWishbone_CTI(),
      .iBusWishbone_BTE(),
      .dBusWishbone_CYC(),
      .dBusWishbone_STB(accessing),
      .dBusWishbone_ACK(load_done || scratchpad_done || register_done),
      .dBusWishbone_WE(writing),
      .dBusWishbone_ADR(data_word),
      .dBusWishbone_DAT_MISO(in_image ? image_result : in_registers ? register_result : scratchpad_result),
      .dBusWishbone_DAT_MOSI(data),
      .dBusWishbone_SEL(mask),
      .dBusWishbone_ERR(1'b0),
      .dBusWishbone_CTI(),
      .dBusWishbone_BTE(),
      .probe_valid(valid),
      .probe_retired(retired),
      .probe_pc(pc),
      .probe_instruction(instruction),
      .probe_address(address),
      .probe_trapped(trapped),
      .probe_trap_cause(trap_cause),
      .probe_trap_address(trap_address)
  );

  guard guard (.*);

  logic counted;
  always_ff @(posedge clk) begin
    counted <= running && retired;
    if (counted) instructions <= instructions + 1;
    if (reset) instructions <= '0;
  end
endmodule
