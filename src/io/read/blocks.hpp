// What the lines above and between the rows of a table say about its frames.
#pragma once

#include <set>

#include "io/read/read.hpp"

namespace peanut::io {

class Blocks {
 public:
  /// Takes a line that is no row, which comes after `rows` rows. Returns whether it is a title or
  /// repeats one.
  bool take(const Lines& at, std::size_t rows);

  /// Keeps only the rows of the frame that the options pick, and checks its stated count.
  void keep_frame(Table& table, const ReadOptions& options) const;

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

  void check_count(const Table& table, std::size_t block,
                   std::initializer_list<std::size_t> allowed) const;

  /// The lines above the first row, with their numbers left out.
  std::set<std::string> title_shapes_;
  std::vector<Block> blocks_{Block{}};
  /// The rows that follow a blank line.
  std::vector<std::size_t> after_blanks_;
};

}  // namespace peanut::io
