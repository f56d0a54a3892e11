// The interconnect's one target that is not a tile: run control, the console's two rings, and the
// way into the image. The host moves its ends of the rings by writing where they now are, so that
// repeating a request changes nothing.
module hub
  import fabric::*;
  import contract::*;
#(
    parameter int TILES = 4,
    parameter int CLOCK_MHZ = 40
) (
    input logic clk,
    input logic reset,

    input logic visit_valid,
    input request_t visit,
    output logic served,
    output word_t served_result,

    output logic image_valid,
    input logic image_done,
    input word_t image_result,

    output logic run,
    output limits_t limits,
    input logic [TILES-1:0] stopped,
    input logic [TILES-1:0] asleep
);
  logic visited, lingering;  // in the visit's second cycle the rings have been read
  assign visited = visit_valid && visit.address.target == HUB && !served;
  assign image_valid = visited && visit.address.space == SPACE_MEMORY;

  offer_t answer;
  cursor_t output_head, output_tail;
  word_t output_word;
  mailbox_ring console (
      .clk,
      .reset,
      .write(lingering && visit.write && visit.address.space == SPACE_MAILBOX),
      .request(visit),
      .answer,
      .head(output_head),
      .tail(output_tail),
      .read_at(cursor_t'(visit.address.offset)),
      .read_word(output_word)
  );

  // Each entry is a byte, or INPUT_ENDED, which is never taken out.
  localparam int INDEX_BITS = $clog2(INPUT_ENTRIES);
  (* no_rw_check *) logic [$clog2(INPUT_ENDED):0] entries[INPUT_ENTRIES];
  logic [$clog2(INPUT_ENDED):0] entry;
  logic [INDEX_BITS:0] input_head, input_tail;
  logic started, input_wanted;

  function automatic word_t register(hub_register_t name);
    case (name)
      HUB_CONTRACT: return CONTRACT_CHECKSUM;
      HUB_TILES: return TILES;
      HUB_CLOCK_MHZ: return CLOCK_MHZ;
      HUB_STOPPED: return word_t'(stopped);
      HUB_ASLEEP: return word_t'(&asleep);
      HUB_INPUT_WANTED: return word_t'(input_wanted);
      HUB_OUTPUT_HEAD: return word_t'(output_head);
      default: return '0;
    endcase
  endfunction

  always_ff @(posedge clk) begin
    automatic hub_register_t name = hub_register_t'(visit.address.offset);
    run <= started && stopped == 0;
    entry <= entries[input_tail[INDEX_BITS-1:0]];
    lingering <= visited && !image_valid && !lingering;
    served <= lingering || image_done;
    served_result <= image_done && !visit.write ? image_result : '0;
    if (lingering) begin
      case (visit.address.space)
        SPACE_MAILBOX: served_result <= visit.write ? word_t'(answer) : output_word;
        SPACE_INPUT:
        if (visit.write) begin
          entries[visit.address.offset[INDEX_BITS-1:0]] <= $bits(entry)'(visit.data);
        end else if (input_head == input_tail) begin
          served_result <= INPUT_NONE;
          input_wanted <= 1'b1;
        end else begin
          served_result <= word_t'(entry);
          if (word_t'(entry) != INPUT_ENDED) input_tail <= input_tail + 1'b1;
        end
        default:
        if (visit.write) begin
          case (name)
            HUB_CORES: limits.cores <= target_t'(visit.data);
            HUB_SCRATCHPAD_BYTES: limits.scratchpad_bytes <= size_t'(visit.data);
            HUB_IMAGE_BYTES: limits.image_bytes <= size_t'(visit.data);
            HUB_RUN: started <= visit.data[0];
            HUB_OUTPUT_TAIL: output_tail <= cursor_t'(visit.data);
            HUB_INPUT_HEAD: {input_wanted, input_head} <= {1'b0, visit.data[INDEX_BITS:0]};
            default: ;
          endcase
        end else begin
          served_result <= register(name);
        end
      endcase
    end
    if (reset) {started, run, input_wanted, input_head, input_tail, output_tail} <= '0;
  end
endmodule
