// The far end of the board's serial line: eight data bits, no parity, one stop bit.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

class Serial {
 public:
  std::deque<uint8_t> to_board;
  std::vector<uint8_t> from_board;

  bool quiet() const { return to_board.empty() && sending_left_ == 0 && receiving_left_ == 0; }

  // Takes the level of the board's output in this cycle, and returns that of its input.
  bool step(bool level) {
    receive(level);
    return send();
  }

 private:
  static constexpr int kBits = 10;

  bool send() {
    if (sending_left_ == 0) {
      if (to_board.empty()) return true;
      sending_ = (0x100 | to_board.front()) << 1;
      to_board.pop_front();
      // At so few cycles a bit, the UART needs a pause to find the next start bit.
      sending_ |= 1 << kBits;
      sending_left_ = (kBits + 1) * CYCLES_PER_BIT;
    }
    const bool level = sending_ & 1;
    if (--sending_left_ % CYCLES_PER_BIT == 0) sending_ >>= 1;
    return level;
  }

  void receive(bool level) {
    if (receiving_left_ == 0) {
      // Counting down to the middle of the stop bit puts each sample in the middle of its own.
      if (!level) receiving_left_ = (kBits - 1) * CYCLES_PER_BIT + CYCLES_PER_BIT / 2;
    } else if (--receiving_left_ == 0) {
      from_board.push_back(receiving_);
    } else if (receiving_left_ % CYCLES_PER_BIT == 0) {
      receiving_ = receiving_ >> 1 | level << 7;
    }
  }

  uint32_t sending_ = 0;
  uint8_t receiving_ = 0;
  int sending_left_ = 0, receiving_left_ = 0;
};
