// Turns words into bytes. After the word marked `last` it adds the checksum and ends the frame.
module frame_sender
  import fabric::*;
  import framing::*;
  import contract::*;
(
    input logic clk,
    input logic reset,

    output logic ready,
    input logic valid,
    input word_t word,
    input logic last,

    output logic byte_valid,
    output logic [7:0] byte_data,
    input logic byte_taken
);
  enum logic [2:0] {IDLE, PAYLOAD, SEAL, CHECKSUM, CLOSE} state;
  word_t bytes, crc;
  logic [1:0] lane;
  logic closing, escaped, needs_escape;

  assign ready = state == IDLE;
  assign byte_valid = state != IDLE && state != SEAL;
  assign needs_escape = !escaped && (bytes[7:0] == SLIP_END || bytes[7:0] == SLIP_ESCAPE);

  always_comb begin
    if (state == CLOSE) byte_data = SLIP_END;
    else if (needs_escape) byte_data = SLIP_ESCAPE;
    else if (escaped) byte_data = bytes[7:0] == SLIP_END ? SLIP_ESCAPED_END : SLIP_ESCAPED_ESCAPE;
    else byte_data = bytes[7:0];
  end

  always_ff @(posedge clk) begin
    case (state)
      IDLE:
      if (valid) begin
        {bytes, closing} <= {word, last};
        state <= PAYLOAD;
      end
      SEAL: begin
        bytes <= ~crc;
        state <= CHECKSUM;
      end
      CLOSE: begin
        crc <= CRC_START;
        if (byte_taken) state <= IDLE;
      end
      default:
      if (byte_taken) begin
        escaped <= needs_escape;
        if (!needs_escape) begin
          crc <= crc_with(crc, bytes[7:0]);
          bytes <= bytes >> 8;
          lane <= lane + 1'b1;
          if (&lane) state <= state == CHECKSUM ? CLOSE : closing ? SEAL : IDLE;
        end
      end
    endcase
    if (reset) begin
      state <= CLOSE;
      {escaped, lane} <= '0;
    end
  end
endmodule
