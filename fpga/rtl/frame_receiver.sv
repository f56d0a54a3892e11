// Turns bytes into numbered words, and says at the end of a frame whether they can be trusted.
module frame_receiver
  import fabric::*;
  import framing::*;
  import contract::*;
(
    input logic clk,
    input logic reset,
    input logic byte_valid,
    input logic [7:0] byte_data,

    output logic word_valid,
    output logic [$clog2(FRAME_WORDS)-1:0] index,
    output word_t word,
    output logic intact
);
  logic escaped;
  logic [1:0] lane;
  word_t crc;

  always_ff @(posedge clk) begin
    word_valid <= 1'b0;
    intact <= 1'b0;
    if (word_valid) index <= index + 1'b1;
    if (reset || byte_valid && byte_data == SLIP_END) begin
      intact <= !reset && lane == 0 && crc == CRC_RESIDUE;
      {escaped, lane, index} <= '0;
      crc <= CRC_START;
    end else if (byte_valid) begin
      escaped <= byte_data == SLIP_ESCAPE;
      if (byte_data != SLIP_ESCAPE) begin
        automatic logic [7:0] data = !escaped ? byte_data : byte_data == SLIP_ESCAPED_END ? SLIP_END : SLIP_ESCAPE;
        word <= {data, word[31:8]};
        word_valid <= &lane;
        lane <= lane + 1'b1;
        crc <= crc_with(crc, data);
      end
    end
  end
endmodule
