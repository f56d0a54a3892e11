// A core's parameter and command registers. The load that names a command is answered when the
// command has finished, so the parameters stand still meanwhile.
module registers
  import fabric::*;
  import contract::*;
(
    input logic clk,
    input logic reset,
    input target_t core,
    input limits_t limits,
    input logic [63:0] cycles,

    input logic valid,
    input request_t request,
    output logic done,
    output word_t result,

    output logic bus_valid,
    output request_t bus_request,
    input logic bus_done,
    input word_t bus_result,

    input cursor_t mail_head,
    output cursor_t mail_tail,
    output cursor_t mail_read_at,
    input word_t mail_word,

    output logic dma_start,
    output logic dma_start_put,
    output word_t peer,
    output word_t length,
    output word_t local_offset,
    output word_t remote_offset,
    input logic dma_busy,
    input logic dma_putting,
    input word_t dma_gets,
    input word_t dma_puts,

    output logic bad_command,
    output logic exited,
    output logic [7:0] exit_status,
    output logic waiting,  // for a message or the deadline, with no transfer in flight
    output logic [63:0] deadline,
    output word_t messages_sent
);
  enum logic [3:0] {IDLE, CHECK, PERFORM, OFFER, SEND, RECEIVE, READ, REFUSED, EXITED} state;
  command_t command;
  word_t channel;
  logic expired;
  typedef logic [$clog2(BUFFER_BYTES):0] count_t;
  count_t moved, total;  // words of a message, or bytes of input

  logic accessed, is_command, is_last, has_mail, receiving, to_host, got_byte;
  parameter_t addressed;
  assign accessed = state == IDLE && valid && !done;
  assign is_command = |(request.address.offset & offset_t'((COMMANDS ^ PARAMETERS) / 4));
  assign addressed = parameter_t'(request.address.offset);
  assign is_last = moved + 1'b1 == total;
  assign has_mail = mail_head != mail_tail;
  assign receiving = state == PERFORM && (command == COMMAND_RECEIVE || command == COMMAND_WAIT);
  assign to_host = command != COMMAND_SEND;
  assign got_byte = bus_done && (bus_result & (INPUT_NONE | INPUT_ENDED)) == 0;

  assign mail_read_at = mail_tail + cursor_t'(receiving && has_mail || state == RECEIVE);
  assign dma_start = state == PERFORM && (command == COMMAND_GET || dma_start_put) && !dma_busy;
  assign dma_start_put = command == COMMAND_PUT;
  assign bad_command = state == REFUSED;
  assign exited = state == EXITED;
  assign waiting = receiving && command == COMMAND_WAIT && !has_mail && !dma_busy;

  // Every parameter is read back from this memory; those that steer commands have a copy as well.
  word_t parameters[2**$bits(parameter_t)];
  parameter_t place;
  logic [3:0] lanes;
  word_t storing;

  always_comb begin
    case (state)
      PERFORM: {place, lanes, storing} = {PARAMETER_CYCLES_HIGH, {4{command == COMMAND_CYCLES}}, cycles[63:32]};
      SEND: {place, lanes, storing} = {PARAMETER_BUFFER + parameter_t'(moved), 4'h0, request.data};
      RECEIVE: {place, lanes, storing} = {PARAMETER_INBOX + parameter_t'(moved), 4'hF, mail_word};
      READ: begin
        place = PARAMETER_BUFFER + parameter_t'(moved >> 2);
        {lanes, storing} = {4'(got_byte) << moved[1:0], {4{bus_result[7:0]}}};
      end
      default: {place, lanes, storing} = {addressed, {4{accessed && request.write}}, request.data};
    endcase
  end

  always_ff @(posedge clk) begin
    for (int lane = 0; lane < 4; lane++) begin
      if (lanes[lane]) parameters[place][8*lane+:8] <= storing[8*lane+:8];
    end
    if (accessed && request.write) begin
      case (addressed)
        PARAMETER_PEER: peer <= request.data;
        PARAMETER_LENGTH: length <= request.data;
        PARAMETER_REMOTE: remote_offset <= request.data;
        PARAMETER_LOCAL: local_offset <= request.data;
        PARAMETER_DEADLINE: deadline[31:0] <= request.data;
        PARAMETER_DEADLINE + 1'b1: deadline[63:32] <= request.data;
        PARAMETER_CHANNEL: channel <= request.data;
        PARAMETER_EXIT_STATUS: exit_status <= request.data[7:0];
        default: ;
      endcase
    end
  end

  header_t header;
  assign header = '{core: 8'(core), channel: channel[7:0], bytes: length[7:0], words: 8'(total)};
  assign bus_valid = state == OFFER || state == SEND || state == READ;

  always_comb begin
    bus_request = write_of(
        '{
            target: to_host ? HUB : target_t'(peer),
            space: state == READ ? SPACE_INPUT : SPACE_MAILBOX,
            offset: offset_t'(state == SEND)
        },
        4'hF,
        state == SEND ? parameters[place] : header
    );
    bus_request.write = state != READ;
  end

  function automatic logic in_scratchpad(word_t offset);
    return 33'(offset) + 33'(length) <= 33'(limits.scratchpad_bytes);
  endfunction

  function automatic logic parameters_in_range();
    logic is_core = peer < word_t'(limits.cores);
    case (command)
      COMMAND_SEND: return is_core && length != 0 && length <= MESSAGE_WORDS;
      COMMAND_GET, COMMAND_PUT: return is_core && in_scratchpad(local_offset) && in_scratchpad(remote_offset);
      COMMAND_WRITE: return length <= BUFFER_BYTES && (channel & ~MORE) < CHANNELS;
      COMMAND_READ: return length != 0 && length <= BUFFER_BYTES;
      default: return 1'b1;
    endcase
  endfunction

  task automatic answer(word_t value);
    result <= value;
    done <= 1'b1;
    state <= IDLE;
  endtask

  always_ff @(posedge clk) begin
    done <= 1'b0;
    expired <= cycles >= deadline;
    mail_tail <= mail_read_at;
    case (state)
      IDLE:
      if (accessed && is_command) begin
        command <= command_t'(addressed);
        state <= CHECK;
      end else if (accessed) begin
        answer(addressed == PARAMETER_CORE ? word_t'(core) : parameters[place]);
      end
      CHECK: begin
        moved <= '0;
        total <= command == COMMAND_WRITE ? (count_t'(length) + 7'd3) >> 2 : count_t'(length);
        state <= parameters_in_range() ? PERFORM : REFUSED;
      end
      PERFORM:
      case (command)
        COMMAND_SEND, COMMAND_WRITE: state <= OFFER;
        COMMAND_RECEIVE, COMMAND_WAIT:
        if (has_mail) begin
          total <= count_t'(mail_word);
          state <= RECEIVE;
        end else if (command == COMMAND_RECEIVE || expired) begin
          answer(0);
        end
        COMMAND_GET, COMMAND_PUT: if (!dma_busy) answer(0);
        COMMAND_AWAIT_GETS: if (!dma_busy || dma_putting) answer(dma_gets);
        COMMAND_AWAIT_PUTS: if (!dma_busy || !dma_putting) answer(dma_puts);
        COMMAND_CYCLES: answer(cycles[31:0]);
        COMMAND_READ: state <= READ;
        default: state <= EXITED;
      endcase
      // An offer is repeated while another sender has the mailbox, and until the host makes room.
      OFFER:
      if (bus_done && offer_t'(bus_result) == OFFER_ACCEPTED) begin
        if (total == 0) answer(0);
        else state <= SEND;
      end else if (bus_done && offer_t'(bus_result) == OFFER_FULL && !to_host) begin
        answer(0);
      end
      SEND:
      if (bus_done) begin
        moved <= moved + 1'b1;
        if (is_last) answer(word_t'(!to_host));
        if (is_last && !to_host) messages_sent <= messages_sent + 1;
      end
      RECEIVE: begin
        moved <= moved + 1'b1;
        if (is_last) answer(word_t'(total));
      end
      READ:
      if (got_byte) begin
        moved <= moved + 1'b1;
        if (is_last) answer(word_t'(total));
      end else if (bus_done) begin
        answer(moved == 0 && (bus_result & INPUT_ENDED) != 0 ? END_OF_INPUT : word_t'(moved));
      end
      default: ;
    endcase
    if (reset) begin
      state <= IDLE;
      mail_tail <= '0;
      messages_sent <= '0;
    end
  end
endmodule
