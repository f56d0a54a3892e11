// Frames on the serial line: little-endian words and their CRC-32, delimited as in SLIP.
package framing;
  localparam logic [31:0] CRC_START = '1;
  // What the register holds after a frame and its own checksum.
  localparam logic [31:0] CRC_RESIDUE = 32'hDEBB_20E3;

  function automatic logic [31:0] crc_with(logic [31:0] crc, logic [7:0] data);
    logic [31:0] next = crc ^ 32'(data);
    for (int shift = 0; shift < 8; shift++) next = next >> 1 ^ (next[0] ? 32'hEDB8_8320 : '0);
    return next;
  endfunction
endpackage
