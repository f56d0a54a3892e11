// One core with all that is private to it: scratchpad, mailbox, DMA engine and clock.
module tile
  import fabric::*;
  import contract::*;
#(
    parameter int LEAP = 0
) (
    input logic clk,
    input logic reset,
    input target_t number,
    input logic run,
    input limits_t limits,
    output logic stopped,
    output logic asleep,  // only a message can make the core run again
    output logic dozing,  // or else a deadline that is several leaps away
    input logic leap,

    // The image cache.
    output logic image_valid,
    output request_t image_request,
    input logic image_done,
    input word_t image_result,

    // The interconnect, as its master: commands, then DMA.
    output logic [1:0] bus_valid,
    output request_t command_request,
    output request_t dma_request,
    input logic [1:0] bus_done,
    input word_t bus_result,

    // The interconnect, as its target. `served_result` is zero except with `served`.
    input logic visit_valid,
    input request_t visit,
    output logic served,
    output word_t served_result,

    // The SDRAM.
    output logic burst_valid,
    output burst_t burst,
    output word_t evicted,
    input line_word_t burst_word,
    input logic fill,
    input word_t filling,
    input logic burst_done
);
  logic enabled, running;
  logic [63:0] cycles;
  always_ff @(posedge clk) begin
    enabled <= number < limits.cores;
    running <= run && enabled;
    if (run) cycles <= cycles + (leap ? 64'(LEAP) : 1);
    if (reset) cycles <= '0;
  end

  logic scratchpad_valid, scratchpad_done, register_valid, register_done, bad_command, exited;
  word_t scratchpad_result, register_result, fault_pc, fault_address;
  request_t data_request;
  stop_t stop;
  fault_t fault;
  logic [63:0] instructions;

  core core (.*);

  cursor_t mail_head, mail_tail, mail_read_at;
  logic dma_start, dma_start_put, dma_busy, dma_putting, waiting;
  word_t mail_word, peer, length, local_offset, remote_offset, dma_gets, dma_puts, messages_sent;
  logic [63:0] dma_bytes, deadline;
  logic [7:0] exit_status;

  registers registers (
      .core(number),
      .valid(register_valid),
      .request(data_request),
      .done(register_done),
      .result(register_result),
      .bus_valid(bus_valid[0]),
      .bus_request(command_request),
      .bus_done(bus_done[0]),
      .*
  );

  dma dma (
      .clk,
      .reset,
      .core(number),
      .start(dma_start),
      .start_put(dma_start_put),
      .peer(target_t'(peer)),
      .local_offset(size_t'(local_offset)),
      .remote_offset(size_t'(remote_offset)),
      .length(size_t'(length)),
      .busy(dma_busy),
      .putting(dma_putting),
      .gets(dma_gets),
      .puts(dma_puts),
      .bytes(dma_bytes),
      .valid(bus_valid[1]),
      .request(dma_request),
      .done(bus_done[1]),
      .result(bus_result)
  );

  logic visited;
  assign visited = visit_valid && visit.address.target == number && !served;

  offer_t answer;
  mailbox_ring mail (
      .clk,
      .reset,
      .write(visited && visit.write && visit.address.space == SPACE_MAILBOX),
      .request(visit),
      .answer,
      .head(mail_head),
      .tail(mail_tail),
      .read_at(mail_read_at),
      .read_word(mail_word)
  );

  // The core and its visitors share one cache. Visitors go first: their requests have gaps between them.
  logic cache_ready, cache_done, memory_visited, serving_visitor;
  line_t base;
  assign memory_visited = visited && visit.address.space == SPACE_MEMORY;
  assign scratchpad_done = cache_done && !serving_visitor;

  cache #(.BYTES(8 << 10)) scratchpad (
      .ready(cache_ready),
      .valid(memory_visited || scratchpad_valid),
      .request(memory_visited ? visit : data_request),
      .done(cache_done),
      .last(),
      .result(scratchpad_result),
      .*
  );

  function automatic word_t register(tile_register_t name);
    case (name)
      TILE_STOP: return word_t'(stop);
      TILE_DETAIL: return stop == STOP_EXIT ? word_t'(exit_status) : word_t'(fault);
      TILE_PC: return fault_pc;
      TILE_ADDRESS: return fault_address;
      TILE_CYCLES_LOW: return cycles[31:0];
      TILE_CYCLES_HIGH: return cycles[63:32];
      TILE_INSTRUCTIONS_LOW: return instructions[31:0];
      TILE_INSTRUCTIONS_HIGH: return instructions[63:32];
      TILE_DMA_BYTES_LOW: return dma_bytes[31:0];
      TILE_DMA_BYTES_HIGH: return dma_bytes[63:32];
      TILE_DMA_GETS: return dma_gets;
      TILE_DMA_PUTS: return dma_puts;
      TILE_MESSAGES_SENT: return messages_sent;
      default: return '0;
    endcase
  endfunction

  always_ff @(posedge clk) begin
    stopped <= stop != STOP_NONE;
    asleep <= waiting && &deadline || !enabled;
    dozing <= waiting && deadline > cycles + 64'(4 * LEAP) || !enabled;
    if (cache_ready) serving_visitor <= memory_visited;
    served <= 1'b0;
    served_result <= '0;
    if (visited && (!memory_visited || cache_done && serving_visitor)) begin
      automatic tile_register_t name = tile_register_t'(visit.address.offset);
      served <= 1'b1;
      case (visit.address.space)
        SPACE_MEMORY: served_result <= visit.write ? '0 : scratchpad_result;
        SPACE_MAILBOX: served_result <= word_t'(answer);
        default:
        if (!visit.write) served_result <= register(name);
        else if (name == TILE_BASE) base <= line_t'(visit.data / (4 * LINE_WORDS));
      endcase
    end
  end
endmodule
