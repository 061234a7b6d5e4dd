// What the lines above and between the rows of a table say about its frames.
#pragma once

#include <set>

#include "io/read/formats.hpp"

namespace peanut::io {

class Blocks {
 public:
  /// Takes a line that is no row, which comes after `rows` rows. Returns whether it is a title or
  /// repeats one.
  bool take(const Lines& at, std::size_t rows);

  /// Once all lines are taken, finds which rows belong to which frame. Gives no way to read them.
  FileFrames find_frames(Table& table);
  /// The rows of one, with its stated count checked. `number` is its place in the whole file.
  [[nodiscard]] Table frame(const Table& whole, std::size_t index, std::size_t number) const;

 private:
  struct Count {
    std::size_t value;
    std::size_t line;
  };
  struct Block {
    std::size_t first_row = 0;
    std::size_t line = 0;
    std::vector<Count> counts{};
  };

  /// The stated count that none of `allowed` meets, if there is one.
  [[nodiscard]] std::optional<Count> missed_count(std::size_t frame,
                                                  std::initializer_list<std::size_t> allowed) const;

  /// The lines above the first row, with their numbers left out.
  std::set<std::string> title_shapes_;
  std::vector<Block> blocks_{Block{}};
  /// The rows that follow a blank line.
  std::vector<std::size_t> after_blanks_;
  /// By frame; empty if there is only one.
  std::vector<std::vector<std::size_t>> rows_;
  bool in_blocks_ = false;
  bool counts_frames_ = false;
};

}  // namespace peanut::io
