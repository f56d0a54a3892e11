// Watches each instruction in the CPU's last stage and records the first reason for the core to
// stop. A store reaches the bus a cycle later at the earliest, when `stop` already holds it back.
module guard
  import fabric::*;
  import contract::*;
(
    input logic clk,
    input logic reset,
    input logic running,
    input limits_t limits,

    input logic valid,
    input word_t pc,
    input word_t instruction,
    input word_t address,  // of a load or a store
    input logic trapped,
    input logic [3:0] trap_cause,
    input word_t trap_address,
    input logic bad_command,
    input logic exited,

    output stop_t stop,
    output fault_t fault,
    output word_t fault_pc,
    output word_t fault_address
);
  localparam logic [6:0] LOAD = 7'h03, STORE = 7'h23, SYSTEM = 7'h73;
  localparam logic [2:0] WORD_WIDE = 3'd2;
  localparam logic [3:0] MISALIGNED_JUMP = 4'd0, MISALIGNED_LOAD = 4'd4, MISALIGNED_STORE = 4'd6;

  // Each region starts at a multiple of `2 ** bits`, which spares a subtraction.
  function automatic logic inside_region(word_t at, word_t start, int bits, word_t size);
    return at >> bits == start >> bits && (at & ~('1 << bits)) < size;
  endfunction

  function automatic logic in_image(word_t at);
    return inside_region(at, IMAGE, $bits(size_t), word_t'(limits.image_bytes));
  endfunction

  function automatic logic permitted(logic store);
    logic whole_word = instruction[14:12] == WORD_WIDE;
    return inside_region(address, SCRATCHPAD, $bits(size_t), word_t'(limits.scratchpad_bytes))
        || !store && in_image(address)
        || whole_word && inside_region(address, PARAMETERS, 8, PARAMETER_BYTES)
            && (!store || WRITABLE_PARAMETERS[address[7:2]])
        || whole_word && !store && inside_region(address, COMMANDS, 8, COMMAND_BYTES);
  endfunction

  always_ff @(posedge clk) begin
    if (running && stop == STOP_NONE) begin
      automatic logic [6:0] opcode = instruction[6:0];
      stop <= STOP_FAULT;
      fault_pc <= pc;
      fault_address <= address;
      if (trapped) begin
        fault_address <= trap_address;
        case (trap_cause)
          MISALIGNED_JUMP: fault <= FAULT_FETCH;
          MISALIGNED_LOAD: fault <= FAULT_LOAD;
          MISALIGNED_STORE: fault <= FAULT_STORE;
          default: begin
            fault <= in_image(pc) ? FAULT_INSTRUCTION : FAULT_FETCH;
            fault_address <= pc;
          end
        endcase
      end else if (valid && opcode == SYSTEM) begin
        // The CPU runs in machine mode, where it would accept these.
        fault <= FAULT_INSTRUCTION;
        fault_address <= pc;
      end else if (valid && (opcode == LOAD || opcode == STORE) && !permitted(opcode == STORE)) begin
        fault <= opcode == STORE ? FAULT_STORE : FAULT_LOAD;
      end else if (bad_command) begin
        fault <= FAULT_COMMAND;
      end else begin
        stop <= exited ? STOP_EXIT : STOP_NONE;
      end
    end
    if (reset) stop <= STOP_NONE;
  end
endmodule
